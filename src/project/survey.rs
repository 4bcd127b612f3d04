//! Lists a project's files and reads its dune files, before any source is read.

use super::dune::Build;
use super::mirror::is_mirror;
use super::{Entry, EntryKind, paths, units};
use anyhow::{Context, Result, anyhow, bail};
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
    /// Every `.ml` and `.mli` file that the build has or copies, resolved. For one file, those beside it too.
    pub sources: Vec<PathBuf>,
    /// The same for the files from which the build makes a source.
    pub generators: Vec<PathBuf>,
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
        let files = files.iter().chain(relative(EntryKind::Other)).filter(|file| !paths::is_hidden(file));
        let mut files = Vec::from_iter(files.map(|file| place.join(file)));
        files.extend(
            build.copies_of(files.iter().chain(build.rules.named.keys()).chain(&build.rules.generated)),
        );
        let is_generator = |file: &&PathBuf| {
            let folder = file.parent().and_then(|folder| build.folder(folder));
            units::is_generator(file, folder.map_or(&[], |folder| &folder.project.extensions))
        };
        let generators = files.iter().filter(is_generator).cloned().collect();
        files.retain(|file| is_source(file.file_name().unwrap_or_default().as_ref()));
        Ok(Self { root: root.to_owned(), place, entries, build, sources: files, generators })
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
pub fn is_source(relative: &Path) -> bool {
    let preprocessed = relative.file_stem().is_some_and(|stem| stem.as_encoded_bytes().contains(&b'.'));
    !paths::is_hidden(relative)
        && !preprocessed
        && relative.extension().is_some_and(|extension| extension == "ml" || extension == "mli")
}

/// These are not even copied.
fn is_build_output(folder: &Path) -> bool {
    is_mirror(folder)
        || folder.file_name().is_some_and(|name| {
            ["_build", "_opam", "_reuse", ".git", ".hg"].iter().any(|output| name == *output)
        })
}
