//! What the dune files say: which stanza builds a module, what it can name, and which files are not
//! compiled as they are written. What is not understood becomes a `Doubt`. All paths here are resolved.

mod advice;
mod backends;
pub mod editing;
mod files;
mod flags;
mod libraries;
mod names;
mod placement;
mod rules;
mod sexp;
pub mod swapping;
mod target;
mod traffic;
mod vocabulary;
mod wholeness;

pub use advice::advice;
pub use files::Doubt;
pub use names::{capitalised, module_name};
pub use placement::{ONLY_IN_MIRROR, Placement, Route};
pub use target::{Preprocessor, Target};

use super::paths::{is_hidden, normalised, shown};
use anyhow::Result;
use files::{Project, Stanza, not_understood};
use names::matcher;
use sexp::Sexp;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use traffic::Rules;

#[derive(Default)]
pub struct Build {
    folders: BTreeMap<PathBuf, Folder>,
    pub targets: Vec<Target>,
    pub rules: Rules,
    /// The outermost folder that dune may be run in.
    workspace: PathBuf,
    workspace_envs: Vec<Stanza>,
    made_flags: BTreeMap<PathBuf, Vec<Sexp>>,
    /// One that dune enters and a survey does not, and that may hold a library.
    unseen_folder: Option<PathBuf>,
    /// There is any such folder, whatever it holds.
    has_unseen_folder: bool,
    /// Only a part of the dune project is read.
    is_a_part: bool,
    /// The targets whose code goes to another back end than native code and bytecode.
    other_backends: BTreeMap<usize, &'static str>,
    pub has_dune: bool,
}

#[derive(Default)]
pub struct Folder {
    stanzas: Vec<Stanza>,
    pub project: Rc<Project>,
    /// The folder whose stanzas build the modules here. It is another under `include_subdirs`.
    pub home: PathBuf,
    includes_subfolders: bool,
    /// Under `(include_subdirs qualified)`, a folder is a module.
    pub qualified: bool,
    /// Dune takes the files here for data.
    is_data: bool,
    is_vendored: bool,
    /// Something here or above is not understood, and so may do anything.
    pub doubt: Option<Doubt>,
    /// It may have modules whose names are not known.
    pub doubt_of_modules: Option<Doubt>,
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

impl Build {
    /// Reads the dune files of `root`, of some folders below it, and of those above it in its project.
    pub fn read(root: &Path, below: impl IntoIterator<Item = PathBuf>) -> Result<Self> {
        let top = root.ancestors().find(|folder| folder.join("dune-project").is_file()).unwrap_or(root);
        let mut paths = BTreeSet::new();
        for folder in below.into_iter().chain([root.to_owned()]) {
            paths.extend(folder.ancestors().take_while(|above| above.starts_with(top)).map(Path::to_owned));
        }
        let mut build = Self { is_a_part: top != root, ..Self::default() };
        let workspace_doubt = build.read_workspace(top)?;
        let mut given: BTreeMap<PathBuf, Vec<Stanza>> = BTreeMap::new();
        while let Some(path) = paths.pop_first() {
            let mut folder = build.inherited(&path)?;
            // What the user names is source, whatever is said above it.
            folder.is_data &= !root.starts_with(&path);
            folder.doubt = folder.doubt.or(workspace_doubt.clone());
            if !folder.is_data {
                build.read_stanzas(&path, given.remove(&path).unwrap_or_default(), &mut folder)?;
            }
            for Stanza { sexp, file } in folder.stanzas.iter().filter(|stanza| stanza.sexp.head() == "subdir")
            {
                let [name, inner @ ..] = sexp.arguments() else { continue };
                let below = normalised(&path.join(name.head()));
                paths.extend(
                    below
                        .ancestors()
                        .take_while(|&inner| inner != path && inner.starts_with(&path))
                        .map(Path::to_owned),
                );
                let stanzas = inner.iter().map(|sexp| Stanza { sexp: sexp.clone(), file: file.clone() });
                given.entry(below).or_default().extend(stanzas);
            }
            build.add(path, folder);
        }
        build.resolve_flags(BTreeMap::new());
        build.note_other_backends();
        Ok(build)
    }

    fn read_workspace(&mut self, top: &Path) -> Result<Option<Doubt>> {
        self.workspace = top.into();
        for file in top.ancestors().map(|folder| folder.join("dune-workspace")).filter(|file| file.is_file())
        {
            let mut pending = match files::read(&file)? {
                Ok(stanzas) => stanzas,
                Err(doubt) => return Ok(Some(doubt)),
            };
            while let Some(sexp) = pending.pop() {
                match sexp.head() {
                    "env" => self.workspace_envs.push(Stanza { sexp, file: file.clone() }),
                    _ => pending.extend_from_slice(sexp.arguments()),
                }
            }
            (self.has_dune, self.workspace) = (true, file.parent().unwrap_or(top).into());
        }
        Ok(None)
    }

