//! The `reuse-ml` under test.

use super::files::Files;
use super::process;
use anyhow::{Context, Result, ensure};
use std::fmt;
use std::path::Path;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_reuse-ml");

/// The flags of one rewriting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mode(pub &'static [&'static str]);

impl Mode {
    pub const DEFAULT: Self = Self(&[]);
    pub const MEMORY: Self = Self(&["--goal", "memory"]);
    /// Two modes that differ in all that can be chosen.
    pub const BOTH: [Self; 2] = [Self::DEFAULT, Self(&["--goal", "memory", "--no-specialize"])];
    pub const ALL: [Self; 4] = [Self::BOTH[0], Self::BOTH[1], Self::MEMORY, Self(&["--no-specialize"])];
}

impl fmt::Display for Mode {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(&if self.0.is_empty() { "default mode".into() } else { self.0.join(" ") })
    }
}

pub struct Rewritten {
    pub files: Files,
    pub summary: String,
}

/// Rewrites valid OCaml, so any warning is a fault.
pub fn rewrite(original: &Files, mode: Mode) -> Result<Rewritten> {
    rewrite_with(BINARY.as_ref(), original, mode)
}

/// `tool` is some build of reuse-ml.
pub fn rewrite_with(tool: &Path, original: &Files, mode: Mode) -> Result<Rewritten> {
    let (rewritten, warnings) = run(tool, original, mode)?;
    ensure!(warnings.is_empty(), "rewrite warns:\n{warnings}");
    Ok(rewritten)
}

/// For valid OCaml that the tool must leave as it is, and say so.
pub fn leave_alone(original: &Files, mode: Mode) -> Result<Rewritten> {
    let (rewritten, warnings) = run(BINARY.as_ref(), original, mode)?;
    ensure!(warnings.contains("the file is left unchanged"), "rewrite does not warn");
    ensure!(rewritten.files == *original, "rewrite edits it");
    Ok(rewritten)
}

fn run(tool: &Path, original: &Files, mode: Mode) -> Result<(Rewritten, String)> {
    let scratch = TempDir::new()?;
    original.write(&scratch.path().join("original"));
    let arguments = ["rewrite", "original", "-o", "rewritten"].iter().chain(mode.0);
    let finished =
        process::succeed(&duct::cmd(tool, arguments).dir(scratch.path())).context("rewrite fails")?;
    let files = Files::read(&scratch.path().join("rewritten"));
    Ok((Rewritten { files, summary: finished.text().trim().to_owned() }, finished.stderr))
}

/// What the compiler rejects may get a warning, and nothing worse.
pub fn survives(original: &Files) -> Result<()> {
    let folder = original.in_scratch_folder();
    process::succeed(&duct::cmd!(BINARY, "diff", ".").dir(folder.path())).map(drop)
}

pub fn distinct_rewrites(original: &Files) -> Result<Vec<(Mode, Files)>> {
    distinct(original, |mode| Ok(rewrite(original, mode)?.files))
}

/// The results of both modes, without those that repeat the original or each other.
pub fn distinct(original: &Files, rewrite: impl Fn(Mode) -> Result<Files>) -> Result<Vec<(Mode, Files)>> {
    let mut distinct = Vec::new();
    for mode in Mode::BOTH {
        let files = rewrite(mode).context(mode)?;
        if files != *original && distinct.iter().all(|(_, earlier)| *earlier != files) {
            distinct.push((mode, files));
        }
    }
    Ok(distinct)
}
