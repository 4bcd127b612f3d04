//! Plans the instances that call one another.

use super::deadness::Deadness;
use super::insertion::{Insertion, Plans, results, unplanned_allocs, unplanned_calls};
use super::options::{Appetite, Options};
use super::space::Space;
use super::symbolic::InstancePlan;
use super::turns;
use crate::reuse::analysis::{Component, Failure, Flag, Summaries, Trace};
use crate::reuse::core::{Instance, InstanceId, Origin, Program};
use crate::reuse::loops::{Inertness, choose};
use std::collections::BTreeSet;

/// It adds one component to drafts of the tables.
pub struct Planner<'p> {
    pub options: &'p Options,
    pub program: &'p Program,
    pub inertness: Inertness<'p>,
    pub space: Space<'p>,
    pub plans: Plans,
}

impl<'p> Planner<'p> {
    pub fn publish(self) {
        self.inertness.instances.publish();
        self.space.found.publish();
        self.plans.publish();
    }

    /// A call frees its arguments only under the flags that the callee uses, so a recursive component
    /// is planned until those stop growing.
    pub fn component(
        &mut self,
        component: &Component,
        mut traces: Vec<Result<Trace<'p>, Failure>>,
        summaries: &Summaries,
    ) {
        component.members.iter().for_each(|&id| self.plans.insert(id, InstancePlan::default()));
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
        let must_loop = program.source.functions[program.instances[id].function].must_loop;
        let mut steps = if appetite < Appetite::Gainful && !must_loop {
            Vec::new()
        } else {
            choose::steps(program, id, trace, &self.inertness)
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
