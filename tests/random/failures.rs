//! Turns a fault in a batch into a small project on disk, ready to become a case.

use super::judge::{Fault, judge};
use super::program::Program;
use super::shrink::shrink;
use super::sources;
use crate::support::fuzz;
use std::path::Path;

/// Saves the smallest form of the fault that can be found, and describes it.
pub fn report(tool: &Path, batch: &[Program], fault: &Fault) -> String {
    let mut culprits = isolate(tool, batch, fault);
    if let [program] = &mut culprits[..] {
        *program = shrink(program.clone(), |smaller| {
            reproduce(tool, std::slice::from_ref(smaller), fault).is_some()
        });
    }
    let fault = reproduce(tool, &culprits, fault).unwrap_or_else(|| fault.clone());
    let files = sources::project(&culprits);
    let mut main = files.get("main.ml").to_vec();
    for program in &culprits {
        main.extend(format!("\nlet () = {} ()\n", sources::entry_point(program)).bytes());
    }
    let files = files.with("main.ml", main).with("fault.txt", format!("{fault}\n"));
    let folder = fuzz::save(&format!("random/{}", culprits[0].seed), &files);
    format!("{}: {fault}", folder.display())
}

fn reproduce(tool: &Path, programs: &[Program], fault: &Fault) -> Option<Fault> {
    let findings = judge(tool, programs, &[fault.backend], &[fault.mode]).ok()?;
    findings.faults.into_iter().find(|found| found.kind == fault.kind)
}

/// One program, unless the fault needs several together.
fn isolate(tool: &Path, batch: &[Program], fault: &Fault) -> Vec<Program> {
    if batch.len() == 1 {
        return batch.to_vec();
    }
    let (first, second) = batch.split_at(batch.len() / 2);
    let named = batch.iter().find(|program| Some(program.seed) == fault.seed).map(std::slice::from_ref);
    let part = named.into_iter().chain([first, second]).find(|part| reproduce(tool, part, fault).is_some());
    part.map_or_else(|| batch.to_vec(), |part| isolate(tool, part, fault))
}
