//! Drops from a plan what the checkers refuse, until they accept all that is left.

use super::{Fault, check};
use crate::reuse::core::Program;
use crate::reuse::plan::{Options, Plan};

/// Dropping one reuse can undo the proof of another.
const MAX_ROUNDS: usize = 8;

/// `left` is what `check` refuses now. Unless what is then left is nothing, the plan must not be printed.
pub fn enforce(program: &Program, options: &Options, plan: &mut Plan, mut left: Vec<Fault>) -> Vec<Fault> {
    for _ in 0..MAX_ROUNDS {
        // A form of a Stdlib function counts on its loop for constant stack, so it can't do with less.
        if left.iter().all(|fault| program.source.in_library(fault.function)) {
            break;
        }
        plan.withdraw(program, options, |function, span| {
            !program.source.in_library(function)
                && left
                    .binary_search_by_key(&(function, span), |fault| (fault.function, fault.refusal.span))
                    .is_ok()
        });
        if std::mem::replace(&mut left, check(program, plan)) == left {
            break;
        }
    }
    left
}
