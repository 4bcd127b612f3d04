//! How a benchmark starts and ends, and where it gets its compilers.

use anyhow::{Context, Result};
use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

/// Gives `bench` the names of the programs that were asked for, and reports its failure.
pub fn run(bench: impl FnOnce(Vec<String>) -> Result<()>) -> ExitCode {
    // Cargo adds `--bench`.
    match bench(env::args().skip(1).filter(|arg| arg != "--bench").collect()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("Error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// The `bin` folder of a compiler of `scripts/compiler`, which builds one that is missing.
pub fn compiler_folder(name: &str) -> Result<PathBuf> {
    let bin = duct::cmd!(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/compiler"), name).read();
    Ok(bin.with_context(|| format!("cannot get the compiler {name}"))?.into())
}
