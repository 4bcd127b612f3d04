//! What each name means at a point of the program.
//!
//! A lookup gives `None` for a name that is unbound, bound to something opaque, or possibly
//! shadowed by a module of unknown contents.

use super::typed::Behaviour;
use super::unify::Ty;
use crate::front::syntax::Node;
use crate::reuse::core::{Constant, ConstructorId, DeclId, FileId, FunctionId, GateId, Template, Var};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Above the predefined names.
pub const STDLIB_LAYER: usize = 1;

/// So many layers of one structure are never merged.
const FEW_LAYERS: usize = 24;

#[derive(Clone)]
pub struct Value {
    pub meaning: Meaning,
    pub ty: Ty,
    pub polymorphic: bool,
}

#[derive(Clone)]
pub enum Meaning {
    Local(Var),
    Global,
    Constant(Constant),
    /// A top-level cell of constants. A field is `None` if it is some other global.
    Literal(ConstructorId, Rc<[Option<Constant>]>),
    Primitive(Behaviour, usize),
    Function(FunctionId, Rc<[GateId]>),
}

#[derive(Clone)]
pub struct TypeName {
    pub body: Template,
    /// Whether the compiler sees `float` here when it lays out a record, if that is certain.
    pub float: Option<bool>,
    /// Its own declaration lists its constructors. Any other name may be abstract to the compiler.
    pub is_manifest: bool,
}

#[derive(Clone)]
pub enum Module<'t> {
    Structure(Rc<Namespace<'t>>),
    /// A functor's body is elaborated once, with opaque parameters, and stands for every result.
    Functor {
        result: Option<Rc<Module<'t>>>,
        in_library: bool,
    },
}

/// A named module type. It is elaborated at each use, against that use's implementation.
#[derive(Clone)]
pub struct Signature<'t> {
    pub file: FileId,
    pub node: Node<'t>,
    pub scope: Rc<Scope<'t>>,
}

pub type Table<'t, T> = FxHashMap<&'t str, Option<T>>;

#[derive(Clone, Default)]
pub struct Namespace<'t> {
    pub values: Table<'t, Value>,
    pub types: Table<'t, TypeName>,
    pub constructors: Table<'t, ConstructorId>,
    /// The records that have each label, oldest first.
    pub labels: FxHashMap<&'t str, Vec<Option<DeclId>>>,
    pub modules: Table<'t, Module<'t>>,
    pub signatures: Table<'t, Signature<'t>>,
    /// It may hold other names too.
    pub partial: bool,
    /// The values that only some versions of Stdlib have.
    pub versioned: Vec<&'t str>,
    /// The functions that later names have hidden. Their variants have names of their own, and stay.
    pub shadowed: Vec<Value>,
    /// What it held before a part of unknown contents, and so may still hold.
    pub behind: Vec<Rc<Namespace<'t>>>,
    /// The units whose markers it exports: those that it includes, and itself if it is one.
    pub markers: Vec<usize>,
    /// Those of them that are installed libraries', and may have more names in a later version.
    pub installed: Vec<usize>,
}

impl<'t> Namespace<'t> {
    pub fn unknown() -> Self {
        Self { partial: true, ..Self::default() }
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
            self.behind.push(Rc::new(earlier));
            return;
        }
        for (&name, value) in &later.values {
            let hidden = self.values.insert(name, value.clone()).flatten();
            self.shadowed.extend(hidden.filter(|hidden| matches!(hidden.meaning, Meaning::Function(..))));
        }
        self.shadowed.extend(later.shadowed.iter().cloned());
        self.types.extend(later.types.iter().map(|(&name, ty)| (name, ty.clone())));
        self.constructors.extend(&later.constructors);
        self.versioned.extend(&later.versioned);
        self.markers.extend(&later.markers);
        self.installed.extend(&later.installed);
        self.modules.extend(later.modules.iter().map(|(&name, module)| (name, module.clone())));
        self.signatures.extend(later.signatures.iter().map(|(&name, sig)| (name, sig.clone())));
        for (name, records) in &later.labels {
            self.labels.entry(name).or_default().extend(records);
        }
    }

    /// Binds a name to something opaque, whatever sort of thing it names.
    pub fn hide(&mut self, name: &'t str) {
        if name.starts_with(char::is_uppercase) {
            self.constructors.insert(name, None);
            self.modules.insert(name, None);
        } else {
            self.values.insert(name, None);
            self.types.insert(name, None);
            self.labels.entry(name).or_default().push(None);
        }
        self.signatures.insert(name, None);
    }
}

