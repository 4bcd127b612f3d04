//! Which files form a compilation unit, and which units can name which.

use super::dune::{Build, Owner, Target, module_name};
use super::installed::{Installed, Module};
use crate::front::{LIBRARY, Reach, Surroundings, Unit, Wrapper};
use crate::reuse::core::FileId;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The sources from which a build makes a module that we don't see.
const GENERATORS: &[&str] = &["mll", "mly", "mlp", "cppo", "in", "re", "rei", "mlx", "mlpack", "atd", "c"];

/// A unit's index by its name. It is `None` for a module whose contents are not known.
type Names = FxHashMap<String, Option<usize>>;

/// Modules that name one another directly: those of a stanza, or else of a folder.
type Family<'p> = (Owner, &'p Path);

pub fn alone(path: &Path) -> Unit {
    let file = Some(FileId::of(0));
    Unit {
        implementation: file.filter(|_| !is_interface(path)),
        interface: file.filter(|_| is_interface(path)),
        surroundings: Surroundings::Unseen,
        ..Unit::named(module_name(path))
    }
}

/// `dialects` are the extensions that the project declares besides.
pub fn is_generator(path: &Path, dialects: &[String]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let extensions: Vec<_> = name.split('.').skip(1).collect();
    match extensions[..] {
        [_, ..] if dialects.contains(&extensions.join(".")) => true,
        [only] => GENERATORS.contains(&only) && !matches!(only, "in" | "c"),
        ["pp", ..] => false,
        [first, last] => {
            [first, last].iter().any(|extension| matches!(*extension, "ml" | "mli"))
                && [first, last].iter().any(|extension| GENERATORS.contains(extension))
        }
        _ => false,
    }
}

pub fn is_interface(path: &Path) -> bool {
    path.file_name().unwrap_or_default().to_string_lossy().split('.').skip(1).any(|part| part == "mli")
}

struct Finder<'p> {
    build: &'p Build,
    installed: &'p Installed,
    units: Vec<Unit>,
    families: BTreeMap<Family<'p>, Names>,
    /// The names that each of the project's libraries gives to its users.
    exports: BTreeMap<usize, Names>,
    /// The units of the installed modules whose interfaces were read.
    foreign: BTreeMap<&'p Module, usize>,
}

/// `sources` has every file that a module comes from, by the resolved path at which it is compiled, with its
/// id if it is read. The interfaces that are `installed` have the ids from `first_interface` on.
pub fn find(
    sources: &BTreeMap<PathBuf, Option<FileId>>,
    build: &Build,
    installed: &Installed,
    first_interface: FileId,
) -> Vec<Unit> {
    let (units, families, exports, foreign) = Default::default();
    let mut finder = Finder { build, installed, units, families, exports, foreign };
    let mut members: BTreeMap<usize, Vec<Family>> = BTreeMap::new();
    let mut known = BTreeMap::new();
    for ((folder, _), unit) in without_split_files(pair(sources)) {
        // The copies of a source in several stanzas are one unit.
        let files = Some((unit.implementation, unit.interface)).filter(|files| *files != (None, None));
        let earlier = files.and_then(|files| known.get(&files).copied());
        let index = earlier.unwrap_or_else(|| finder.push(Unit::named(unit.name.clone())));
        known.extend(files.map(|files| (files, index)));
        members.entry(index).or_default().push(finder.add_member(folder, index, unit));
    }
    finder.add_qualified_folders();
    finder.add_installed(first_interface);
    for library in (0..build.targets.len()).filter(|&index| build.targets[index].is_library()) {
        let names = finder.exported(library);
        finder.exports.insert(library, names);
    }
    let everywhere = finder.modules_anywhere();
    let mut visible = BTreeMap::new();
    // Without dune, a folder is taken for a whole program if it has a `main.ml`.
    let has_main = finder.units.iter().any(|unit| unit.name == "Main");
    let is_whole = build.is_whole();
    for (index, families) in members {
        let is_in_program = |family: &Family| match family.0 {
            Owner::Target(target) => {
                !build.targets[target].is_published() && !build.targets.iter().all(|it| it.is_library())
            }
            Owner::Unsure => false,
            _ => has_main && build.targets.is_empty(),
        };
        finder.units[index].is_in_program =
            is_whole && families.iter().all(is_in_program) && !finder.units[index].generated;
        let flags = match families[0].0 {
            Owner::Target(target) => build.targets[target].flags.clone().unwrap_or_default(),
            _ => Default::default(),
        };
        let is_beside_own_stdlib = |family: &Family| {
            let is_wrapped =
                |target: &Target| target.is_wrapped() && target.wrapper().is_none_or(|name| name != "Stdlib");
            matches!(family.0, Owner::Target(target) if is_wrapped(&build.targets[target]))
                && finder.families[family].contains_key("Stdlib")
        };
        let has_own_stdlib = families.iter().all(is_beside_own_stdlib) && flags.opened.is_empty();
        let neighbours = visible.entry(families).or_insert_with_key(|families: &Vec<Family>| {
            let all = families.iter().map(|&family| finder.visible_in(family, &everywhere));
            Arc::new(all.reduce(agreed).unwrap_or_default())
        });
        let unit = &mut finder.units[index];
        (unit.neighbours, unit.opened) = (Arc::clone(neighbours), flags.opened);
        // Its neighbours may depend on it without naming it, so it can't come to depend on them.
        if unit.name == "Stdlib" {
            unit.neighbours = Arc::new(neighbours.keys().map(|name| (name.clone(), None)).collect());
        }
        if has_own_stdlib && !flags.without_stdlib {
            unit.surroundings = Surroundings::BesideOwnStdlib;
        } else if flags.without_stdlib || unit.neighbours.contains_key("Stdlib") {
            unit.surroundings = Surroundings::WithoutStdlib;
        }
    }
    finder.units
}

