//! Rewrites, builds and runs a batch of programs, and compares each with its original.

use super::program::Program;
use super::sources;
use crate::support::files::Files;
use crate::support::fuzz::comparable;
use crate::support::ocaml::{self, Backend, Objects, TINY_HEAP, Warning};
use crate::support::tool::{Mode, rewrite_with};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;
use std::sync::LazyLock;

/// Every program ends, but a few blow their data up first. Those are set aside.
const ORIGINAL_SECONDS: f64 = 0.15;
const REWRITTEN_SECONDS: f64 = 1.5;
const BLOWN_UP: [&str; 2] = ["out of time", "out of stack"];
const SUCCESS: &str = "with exit code 0";
const FENCE: &str = "external fence : 'a -> 'b = \"%opaque\"";
const WATCHED_FENCE: &str = "let fence cell = Watch.reuses := true; Obj.magic cell";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    RewriteFails,
    DoesNotCompile,
    AddsWarning,
    Differs,
}

#[derive(Clone)]
pub struct Fault {
    pub kind: Kind,
    pub backend: Backend,
    pub mode: Mode,
    /// The program at fault, unless the batch failed as a whole.
    pub seed: Option<u64>,
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        write!(output, "{:?} in {}, {:?}: {}", self.kind, self.mode, self.backend, self.detail)
    }
}

#[derive(Default)]
pub struct Findings {
    pub too_slow: BTreeSet<u64>,
    /// How many crash the compiler as they are.
    pub crashing: usize,
    /// The programs that overwrite a cell when they run.
    pub reusing: BTreeSet<u64>,
    pub faults: Vec<Fault>,
}

struct Run {
    output: String,
    reuses: bool,
    ending: String,
}

/// Stops at the first build that shows a fault. An error means that an original is not valid.
pub fn judge(tool: &Path, programs: &[Program], backends: &[Backend], modes: &[Mode]) -> Result<Findings> {
    judge_all(tool, programs, backends, modes).or_else(|error| {
        if !ocaml::is_crash(&error) {
            return Err(error);
        }
        let compiles = |program: &&Program| {
            let files = sources::project(std::slice::from_ref(program));
            let failure = backends.iter().find_map(|backend| compile(&files, *backend).err());
            !failure.is_some_and(|error| ocaml::is_crash(&error))
        };
        let rest = Vec::from_iter(programs.iter().filter(compiles).cloned());
        Ok(Findings { crashing: programs.len() - rest.len(), ..judge_all(tool, &rest, backends, modes)? })
    })
}

fn judge_all(tool: &Path, programs: &[Program], backends: &[Backend], modes: &[Mode]) -> Result<Findings> {
    let (original, mut findings) = (sources::project(programs), Findings::default());
    let mut rewrites = Vec::new();
    for &mode in modes {
        match rewrite_with(tool, &original, mode) {
            Ok(rewritten) => rewrites.push((mode, rewritten.files)),
            Err(error) => {
                let (backend, detail) = (backends[0], format!("{error:#}"));
                compile(&original, backend).context("the original")?;
                findings.faults.push(Fault { kind: Kind::RewriteFails, backend, mode, seed: None, detail });
                return Ok(findings);
            }
        }
    }
    for &backend in backends {
        let baseline = Baseline::measure(&original, programs, backend, &mut findings)?;
        for (mode, files) in &rewrites {
            if let Err((kind, detail)) = baseline.compare(files, *mode, &mut findings) {
                findings.faults.push(Fault { kind, backend, mode: *mode, seed: None, detail });
            }
            if !findings.faults.is_empty() {
                return Ok(findings);
            }
        }
    }
    Ok(findings)
}

/// What the originals do under one backend.
struct Baseline<'p> {
    backend: Backend,
    programs: Vec<&'p Program>,
    runs: Vec<Run>,
    warnings: BTreeSet<Warning>,
}

impl<'p> Baseline<'p> {
    fn measure(
        files: &Files,
        programs: &'p [Program],
        backend: Backend,
        findings: &mut Findings,
    ) -> Result<Self> {
        let all: Vec<_> = programs.iter().collect();
        let objects = build(files, &all, backend, ORIGINAL_SECONDS).context("the original")?;
        let (mut programs, mut runs) = (Vec::new(), Vec::new());
        for (program, run) in std::iter::zip(&all, execute(&objects, files, backend, all.len())?) {
            if BLOWN_UP.contains(&&*run.ending) {
                findings.too_slow.insert(program.seed);
                continue;
            }
            ensure!(run.ending == SUCCESS, "the original of seed {} ends {}", program.seed, run.ending);
            programs.push(*program);
            runs.push(run);
        }
        Ok(Self { backend, programs, runs, warnings: comparable(&objects.warnings) })
    }