impl<'t> Module<'t> {
    pub fn names(&self) -> Option<&Rc<Namespace<'t>>> {
        match self {
            Self::Structure(names) => Some(names),
            Self::Functor { .. } => None,
        }
    }
}

/// The names that opening or including a module brings into scope.
pub fn contents<'t>(module: Option<&Module<'t>>) -> Namespace<'t> {
    let Some(names) = module.and_then(Module::names) else { return Namespace::unknown() };
    let mut names = Namespace::clone(names);
    names.values.extend(names.versioned.drain(..).map(|name| (name, None)));
    names
}

#[derive(Default)]
pub struct Scope<'t> {
    /// Innermost last.
    pub layers: Vec<Rc<Namespace<'t>>>,
    /// The values bound inside expressions, each with the number of layers below it.
    locals: FxHashMap<&'t str, Vec<(Option<Value>, usize)>>,
    bound: Vec<&'t str>,
    /// The operators among `bound`.
    operators: Vec<&'t str>,
    pub outside: Rc<Outside<'t>>,
}

/// The names that lookups have found outside the file.
#[derive(Default)]
pub struct Outside<'t> {
    /// The layers that the file starts with.
    layers: usize,
    pub stdlib_values: RefCell<BTreeSet<&'t str>>,
    pub modules: RefCell<BTreeSet<&'t str>>,
    /// The values that were found behind the names of an installed module, with its unit.
    pub not_installed: RefCell<BTreeSet<(usize, String)>>,
}

/// A state of the scope to return to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    layers: usize,
    bound: usize,
    operators: usize,
}

impl<'t> Scope<'t> {
    pub fn of(layers: Vec<Rc<Namespace<'t>>>) -> Self {
        Self { layers, ..Self::default() }
    }

    /// Takes the present layers for those that a file starts with.
    pub fn start_file(&mut self) {
        self.outside = Rc::new(Outside { layers: self.layers.len(), ..Outside::default() });
    }

    pub fn without_locals(&self) -> Self {
        Self { outside: self.outside.clone(), ..Self::of(self.layers.clone()) }
    }

