//! `init`: prints, and never edits.

use super::commands::to_stdout;
use anyhow::{Result, ensure};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml init        # for every library and executable below the current folder
  reuse-ml init lib")]
pub struct Arguments {
    /// A dune project, or a folder of one; it is not written to
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: Arguments) -> Result<ExitCode> {
    ensure!(!folder.is_file(), "{} is not a folder", folder.display());
    let advice = crate::project::advice(&folder)?;
    to_stdout(|output| output.write_all(advice.as_bytes())).map(|()| ExitCode::SUCCESS)
}
