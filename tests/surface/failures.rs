//! Tallies the faults by kind, and leaves a small project on disk for each kind, ready to become a case.

use super::build;
use super::judge::{BATCH, Fault, Trial};
use super::program::Program;
use super::shrink::shrink;
use crate::support::files::Files;
use crate::support::fuzz;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::Path;

const SEEDS_SHOWN: usize = 12;

pub fn report(tool: &Path, faults: &[Fault]) {
    let mut kinds: BTreeMap<_, Vec<_>> = BTreeMap::new();
    faults.iter().for_each(|fault| kinds.entry(&fault.kind).or_default().push(fault));
    for (kind, faults) in &kinds {
        let seeds: Vec<_> = faults.iter().take(SEEDS_SHOWN).map(|fault| fault.seeds[0]).collect();
        eprintln!("{:5} times, {kind}; seeds {seeds:?}", faults.len());
    }
    let all =
        faults.iter().map(|fault| format!("seed {}, {}: {}\n", fault.seeds[0], fault.kind, fault.detail));
    fuzz::save("surface", &Files::one("faults.txt", all.collect::<String>()));
    kinds.par_iter().for_each(|(_, faults)| {
        let size =
            |fault: &&&Fault| fault.seeds.iter().map(|&seed| Program::generate(seed).size()).sum::<usize>();
        eprintln!("\n{}", save(tool, faults.iter().min_by_key(size).unwrap()));
    });
}

/// Saves the smallest form of the fault that can be found, and describes it.
fn save(tool: &Path, fault: &Fault) -> String {
    let (seed, trial) = (fault.seeds[0], Trial::for_seed(tool, fault.seeds[0]));
    let reproduce = |trial: Trial, programs: &[Program]| {
        trial.judge(programs).faults.into_iter().find(|found| found.kind == fault.kind)
    };
    let mut programs: Vec<_> = fault.seeds.iter().copied().map(Program::generate).collect();
    let quickest = [Trial { native_too: false, ..trial }, trial];
    let trial =
        quickest.into_iter().find(|&trial| reproduce(trial, &programs).is_some()).unwrap_or_else(|| {
            // The tool plans for a whole project, so a fault can need the company that the program had.
            programs = (0..BATCH).map(|index| Program::generate(seed / BATCH * BATCH + index)).collect();
            trial
        });
    let files = if let [program] = &mut programs[..] {
        *program =
            shrink(program.clone(), |smaller| reproduce(trial, std::slice::from_ref(smaller)).is_some());
        program.files()
    } else {
        build::project(&programs.iter().collect::<Vec<_>>())
    };
    let detail = reproduce(trial, &programs).map_or(fault.detail.clone(), |found| found.detail);
    let description = format!("seed {seed} in {}, {}\n{detail}\n", trial.mode, fault.kind);
    let name: String =
        fault.kind.split(|character: char| !character.is_alphanumeric()).collect::<Vec<_>>().join("-");
    let folder = fuzz::save(&format!("surface/{seed}-{name}"), &files.with("fault.txt", &description));
    format!("{}: {description}", folder.display())
}
