//! What the dune files say: which stanza builds a module, what it can name, and which files are not
//! compiled as they are written. All paths here are resolved.

mod advice;
mod backends;
mod sexp;
mod target;

pub use advice::advice;
pub use target::{Preprocessor, Target};

use super::paths::{normalised, shown};
use anyhow::{Context, Result};
use globset::{GlobBuilder, GlobMatcher};
use sexp::Sexp;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// `include`s that nest deeper are taken for a loop.
const MAX_INCLUDES: usize = 16;

#[derive(Default)]
pub struct Build {
    folders: BTreeMap<PathBuf, Folder>,
    pub targets: Vec<Target>,
    /// The sources that a rule writes, or reads as text.
    pub named_by_rules: BTreeSet<PathBuf>,
    copies: Vec<Copying>,
    /// The targets whose code goes to another back end than native code and bytecode.
    for_other_backends: BTreeSet<usize>,
    pub has_dune: bool,
}

/// A `copy_files` stanza.
struct Copying {
    from: PathBuf,
    glob: GlobMatcher,
    to: PathBuf,
}

#[derive(Clone, Default)]
pub struct Folder {
    stanzas: Vec<Sexp>,
    project: PathBuf,
    /// The folder whose stanzas build the modules here. It is another under `include_subdirs`.
    pub home: PathBuf,
    includes_subfolders: bool,
    /// Under `(include_subdirs qualified)`, a folder is a module.
    pub qualified: bool,
    /// Dune takes the files here for data.
    is_data: bool,
    /// The initial scope is changed in a way that is not followed.
    pub unknown_flags: bool,
    /// It gets modules that are not known by name.
    pub has_copies: bool,
    targets: std::ops::Range<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    /// An index into the targets.
    Target(usize),
    /// No stanza builds anything in its folder, so something else may.
    Loose,
    /// It is left out of the build, or it is not known where it goes.
    Unsure,
}

pub fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    chars.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(chars).collect()
}

pub fn module_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    capitalised(name.split('.').next().unwrap_or_default())
}

impl Build {
    /// Reads the dune files of `root`, of some folders below it, and of those above it in its project.
    pub fn read(root: &Path, below: impl IntoIterator<Item = PathBuf>) -> Result<Self> {
        let top = root.ancestors().find(|folder| folder.join("dune-project").is_file()).unwrap_or(root);
        let mut paths = BTreeSet::new();
        for folder in below.into_iter().chain([root.to_owned()]) {
            paths.extend(folder.ancestors().take_while(|above| above.starts_with(top)).map(Path::to_owned));
        }
        let (mut build, mut given) = (Self::default(), BTreeMap::new());
        for path in paths {
            let mut folder = build.inherited(&path);
            // What the user names is source, whatever is said above it.
            folder.is_data &= !root.starts_with(&path);
            let mut stanzas: Vec<Sexp> = given.remove(&path).unwrap_or_default();
            for name in ["dune", "dune-workspace"].iter().filter(|_| !folder.is_data) {
                build.has_dune |= path.join(name).is_file();
                folder.unknown_flags |= !read_stanzas(&path.join(name), 0, &mut stanzas)?;
            }
            for stanza in stanzas.iter().filter(|stanza| stanza.head() == "subdir" && !folder.is_data) {
                let [name, inner @ ..] = stanza.arguments() else { continue };
                given.entry(normalised(&path.join(name.head()))).or_default().extend_from_slice(inner);
            }
            folder.targets = build.targets.len()..build.targets.len();
            stanzas.iter().for_each(|stanza| build.note(stanza, &path, &mut folder));
            build.folders.insert(path, Folder { stanzas, ..folder });
        }
        build.note_other_backends();
        Ok(build)
    }

