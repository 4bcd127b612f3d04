//! `just bench`: the time and memory of each program, as written and as rewritten.
//!
//! Arguments select programs by name. Without any, the run also rewrites the figures of
//! `docs/performance.md`. It fails if any variant prints something else than the original does.

mod figures;
mod manifest;
#[path = "../shared/markdown.rs"]
mod markdown;
#[allow(dead_code, unused_imports, reason = "the rest serves `profile` and `tune`")]
#[path = "../../src/measure/mod.rs"]
mod measure;
mod page;
mod paper;
mod plots;
#[path = "../shared/setup.rs"]
mod setup;
mod summary;
mod tables;
mod targets;
mod tuning;
mod variant;
mod workshop;

use anyhow::{Context, Result};
use figures::Figures;
use manifest::Set;
use std::process::ExitCode;
use workshop::Workshop;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn main() -> ExitCode {
    setup::run(run)
}

fn run(names: Vec<String>) -> Result<()> {
    let programs = manifest::select(&names)?;
    measure::catch_interrupts()?;
    let mut workshop = Workshop::open()?;

    let progress = measure::progress_bar(programs.len())?;
    let mut all = Vec::new();
    for program in &programs {
        progress.set_message(program.name.clone());
        let figures = Figures::measure(program, &mut workshop);
        all.push(figures.with_context(|| format!("cannot measure {}", program.name))?);
        progress.inc(1);
    }
    progress.finish_and_clear();

    for (name, text) in page::sections(&all)? {
        println!("{name}\n\n{text}");
    }
    println!("{}\n{}", tables::programs(tables::members(&all, Set::Less)), targets::table(&all));
    if names.is_empty() {
        page::write(&all)?;
        eprintln!("Wrote docs/performance.md and docs/plots/");
    }
    Ok(())
}
