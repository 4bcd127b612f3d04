//! `init`: makes dune build through reuse-ml, or says how to.

use super::Settings;
use super::commands::{to_stdout, with_any_outcome};
use crate::pipeline::Outcome;
use crate::project::setup::Setup;
use crate::report;
use anyhow::{Result, ensure};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

const AFTER_WRITING: &str = "\
Release builds are now rewritten, and others are not. Every build needs reuse-ml on PATH, so list it
among your packages' dependencies. `reuse-ml init --undo` restores the dune files.
";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml init --write    # edits the dune files, so that release builds are rewritten
  reuse-ml init --undo
  reuse-ml init lib        # only prints fields, which rewrite in every profile")]
pub struct Arguments {
    /// A dune project, or a folder of one
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Edit the stanzas that gain something, and add a rule to the project's root
    #[arg(long)]
    write: bool,
    /// Take out what --write added
    #[arg(long, conflicts_with = "write")]
    undo: bool,
}

pub fn run(Arguments { folder, write, undo }: Arguments) -> Result<ExitCode> {
    ensure!(!folder.is_file(), "{} is not a folder", folder.display());
    let setup = Setup::read(&folder)?;
    let print = |text: String| to_stdout(|output| output.write_all(text.as_bytes()));
    if undo {
        return print(listed("Restored", setup.undo()?, "No dune file has anything to undo.\n"))
            .map(|()| ExitCode::SUCCESS);
    }
    let settings = Settings::default();
    let config = settings.config(setup.root())?;
    let candidates = setup.candidates(&config, write)?;
    let finish = |outcome: &Outcome| {
        let left_out = report::left_out(outcome);
        if !write {
            return print(
                setup.advice()? + &left_out.lines().map(|line| format!("; {line}\n")).collect::<String>(),
            );
        }
        let edited = setup.write(&candidates, |index| outcome.rewritten(index).is_some())?;
        let next = if edited.is_empty() { "" } else { AFTER_WRITING };
        let edited = listed("Edited", edited, "No further stanza gains anything, so none was edited.\n");
        print(format!("{edited}{}{next}", report::summary(outcome)))
    };
    with_any_outcome(&candidates.input, &settings.options(&config), &settings, |_| write, finish)
}

fn listed(verb: &str, names: Vec<String>, otherwise: &str) -> String {
    if names.is_empty() {
        otherwise.into()
    } else {
        names.iter().map(|name| format!("{verb} {name}\n")).collect()
    }
}