    /// A folder before its own dune file is read.
    fn inherited(&self, path: &Path) -> Folder {
        let own = Folder { project: path.into(), home: path.into(), ..Folder::default() };
        let Some(parent) = path.parent().and_then(|parent| self.folders.get(parent)) else { return own };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let listed = |stanza: &Sexp| {
            sexp::holds(stanza.arguments(), &|glob| matcher(glob).is_some_and(|glob| glob.is_match(&*name)))
        };
        let hides = |stanza: &Sexp| match stanza.head() {
            "dirs" => listed(stanza) == Some(false),
            "data_only_dirs" | "ignored_subdirs" => listed(stanza) == Some(true),
            _ => false,
        };
        let is_cram_test = name.ends_with(".t") && path.join("run.t").is_file();
        let included = parent.includes_subfolders;
        Folder {
            project: if path.join("dune-project").is_file() { path } else { &parent.project }.into(),
            home: if included { &parent.home } else { path }.into(),
            includes_subfolders: included,
            qualified: included && parent.qualified,
            is_data: parent.is_data || is_cram_test || parent.stanzas.iter().any(hides),
            unknown_flags: parent.unknown_flags,
            ..own
        }
    }

    fn note(&mut self, stanza: &Sexp, path: &Path, folder: &mut Folder) {
        match stanza.head() {
            "include_subdirs" => {
                let mode = stanza.arguments().first().map_or("no", Sexp::head);
                (folder.includes_subfolders, folder.qualified) = (mode != "no", mode == "qualified");
                folder.home = path.into();
            }
            "env" | "context" => {
                folder.unknown_flags |= stanza.words().into_iter().any(target::changes_scope)
            }
            "copy_files" | "copy_files#" => {
                folder.has_copies = true;
                let pattern = stanza.word("files").or(stanza.arguments().first().and_then(Sexp::atom));
                let rooted =
                    pattern.map(|glob| glob.replace("%{project_root}", &folder.project.to_string_lossy()));
                self.copies.extend(rooted.and_then(|pattern| {
                    let pattern = normalised(&path.join(pattern));
                    let glob = matcher(&pattern.file_name()?.to_string_lossy())?;
                    Some(Copying { from: pattern.parent()?.into(), glob, to: path.into() })
                }));
            }
            "rule" | "alias" => self.note_sources(stanza, path),
            kind if Target::STANZAS.contains(&kind) => {
                let libraries = stanza.field("libraries").unwrap_or_default().iter();
                libraries
                    .filter(|library| library.head() == "select")
                    .for_each(|s| self.note_sources(s, path));
                let project = folder.project.clone();
                self.targets.push(Target { folder: path.into(), project, stanza: stanza.clone() });
                folder.targets.end = self.targets.len();
            }
            _ => {}
        }
    }

    fn note_sources(&mut self, rule: &Sexp, folder: &Path) {
        let words = rule.words().into_iter();
        let files = words.map(|word| word.rsplit(':').next().unwrap_or(word).trim_end_matches('}'));
        let sources =
            files.filter(|file| (file.ends_with(".ml") || file.ends_with(".mli")) && !file.contains('*'));
        self.named_by_rules.extend(sources.map(|file| normalised(&folder.join(file))));
    }

    pub fn folder(&self, path: &Path) -> Option<&Folder> {
        self.folders.get(path)
    }

