//! Which files the rules of a build make, read and copy.

use globset::GlobMatcher;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Rules {
    /// The sources that a stanza names in full, and so may write, each with the stanza's file.
    pub named: BTreeMap<PathBuf, PathBuf>,
    /// The modules that a generator makes from a grammar or the like, as the paths of their implementations.
    pub generated: Vec<PathBuf>,
    pub reads: Vec<Reading>,
    pub copies: Vec<Copying>,
}

/// The files that a stanza may read.
pub struct Reading {
    pub(super) folder: PathBuf,
    pub(super) is_recursive: bool,
    pub(super) names: GlobMatcher,
    /// It is a glob, and not a `source_tree`.
    pub(super) takes_generated: bool,
    pub by: PathBuf,
}

/// A `copy_files` stanza.
pub struct Copying {
    pub from: PathBuf,
    pub names: GlobMatcher,
    pub to: PathBuf,
    /// The copies keep the names of their originals, by a line directive.
    pub keeps_name: bool,
    pub is_conditional: bool,
}

impl Reading {
    pub fn covers(&self, file: &Path) -> bool {
        let is_inside = if self.is_recursive {
            file.starts_with(&self.folder)
        } else {
            file.parent() == Some(&self.folder)
        };
        is_inside && self.names.is_match(file.file_name().unwrap_or_default())
    }
}

impl Copying {
    /// Where it puts a file, if it takes it.
    pub fn destination(&self, file: &Path) -> Option<PathBuf> {
        let name =
            file.file_name().filter(|name| file.parent() == Some(&self.from) && self.names.is_match(name))?;
        Some(self.to.join(name))
    }
}
