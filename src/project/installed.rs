//! The modules of installed libraries, as `ocamlfind` finds them and the compiler prints them. Without those
//! two, or where either fails, a library is opaque.

use super::dune::{Build, module_name};
use crate::pipeline::File;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Parts the interfaces that one run of the compiler prints.
const LAST_ITEM: &str = "val reuse_ml_end : unit";

/// The folder of a library, and the name of a module there.
pub type Module = (PathBuf, String);

#[derive(Default)]
pub struct Installed {
    /// By target, the modules that its libraries put in scope.
    pub visible: BTreeMap<usize, BTreeSet<Module>>,
    /// Only of the modules that the project may name.
    pub interfaces: BTreeMap<Module, Vec<u8>>,
}

impl Installed {
    /// For the `targets` that `files` belong to.
    pub fn read(build: &Build, targets: BTreeSet<usize>, files: &[File]) -> Self {
        let names: BTreeSet<_> =
            targets.iter().flat_map(|&target| build.installed_libraries_of(target)).collect();
        let folders: BTreeMap<_, _> = names.into_par_iter().map(|name| (name, folders_of(name))).collect();
        let all: BTreeSet<_> = folders.values().flatten().collect();
        let modules: BTreeMap<_, _> = all.into_iter().map(|folder| (folder, modules_in(folder))).collect();
        let visible = |target| {
            let folders = build.installed_libraries_of(target).into_iter().flat_map(|name| &folders[name]);
            let names =
                folders.flat_map(|folder| modules[folder].iter().map(|name| (folder.clone(), name.clone())));
            (target, names.collect())
        };
        let visible = targets.iter().copied().map(visible).collect();
        // The workspace's own library would win over an installed one of its name.
        if modules.is_empty() || build.may_miss_libraries() {
            return Self { visible, ..Self::default() };
        }

        let mut words: FxHashSet<_> = files.iter().flat_map(|file| capitalised_words(&file.bytes)).collect();
        let opened =
            targets.iter().flat_map(|&target| &build.targets[target].flags).flat_map(|flags| &flags.opened);
        words.extend(opened.flat_map(|path| capitalised_words(path.as_bytes())));
        let is_named = |name: &&String| name.split("__").all(|part| words.contains(part.as_bytes()));
        let search = Vec::from_iter(modules.keys().map(|folder| folder.as_path()));
        let print = |(&folder, names): (&&PathBuf, &BTreeSet<String>)| {
            let (mut found, mut wanted) = (BTreeMap::new(), Vec::from_iter(names.iter().filter(is_named)));
            while let Some(texts) = printed(&wanted, [folder.as_path()].into_iter().chain(search.clone())) {
                let texts = Vec::from_iter(
                    wanted.iter().zip(texts).map(|(&name, text)| (name, tidied(&text, name, names))),
                );
                // `module Poly = Base__Poly0`
                let lines = texts.iter().flat_map(|(_, text)| text.lines());
                let aliases = lines.filter_map(|line| line.strip_prefix("module ")?.split_once(" = "));
                let targets = aliases
                    .filter(|alias| words.contains(alias.0.as_bytes()))
                    .filter_map(|alias| names.get(alias.1.split('.').next()?));
                wanted = Vec::from_iter(BTreeSet::from_iter(targets));
                found.extend(texts);
                wanted.retain(|name| !found.contains_key(name));
            }
            Vec::from_iter(
                found.into_iter().map(|(name, text)| ((folder.clone(), name.clone()), text.into_bytes())),
            )
        };
        Self { visible, interfaces: modules.par_iter().flat_map(print).collect() }
    }
}

fn capitalised_words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = text.split(|&byte| !(byte.is_ascii_alphanumeric() || byte == b'_'));
    words.filter(|word| word.first().is_some_and(u8::is_ascii_uppercase))
}

/// With those of the libraries that it needs.
fn folders_of(library: &str) -> Vec<PathBuf> {
    let query = duct::cmd!("ocamlfind", "query", "-recursive", "-format", "%d", library);
    let found = (!library.starts_with('-')).then(|| query.stdin_null().stderr_null().read().ok()).flatten();
    found.iter().flat_map(|text| text.lines()).map(PathBuf::from).collect()
}

/// Before OCaml 5, `unix` and `str` share Stdlib's folder.
fn modules_in(folder: &Path) -> BTreeSet<String> {
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let names =
        files.filter(|file| file.extension().is_some_and(|it| it == "cmi")).map(|file| module_name(&file));
    let is_shared = folder.join("stdlib.cmi").exists();
    names
        .filter(|name| !is_shared || ["Unix", "UnixLabels", "Str", "Dynlink"].contains(&name.as_str()))
        .collect()
}

fn printed<'p>(modules: &[&String], search: impl Iterator<Item = &'p Path>) -> Option<Vec<String>> {
    let scratch = tempfile::tempdir().ok().filter(|_| !modules.is_empty())?;
    let mut arguments = Vec::from_iter(["-i", "-w", "-a", "-alert", "-all"].map(PathBuf::from));
    arguments.extend(search.flat_map(|folder| ["-I".into(), folder.into()]));
    for (index, module) in modules.iter().enumerate() {
        let name = format!("reuse_ml_{index}.mli");
        std::fs::write(scratch.path().join(&name), format!("include module type of {module}\n{LAST_ITEM}\n"))
            .ok()?;
        arguments.push(name.into());
    }
    let compiler = duct::cmd("ocamlc", arguments).dir(scratch.path()).stdin_null().stderr_null();
    let output = compiler.unchecked().read().ok()?;
    let complete = output.matches(LAST_ITEM).count();
    Some(output.split(LAST_ITEM).take(complete).map(str::to_owned).collect())
}

/// Makes what the compiler printed mean the same when it is read. It writes `Base__List` as `Base.List` even in
/// `Base`, and a type whose name is hidden as `t/2`.
fn tidied(text: &str, own: &str, siblings: &BTreeSet<String>) -> String {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_'./".contains(letter);
    let tidy = |piece: &str| {
        let path = piece.trim_end_matches(|letter| !is_in_path(letter));
        let mut parts = path.splitn(3, '.');
        let (first, second) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let unit = format!("{}__{second}", first.trim_end_matches('_'));
        match path.split_once('/') {
            Some((name, _)) if name.starts_with(char::is_alphabetic) => match path.rsplit('.').next() {
                Some(last) if last.starts_with(char::is_lowercase) => {
                    format!("Reuse_ml_hidden.t{}", &piece[path.len()..])
                }
                _ => format!("Reuse_ml_hidden{}", &piece[path.len()..]),
            },
            _ if !second.is_empty()
                && (first == own || first.ends_with("__"))
                && siblings.contains(&unit) =>
            {
                unit + &piece[first.len() + 1 + second.len()..]
            }
            _ => piece.to_owned(),
        }
    };
    text.split_inclusive(|letter| !is_in_path(letter)).map(tidy).collect()
}
