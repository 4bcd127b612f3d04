//! Plans every component, on all cores, and plans them again once some functions are switched off.

use super::component::Planner;
use super::insertion::Plans;
use super::options::Options;
use super::space::{Findings, Space};
use super::symbolic::{Decline, InstancePlan};
use crate::reuse::analysis::{self, Component, Flag, Flags, Summaries};
use crate::reuse::core::{InstanceId, Program, Table};
use crate::reuse::loops::{Effect, Inertness};
use crate::workers;
use la_arena::ArenaMap;
use std::sync::{Mutex, PoisonError};

/// What planning finds that holds whichever functions are switched off.
pub struct Groundwork {
    components: Vec<Component>,
    space: Findings,
    inert: Table<Effect>,
}

impl Groundwork {
    pub fn lay(program: &Program, options: &Options) -> (Self, Summaries, Plans) {
        let components = analysis::components(program);
        let (work, summaries) = (
            Self { components, space: Table::new(program), inert: Table::new(program) },
            Table::new(program),
        );
        let plans = work.each_component(program, options, |planner, index| {
            let (component, mut summaries) = (&work.components[index], summaries.draft());
            let traces = analysis::analyse(program, component, &mut summaries);
            planner.space.add(component, &traces);
            planner.inertness.add(&component.members);
            planner.component(component, traces, &summaries);
            summaries.publish();
        });
        (work, summaries, plans)
    }

    /// A component keeps its `earlier` plans if it had nothing to choose, and its callees still ask nothing of it.
    pub fn plan_again(
        &self,
        program: &Program,
        options: &Options,
        summaries: &Summaries,
        mut earlier: Plans,
    ) -> Plans {
        let asked: ArenaMap<_, _> = earlier.iter().map(|(id, plan)| (id, asks_nothing(plan))).collect();
        let has_no_choice = |id: InstanceId, plan: &InstancePlan| {
            asked[id].is_some()
                && plan.failure.is_none()
                && plan.demanded.guards.is_empty()
                && program.source.functions[program.instances[id].function].steps.is_empty()
                && plan.allocs.iter().all(|alloc| matches!(alloc.outcome, Err(why) if why <= Decline::NoCell))
                && plan.calls.iter().all(|call| asked[call.target].is_some())
        };
        let keep = |(id, plan): (_, &mut _)| has_no_choice(id, plan).then(|| Box::new(std::mem::take(plan)));
        let kept =
            Mutex::new(ArenaMap::from_iter(earlier.iter_mut().filter_map(|own| Some((own.0, keep(own)?)))));
        drop(earlier);
        self.each_component(program, options, |planner, index| {
            let component = &self.components[index];
            let is_as_before =
                |callee| planner.plans.get(callee).is_none_or(|new| asks_nothing(new) == asked[callee]);
            let take_over = |&id| {
                let plan = kept.lock().unwrap_or_else(PoisonError::into_inner).remove(id)?;
                plan.calls.iter().all(|call| is_as_before(call.target)).then_some((id, *plan))
            };
            match component.members.iter().map(take_over).collect::<Option<Vec<_>>>() {
                Some(plans) => plans.into_iter().for_each(|(id, plan)| planner.plans.insert(id, plan)),
                None => {
                    planner.component(component, analysis::retrace(program, component, summaries), summaries)
                }
            }
        })
    }

    fn each_component<'p>(
        &self,
        program: &'p Program,
        options: &'p Options,
        plan: impl Fn(&mut Planner<'p>, usize) + Sync,
    ) -> Plans {
        let plans = Plans::new(program);
        workers::in_order(self.components.iter().map(|component| &component.needs), |index| {
            let (inertness, space) = (
                Inertness { program, instances: self.inert.draft() },
                Space { program, found: self.space.draft() },
            );
            let mut planner = Planner { options, program, inertness, space, plans: plans.draft() };
            plan(&mut planner, index);
            planner.publish();
        });
        plans
    }
}

/// The flags that a plan uses, if it wants no cell from its callers.
fn asks_nothing(plan: &InstancePlan) -> Option<Flags> {
    (plan.spare.is_none() && plan.used.iter().all(|flag| flag == Flag::Unobserved)).then_some(plan.used)
}
