//! The commands that show what `rewrite` would do, and change no source: `diff`, `explain` and `report`.

pub mod diff;
pub mod explain;
pub mod page;

use clap::{Args, ColorChoice, ValueEnum};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

#[derive(Args, Clone, Copy)]
struct Presentation {
    /// Print for people, or for programs
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Colour the text; `auto` does on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", value_enum, default_value_t, alias = "colour")]
    #[arg(num_args = 0..=1, default_missing_value = "always")]
    color: ColorChoice,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

impl Presentation {
    fn has_color(self) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                std::io::stdout().is_terminal()
                    && variable("NO_COLOR").is_empty()
                    && variable("TERM") != "dumb"
            }
        }
    }
}

/// The folder that a file is in, which is `.` for a bare name.
fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The absolute path of a file, with the links among its folders resolved.
fn real_place(file: &Path) -> Option<PathBuf> {
    Some(folder_of(file).canonicalize().ok()?.join(file.file_name()?))
}

/// The path of a file from the current folder, if it lies below that.
fn from_here(file: &Path) -> Option<PathBuf> {
    Some(real_place(file)?.strip_prefix(Path::new(".").canonicalize().ok()?).ok()?.to_owned())
}
