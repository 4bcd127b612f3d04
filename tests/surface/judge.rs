//! Rewrites a batch of programs, and compares each with its original.

use super::build::{self, Observation};
use super::program::Program;
use crate::support::ocaml;
use crate::support::tool::{Mode, rewrite_with};
use anyhow::Result;
use std::path::Path;

pub const BATCH: u64 = 25;
/// One batch in so many is built as native code too. It has no factor in common with the number of modes.
const NATIVE_EVERY: u64 = 26;
const ORIGINAL: &str = "the generator's program";

pub struct Fault {
    /// One program, unless they fail only together.
    pub seeds: Vec<u64>,
    /// The same for most faults of one cause.
    pub kind: String,
    pub detail: String,
}

#[derive(Default)]
pub struct Findings {
    pub edited: usize,
    /// How many crash the compiler as they are.
    pub crashing: usize,
    pub faults: Vec<Fault>,
}

#[derive(Clone, Copy)]
pub struct Trial<'t> {
    pub tool: &'t Path,
    pub mode: Mode,
    pub native_too: bool,
}

impl<'t> Trial<'t> {
    /// A seed gets the same trial in every run.
    pub fn for_seed(tool: &'t Path, seed: u64) -> Self {
        let batch = seed / BATCH;
        Self {
            tool,
            mode: Mode::ALL[batch as usize % Mode::ALL.len()],
            native_too: batch % NATIVE_EVERY == 1,
        }
    }

    pub fn judge(self, programs: &[Program]) -> Findings {
        let mut findings = Findings::default();
        self.compare(programs.iter().collect(), &mut findings);
        findings
    }

    fn compare(self, mut programs: Vec<&Program>, findings: &mut Findings) -> Option<()> {
        let original = build::project(&programs);
        let before = findings.sift(ORIGINAL, &mut programs, |programs| {
            let observations = build::observe(&original, programs, self.native_too)?;
            Ok(programs.iter().map(|program| program.seed).zip(observations).collect::<Vec<_>>())
        })?;
        let rewritten = findings.sift("the tool", &mut programs, |programs| {
            Ok(rewrite_with(self.tool, &build::project(programs), self.mode)?.files)
        })?;
        let is_edited = |name: String| original.get(&name) != rewritten.get(&name);
        programs.retain(|program| build::file_names(program).any(is_edited));
        findings.edited += programs.len();
        let after = findings.sift("the rewritten program", &mut programs, |programs| {
            build::observe(&rewritten, programs, self.native_too)
        })?;
        for (program, after) in programs.iter().zip(after) {
            let (_, before) = before.iter().find(|(seed, _)| *seed == program.seed)?;
            let faults = differences(before, &after).into_iter();
            findings.faults.extend(faults.map(|(kind, detail)| Fault {
                seeds: vec![program.seed],
                kind,
                detail,
            }));
        }
        Some(())
    }
}

impl Findings {
    /// Does a step for all the programs. Those for which it fails are noted and removed, and the rest go on.
    fn sift<T>(
        &mut self,
        subject: &str,
        programs: &mut Vec<&Program>,
        step: impl Fn(&[&Program]) -> Result<T>,
    ) -> Option<T> {
        let mut attempt = |programs: &[&Program], is_final: bool| {
            let outcome = (!programs.is_empty()).then(|| step(programs))?;
            if let (Err(error), true) = (&outcome, is_final) {
                self.note(subject, programs, error);
            }
            outcome.ok()
        };
        let first = attempt(programs, programs.len() == 1);
        if first.is_some() || programs.len() == 1 {
            return first;
        }
        programs.retain(|program| attempt(&[program], true).is_some());
        attempt(programs, true)
    }

    fn note(&mut self, subject: &str, programs: &[&Program], error: &anyhow::Error) {
        if subject == ORIGINAL && ocaml::is_crash(error) {
            self.crashing += programs.len();
        } else {
            let (seeds, detail) =
                (programs.iter().map(|program| program.seed).collect(), format!("{error:#}"));
            self.faults.push(Fault { seeds, kind: format!("{subject}: {}", gist(&detail)), detail });
        }
    }
}

/// The first words of an error, up to any name or number in it.
fn gist(message: &str) -> String {
    let lines = || message.lines().map(str::trim);
    let line = lines().find_map(|line| line.strip_prefix("Error: ").or(line.strip_prefix("Warning: ")));
    let is_plain =
        |word: &&str| word.chars().all(|character| character.is_alphabetic() || ":,-".contains(character));
    let words = line.or(lines().next()).unwrap_or_default().split(' ').enumerate();
    let words =
        words.take_while(|(index, word)| *index == 0 || word.len() > 1 && is_plain(word) || *word == "a");
    words.map(|(_, word)| word).take(6).collect::<Vec<_>>().join(" ")
}

/// The kind and the detail of each.
fn differences(before: &Observation, after: &Observation) -> Vec<(String, String)> {
    let mut found = Vec::new();
    if let Some((want, got)) = before.outputs.iter().zip(&after.outputs).find(|(want, got)| want != got) {
        found.push(("the output differs".into(), format!("prints `{got}`, and the original `{want}`")));
    }
    found.extend(
        after.interface.difference(&before.interface).map(|detail| ("a type differs".into(), detail)),
    );
    for warning in after.warnings.difference(&before.warnings) {
        let kind = format!("gains {}", warning.kind);
        if found.iter().all(|(other, _)| *other != kind) {
            found.push((kind, warning.place.clone()));
        }
    }
    found
}
