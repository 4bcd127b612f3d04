//! Compilation units, in the order of their dependencies.

use super::Bridge;
use super::gates::Ascription;
use super::limits::NameBudget;
use super::scope::{Module, Namespace, Scope};
use crate::front::syntax::Tree;
use crate::reuse::core::{FileId, UnitFiles};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;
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
}

impl Unit {
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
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
}

/// What the compiler has in scope before a unit's first line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Surroundings {
    /// Stdlib and the unit's neighbours.
    #[default]
    Known,
    /// The file is seen alone, so only the compiler's predefined names are taken as they look.
    Unseen,
    /// As `Unseen`, and `Stdlib` itself may be missing or be the project's own.
    WithoutStdlib,
}

#[derive(Clone)]
enum Progress<'t> {
    Waiting,
    Started,
    Done(Option<Module<'t>>),
}

pub struct Project<'t> {
    pub units: &'t [Unit],
    progress: Vec<Progress<'t>>,
    stdlib: Rc<Namespace<'t>>,
    /// The scope that each file started with.
    tops: Vec<(FileId, &'t Unit, Scope<'t>)>,
}

impl<'t> Project<'t> {
    /// The unit that has just these names, if one has.
    pub fn unit_of(&self, names: &Rc<Namespace<'t>>) -> Option<usize> {
        names.markers.last().copied().filter(|&index| {
            matches!(&self.progress[index], Progress::Done(Some(Module::Structure(own))) if Rc::ptr_eq(own, names))
        })
    }
}

impl<'t> Bridge<'t> {
    pub(super) fn project(&mut self, units: &'t [Unit]) -> Project<'t> {
        let files = |unit: &Unit| UnitFiles {
            name: unit.name.clone(),
            implementation: unit.implementation,
            interface: unit.interface,
            takes_marker: !unit.generated
                && unit.reach != Reach::Foreign
                && unit.implementation.iter().chain(&unit.interface).all(|file| self.trees[file.0].is_some()),
        };
        self.units.all = units.iter().map(files).collect();
        self.find_rivals(units);
        let progress = vec![Progress::Waiting; units.len()];
        let mut project = Project { units, progress, stdlib: self.library(), tops: Vec::new() };
        (0..units.len()).for_each(|index| _ = self.unit(index, &mut project));
        project.tops.iter().for_each(|(file, unit, top)| self.assume_lookups(*file, unit, top, &project));
        project
    }

    /// A unit that is reached again through a cycle is opaque there.
    fn unit(&mut self, index: usize, project: &mut Project<'t>) -> Option<Module<'t>> {
        self.exposure.current().into_iter().for_each(|user| user.uses.push(index));
        match &project.progress[index] {
            Progress::Waiting => project.progress[index] = Progress::Started,
            Progress::Started => return None,
            Progress::Done(module) => return module.clone(),
        }
        self.exposure.reading.push(index);
        let unit = &project.units[index];
        let mut module = unit.wrapper.as_ref().map(|members| {
            let members =
                members.iter().map(|(name, unit)| (&**name, unit.and_then(|unit| self.unit(unit, project))));
            Module::Structure(Rc::new(Namespace { modules: members.collect(), ..Namespace::default() }))
        });
        let tree = unit.implementation.and_then(|file| self.enter(file, unit, project));
        let first = self.types.decls.len() as u32;
        if let Some(tree) = tree {
            module = Some(Module::Structure(Rc::new(self.structure(tree.root()))));
        }
        self.units.all[index].takes_marker &= unit.implementation.is_none() || module.is_some();
        if let Some(file) = unit.interface {
            module = self.enter(file, unit, project).and_then(|tree| match unit.implementation {
                None if !unit.generated => Some(Module::Structure(Rc::new(self.structure(tree.root())))),
                _ => {
                    self.first_sealed = first;
                    self.ascribe(tree.root(), module.as_ref(), &Ascription::InPlace)
                }
            });
        }
        if let Some(Module::Structure(names)) = &mut module {
            let names = Rc::make_mut(names);
            names.markers.push(index);
            names.installed.extend((unit.reach == Reach::Foreign).then_some(index));
        }
        if unit.sealed {
            self.freeze_signatures(module.iter().cloned().collect());
        }
        self.exposure.reading.pop();
        project.progress[index] = Progress::Done(module.clone());
        module
    }

    /// Elaborates the units that a file names, then sets up the file's scope.
    pub(super) fn enter(
        &mut self,
        file: FileId,
        unit: &'t Unit,
        project: &mut Project<'t>,
    ) -> Option<&'t Tree> {
        let tree = self.trees[file.0]?;
        let mut neighbours = Namespace::default();
        let opened = unit.opened.iter().filter_map(|path| path.split('.').next());
        for name in opened.chain(tree.outline.module_references.iter().map(String::as_str)) {
            if let Some(neighbour) = unit.neighbours.get(name) {
                neighbours.modules.insert(name, neighbour.and_then(|index| self.unit(index, project)));
            }
        }
        // `a.(i)` names `Array`, and a helper may name a type in any module of Stdlib.
        for &name in project.stdlib.modules.keys().filter(|name| unit.neighbours.contains_key(**name)) {
            neighbours.modules.entry(name).or_default();
        }
        let predefined = self.predefined.names.clone();
        let mut layers = vec![predefined.clone(), project.stdlib.clone()];
        if unit.surroundings != Surroundings::Known {
            layers.extend([Rc::new(Namespace::unknown()), predefined]);
        }
        let neighbours = Rc::new(neighbours);
        layers.push(neighbours.clone());
        self.scope = Scope::of(layers);
        for path in &unit.opened {
            let module = self.scope.module_named(&path.split('.').collect::<Vec<_>>());
            self.scope.open(module.as_ref());
            // Dune opens a wrapped library's own modules last, so such a name may mean either.
            let opened =
                module.as_ref().and_then(Module::names).into_iter().flat_map(|names| names.modules.keys());
            let clashes =
                opened.filter(|name| neighbours.modules.contains_key(*name)).map(|&name| (name, None));
            self.scope.layers.push(Rc::new(Namespace { modules: clashes.collect(), ..Namespace::default() }));
        }
        self.scope.start_file();
        project.tops.push((file, unit, self.scope.without_locals()));
        (self.file, self.surroundings, self.module_path) =
            (file, unit.surroundings, vec![unit.name.as_str()]);
        self.reach = unit.reach;
        self.assume_surroundings(unit);
        self.name_budget = NameBudget::of(file, tree.root());
        if !unit.opened.is_empty() && !self.can_print_header() {
            self.note_hidden_by_flags(tree.root());
            return None;
        }
        Some(tree)
    }
}
