//! The files and folders of a project.

use crate::pipeline::File;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

pub struct Entry {
    pub path: PathBuf,
    pub kind: EntryKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    Folder,
    /// An index into the input's files.
    Source(usize),
    Other,
    /// A link to a folder or to nothing. A link to a file counts as that file.
    Link,
}

pub fn read(path: &Path, name: PathBuf) -> Result<File> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(File { path: path.strip_prefix(".").unwrap_or(path).to_owned(), name, bytes })
}
