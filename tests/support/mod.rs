//! What the tests that judge the tool from outside share. The original program is always the oracle.

#![allow(dead_code, reason = "each test crate uses its own part")]

pub mod files;
pub mod fuzz;
pub mod ocaml;
pub mod process;
pub mod testsuite;
pub mod tool;

use anyhow::Result;
use rayon::prelude::*;
use std::fmt::Display;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Checks the subjects in parallel, and fails with every fault, not only the first.
pub fn check_all<S: Display + Sync, T: Send>(
    subjects: &[S],
    check: impl Fn(&S) -> Result<T> + Sync,
) -> Vec<T> {
    assert!(!subjects.is_empty(), "there is nothing to check");
    let outcomes: Vec<_> = subjects.par_iter().with_max_len(1).map(&check).collect();
    let faults: Vec<_> = std::iter::zip(subjects, &outcomes)
        .filter_map(|(subject, outcome)| Some(format!("{subject}: {:#}", outcome.as_ref().err()?)))
        .collect();
    assert!(faults.is_empty(), "{} of {} failed:\n\n{}\n", faults.len(), subjects.len(), faults.join("\n\n"));
    outcomes.into_iter().flatten().collect()
}