    /// A folder before its own dune file is read.
    fn inherited(&self, path: &Path) -> Result<Folder> {
        let parent = path.parent().and_then(|parent| self.folders.get(parent));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let listed = |stanza: &Sexp| {
            sexp::holds(stanza.arguments(), &|glob| matcher(glob).is_some_and(|glob| glob.is_match(&*name)))
        };
        let hides = |Stanza { sexp, .. }: &Stanza| match sexp.head() {
            "dirs" => listed(sexp) == Some(false),
            "data_only_dirs" | "ignored_subdirs" => listed(sexp) == Some(true),
            _ => false,
        };
        let is_cram_test = name.ends_with(".t") && path.join("run.t").is_file();
        let is_data =
            parent.is_some_and(|parent| parent.is_data || is_cram_test || parent.stanzas.iter().any(hides));
        let vendors =
            |Stanza { sexp, .. }: &Stanza| sexp.head() == "vendored_dirs" && listed(sexp) != Some(false);
        let is_vendored =
            parent.is_some_and(|parent| parent.is_vendored || parent.stanzas.iter().any(vendors));
        let own = Folder { home: path.into(), is_data, is_vendored, ..Folder::default() };
        let Some(parent) = parent.filter(|_| is_data || !path.join("dune-project").is_file()) else {
            let project = Project::read(path)?;
            return Ok(Folder { doubt: project.doubt.clone(), project: project.into(), ..own });
        };
        let own = Folder { project: parent.project.clone(), doubt: parent.doubt.clone(), ..own };
        Ok(match parent.includes_subfolders {
            true => Folder {
                home: parent.home.clone(),
                includes_subfolders: true,
                qualified: parent.qualified,
                ..own
            },
            false => own,
        })
    }

    /// `given` are those of a `subdir` above.
    fn read_stanzas(&mut self, path: &Path, given: Vec<Stanza>, folder: &mut Folder) -> Result<()> {
        let mut parts = Vec::from_iter(given.into_iter().map(|stanza| (Ok(vec![stanza.sexp]), stanza.file)));
        let file = folder.project.dune_file(path);
        if file.is_file() {
            self.has_dune = true;
            parts.push((files::read(&file)?, file));
        }
        for (found, file) in parts {
            let doubt = match found {
                Ok(found) => files::expand(found, &file, path, &mut folder.stanzas)?,
                Err(doubt) => Some(doubt),
            };
            folder.doubt = folder.doubt.take().or(doubt);
        }
        Ok(())
    }

    fn add(&mut self, path: PathBuf, mut folder: Folder) {
        folder.targets = self.targets.len()..self.targets.len();
        for stanza @ Stanza { sexp, file } in &folder.stanzas {
            match (sexp.head(), sexp.arguments().first().and_then(Sexp::atom)) {
                ("include_subdirs", Some(mode @ ("no" | "unqualified" | "qualified"))) => {
                    (folder.includes_subfolders, folder.qualified) = (mode != "no", mode == "qualified");
                    folder.home = path.clone();
                }
                (kind, _) if vocabulary::knows(vocabulary::TARGETS, kind) => {
                    self.targets.push(Target::new(stanza, &path, &folder.project));
                    folder.targets.end = self.targets.len();
                }
                (kind, _) if kind != "include_subdirs" && vocabulary::knows(vocabulary::STANZAS, kind) => {}
                (kind, _) => {
                    _ = folder.doubt.get_or_insert(not_understood(file, format_args!("the stanza `{kind}`")))
                }
            }
        }
        let stanzas = folder.stanzas.clone();
        let unseen = if folder.is_data { Vec::new() } else { unseen_subfolders(&path, &stanzas) };
        let mut doubt = unseen.first().filter(|_| folder.includes_subfolders).map(|unseen| {
            format!("`include_subdirs` takes in {}, which reuse-ml does not enter", shown(unseen).display())
        });
        let is_built = |folder: &PathBuf| {
            !folder.is_symlink() || ["dune", "dune-project"].iter().any(|name| folder.join(name).exists())
        };
        self.has_unseen_folder |= !unseen.is_empty();
        self.unseen_folder = self.unseen_folder.take().or(unseen.into_iter().find(is_built));
        self.folders.insert(path.clone(), folder);
        for stanza in &stanzas {
            doubt = self.note_files(stanza, &path).or(doubt);
        }
        self.folders.entry(path).and_modify(|folder| folder.doubt_of_modules = doubt);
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
        // In a qualified folder, `modules` would list paths.
        let is_plain = |target: &Target| {
            !here.qualified || here.home == folder || target.stanza.child("modules").is_none()
        };
        let has_module = |target: &Target| target.has_module(module).filter(|_| is_plain(target));
        let answers = targets.clone().map(|index| (index, has_module(&self.targets[index])));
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

    /// Whether any library of the workspace may be missing from the targets.
    pub fn may_miss_libraries(&self) -> bool {
        self.folders.values().any(|folder| folder.doubt.is_some())
    }

    /// Every file that holds a stanza.
    pub fn dune_files(&self) -> BTreeSet<&Path> {
        self.folders.values().flat_map(|folder| &folder.stanzas).map(|stanza| &*stanza.file).collect()
    }

    /// Whether the build writes some file of the source tree, which then depends on the build.
    pub fn promotes(&self) -> bool {
        let stanzas = self.folders.values().flat_map(|folder| &folder.stanzas);
        stanzas.flat_map(|stanza| stanza.sexp.atoms()).any(|atom| atom.starts_with("promote"))
    }
}

/// The folders that dune enters and a survey does not: links, and hidden ones that `dirs` names.
fn unseen_subfolders(path: &Path, stanzas: &[Stanza]) -> Vec<PathBuf> {
    let lists = Vec::from_iter(stanzas.iter().filter(|stanza| stanza.sexp.head() == "dirs"));
    let is_listed = |folder: &Path| {
        let mut globs = lists.iter().flat_map(|stanza| stanza.sexp.atoms()).filter_map(matcher);
        globs.any(|glob| glob.is_match(folder.file_name().unwrap_or_default()))
    };
    let is_unseen = |entry: &std::fs::DirEntry| match is_hidden(entry.file_name().as_ref()) {
        true => is_listed(&entry.path()),
        false => entry.file_type().is_ok_and(|kind| kind.is_symlink()),
    };
    let entries = path.read_dir().into_iter().flatten().flatten().filter(is_unseen);
    BTreeSet::from_iter(entries.map(|entry| entry.path()).filter(|path| path.is_dir())).into_iter().collect()
}
