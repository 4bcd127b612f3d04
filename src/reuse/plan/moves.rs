//! What a loop would run before its call, and whether the plan of an instance allows that.

use super::insertion::Insertion;
use super::symbolic::{CallPlan, InstancePlan};
use crate::reuse::analysis::Flag;
use crate::reuse::core::{AllocId, Donor, Step, Var};

impl Insertion<'_, '_> {
    /// Whether an allocation is a tuple that a loop does without.
    pub(super) fn only_carries(&self, site: AllocId) -> bool {
        self.steps.iter().flat_map(|step| step.tuples()).any(|tuple| tuple == site)
    }

    /// Whether a matched cell is the result of a step's call, which a loop never has.
    pub(super) fn is_step_result(&self, donor: Donor) -> bool {
        let Donor::Matched(cell) = donor else { return false };
        let place = self.program.source.cells[cell].places[0].span;
        self.steps.iter().filter_map(|step| step.binder).any(|binder| binder.head.contains(place))
    }

    /// Whether a loop would run an allocation earlier than the source may.
    pub(super) fn is_moved(&self, site: AllocId, step: &Step) -> bool {
        step.cells().any(|cell| cell.0 == site)
            || step.binder.is_some_and(|binder| binder.body.contains(self.program.source.allocs[site].span))
    }

    /// Whatever a step writes before its call must be dead by then.
    pub(super) fn can_loop(&self, step: &Step, plan: &InstancePlan) -> bool {
        let moved = plan.allocs.iter().filter(|alloc| self.is_moved(alloc.site, step));
        let in_time = moved.filter_map(|alloc| alloc.outcome.as_ref().ok()).all(|(gift, _)| gift.early);
        let Some(binder) = step.binder else { return in_time };
        let mut passed =
            plan.calls.iter().filter(|call| binder.body.contains(call.span)).flat_map(CallPlan::passed);
        let is_bound = |var: Var| self.program.source.variables[var].scope == Some(binder.body);
        in_time
            && !passed.any(|passed| matches!(passed.0, Flag::Owned(_) | Flag::Spare))
            && !plan.forced.iter().any(|forced| is_bound(forced.0))
    }
}
