//! Folders as values, so that they can be copied and compared.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;
use walkdir::{DirEntry, WalkDir};

/// `rewrite` adds this file to a mirror. It is no part of what is compared.
pub const MANIFEST: &str = ".reuse-ml-mirror";

/// The bytes of each file, by its path from the folder.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Files(pub BTreeMap<PathBuf, Vec<u8>>);

impl Files {
    pub fn read(folder: &Path) -> Self {
        let entries = WalkDir::new(folder).into_iter().map(Result::unwrap);
        let is_listed = |entry: &DirEntry| entry.path().is_file() && entry.file_name() != MANIFEST;
        let files = entries.filter(is_listed).map(|entry| {
            (entry.path().strip_prefix(folder).unwrap().to_owned(), fs::read(entry.path()).unwrap())
        });
        Self(files.collect())
    }

    pub fn one(name: impl Into<PathBuf>, bytes: impl AsRef<[u8]>) -> Self {
        Self::default().with(name, bytes)
    }

    pub fn with(mut self, name: impl Into<PathBuf>, bytes: impl AsRef<[u8]>) -> Self {
        self.0.insert(name.into(), bytes.as_ref().to_vec());
        self
    }

    pub fn get(&self, name: &str) -> &[u8] {
        self.0.get(Path::new(name)).unwrap_or_else(|| panic!("no {name} among {:?}", self.0.keys()))
    }

    /// The names of the `.ml` and `.mli` files.
    pub fn sources(&self) -> Vec<String> {
        let names = self.0.keys().map(|path| path.display().to_string());
        names.filter(|name| name.ends_with(".ml") || name.ends_with(".mli")).collect()
    }

    pub fn write(&self, folder: &Path) {
        for (name, bytes) in &self.0 {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
    }

    pub fn in_scratch_folder(&self) -> TempDir {
        let folder = TempDir::new().unwrap();
        self.write(folder.path());
        folder
    }
}

/// The paths directly in a folder, in order.
pub fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}
