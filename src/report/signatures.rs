//! A sharing signature in words, and as the paper's seven sets.

use crate::pipeline::Outcome;
use crate::reuse::core::{InstanceId, TypeId};
use crate::reuse::sharing::{Relation, Signature};
use serde::Serialize;
use serde::ser::SerializeMap;

#[derive(Serialize)]
pub struct Sharing {
    pub words: String,
    pub signature: Sets,
}

/// Each of the paper's sets by its name, with the parameters in it.
pub struct Sets(Vec<(&'static str, Vec<String>)>);

/// `None` if no parameter or no result has cells.
pub fn describe(outcome: &Outcome, id: InstanceId, signature: Signature) -> Option<Sharing> {
    let instance = &outcome.program.instances[id];
    let name = |index: usize| match outcome.variable(instance.parameters[index].0) {
        "" if index + 1 == instance.parameters.len() => "the last argument".to_owned(),
        "" => "an unnamed argument".to_owned(),
        name => format!("`{name}`"),
    };
    let with_cells = |&index: &usize| instance.parameters[index].1 != TypeId::IMMEDIATE;
    let parameters: Vec<_> = (0..instance.parameters.len()).filter(with_cells).collect();
    if parameters.is_empty() || instance.result == TypeId::IMMEDIATE {
        return None;
    }
    let set = |position: usize| {
        let members = parameters.iter().filter(|&&index| signature.sets(index)[position].1);
        (signature.sets(0)[position].0, members.map(|&index| name(index).replace('`', "")).collect())
    };
    let mut by_part = PARTS.map(|part| (part, Vec::new()));
    for &index in &parameters {
        let is_recursive = outcome.program.types.is_list_or_tree(instance.parameters[index].1);
        part_shared(signature, index, is_recursive).inspect(|&part| by_part[part].1.push(name(index)));
    }
    let clauses = by_part.iter().filter(|(_, names)| !names.is_empty());
    let clauses: Vec<_> = clauses.map(|(part, names)| format!("{part} {}", names.join(" and "))).collect();
    let words = match clauses.is_empty() {
        true => "the result shares nothing with the arguments".into(),
        false => format!("the result shares {}", clauses.join(", and ")),
    };
    Some(Sharing { words, signature: Sets((0..signature.sets(0).len()).map(set).collect()) })
}

const PARTS: [&str; 4] =
    ["the spine of", "the whole of", "only elements of", "what mutable state or opaque code keeps of"];

/// An index into `PARTS`.
fn part_shared(signature: Signature, parameter: usize, is_recursive: bool) -> Option<usize> {
    let relates = |relation| signature.relates(relation, parameter);
    let tests = [
        relates(Relation::SharesSpine) && is_recursive,
        relates(Relation::SharesSpine),
        relates(Relation::Shares),
        signature.returns_escaped(parameter),
    ];
    tests.iter().position(|&holds| holds)
}

impl std::fmt::Display for Sets {
    fn fmt(&self, output: &mut std::fmt::Formatter) -> std::fmt::Result {
        let set = |(_, names): &(_, Vec<String>)| match names.is_empty() {
            true => "∅".into(),
            false => format!("{{{}}}", names.join(", ")),
        };
        write!(output, "({})", self.0.iter().map(set).collect::<Vec<_>>().join(", "))
    }
}

impl Serialize for Sets {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        self.0.iter().try_for_each(|(name, members)| map.serialize_entry(name, members))?;
        map.end()
    }
}
