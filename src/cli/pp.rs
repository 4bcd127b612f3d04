//! `pp`: one file of a project, for a compiler to read.

use super::Settings;
use super::commands::{messages, to_stdout};
use crate::pipeline::{self, File, Input};
use crate::project::preprocessing::{Answer, Answers, Request, prepared};
use crate::reuse::plan::Options;
use anyhow::{Context, Result};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ocamlopt -pp 'reuse-ml pp --project .' tree.ml main.ml
  reuse-ml init --write              # makes dune run this")]
pub struct Arguments {
    /// An .ml or an .mli file
    file: PathBuf,
    /// The folder with the file's project, whose modules must all be built with this same command. Without
    /// it, no name from outside the file is known
    #[arg(long, value_name = "DIR")]
    project: Option<PathBuf>,
    /// Take the edits from `prepare`, as the stanzas of `init --write` do
    #[arg(long, conflicts_with = "project")]
    prepared: bool,
    /// Print no line directive before the text, for a ppx driver
    #[arg(long)]
    bare: bool,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Arguments { file, project, prepared, bare, settings }: Arguments) -> Result<ExitCode> {
    let original = std::fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
    let flags = format!("{settings:?}");
    let request =
        Request { file: &file, project: project.as_deref(), flags, config: &|path| settings.config(path) };
    let (answer, bare) = match prepared {
        _ if is_no_source(&file, &original) => (Answer::default(), true),
        true => (prepared::answer(&file, &original)?, bare),
        false => (answer(&request, &settings)?, bare || request.is_under_ppx()?),
    };
    eprint!("{}", answer.messages);
    if answer.status == 0 {
        let start = if bare { Vec::new() } else { directive(&file) };
        to_stdout(|output| output.write_all(&[start, answer.rewritten.unwrap_or(original)].concat()))?;
    }
    Ok(ExitCode::from(answer.status))
}

/// Merlin asks about a copy of the editor's text, and a dialect or a ppx driver may pass on a syntax tree.
fn is_no_source(file: &Path, text: &[u8]) -> bool {
    file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"merlinpp"))
        || text.starts_with(b"Caml1999")
}

fn answer(request: &Request, settings: &Settings) -> Result<Answer> {
    let Some(job) = request.job()? else { return Ok(Answer::default()) };
    job.warning.iter().for_each(|warning| eprintln!("{warning}"));
    // This comes before the cache, which so holds only answers that are the same for every known compiler.
    if super::compiler::declines() {
        return Ok(Answer::default());
    }
    let options = settings.options(&job.config);
    let answers = job.answers(|input| analyse(input, &options, settings))?;
    let own = answers.into_iter().find(|(name, _)| name == request.file.as_os_str().as_encoded_bytes());
    Ok(own.map(|(_, answer)| answer).unwrap_or_default())
}

pub fn analyse(input: &Input, options: &Options, settings: &Settings) -> Answers {
    let outcome = pipeline::run(input, options);
    let answer = |(index, file): (usize, &File)| {
        let (messages, status) = messages(&outcome, settings, |other| std::ptr::eq(other, file));
        let name = file.name.as_os_str().as_encoded_bytes().to_vec();
        (name, Answer { rewritten: outcome.rewritten(index), messages, status })
    };
    let answers = input.files.iter().enumerate().map(answer).collect();
    // The process ends soon, which frees its many small parts at no cost.
    std::mem::forget(outcome);
    answers
}

/// The compiler reads the text from a temporary file, which is not the name to report.
fn directive(file: &Path) -> Vec<u8> {
    let name = file.as_os_str().as_encoded_bytes();
    let can_spell = !name.iter().any(|byte| b"\"\n\r".contains(byte));
    if can_spell { [b"# 1 \"", name, b"\"\n"].concat() } else { Vec::new() }
}
