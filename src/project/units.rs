//! Which files form a compilation unit, and which units can name which.

use super::dune::{Build, Owner, module_name};
use crate::bridge::{LIBRARY, Surroundings, Unit, Wrapper};
use crate::ir::FileId;
use crate::pipeline::file_id;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The sources from which a build makes a module that we don't see.
const GENERATORS: &[&str] = &["mll", "mly", "mlp", "cppo", "in", "re", "rei", "mlx", "mlpack", "atd", "c"];

/// A unit's index by its name. It is `None` for a module whose contents are not known.
type Names = FxHashMap<String, Option<usize>>;

/// Modules that name one another directly: those of a stanza, or else of a folder.
type Family<'p> = (Owner, &'p Path);

pub fn alone(path: &Path) -> Unit {
    let file = Some(file_id(0));
    Unit {
        implementation: file.filter(|_| !is_interface(path)),
        interface: file.filter(|_| is_interface(path)),
        surroundings: Surroundings::Unseen,
        ..Unit::named(module_name(path))
    }
}

pub fn is_generator(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let extensions: Vec<_> = name.split('.').skip(1).collect();
    match extensions[..] {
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

/// `sources` has every file that a module comes from, by its resolved path, with its id if it is read.
pub fn find(sources: &BTreeMap<PathBuf, Option<FileId>>, build: &Build) -> Vec<Unit> {
    let mut paired = pair(sources, build);
    let mut families: BTreeMap<Family, Names> = BTreeMap::new();
    let mut members = Vec::new();
    for (index, ((folder, name), unit)) in paired.iter_mut().enumerate() {
        let family = family_of(folder, name, build);
        let is_hidden =
            matches!(family.0, Owner::Target(target) if build.targets[target].is_implementation());
        add(families.entry(family).or_default(), name, Some(index).filter(|_| !is_hidden));
        unit.implementation = unit.implementation.filter(|_| !unit.generated);
        members.push(family);
    }
    let mut units: Vec<_> = paired.into_values().collect();
    let libraries = build.targets.iter().enumerate().filter(|(_, target)| target.is_library());
    let exports =
        libraries.map(|(index, _)| (index, exported(index, &families, build, &mut units))).collect();

    let everywhere = modules_anywhere(&families, build.has_dune);
    let visible = |(&family, own): (&Family, &Names)| {
        let mut names = match family.0 {
            Owner::Target(target) => modules_around(target, &families, &exports, build),
            _ => everywhere.clone(),
        };
        names.extend(own.clone());
        Arc::new(names)
    };
    let visible: BTreeMap<_, _> = families.keys().copied().zip(families.iter().map(visible)).collect();
    for (unit, family) in units.iter_mut().zip(members) {
        let opened = match family.0 {
            _ if build.folder(family.1).is_some_and(|folder| folder.unknown_flags) => None,
            Owner::Target(target) => build.targets[target].opened(),
            _ => Some(Vec::new()),
        };
        unit.neighbours = visible[&family].clone();
        if opened.is_none() || unit.neighbours.contains_key("Stdlib") {
            unit.surroundings = Surroundings::WithoutStdlib;
        }
        unit.opened = opened.unwrap_or_default();
    }
    units
}

/// The units by folder and name.
fn pair<'p>(
    sources: &'p BTreeMap<PathBuf, Option<FileId>>,
    build: &'p Build,
) -> BTreeMap<(&'p Path, String), Unit> {
    let mut units = BTreeMap::new();
    let made =
        build.named_by_rules.iter().filter(|path| !sources.contains_key(*path)).map(|path| (path, &None));
    for (path, &source) in sources.iter().chain(made) {
        let (folder, name) = (path.parent().unwrap_or(path), module_name(path));
        let unit = units.entry((folder, name.clone())).or_insert_with(|| Unit::named(name));
        let slot = if is_interface(path) { &mut unit.interface } else { &mut unit.implementation };
        // With two sources for one module, it is not known which is built.
        unit.generated |= source.is_none() || slot.is_some();
        *slot = slot.or(source);
    }
    units
}

fn family_of<'p>(folder: &'p Path, module: &str, build: &'p Build) -> Family<'p> {
    match (build.owner(folder, module), build.folder(folder)) {
        (owner @ Owner::Target(_), Some(here)) if !here.qualified => (owner, &here.home),
        (owner, _) => (owner, folder),
    }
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

/// The names that a library gives to its users. This adds a unit for a wrapper that dune writes.
fn exported(index: usize, families: &BTreeMap<Family, Names>, build: &Build, units: &mut Vec<Unit>) -> Names {
    let library = &build.targets[index];
    let own = families.get(&(Owner::Target(index), &*library.folder)).into_iter().flatten();
    let modules: Names =
        own.map(|(name, unit)| (name.clone(), unit.filter(|_| library.exports(name)))).collect();
    let Some(name) = library.wrapper() else { return modules };
    let is_unlisted = |folder| families.contains_key(&(Owner::Unsure, folder));
    let partial = build.folders_of(&library.folder).any(|(path, folder)| {
        folder.has_copies || folder.qualified || is_unlisted(path) && library.has_module("") != Some(false)
    });
    let unit = match modules.get(&name) {
        Some(&main) => main,
        // The module that is not known may be the main one.
        None if partial || library.is_implementation() => None,
        None => {
            let wrapper = Some(Wrapper::from_iter(modules));
            units.push(Unit { wrapper, ..Unit::named(name.clone()) });
            Some(units.len() - 1)
        }
    };
    Names::from_iter([(name, unit)])
}

/// What a stanza's modules see besides one another. Whatever might be in scope is there as an opaque
/// module, since it may hide one of Stdlib's.
fn modules_around(
    target: usize,
    families: &BTreeMap<Family, Names>,
    exports: &BTreeMap<usize, Names>,
    build: &Build,
) -> Names {
    let mut names = Names::default();
    for (name, &unit) in build.libraries_of(target).iter().flat_map(|library| &exports[library]) {
        add(&mut names, name, unless_in_stdlib(name, unit));
    }
    let others =
        exports.iter().filter(|(library, _)| **library != target).flat_map(|(_, names)| names.keys());
    others.filter(|name| *name != "Stdlib").for_each(|name| _ = names.entry(name.clone()).or_insert(None));
    for (path, folder) in build.folders_of(&build.targets[target].folder) {
        let unsure = [Owner::Unsure, Owner::Target(target)].map(|owner| families.get(&(owner, path)));
        names.extend(unsure.into_iter().flatten().flat_map(Names::keys).map(|name| (name.clone(), None)));
        names.extend(folder.qualified.then(|| (module_name(path), None)));
    }
    names
}

/// For a module that no stanza builds. One in another folder is known if its name is unique and no dune
/// file can hide it in a library. Otherwise it is opaque, and still shadows Stdlib's module of that name.
fn modules_anywhere(families: &BTreeMap<Family, Names>, with_dune: bool) -> Names {
    let mut names = Names::default();
    for (name, unit) in families.values().flatten().filter(|(name, _)| *name != "Stdlib") {
        add(
            &mut names,
            name,
            unit.filter(|_| !with_dune).and_then(|unit| unless_in_stdlib(name, Some(unit))),
        );
    }
    names
}
