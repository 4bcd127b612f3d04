//! Random programs, rich in modules, types and syntax, must stay the same programs after rewriting: they
//! compile, print the same, gain no warning, and every name keeps its type.
//!
//! `FUZZ_COUNT` programs are made from the seeds that start at `FUZZ_SEED`, and their batches take the
//! modes in turn. Failures are tallied by kind, and one of each kind is shrunk and saved under
//! `target/tmp/surface/`, within `FUZZ_SHRINK_SECONDS`. `REUSE_ML` names another build of the tool to test.

mod support;

mod surface {
    pub mod attributes;
    pub mod bodies;
    pub mod build;
    pub mod closures;
    pub mod data;
    pub mod dice;
    pub mod expressions;
    pub mod failures;
    pub mod functions;
    pub mod interface;
    pub mod judge;
    pub mod modules;
    pub mod program;
    pub mod scope;
    pub mod shrink;
    pub mod signatures;
    pub mod statements;
    pub mod text;
    pub mod types;
}

use rayon::prelude::*;
use support::{fuzz, ocaml};
use surface::interface::Interface;
use surface::judge::{BATCH, Trial};
use surface::program::Program;
use surface::{build, failures, shrink};

#[test]
fn rewritten_programs_are_the_same_programs() {
    let (seeds, tool) = (fuzz::seeds(400), fuzz::tool());
    let batches: Vec<_> = seeds.chunk_by(|a, b| a / BATCH == b / BATCH).collect();
    let findings = batches.par_iter().with_max_len(1).map(|seeds| {
        let programs: Vec<_> = seeds.iter().copied().map(Program::generate).collect();
        Trial::for_seed(&tool, seeds[0]).judge(&programs)
    });
    let findings: Vec<_> = findings.collect();
    let edited: usize = findings.iter().map(|findings| findings.edited).sum();
    let crashing: usize = findings.iter().map(|findings| findings.crashing).sum();
    let faults: Vec<_> = findings.into_iter().flat_map(|findings| findings.faults).collect();
    println!(
        "OCaml {} (flambda: {}), {} programs from seed {}: {edited} edited, \
         {crashing} that crash the compiler as written, {} faults",
        ocaml::config("version"),
        ocaml::config("flambda"),
        seeds.len(),
        seeds[0],
        faults.len(),
    );
    failures::report(&tool, &faults);
    assert!(faults.is_empty(), "rewriting changes some programs");
    // A handful of programs, as when one seed is replayed, says nothing about the share.
    // Two modes in five leave many alone on purpose, by an allowance or by a choice.
    assert!(seeds.len() < BATCH as usize || edited * 3 >= seeds.len() * 2, "too few programs are edited");
}

#[test]
fn a_seed_or_its_record_decides_a_program() {
    for program in (0..20).map(Program::generate) {
        assert_eq!(program.sources, Program::generate(program.seed).sources);
        assert_eq!(program.sources, program.with_choices(program.choices.clone()).sources);
        assert_ne!(program.sources, Program::generate(program.seed + 1).sources);
    }
}

#[test]
fn shrinking_keeps_the_failure_and_a_valid_program() {
    let fails = |program: &Program| program.sources.iter().any(|(_, text)| text.contains("Set.Make"));
    let programs: Vec<_> = (0..).map(Program::generate).filter(fails).take(5).collect();
    let shrunk: Vec<_> = programs.iter().map(|program| shrink::shrink(program.clone(), fails)).collect();
    assert!(shrunk.iter().all(fails));
    let size = |programs: &[Program]| programs.iter().map(Program::size).sum::<usize>();
    assert!(size(&shrunk) * 3 < size(&programs), "{} bytes of {} are left", size(&shrunk), size(&programs));
    let shrunk: Vec<_> = shrunk.iter().collect();
    build::observe(&build::project(&shrunk), &shrunk, false).unwrap();
}

#[test]
fn interfaces_differ_only_where_an_original_name_changes_its_type() {
    let original = Interface::parse("module A : sig val f : 'a -> 'b -> 'a end\nval g : int");
    let differs = |text| Interface::parse(text).difference(&original).is_some();
    assert!(!differs(
        "module Reuse : sig type t module B : sig end val h : t end\n\
         module A :\n  sig\n    val f :\n 'b -> 'c -> 'b\n val f_reuse1 : int\n  end\nval g : int"
    ));
    assert!(differs("module A : sig val f : 'a -> 'a -> 'a end\nval g : int"));
    assert!(differs("module A : sig val f : 'a -> 'b -> 'a val g : int end"));
    assert!(differs("module A : sig val f : 'a -> 'b -> 'a end"));
}

#[test]
fn interfaces_may_name_a_type_or_a_module_type_in_another_way() {
    let types = "type t = int list\nmodule type S = sig val f : t end\n";
    let original = Interface::parse(&format!("{types}module A : S"));
    let differs = |rest| Interface::parse(&format!("{types}{rest}")).difference(&original).is_some();
    assert!(!differs("module A : sig val f : Int.t List.t val f_reuse1 : t end"));
    assert!(differs("module A : sig val f : 'a list end"));
}
