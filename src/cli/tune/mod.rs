//! `reuse-ml tune`: profiles the original, gives the search real programs to compare, and records its choice.

mod summary;
mod trials;

use super::commands::{to_stdout, with_outcome};
use super::{hotspots, workload};
use crate::measure::{self, Compiler, Failure, Runner, Version};
use crate::pipeline::{self, Outcome};
use crate::project::{self, Config, Extent, Project};
use crate::report::Hotspots;
use crate::reuse::core::Switches;
use crate::reuse::plan::{Choice, Goal, Options};
use crate::tune::{self, Prediction, Prices, Search};
use anyhow::Result;
use std::collections::BTreeSet;
use std::io::Write;
use std::process::ExitCode;
use summary::Summary;
use trials::Trials;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml tune .
  reuse-ml tune . -- {} input.txt    # {} is the executable that was built")]
pub struct Command {
    /// How many timed runs each side of a comparison gets; a surprise is measured again
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(3..))]
    runs: u16,
    /// The most choices to build and compare
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..))]
    trials: u16,
    /// Report what would be recorded, and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    workload: workload::Arguments,
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        let (settings, path) = (&self.workload.settings, &self.workload.path);
        if super::compiler::declines() {
            return Ok(ExitCode::SUCCESS);
        }
        let (config, (project, options)) = (settings.config(path)?, settings.load(path, Extent::All)?);
        let every_reuse = Options { goal: Goal::Memory, switches: Switches::default(), ..options.clone() };
        let tune = |outcome: &Outcome| self.tune(&project, &config, &options, outcome);
        workload::exit_code(with_outcome(&project.input, &every_reuse, settings, |_| true, tune))
    }

    /// `every_reuse` is the outcome that makes all the reuses that are proved.
    fn tune(
        &self,
        project: &Project,
        config: &Config,
        options: &Options,
        every_reuse: &Outcome,
    ) -> Result<()> {
        let workload = self.workload.workload()?;
        let switchable = tune::switchable(every_reuse);
        warn_of_stale_entries(config, &switchable, every_reuse);
        if switchable.is_empty() {
            return to_stdout(|output| writeln!(output, "No function has a proved reuse to switch."));
        }

        let progress = measure::progress_bar(0)?.with_message("Profiling the original");
        let copies = self.workload.copies_with(project, Compiler::sampling_if_possible)?;
        let (original, mut runner) = (copies.original()?, Runner::new(&workload));
        // The first shows that the command runs what was built, and the second that its output repeats.
        let counts = runner.count(&original)?;
        let seconds = runner.time(&[&original], 1, || ())?[0][0].processor;
        let source_bytes = project.input.files.iter().map(|file| file.bytes.len()).sum();
        let prices = Prices { seconds, source_bytes };
        let profile = self.profile(project, &copies.compiler, &runner, &original, every_reuse)?;
        let predictions = profile.as_ref().map(|profile| predictions(project, config, options, profile));
        let proposals = match &predictions {
            Some(predictions) => tune::proposals(predictions, prices),
            None => [Goal::Speed, Goal::Memory].map(|goal| all_of(&switchable, config, goal)).into(),
        };
        let predictions = predictions.unwrap_or_default();

        let options =
            |choice: &Choice| Options { switches: config.switches(Some(choice)), ..options.clone() };
        let mut trials = Trials::new(project, &options, copies, runner, self.runs.into(), progress);
        trials.start_from(&original, counts)?;
        let search = Search::run(proposals, &predictions, prices, self.trials.into(), &mut trials)?;
        let (speed_up, collectors) = trials.finish(&original, &search.choice)?;

        let functions = switchable.len();
        let summary =
            Summary { functions, predictions: &predictions, counts, search: &search, speed_up, collectors };
        to_stdout(|output| summary.write(output))?;
        if !self.dry_run {
            project::write_choice(&config.path, &search.choice)?;
            to_stdout(|output| writeln!(output, "Recorded in {}", config.path.display()))?;
        }
        Ok(())
    }

    /// None, with a warning, if the run can't be sampled.
    fn profile(
        &self,
        project: &Project,
        compiler: &Compiler,
        runner: &Runner,
        original: &Version,
        outcome: &Outcome,
    ) -> Result<Option<Hotspots>> {
        let why = match compiler.can_sample().then(|| runner.trace(original, None)) {
            Some(Ok(samples)) => {
                let run = hotspots::Run {
                    ocaml: &compiler.version,
                    folder: &original.built.folder,
                    samples: &samples,
                };
                return Ok(Some(run.judged(project, outcome, &self.workload.path)));
            }
            Some(Err(error)) if error.is::<Failure>() => "the program fails under Gc.Memprof".into(),
            Some(Err(error)) => return Err(error),
            None => format!("OCaml {} has no Gc.Memprof", compiler.version),
        };
        eprintln!("Warning: {why}, so there is no profile, and all functions are tried together");
        Ok(None)
    }
}

/// Under each goal, and whatever was chosen before.
fn predictions(project: &Project, config: &Config, options: &Options, profile: &Hotspots) -> Vec<Prediction> {
    let switches = config.switches(None);
    let run = |goal| {
        pipeline::run(
            &project.input,
            &Options { goal, switches: switches.clone(), limits_growth: false, ..options.clone() },
        )
    };
    let (careful, all) = (run(Goal::Speed), run(Goal::Memory));
    let goals = [(&careful, Goal::Closures), (&careful, Goal::Speed), (&all, Goal::Memory)];
    goals
        .into_iter()
        .flat_map(|(outcome, goal)| tune::predict(outcome, goal, &switches.named, profile))
        .collect()
}

fn all_of(functions: &BTreeSet<String>, config: &Config, goal: Goal) -> Choice {
    let switched = config.switches(None).named;
    functions.iter().filter(|name| !switched.contains_key(*name)).map(|name| (name.clone(), goal)).collect()
}

/// They stay in the file, which may serve more than the path that is tuned.
fn warn_of_stale_entries(config: &Config, switchable: &BTreeSet<String>, outcome: &Outcome) {
    let names = function_names(outcome);
    for name in config.switches(None).named.into_keys().filter(|name| !switchable.contains(name)) {
        let reason =
            if names.contains(&name) { "it has no reuse to switch" } else { "there is no such function" };
        eprintln!("Warning: the tuning entry {name} in {} is stale: {reason}", config.path.display());
    }
}

fn function_names(outcome: &Outcome) -> BTreeSet<String> {
    let source = &outcome.program.source;
    source.functions.iter().filter_map(|(id, _)| source.switch_names(id).next()).collect()
}
