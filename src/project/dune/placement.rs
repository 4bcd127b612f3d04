//! Where the build compiles a source file, or why the file must stay as it is.

use super::files::not_understood;
use super::{Build, Doubt, Owner, Preprocessor, Target, module_name};
use crate::project::paths::shown;
use std::path::{Path, PathBuf};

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
}

impl Build {
    pub fn place(&self, file: &Path, route: Route) -> Result<Placement<'_>, Doubt> {
        let rule = |dune_file: &Path, verb| format!("a stanza in {} {verb} it", shown(dune_file).display());
        let copies =
            self.rules.copies.iter().filter_map(|copy| Some((copy.destination(file)?, copy.keeps_name)));
        let (copies, is_built_here) = (Vec::from_iter(copies), self.target_of(file).is_some());
        let (compiled, keeps_name) = match &copies[..] {
            [] => (file.to_owned(), true),
            _ if is_built_here && route == Route::Preprocessing => (file.to_owned(), true),
            [only] if !is_built_here && self.is_copied_no_further(&only.0) => only.clone(),
            _ => {
                return Err(
                    "the build has it in several places, where its names may mean different things".into()
                );
            }
        };
        if let Some(dune_file) = self.rules.named.get(file).or(self.rules.named.get(&compiled)) {
            return Err(rule(dune_file, "reads or writes"));
        }
        let target = self.builder(&compiled)?;
        if let Some(reading) = self.rules.reads.iter().find(|it| route == Route::Replacing && it.covers(file))
        {
            return Err(rule(&reading.by, "reads"));
        }
        Ok(Placement { named: if keeps_name { file.into() } else { compiled.clone() }, compiled, target })
    }

    fn is_copied_no_further(&self, copy: &Path) -> bool {
        self.target_of(copy).is_some()
            && !copy.exists()
            && self.rules.copies.iter().all(|other| other.destination(copy).is_none())
            && self.rules.reads.iter().all(|reading| !reading.covers(copy))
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
        let mut found = std::collections::BTreeSet::new();
        while let Some(file) = pending.pop() {
            let copies = self.rules.copies.iter().filter_map(|copy| copy.destination(&file));
            pending.extend(copies.filter(|copy| found.insert(copy.clone())));
        }
        Vec::from_iter(found)
    }
}
