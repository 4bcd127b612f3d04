//! The command line. Exit codes: 0 done, 1 a check or a build failed, 2 bad input or usage.

mod commands;
mod compiler;
mod completions;
mod hotspots;
mod init;
mod man;
mod pp;
mod prepare;
mod profile;
mod progress;
mod review;
mod settings;
mod toolchain;
mod tune;
mod workload;

use crate::workers::STACK_BYTES;
use clap::{CommandFactory, Parser, Subcommand};
use settings::Settings;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Parser)]
#[command(
    version,
    about,
    after_help = "\
Examples:
  reuse-ml init --write              # dune's release builds are then rewritten
  reuse-ml hotspots .                # where the program allocates
  reuse-ml diff src                  # the edits
  reuse-ml explain src/tree.ml:12    # why an allocation reuses a cell, or can't
  reuse-ml rewrite . && dune build --root _reuse

`reuse-ml COMMAND --help` has more."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Mirror a folder or a file into another folder, with dead cells reused
    #[command(after_help = "\
Examples:
  reuse-ml rewrite src               # into _reuse/
  reuse-ml rewrite . -o ../fast && dune build --root ../fast")]
    Rewrite {
        /// A folder of OCaml sources, or one file; it is never written to
        path: PathBuf,
        /// Where the mirror goes
        #[arg(short, long, value_name = "DIR", default_value = "_reuse")]
        output: PathBuf,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print the edits of `rewrite` as a patch
    Diff(review::diff::Arguments),
    /// Say which cell each allocation reuses and when, or why it can't
    Explain(review::explain::Arguments),
    /// Write one HTML page with both versions side by side, and each allocation's reason
    Report(review::page::Arguments),
    /// Prove the reuse annotations, and check every planned reuse; nothing is written
    #[command(after_help = "\
Examples:
  reuse-ml check src
  reuse-ml check --strict .          # a file that doesn't parse fails too")]
    Check {
        /// A folder of OCaml sources, or one file
        path: PathBuf,
        /// Print the typed tree, the core or the plan, and check nothing
        #[arg(long, value_enum, hide = true)]
        dump: Option<commands::Dump>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Print one file rewritten, for dune's `preprocess` and the compiler's `-pp`
    Pp(pp::Arguments),
    /// Print a whole project's edits, as the step of a dune build that `init --write` adds
    Prepare(prepare::Arguments),
    /// Make dune build through reuse-ml, or print what to add for that
    Init(init::Arguments),
    /// Run the original program, and rank the places where it allocates
    Hotspots(hotspots::Command),
    /// Build and run the original and the rewritten program, and compare their output, time and memory
    Profile(profile::Command),
    /// Measure a workload, and record in reuse-ml.yaml which functions should reuse
    Tune(tune::Command),
    /// Build an OCaml compiler that makes reuses cheaper
    #[command(subcommand)]
    Toolchain(toolchain::Command),
    /// Print a script that makes a shell complete these commands
    Completions(completions::Arguments),
    /// Write the manual pages into a folder
    Man(man::Arguments),
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let command = Cli::parse().command;
    // Past a limit on the size of files, a write then fails as on a full disk, and does not kill us.
    _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| dispatch(command));
    let outcome = match worker.map(std::thread::JoinHandle::join) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_)) => Err(anyhow::anyhow!("reuse-ml has a fault and stopped; the input is untouched")),
        Err(error) => Err(anyhow::Error::new(error).context("cannot start a thread")),
    };
    outcome.unwrap_or_else(|error| {
        // The reader of the output has seen enough.
        if error
            .downcast_ref::<std::io::Error>()
            .is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
        {
            return ExitCode::SUCCESS;
        }
        eprintln!("Error: {error:#}");
        ExitCode::from(2)
    })
}

fn dispatch(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Rewrite { path, output, settings } => commands::rewrite(&path, &output, settings),
        Command::Diff(arguments) => review::diff::run(arguments),
        Command::Explain(arguments) => review::explain::run(arguments),
        Command::Report(arguments) => review::page::run(arguments),
        Command::Check { path, dump: Some(what), settings } => commands::dump(&path, what, settings),
        Command::Check { path, dump: None, settings } => commands::check(&path, settings),
        Command::Pp(arguments) => pp::run(arguments),
        Command::Prepare(arguments) => prepare::run(arguments),
        Command::Init(arguments) => init::run(arguments),
        Command::Hotspots(command) => command.run(),
        Command::Profile(command) => command.run(),
        Command::Tune(command) => command.run(),
        Command::Toolchain(command) => toolchain::run(command),
        Command::Completions(arguments) => completions::run(arguments, Cli::command()),
        Command::Man(arguments) => man::run(arguments, Cli::command()),
    }
}
