//! A compilation unit, as the build describes it.

use super::ids::FileId;
use super::syntax::Tree;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The modules of the project that a unit can name: an index into the units, or `None` for a
/// module whose contents are not known.
pub type Neighbours = Arc<FxHashMap<String, Option<usize>>>;

/// The members of a module that only gathers those of a library, in the same form.
pub type Wrapper = BTreeMap<String, Option<usize>>;

#[derive(Default)]
pub struct Unit {
    pub name: String,
    pub implementation: Option<FileId>,
    pub interface: Option<FileId>,
    /// It has a source that is not among the files, such as a grammar.
    pub generated: bool,
    pub neighbours: Neighbours,
    /// The modules that the build opens before the unit's first line.
    pub opened: Vec<String>,
    pub surroundings: Surroundings,
    /// For a unit that has no file, since the build writes it.
    pub wrapper: Option<Wrapper>,
    pub reach: Reach,
    /// A file that does not see its contents may ask for another module of its type.
    pub sealed: bool,
    /// Its source is among the files, and only the project's own executables can link it.
    pub is_in_program: bool,
}

impl Unit {
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    /// The neighbours that one of its files may name.
    pub fn named_in<'a>(&'a self, tree: &'a Tree) -> impl Iterator<Item = (&'a str, Option<usize>)> {
        let opened = self.opened.iter().filter_map(|path| path.split('.').next());
        let names = opened.chain(tree.outline.module_references.iter().map(String::as_str));
        names.filter_map(|name| Some((name, *self.neighbours.get(name)?)))
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.implementation.into_iter().chain(self.interface)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reach {
    #[default]
    Private,
    /// It is installed, so code outside the project can name it.
    Published,
    /// It is not the project's, but an installed library's.
    Foreign,
    /// Its text only stands in for one that the build makes.
    Made,
}

impl Reach {
    /// Whether its files are the user's, and so may be edited.
    pub fn is_read(self) -> bool {
        matches!(self, Self::Private | Self::Published)
    }
}

/// What the compiler has in scope before a unit's first line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Surroundings {
    /// Stdlib and the unit's neighbours.
    #[default]
    Known,
    /// The same, but the name `Stdlib` is a neighbour's. That is wrapped, so the compiler still opens the real one.
    BesideOwnStdlib,
    /// The file is seen alone, so only the compiler's predefined names are taken as they look.
    Unseen,
    /// As `Unseen`, and `Stdlib` itself may be missing or be the project's own.
    WithoutStdlib,
}
