//! Compiles and runs many programs at once. Each keeps files of its own, so none affects another.

use super::interface::Interface;
use super::program::Program;
use crate::support::files::Files;
use crate::support::ocaml::{Backend, Objects, TINY_HEAP, Warning};
use crate::support::{fuzz, process};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::path::Path;

/// All but those about style, or about what a later change of the code could break.
const WARNINGS: &str = "+a-4-29-40-41-42-44-45-48-58-59-60-63-64-65-66-67-68-69-70";
/// The last line of each unit. It shows where the unit's interface ends, and its output.
const LAST_LINE: &str = "let _end = print_endline \"@end\"\n";
const LAST_VALUE: &str = "val _end : unit\n";
/// A wrong update can tie a list into a cycle.
const GUARD: &str = "let _ = Unix.alarm 30
let _ = Gc.create_alarm (fun () -> if (Gc.quick_stat ()).Gc.heap_words > 20_000_000 then exit 3)
";

/// All that must stay the same about one program.
#[derive(Default)]
pub struct Observation {
    /// In bytecode, and then perhaps in native code.
    pub outputs: Vec<String>,
    pub warnings: BTreeSet<Warning>,
    pub interface: Interface,
}

/// The names of a program's files in a batch, in the order of compilation.
pub fn file_names(program: &Program) -> impl Iterator<Item = String> {
    program.sources.iter().map(|(name, _)| name.replace('.', &format!("{}.", program.seed)))
}

pub fn project(programs: &[&Program]) -> Files {
    let mut files = Files::default();
    for program in programs {
        for (name, (_, text)) in file_names(program).zip(&program.sources) {
            let last = if name.ends_with(".ml") { LAST_LINE } else { "" };
            files = files.with(name, text.replace("Lib", &format!("Lib{}", program.seed)) + last);
        }
    }
    files
}

fn units(program: &Program) -> impl Iterator<Item = String> {
    file_names(program).filter(|name| name.ends_with(".ml"))
}

/// `files` is the project of these programs and perhaps of others, or a rewritten form of it.
pub fn observe(files: &Files, programs: &[&Program], native_too: bool) -> Result<Vec<Observation>> {
    let order: Vec<_> = programs.iter().flat_map(|program| file_names(program)).collect();
    let files = order.iter().fold(Files::one("guard.ml", GUARD), |own, name| own.with(name, files.get(name)));
    let order = [vec!["guard.ml".to_owned()], order].concat();
    let mut observations: Vec<_> = programs.iter().map(|_| Observation::default()).collect();
    for backend in [Backend::Bytecode].into_iter().chain(native_too.then_some(Backend::Native)) {
        let folder = files.in_scratch_folder();
        let path = folder.path().to_owned();
        let objects = backend.compile_in(folder, &order, &["-w", WARNINGS, "-I", "+unix"])?;
        let printed = run(&objects)?;
        let mut outputs = printed.split("@end\n");
        for (program, observation) in programs.iter().zip(&mut observations) {
            observation.outputs.push(outputs.by_ref().take(units(program).count()).collect());
        }
        let is_in =
            |program, warning: &Warning| file_names(program).any(|name| warning.place.contains(&name));
        for warning in fuzz::comparable(&objects.warnings) {
            let owner = programs.iter().position(|program| is_in(program, &warning));
            let owner = owner.with_context(|| format!("warns about no file of its own: {warning:?}"))?;
            observations[owner].warnings.insert(warning);
        }
        if backend == Backend::Bytecode {
            let mut interfaces = interfaces(&path, programs)?.into_iter();
            for (program, observation) in programs.iter().zip(&mut observations) {
                let text: String = interfaces.by_ref().take(units(program).count()).collect();
                observation.interface = Interface::parse(&text);
            }
        }
    }
    Ok(observations)
}

fn run(objects: &Objects) -> Result<String> {
    let finished = objects.link(&["unix".into()])?.run(TINY_HEAP)?;
    ensure!(finished.status.success(), "ends with {}\n{}", finished.status, finished.stderr);
    Ok(finished.text())
}

/// The inferred interface of each unit, also of one that has an `.mli`.
fn interfaces(folder: &Path, programs: &[&Program]) -> Result<Vec<String>> {
    let units: Vec<_> = programs.iter().flat_map(|program| units(program)).collect();
    let arguments = ["-i", "-w", "-a"].into_iter().chain(units.iter().map(String::as_str));
    // The compiler spends a third of its time in the collector otherwise.
    let command = duct::cmd("ocamlc", arguments).dir(folder).env("OCAMLRUNPARAM", "s=4M,o=400");
    let text = process::succeed(&command).context("has no interface")?.text();
    let mut interfaces = vec![String::new()];
    for line in text.split_inclusive('\n') {
        match line {
            LAST_VALUE => interfaces.push(String::new()),
            _ => interfaces.last_mut().unwrap().push_str(line),
        }
    }
    interfaces.pop();
    ensure!(interfaces.len() == units.len(), "has {} interfaces for {} units", interfaces.len(), units.len());
    Ok(interfaces)
}
