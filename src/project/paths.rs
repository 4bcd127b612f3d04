//! What a path says by its spelling, and where it really leads.

use anyhow::{Context, Result};
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

/// A file or a folder that starts with `_` or `.` is no source and holds none.
pub fn is_hidden(relative: &Path) -> bool {
    relative.iter().any(|part: &OsStr| matches!(part.as_encoded_bytes().first(), Some(b'_' | b'.')))
}

/// A folder itself, or the folder of a file.
pub fn folder_of(path: &Path) -> &Path {
    if path.is_dir() { path } else { path.parent().unwrap_or(path) }
}

/// A path that may not exist yet, made absolute, with every link and `..` in it resolved.
pub fn resolve(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in
        std::env::current_dir().context("cannot find the current folder")?.join(path).components()
    {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            component => resolved.push(component),
        }
        resolved = resolved.canonicalize().unwrap_or(resolved);
    }
    Ok(resolved)
}

/// For messages: a path below the current folder is shown from there.
pub fn shown(path: &Path) -> &Path {
    let below = resolve(Path::new("")).ok().and_then(|here| path.strip_prefix(here).ok());
    below.unwrap_or(path)
}

/// An absolute path without `.` and `..`, as dune reads it: links are not followed.
pub fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = plain.pop(),
            component => plain.push(component),
        }
    }
    plain
}
