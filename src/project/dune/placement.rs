//! Where the build compiles a source file, or why the file must stay as it is.

use super::files::not_understood;
use super::{Build, Doubt, Owner, Preprocessor, Target, module_name};
use crate::project::paths::shown;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub const ONLY_IN_MIRROR: &str = "it goes through a text preprocessor, which only a mirror can follow";

/// How the rewritten text reaches the compiler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    /// In place of the source, so that every rule sees it.
    Replacing,
    /// Through `pp`, so that only the compiler does.
    Preprocessing,
}

pub struct Placement<'b> {
    /// The file that the compiler is given. It is another for a copy.
    pub compiled: PathBuf,
    /// The file that `__FILE__` names.
    pub named: PathBuf,
    /// With its index.
    pub target: Option<(usize, &'b Target)>,
}

impl<'b> Placement<'b> {
    pub fn preprocessor(&self) -> Preprocessor<'b> {
        self.target
            .map_or(Preprocessor::None, |(_, target)| target.preprocessor(&module_name(&self.compiled)))
    }

    /// Whether one text can serve both.
    fn is_like(&self, other: &Self) -> bool {
        let flags = |it: &Self| it.target.and_then(|(_, target)| target.flags.as_ref().ok());
        let is_plain = |it: &Self| {
            matches!(it.preprocessor(), Preprocessor::None | Preprocessor::Ppx | Preprocessor::Ours(_))
        };
        self.named == other.named
            && flags(self).is_some()
            && flags(self) == flags(other)
            && is_plain(self)
            && is_plain(other)
    }
}

impl Build {
    /// Every place at which the build compiles a file. There is at least one.
    pub fn place(&self, file: &Path, route: Route) -> Result<Vec<Placement<'_>>, Doubt> {
        let (mut found, mut pending) = (Vec::new(), vec![(file.to_owned(), file.to_owned())]);
        let mut seen = BTreeSet::new();
        while let Some((compiled, named)) = pending.pop().filter(|it| seen.insert(it.0.clone())) {
            let copies =
                self.rules.copies.iter().filter_map(|copy| Some((copy, copy.destination(&compiled)?)));
            let mut is_copied = false;
            for (copy, path) in copies {
                is_copied = true;
                if !copy.is_conditional && self.has_one_origin(&path) {
                    // The first line directive that a file gets is the one that holds.
                    let keeps_name = copy.keeps_name || named != compiled;
                    pending.push((path.clone(), if keeps_name { named.clone() } else { path }));
                } else if route == Route::Replacing {
                    return Err("the build may or may not use a copy of it".into());
                }
            }
            let placement =
                (!is_copied || self.target_of(&compiled).is_some()).then(|| self.builder(&compiled));
            let placement =
                placement.transpose().and_then(|target| self.unless_used(&compiled, route).map(|()| target));
            match placement {
                Ok(target) => found.extend(target.map(|target| Placement { compiled, named, target })),
                Err(_) if route == Route::Preprocessing && compiled != file => {}
                Err(doubt) => return Err(doubt),
            }
        }
        match &found[..] {
            [] => Err("no one stanza is known to build it".into()),
            [first, others @ ..]
                if route == Route::Replacing && !others.iter().all(|it| it.is_like(first)) =>
            {
                Err("the build compiles it in several places, under different names or flags".into())
            }
            _ => Ok(found),
        }
    }

    /// Where the source is compiled that a rule makes from a template such as `tree.cppo.ml`.
    pub fn place_output(&self, made: PathBuf, route: Route) -> Result<Vec<Placement<'_>>, Doubt> {
        let target = self.builder(&made)?.ok_or("no stanza builds it")?;
        let placement = Placement { named: made.clone(), compiled: made, target: Some(target) };
        match placement.preprocessor() {
            Preprocessor::Foreign(_) => Err("it goes through two text preprocessors".into()),
            _ if route == Route::Preprocessing => Err(ONLY_IN_MIRROR.into()),
            _ => Ok(vec![placement]),
        }
    }

    fn unless_used(&self, file: &Path, route: Route) -> Result<(), Doubt> {
        let reading = self.rules.reads.iter().find(|it| route == Route::Replacing && it.covers(file));
        let uses = [(self.rules.named.get(file), "reads or writes"), (reading.map(|it| &it.by), "reads")];
        match uses.into_iter().find_map(|(by, verb)| Some((by?, verb))) {
            Some((dune_file, verb)) => Err(format!("a stanza in {} {verb} it", shown(dune_file).display())),
            None => Ok(()),
        }
    }

    fn has_one_origin(&self, copy: &Path) -> bool {
        let into = self.rules.copies.iter().filter(|rule| Some(&*rule.to) == copy.parent());
        let origins = into.map(|rule| (rule, rule.from.join(copy.file_name().unwrap_or_default())));
        let existing = origins.filter(|(rule, origin)| origin.exists() && rule.destination(origin).is_some());
        !copy.exists() && existing.count() <= 1
    }

    /// The stanza that builds a file, if one does and all about it is understood.
    fn builder(&self, file: &Path) -> Result<Option<(usize, &Target)>, Doubt> {
        let folder = file.parent().unwrap_or(file);
        let Some(here) = self.folder(folder).filter(|here| !here.is_data) else {
            return Err("dune takes its folder for data".into());
        };
        let mut group = self.folders_of(&here.home).map(|(_, folder)| folder);
        if let Some(doubt) =
            group.find_map(|folder| folder.doubt.as_ref().or(folder.doubt_of_modules.as_ref()))
        {
            return Err(doubt.clone());
        }
        let index = match self.owner(folder, &module_name(file)) {
            Owner::Target(index) => index,
            Owner::Loose => return Ok(None),
            Owner::Unsure => return Err("no one stanza is known to build it".into()),
        };
        let target = &self.targets[index];
        if let Some(backend) = self.other_backends.get(&index) {
            return Err(format!("it is built with {backend}"));
        }
        if let Some(folder) =
            self.unseen_folder.as_ref().filter(|_| !self.installed_libraries_of(index).is_empty())
        {
            return Err(format!(
                "one of its libraries may be in {}, which reuse-ml does not enter",
                shown(folder).display()
            ));
        }
        let variable = target.stanza.child("libraries").map(|field| field.atoms()).unwrap_or_default();
        match variable.into_iter().find(|name| name.contains("%{") || name.starts_with(':')) {
            Some(name) => Err(not_understood(&target.file, format_args!("the library `{name}`"))),
            None => target.flags.as_ref().map(|_| Some((index, target))).map_err(Doubt::clone),
        }
    }

    /// The files that `copy_files` makes of these, and of those in turn.
    pub fn copies_of<'f>(&self, files: impl Iterator<Item = &'f PathBuf>) -> Vec<PathBuf> {
        // A copy may come from a folder that was not surveyed.
        let listed = self.rules.copies.iter().flat_map(|copy| copy.from.read_dir()).flatten().flatten();
        let mut pending = Vec::from_iter(files.cloned().chain(listed.map(|entry| entry.path())));
        let mut found = BTreeSet::new();
        while let Some(file) = pending.pop() {
            let copies = self.rules.copies.iter().filter_map(|copy| copy.destination(&file));
            pending.extend(copies.filter(|copy| found.insert(copy.clone())));
        }
        Vec::from_iter(found)
    }
}
