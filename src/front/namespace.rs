//! The names that a module has, and the stack of such tables that is in scope at a point.
//!
//! A lookup gives `None` for a name that is unbound, bound to something opaque, or possibly
//! shadowed by a module of unknown contents.

use super::decls::Template;
use super::ids::{ConstructorId, DeclId, FileId};
use super::syntax::NodeId;
use super::values::{Meaning, Value};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::sync::Arc;

#[derive(Clone)]
pub struct TypeName {
    pub body: Template,
    /// Whether the compiler sees `float` here when it lays out a record, if that is certain.
    pub float: Option<bool>,
    /// Its own declaration lists its constructors. Any other name may be abstract to the compiler.
    pub is_manifest: bool,
}

#[derive(Clone)]
pub enum Module {
    Structure(Arc<Namespace>),
    /// A functor's body is read once, with opaque parameters, and stands for every result.
    Functor {
        result: Option<Arc<Module>>,
        in_library: bool,
    },
}

/// A named module type. It is read at each use, against that use's implementation.
#[derive(Clone)]
pub struct Signature {
    pub node: NodeId,
    pub scope: Arc<Scope>,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub file: FileId,
    /// Innermost last.
    pub layers: Vec<Arc<Namespace>>,
    /// How many of them the file starts with.
    pub outer: usize,
}

pub type Table<T> = FxHashMap<SmolStr, Option<T>>;

#[derive(Clone, Default)]
pub struct Namespace {
    pub values: Table<Value>,
    pub types: Table<TypeName>,
    pub constructors: Table<ConstructorId>,
    /// The records that have each label, oldest first.
    pub labels: FxHashMap<SmolStr, Vec<Option<DeclId>>>,
    pub modules: Table<Module>,
    pub signatures: Table<Signature>,
    /// It may hold other names too.
    pub partial: bool,
    /// The values that only some versions of Stdlib have.
    pub versioned: Vec<SmolStr>,
    /// The functions that later names have hidden. What is added beside them has names of its own, and stays.
    pub shadowed: Vec<Value>,
    /// What it held before a part of unknown contents, and so may still hold.
    pub behind: Vec<Arc<Namespace>>,
    /// The units that it includes, and itself if it is one.
    pub units: Vec<usize>,
    /// It is that of the last of them.
    pub is_unit: bool,
    /// Those of them that are installed libraries', and may have more names in a later version.
    pub installed: Vec<usize>,
}

impl Namespace {
    pub fn unknown() -> Self {
        Self { partial: true, ..Self::default() }
    }

    /// The names that opening or including a module brings into scope.
    pub fn contents(module: Option<&Module>) -> Self {
        let Some(names) = module.and_then(Module::names) else { return Self::unknown() };
        let mut names = Self { is_unit: false, ..Self::clone(names) };
        names.values.extend(names.versioned.drain(..).map(|name| (name, None)));
        names
    }

    pub fn len(&self) -> usize {
        let tables = [self.values.len(), self.types.len(), self.constructors.len(), self.labels.len()];
        tables.iter().sum::<usize>() + self.modules.len() + self.signatures.len() + self.shadowed.len()
    }

    /// Whether a later item may hide one of its types or modules.
    pub fn clashes_with(&self, later: &Self) -> bool {
        let has_new_types =
            !(later.types.is_empty() && later.modules.is_empty() && later.signatures.is_empty());
        later.partial
            || self.partial && has_new_types
            || self.shares_a_path_with(later)
            || later.signatures.keys().any(|name| self.signatures.contains_key(name))
    }

    /// Whether both have a type, or a module, of one name.
    pub fn shares_a_path_with(&self, later: &Self) -> bool {
        later.types.keys().any(|name| self.types.contains_key(name))
            || later.modules.keys().any(|name| self.modules.contains_key(name))
    }

    /// Adds the names of a later `include`.
    pub fn extend(&mut self, later: &Self) {
        if later.partial {
            let earlier = std::mem::replace(self, later.clone());
            self.behind.push(Arc::new(earlier));
            return;
        }
        for (name, value) in &later.values {
            let hidden = self.values.insert(name.clone(), value.clone()).flatten();
            self.shadowed.extend(hidden.filter(|hidden| matches!(hidden.meaning, Meaning::Function(..))));
        }
        self.shadowed.extend(later.shadowed.iter().cloned());
        self.types.extend(later.types.clone());
        self.constructors.extend(later.constructors.clone());
        self.versioned.extend_from_slice(&later.versioned);
        self.units.extend(&later.units);
        self.installed.extend(&later.installed);
        self.modules.extend(later.modules.clone());
        self.signatures.extend(later.signatures.clone());
        for (name, records) in &later.labels {
            self.labels.entry(name.clone()).or_default().extend(records);
        }
    }

    /// Binds a name to something opaque, whatever sort of thing it names.
    pub fn hide(&mut self, name: &str) {
        if name.starts_with(char::is_uppercase) {
            self.constructors.insert(name.into(), None);
            self.modules.insert(name.into(), None);
        } else {
            self.values.insert(name.into(), None);
            self.types.insert(name.into(), None);
            self.labels.entry(name.into()).or_default().push(None);
        }
        self.signatures.insert(name.into(), None);
    }
}

impl Module {
    pub fn of(names: Namespace) -> Self {
        Self::Structure(Arc::new(names))
    }

    pub fn names(&self) -> Option<&Arc<Namespace>> {
        match self {
            Self::Structure(names) => Some(names),
            Self::Functor { .. } => None,
        }
    }
}
