//! The programs in `tests/cases`, original against rewritten, with the OCaml on `PATH`.
//!
//! A case is one `.ml` file, or a folder of modules with a `main.ml`. Those in `same/` tempt the tool
//! into a wrong reuse. Those in `less/` start with "allocation at most R", a share of the original's.

mod support;

use anyhow::{Context, Result, anyhow, ensure};
use std::path::Path;
use std::sync::{LazyLock, OnceLock};
use std::{fmt, fs};
use support::files::{self, Files};
use support::ocaml::{Backend, Objects, TINY_HEAP, USUAL_HEAP};
use support::tool::{self, Mode, Rewritten};
use support::{ROOT, check_all};

/// These meet their limits with the paper's flag parameters too.
const FIRST_ORDER: [&str; 7] =
    ["copyleft", "insertion_sort", "mergesort", "mixed_callers", "quicksort", "record_state", "red_black"];

/// The rest of `same/` has nothing that may be reused.
const LEAST_SHARE_EDITED: f64 = 0.5;

/// A case of `less/` that allocates more takes seconds in bytecode, and is run only natively.
const MOST_WORDS_IN_BYTECODE: f64 = 5e6;

static SAME: LazyLock<Vec<Case>> = LazyLock::new(|| cases("same"));
static LESS: LazyLock<Vec<Case>> = LazyLock::new(|| cases("less"));

#[test]
fn same_cases_behave_as_the_original() {
    check_all(&SAME, |case| compare(case).map(drop));
}

#[test]
fn less_cases_behave_as_the_original_and_meet_their_limits() {
    for name in FIRST_ORDER {
        assert!(LESS.iter().any(|case| case.name == name), "there is no case {name}");
    }
    check_all(&LESS, |case| {
        let (limit, shares) = (case.limit()?, compare(case)?);
        ensure!(shares.first().is_some_and(|share| share.0 == Mode::DEFAULT), "is not edited");
        for (mode, share) in shares {
            println!("{case}, {mode}: allocates {share:.3} of the original");
            let limited = mode == Mode::DEFAULT || FIRST_ORDER.contains(&&*case.name);
            ensure!(
                !limited || share <= limit,
                "{mode}: allocates {share:.3} of the original, limit {limit}"
            );
        }
        Ok(())
    });
}

/// A tool that changed nothing would pass `same/`, and one mode could hide behind the other.
#[test]
fn most_cases_are_edited_in_each_mode() {
    for mode in Mode::BOTH {
        let is_edited = |case: &Case| Ok(case.rewritten(mode)?.files != case.files);
        let edited = check_all(&SAME, is_edited);
        let count = edited.iter().filter(|&&edited| edited).count();
        println!("{mode}: {count} of {} are edited", edited.len());
        assert!(count as f64 >= LEAST_SHARE_EDITED * edited.len() as f64, "{mode}: only {count} are edited");
        check_all(&LESS, |case| {
            ensure!(!FIRST_ORDER.contains(&&*case.name) || is_edited(case)?, "{mode}: is not edited");
            Ok(())
        });
    }
}

/// An empty interface turns on the warnings about unused names. Recent dune adds one to an executable
/// by itself, where the tool can't see it.
#[test]
fn an_empty_interface_brings_no_new_warning() {
    let close = |files: &Files| files.clone().with("main.mli", "");
    check_all(&all_cases(), |case| {
        let closed = close(&case.files);
        let compile = |flags| Backend::Bytecode.compile(&closed, flags).map(|objects| (flags, objects));
        let strict: &[&str] = &["-strict-sequence", "-strict-formats"];
        let (flags, original) = compile(strict).or_else(|_| compile(&[])).context("the original")?;
        let mut versions = tool::distinct_rewrites(&closed)?;
        for (mode, unseen) in case.distinct_rewrites()? {
            let version = (mode, close(&unseen));
            versions.extend((!versions.contains(&version)).then_some(version));
        }
        versions.iter().try_for_each(|(mode, files)| {
            adds_no_warning(&Backend::Bytecode.compile(files, flags).context(*mode)?, &original)
                .context(*mode)
        })
    });
}

