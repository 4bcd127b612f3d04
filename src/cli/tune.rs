//! `reuse-ml tune`: gives the search of `measure` real programs to compare, and records what it finds.

use super::commands::{to_stdout, with_outcome};
use super::workload::{self, Copies};
use crate::measure::{self, Estimate, Experiment, Runner, Search, Switches, Version};
use crate::pipeline::{self, Input, Outcome};
use crate::plan::{Goal, Options};
use crate::project::{self, Config, Extent, Project};
use anyhow::Result;
use indicatif::ProgressBar;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml tune .
  reuse-ml tune . -- {} input.txt    # {} is the executable that was built")]
pub struct Command {
    /// How many timed runs each side of a comparison gets; a gain is then measured again
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(3..))]
    runs: u16,
    /// About how many changes to build and compare; many functions are tried in groups
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = clap::value_parser!(u16).range(1..))]
    trials: u16,
    /// Report what would be recorded, and write nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    workload: workload::Arguments,
}

/// Builds the programs that the search asks about, and times them.
struct Trials<'a> {
    input: &'a Input,
    options: &'a Options,
    copies: Copies<'a>,
    runner: Runner<'a>,
    runs: usize,
    /// The latest two programs. One is the incumbent, which is built only once.
    built: [Option<(Texts, Version)>; 2],
    progress: ProgressBar,
}

/// The new contents of each file that changes.
type Texts = Vec<Option<Vec<u8>>>;

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        let (settings, path) = (&self.workload.settings, &self.workload.path);
        if super::compiler::declines() {
            return Ok(ExitCode::SUCCESS);
        }
        let (config, (project, options)) = (settings.config(path)?, settings.load(path, Extent::All)?);
        let every_reuse = Options { goal: Goal::Memory, switches: Switches::new(), ..options.clone() };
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
        let switchable = switchable(every_reuse);
        warn_of_stale_entries(config, &switchable, every_reuse);
        if switchable.is_empty() {
            return to_stdout(|output| writeln!(output, "No function has a proved reuse to switch."));
        }

        let progress = measure::progress_bar(0)?.with_message("Building the original");
        let copies = self.workload.copies(project)?;
        let (original, mut runner) = (copies.original()?, Runner::new(&workload));
        // The first shows that the command runs what was built, and the second that its output repeats.
        runner.count(&original)?;
        runner.time(&[&original], 1, || ())?;
        let (input, runs) = (&project.input, self.runs.into());
        let mut trials = Trials { input, options, copies, runner, runs, built: [None, None], progress };
        let functions = Vec::from_iter(switchable);
        let search = Search::run(&functions, config.tuning(), self.trials.into(), &mut trials)?;
        let speed_up = trials.against(&original, &search.switches)?;
        drop(trials);

        to_stdout(|output| describe(&search, functions.len(), speed_up, output))?;
        if !self.dry_run && !search.changes.is_empty() {
            project::write_tuning(&config.path, &search.switches)?;
            to_stdout(|output| writeln!(output, "Recorded in {}", config.path.display()))?;
        }
        Ok(())
    }
}

/// The functions that reuse a cell, or hand one on.
fn switchable(outcome: &Outcome) -> BTreeSet<String> {
    let (source, variants) = (&outcome.program.source, &outcome.plan.variants);
    let reusing = variants.values().filter(|variant| {
        let calls_form =
            variant.links.iter().any(|&(_, callee)| source.in_library(variants[callee].body.function));
        calls_form || !variant.body.reuses.is_empty() || !variant.body.extras.is_empty()
    });
    reusing.filter_map(|variant| source.switch_names(variant.body.function).next()).collect()
}

/// They stay in the file, which may serve more than the path that is tuned.
fn warn_of_stale_entries(config: &Config, switchable: &BTreeSet<String>, outcome: &Outcome) {
    let source = &outcome.program.source;
    let names: BTreeSet<_> =
        source.functions.iter().filter_map(|(id, _)| source.switch_names(id).next()).collect();
    for name in config.tuning().into_keys().filter(|name| !switchable.contains(name)) {
        let reason =
            if names.contains(&name) { "it has no reuse to switch" } else { "there is no such function" };
        eprintln!("Warning: the tuning entry {name} in {} is stale: {reason}", config.path.display());
    }
}

fn describe(
    search: &Search,
    functions: usize,
    speed_up: Estimate,
    output: &mut impl Write,
) -> io::Result<()> {
    writeln!(output, "Functions with a proved reuse: {functions}. Changes tried: {}.", search.trials)?;
    for change in &search.changes {
        let switch = if change.on { "on" } else { "off" };
        writeln!(
            output,
            "Switched {switch}, for a speed-up of {}: {}",
            change.speed_up,
            change.functions.join(", ")
        )?;
    }
    if search.changes.is_empty() {
        writeln!(output, "None was clearly faster, so nothing is recorded.")?;
    }
    if search.cut_short {
        writeln!(output, "Some changes were not tried; --trials allows more.")?;
    }
    writeln!(output, "Speed-up over the original: {speed_up}")
}

impl Trials<'_> {
    /// The place in `built` of the program that these switches give. The place `kept` is not replaced.
    fn build(&mut self, switches: &Switches, kept: Option<usize>) -> Result<usize> {
        let options = Options { switches: switches.clone(), ..self.options.clone() };
        let outcome = pipeline::run(self.input, &options);
        let texts: Texts = (0..outcome.files.len()).map(|index| outcome.rewritten(index)).collect();
        let holds_it = |built: &Option<(Texts, _)>| built.as_ref().is_some_and(|(other, _)| *other == texts);
        if let Some(place) = self.built.iter().position(holds_it) {
            return Ok(place);
        }
        let place = usize::from(kept == Some(0));
        self.built[place] = Some((texts, self.copies.rewritten(1 + place, &outcome)?));
        Ok(place)
    }

    fn version(&self, place: usize) -> Version {
        self.built[place].as_ref().expect("`build` gives a place that is filled").1.clone()
    }

    /// By processor time, which other work on the machine disturbs least.
    fn time(&mut self, versions: [&Version; 2]) -> Result<Vec<f64>> {
        self.progress.set_length(2 * self.runs as u64);
        self.progress.set_position(0);
        let times = self.runner.time(&versions, self.runs, || self.progress.inc(1))?;
        Ok(times[0].iter().zip(&times[1]).map(|(before, after)| before.processor / after.processor).collect())
    }

    fn against(&mut self, original: &Version, switches: &Switches) -> Result<Estimate> {
        self.progress.set_message("Comparing with the original");
        let place = self.build(switches, None)?;
        Ok(Estimate::of(self.time([original, &self.version(place)])?))
    }
}

impl Experiment for Trials<'_> {
    fn speed_ups(&mut self, incumbent: &Switches, challenger: &Switches) -> Result<Option<Vec<f64>>> {
        let changed = challenger.iter().filter(|(name, on)| incumbent.get(*name) != Some(on));
        let changed: Vec<_> =
            changed.map(|(name, &on)| format!("{name} {}", if on { "on" } else { "off" })).collect();
        self.progress.set_message(format!("Trying {}", changed.join(", ")));
        let first = self.build(incumbent, None)?;
        let second = self.build(challenger, Some(first))?;
        (first != second).then(|| self.time([&self.version(first), &self.version(second)])).transpose()
    }
}
