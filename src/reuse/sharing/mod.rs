//! The sharing signatures of Peña, Segura and Montenegro, "A Sharing Analysis for SAFE". They are shown
//! to the user; no reuse rests on them.
//!
//! The paper keeps its four relations between all variables, and closes them at each binding. Here each
//! value only records which parts of the parameters each of its own parts may be, and the relations
//! follow from that. A visit is then linear, and gives the same signatures on the paper's examples.

mod parts;
mod visit;

pub use parts::Relation;

use crate::reuse::analysis;
use crate::reuse::core::{InstanceId, Program};
use la_arena::ArenaMap;
use parts::{Cells, Shape};

/// How a function's result is related to its parameters, if those share nothing with one another.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Signature {
    result: Shape,
    /// What the function stores, raises or gives to opaque code, from where it may come back.
    escaped: Cells,
}

pub fn signatures(program: &Program) -> ArenaMap<InstanceId, Signature> {
    let mut all = ArenaMap::default();
    for component in analysis::components(program) {
        component.members.iter().for_each(|&id| _ = all.insert(id, Signature::default()));
        let mut stale = vec![true; component.members.len()];
        while let Some(index) = stale.iter().rposition(|&stale| stale) {
            stale[index] = false;
            let id = component.members[index];
            let signature = visit::visit(program, id, &all);
            if all.insert(id, signature) != Some(signature) {
                component.callers[index].iter().for_each(|&caller| stale[caller] = true);
            }
        }
    }
    all
}

impl Signature {
    /// The paper's seven sets, each with its name there, as tests on a parameter's index.
    pub fn sets(self, parameter: usize) -> [(&'static str, bool); 7] {
        let (result, parameter) = (self.result.with_outside(self.escaped), Shape::parameter(parameter));
        let (of_result, of_parameter) = (
            |relation: Relation| relation.holds(result, parameter),
            |relation: Relation| relation.holds(parameter, result),
        );
        [
            ("SubRP", of_result(Relation::InSpine)),
            ("ShRP", of_result(Relation::SharesSpine)),
            ("SubP", of_result(Relation::Inside)),
            ("SubR", of_parameter(Relation::InSpine)),
            ("ShR", of_parameter(Relation::SharesSpine)),
            ("Sub", of_parameter(Relation::Inside)),
            ("Sh", of_parameter(Relation::Shares)),
        ]
    }

    /// Whether the function's own code relates the result to a parameter in this way.
    pub fn relates(self, relation: Relation, parameter: usize) -> bool {
        relation.holds(self.result, Shape::parameter(parameter))
    }

    /// Whether some of a parameter may reach the result by way of mutable state or opaque code.
    pub fn returns_escaped(self, parameter: usize) -> bool {
        self.result.all().is_outside() && self.escaped.meets(Shape::parameter(parameter).all())
    }
}
