//! Reading a project from disk and writing its mirror.

mod config;
mod dune;
mod expansion;
mod installed;
mod mirror;
mod paths;
pub mod preprocessing;
mod sealing;
pub mod setup;
mod sources;
mod survey;
mod trial;
mod units;

pub use config::{Config, write_choice};
pub use mirror::{check_destination, write_mirror};

use crate::pipeline::{File, Input};
use anyhow::{Context, Result};
use dune::Route;
use expansion::Expanded;
use sources::{Source, Sources};
use std::path::{Path, PathBuf};
use survey::{Reach, Survey};

pub struct Project {
    /// The folder that the entries are relative to.
    pub root: PathBuf,
    /// The same folder, resolved.
    place: PathBuf,
    pub entries: Vec<Entry>,
    pub input: Input,
    expanded: Vec<Expanded>,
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

/// Which of a project's sources are analysed.
#[derive(Clone, Copy)]
pub enum Extent<'r> {
    All,
    /// Those that a patch can edit, which are not behind a text preprocessor.
    Written,
    /// None, for this reason, so that a mirror is a plain copy.
    Nothing(&'r str),
}

/// Reads a folder or one file.
pub fn load(path: &Path, config: &Config, extent: Extent) -> Result<Project> {
    let mut survey = Survey::of(path, Reach::Everything)?;
    if !matches!(extent, Extent::Nothing(_)) {
        let made = survey.built(&Vec::from_iter(survey.build.unmade_flags()));
        survey.build.resolve_flags(made);
    }
    let sources = survey.sources(Route::Replacing, config);
    let (mut sources, texts): (Sources, _) = match extent {
        Extent::All => expansion::expand(&survey, sources),
        Extent::Written => (sources.without_text_preprocessors(), Default::default()),
        Extent::Nothing(reason) => (sources.without(|_| Some(reason.into())), Default::default()),
    };
    let input =
        sources.read(|source| texts.get(&source.entry).cloned().map_or_else(|| survey.read(source), Ok))?;
    let (expanded, warnings) =
        (expansion::expanded(&survey, &sources), survey.build.backend_warnings(&survey.place));
    let read = Vec::from_iter(sources.chosen.iter().map(|source| source.entry).enumerate());
    let Survey { root, place, mut entries, .. } = survey;
    for (index, entry) in read.into_iter().filter(|(_, entry)| !texts.contains_key(entry)) {
        entries[entry].kind = EntryKind::Source(index);
    }
    Ok(Project { root, place, entries, input, expanded, warnings })
}

impl Survey {
    /// The compiler is taken to run in the survey's own folder.
    fn read(&self, source: &Source) -> Result<File> {
        let name = source.placement.named.strip_prefix(&self.place).unwrap_or(&source.placement.named);
        read(&self.root.join(&self.entries[source.entry].path), name.into())
    }
}

fn read(path: &Path, name: PathBuf) -> Result<File> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(File { path: path.strip_prefix(".").unwrap_or(path).to_owned(), name, bytes })
}
