//! What becomes of a file in the mirror that reuse-ml did not write, or that someone has edited.

use std::ffi::OsStr;
use std::fmt;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// File systems allow 255 bytes in a name, and a kept one gains a few.
const MAX_NAME: usize = 230;

pub enum Kept {
    /// It was edited and has left the input, so it stays where it is.
    Stale(PathBuf),
    /// It stood where the mirror needs something else.
    Moved { from: PathBuf, to: PathBuf, edited: bool },
}

impl fmt::Display for Kept {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stale(path) => {
                write!(out, "{} has left the input, but stays because it was edited", path.display())
            }
            Self::Moved { from, to, edited } => {
                let cause = if *edited { "was edited" } else { "was not written by reuse-ml" };
                write!(out, "{} {cause}, and is kept as {}", from.display(), to.display())
            }
        }
    }
}

/// `lib/a.ml` becomes `lib/_a.ml.kept-1`. No tool takes that for a source, and dune enters no such folder.
pub fn free_name(path: &Path, is_taken: impl Fn(&Path) -> bool) -> PathBuf {
    let name = path.file_name().unwrap_or_default();
    let length = name.to_str().map_or(name.len().min(MAX_NAME), |name| name.floor_char_boundary(MAX_NAME));
    let numbered = |number: u64| {
        let bytes = [b"_", &name.as_bytes()[..length], format!(".kept-{number}").as_bytes()].concat();
        path.with_file_name(OsStr::from_bytes(&bytes))
    };
    (1..).map(numbered).find(|name| !is_taken(name)).expect("some number is free")
}
