//! Drops from a plan what the checkers refuse, until they accept all that is left.

use super::{Fault, check};
use crate::reuse::core::Program;
use crate::reuse::plan::{Options, Plan};

/// Dropping one reuse can undo the proof of another.
const MAX_ROUNDS: usize = 8;

#[derive(Default)]
pub struct Faults {
    /// What was refused in the plan as it first stood.
    pub first: Vec<Fault>,
    /// What dropping reuses did not mend. Unless this is empty, the plan must not be printed.
    pub left: Vec<Fault>,
}

pub fn enforce(program: &Program, options: &Options, plan: &mut Plan) -> Faults {
    let first = check(program, plan);
    let mut left = first.clone();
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
    Faults { first, left }
}