    pub fn mark(&self) -> Mark {
        Mark { layers: self.layers.len(), bound: self.bound.len(), operators: self.operators.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.layers.truncate(mark.layers);
        self.operators.truncate(mark.operators);
        for name in self.bound.drain(mark.bound..) {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
    }

    pub fn open(&mut self, module: Option<&Module<'t>>) {
        self.layers.push(match module.and_then(Module::names) {
            Some(names) if names.versioned.is_empty() => names.clone(),
            _ => Rc::new(contents(module)),
        });
    }

    /// Adds the names of one item of a structure that began at `start`.
    pub fn define(&mut self, names: &Namespace<'t>, start: Mark) {
        let inside = self.layers.len() > start.layers;
        match self.layers.last_mut().and_then(Rc::get_mut) {
            Some(top) if inside && !names.partial => top.extend(names),
            _ => self.layers.push(Rc::new(names.clone())),
        }
        // Each `open` and each named signature leaves a layer, and a lookup may go through all of them.
        // Merging those of like size keeps them few, and copies a name only a few times.
        while let Some([.., below, top]) = self.layers.get_mut(start.layers + FEW_LAYERS..)
            && below.len() <= 2 * top.len() + 1
        {
            Rc::make_mut(below).extend(top);
            self.layers.pop();
        }
    }

    pub fn bind(&mut self, name: &'t str, value: Option<Value>) {
        self.locals.entry(name).or_default().push((value, self.layers.len()));
        self.bound.push(name);
        if !name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '\'') {
            self.operators.push(name);
        }
    }

    pub fn value(&self, name: &str) -> Option<&Value> {
        let local = self.locals.get(name).and_then(|bindings| bindings.last());
        let floor = local.map_or(0, |&(_, depth)| depth);
        let mut above = self.layers.iter().enumerate().skip(floor);
        let found = above.rfind(|(_, layer)| layer.partial || layer.values.contains_key(name));
        let passed =
            self.layers[found.map_or(floor, |found| found.0 + 1)..].iter().flat_map(|layer| &layer.installed);
        if found.map_or(local.is_some(), |found| found.1.values.get(name).is_some_and(Option::is_some)) {
            self.outside.not_installed.borrow_mut().extend(passed.map(|&unit| (unit, name.to_owned())));
        }
        let Some((index, layer)) = found else { return local?.0.as_ref() };
        let (&name, value) = layer.values.get_key_value(name)?;
        if index == STDLIB_LAYER && value.is_some() && !layer.versioned.contains(&name) {
            self.outside.stdlib_values.borrow_mut().insert(name);
        }
        value.as_ref()
    }

    /// The innermost local of this name, even if an `open` may have shadowed it.
    pub fn local(&self, name: &str) -> Option<&Value> {
        self.locals.get(name)?.last()?.0.as_ref()
    }

    pub fn local_operators(&self) -> &[&'t str] {
        &self.operators
    }

    /// The innermost layer that binds a name or may, with its index.
    pub fn find<T>(
        &self,
        name: &str,
        table: impl for<'n> Fn(&'n Namespace<'t>) -> &'n Table<'t, T>,
    ) -> Option<(&T, usize)> {
        let mut layers = self.layers.iter().enumerate().rev();
        let (index, layer) = layers.find(|(_, layer)| layer.partial || table(layer).contains_key(name))?;
        Some((table(layer).get(name)?.as_ref()?, index))
    }

    /// The records that have a label, newest first, up to the first that is not known.
    pub fn records(&self, label: &str) -> Vec<DeclId> {
        let mut records = Vec::new();
        for layer in self.layers.iter().rev() {
            for record in layer.labels.get(label).into_iter().flatten().rev() {
                let Some(record) = record else { return records };
                records.push(*record);
            }
            if layer.partial {
                break;
            }
        }
        records
    }

    /// The module at a `module_path` or an `extended_module_path`.
    pub fn module(&self, path: Node<'t>) -> Option<Module<'t>> {
        match path.split_path() {
            (_, name) if name.kind() != "module_name" => None,
            (None, name) => {
                let (module, layer) = self.find(name.text(), |names| &names.modules)?;
                self.outside.modules.borrow_mut().extend((layer < self.outside.layers).then(|| name.text()));
                Some(module.clone())
            }
            (Some(outer), name) => self.module(outer)?.names()?.modules.get(name.text())?.clone(),
        }
    }

    pub fn module_named(&self, path: &[&str]) -> Option<Module<'t>> {
        let (first, rest) = path.split_first()?;
        let first = self.find(first, |names| &names.modules)?.0.clone();
        rest.iter().try_fold(first, |module, name| module.names()?.modules.get(*name)?.clone())
    }

    /// What a possibly qualified path names in one table.
    pub fn resolve<T: Clone>(
        &self,
        path: Node<'t>,
        table: impl for<'n> Fn(&'n Namespace<'t>) -> &'n Table<'t, T>,
    ) -> Option<T> {
        match path.split_path() {
            (None, name) => self.find(name.name(), table).map(|found| found.0.clone()),
            (Some(module), name) => table(self.module(module)?.names()?).get(name.name())?.clone(),
        }
    }

    /// Whether a layer added since `mark` may bind this constructor, label or module.
    pub fn is_local(&self, name: &str, mark: Mark) -> bool {
        let binds = |layer: &Namespace| {
            layer.constructors.contains_key(name)
                || layer.labels.contains_key(name)
                || layer.modules.contains_key(name)
        };
        self.layers[mark.layers..].iter().any(|layer| layer.partial || binds(layer))
    }

    /// Runs `look` without the layers that were added since `mark`.
    pub fn as_at<T>(&mut self, mark: Mark, look: impl FnOnce(&Self) -> T) -> T {
        let later = self.layers.split_off(mark.layers);
        let found = look(self);
        self.layers.extend(later);
        found
    }
}