    /// An error is a fault of the whole batch.
    fn compare(&self, files: &Files, mode: Mode, findings: &mut Findings) -> Result<(), (Kind, String)> {
        let backend = self.backend;
        let objects = build(files, &self.programs, backend, REWRITTEN_SECONDS)
            .map_err(|error| (Kind::DoesNotCompile, format!("{error:#}")))?;
        let runs = execute(&objects, files, backend, self.runs.len())
            .map_err(|error| (Kind::Differs, format!("{error:#}")))?;
        for ((program, original), run) in self.programs.iter().zip(&self.runs).zip(runs) {
            if let Some(detail) = difference(original, &run) {
                findings.faults.push(Fault {
                    kind: Kind::Differs,
                    backend,
                    mode,
                    seed: Some(program.seed),
                    detail,
                });
            } else if run.reuses {
                findings.reusing.insert(program.seed);
            }
        }
        match comparable(&objects.warnings).difference(&self.warnings).next() {
            Some(warning) => Err((Kind::AddsWarning, format!("{} at {}", warning.kind, warning.place))),
            None => Ok(()),
        }
    }
}

fn difference(original: &Run, run: &Run) -> Option<String> {
    if run.ending != original.ending {
        return Some(format!("ends {}", run.ending));
    }
    let mut lines = std::iter::zip(run.output.split('\n'), original.output.split('\n'));
    let (got, want) = lines.find(|(got, want)| got != want)?;
    Some(format!("prints `{got}`, and the original `{want}`"))
}

/// Every reuse passes its cell through the fence, which then tells the driver. Only bytecode is watched
/// so, since the fence means nothing to it.
fn watched(files: &Files) -> Files {
    let watch = |files: Files, name: String| {
        let text = String::from_utf8_lossy(files.get(&name)).replace(FENCE, WATCHED_FENCE);
        files.with(&name, text)
    };
    files.sources().into_iter().fold(files.clone(), watch)
}

fn build(files: &Files, programs: &[&Program], backend: Backend, seconds: f64) -> Result<Objects> {
    let mut driver = include_str!("driver.ml").to_owned();
    for program in programs {
        driver += &format!("let () = run ~seconds:{seconds:?} Main.{}\n", sources::entry_point(program));
    }
    let files = if backend == Backend::Bytecode { watched(files) } else { files.clone() };
    compile(&files.with("driver.ml", driver).with("watch.ml", "let reuses = ref false"), backend)
}

fn compile(files: &Files, backend: Backend) -> Result<Objects> {
    let mut order = ["watch.ml", "lib.mli", "lib.ml", "main.ml", "driver.ml"].map(String::from).to_vec();
    order.retain(|name| files.sources().contains(name));
    let flags = Vec::from_iter(libraries(files).iter().flat_map(|library| ocaml::search(library)));
    backend.compile_in(files.in_scratch_folder(), &order, &Vec::from_iter(flags.iter().map(String::as_str)))
}

/// What a project and its driver are linked with.
fn libraries(files: &Files) -> Vec<String> {
    static BASE: LazyLock<Vec<String>> = LazyLock::new(|| ocaml::installed("base"));
    let base = if files.0.contains_key(Path::new("dune")) { &BASE[..] } else { &[] };
    [&["unix".to_owned()], base].concat()
}

fn execute(objects: &Objects, files: &Files, backend: Backend, count: usize) -> Result<Vec<Run>> {
    let libraries = libraries(files);
    let linked = match backend {
        Backend::Native => objects.link_with_debug_runtime(&libraries)?,
        Backend::Bytecode => objects.link(&libraries)?,
    };
    let finished = linked.run(&format!("{TINY_HEAP},v=0"))?;
    ensure!(finished.status.success(), "the batch ends with {}\n{}", finished.status, finished.stderr);
    let text = finished.text();
    let runs = text.split_terminator("\n@next\n").map(|report| {
        let (printed, ending) = report.rsplit_once("@ends ").context("the driver's report is cut short")?;
        let (output, reuses) = printed.rsplit_once("@reuses ").unwrap_or((printed, ""));
        Ok(Run { output: output.into(), reuses: reuses == "true", ending: ending.into() })
    });
    let runs = runs.collect::<Result<Vec<_>>>()?;
    ensure!(runs.len() == count, "{} of {count} programs ran", runs.len());
    Ok(runs)
}
