//! `prepare`: the edits of a whole project, as one step of a dune build.

use super::commands::to_stdout;
use super::{Settings, compiler, pp};
use crate::project::preprocessing::prepared::Preparation;
use anyhow::Result;
use std::io::Write;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml prepare --profile release    # as dune runs it, by the rule that `init --write` adds")]
pub struct Arguments {
    /// Dune's profile. There are edits only if `profiles` in reuse-ml.yaml lists it, by default for release
    #[arg(long, value_name = "NAME")]
    profile: String,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Arguments { profile, settings }: Arguments) -> Result<ExitCode> {
    let preparation = Preparation::here()?;
    let config = settings.config(&preparation.root)?;
    if config.rewrites_in(&profile) && !preparation.is_in_mirror() && !compiler::declines() {
        let analyse = |input: &_| pp::analyse(input, &settings.options(&config), &settings);
        let edits = preparation.edits(&config, &format!("{settings:?}"), analyse)?;
        to_stdout(|output| output.write_all(&edits))?;
    }
    Ok(ExitCode::SUCCESS)
}
