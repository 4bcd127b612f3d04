//! `just bench-real`: what rewriting does to real programs, beside flambda and the collector's settings.
//!
//! Arguments select programs by name. Without any, the run also rewrites the figures of
//! `docs/performance.md`. It fails if any version prints something else than the original does.

mod figures;
#[allow(dead_code, reason = "the corpus describes the machine")]
#[path = "../shared/markdown.rs"]
mod markdown;
#[allow(dead_code, unused_imports, reason = "the rest serves `profile` and `tune`")]
#[path = "../../src/measure/mod.rs"]
mod measure;
mod meters;
mod program;
#[path = "../shared/setup.rs"]
mod setup;
mod tables;
mod workshop;

use anyhow::{Result, ensure};
use figures::Figures;
use measure::Interrupted;
use program::Program;
use std::process::ExitCode;
use workshop::Workshop;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each has a file in `programs/`.
const PROGRAMS: [&str; 7] = ["menhir", "ocamlopt", "js_of_ocaml", "ocp-indent", "omd", "cppo", "xmltrip"];

fn main() -> ExitCode {
    setup::run(run)
}

fn run(named: Vec<String>) -> Result<()> {
    for name in &named {
        ensure!(PROGRAMS.contains(&&**name), "there is no program `{name}`, only {}", PROGRAMS.join(", "));
    }
    let names = if named.is_empty() { PROGRAMS.map(String::from).into() } else { named.clone() };
    measure::catch_interrupts()?;
    let workshop = Workshop::open()?;

    // One program's failure does not hide the others.
    let (mut all, mut failed) = (Vec::new(), Vec::new());
    for name in names {
        match Program::prepare(&name, &workshop.tool).and_then(|one| Figures::measure(&one, &workshop)) {
            Ok(figures) => all.push(figures),
            Err(error) if error.is::<Interrupted>() => return Err(error),
            Err(error) => {
                eprintln!("{name}: {error:#}");
                failed.push(name);
            }
        }
    }

    let sections = if all.is_empty() { Vec::new() } else { tables::sections(&all) };
    for (name, text) in &sections {
        println!("{name}\n\n{text}");
    }
    ensure!(failed.is_empty(), "cannot measure {}", failed.join(", "));
    if named.is_empty() {
        markdown::refresh_page(&sections)?;
        eprintln!("Wrote docs/performance.md");
    }
    Ok(())
}
