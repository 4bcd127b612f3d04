//! `reuse-ml toolchain`.

use crate::toolchain::Build;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Build and install an OCaml whose ocamlopt inlines the write barrier of reuse stores
    #[command(after_help = "\
Examples:
  reuse-ml toolchain build --source ocaml-5.3.0 --prefix ~/ocaml-reuse
  reuse-ml toolchain build --source ocaml-5.3.0 --prefix ~/ocaml-reuse -- --enable-flambda")]
    Build {
        /// OCaml's source. It is copied, and never changed
        #[arg(long, value_name = "DIR")]
        source: PathBuf,
        /// Where to install: the compiler will be DIR/bin/ocamlopt
        #[arg(long, value_name = "DIR")]
        prefix: PathBuf,
        /// Options for OCaml's configure script, such as --enable-flambda
        #[arg(last = true, value_name = "CONFIGURE_OPTIONS")]
        configure_options: Vec<String>,
    },
}

pub fn run(command: Command) -> anyhow::Result<ExitCode> {
    let Command::Build { source, prefix, configure_options } = command;
    match Build::prepare(&source, &prefix)?.run(&configure_options) {
        Ok(bin) => {
            eprintln!("Installed. Put this folder first on PATH:");
            println!("{}", bin.display());
            Ok(ExitCode::SUCCESS)
        }
        Err(failure) => {
            eprintln!("Error: {failure:#}");
            Ok(ExitCode::FAILURE)
        }
    }
}
