//! Builds the programs that the search asks about, and measures them.

use crate::cli::workload::Copies;
use crate::measure::{Collectors, Counts, Estimate, Runner, Version};
use crate::pipeline;
use crate::project::Project;
use crate::reuse::plan::{Choice, Options};
use crate::tune::{Effect, Experiment};
use anyhow::Result;
use indicatif::ProgressBar;

pub struct Trials<'a> {
    project: &'a Project,
    options: &'a dyn Fn(&Choice) -> Options,
    copies: Copies<'a>,
    runner: Runner<'a>,
    runs: usize,
    /// The first is that of the empty choice.
    built: Vec<Build>,
    /// Of rewritten copies.
    folders: usize,
    progress: ProgressBar,
}

struct Build {
    choice: Choice,
    /// The new contents of each file that changes.
    texts: Vec<Option<Vec<u8>>>,
    version: Version,
    counts: Counts,
}

impl<'a> Trials<'a> {
    pub fn new(
        project: &'a Project,
        options: &'a dyn Fn(&Choice) -> Options,
        copies: Copies<'a>,
        runner: Runner<'a>,
        runs: usize,
        progress: ProgressBar,
    ) -> Self {
        Self { project, options, copies, runner, runs, built: Vec::new(), folders: 0, progress }
    }

    /// The empty choice is the original, unless a demand or a `tuning` entry asks for a reuse.
    pub fn start_from(&mut self, original: &Version, counts: Counts) -> Result<()> {
        let texts = vec![None; self.project.input.files.len()];
        self.built.push(Build { choice: Choice::new(), texts, version: original.clone(), counts });
        if let Some(other) = self.build(&Choice::new())? {
            self.built[0] = other;
        }
        Ok(())
    }

    /// The speed-up of a choice over the original, and what other settings of the collector add to it.
    pub fn finish(mut self, original: &Version, choice: &Choice) -> Result<(Estimate, Collectors)> {
        let tuned = self.version(choice);
        let speed_up = match tuned.built == original.built {
            true => Estimate::of([1.0]),
            false => Estimate::of(self.time("Comparing with the original", [original, &tuned])?),
        };
        self.progress.set_message("Trying the collector's settings");
        Ok((speed_up, Collectors::measure(self.runner.workload(), &tuned, self.runs, &self.progress)?))
    }

    /// None if an earlier choice gave the same program.
    fn build(&mut self, choice: &Choice) -> Result<Option<Build>> {
        self.progress.set_message(format!("Building choice {}", self.built.len()));
        let outcome = pipeline::run(&self.project.input, &(self.options)(choice));
        let texts = Vec::from_iter((0..outcome.files.len()).map(|index| outcome.rewritten(index)));
        if self.built.iter().any(|build| build.texts == texts) {
            return Ok(None);
        }
        self.folders += 1;
        let version = self.copies.rewritten(self.folders, &outcome)?;
        let counts = self.runner.count(&version)?;
        Ok(Some(Build { choice: choice.clone(), texts, version, counts }))
    }

    fn version(&self, choice: &Choice) -> Version {
        let build = self.built.iter().find(|build| build.choice == *choice);
        build.expect("the search compares only what it has built").version.clone()
    }

    /// By processor time, which other work on the machine disturbs least.
    fn time(&mut self, message: &'static str, versions: [&Version; 2]) -> Result<Vec<f64>> {
        self.progress.set_message(message);
        self.progress.set_length(2 * self.runs as u64);
        self.progress.set_position(0);
        let times = self.runner.time(&versions, self.runs, || self.progress.inc(1))?;
        Ok(crate::measure::speed_ups(&times[0], &times[1]).collect())
    }

    fn bytes(&self, build: &Build) -> usize {
        let files = self.project.input.files.iter().zip(&build.texts);
        files.map(|(file, text)| text.as_ref().unwrap_or(&file.bytes).len()).sum()
    }
}

impl Experiment for Trials<'_> {
    fn effect(&mut self, choice: &Choice) -> Result<Option<Effect>> {
        let Some(build) = self.build(choice)? else { return Ok(None) };
        let (before, after) = (self.built[0].counts, build.counts);
        let effect = Effect {
            allocated: before.allocated_words as f64 - after.allocated_words as f64,
            promoted: before.promoted_words as f64 - after.promoted_words as f64,
            barriers: 0.0,
            code: self.bytes(&build).saturating_sub(self.bytes(&self.built[0])),
        };
        self.built.push(build);
        Ok(Some(effect))
    }

    fn speed_ups(&mut self, incumbent: &Choice, challenger: &Choice) -> Result<Vec<f64>> {
        self.time("Timing it", [&self.version(incumbent), &self.version(challenger)])
    }
}
