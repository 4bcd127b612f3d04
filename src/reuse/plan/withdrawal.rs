//! Takes reuses out of a finished plan, with the variants, marks and forced reads that served only them.

use super::{CallPlan, Decline, Options, Plan};
use crate::front::syntax::Span;
use crate::reuse::analysis::Guard;
use crate::reuse::core::{FunctionId, InstanceId, Program};
use std::collections::BTreeSet;

impl Plan {
    /// The allocations that are `refused` stay as written, the calls give no cell away, and the steps
    /// stay recursive.
    pub fn withdraw(
        &mut self,
        program: &Program,
        options: &Options,
        refused: impl Fn(FunctionId, Span) -> bool,
    ) {
        for (id, plan) in self.instances.iter_mut() {
            let refused = |span| refused(program.instances[id].function, span);
            for alloc in
                plan.allocs.iter_mut().filter(|alloc| refused(program.source.allocs[alloc.site].span))
            {
                alloc.literal = Guard::NEVER;
                if alloc.outcome.is_ok() {
                    alloc.outcome = Err(Decline::Refused);
                }
            }
            plan.steps.retain(|step| !refused(step.span));
            for call in plan.calls.iter_mut().filter(|call| refused(call.span)) {
                (call.flags, call.spare) = (Vec::new(), None);
            }
        }
        self.choose_variants(program, options);
    }

    /// An update that does not work in place makes nodes that no other may overwrite.
    pub(super) fn keep_places_whole(&mut self, program: &Program) {
        let place = |id: InstanceId, call: &CallPlan| {
            program.owners.updates.get(&program.instances[id].reference(call.callee)?).copied()
        };
        let is_in_place = |call: &CallPlan| {
            let set =
                call.passed().filter(|passed| passed.1 == Guard::ALWAYS).map(|passed| passed.0).collect();
            self.instances[call.target].choice.is_some_and(|choice| choice.guard.holds(set))
        };
        let mut broken = BTreeSet::new();
        for (id, plan) in self.instances.iter().filter(|_| !program.owners.all.is_empty()) {
            broken
                .extend(plan.calls.iter().filter_map(|call| place(id, call).filter(|_| !is_in_place(call))));
            let references = program.instances[id].mentions.iter().filter(|_| plan.failure.is_some());
            broken.extend(references.filter_map(|mention| program.owners.updates.get(&mention.reference)));
        }
        for (id, plan) in self.instances.iter_mut().filter(|_| !broken.is_empty()) {
            let updates = plan
                .calls
                .iter_mut()
                .filter(|call| place(id, call).is_some_and(|place| broken.contains(&place)));
            updates.for_each(|call| call.flags.clear());
        }
    }
}
