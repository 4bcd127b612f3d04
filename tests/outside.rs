//! Code that was not written for this project: the Stdlib and the testsuite of the OCaml on `PATH`.

mod support;

use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::path::Path;
use support::check_all;
use support::files::{self, Files};
use support::ocaml::{self, TINY_HEAP, USUAL_HEAP};
use support::process::{self, Finished};
use support::testsuite::{self, Test};
use support::tool::{self, Mode};

/// The relatives of the paper's benchmarks.
const CLASSICS: [&str; 4] = ["misc/sieve.ml", "misc/boyer.ml", "misc/nucleic.ml", "misc-kb/kbmain.ml"];

/// Fewer would mean that the tool, or our reading of the testsuite, has stopped doing its part.
const LEAST_COMPARED: usize = 15;

#[test]
fn the_stdlib_rewrites_with_no_warning_and_compiles() -> Result<()> {
    let installed = files::children(Path::new(ocaml::config("standard_library")));
    let mut original = Files::default();
    for module in installed.iter().filter(|path| path.extension() == Some("ml".as_ref())) {
        for source in [module.clone(), module.with_extension("mli")].iter().filter(|source| source.exists()) {
            original = original.with(source.file_name().unwrap(), std::fs::read(source)?);
        }
    }
    // OCaml 4 installs the interface of a compatibility library over this one.
    if ocaml::config("version").starts_with("4.") {
        original.0.remove(Path::new("bigarray.mli"));
    }
    let rewritten = tool::rewrite(&original, Mode::DEFAULT)?;
    println!("Stdlib: {}", rewritten.summary);
    ensure!(rewritten.files != original, "nothing is edited");
    compile_stdlib(&rewritten.files)
}

/// Compiles the modules against each other, with the installed Stdlib out of sight.
fn compile_stdlib(files: &Files) -> Result<()> {
    let folder = files.in_scratch_folder();
    let run = |program: &str, arguments: Vec<&str>| {
        process::succeed(&duct::cmd(program, arguments).dir(folder.path()))
    };
    let sources = files.sources();
    let unit = |name: &str| name.split('.').next().unwrap().to_owned();
    // These come before `Stdlib` can be opened. Only OCaml 4 has the second.
    let first = ["camlinternalFormatBasics", "camlinternalAtomic", "stdlib"];
    let mut order: Vec<_> =
        first.iter().flat_map(|unit| [format!("{unit}.mli"), format!("{unit}.ml")]).collect();
    order.retain(|name| sources.contains(name));
    let rest = sources.iter().filter(|name| !order.contains(name)).map(String::as_str);
    let sorted = run("ocamldep", ["-sort"].into_iter().chain(rest).collect())?.text();
    order.extend(sorted.split_whitespace().map(str::to_owned));
    for name in &order {
        let mut arguments = vec!["-c", "-nostdlib", "-no-alias-deps", "-strict-sequence", "-w", "-a", name];
        arguments.extend(first.contains(&&*unit(name)).then_some("-nopervasives"));
        arguments.extend((name.ends_with("Labels.ml") || name == "float.ml").then_some("-nolabels"));
        run("ocamlopt", arguments).with_context(|| format!("{name} does not compile"))?;
    }
    Ok(())
}

#[test]
fn the_classic_programs_print_the_same() {
    check_all(&CLASSICS, |name| {
        let test = Test::read(name).context("is not a test")?;
        println!("{name}: {}", tool::rewrite(&test.files, Mode::DEFAULT)?.summary);
        let expected = test.compile(&test.files)?.link(&[])?.run(USUAL_HEAP)?;
        ensure!(expected.status.success() && !expected.stdout.is_empty(), "the original fails");
        compare(&test, &tool::distinct_rewrites(&test.files)?, &expected)
    });
}

#[test]
fn the_testsuite_behaves_as_the_original() {
    let tests: Vec<_> =
        testsuite::all().into_iter().filter(|test| !CLASSICS.contains(&&*test.name)).collect();
    let mut counts = BTreeMap::new();
    for outcome in check_all(&edited(tests).unwrap(), judge) {
        *counts.entry(outcome).or_insert(0) += 1;
    }
    counts.iter().for_each(|(outcome, count)| println!("{count:5} {outcome:?}"));
    let compared = counts.get(&Outcome::Same).copied().unwrap_or(0);
    assert!(compared >= LEAST_COMPARED, "only {compared} programs were compared");
}

/// The tests that the tool edits. One run reads them all, each in a folder of its own, and so must have no allowance.
fn edited(tests: Vec<Test>) -> Result<Vec<Test>> {
    let scratch = tempfile::TempDir::new()?;
    let folder = |version: &str, index: usize| scratch.path().join(version).join(format!("t{index}"));
    tests.iter().enumerate().for_each(|(index, test)| test.files.write(&folder("original", index)));
    let command = duct::cmd!(tool::BINARY, "rewrite", "original", "-o", "rewritten", "--goal", "memory")
        .dir(scratch.path());
    let messages = process::succeed(&command)?.stderr;
    ensure!(!messages.contains("a fault in reuse-ml"), "{messages}");
    let is_edited = |(index, test): &(usize, Test)| Files::read(&folder("rewritten", *index)) != test.files;
    Ok(tests.into_iter().enumerate().filter(is_edited).map(|(_, test)| test).collect())
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Debug)]
enum Outcome {
    Same,
    NotEdited,
    /// With the reason why it is not run.
    Compiles(&'static str),
    /// Most of these test an error message or the toplevel.
    OriginalDoesNotCompile,
}

fn judge(test: &Test) -> Result<Outcome> {
    // Whether a warning is a fault is known only once the original has compiled.
    if tool::rewrite(&test.files, Mode::MEMORY).is_ok_and(|rewritten| rewritten.files == test.files) {
        return Ok(Outcome::NotEdited);
    }
    let Ok(objects) = test.compile(&test.files) else {
        return tool::survives(&test.files).map(|()| Outcome::OriginalDoesNotCompile);
    };
    let rewrites = tool::distinct_rewrites(&test.files)?;
    if let Some(reason) = test.reason_not_to_run() {
        rewrites.iter().try_for_each(|(mode, files)| test.compile(files).map(drop).context(*mode))?;
        return Ok(Outcome::Compiles(reason));
    }
    let original = objects.link(&test.libraries).context("the original")?;
    compare(test, &rewrites, &original.run(USUAL_HEAP)?).map(|()| Outcome::Same)
}

fn compare(test: &Test, rewrites: &[(Mode, Files)], expected: &Finished) -> Result<()> {
    for (mode, files) in rewrites {
        let objects = test.compile(files).context(*mode)?;
        let program = objects.link(&test.libraries)?;
        for heap in [USUAL_HEAP, TINY_HEAP] {
            program.run(heap)?.agrees_with(expected).with_context(|| format!("{mode}, with {heap}"))?;
        }
    }
    Ok(())
}
