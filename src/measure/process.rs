//! Runs one command to its end, its deadline or the user's interrupt, and leaves none of it running.

use super::Failure;
use anyhow::{Context, Result, bail};
use duct::Expression;
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, killpg};
use nix::sys::time::TimeValLike;
use nix::unistd::Pid;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::fs::File;
use std::io::{Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// How much of a failed command's messages is shown.
const TAIL_LINES: usize = 20;

/// How soon an interrupt or a deadline is noticed. The end of a command is noticed at once.
const PATIENCE: Duration = Duration::from_millis(100);

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

#[derive(Debug)]
pub struct Interrupted;

#[derive(Clone, Copy)]
pub struct Times {
    pub elapsed: f64,
    /// User and system time, of the command and all that it waited for.
    pub processor: f64,
}

pub struct Finished {
    /// None if the command was stopped at its deadline.
    pub status: Option<ExitStatus>,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub times: Times,
}

/// For each round, how many times less processor time the second version took.
pub fn speed_ups<'t>(before: &'t [Times], after: &'t [Times]) -> impl Iterator<Item = f64> + 't {
    before.iter().zip(after).map(|(before, after)| before.processor / after.processor)
}

/// Turns Ctrl-C into the error [`Interrupted`], so that commands are stopped and folders removed.
pub fn catch_interrupts() -> Result<()> {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED))?;
    }
    Ok(())
}

/// The processor time is right only if no other command ends meanwhile.
pub fn run(command: &Expression, timeout: Duration) -> Result<Finished> {
    // With pipes, the time would include our reading of them.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let command = command.stdout_file(stdout.try_clone()?).stderr_file(stderr.try_clone()?);
    let command = command.stdin_null().unchecked().before_spawn(|command| {
        command.process_group(0);
        Ok(())
    });
    let (processor_before, start) = (children_seconds()?, Instant::now());
    let handle = command.start()?;
    let group = Pid::from_raw(handle.pids()[0].cast_signed());
    let status = loop {
        let status = handle.wait_timeout(PATIENCE)?.map(|output| output.status);
        if status.is_some() || start.elapsed() > timeout || INTERRUPTED.load(Ordering::Relaxed) {
            break status;
        }
    };
    let elapsed = start.elapsed().as_secs_f64();
    // This fails in the usual case, where nothing of the group is left.
    _ = killpg(group, Signal::SIGKILL);
    handle.wait()?;
    if INTERRUPTED.load(Ordering::Relaxed) {
        bail!(Interrupted);
    }
    let times = Times { elapsed, processor: children_seconds()? - processor_before };
    Ok(Finished { status, stdout: contents(stdout)?, stderr: contents(stderr)?, times })
}

/// Runs a step of a build, and gives its standard output.
pub fn tool(name: &str, command: &Expression) -> Result<String> {
    let finished = run(command, Duration::MAX).map_err(|error| match error.is::<std::io::Error>() {
        true => error.context(format!("cannot run `{name}`; is it installed?")),
        false => error,
    })?;
    if !finished.status.is_some_and(|status| status.success()) {
        bail!(Failure(format!("`{name}` failed{}", tail(&[finished.stdout, finished.stderr].concat()))));
    }
    Ok(String::from_utf8_lossy(&finished.stdout).into_owned())
}

/// The last lines, to end a sentence with.
pub fn tail(messages: &[u8]) -> String {
    let text = String::from_utf8_lossy(messages);
    let lines: Vec<_> = text.lines().collect();
    match &lines[lines.len().saturating_sub(TAIL_LINES)..] {
        [] => String::new(),
        last => format!(":\n{}", last.join("\n")),
    }
}

fn children_seconds() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

fn contents(mut file: File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).context("cannot read a command's output")?;
    Ok(bytes)
}

impl std::fmt::Display for Interrupted {
    fn fmt(&self, output: &mut std::fmt::Formatter) -> std::fmt::Result {
        output.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}
