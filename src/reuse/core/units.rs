//! The compilation units, and what the analysis of each file took the names from outside it to mean.

use super::{DeclId, FileId};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Units {
    /// In the order in which the bridge was given them.
    pub all: Vec<UnitFiles>,
    pub assumed: BTreeMap<FileId, Assumed>,
    /// For each type of an installed library, items that compile only if it is still defined so.
    pub foreign_types: BTreeMap<DeclId, String>,
}

pub struct UnitFiles {
    pub name: String,
    pub implementation: Option<FileId>,
    pub interface: Option<FileId>,
    /// Its signature may gain a marker: no implementation that we don't edit has to match it.
    pub takes_marker: bool,
}

#[derive(Default)]
pub struct Assumed {
    /// `Stdlib` is OCaml's at the top of the file.
    pub has_stdlib: bool,
    /// A module that the build opens has a type with a predefined name.
    pub hides_types: bool,
    /// What the file names without `Stdlib.`, and was taken to be Stdlib's.
    pub stdlib_modules: BTreeSet<String>,
    pub stdlib_values: BTreeSet<String>,
    /// For each installed module that it opens, the values that it takes that module not to have.
    pub lacking: BTreeMap<String, BTreeSet<String>>,
    /// The units that it names, each with what leads into it at the top of the file, such as `Tools.Util.`.
    pub units: BTreeMap<usize, String>,
    pub audience: Audience,
}

/// Who can name the variants that a file defines or declares.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Audience {
    #[default]
    Project,
    /// The file is in an installed library, behind an interface.
    Library,
    /// The file is an installed interface, or stands for one.
    Everyone,
}

impl UnitFiles {
    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.implementation.into_iter().chain(self.interface)
    }
}

impl Units {
    pub fn audience(&self, file: FileId) -> Audience {
        self.assumed.get(&file).map_or(Audience::Project, |assumed| assumed.audience)
    }
}
