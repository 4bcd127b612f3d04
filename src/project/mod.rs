//! Reading a project from disk and writing its mirror.

mod config;
mod dune;
mod mirror;
mod paths;
mod units;

pub use config::{Config, write_tuning};
pub use mirror::{check_destination, write_mirror};

use crate::pipeline::{File, Input};
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

pub struct Project {
    /// The folder that the entries are relative to.
    pub root: PathBuf,
    /// The same folder, resolved.
    place: PathBuf,
    pub entries: Vec<Entry>,
    pub input: Input,
}

pub struct Entry {
    pub path: PathBuf,
    pub kind: EntryKind,
}

pub enum EntryKind {
    Folder,
    /// An index into the input's files.
    Source(usize),
    Other,
    /// A link to a folder or to nothing. A link to a file counts as that file.
    Link,
}

/// Reads a folder or one file.
pub fn load(path: &Path, config: &Config) -> Result<Project> {
    let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
    let root = if metadata.is_dir() { path } else { path.parent().unwrap_or(Path::new("")) };
    let place = paths::resolve(root)?;
    let wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_type().is_dir() || !is_build_output(entry.path())
    };
    let (mut entries, mut files) = (Vec::new(), Vec::new());
    for entry in WalkDir::new(path)
        .sort_by_file_name()
        .min_depth(usize::from(metadata.is_dir()))
        .into_iter()
        .filter_entry(wanted)
    {
        let entry = entry.map_err(|error| {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            anyhow::anyhow!("cannot read {}: {cause}", error.path().unwrap_or(path).display())
        })?;
        let relative = entry.path().strip_prefix(root)?.to_owned();
        let kind = match fs::metadata(entry.path()) {
            _ if entry.file_type().is_dir() => EntryKind::Folder,
            Ok(target)
                if target.is_file() && is_source(&relative) && config.selects(&place.join(&relative)) =>
            {
                files.push(read(entry.path(), relative.clone())?);
                EntryKind::Source(files.len() - 1)
            }
            Ok(target) if target.is_file() => EntryKind::Other,
            _ if entry.path_is_symlink() => EntryKind::Link,
            _ if entry.depth() == 0 => bail!("{} is neither a file nor a folder", path.display()),
            _ => continue,
        };
        entries.push(Entry { path: relative, kind });
    }
    let units = units::find(root, &entries, !metadata.is_dir())?;
    Ok(Project { root: root.to_owned(), place, entries, input: Input { files, units } })
}

/// The input for preprocessing one file, and that file's index in it.
pub fn load_for(path: &Path, project: Option<&Path>, config: &Config) -> Result<(Input, usize)> {
    let file = read(path, path.to_owned())?;
    let Some(folder) = project else {
        return Ok((Input { units: vec![units::alone(path)], files: vec![file] }, 0));
    };
    let mut input = load(folder, config)?.input;
    // A sandbox is made of links, so only the folders are resolved.
    let place = |path: &Path| Some(path.parent()?.join(".").canonicalize().ok()?.join(path.file_name()?));
    let Some(index) = input
        .files
        .iter()
        .position(|other| other.path.file_name() == path.file_name() && place(&other.path) == place(path))
    else {
        bail!("{} is not a source file of the project in {}", path.display(), folder.display());
    };
    input.files[index] = file;
    Ok((input, index))
}

fn read(path: &Path, name: PathBuf) -> Result<File> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(File { path: path.strip_prefix(".").unwrap_or(path).to_owned(), name, bytes })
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
