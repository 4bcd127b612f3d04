//! Lists a project's files and reads its dune files, before any source is read.

use super::dune::{Build, module_name};
use super::{Entry, EntryKind, mirror, paths, units};
use crate::pipeline::{File, Input, LeftOut, file_id};
use anyhow::{Context, Result, anyhow, bail};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

pub struct Survey {
    /// The folder that the entries are relative to.
    pub root: PathBuf,
    /// The same folder, resolved.
    pub place: PathBuf,
    /// None is a `Source` yet.
    pub entries: Vec<Entry>,
    pub build: Build,
    /// Every file that a module comes from, resolved. For one file, those beside it too.
    modules: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// All that a mirror copies.
    Everything,
    /// Only the folders that can hold source.
    Sources,
}

impl Survey {
    /// Of a folder or one file.
    pub fn of(path: &Path, reach: Reach) -> Result<Self> {
        let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
        let root = paths::folder_of(path);
        let (place, entries) = (paths::resolve(root)?, entries(path, root, reach)?);
        let relative = |kind| entries.iter().filter(move |entry| entry.kind == kind).map(|entry| &entry.path);
        let folders = relative(EntryKind::Folder).filter(|folder| !paths::is_hidden(folder));
        let build = Build::read(&place, folders.map(|folder| place.join(folder)))?;
        let files: Vec<PathBuf> = match metadata.is_dir() {
            true => relative(EntryKind::Other).cloned().collect(),
            false => {
                fs::read_dir(&place).into_iter().flatten().flatten().map(|f| f.file_name().into()).collect()
            }
        };
        let files = files.iter().chain(relative(EntryKind::Other));
        let modules =
            files.filter(|file| is_source(file) || !paths::is_hidden(file) && units::is_generator(file));
        let modules = modules.map(|file| place.join(file)).collect();
        Ok(Self { root: root.to_owned(), place, entries, build, modules })
    }

    /// The entries that the compiler takes as they are written, and whose resolved paths are `wanted`.
    pub fn sources(&self, wanted: impl Fn(&Path) -> bool) -> Vec<usize> {
        let module = |file: &Path| file.with_file_name(module_name(file));
        let generators = self.modules.iter().filter(|file| units::is_generator(file));
        // A lexer's interface is written by hand, and a parser's is generated.
        let made = generators.flat_map(|file| {
            let is_grammar = file.extension().is_some_and(|extension| extension == "mly");
            [
                (module(file), units::is_interface(file)),
                (module(file), units::is_interface(file) || is_grammar),
            ]
        });
        let made: BTreeSet<_> = made.collect();
        let is_read = |entry: &Entry| {
            let file = self.place.join(&entry.path);
            entry.kind == EntryKind::Other
                && is_source(&entry.path)
                && !made.contains(&(module(&file), units::is_interface(&file)))
                && self.build.compiles_as_written(&file)
                && wanted(&file)
        };
        (0..self.entries.len()).filter(|&index| is_read(&self.entries[index])).collect()
    }

    /// Reads those entries, each by its relative path. Every other module is opaque.
    pub fn input(&self, sources: &[usize], read: impl Fn(&Path) -> Result<File>) -> Result<Input> {
        let relative = sources.iter().map(|&index| &*self.entries[index].path);
        let mut ids: BTreeMap<_, _> = self.modules.iter().map(|file| (file.clone(), None)).collect();
        ids.extend(
            relative.clone().enumerate().map(|(index, path)| (self.place.join(path), Some(file_id(index)))),
        );
        let unread = self.entries.iter().map(|entry| &entry.path);
        let unread = unread.filter(|path| is_source(path) && ids.get(&self.place.join(path)) == Some(&None));
        let reason = "the build does not compile it as it is written, or the configuration excludes it";
        let left_out =
            unread.map(|path| LeftOut { path: self.root.join(path), reason: reason.into() }).collect();
        let (files, units) = (relative.map(read).collect::<Result<_>>()?, units::find(&ids, &self.build));
        Ok(Input { files, units, left_out })
    }
}

fn entries(path: &Path, root: &Path, reach: Reach) -> Result<Vec<Entry>> {
    let is_entered = |folder: &DirEntry| {
        (reach == Reach::Everything || !paths::is_hidden(folder.file_name().as_ref()))
            && !is_build_output(folder.path())
    };
    let wanted = |entry: &DirEntry| entry.depth() == 0 || !entry.file_type().is_dir() || is_entered(entry);
    let walk = WalkDir::new(path).sort_by_file_name().min_depth(usize::from(path.is_dir()));
    let mut entries = Vec::new();
    for entry in walk.into_iter().filter_entry(wanted) {
        let entry = entry.map_err(|error| {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            anyhow!("cannot read {}: {cause}", error.path().unwrap_or(path).display())
        })?;
        let kind = match entry.file_type() {
            kind if kind.is_dir() => EntryKind::Folder,
            kind if kind.is_file() || entry.path().is_file() => EntryKind::Other,
            _ if entry.path_is_symlink() => EntryKind::Link,
            _ if entry.depth() == 0 => bail!("{} is neither a file nor a folder", path.display()),
            _ => continue,
        };
        entries.push(Entry { path: entry.path().strip_prefix(root)?.to_owned(), kind });
    }
    Ok(entries)
}

/// Folders that start with `_` or `.` hold no source, and neither does a name that is no module's.
fn is_source(relative: &Path) -> bool {
    let preprocessed = relative.file_stem().is_some_and(|stem| stem.as_encoded_bytes().contains(&b'.'));
    !paths::is_hidden(relative)
        && !preprocessed
        && relative.extension().is_some_and(|extension| extension == "ml" || extension == "mli")
}

/// These are not even copied.
fn is_build_output(folder: &Path) -> bool {
    mirror::is_mirror(folder)
        || folder.file_name().is_some_and(|name| {
            ["_build", "_opam", "_reuse", ".git", ".hg"].iter().any(|output| name == *output)
        })
}
