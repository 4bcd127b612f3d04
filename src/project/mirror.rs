//! Writes the rewritten project. Nothing here writes to the input.

use super::{EntryKind, Project};
use crate::pipeline::Outcome;
use anyhow::{Context, Result, bail};
use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

/// A path that may not exist yet, with every link and `..` in it resolved.
fn resolve(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in std::env::current_dir()?.join(path).components() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            component => resolved.push(component),
        }
        resolved = resolved.canonicalize().unwrap_or(resolved);
    }
    Ok(resolved)
}

/// Refuses an output folder where the mirror would replace a part of the input.
pub fn check_destination(input: &Path, output: &Path) -> Result<()> {
    fs::metadata(input).with_context(|| format!("cannot read {}", input.display()))?;
    let (from, to) = (resolve(input)?, resolve(output)?);
    if to.exists() && !to.is_dir() {
        bail!("the output {} is a file, not a folder", output.display());
    }
    // Inside the input, only a folder that holds no source is safe to write to.
    let hidden = |inside: &Path| {
        inside.iter().any(|part| matches!(part.as_encoded_bytes().first(), Some(b'_' | b'.')))
    };
    let overlaps = match (from.is_dir(), to.strip_prefix(&from)) {
        (true, Ok(inside)) => !hidden(inside),
        (true, Err(_)) => from.starts_with(&to),
        (false, _) => {
            input.file_name().is_some_and(|name| resolve(&to.join(name)).is_ok_and(|copy| copy == from))
        }
    };
    if overlaps {
        bail!(
            "the output folder {} would overwrite the input {}; choose a folder outside it, or one that starts with _",
            output.display(),
            input.display()
        );
    }
    Ok(())
}

pub fn write_mirror(project: &Project, outcome: &Outcome, output: &Path) -> Result<()> {
    // A file that can't be read is found before anything is written.
    for entry in project.entries.iter().filter(|entry| matches!(entry.kind, EntryKind::Other)) {
        let path = project.root.join(&entry.path);
        fs::File::open(&path).with_context(|| format!("cannot read {}", path.display()))?;
    }
    let linked = project.entries.iter().find(|entry| {
        let (from, to) = (project.root.join(&entry.path), output.join(&entry.path));
        from.is_symlink()
            && !to.is_symlink()
            && to.canonicalize().is_ok_and(|to| from.canonicalize().is_ok_and(|from| from == to))
    });
    if let Some(entry) = linked {
        bail!(
            "the output folder {} would overwrite the input: {} links into it",
            output.display(),
            entry.path.display()
        );
    }
    fs::create_dir_all(output).with_context(|| format!("cannot create {}", output.display()))?;
    for entry in &project.entries {
        let (from, to) = (project.root.join(&entry.path), output.join(&entry.path));
        let written = match entry.kind {
            EntryKind::Folder => make_folder(&to),
            EntryKind::Link => copy_link(&from, &to),
            EntryKind::Other => fs::read(&from).and_then(|bytes| replace(&from, &to, &bytes)),
            EntryKind::Source(index) => {
                replace(&from, &to, outcome.rewritten(index).as_ref().unwrap_or(&outcome.files[index].bytes))
            }
        };
        written.with_context(|| format!("cannot write {}", to.display()))?;
    }
    Ok(())
}

/// A link in the output is replaced, never written through.
fn make_folder(path: &Path) -> std::io::Result<()> {
    if path.is_symlink() {
        fs::remove_file(path)?;
    }
    fs::create_dir_all(path)
}

/// Writes a whole file or nothing, and leaves one that is up to date untouched.
fn replace(original: &Path, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let permissions = fs::metadata(original)?.permissions();
    let current =
        fs::symlink_metadata(path).is_ok_and(|old| old.is_file() && old.permissions() == permissions);
    if current && fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    file.write_all(bytes)?;
    file.as_file().set_permissions(permissions)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

#[cfg(unix)]
fn copy_link(original: &Path, path: &Path) -> std::io::Result<()> {
    if path.is_symlink() {
        fs::remove_file(path)?;
    }
    std::os::unix::fs::symlink(fs::read_link(original)?, path)
}

#[cfg(not(unix))]
fn copy_link(_original: &Path, _path: &Path) -> std::io::Result<()> {
    Err(std::io::Error::other("links are copied on Unix only"))
}
