//! Plans the instances that call one another.

use super::deadness::Deadness;
use super::insertion::{Insertion, Plans, results, unplanned_allocs, unplanned_calls};
use super::options::{Appetite, Options};
use super::space::{Findings, Space};
use super::symbolic::{Decline, InstancePlan};
use super::turns;
use crate::reuse::analysis::{Component, Failure, Flag, Summaries, Trace};
use crate::reuse::core::{Instance, InstanceId, Origin, Program};
use crate::reuse::loops::{Inertness, choose};
use std::collections::BTreeSet;

pub struct Planner<'p> {
    program: &'p Program,
    options: &'p Options,
    inertness: Inertness<'p>,
    pub space: Space<'p>,
    pub plans: Plans,
}

impl<'p> Planner<'p> {
    pub fn new(program: &'p Program, options: &'p Options, found: Findings) -> Self {
        let (inertness, space) = (Inertness::new(program), Space { program, found });
        Self { program, options, inertness, space, plans: Plans::default() }
    }

    /// Takes over a component's plans from before some functions were switched off, if they must be the same.
    pub fn take_over(&mut self, component: &Component, earlier: &mut Plans) -> bool {
        let asks_nothing = |plan: &InstancePlan| {
            plan.spare.is_none() && plan.used.iter().all(|flag| flag == Flag::Unobserved)
        };
        // A callee that was taken over is no longer among the earlier plans, and a member is not yet among ours.
        let is_as_before = |callee: InstanceId| match (earlier.get(callee), self.plans.get(callee)) {
            (Some(old), Some(new)) => old.used == new.used && asks_nothing(old) && asks_nothing(new),
            (old, new) => old.or(new).is_some_and(asks_nothing),
        };
        let has_no_choice = |&id: &InstanceId| {
            let (plan, function) = (&earlier[id], self.program.instances[id].function);
            asks_nothing(plan)
                && plan.failure.is_none()
                && plan.demanded.guards.is_empty()
                && self.program.source.functions[function].steps.is_empty()
                && plan.allocs.iter().all(|alloc| matches!(alloc.outcome, Err(why) if why <= Decline::NoCell))
                && plan.calls.iter().all(|call| is_as_before(call.target))
        };
        let is_same = component.members.iter().all(has_no_choice);
        if is_same {
            self.plans.extend(component.members.iter().filter_map(|&id| Some((id, earlier.remove(id)?))));
        } else {
            // Only what its callers ask about stays in memory.
            for &id in &component.members {
                let InstancePlan { used, spare, .. } = std::mem::take(&mut earlier[id]);
                earlier[id] = InstancePlan { used, spare, ..InstancePlan::default() };
            }
        }
        is_same
    }

    /// A call frees its arguments only under the flags that the callee uses, so a recursive component
    /// is planned until those stop growing.
    pub fn component(
        &mut self,
        component: &Component,
        mut traces: Vec<Result<Trace<'p>, Failure>>,
        summaries: &Summaries,
    ) {
        component.members.iter().for_each(|&id| _ = self.plans.insert(id, InstancePlan::default()));
        let mut stale: BTreeSet<_> = (0..traces.len()).collect();
        while let Some(index) = stale.pop_last() {
            let id = component.members[index];
            let trace = traces[index].as_mut().map_err(|failure| *failure);
            let planned = trace.and_then(|trace| self.instance(id, trace, !component.recursive));
            let mut plan = planned.unwrap_or_else(|failure| {
                given_up(&self.program.instances[id], failure, traces[index].as_mut().ok())
            });
            plan.used = plan.used.union(self.plans[id].used);
            if summaries[id].has_literal() {
                plan.used = plan.used.union([Flag::Unobserved].into_iter().collect());
            }
            if plan.used != self.plans[id].used {
                stale.extend(&component.callers[index]);
            }
            self.plans.insert(id, plan);
        }
        for &id in &component.members {
            self.plans[id].fleeting = turns::fleeting(id, &component.members, &self.plans);
        }
    }

    fn instance(
        &mut self,
        id: InstanceId,
        trace: &mut Trace<'p>,
        may_take_spare: bool,
    ) -> Result<InstancePlan, Failure> {
        let (program, appetite) = (self.program, self.options.appetite(self.program, id));
        let mut steps = if appetite < Appetite::Gainful {
            Vec::new()
        } else {
            choose::steps(program, id, trace, &mut self.inertness)
        };
        let waits = self.space.waits(id, trace, &mut steps);
        let (instance, plans, cells) = (&program.instances[id], &self.plans, Deadness::new(trace));
        Insertion { program, id, instance, appetite, steps, plans, cells, waits }.plan(may_take_spare)
    }
}

/// Callers already count on the memory type, so what keeps its promises is still planned.
fn given_up(instance: &Instance, failure: Failure, trace: Option<&mut Trace>) -> InstancePlan {
    let released = (0..instance.closures.len())
        .map(Origin::Parameter)
        .chain((0..instance.mentions.len()).map(Origin::Mention));
    let mut plan =
        InstancePlan { released: released.collect(), failure: Some(failure), ..InstancePlan::default() };
    if let Some(trace) = trace {
        let mut cells = Deadness::new(trace);
        (plan.allocs, plan.calls, plan.results) =
            (unplanned_allocs(cells.trace), unplanned_calls(cells.trace), results(&mut cells));
        plan.choice = cells.trace.events.choice;
    }
    plan
}