#[test]
fn two_runs_give_the_same_output() {
    check_all(&all_cases(), |case| {
        for mode in Mode::BOTH {
            let (first, second) = (case.rewritten(mode)?, tool::rewrite(&case.files, mode)?);
            ensure!(
                first.files == second.files && first.summary == second.summary,
                "{mode}: the runs differ"
            );
        }
        Ok(())
    });
}

/// Runs each distinct rewrite against the original, and gives its share of the original's allocation.
fn compare(case: &Case) -> Result<Vec<(Mode, f64)>> {
    let rewrites = case.distinct_rewrites()?;
    let native = Backend::Native.compile(&case.files, &[]).context("the original")?;
    let (expected, words) = native.link(&[])?.measure().context("the original")?;
    ensure!(!expected.stdout.is_empty(), "the original prints nothing");
    if rewrites.is_empty() {
        return Ok(Vec::new());
    }
    // Bytecode has its own order of evaluation, so it has its own oracle.
    let in_bytecode = |files: &Files| Backend::Bytecode.compile(files, &[])?.link(&[])?.run(USUAL_HEAP);
    let is_short = words <= MOST_WORDS_IN_BYTECODE || case.limit().is_err();
    let expected_in_bytecode = is_short.then(|| in_bytecode(&case.files)).transpose()?;

    let share_of = |files: &Files| -> Result<f64> {
        let objects = Backend::Native.compile(files, &[])?;
        adds_no_warning(&objects, &native)?;
        let (finished, words_left) = objects.link(&[])?.measure()?;
        finished.agrees_with(&expected)?;
        let stressed = objects.link_with_debug_runtime(&[])?.run(TINY_HEAP)?;
        stressed.agrees_with(&expected).context("with the debug runtime and a tiny minor heap")?;
        if let Some(expected) = &expected_in_bytecode {
            in_bytecode(files)?.agrees_with(expected).context("in bytecode")?;
        }
        Ok(words_left / words)
    };
    rewrites.iter().map(|(mode, files)| Ok((*mode, share_of(files).context(*mode)?))).collect()
}

fn adds_no_warning(rewritten: &Objects, original: &Objects) -> Result<()> {
    let added = rewritten.warnings.difference(&original.warnings);
    let added: Vec<_> = added.map(|warning| format!("  {}: {}", warning.place, warning.kind)).collect();
    ensure!(added.is_empty(), "adds warnings:\n{}", added.join("\n"));
    Ok(())
}

struct Case {
    name: String,
    files: Files,
    /// By mode, made when a test first asks.
    rewritten: [OnceLock<Result<Rewritten>>; 2],
}

impl Case {
    fn rewritten(&self, mode: Mode) -> Result<&Rewritten> {
        let outcome = self.rewritten[usize::from(mode != Mode::DEFAULT)]
            .get_or_init(|| tool::rewrite(&self.files, mode));
        outcome.as_ref().map_err(|error| anyhow!("{error:#}"))
    }

    fn distinct_rewrites(&self) -> Result<Vec<(Mode, Files)>> {
        tool::distinct(&self.files, |mode| Ok(self.rewritten(mode)?.files.clone()))
    }

    fn limit(&self) -> Result<f64> {
        let text = String::from_utf8_lossy(self.files.get("main.ml"));
        let stated = text.lines().next().and_then(|line| line.split_once("allocation at most "));
        let number = stated.context("the first line states no limit")?.1.split([' ', ':', ',', ';']).next();
        Ok(number.unwrap_or_default().trim_end_matches('.').parse()?)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(&self.name)
    }
}

fn cases(group: &str) -> Vec<Case> {
    let paths = files::children(&Path::new(ROOT).join("tests/cases").join(group));
    let read = |path: &Path| Case {
        name: path.file_stem().unwrap().display().to_string(),
        files: if path.is_dir() { Files::read(path) } else { Files::one("main.ml", fs::read(path).unwrap()) },
        rewritten: Default::default(),
    };
    paths
        .iter()
        .filter(|path| path.is_dir() || path.extension() == Some("ml".as_ref()))
        .map(|path| read(path))
        .collect()
}

fn all_cases() -> Vec<&'static Case> {
    SAME.iter().chain(&*LESS).collect()
}
