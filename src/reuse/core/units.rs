//! The compilation units, and what the analysis of each file took the names from outside it to mean.

use crate::front::assumptions::{Assumptions, Audience};
use crate::front::ids::FileId;

pub struct Units {
    /// In the order of the project's.
    pub all: Vec<UnitFiles>,
    pub assumed: Assumptions,
}

pub struct UnitFiles {
    pub name: String,
    pub implementation: Option<FileId>,
    pub interface: Option<FileId>,
    /// Its signature may gain a marker: no implementation that we don't edit has to match it.
    pub takes_marker: bool,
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
