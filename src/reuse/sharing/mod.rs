//! The sharing signatures of Peña, Segura and Montenegro, "A Sharing Analysis for SAFE". They are shown
//! to the user; no reuse rests on them.
//!
//! The paper keeps its four relations between all variables, and closes them at each binding. Here each
//! value only records which parts of the parameters each of its own parts may be, and the relations
//! follow from that. A visit is then linear, and gives the same signatures on the paper's examples.

mod parts;
mod signature;
mod visit;

pub use parts::Relation;
pub use signature::Signature;

use crate::reuse::analysis;
use crate::reuse::core::{InstanceId, Program};
use la_arena::ArenaMap;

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
