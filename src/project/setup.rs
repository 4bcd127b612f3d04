//! What `init` does to a project's dune files.

use super::Config;
use super::dune::{self, Preprocessor, Route, Target, editing};
use super::paths::{self, shown};
use super::survey::{Reach, Survey};
use crate::pipeline::Input;
use anyhow::{Context, Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Path, PathBuf};

/// A folder, and the whole dune project around it.
pub struct Setup {
    folder: PathBuf,
    survey: Survey,
}

/// The sources of the stanzas that could build through reuse-ml.
pub struct Candidates {
    pub input: Input,
    /// The target of each file.
    targets: Vec<Option<usize>>,
}

impl Setup {
    pub fn read(folder: &Path) -> Result<Self> {
        std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
        let resolved = paths::resolve(folder)?;
        let root = resolved.ancestors().find(|above| above.join("dune-project").is_file());
        let root = root.filter(|root| *root != resolved).map_or(folder, |root| shown(root));
        let root = if root.as_os_str().is_empty() { Path::new(".") } else { root };
        Ok(Self { survey: Survey::of(root, Reach::Sources)?, folder: resolved })
    }

    pub fn root(&self) -> &Path {
        &self.survey.root
    }

    /// The fields to paste, for building through `pp` in every profile.
    pub fn advice(&self) -> Result<String> {
        dune::advice(&self.survey.build, &self.folder)
    }

    /// Without `for_writing`, the fields that are printed may stand in a stanza already.
    pub fn candidates(&self, config: &Config, for_writing: bool) -> Result<Candidates> {
        let mut sources = self.survey.sources(Route::Preprocessing, config).without(|source| {
            let Some((_, target)) = source.placement.target else {
                return Some("no stanza builds it".into());
            };
            match target.project.root == self.survey.place {
                false => Some("it is in another dune project".into()),
                true if !for_writing && matches!(source.placement.preprocessor(), Preprocessor::Ours(_)) => {
                    None
                }
                true if target.is_prepared() || target.folder.starts_with(&self.folder) => {
                    self.survey.build.obstacle(target)
                }
                true => Some(format!("it is not in {}", shown(&self.folder).display())),
            }
        });
        let input = sources.read(|source| self.survey.read(source))?;
        Ok(Candidates {
            input,
            targets: sources.chosen.iter().map(|it| Some(it.placement.target?.0)).collect(),
        })
    }

    /// Edits the stanzas of the files that `change`, and gives a line for each.
    pub fn write(&self, candidates: &Candidates, changes: impl Fn(usize) -> bool) -> Result<Vec<String>> {
        let Survey { place, build, .. } = &self.survey;
        ensure!(
            place.join("dune-project").is_file(),
            "there is no dune-project in or above {}",
            self.root().display()
        );
        let gaining =
            candidates.targets.iter().enumerate().filter(|file| changes(file.0)).filter_map(|file| *file.1);
        let mut files: BTreeMap<&Path, Vec<&Target>> = BTreeMap::new();
        let targets = BTreeSet::from_iter(gaining).into_iter().map(|index| &build.targets[index]);
        targets.filter(|it| !it.is_prepared()).for_each(|it| files.entry(&it.file).or_default().push(it));
        if files.is_empty() && !build.targets.iter().any(Target::is_prepared) {
            return Ok(Vec::new());
        }

        let top = build.folder(place).map_or(place.join("dune"), |folder| folder.project.dune_file(place));
        let (mut edited, mut lines) = (Vec::new(), Vec::new());
        // The rule goes first, so that the project builds wherever this is stopped.
        for file in [&*top].into_iter().chain(files.keys().copied().filter(|file| *file != top)) {
            let (old, targets) = (file.exists().then(|| editing::read(file)).transpose()?, files.get(file));
            let stanzas = targets.into_iter().flatten().map(|target| &target.stanza);
            let new = old.as_ref().map(|text| editing::with_fields(text, stanzas));
            let new = if file == top { editing::with_rule(new.as_deref()) } else { new.unwrap_or_default() };
            let new = self.formatted_like(old.as_deref(), new);
            if self.undone(&new) != old.as_deref().and_then(|old| self.undone(old)) {
                bail!(
                    "an edit of {} could not be undone byte for byte, so no file was edited",
                    shown(file).display()
                );
            }
            let name = |target: &&Target| {
                format!("{}: {} {}", shown(file).display(), target.stanza.head(), target.name())
            };
            lines.extend(targets.into_iter().flatten().map(name));
            edited.extend((Some(&new) != old.as_ref()).then_some((file, new)));
        }
        edited.iter().try_for_each(|(file, text)| replace(file, text))?;
        Ok(lines)
    }

    /// Restores the dune files in the folder, and gives their names. The rule goes with the last stanza.
    pub fn undo(&self) -> Result<Vec<String>> {
        let (build, mut restored) = (&self.survey.build, BTreeSet::new());
        let is_inside = |file: &Path| file.starts_with(&self.folder);
        let is_needed = build.targets.iter().any(|target| target.is_prepared() && !is_inside(&target.file));
        // Those below the root go first, so that the project builds wherever this is stopped.
        let mut files = Vec::from_iter(build.dune_files());
        files.sort_by_key(|file| std::cmp::Reverse(file.iter().count()));
        for file in files {
            let old = editing::read(file)?;
            let new = match is_inside(file) {
                true => self.undone(&old),
                false if is_needed || file.parent() != Some(&self.survey.place) => continue,
                false => editing::without_rule(&old),
            };
            match new {
                Some(new) if new == old => continue,
                Some(new) => replace(file, &new)?,
                None => std::fs::remove_file(file)
                    .with_context(|| format!("cannot remove {}", shown(file).display()))?,
            }
            restored.insert(shown(file).display().to_string());
        }
        Ok(Vec::from_iter(restored))
    }

    /// `None` for a file that held nothing but the rule.
    fn undone(&self, text: &[u8]) -> Option<Vec<u8>> {
        editing::without_rule(&editing::without_fields(text)).map(|new| self.formatted_like(Some(text), new))
    }

    /// A file that passes `dune fmt` goes on passing it.
    fn formatted_like(&self, old: Option<&[u8]>, new: Vec<u8>) -> Vec<u8> {
        let formatted = |text: &[u8]| {
            // A recent dune makes a build folder even for this.
            let scratch = tempfile::tempdir().ok()?;
            let dune = duct::cmd!("dune", "format-dune-file").env("DUNE_BUILD_DIR", scratch.path());
            Some(
                dune.dir(&self.survey.place)
                    .stdin_bytes(text)
                    .stdout_capture()
                    .stderr_null()
                    .run()
                    .ok()?
                    .stdout,
            )
        };
        let is_formatted =
            |old: &[u8]| old != new && !old.is_empty() && formatted(old).is_some_and(|same| same == old);
        old.is_none_or(is_formatted).then(|| formatted(&new)).flatten().unwrap_or(new)
    }
}

/// At once, and through a link.
fn replace(file: &Path, text: &[u8]) -> Result<()> {
    let write = || -> Result<()> {
        let file = paths::resolve(file)?;
        let Ok(old) = file.metadata() else { return Ok(std::fs::write(file, text)?) };
        let mut new = tempfile::NamedTempFile::new_in(paths::folder_of(&file))?;
        new.write_all(text)?;
        new.as_file().set_permissions(old.permissions())?;
        Ok(new.persist(file).map(drop)?)
    };
    write().with_context(|| format!("cannot write {}", shown(file).display()))
}