/// The units by folder and name.
fn pair(sources: &BTreeMap<PathBuf, Option<FileId>>) -> BTreeMap<(&Path, String), Unit> {
    let mut units = BTreeMap::new();
    for (path, &source) in sources {
        let (folder, name) = (path.parent().unwrap_or(path), module_name(path));
        let unit = units.entry((folder, name.clone())).or_insert_with(|| Unit::named(name));
        let slot = if is_interface(path) { &mut unit.interface } else { &mut unit.implementation };
        // With two sources for one module, it is not known which is built.
        unit.generated |= source.is_none() || slot.is_some();
        *slot = slot.or(source);
    }
    units.values_mut().filter(|unit| unit.generated).for_each(|unit| unit.implementation = None);
    units
}

/// A file that has one partner here and another there is read in neither place.
fn without_split_files<K: Ord>(mut units: BTreeMap<K, Unit>) -> BTreeMap<K, Unit> {
    let pairs = BTreeSet::from_iter(units.values().map(|unit| [unit.implementation, unit.interface]));
    let mut seen = BTreeSet::new();
    let split = BTreeSet::from_iter(pairs.into_iter().flatten().flatten().filter(|&file| !seen.insert(file)));
    for unit in units.values_mut() {
        if unit.implementation.iter().chain(&unit.interface).any(|file| split.contains(file)) {
            *unit = Unit { generated: true, ..Unit::named(unit.name.clone()) };
        }
    }
    units
}

/// A name that means different things in two places is opaque.
fn agreed(first: Names, second: Names) -> Names {
    let meaning =
        |name: &String| first.get(name).filter(|_| first.get(name) == second.get(name)).copied().flatten();
    first.keys().chain(second.keys()).map(|name| (name.clone(), meaning(name))).collect()
}

/// A name that is given twice means neither unit.
fn add(names: &mut Names, name: &str, unit: Option<usize>) {
    names.entry(name.to_owned()).and_modify(|earlier| *earlier = None).or_insert(unit);
}

/// A module with the name of one of Stdlib's is left opaque where it is not a sibling.
fn unless_in_stdlib(name: &str, unit: Option<usize>) -> Option<usize> {
    let declaration = format!("\nmodule {name} ");
    unit.filter(|_| !LIBRARY.iter().any(|file| file.module == Some(name) || file.text.contains(&declaration)))
}

impl<'p> Finder<'p> {
    fn push(&mut self, unit: Unit) -> usize {
        self.units.push(unit);
        self.units.len() - 1
    }

