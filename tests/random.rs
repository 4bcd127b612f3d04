//! Random programs, rich in aliasing, must behave the same after rewriting.
//!
//! `FUZZ_COUNT` programs are made from the seeds that start at `FUZZ_SEED`, and their batches take
//! the modes in turn. A program that fails is
//! shrunk and saved under `target/tmp/random/`. `REUSE_ML` names another build of the tool to test.

mod support;

mod random {
    pub mod catalogue;
    pub mod code;
    pub mod expressions;
    pub mod failures;
    pub mod functions;
    pub mod judge;
    pub mod matching;
    pub mod planted;
    pub mod program;
    pub mod scope;
    pub mod shrink;
    pub mod sources;
    pub mod steps;
    pub mod types;
}

use random::judge::judge;
use random::program::Program;
use random::{failures, shrink, sources};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use support::ocaml::{self, Backend};
use support::{fuzz, tool::Mode};

const BATCH: usize = 20;
/// Shrinking is slow, and many failures usually have one cause.
const MOST_SHRUNK: usize = 4;

#[test]
fn rewritten_programs_agree_with_their_originals() {
    compare(&fuzz::seeds(160), Program::generate);
}

#[test]
fn programs_that_call_base_agree_with_their_originals() {
    compare(&fuzz::seeds(60), Program::generate_with_base);
}

fn compare(seeds: &[u64], generate: fn(u64) -> Program) {
    let (tool, failed) = (fuzz::tool(), AtomicUsize::new(0));
    let batches = seeds.par_chunks(BATCH).with_max_len(1).map(|seeds| {
        let programs: Vec<_> = seeds.iter().copied().map(generate).collect();
        // Bytecode comes first, since a fault that it shows is the quickest to shrink.
        let modes = [Mode::ALL[seeds[0] as usize / BATCH % Mode::ALL.len()]];
        let findings = judge(&tool, &programs, &[Backend::Bytecode, Backend::Native], &modes)
            .unwrap_or_else(|error| panic!("the batch from seed {}: {error:#}", seeds[0]));
        for fault in &findings.faults {
            if failed.fetch_add(1, Ordering::Relaxed) < MOST_SHRUNK {
                eprintln!("{}", failures::report(&tool, &programs, fault));
            } else {
                eprintln!("seed {}, not shrunk: {fault}", fault.seed.unwrap_or(seeds[0]));
            }
        }
        [findings.too_slow.len(), findings.crashing, findings.reusing.len()]
    });
    let [too_slow, crashing, reusing] =
        batches.reduce(|| [0; 3], |a, b| std::array::from_fn(|at| a[at] + b[at]));
    let (first, count, failed) = (seeds[0], seeds.len(), failed.into_inner());
    println!(
        "OCaml {} (flambda: {}), {count} programs from seed {first}: {reusing} with a reuse that ran, \
         {too_slow} too slow to compare, {crashing} that crash the compiler as written, {failed} faults",
        ocaml::config("version"),
        ocaml::config("flambda"),
    );
    assert_eq!(failed, 0, "rewriting changes some programs");
    assert!((too_slow + crashing) * 10 <= count, "too many programs are set aside");
    // A handful of programs, as when one seed is replayed, says nothing about the share.
    assert!(count < BATCH || reusing * 2 >= count, "a reuse ran in fewer than half of the programs");
}

#[test]
fn a_seed_decides_its_program() {
    let files = |seed| sources::project(&[Program::generate(seed)]);
    assert_eq!(files(1), files(1));
    assert_ne!(files(1), files(2));
}

#[test]
fn shrinking_keeps_the_failure_and_a_valid_program() {
    let text = |program: &Program| -> String {
        sources::needed_items(program).into_iter().map(|(_, text)| text).collect()
    };
    let fails = |program: &Program| text(program).contains("List.rev ");
    let programs: Vec<_> = (0..).map(Program::generate).filter(fails).take(5).collect();
    let shrunk: Vec<_> = programs.iter().map(|program| shrink::shrink(program.clone(), fails)).collect();
    assert!(shrunk.iter().all(fails));
    let size = |programs: &[Program]| programs.iter().map(|program| text(program).len()).sum::<usize>();
    assert!(size(&shrunk) * 3 < size(&programs), "{} bytes of {} are left", size(&shrunk), size(&programs));
    Backend::Bytecode.compile(&sources::project(&shrunk), &[]).unwrap();
}
