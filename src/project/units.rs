//! Which files form a compilation unit, and which units can name which.

use super::dune::{self, Folder};
use super::{Entry, EntryKind};
use crate::bridge::{LIBRARY, Surroundings, Unit};
use crate::pipeline::file_id;
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// The sources from which a build makes a module that we don't see.
const GENERATORS: &[&str] = &["mll", "mly", "mlp", "cppo", "in", "re", "rei", "mlx", "mlpack", "atd", "c"];

type Names = FxHashMap<String, Option<usize>>;

fn module_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    dune::capitalised(name.split('.').next().unwrap_or_default())
}

pub fn alone(path: &Path) -> Unit {
    let interface = path.extension().is_some_and(|extension| extension == "mli");
    let file = Some(file_id(0));
    Unit {
        implementation: file.filter(|_| !interface),
        interface: file.filter(|_| interface),
        surroundings: Surroundings::Unseen,
        ..Unit::named(module_name(path))
    }
}

/// For one file, `has_siblings` says that the modules beside it exist but are not rewritten.
pub fn find(root: &Path, entries: &[Entry], has_siblings: bool) -> Result<Vec<Unit>> {
    let mut units: BTreeMap<(&Path, String), Unit> = BTreeMap::new();
    for entry in entries {
        let (folder, name) = (entry.path.parent().unwrap_or(Path::new("")), module_name(&entry.path));
        let source = if let EntryKind::Source(index) = entry.kind { Some(file_id(index)) } else { None };
        if super::is_source(&entry.path) || is_generator(&entry.path) {
            let unit = units.entry((folder, name.clone())).or_insert_with(|| Unit::named(name));
            let slot = if entry.path.extension().is_some_and(|extension| extension == "mli") {
                &mut unit.interface
            } else {
                &mut unit.implementation
            };
            // With two sources for one module, it is not known which is built.
            unit.generated |= source.is_none() || slot.is_some();
            *slot = slot.or(source);
        }
    }
    let mut folders: BTreeMap<&Path, Names> = BTreeMap::new();
    for (index, ((folder, name), unit)) in units.iter_mut().enumerate() {
        unit.implementation = unit.implementation.filter(|_| !unit.generated);
        folders.entry(folder).or_default().insert(name.clone(), Some(index));
    }
    let builds: BTreeMap<&Path, Folder> =
        folders.keys().map(|&folder| Ok((folder, dune::read(root, folder)?))).collect::<Result<_>>()?;
    let elsewhere = modules_elsewhere(&folders, builds.values().any(|build| build.has_dune));

    let mut visible = BTreeMap::new();
    for (&folder, own) in &folders {
        let mut names = elsewhere.clone();
        names.extend(own.clone());
        names.extend(
            builds[folder]
                .generated
                .iter()
                .map(|name| (name.clone(), None))
                .filter(|(name, _)| !own.contains_key(name)),
        );
        if has_siblings {
            let siblings = std::fs::read_dir(root.join("."))
                .into_iter()
                .flatten()
                .flatten()
                .map(|sibling| sibling.path());
            let modules = siblings.filter(|path| {
                is_generator(path) || super::is_source(Path::new(path.file_name().unwrap_or_default()))
            });
            modules.for_each(|path| _ = names.entry(module_name(&path)).or_insert(None));
        }
        visible.insert(folder, Arc::new(names));
    }
    let finish = |((folder, _), unit): ((&Path, String), Unit)| {
        let (neighbours, build) = (visible[folder].clone(), &builds[folder]);
        let known = !neighbours.contains_key("Stdlib") && !build.unknown_flags;
        let surroundings = if known { Surroundings::Known } else { Surroundings::WithoutStdlib };
        Unit { neighbours, opened: build.opened.clone(), surroundings, ..unit }
    };
    Ok(units.into_iter().map(finish).collect())
}

fn is_generator(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let extensions: Vec<_> = name.split('.').skip(1).collect();
    match extensions[..] {
        [only] => GENERATORS.contains(&only) && !matches!(only, "in" | "c"),
        ["pp", ..] => false,
        [first, last] => {
            [first, last].contains(&"ml")
                && [first, last].iter().any(|extension| GENERATORS.contains(extension))
        }
        _ => false,
    }
}

/// A module in another folder is known if its name is unique and no dune file can hide it in a
/// library. Otherwise it is opaque, and still shadows Stdlib's module of that name.
fn modules_elsewhere(folders: &BTreeMap<&Path, Names>, with_dune: bool) -> Names {
    let mut names = Names::default();
    for (name, unit) in folders.values().flatten().filter(|(name, _)| *name != "Stdlib") {
        let in_stdlib = LIBRARY
            .iter()
            .any(|file| file.module == Some(name) || file.text.contains(&format!("\nmodule {name} ")));
        let known = unit.filter(|_| !with_dune && !in_stdlib && !names.contains_key(name));
        names.insert(name.clone(), known);
    }
    names
}
