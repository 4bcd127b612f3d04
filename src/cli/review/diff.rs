//! `diff`: chooses the folder that the patch applies in, and prints it.

use super::{Format, Presentation, folder_of, from_here};
use crate::cli::commands::{to_stdout, with_outcome};
use crate::cli::{Settings, compiler};
use crate::pipeline::{File, Outcome};
use crate::project::Extent;
use crate::report::Diff;
use anyhow::Result;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml diff src --stat
  reuse-ml diff src | git apply      # or: patch -p1")]
pub struct Arguments {
    /// A folder of OCaml sources, or one file
    path: PathBuf,
    /// Print only how many lines change in each file
    #[arg(long)]
    stat: bool,
    #[command(flatten)]
    presentation: Presentation,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Arguments { path, stat, presentation, settings }: Arguments) -> Result<ExitCode> {
    let (project, options) = compiler::load(&settings, &path, Extent::Written)?;
    with_outcome(
        &project.input,
        &options,
        &settings,
        |_| true,
        |outcome| {
            let (diff, color) = (applicable(outcome, &path), presentation.has_color());
            to_stdout(|output| match presentation.format {
                Format::Json => diff.write_json(!stat, output),
                Format::Text if stat => diff.write_stat(color, output),
                Format::Text => diff.write_patch(color, output),
            })
        },
    )
}

/// Neither `git apply` nor `patch` follows a link or `..`. So paths start from the current folder
/// if the files lie below it, and otherwise from the project's.
fn applicable(outcome: &Outcome, path: &Path) -> Diff {
    let changed: Vec<&File> = outcome.changed().collect();
    for link in changed.iter().filter(|file| file.path.is_symlink()) {
        eprintln!("Warning: {} is a link, which a patch can't change", link.path.display());
    }
    if changed.iter().all(|file| from_here(&file.path).is_some()) {
        return Diff::of(outcome, ".".into(), |file| from_here(&file.path).unwrap_or(file.path.clone()));
    }
    let root = if path.is_dir() { path } else { folder_of(path) };
    if std::io::stderr().is_terminal() {
        eprintln!("Note: the patch applies in {}", root.display());
    }
    let start = root.strip_prefix(".").unwrap_or(root);
    Diff::of(outcome, root.into(), |file| file.path.strip_prefix(start).unwrap_or(&file.path).into())
}
