//! The user's OCaml source tree, which is only ever read.

use anyhow::{Context, Result, ensure};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// Folders of a checkout that the build does not need.
const NOT_COPIED: [&str; 3] = [".git", "_build", "_opam"];

pub struct Source {
    root: PathBuf,
    version: String,
}

impl Source {
    /// Checks that `path` is the top of OCaml's source, and reads its version.
    pub fn open(path: &Path) -> Result<Self> {
        let shown = path.display();
        let root = path.canonicalize().with_context(|| format!("cannot read the source {shown}"))?;
        ensure!(root.is_dir(), "the source {shown} is not a folder; if it is an archive, unpack it first");
        for file in ["VERSION", "configure"] {
            ensure!(root.join(file).is_file(), "{shown} is not OCaml's source: it has no {file} file");
        }
        let text = fs::read_to_string(root.join("VERSION"))
            .with_context(|| format!("cannot read {shown}/VERSION"))?;
        let version = text.lines().next().unwrap_or_default().trim().to_owned();
        ensure!(
            version.starts_with(|first: char| first.is_ascii_digit()),
            "{shown}/VERSION does not start with a version number"
        );
        Ok(Self { root, version })
    }

    /// The canonical path of the tree.
    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn version(&self) -> &str {
        &self.version
    }

    /// Copies the tree into the folder `copy`. Links are followed, so that no write to the copy
    /// can reach the original.
    pub fn copy_to(&self, copy: &Path) -> Result<()> {
        let is_needed = |entry: &DirEntry| !NOT_COPIED.iter().any(|name| entry.file_name() == *name);
        let entries = WalkDir::new(&self.root).min_depth(1).follow_links(true);
        for entry in entries.into_iter().filter_entry(is_needed) {
            let entry = entry.context("cannot copy the source")?;
            let target = copy.join(entry.path().strip_prefix(&self.root)?);
            copy_entry(entry.path(), &target)
                .with_context(|| format!("cannot copy {}", entry.path().display()))?;
        }
        Ok(())
    }
}

/// A file keeps its time, which `make` reads, and becomes writable.
fn copy_entry(original: &Path, target: &Path) -> io::Result<()> {
    let metadata = fs::metadata(original)?;
    if metadata.is_dir() {
        fs::create_dir(target)?;
    } else if metadata.is_file() {
        let mut file = File::create(target)?;
        io::copy(&mut File::open(original)?, &mut file)?;
        file.set_modified(metadata.modified()?)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::PermissionsExt;
            let mode = metadata.permissions().mode() | 0o200;
            file.set_permissions(fs::Permissions::from_mode(mode))?;
        }
    }
    Ok(())
}
