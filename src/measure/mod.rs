//! Builds versions of a program, runs them on a workload, and measures them.
//!
//! It knows nothing of rewriting: a version is a folder of sources. It imports no other folder of
//! `src/`, so that `benches/corpus` can include it as it is.
//!
//! There are four kinds of run, and none serves as another:
//!
//! | Run | Probe | Gives |
//! |---|---|---|
//! | counted | times the collector | words allocated, GC time, the size of the heap |
//! | timed | off | elapsed and processor time |
//! | sampled | forces full collections | live words over the run |
//! | traced | runs `Gc.Memprof` | the stacks that allocate, and what of it is promoted |

mod build;
mod collectors;
pub mod plot;
mod probe;
pub mod process;
mod profile;
mod samples;
mod statistics;
mod targets;
#[cfg(test)]
mod tests;
mod workload;

pub use build::{Built, Compiler, Recipe};
pub use collectors::Collectors;
pub use probe::{Counts, LiveWords};
pub use process::{Interrupted, Times, catch_interrupts, speed_ups};
pub use profile::{Effort, Profile, progress_bar};
pub use samples::{Frame, Samples, Stack, Words};
pub use statistics::Estimate;
pub use workload::{Runner, Version, Workload};

/// A build, a run or a comparison went wrong, where other errors are bad input.
#[derive(Debug)]
pub struct Failure(pub String);

impl std::fmt::Display for Failure {
    fn fmt(&self, output: &mut std::fmt::Formatter) -> std::fmt::Result {
        output.write_str(&self.0)
    }
}

impl std::error::Error for Failure {}
