//! `man`: a manual page for each command, made from its `--help`.

use anyhow::Context;
use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

const EXIT_CODES: [(&str, &str); 3] =
    [("0", "Done."), ("1", "A check, a build or a comparison failed."), ("2", "Bad input or usage.")];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  reuse-ml man ~/.local/share/man/man1 && man reuse-ml-rewrite")]
pub struct Arguments {
    /// The folder for section 1; it is made if missing, and earlier pages of reuse-ml are replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: Arguments, tool: Command) -> anyhow::Result<ExitCode> {
    fs::create_dir_all(&folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let mut tool = tool.disable_help_subcommand(true);
    // This gives each command its full name, as in `reuse-ml-toolchain-build`.
    tool.build();
    write_pages(&tool, &[], &folder).map(|()| ExitCode::SUCCESS)
}

/// Writes the page of `command`, and those of the commands under it.
fn write_pages(command: &Command, parents: &[&str], folder: &Path) -> anyhow::Result<()> {
    let name = command.get_display_name().unwrap_or(command.get_name());
    let path = folder.join(format!("{name}.1"));
    page(command, name, parents)
        .and_then(|page| fs::write(&path, page))
        .with_context(|| format!("cannot write {}", path.display()))?;
    let parents = [parents, &[name]].concat();
    let mut shown = command.get_subcommands().filter(|child| !child.is_hide_set());
    shown.try_for_each(|child| write_pages(child, &parents, folder))
}

fn page(command: &Command, name: &str, parents: &[&str]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    // The generator would run the lines of the examples together, so they get a section of our own.
    Man::new(command.clone().after_help(None))
        .title(name.to_uppercase())
        // An empty date is left out, which would shift the two fields after it.
        .date("\"\"")
        .source(concat!("reuse-ml ", env!("CARGO_PKG_VERSION")))
        .manual("reuse-ml manual")
        .render(&mut text)?;
    let mut rest = Roff::new();
    if let Some(help) = command.get_after_help() {
        examples(&mut rest, &help.to_string());
    }
    rest.control("SH", ["EXIT STATUS"]);
    for (code, meaning) in EXIT_CODES {
        rest.control("TP", []).text([bold(code)]).text([roman(meaning)]);
    }
    if !parents.is_empty() {
        let pages: Vec<_> = parents.iter().map(|parent| format!("{parent}(1)")).collect();
        rest.control("SH", ["SEE ALSO"]).text([roman(pages.join(", "))]);
    }
    rest.to_writer(&mut text)?;
    Ok(text)
}

/// An indented line of `help` is a command, which keeps its layout. Any other is prose.
fn examples(page: &mut Roff, help: &str) {
    page.control("SH", ["EXAMPLES"]);
    for line in help.lines().filter(|line| *line != "Examples:") {
        match line.strip_prefix("  ") {
            Some(command) => page.control("nf", []).text([roman(command)]).control("fi", []),
            None if line.is_empty() => page.control("PP", []),
            None => page.text([roman(line)]),
        };
    }
}
