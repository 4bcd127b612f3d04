//! From the typed tree to the core, with the judgement of which text may be edited.
//!
//! The files from `items` to `patterns` desugar each item into `terms`, and `instances` makes those
//! first-order and monomorphic.

mod application;
mod attributes;
mod bindings;
mod closures;
mod construction;
mod demands;
mod expenses;
mod expressions;
mod functions;
mod identity;
mod instances;
mod items;
mod iterators;
mod lowerer;
mod off;
mod omissions;
mod order;
mod patterns;
mod places;
mod tail_mod_cons;
mod terms;

use crate::facts::Spared;
use crate::front::assumptions::Assumptions;
use crate::front::{Project, Seals};
use crate::reuse::core::{Program, Switches};
use crate::rewrite::Names;
use lowerer::Lowered;
pub use terms::Terms;

/// `assumed` is what the edits of earlier stages rest on.
pub fn lower(
    project: &Project,
    names: &Names,
    mut assumed: Assumptions,
    spared: Spared,
    switches: &Switches,
) -> Terms {
    project.assume(&mut assumed);
    let seals = Seals::of(project);
    let mut lowered = Lowered::new(project, names, &seals, assumed);
    lowered.list_definitions();
    lowered.read_demands();
    project.in_order().for_each(|unit| lowered.unit(unit, &seals));
    lowered.find_expenses();
    lowered.switch_off(spared);
    lowered.set_switches(switches);
    let candidates = lowered.candidates();
    let Lowered { source, units, definitions, locals, roots, .. } = lowered;
    Terms { source, units, decls: project.decls.share(), definitions, locals, roots, candidates }
}

pub fn instantiate(terms: Terms) -> Program {
    let mut program = closures::instantiate(terms);
    demands::spread_urgency(&mut program);
    program
}