    fn add_member(&mut self, folder: &'p Path, index: usize, unit: Unit) -> Family<'p> {
        let family = match (self.build.owner(folder, &unit.name), self.build.folder(folder)) {
            (owner @ Owner::Target(_), Some(here)) if !here.qualified => (owner, &*here.home),
            (owner, _) => (owner, folder),
        };
        let target =
            if let Owner::Target(index) = family.0 { Some(&self.build.targets[index]) } else { None };
        let (Unit { name, implementation, interface, generated, .. }, own) = (unit, &mut self.units[index]);
        (own.implementation, own.interface) = (implementation, interface);
        own.generated |= generated || target.is_some_and(|target| target.is_virtual(&name));
        if target.is_some_and(|target| target.is_published() && target.exports(&name)) {
            own.reach = Reach::Published;
        }
        let is_hidden = target.is_some_and(|target| target.is_implementation());
        add(self.families.entry(family).or_default(), &name, Some(index).filter(|_| !is_hidden));
        family
    }

    /// Each is a module of the folder above it. The deepest come first.
    fn add_qualified_folders(&mut self) {
        for (index, target) in self.build.targets.iter().enumerate() {
            let below =
                self.build.folders_of(&target.folder).filter(|(path, it)| it.qualified && *path != it.home);
            for (path, _) in Vec::from_iter(below).into_iter().rev() {
                let (owner, name) = (Owner::Target(index), module_name(path));
                let is_sure = !self.families.contains_key(&(Owner::Unsure, path));
                let unit = match self.families.get(&(owner, path)) {
                    Some(members) if is_sure => self.gathering(&name, members.clone()),
                    None if is_sure => continue,
                    _ => None,
                };
                add(self.families.entry((owner, path.parent().unwrap_or(path))).or_default(), &name, unit);
            }
        }
    }

    /// The member of that name, or else a unit for the wrapper that dune writes.
    fn gathering(&mut self, name: &str, members: Names) -> Option<usize> {
        match members.get(name) {
            Some(&main) => main,
            None => Some(
                self.push(Unit { wrapper: Some(Wrapper::from_iter(members)), ..Unit::named(name.into()) }),
            ),
        }
    }

    fn add_installed(&mut self, first: FileId) {
        for (id, module) in (first.0..).zip(self.installed.interfaces.keys()) {
            let unit =
                Unit { interface: Some(FileId(id)), reach: Reach::Foreign, ..Unit::named(module.1.clone()) };
            let index = self.push(unit);
            self.foreign.insert(module, index);
        }
        let all = self.installed.visible.values().flatten();
        let neighbours = Arc::new(self.installed_names(BTreeSet::from_iter(all)));
        self.foreign.values().for_each(|&index| self.units[index].neighbours = neighbours.clone());
    }

    fn installed_names(&self, modules: impl IntoIterator<Item = &'p Module>) -> Names {
        let mut names = Names::default();
        for module in modules {
            add(&mut names, &module.1, unless_in_stdlib(&module.1, self.foreign.get(module).copied()));
        }
        names
    }

    fn exported(&mut self, index: usize) -> Names {
        let (build, library) = (self.build, &self.build.targets[index]);
        let own = self.families.get(&(Owner::Target(index), &*library.folder)).into_iter().flatten();
        let modules: Names =
            own.map(|(name, unit)| (name.clone(), unit.filter(|_| library.exports(name)))).collect();
        let Some(name) = library.wrapper() else { return modules };
        let is_unlisted = |folder| self.families.contains_key(&(Owner::Unsure, folder));
        let is_partial = build.folders_of(&library.folder).any(|(path, folder)| {
            folder.doubt.is_some()
                || folder.doubt_of_modules.is_some()
                || is_unlisted(path) && library.has_module("") != Some(false)
        });
        // The module that is not known may be the main one.
        let is_known = modules.contains_key(&name)
            || !(is_partial || library.is_implementation() || library.flags.is_err());
        let unit = is_known.then(|| self.gathering(&name, modules)).flatten();
        Names::from_iter([(name, unit)])
    }

    fn visible_in(&self, (owner, folder): Family, everywhere: &Names) -> Names {
        let (mut names, home) = match owner {
            Owner::Target(target) => (self.modules_around(target), &*self.build.targets[target].folder),
            _ => (everywhere.clone(), folder),
        };
        let levels = Vec::from_iter(folder.ancestors().take_while(|above| above.starts_with(home)));
        for level in levels.into_iter().rev() {
            names.extend(self.families.get(&(owner, level)).cloned().unwrap_or_default());
        }
        names
    }

    /// What a stanza's modules see besides one another. Whatever might be in scope is there as an opaque
    /// module, since it may hide one of Stdlib's.
    fn modules_around(&self, target: usize) -> Names {
        let (build, user) = (self.build, &self.build.targets[target]);
        let mut names = self.installed_names(self.installed.visible.get(&target).into_iter().flatten());
        for library in build.libraries_of(target) {
            let is_together = user.may_rest_on(&build.targets[library]);
            for (name, &unit) in &self.exports[&library] {
                add(&mut names, name, unless_in_stdlib(name, unit.filter(|_| is_together)));
            }
        }
        let others = self.exports.iter().filter(|(library, _)| **library != target).map(|(_, names)| names);
        let is_unread = |folder| build.folder(folder).is_some_and(|folder| folder.doubt.is_some());
        let unread =
            self.families.iter().filter(|(family, _)| family.0 == Owner::Loose && is_unread(family.1));
        for name in others
            .chain(unread.map(|(_, names)| names))
            .flat_map(Names::keys)
            .filter(|name| *name != "Stdlib")
        {
            names.entry(name.clone()).or_insert(None);
        }
        let unsure =
            build.folders_of(&user.folder).filter_map(|(path, _)| self.families.get(&(Owner::Unsure, path)));
        names.extend(unsure.flat_map(Names::keys).map(|name| (name.clone(), None)));
        names
    }

    /// For a module that no stanza builds. One in another folder is known if its name is unique and no dune
    /// file can hide it in a library. Otherwise it is opaque, and still shadows Stdlib's module of that name.
    fn modules_anywhere(&self) -> Names {
        let mut names = Names::default();
        for (name, unit) in self.families.values().flatten().filter(|(name, _)| *name != "Stdlib") {
            add(&mut names, name, unless_in_stdlib(name, unit.filter(|_| !self.build.has_dune)));
        }
        names
    }
}
