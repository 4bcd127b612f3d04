//! What `hotspots`, `profile` and `tune` share: the flags of a workload, and building copies of a project.

use super::Settings;
use crate::measure::{self, Compiler, Failure, Interrupted, Recipe, Version, Workload};
use crate::pipeline::Outcome;
use crate::project::{self, Project};
use anyhow::{Context, Result};
use std::fs;
use std::path::{self, PathBuf};
use std::process::ExitCode;
use std::time::Duration;
use tempfile::TempDir;

/// What a shell gives for Ctrl-C.
const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub struct Arguments {
    /// A dune project, a folder of OCaml sources, or one file; it is built and run in temporary copies
    pub path: PathBuf,
    /// A shell command that builds the project, in place of dune or ocamlopt
    #[arg(long, value_name = "COMMAND")]
    build: Option<String>,
    /// A file to give each run as its standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Stop and fail when one run takes longer
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    timeout: Duration,
    /// Do not compare standard output, for a program that never prints the same twice
    #[arg(long)]
    ignore_output: bool,
    /// What to run in each copy, where {} is the executable that was built [default: {}]
    #[arg(last = true)]
    command: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
}

/// Builds versions of one project, each in a numbered folder that is removed at the end.
pub struct Copies<'p> {
    project: &'p Project,
    recipe: Recipe,
    pub compiler: Compiler,
    scratch: TempDir,
}

impl Arguments {
    pub fn workload(&self) -> Result<Workload> {
        let readable = |path: &PathBuf| {
            let opened = fs::File::open(path).and_then(|_| path::absolute(path));
            opened.with_context(|| format!("cannot read {}", path.display()))
        };
        let workload = Workload {
            command: self.command.clone(),
            input: self.input.as_ref().map(readable).transpose()?,
            timeout: self.timeout,
            compare_output: !self.ignore_output,
        };
        // A missing project has an error of its own.
        if self.path.exists() {
            let folder = self.path.parent().filter(|_| self.path.is_file()).unwrap_or(&self.path);
            workload.check(&self.recipe(), folder)?;
        }
        Ok(workload)
    }

    fn recipe(&self) -> Recipe {
        self.build.clone().map_or_else(|| Recipe::for_path(&self.path), Recipe::Shell)
    }

    pub fn copies<'p>(&self, project: &'p Project) -> Result<Copies<'p>> {
        self.copies_with(project, || Compiler::new(None))
    }

    pub fn copies_with<'p>(
        &self,
        project: &'p Project,
        compiler: fn() -> Result<Compiler>,
    ) -> Result<Copies<'p>> {
        measure::catch_interrupts()?;
        let (compiler, recipe) = (compiler()?, self.recipe());
        let scratch = tempfile::Builder::new().prefix("reuse-ml-").tempdir()?;
        Ok(Copies { project, recipe, compiler, scratch })
    }
}

impl Copies<'_> {
    /// Uses folder 0. It is a mirror too, so a stanza that runs `pp` changes nothing in it.
    pub fn original(&self) -> Result<Version> {
        self.build("original", self.mirror(0, |_| None)?)
    }

    /// In a folder that was used before, dune compiles only what has changed.
    pub fn rewritten(&self, number: usize, outcome: &Outcome) -> Result<Version> {
        self.build("rewritten", self.mirror(number, |index| outcome.rewritten(index))?)
    }

    fn mirror(&self, number: usize, rewritten: impl Fn(usize) -> Option<Vec<u8>>) -> Result<PathBuf> {
        let folder = self.scratch.path().join(number.to_string());
        project::write_mirror(
            self.project,
            rewritten,
            &folder,
            |_, _| (),
            |kept| eprintln!("Warning: {kept}"),
        )?;
        Ok(folder)
    }

    fn build(&self, name: &str, folder: PathBuf) -> Result<Version> {
        let built = self.compiler.build(&self.recipe, &folder);
        Ok(Version {
            name: name.to_owned(),
            built: built.with_context(|| format!("cannot build the {name} version"))?,
        })
    }
}

/// Reports a failed build, run or comparison. Any other error is bad input, and is passed on.
pub fn exit_code(outcome: Result<ExitCode>) -> Result<ExitCode> {
    match outcome {
        Err(error) if error.is::<Interrupted>() => Ok(INTERRUPTED.into()),
        Err(error) if error.is::<Failure>() => {
            eprintln!("Error: {error:#}");
            Ok(ExitCode::FAILURE)
        }
        other => other,
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}
