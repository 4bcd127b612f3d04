//! `completions`.

use super::commands::to_stdout;
use clap::Command;
use std::io::Write;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(reuse-ml completions bash)    # in ~/.bashrc
  reuse-ml completions fish > ~/.config/fish/completions/reuse-ml.fish")]
pub struct Arguments {
    shell: clap_complete::Shell,
}

pub fn run(Arguments { shell }: Arguments, mut tool: Command) -> anyhow::Result<ExitCode> {
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut tool, "reuse-ml", &mut script);
    // For bash it spells the hyphen of our name in two ways, and then completes nothing after a command.
    let script = String::from_utf8(script)?.replace("reuse__subcmd__ml", "reuse__ml");
    to_stdout(|output| output.write_all(script.as_bytes())).map(|()| ExitCode::SUCCESS)
}