    /// The folders whose modules the stanzas of `home` build.
    pub fn folders_of<'b>(&'b self, home: &'b Path) -> impl Iterator<Item = (&'b Path, &'b Folder)> {
        let below = self.folders.range(home.to_owned()..).take_while(move |(path, _)| path.starts_with(home));
        below.filter(move |(_, folder)| folder.home == home).map(|(path, folder)| (&**path, folder))
    }

    pub fn owner(&self, folder: &Path, module: &str) -> Owner {
        let Some(here) = self.folder(folder).filter(|here| !here.is_data) else { return Owner::Unsure };
        let targets = self.folders[&here.home].targets.clone();
        let answers = targets.clone().map(|index| (index, self.targets[index].has_module(module)));
        match answers.filter(|(_, has)| *has != Some(false)).collect::<Vec<_>>()[..] {
            [(index, Some(true))] => Owner::Target(index),
            _ if targets.is_empty() => Owner::Loose,
            _ => Owner::Unsure,
        }
    }

    pub fn target_of(&self, file: &Path) -> Option<&Target> {
        match self.owner(file.parent()?, &module_name(file)) {
            Owner::Target(index) => Some(&self.targets[index]),
            _ => None,
        }
    }

    /// Whether the build does nothing with a source but compile it.
    pub fn compiles_as_written(&self, file: &Path) -> bool {
        let (folder, module) = (file.parent().unwrap_or(file), module_name(file));
        let is_copied =
            |copy: &&Copying| copy.from == folder && copy.glob.is_match(file.file_name().unwrap_or_default());
        let mut copies = self.copies.iter().filter(is_copied);
        let compiled = match self.owner(folder, &module) {
            Owner::Target(index) => {
                self.targets[index].preprocessor(&module) != Preprocessor::Foreign
                    && !self.for_other_backends.contains(&index)
                    && copies.next().is_none()
            }
            Owner::Loose => copies.all(|copy| self.keeps_meaning(copy, &module)),
            Owner::Unsure => false,
        };
        compiled && !self.named_by_rules.contains(file)
    }

    /// A copy means what its original does if its siblings come along, and no module is opened over them.
    fn keeps_meaning(&self, copy: &Copying, module: &str) -> bool {
        let is_plain = |target: &Target| {
            target.opened().is_some_and(|opened| opened.is_empty())
                && target.preprocessor(module) != Preprocessor::Foreign
                && target.other_backend().is_none()
        };
        let destination = &self.folders[&copy.to];
        copy.glob.glob().glob().starts_with("*.")
            && copy.glob.is_match("any.ml")
            && !destination.unknown_flags
            && self.targets[self.folders[&destination.home].targets.clone()].iter().all(is_plain)
    }

    /// Whether the build writes some file of the source tree, which then depends on the build.
    pub fn promotes(&self) -> bool {
        let stanzas = self.folders.values().flat_map(|folder| &folder.stanzas);
        stanzas.flat_map(Sexp::atoms).any(|atom| atom.starts_with("promote"))
    }

    /// The project's libraries that a target uses, directly or not.
    pub fn libraries_of(&self, target: usize) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![target]);
        while let Some(user) = pending.pop().map(|index| &self.targets[index]) {
            for name in user.libraries() {
                let mut meant =
                    (0..self.targets.len()).filter(|&other| self.targets[other].answers_to(name, user));
                if let (Some(only), None) = (meant.next(), meant.next())
                    && only != target
                    && found.insert(only)
                {
                    pending.push(only);
                }
            }
        }
        found
    }
}

fn matcher(glob: &str) -> Option<GlobMatcher> {
    Some(GlobBuilder::new(glob).empty_alternates(true).build().ok()?.compile_matcher())
}

/// Adds the stanzas of a file, if it exists. False if it may open modules, and can't be followed: it is
/// written in OCaml, or it is damaged.
fn read_stanzas(file: &Path, depth: usize, stanzas: &mut Vec<Sexp>) -> Result<bool> {
    if !file.is_file() || depth > MAX_INCLUDES {
        return Ok(depth == 0);
    }
    let bytes = std::fs::read(file).with_context(|| format!("cannot read {}", shown(file).display()))?;
    let text = String::from_utf8_lossy(&bytes);
    let Some(found) = sexp::parse(&text).filter(|_| !text.starts_with("(* -*- tuareg")) else {
        return Ok(!text.contains("-open") && !text.contains("-nopervasives"));
    };
    for stanza in found {
        match (stanza.head(), stanza.arguments()) {
            ("include", [name]) if !read_stanzas(&file.with_file_name(name.head()), depth + 1, stanzas)? => {
                return Ok(false);
            }
            _ => stanzas.push(stanza),
        }
    }
    Ok(true)
}
