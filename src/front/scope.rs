//! What each name means in a scope. Local variables are not in it: `resolve` keeps those apart.

use super::decls::Decls;
use super::ids::{ConstructorId, DeclId};
use super::namespace::{Module, Namespace, Scope, Table, TypeName};
use super::predefined;
use super::syntax::Node;
use super::values::{Annotation, Scheme};
use std::sync::Arc;

/// Above the predefined names.
pub const STDLIB_LAYER: usize = 1;

/// So many layers of one structure are never merged.
const FEW_LAYERS: usize = 24;

impl Scope {
    pub fn push(&mut self, names: Namespace) {
        self.layers.push(Arc::new(names));
    }

    pub fn open(&mut self, module: Option<&Module>) {
        match module.and_then(Module::names) {
            Some(names) if names.versioned.is_empty() => self.layers.push(names.clone()),
            _ => self.push(Namespace::contents(module)),
        }
    }

    /// Adds the names of one item of a structure that began with `start` layers.
    pub fn define(&mut self, names: &Namespace, start: usize) {
        let inside = self.layers.len() > start;
        match self.layers.last_mut().and_then(Arc::get_mut) {
            Some(top) if inside && !names.partial => top.extend(names),
            _ => self.push(names.clone()),
        }
        // Each `open` and each scope that is kept leaves a layer, and a lookup may go through all of them.
        // Merging those of like size keeps them few, and copies a name only a few times.
        while let Some([.., below, top]) = self.layers.get_mut(start + FEW_LAYERS..)
            && below.len() <= 2 * top.len() + 1
        {
            Arc::make_mut(below).extend(top);
            self.layers.pop();
        }
    }

    /// The scope before the first layer of unknown contents, if there is one.
    pub fn before_unknown(&self) -> Option<Self> {
        let index = self.layers.iter().position(|layer| layer.partial)?;
        Some(Self { layers: self.layers[..index].to_vec(), ..*self })
    }

    /// The innermost layer that binds a name or may.
    pub fn layer_of<T>(&self, name: &str, table: impl Fn(&Namespace) -> &Table<T>) -> Option<usize> {
        self.layers.iter().rposition(|layer| layer.partial || table(layer).contains_key(name))
    }

    /// What a name means, with the index of its layer.
    pub fn find<T>(&self, name: &str, table: impl Fn(&Namespace) -> &Table<T>) -> Option<(&T, usize)> {
        let index = self.layer_of(name, &table)?;
        Some((table(&self.layers[index]).get(name)?.as_ref()?, index))
    }

    /// The module at a `module_path` or an `extended_module_path`.
    pub fn module(&self, path: Node) -> Option<&Module> {
        match path.split_path() {
            (_, name) if name.kind() != "module_name" => None,
            (None, name) => Some(self.find(name.text(), |names| &names.modules)?.0),
            (Some(outer), name) => self.module(outer)?.names()?.modules.get(name.text())?.as_ref(),
        }
    }

    pub fn module_named(&self, path: &[impl AsRef<str>]) -> Option<&Module> {
        let (first, rest) = path.split_first()?;
        let first = self.find(first.as_ref(), |names| &names.modules)?.0;
        rest.iter().try_fold(first, |module, name| module.names()?.modules.get(name.as_ref())?.as_ref())
    }

    /// What a possibly qualified path names in one table.
    pub fn resolve<T>(&self, path: Node, table: impl Fn(&Namespace) -> &Table<T>) -> Option<&T> {
        match path.split_path() {
            (None, name) => Some(self.find(name.name(), table)?.0),
            (Some(module), name) => table(self.module(module)?.names()?).get(name.name())?.as_ref(),
        }
    }

    pub fn constructor(&self, written: Written) -> Option<ConstructorId> {
        match written {
            Written::Path(path) => self.resolve(path, |names| &names.constructors).copied(),
            Written::Symbol(symbol) => Some(*self.find(symbol, |names| &names.constructors)?.0),
        }
    }

    /// The latest record that has all of some labels, and no others if they are `complete`.
    pub fn record(&self, paths: &[Node], complete: bool, decls: &Decls) -> Option<DeclId> {
        let first = label(*paths.first()?);
        let layers = match qualifier(paths) {
            Some(module) => std::slice::from_ref(self.module(module)?.names()?),
            None => &self.layers[self.layers.iter().rposition(|layer| layer.partial).unwrap_or(0)..],
        };
        let records =
            layers.iter().rev().flat_map(|layer| layer.labels.get(first).into_iter().flatten().rev());
        records.map_while(|record| *record).find(|&record| {
            let declared = &decls[record].constructors[0];
            paths.iter().all(|&path| declared.field_named(label(path)).is_some())
                && (!complete || declared.fields.len() == paths.len())
        })
    }

