//! Takes reuses out of a finished plan, with the variants, marks and forced reads that served only them.

use super::{Decline, Options, Plan};
use crate::front::syntax::Span;
use crate::reuse::analysis::Guard;
use crate::reuse::core::{FunctionId, Program};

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
}
