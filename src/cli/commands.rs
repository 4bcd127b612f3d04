//! The commands that rewrite: they differ only in what they do with the outcome.

use super::Settings;
use super::progress::Progress;
use crate::pipeline::{self, File, Input, Outcome};
use crate::plan::Options;
use crate::{project, report};
use anyhow::{Context, Result};
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::process::ExitCode;

/// With this variable set to `off`, `pp` edits nothing.
pub const PP_SWITCH: &str = "REUSE_ML_PP";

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
    let unparsed: Vec<_> = outcome.unparsed.iter().filter(|(file, _)| relevant(file)).collect();
    unparsed.iter().for_each(|(file, error)| eprintln!("{}", report::unparsed(file, error, settings.strict)));
    if settings.strict && !unparsed.is_empty() {
        return Ok(ExitCode::from(2));
    }
    let faults = report::faults(&outcome).filter(|(file, _)| file.is_none_or(&relevant));
    faults.for_each(|(_, warning)| eprintln!("{warning}"));
    let errors = report::annotation_errors(&outcome).into_iter().filter(|error| error.files().any(&relevant));
    let holds = errors.inspect(|error| eprintln!("{error}\n")).count() == 0;
    let code = finish(&outcome, holds);
    // The process ends here, which frees its many small parts at no cost.
    std::mem::forget(outcome);
    code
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
    let (project, options) = settings.load(path)?;
    with_outcome(
        &project.input,
        &options,
        &settings,
        |_| true,
        |outcome| {
            let progress = Progress::start("Comparing the mirror".into());
            let writing = |done, all| progress.say(format!("Writing {done} of {all} files"));
            let edited = project::write_mirror(&project, outcome, output, writing)?;
            drop(progress);
            for path in edited {
                eprintln!("Warning: {} has left the input, but stays because it was edited", path.display());
            }
            to_stdout(|output| writeln!(output, "{}", report::summary(outcome)))
        },
    )
}

pub fn check(path: &Path, settings: Settings) -> Result<ExitCode> {
    let (project, options) = settings.load(path)?;
    let verdict = |outcome: &Outcome, holds: bool| match holds && outcome.faults.is_empty() {
        true => {
            to_stdout(|output| writeln!(output, "{}", report::checked(outcome))).map(|()| ExitCode::SUCCESS)
        }
        false => Ok(ExitCode::FAILURE),
    };
    analyse(&project.input, &options, &settings, |_| true, verdict)
}

pub fn pp(path: &Path, folder: Option<&Path>, settings: Settings) -> Result<ExitCode> {
    let directive = [b"# 1 \"", path.as_os_str().as_encoded_bytes(), b"\"\n"].concat();
    if std::env::var_os(PP_SWITCH).is_some_and(|value| value == "off") {
        let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        return to_stdout(|output| output.write_all(&[directive, bytes].concat()))
            .map(|()| ExitCode::SUCCESS);
    }
    let config = settings.config(folder.unwrap_or(path))?;
    let ((input, index), options) = (project::load_for(path, folder, &config)?, settings.options(&config));
    with_outcome(
        &input,
        &options,
        &settings,
        |file| file.name == path,
        |outcome| {
            to_stdout(|output| {
                // The compiler reads this from a temporary file, which is not the name to report.
                if outcome.unparsed.iter().all(|(file, _)| file.name != path) {
                    output.write_all(&directive)?;
                }
                output.write_all(outcome.rewritten(index).as_ref().unwrap_or(&input.files[index].bytes))
            })
        },
    )
}
