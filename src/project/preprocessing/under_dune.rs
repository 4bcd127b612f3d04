//! `pp` as a step of a dune build.
//!
//! Dune runs it at the top of a copy of the workspace, which fills with generated files as the build goes
//! on, and in a sandbox holds only the declared dependencies. So the source tree says which files exist
//! and what the dune files mean. The copy gives the text, since the user may be saving a file meanwhile.

use super::cache::Key;
use super::{Job, Request};
use crate::pipeline::File;
use crate::project::dune::{Build, Route, Target, module_name};
use crate::project::entries::read;
use crate::project::sources::{Source, Sources};
use crate::project::survey::{Reach, Survey};
use crate::project::{Config, paths};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

pub struct Dune {
    /// `_build`
    build: PathBuf,
    /// `_build/default`, or its like in a sandbox.
    copy: PathBuf,
    pub workspace: PathBuf,
}

/// The modules that go through `pp` together: dune runs the same command on each, and runs all again
/// when any changes. Another module may be compiled as it is written, so nothing can be asked of it.
struct Group {
    invocation: String,
    tree: PathBuf,
    project: PathBuf,
    workspace: PathBuf,
}

impl Dune {
    /// `None` unless `here` is where dune runs a preprocessor. A test may run a compiler elsewhere.
    pub fn running(here: &Path) -> Result<Option<Self>> {
        let Some(context) = std::env::var_os("INSIDE_DUNE") else { return Ok(None) };
        let Some(workspace) = std::env::var_os("DUNE_SOURCEROOT") else {
            bail!("this dune does not say where the sources are; use dune 2.9 or later");
        };
        let (context, workspace) = (paths::resolve(context.as_ref())?, paths::resolve(workspace.as_ref())?);
        let build = context.parent().unwrap_or(&context);
        let in_sandbox = here.ancestors().nth(2) == Some(&build.join(".sandbox"));
        Ok((here == context || in_sandbox).then(|| Self {
            build: build.into(),
            copy: here.into(),
            workspace,
        }))
    }

    pub fn cache(&self) -> PathBuf {
        self.build.join(".reuse-ml")
    }

    /// The original of a path in the copy.
    pub fn source(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.copy).map_or(path.into(), |relative| self.workspace.join(relative))
    }

    pub fn job(&self, request: &Request, project: &Path, file: &Path, build: &Build) -> Result<Option<Job>> {
        if !file.is_file() || build.rules.named.contains_key(file) {
            return Ok(None);
        }
        let ours =
            build.target_of(file).and_then(|target| Some((target, target.invocation(&module_name(file))?)));
        let Some((target, invocation)) = ours else {
            let warning = format!(
                "Warning: the dune file does not show which modules go through reuse-ml with {}, so it is \
                 rewritten alone. `reuse-ml init` prints a stanza that does.",
                request.file.display()
            );
            return Ok(request.alone(file)?.map(|job| Job { warning: Some(warning), ..job }));
        };
        let dune_file = self.shown(&target.folder.join("dune"));
        let Some(tree) = target.source_tree(file, &self.workspace) else {
            bail!(
                "`pp --project` reads the other modules: add (preprocessor_deps (source_tree .)) to {dune_file}"
            );
        };
        let (project, workspace) = (self.source(&paths::resolve(project)?), self.workspace.clone());
        let group = Group { invocation, tree, project, workspace };
        let config = (request.config)(&group.tree)?;

        // Dune repeats a call only when a declared dependency changes. While none does, the first answer
        // must stand, or the calls of an interrupted build would disagree with those that finish it.
        let declared = Survey::of(&group.tree, Reach::Sources)?;
        let input = group.sources(&declared, &Config::default()).read_alone(|source| group.read(source))?;
        let stanzas: String = declared.build.targets.iter().map(|target| target.stanza.to_string()).collect();
        let mut key = Key::of(&input, &request.flags).with_text(&stanzas);
        let mut warning = None;
        if config.path.starts_with(&group.tree) || target.depends_on(&config.path) {
            key = key.with_file(&config.path);
        } else if config.path.exists() && input.files.first().is_some_and(|first| first.name == request.file)
        {
            let config = self.shown(&config.path);
            warning = Some(format!(
                "Warning: dune does not notice changes to {config}. Add %{{workspace_root}}/{config} to \
                 preprocessor_deps in {dune_file}."
            ));
        }
        if input.files.iter().all(|other| other.name != request.file) {
            return Ok(None);
        }
        let slot = key.slot(&self.cache(), &group.tree);
        let selection = config.clone();
        // A library anywhere in the workspace may hide one of Stdlib's modules.
        let load = move || {
            let survey = Survey::of(&group.workspace, Reach::Sources)?;
            group.sources(&survey, &selection).without_lexers().read(|source| group.read(source))
        };
        Ok(Some(Job { config, warning, load: Box::new(load), slot }))
    }

    fn shown(&self, path: &Path) -> String {
        path.strip_prefix(&self.workspace).unwrap_or(path).display().to_string()
    }
}

impl Group {
    fn holds(&self, Source { file, placement, .. }: &Source) -> bool {
        let is_alike = |(_, target): (_, &Target)| {
            target.invocation(&module_name(file)).as_ref() == Some(&self.invocation)
                && target.source_tree(file, &self.workspace).as_ref() == Some(&self.tree)
        };
        file.starts_with(&self.project)
            && placement.compiled == *file
            && placement.target.is_some_and(is_alike)
    }

    fn sources<'s>(&self, survey: &'s Survey, config: &Config) -> Sources<'s> {
        survey.sources(Route::Preprocessing, config).without(|source| (!self.holds(source)).then(String::new))
    }

    fn read(&self, source: &Source) -> Result<File> {
        let path = source.file.strip_prefix(&self.workspace)?;
        read(path, path.into())
    }
}