    pub fn is_stdlib_module(&self, name: &str) -> bool {
        self.find(name, |names| &names.modules).is_some_and(|found| found.1 == STDLIB_LAYER)
    }

    /// Whether `a.(i)` or `s.[i]`, by the module that it names, runs Stdlib's primitives. A prelude may have included them.
    /// No signature can stand for other values, since these are `external`.
    pub fn has_stdlib_indexing(&self, name: &str) -> bool {
        fn declared<'m>(module: Option<&'m Module>, value: &str) -> Option<&'m Arc<Annotation>> {
            let Scheme::Declared(written) = &module?.names()?.values.get(value)?.as_ref()?.ty else {
                return None;
            };
            Some(written)
        }
        let is_that_of = |real: &str| {
            let real = self.layers.get(STDLIB_LAYER).and_then(|stdlib| stdlib.modules.get(real)?.as_ref());
            let used = &["get", "unsafe_get", "set", "unsafe_set"][..if name == "Array" { 4 } else { 2 }];
            used.iter().all(|value| {
                let both = declared(self.module_named(&[name]), value).zip(declared(real, value));
                both.is_some_and(|(own, real)| Arc::ptr_eq(own, real))
            })
        };
        self.is_stdlib_module(name) || is_that_of(name) || is_that_of(&format!("{name}Labels"))
    }

    /// Whether a path's first name is one that Stdlib itself put in scope.
    pub fn starts_in_stdlib(&self, path: Node) -> bool {
        head_of(path).is_some_and(|head| self.is_stdlib_module(head))
    }

    pub fn is_predefined_type(&self, name: &str) -> bool {
        fn body(ty: &TypeName) -> Option<&super::decls::Template> {
            ty.is_manifest.then_some(&ty.body)
        }
        let predefined = predefined::names().types.get(name).and_then(|ty| body(ty.as_ref()?));
        predefined.is_some() && predefined == self.find(name, |names| &names.types).and_then(|ty| body(ty.0))
    }

    /// Whether `Stdlib` and the predefined constructors mean themselves, as the code that we add needs.
    pub fn is_standard(&self) -> bool {
        self.is_stdlib_module("Stdlib") && self.has_plain_constructors()
    }

    pub fn has_plain_constructors(&self) -> bool {
        let mut constructors = predefined::names().constructors.iter();
        constructors.all(|(name, own)| self.constructor(Written::Symbol(name)) == *own)
    }
}

/// A constructor as the text names it.
#[derive(Clone, Copy)]
pub enum Written<'t> {
    Path(Node<'t>),
    Symbol(&'t str),
}

impl<'t> Written<'t> {
    /// From a constructor, or from an expression or a pattern that starts with one.
    pub fn of(node: Node<'t>) -> Self {
        match node.kind() {
            "unit" => Self::Symbol("()"),
            "empty_list" => Self::Symbol("[]"),
            "boolean" => Self::Symbol(node.text()),
            "cons_expression" | "list_expression" | "cons_pattern" | "list_pattern" => Self::Symbol("::"),
            "application_expression" | "constructor_pattern" => {
                node.children().next().map_or(Self::Path(node), Self::of)
            }
            _ => Self::Path(node),
        }
    }

    pub fn name(self) -> &'t str {
        match self {
            Self::Path(path) if path.has_token("(") => "::",
            Self::Path(path) => label(path),
            Self::Symbol(symbol) => symbol,
        }
    }

    pub fn qualifier(self) -> Option<Node<'t>> {
        if let Self::Path(path) = self { path.split_path().0 } else { None }
    }
}

/// The first module in a path.
pub fn head_of(path: Node<'_>) -> Option<&str> {
    path.descendants().find(|node| node.kind() == "module_name").map(Node::text)
}

pub fn label(path: Node<'_>) -> &str {
    path.split_path().1.text()
}

/// The labels of a record expression or a record pattern.
pub fn label_paths(record: Node<'_>) -> Vec<Node<'_>> {
    let fields = record.children().filter(|field| field.role().is_empty());
    fields.filter_map(|field| field.child("field_path")).collect()
}

/// One qualified label qualifies them all.
pub fn qualifier<'t>(labels: &[Node<'t>]) -> Option<Node<'t>> {
    labels.iter().find_map(|path| path.split_path().0)
}
