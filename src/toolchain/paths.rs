//! The two places that a build writes to, checked before minutes are spent on it.

use anyhow::{Context, Result, bail, ensure};
use std::path::{self, Component, Path, PathBuf};
use std::{env, fs};
use tempfile::TempDir;

/// The absolute form of the prefix, which may not exist yet and must lie outside `source`.
pub fn prefix(given: &Path, source: &Path) -> Result<PathBuf> {
    let shown = given.display();
    let prefix = resolve(given).with_context(|| format!("cannot use the prefix {shown}"))?;
    ensure!(
        !prefix.starts_with(source),
        "the prefix {shown} is inside the source, which is never written to"
    );
    // OCaml's makefiles paste the prefix into shell commands and string literals.
    let is_plain = |c: char| c.is_alphanumeric() || "/._-+@~=".contains(c);
    if let Some(odd) = prefix.to_string_lossy().chars().find(|&c| !is_plain(c)) {
        bail!("the prefix {} contains {odd:?}, which OCaml's makefiles do not handle", prefix.display());
    }
    Ok(prefix)
}

/// Creates the prefix, and checks that files can be made in it.
pub fn create_writable(prefix: &Path) -> Result<()> {
    fs::create_dir_all(prefix)
        .and_then(|()| tempfile::tempfile_in(prefix).map(drop))
        .with_context(|| format!("cannot install into {}", prefix.display()))
}

/// A new temporary folder outside `source`.
pub fn build_folder(source: &Path) -> Result<TempDir> {
    let parent = resolve(&env::temp_dir()).context("cannot use TMPDIR")?;
    ensure!(
        !parent.starts_with(source),
        "the temporary folder {} is inside the source; set TMPDIR to another",
        parent.display()
    );
    TempDir::with_prefix_in("reuse-ml-ocaml-", parent).context("cannot make a folder to build in")
}

/// Like `canonicalize`, for a path whose end may be missing.
fn resolve(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in path::absolute(path)?.components() {
        if component == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(component);
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    Ok(resolved)
}
