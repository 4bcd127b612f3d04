//! The `reuse-ml` under test.

use super::files::Files;
use super::process;
use anyhow::{Context, Result, ensure};
use std::collections::BTreeSet;
use std::path::Path;
use std::{fmt, fs};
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
    /// As after `tune`, with an arbitrary choice of functions.
    pub const CHOSEN: Self = Self(&["--config", "chosen.yaml"]);
    /// A batch of programs is past the default allowance for copies, and within this one.
    const ROOMY: Self = Self(&["--no-specialize", "--size-budget", "1000000"]);
    pub const ALL: [Self; 5] = [Self::BOTH[0], Self::BOTH[1], Self::MEMORY, Self::ROOMY, Self::CHOSEN];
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
    if mode == Mode::CHOSEN {
        fs::write(scratch.path().join(mode.0[1]), arbitrary_choice(original))?;
    }
    let arguments = ["rewrite", "original", "-o", "rewritten"].iter().chain(mode.0);
    let finished =
        process::succeed(&duct::cmd(tool, arguments).dir(scratch.path())).context("rewrite fails")?;
    let files = Files::read(&scratch.path().join("rewritten"));
    Ok((Rewritten { files, summary: finished.text().trim().to_owned() }, finished.stderr))
}

/// A configuration that chooses two functions in three. It goes by their names, so shrinking keeps it.
fn arbitrary_choice(files: &Files) -> String {
    let mut entries = BTreeSet::new();
    for (path, bytes) in &files.0 {
        let mut module = path.file_stem().unwrap().display().to_string();
        module[..1].make_ascii_uppercase();
        let text = String::from_utf8_lossy(bytes);
        let words = Vec::from_iter(text.split_whitespace().filter(|&word| word != "rec"));
        for pair in words.windows(2).filter(|pair| ["let", "and"].contains(&pair[0])) {
            let is_plain = pair[1].bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            let goal = ["speed", "memory"].get(pair[1].bytes().map(usize::from).sum::<usize>() % 3);
            entries.extend(goal.filter(|_| is_plain).map(|goal| format!("\"{module}.{}\": {goal}", pair[1])));
        }
    }
    format!("chosen: {{{}}}\n", Vec::from_iter(entries).join(", "))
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
