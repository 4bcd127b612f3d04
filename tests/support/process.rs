//! Running a command to its end.

use anyhow::{Context, Result, bail, ensure};
use duct::Expression;
use std::process::ExitStatus;
use std::time::Duration;

/// A wrong update can tie a list into a cycle. This is far beyond what any command needs.
const HANG: Duration = Duration::from_secs(300);

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Finished {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    /// Fails unless this printed and ended as `original` did.
    pub fn agrees_with(&self, original: &Self) -> Result<()> {
        let (got, want) = (self.status, original.status);
        ensure!(got == want, "ends with {got}, and the original with {want}\n{}", last_lines(&self.stderr));
        let lines = |run: &Self| run.text().split('\n').map(str::to_owned).collect::<Vec<_>>();
        ensure!(self.stdout == original.stdout, {
            let (got, want) = (lines(self), lines(original));
            let line = std::iter::zip(&got, &want).take_while(|(got, want)| got == want).count();
            let at =
                |lines: &[String]| lines.get(line).map_or("the end".into(), |text| format!("`{text:.200}`"));
            format!("prints {} at line {}, and the original {}", at(&got), line + 1, at(&want))
        });
        Ok(())
    }
}

pub fn run(command: &Expression) -> Result<Finished> {
    let captured = command.stdin_null().stdout_capture().stderr_capture().unchecked();
    let handle = captured.start().with_context(|| format!("can't run {command:?}"))?;
    if handle.wait_timeout(HANG)?.is_none() {
        handle.kill()?;
        bail!("{command:?} does not end");
    }
    let output = handle.into_output()?;
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    Ok(Finished { status: output.status, stdout: output.stdout, stderr })
}

pub fn succeed(command: &Expression) -> Result<Finished> {
    let finished = run(command)?;
    ensure!(
        finished.status.success(),
        "{}\n{}",
        finished.status,
        last_lines(&(finished.text() + &finished.stderr))
    );
    Ok(finished)
}

fn last_lines(text: &str) -> String {
    let lines: Vec<_> = text.lines().map(|line| format!("  {line:.300}")).collect();
    lines[lines.len().saturating_sub(12)..].join("\n")
}
