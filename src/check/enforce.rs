//! Drops from a plan what the checkers refuse, until they accept all that is left.

use super::{Fault, check};
use crate::ir::Program;
use crate::plan::{Options, Plan};

/// Dropping one reuse can undo the proof of another. Past this many rounds, nothing is edited.
const MAX_ROUNDS: usize = 8;

/// Gives what was refused in the plan as it first stood.
pub fn enforce(program: &Program, options: &Options, plan: &mut Plan) -> Vec<Fault> {
    let first = check(program, plan);
    let mut faults = first.clone();
    for _ in 0..MAX_ROUNDS {
        // A form of a Stdlib function counts on its loop for constant stack, so it can't do with less.
        if faults.is_empty() || faults.iter().any(|fault| program.source.in_library(fault.function)) {
            break;
        }
        plan.withdraw(program, options, |function, span| {
            faults
                .binary_search_by_key(&(function, span), |fault| (fault.function, fault.refusal.span))
                .is_ok()
        });
        faults = check(program, plan);
    }
    if !faults.is_empty() {
        plan.abandon(program, options);
    }
    first
}
