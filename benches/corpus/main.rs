//! `just bench`: the time and allocation of each program in `corpus/`, as written and as rewritten.
//!
//! Arguments select programs by name. The run fails if any version prints something else than the
//! original does.

mod build;
mod manifest;
mod measure;
mod table;

use anyhow::{Context, Result};
use build::Compilers;
use indicatif::ProgressBar;
use std::env;
use std::process::ExitCode;
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// One thing for each version of a program.
struct Versions<T> {
    original: T,
    rewritten: T,
    /// Rewritten, and compiled by the patched compiler.
    patched: T,
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    // Cargo adds `--bench`.
    let names: Vec<_> = env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let programs = manifest::select(&names)?;
    let compilers = Compilers::find()?;

    let progress = ProgressBar::new(programs.len() as u64);
    let mut rows = Vec::new();
    for program in progress.wrap_iter(programs.iter()) {
        let folder = TempDir::new()?;
        let costs = compilers
            .build(program, folder.path())
            .and_then(|executables| measure::compare(program, &executables))
            .with_context(|| format!("cannot measure {}", program.name))?;
        rows.push((program.name.as_str(), costs));
    }
    progress.finish_and_clear();
    table::print(&rows);
    Ok(())
}
