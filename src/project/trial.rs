//! Asks dune for files that only a build can give. Nothing is written to the project.

use super::survey::Survey;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

impl Survey {
    /// Dune can be run only from a project's root.
    pub fn can_build(&self) -> bool {
        self.place.join("dune-project").is_file()
    }

    /// Those of the files that dune builds, and that are the same in dev and in release. Paths are resolved.
    pub fn built(&self, files: &[PathBuf]) -> BTreeMap<PathBuf, Vec<u8>> {
        let scratch = (self.can_build() && !files.is_empty()).then(tempfile::tempdir);
        let Some(Ok(scratch)) = scratch else { return BTreeMap::new() };
        let [mut release, dev] =
            ["release", "dev"].map(|profile| self.build_in(scratch.path(), profile, files));
        release.retain(|file, text| dev.get(file) == Some(text));
        release
    }

    fn build_in(&self, folder: &Path, profile: &str, files: &[PathBuf]) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut names = Vec::from_iter(files.iter().filter_map(|file| file.strip_prefix(&self.place).ok()));
        // A rule that fails may leave what it had printed so far.
        if !self.dune_builds(folder, profile, &names) {
            names.retain(|&name| self.dune_builds(folder, profile, &[name]));
        }
        let contexts =
            Vec::from_iter(folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()));
        let read = |name: &&Path| {
            let mut texts = contexts.iter().filter_map(|context| std::fs::read(context.join(name)).ok());
            let first = texts.next()?;
            texts.all(|other| other == first).then(|| (self.place.join(name), first))
        };
        names.iter().filter_map(read).collect()
    }

    fn dune_builds(&self, folder: &Path, profile: &str, names: &[&Path]) -> bool {
        let options = ["build", "--root", ".", "--profile", profile, "--disable-promotion", "--build-dir"];
        let targets = names.iter().map(|name| Path::new(".").join(name).into());
        let dune =
            duct::cmd("dune", options.map(OsString::from).into_iter().chain([folder.into()]).chain(targets));
        dune.dir(&self.place).env_remove("INSIDE_DUNE").stdin_null().stdout_null().stderr_null().run().is_ok()
    }
}
