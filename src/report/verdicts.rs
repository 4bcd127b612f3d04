//! One verdict for each allocation in the user's text, over all the variants that hold it.

use crate::pipeline::Outcome;
use crate::reuse::core::{AllocId, Frozen, InstanceId, ReferenceId};
use crate::reuse::plan::{AllocPlan, Decline, Failure};
use la_arena::ArenaMap;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy)]
pub enum Verdict<'o> {
    Reuses(InstanceId, &'o AllocPlan),
    /// It could, under flags that no call sets.
    Unpromised(InstanceId, &'o AllocPlan),
    Declined(InstanceId, &'o AllocPlan, Decline),
    Frozen(Frozen),
    Failed(Failure),
}

impl Verdict<'_> {
    fn rank(self) -> (u8, Option<Decline>) {
        match self {
            Self::Frozen(_) | Self::Failed(_) => (0, None),
            Self::Declined(.., why) => (1, Some(why)),
            Self::Unpromised(..) => (2, None),
            Self::Reuses(..) => (3, None),
        }
    }
}

/// Constants are left out, as are the tuples that the compiler never allocates.
pub fn all<'o>(outcome: &'o Outcome) -> Vec<(AllocId, Verdict<'o>)> {
    let (program, plan) = (&outcome.program, &outcome.plan);
    let mut best: ArenaMap<AllocId, Verdict> = ArenaMap::default();
    let mut offer = |site: AllocId, verdict: Verdict<'o>| {
        let known = best.entry(site).or_insert(verdict);
        *known = if verdict.rank() > known.rank() { verdict } else { *known };
    };
    for (id, planned) in plan.instances.iter() {
        let function = program.instances[id].function;
        if program.source.in_library(function) {
            continue;
        }
        for &site in &program.source.functions[function].allocs {
            let frozen = program.source.allocs[site].frozen.map(Verdict::Frozen);
            frozen
                .or(planned.failure.map(Verdict::Failed))
                .into_iter()
                .for_each(|verdict| offer(site, verdict));
        }
        for alloc in planned.allocs.iter().filter(|_| planned.failure.is_none()) {
            let verdict = match (&alloc.outcome, alloc.unmatched) {
                (Ok(_), _) if plan.reusing.get(alloc.site) == Some(&id) => Verdict::Reuses(id, alloc),
                (Ok(_), None) => Verdict::Unpromised(id, alloc),
                (&Err(why), _) | (_, Some(why)) => Verdict::Declined(id, alloc, why),
            };
            offer(alloc.site, verdict);
        }
    }
    let allocates = |site: &AllocId| {
        !program.source.allocs[*site].constant && program.source.allocs[*site].frozen != Some(Frozen::Virtual)
    };
    // A pass may have copied the function.
    let mut written = BTreeMap::new();
    for (id, &verdict) in best.iter().filter(|(site, _)| allocates(site)) {
        let site = &program.source.allocs[id];
        let Some(place) = outcome.written(site.function, site.span) else { continue };
        let first = site.operands.first().map(|operand| outcome.origin(place.0, operand.span));
        let known = written.entry((place, first)).or_insert((id, verdict));
        *known = if verdict.rank() > known.1.rank() { (id, verdict) } else { *known };
    }
    written.into_values().collect()
}

/// The places where the user's code goes over to our own form of a Stdlib function.
pub fn stdlib_calls(outcome: &Outcome) -> BTreeSet<ReferenceId> {
    let source = &outcome.program.source;
    let links = outcome.plan.variants.values().flat_map(|variant| &variant.links).map(|link| link.0);
    let calls = links
        .map(|id| (id, &source.references[id]))
        .filter(|(_, at)| source.in_library(at.target) && !source.in_library(at.function));
    let written =
        BTreeMap::from_iter(calls.filter_map(|(id, at)| Some((outcome.written(at.function, at.span)?, id))));
    written.into_values().collect()
}
