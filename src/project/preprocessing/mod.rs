//! What one call of `pp` analyses.
//!
//! The calls for the files of one project must all analyse the same input, or one file would call a
//! variant that another does not define, or reuse a cell that another left immutable. So a `Job` does
//! not depend on which of its files was asked for, nor on how far the build has come.

mod cache;
mod job;
pub mod prepared;
mod under_dune;

pub use cache::{Answer, Answers};
pub use job::{Job, Request};

use super::dune::{Build, Route, module_name};
use super::entries::read;
use super::sources::positional_word;
use super::survey::{Reach, Survey};
use super::{Config, mirror, paths, units};
use crate::pipeline::Input;
use anyhow::{Context, Result, ensure};
use cache::Key;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use under_dune::Dune;

impl Request<'_> {
    /// The file's folder, the dune that is running, and the file in the source tree.
    fn locate(&self) -> Result<(PathBuf, Option<Dune>, PathBuf)> {
        let folder = paths::resolve(paths::folder_of(self.file))?;
        let dune = Dune::running(&paths::resolve(Path::new(""))?)?;
        // A sandbox is made of links, so only the folder is resolved.
        let source = dune.as_ref().map_or(folder.clone(), |dune| dune.source(&folder));
        Ok((folder, dune, source.join(self.file.file_name().unwrap_or_default())))
    }

    /// Whether dune has a ppx driver run this, which knows the file's name and counts its bytes.
    pub fn is_under_ppx(&self) -> Result<bool> {
        let (_, Some(_), file) = self.locate()? else { return Ok(false) };
        let build = Build::read(paths::folder_of(&file), [])?;
        Ok(build.target_of(&file).is_some_and(|target| target.preprocessor(&module_name(&file)).has_ppx()))
    }

    /// `None` if the file is to stay as it is.
    pub fn job(&self) -> Result<Option<Job>> {
        let (folder, dune, file) = self.locate()?;
        // A mirror is rewritten already.
        if file.ancestors().any(mirror::is_mirror) {
            return Ok(None);
        }
        let build = Build::read(paths::folder_of(&file), [])?;
        if let warning @ Some(_) = build.backend_warning(&file) {
            let load = Box::new(|| Ok(Input::default()));
            return Ok(Some(Job { config: Config::default(), warning, load, slot: None }));
        }
        let Some(project) = self.project else { return self.alone(&file) };
        std::fs::read_dir(project).with_context(|| format!("cannot read {}", project.display()))?;
        let (file_name, project_name) = (self.file.display(), project.display());
        ensure!(
            folder.starts_with(paths::resolve(project)?),
            "{file_name} is not in the project {project_name}"
        );
        match dune {
            Some(dune) => dune.job(self, project, &file, &build),
            None => self.in_folder(project, &file),
        }
    }

    fn alone(&self, file: &Path) -> Result<Option<Job>> {
        let config = (self.config)(file)?;
        let input = Input {
            files: vec![read(self.file, self.file.into())?],
            units: vec![units::alone(file)],
            ..Input::default()
        };
        let is_wanted =
            config.selects(file) && !(self.is_under_ppx()? && positional_word(&input.files[0]).is_some());
        let load = Box::new(|| Ok(input));
        Ok(is_wanted.then(|| Job { config, warning: None, load, slot: None }))
    }

    /// Outside dune, every file of the project is taken to go through the same command.
    fn in_folder(&self, project: &Path, file: &Path) -> Result<Option<Job>> {
        let (config, survey) = ((self.config)(project)?, Survey::of(project, Reach::Sources)?);
        let mut sources = survey.sources(Route::Replacing, &config).without_text_preprocessors();
        if sources.chosen.iter().all(|source| source.file != file) {
            return Ok(None);
        }
        let input = sources.read_alone(|source| {
            let path = project.join(&survey.entries[source.entry].path);
            read(&path, self.spelling(&source.file, file, path.strip_prefix(".").unwrap_or(&path)))
        })?;
        let key = Key::of(&input, &self.flags).with_file(&config.path);
        let slot = cache::users_folder().and_then(|folder| key.slot(&folder, &survey.place));
        Ok(Some(Job { config, warning: None, load: Box::new(|| Ok(input)), slot }))
    }

    /// `__FILE__` is the path as it was given. The files beside it will be given in the same way.
    fn spelling(&self, other: &Path, file: &Path, usual: &Path) -> PathBuf {
        let (given, name) = (self.file.as_os_str().as_encoded_bytes(), file.file_name().unwrap_or_default());
        match given.strip_suffix(name.as_encoded_bytes()).filter(|_| other.parent() == file.parent()) {
            Some(folder) => {
                let spelt = [folder, other.file_name().unwrap_or_default().as_encoded_bytes()].concat();
                OsString::from_vec(spelt).into()
            }
            None => usual.into(),
        }
    }
}
