//! The stages in order, from the bytes of a project to its plan and its edits. No file is touched here.

mod attempts;
mod draft;
mod input;
mod outcome;
mod setback;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use draft::Draft;
pub use input::{File, Input, LeftOut};
pub use outcome::{Outcome, Withdrawn};
pub use setback::{Cause, Setback};

use crate::passes::{Pass, expand, fuse, isolate, lift, specialise};
use crate::reuse::plan::Options;
use crate::workers;

/// Each reads what the one before it printed, and reuse comes last.
pub const PASSES: &[Pass] = &[
    Pass { name: "expand", run: expand::run },
    Pass { name: "fuse", run: fuse::run },
    Pass { name: "isolate", run: isolate::run },
    Pass { name: "specialise", run: specialise::run },
    Pass { name: "lift", run: lift::run },
    // A lifted function that is a callback has become a partial application.
    Pass { name: "specialise", run: specialise::run },
];

pub fn run<'i>(input: &'i Input, options: &Options) -> Outcome<'i> {
    let attempt = |options: &Options, passes| {
        workers::run(|| attempts::run(input, options, passes, &|_, printed| printed))
    };
    let mut best = attempt(options, PASSES);
    // A demand wins over a pass that is in its way, and over a budget that keeps a closure.
    let without_passes =
        best.findings.iter().any(|one| one.change().is_some()).then(|| (options.clone(), &[][..]));
    for (options, passes) in without_passes.into_iter().chain([(options.unlimited(), PASSES)]) {
        if !best.refusals.is_empty() {
            best = std::cmp::min_by_key(attempt(&options, passes), best, |one| one.refusals.len());
        }
    }
    best
}

/// The typed tree as the last pass leaves it.
pub fn typed_tree(input: &Input, options: &Options) -> String {
    workers::run(|| draft::Draft::after(input, options, PASSES).project.dump())
}
