//! The commands that rewrite: they differ only in what they do with the outcome.

use super::Settings;
use super::progress::Progress;
use crate::pipeline::{self, File, Input, Outcome};
use crate::project::Extent;
use crate::reuse::dump;
use crate::reuse::plan::Options;
use crate::{project, report};
use anyhow::{Context, Result};
use std::cell::RefCell;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::process::ExitCode;

type Stdout = BufWriter<StdoutLock<'static>>;

/// Runs the passes, and reports on the `relevant` files. `finish` learns whether their annotations hold.
fn analyse(
    input: &Input,
    options: &Options,
    settings: &Settings,
    relevant: impl Fn(&File) -> bool,
    finish: impl FnOnce(&Outcome, bool) -> Result<ExitCode>,
) -> Result<ExitCode> {
    let progress = Progress::start(format!("Analysing {} files", input.files.len()));
    let outcome = pipeline::run(input, options);
    drop(progress);
    let (text, status) = messages(&outcome, settings, relevant);
    eprint!("{text}");
    if status == 2 {
        return Ok(ExitCode::from(status));
    }
    let code = finish(&outcome, status == 0);
    // The process ends here, which frees its many small parts at no cost.
    std::mem::forget(outcome);
    code
}

/// The warnings and errors about the `relevant` files, and the exit code that they call for.
pub fn messages(outcome: &Outcome, settings: &Settings, relevant: impl Fn(&File) -> bool) -> (String, u8) {
    let unparsed = outcome.unparsed.iter().filter(|(file, _)| relevant(file));
    let mut text: String =
        unparsed.map(|(file, error)| report::unparsed(file, error, settings.strict) + "\n").collect();
    if settings.strict && !text.is_empty() {
        return (text, 2);
    }
    let faults = report::faults(outcome).filter(|(file, _)| file.is_none_or(&relevant));
    text.extend(faults.map(|(_, warning)| warning + "\n"));
    let errors = report::annotation_errors(outcome).into_iter().filter(|error| error.files().any(&relevant));
    let errors: String = errors.map(|error| format!("{error}\n\n")).collect();
    (text + &errors, u8::from(!errors.is_empty()))
}

/// For a command that gives rewritten code, which it must not if an annotation fails.
pub fn with_outcome(
    input: &Input,
    options: &Options,
    settings: &Settings,
    relevant: impl Fn(&File) -> bool,
    finish: impl FnOnce(&Outcome) -> Result<()>,
) -> Result<ExitCode> {
    analyse(input, options, settings, relevant, |outcome, holds| match holds {
        true => finish(outcome).map(|()| ExitCode::SUCCESS),
        false => Ok(ExitCode::FAILURE),
    })
}

/// For a command that explains, which is needed most when an annotation fails.
pub fn with_any_outcome(
    input: &Input,
    options: &Options,
    settings: &Settings,
    relevant: impl Fn(&File) -> bool,
    finish: impl FnOnce(&Outcome) -> Result<()>,
) -> Result<ExitCode> {
    analyse(input, options, settings, relevant, |outcome, _| finish(outcome).map(|()| ExitCode::SUCCESS))
}

pub fn to_stdout(write: impl FnOnce(&mut Stdout) -> io::Result<()>) -> Result<()> {
    let mut output = BufWriter::new(io::stdout().lock());
    write(&mut output).and_then(|()| output.flush()).context("cannot write to standard output")
}

pub fn rewrite(path: &Path, output: &Path, settings: Settings) -> Result<ExitCode> {
    project::check_destination(path, output)?;
    let (project, options) = super::compiler::load(&settings, path, Extent::All)?;
    with_outcome(
        &project.input,
        &options,
        &settings,
        |_| true,
        |outcome| {
            let progress = RefCell::new(Some(Progress::start("Comparing the mirror".into())));
            let writing = |done, all| {
                progress.borrow().iter().for_each(|line| line.say(format!("Writing {done} of {all} files")))
            };
            let warn = |kept| {
                drop(progress.take());
                eprintln!("Warning: {kept}");
            };
            project::write_mirror(&project, |index| outcome.rewritten(index), output, writing, warn)?;
            drop(progress);
            to_stdout(|output| write!(output, "{}", report::summary(outcome)))
        },
    )
}

/// What a stage leaves, for whoever works on the tool.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Dump {
    Typed,
    Core,
    Plan,
}

pub fn dump(path: &Path, what: Dump, settings: Settings) -> Result<ExitCode> {
    let (project, options) = settings.load(path, Extent::All)?;
    let outcome = || pipeline::run(&project.input, &options);
    let text = match what {
        Dump::Typed => pipeline::typed_tree(&project.input, &options),
        Dump::Core => dump::core(&outcome().program),
        Dump::Plan => {
            let Outcome { program, plan, .. } = outcome();
            dump::plan(&program, &plan)
        }
    };
    to_stdout(|output| write!(output, "{text}")).map(|()| ExitCode::SUCCESS)
}

pub fn check(path: &Path, settings: Settings) -> Result<ExitCode> {
    let (project, options) = settings.load(path, Extent::All)?;
    let verdict = |outcome: &Outcome, holds: bool| match holds && !outcome.has_faults() {
        true => {
            to_stdout(|output| write!(output, "{}", report::checked(outcome))).map(|()| ExitCode::SUCCESS)
        }
        false => Ok(ExitCode::FAILURE),
    };
    analyse(&project.input, &options, &settings, |_| true, verdict)
}
