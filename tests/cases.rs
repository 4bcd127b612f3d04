//! The programs in `tests/cases`, original against rewritten, with the OCaml on `PATH`.
//!
//! A case is one `.ml` file, or a folder of modules with a `main.ml`. Those in `same/` tempt the tool
//! into a wrong reuse, those in `faults/` into a wrong type, name or warning, and those in `less/` must
//! allocate less. The first line may say:
//!
//! | Words | Meaning |
//! |---|---|
//! | allocation at most R | Words allocated, as a share of the original's. Every case of `less/` has this. |
//! | with --goal memory | That limit is for this goal, since its reuses would lose time. The default must edit less. |
//! | without flambda | That limit is not for flambda, which removes some closures from the original too. |
//! | peak at most R | The largest size of the heap, likewise |
//! | from OCaml V, before OCaml V | The compilers that the case is for |
//! | left alone | The tool warns, and changes nothing |

mod support;

use anyhow::{Context, Result, anyhow, ensure};
use std::path::Path;
use std::sync::{LazyLock, OnceLock};
use std::{fmt, fs};
use support::files::{self, Files};
use support::ocaml::{self, Backend, Objects, TINY_HEAP, USUAL_HEAP};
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
static FAULTS: LazyLock<Vec<Case>> = LazyLock::new(|| cases("faults"));
static LESS: LazyLock<Vec<Case>> = LazyLock::new(|| cases("less"));

#[test]
fn same_cases_behave_as_the_original() {
    check_all(&SAME, |case| compare(case).map(drop));
}

#[test]
fn fault_cases_behave_as_the_original_and_meet_their_limits() {
    let edited = check_all(&FAULTS, |case| {
        let shares = compare(case)?;
        if let Some(limit) = case.stated("allocation at most") {
            let share = shares.iter().find(|share| share.0 == Mode::DEFAULT).map_or(1.0, |share| share.1);
            ensure!(share <= limit, "allocates {share:.3} of the original, limit {limit}");
        }
        Ok(!shares.is_empty())
    });
    let count = edited.iter().filter(|&&edited| edited).count();
    // Many of these are right only if they are declined.
    assert!(3 * count >= edited.len(), "only {count} are edited");
}

#[test]
fn less_cases_behave_as_the_original_and_meet_their_limits() {
    for name in FIRST_ORDER {
        assert!(LESS.iter().any(|case| case.name == name), "there is no case {name}");
    }
    check_all(&LESS, |case| {
        let (limit, shares) = (case.stated("allocation at most").context("states no limit")?, compare(case)?);
        let limited_mode = Mode::BOTH[usize::from(case.first_line().contains("with --goal memory"))];
        ensure!(
            shares.iter().any(|share| share.0 == limited_mode),
            "{limited_mode}: makes no edit of its own"
        );
        for (mode, share) in shares {
            println!("{case}, {mode}: allocates {share:.3} of the original");
            let is_exempt =
                case.first_line().contains("without flambda") && ocaml::config("flambda") == "true";
            let limited = !is_exempt && (mode == limited_mode || FIRST_ORDER.contains(&&*case.name));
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
        let mut versions = tool::distinct(&closed, |mode| Ok(case.rewrite(&closed, mode)?.files))?;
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
            let (first, second) = (case.rewritten(mode)?, case.rewrite(&case.files, mode)?);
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
    let is_short = words <= MOST_WORDS_IN_BYTECODE || case.stated("allocation at most").is_none();
    let expected_in_bytecode = is_short.then(|| in_bytecode(&case.files)).transpose()?;

    let share_of = |files: &Files| -> Result<f64> {
        let objects = Backend::Native.compile(files, &[])?;
        adds_no_warning(&objects, &native)?;
        let (finished, words_left) = objects.link(&[])?.measure()?;
        finished.agrees_with(&expected)?;
        if let Some(limit) = case.stated("peak at most") {
            let peak =
                ocaml::counter(&finished, "top_heap_words")? / ocaml::counter(&expected, "top_heap_words")?;
            ensure!(peak <= limit, "peaks at {peak:.2} of the original, limit {limit}");
        }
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
            .get_or_init(|| self.rewrite(&self.files, mode));
        outcome.as_ref().map_err(|error| anyhow!("{error:#}"))
    }

    fn distinct_rewrites(&self) -> Result<Vec<(Mode, Files)>> {
        tool::distinct(&self.files, |mode| Ok(self.rewritten(mode)?.files.clone()))
    }

    fn rewrite(&self, files: &Files, mode: Mode) -> Result<Rewritten> {
        let is_left_alone = self.first_line().contains("left alone");
        if is_left_alone { tool::leave_alone(files, mode) } else { tool::rewrite(files, mode) }
    }

    fn first_line(&self) -> String {
        String::from_utf8_lossy(self.files.get("main.ml")).lines().next().unwrap_or_default().to_owned()
    }

    /// The number that follows these words on the first line.
    fn stated(&self, words: &str) -> Option<f64> {
        let line = self.first_line();
        let number = line.split_once(words)?.1.trim_start().split([' ', ':', ',', ';']).next()?;
        Some(number.trim_end_matches('.').parse().expect("a number follows"))
    }

    fn suits_the_compiler(&self) -> bool {
        let series: Vec<_> = ocaml::config("version").split('.').take(2).collect();
        let version: f64 = series.join(".").parse().unwrap();
        self.stated("from OCaml").is_none_or(|first| first <= version)
            && self.stated("before OCaml").is_none_or(|end| version < end)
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
        .filter(Case::suits_the_compiler)
        .collect()
}

fn all_cases() -> Vec<&'static Case> {
    SAME.iter().chain(&*FAULTS).chain(&*LESS).collect()
}
