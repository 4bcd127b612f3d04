//! `reuse-ml profile`.

use super::commands::{to_stdout, with_outcome};
use super::review::Format;
use super::workload;
use crate::measure::{self, Effort, Profile, Workload, plot};
use crate::pipeline::Outcome;
use crate::project::{Extent, Project};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml profile .                 # the project's one executable
  reuse-ml profile . --plot live.svg -- {} input.txt")]
pub struct Command {
    /// How many timed runs each version gets
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// How often to count the live words, by a full collection, in one more run; 0 leaves that run out
    #[arg(long, value_name = "N", default_value_t = 100)]
    samples: u16,
    /// Write an SVG plot of live words over the run
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    workload: workload::Arguments,
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        if let Some(plot) = &self.plot {
            ensure!(self.samples > 0, "--plot needs at least one of --samples");
            let folder = plot.parent().unwrap_or(plot).join(".");
            ensure!(folder.is_dir() && !plot.is_dir(), "cannot write a plot to {}", plot.display());
        }
        if super::compiler::declines() {
            return Ok(ExitCode::SUCCESS);
        }
        let (workload, settings) = (self.workload.workload()?, &self.workload.settings);
        let (project, options) = settings.load(&self.workload.path, Extent::All)?;
        let report = |outcome: &Outcome| self.report(&self.measure(&project, &workload, outcome)?);
        workload::exit_code(with_outcome(&project.input, &options, settings, |_| true, report))
    }

    fn measure(&self, project: &Project, workload: &Workload, outcome: &Outcome) -> Result<Profile> {
        if outcome.changed_files() == 0 {
            eprintln!("Warning: nothing is rewritten, so both versions are the same; `explain` says why");
        }
        let effort = Effort { runs: self.runs.into(), samples: self.samples.into() };
        let progress = measure::progress_bar(2 + effort.steps())?.with_message("Building");
        let copies = self.workload.copies(project)?;
        let original = copies.original()?;
        progress.inc(1);
        let rewritten = copies.rewritten(1, outcome)?;
        progress.inc(1);
        Profile::measure(&copies.compiler.version, [&original, &rewritten], workload, effort, &progress)
    }

    fn report(&self, profile: &Profile) -> Result<()> {
        to_stdout(|output| match self.format {
            Format::Text => write!(output, "{profile}"),
            Format::Json => writeln!(output, "{}", serde_json::to_string_pretty(profile)?),
        })?;
        self.plot.as_deref().map_or(Ok(()), |path| self.write_plot(profile, path))
    }

    fn write_plot(&self, profile: &Profile, path: &Path) -> Result<()> {
        let subject = self.workload.path.canonicalize()?;
        let title = subject.file_name().unwrap_or_default().to_string_lossy();
        let versions = [&profile.original.live_words, &profile.rewritten.live_words];
        let svg = plot::svg((800, 420), |area| plot::draw_live_words(area, &title, versions))?;
        fs::write(path, svg).with_context(|| format!("cannot write {}", path.display()))
    }
}
