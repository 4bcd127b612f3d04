//! Runs the versions of a program in turn, so that a change in the machine's speed hits them alike.

use crate::Versions;
use crate::manifest::Program;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// How often each version runs. Its fastest run counts.
pub const ROUNDS: usize = 7;

pub struct Cost {
    pub seconds: f64,
    pub words: u64,
}

pub fn compare(program: &Program, executables: &Versions<PathBuf>) -> Result<Versions<Cost>> {
    let (expected, _) = run(program, &executables.original)?;
    let measure = |version: &str, executable: &Path| {
        let (output, cost) =
            run(program, executable).with_context(|| format!("the {version} version failed"))?;
        ensure!(output == expected, "the output of the {version} version differs from the original's");
        Ok(cost)
    };
    let round = || -> Result<_> {
        Ok(Versions {
            original: measure("original", &executables.original)?,
            rewritten: measure("rewritten", &executables.rewritten)?,
            patched: measure("patched", &executables.patched)?,
        })
    };
    let faster = |a: Cost, b: Cost| if a.seconds <= b.seconds { a } else { b };

    let mut best = round()?;
    for _ in 1..ROUNDS {
        let next = round()?;
        best = Versions {
            original: faster(best.original, next.original),
            rewritten: faster(best.rewritten, next.rewritten),
            patched: faster(best.patched, next.patched),
        };
    }
    Ok(best)
}

/// The output and the cost of one run.
fn run(program: &Program, executable: &Path) -> Result<(Vec<u8>, Cost)> {
    let start = Instant::now();
    let output = duct::cmd(executable, program.arguments())
        // The runtime then prints its counters at exit.
        .env("OCAMLRUNPARAM", "v=0x400")
        .stdout_capture()
        .stderr_capture()
        .unchecked()
        .run()?;
    let seconds = start.elapsed().as_secs_f64();

    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}\n{messages}", output.status);
    let words = messages
        .lines()
        .find_map(|line| line.strip_prefix("allocated_words: ")?.parse().ok())
        .context("the runtime did not report allocated_words")?;
    Ok((output.stdout, Cost { seconds, words }))
}
