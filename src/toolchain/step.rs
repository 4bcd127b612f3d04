//! Runs the commands of a build, with progress on standard error and their output in a log.

use anyhow::{Context, Result, bail};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::time::Duration;

/// How much of a failed command's output is shown.
const TAIL_LINES: usize = 20;

/// Settings of the user's shell that would mix another OCaml or another `make` into the build.
const CLEARED_VARIABLES: [&str; 7] =
    ["CAMLLIB", "CAML_LD_LIBRARY_PATH", "DESTDIR", "MAKEFLAGS", "OCAMLLIB", "OCAMLPARAM", "OCAMLRUNPARAM"];

pub struct Step {
    title: &'static str,
    program: &'static str,
    arguments: Vec<String>,
}

/// Runs the steps in `folder`, up to the first that fails. The log is kept only in that case.
pub fn run_all(steps: &[Step], folder: &Path) -> Result<()> {
    let mut log = tempfile::Builder::new()
        .prefix("reuse-ml-ocaml-")
        .suffix(".log")
        .tempfile()
        .context("cannot make a log file")?;
    for (index, step) in steps.iter().enumerate() {
        eprintln!("[{}/{}] {}", index + 1, steps.len(), step.title);
        if let Err(failure) = step.run(folder, &mut log) {
            let (_, path) = log.keep()?;
            bail!("{failure:#}\nThe full log is {}", path.display());
        }
    }
    Ok(())
}

impl Step {
    pub fn new(
        title: &'static str,
        program: &'static str,
        arguments: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self { title, program, arguments: arguments.into_iter().map(Into::into).collect() }
    }

    fn run(&self, folder: &Path, log: &mut impl Write) -> Result<()> {
        let mut command = duct::cmd(self.program, &self.arguments).dir(folder);
        for variable in CLEARED_VARIABLES {
            command = command.env_remove(variable);
        }
        let process = command
            .stdin_null()
            .stderr_to_stdout()
            .unchecked()
            .reader()
            .with_context(|| format!("cannot run `{}`; is it installed?", self.program))?;

        let spinner = spinner()?;
        let mut tail = VecDeque::new();
        for line in BufReader::new(&process).split(b'\n') {
            let line = String::from_utf8_lossy(&line?).into_owned();
            writeln!(log, "{line}").context("cannot write the log")?;
            spinner.set_message(line.trim().to_owned());
            if tail.len() == TAIL_LINES {
                tail.pop_front();
            }
            tail.push_back(line);
        }

        // The reader waits for the process when its output ends.
        match process.try_wait()? {
            Some(output) if output.status.success() => Ok(()),
            _ => bail!(
                "`{} {}` failed:\n{}",
                self.program,
                self.arguments.join(" "),
                Vec::from(tail).join("\n")
            ),
        }
    }
}

/// Shows the time and the latest line of output, on a terminal only, until it is dropped.
fn spinner() -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{spinner} {elapsed_precise} {wide_msg}")?;
    let spinner = ProgressBar::new_spinner().with_style(style);
    spinner.enable_steady_tick(Duration::from_millis(200));
    Ok(spinner)
}
