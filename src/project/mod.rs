//! Reading a project from disk and writing its mirror.

mod config;
mod dune;
mod entries;
mod expansion;
mod installed;
mod lexers;
mod loaded;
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
pub use entries::{Entry, EntryKind};
pub use loaded::Project;
pub use mirror::{check_destination, write_mirror};

use crate::pipeline::File;
use anyhow::Result;
use dune::Route;
use entries::read;
use sources::{Source, Sources};
use std::path::Path;
use survey::{Reach, Survey};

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
