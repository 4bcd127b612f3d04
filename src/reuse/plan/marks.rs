//! Finds the allocations that feed a reuse. The compiler may share or fold any other block, so
//! these must be allocated as mutable.

use super::insertion::Plans;
use super::symbolic::Source;
use super::variants::Graph;
use crate::reuse::analysis::{Flags, Guard};
use crate::reuse::core::{AllocId, Program, ReferenceId};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Marks {
    /// In every variant, so that it does not matter which one made a cell.
    pub allocs: FxHashSet<AllocId>,
    /// Only where the literal's identity is not observed.
    pub literals: FxHashSet<AllocId>,
    /// The references to functions that make such cells. One to Stdlib must name our own form.
    pub references: FxHashSet<ReferenceId>,
}

/// For the reuses of the variants that are running.
pub fn find(
    program: &Program,
    plans: &Plans,
    graph: &Graph,
    active: &[Flags],
    is_running: impl Fn(usize) -> bool,
) -> Marks {
    let mut pending = Vec::new();
    for index in (0..graph.nodes.len()).filter(|&index| is_running(index)) {
        live_guards(plans, graph, active, index, |_, sources| pending.extend(sources));
    }
    let (mut marks, mut seen, mut passed_in) = (Marks::default(), FxHashSet::default(), FxHashSet::default());
    while let Some(source) = pending.pop() {
        match source {
            Source::Alloc(site) => _ = marks.allocs.insert(site),
            Source::Literal(site) => _ = marks.literals.insert(site),
            Source::Result(instance, slot, reference) => {
                if seen.insert((instance, slot)) {
                    pending.extend(plans[instance].results.get(slot).into_iter().flatten());
                }
                marks.references.extend(reference);
                passed_in.extend(reference.is_none().then_some(instance));
            }
        }
    }
    let mentions = program.instances.values().flat_map(|instance| &instance.mentions);
    marks.references.extend(
        mentions.filter(|mention| passed_in.contains(&mention.target)).map(|mention| mention.reference),
    );
    marks
}

/// For each variant, the flags without which some reuse would not happen.
pub fn active_flags(plans: &Plans, graph: &Graph) -> Vec<Flags> {
    let mut active = vec![Flags::NONE; graph.nodes.len()];
    // A flag that is not given can't make a guard hold.
    let has_flags =
        |&index: &usize| graph.nodes[index].key.set.union(graph.nodes[index].key.dynamic) != Flags::NONE;
    let (flagged, mut changed) = (Vec::from_iter((0..graph.nodes.len()).rev().filter(has_flags)), true);
    while std::mem::take(&mut changed) {
        for &index in &flagged {
            let mut flags = active[index];
            live_guards(plans, graph, &active, index, |guard, _| {
                flags = flags.union(guard.flags().unwrap_or_default())
            });
            changed |= std::mem::replace(&mut active[index], flags) != flags;
        }
    }
    active
}

/// Visits the guards that lead to a reuse in one variant, each with the sources of its cells.
fn live_guards(
    plans: &Plans,
    graph: &Graph,
    active: &[Flags],
    index: usize,
    mut visit: impl FnMut(Guard, &[Source]),
) {
    let node = &graph.nodes[index];
    let plan = &plans[node.key.instance];
    let reuses = plan
        .allocs
        .iter()
        .filter_map(|alloc| alloc.outcome.as_ref().ok())
        .map(|(gift, _)| (gift.guard, &gift.sources[..]));
    let calls =
        plan.calls.iter().zip(&node.calls).filter_map(|(call, target)| Some((call, active[(*target)?])));
    let passed = calls.flat_map(|(call, active)| {
        call.passed().filter(move |passed| active.has(passed.0)).map(|passed| (passed.1, passed.2))
    });
    reuses
        .chain(passed)
        .filter(|live| node.key.mask(live.0).is_some())
        .for_each(|(guard, sources)| visit(guard, sources));
}
