//! Reading a project from disk and writing its mirror.

mod config;
mod dune;
mod mirror;
mod paths;
pub mod preprocessing;
mod survey;
mod units;

pub use config::{Config, write_tuning};
pub use mirror::{check_destination, write_mirror};

use crate::pipeline::{File, Input};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use survey::{Reach, Survey};

pub struct Project {
    /// The folder that the entries are relative to.
    pub root: PathBuf,
    /// The same folder, resolved.
    place: PathBuf,
    pub entries: Vec<Entry>,
    pub input: Input,
    /// About the stanzas that are left alone.
    pub warnings: Vec<String>,
}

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

/// Reads a folder or one file.
pub fn load(path: &Path, config: &Config) -> Result<Project> {
    load_selected(path, |file| config.selects(file))
}

/// A project whose mirror is a plain copy.
pub fn load_without_sources(path: &Path) -> Result<Project> {
    load_selected(path, |_| false)
}

fn load_selected(path: &Path, wanted: impl Fn(&Path) -> bool) -> Result<Project> {
    let survey = Survey::of(path, Reach::Everything)?;
    let (sources, warnings) = (survey.sources(wanted), survey.build.backend_warnings(&survey.place));
    let input = survey.input(&sources, |relative| read(&survey.root.join(relative), relative.to_owned()))?;
    let Survey { root, place, mut entries, .. } = survey;
    sources.iter().enumerate().for_each(|(index, &entry)| entries[entry].kind = EntryKind::Source(index));
    Ok(Project { root, place, entries, input, warnings })
}

/// What to add to the dune files in a folder, so that they build through `pp`.
pub fn advice(folder: &Path) -> Result<String> {
    dune::advice(&Survey::of(folder, Reach::Sources)?.build, &paths::resolve(folder)?)
}

fn read(path: &Path, name: PathBuf) -> Result<File> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(File { path: path.strip_prefix(".").unwrap_or(path).to_owned(), name, bytes })
}
