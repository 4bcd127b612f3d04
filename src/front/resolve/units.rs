//! A whole unit: the scope that its files start with, its implementation and its interface.

use super::gates::Ascription;
use super::resolver::Resolver;
use crate::front::ids::FileId;
use crate::front::library::{BASE_LIST, BASE_LIST_UNIT, LIBRARY};
use crate::front::namespace::{Module, Namespace, Scope};
use crate::front::predefined;
use crate::front::resolved::Resolved;
use crate::front::syntax::{Node, Tree};
use crate::front::unit::{Reach, Surroundings, Unit};
use crate::limits::Limit;
use smol_str::SmolStr;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The names that even the shortest file may bring in.
const LEAST_NAMES: usize = 20_000;

/// What a unit can see of the others.
struct Others<'o> {
    stdlib: Arc<Namespace>,
    units: &'o BTreeMap<usize, &'o Resolved>,
}

impl Others<'_> {
    fn module(&self, unit: Option<usize>) -> Option<Module> {
        self.units.get(&unit?)?.module.clone()
    }

    /// Gives the functions of an installed module the meanings of our models of them.
    fn lend_models(&self, described: &str, installed: &mut Namespace) {
        let models = self.stdlib.modules.get(described).and_then(|module| module.as_ref()?.names());
        for (name, model) in models.iter().flat_map(|models| &models.values) {
            if let Some(own) = installed.values.get_mut(name) {
                own.clone_from(model);
            }
        }
    }
}

impl<'t> Resolver<'t> {
    /// `earlier` has the units that it names, but for those that it is in a cycle with.
    pub fn unit(
        mut self,
        index: usize,
        unit: &Unit,
        library: &Resolved,
        earlier: &BTreeMap<usize, &Resolved>,
    ) -> Resolved {
        let stdlib = library.module.as_ref().and_then(Module::names).cloned();
        let others = Others { stdlib: stdlib.unwrap_or_else(|| Namespace::unknown().into()), units: earlier };
        earlier.values().chain([&library]).for_each(|other| self.output.disguises.inherit(&other.disguises));
        self.unit.is_foreign = unit.reach == Reach::Foreign;

        let mut module = unit.wrapper.as_ref().map(|members| {
            let modules = members.iter().map(|(name, &unit)| (name.into(), others.module(unit))).collect();
            Module::of(Namespace { modules, ..Namespace::default() })
        });
        let first = self.decls.next();
        if let Some(root) = unit.implementation.and_then(|file| self.enter(file, unit, &others)) {
            module = Some(Module::of(self.structure(root)));
        }
        if let Some(file) = unit.interface {
            module = self.enter(file, unit, &others).and_then(|root| match unit.implementation {
                None if !unit.generated => Some(Module::of(self.structure(root))),
                _ => self.ascribe(root, module.as_ref(), first, &Ascription::InPlace),
            });
        }
        if let Some(Module::Structure(names)) = &mut module {
            let names = Arc::make_mut(names);
            names.units.push(index);
            names.is_unit = true;
            names.installed.extend(self.unit.is_foreign.then_some(index));
            if self.unit.is_foreign && unit.name == BASE_LIST_UNIT {
                others.lend_models(BASE_LIST, names);
            }
        }
        if unit.sealed {
            self.seal_signatures(module.iter().cloned().collect());
        }
        self.finish(module)
    }

    /// Sets up a file's scope.
    fn enter(&mut self, file: FileId, unit: &Unit, others: &Others) -> Option<Node<'t>> {
        let tree = self.trees[file.0].as_deref()?;
        let named = unit.named_in(tree).map(|(name, neighbour)| (name.into(), others.module(neighbour)));
        let mut neighbours = Namespace { modules: named.collect(), ..Namespace::default() };
        // `a.(i)` names `Array`, and a helper may name a type in any module of Stdlib.
        for name in others.stdlib.modules.keys().filter(|name| unit.neighbours.contains_key(name.as_str())) {
            neighbours.modules.entry(name.clone()).or_default();
        }
        let neighbours = Arc::new(neighbours);
        let mut layers = vec![predefined::names().clone(), others.stdlib.clone()];
        if matches!(unit.surroundings, Surroundings::Unseen | Surroundings::WithoutStdlib) {
            layers.extend([Arc::new(Namespace::unknown()), predefined::names().clone()]);
        }
        layers.push(neighbours.clone());
        self.scope = Scope { file, layers, outer: 0 };
        for path in &unit.opened {
            let module = self.scope.module_named(&Vec::from_iter(path.split('.'))).cloned();
            self.scope.open(module.as_ref());
            // Dune opens a wrapped library's own modules last, so such a name may mean either.
            let opened = module.iter().filter_map(Module::names).flat_map(|names| names.modules.keys());
            let clashes = opened.filter(|name| neighbours.modules.contains_key(*name));
            let modules = clashes.map(|name| (name.clone(), None)).collect();
            self.scope.push(Namespace { modules, ..Namespace::default() });
        }
        self.scope.outer = self.scope.layers.len();
        self.output.tops.push(self.scope.clone());
        self.module_path = vec![unit.name.as_str().into()];
        self.unit.budget = (file, LEAST_NAMES + Limit::Names.size() * tree.root().span().range().len());
        // What we add at the top of a file comes after the modules that the build opens.
        if !unit.opened.is_empty() && !self.scope.is_standard() {
            self.output.unread.push(file);
            return None;
        }
        Some(tree.root())
    }

    /// The Stdlib's description, as one unit whose module has the names that every file starts with.
    pub fn library(mut self) -> Resolved {
        let mut stdlib = Arc::new(Namespace::default());
        for (index, (file, tree)) in LIBRARY.iter().zip(self.trees).enumerate() {
            let Some(tree) = tree else { return self.finish(None) };
            self.module_path = file.module.into_iter().map(SmolStr::from).collect();
            let layers = vec![predefined::names().clone(), stdlib.clone()];
            self.scope = Scope { file: FileId(index), layers, outer: 0 };
            let names = self.structure(tree.root());
            match file.module {
                Some(name) => {
                    let earlier = stdlib.modules.get(name).and_then(|module| module.as_ref()?.names());
                    let mut all =
                        earlier.map_or_else(Namespace::default, |earlier| Namespace::clone(earlier));
                    all.extend(&names);
                    Arc::make_mut(&mut stdlib).modules.insert(name.into(), Some(Module::of(all)));
                }
                None => Arc::make_mut(&mut stdlib).extend(&names),
            }
        }
        // After `open Stdlib`, the name of a module that only some versions have may still mean the user's.
        let mut itself = Namespace::clone(&stdlib);
        itself.modules.extend(versioned_modules(self.trees).map(|name| (name.into(), None)));
        Arc::make_mut(&mut stdlib).modules.insert("Stdlib".into(), Some(Module::of(itself)));
        self.finish(Some(Module::Structure(stdlib)))
    }
}

/// Those of Stdlib's modules that have a `[@@since]`, which is their only attribute.
fn versioned_modules(trees: &[Option<Arc<Tree>>]) -> impl Iterator<Item = &str> {
    let own = LIBRARY.iter().zip(trees).filter(|(file, _)| file.module.is_none());
    let items = own.filter_map(|(_, tree)| tree.as_ref()).flat_map(|tree| tree.root().children());
    let bindings = items.filter_map(|item| item.child("module_binding"));
    let versioned = bindings.filter(|binding| binding.child("item_attribute").is_some());
    versioned.filter_map(|binding| Some(binding.child("module_name")?.text()))
}
