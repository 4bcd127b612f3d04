//! The sources that a build makes, copies, or reads as text.

use super::files::{Stanza, not_understood};
use super::names::matcher;
use super::sexp::Sexp;
use super::traffic::{Copying, Reading};
use super::{Build, Doubt};
use crate::project::paths::normalised;
use std::path::{Path, PathBuf};

/// Where a word of a stanza stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    /// What its paths start from.
    folder: &'a Path,
    file: &'a Path,
    may_write: bool,
}

fn may_be_source(word: &str) -> bool {
    word.ends_with(".ml") || word.ends_with(".mli")
}

/// Splits `%{dep:a.ml}`. Any other word has no variable.
fn argument(word: &str) -> (&str, &str) {
    let word = word.trim_matches(['\'', '"', ';', '<', '>']);
    word.strip_suffix('}').and_then(|inner| inner.split_once("%{")?.1.split_once(':')).unwrap_or(("", word))
}

/// The last part of a path, as a glob in which a variable stands for anything.
fn name_glob(path: &str) -> String {
    let mut pieces = path.split("%{");
    let first = pieces.next().unwrap_or_default().to_owned();
    let plain =
        pieces.fold(first, |all, piece| all + "*" + piece.split_once('}').map_or("", |parts| parts.1));
    plain.rsplit('/').next().unwrap_or_default().to_owned()
}

impl Build {
    /// The file or folder that a dune file in `folder` spells so, unless that takes a variable that we don't know.
    pub(super) fn path_of(&self, spelt: &str, folder: &Path) -> Option<PathBuf> {
        let project = &self.folder(folder).map_or(&self.workspace, |folder| &folder.project.root);
        let roots = [("%{project_root}", project), ("%{workspace_root}", &&self.workspace)];
        let rooted = roots
            .iter()
            .find_map(|(name, root)| Some((root.as_path(), format!(".{}", spelt.strip_prefix(name)?))));
        let (root, rest) = rooted.unwrap_or((folder, spelt.into()));
        (!rest.contains("%{")).then(|| normalised(&root.join(rest)))
    }

    /// Whether a rule names a file that is not OCaml, and so may write it, or check that it is what it would write.
    pub(super) fn is_named_by_rule(&self, file: &Path) -> bool {
        self.folders.iter().any(|(path, folder)| {
            let rules =
                folder.stanzas.iter().filter(|stanza| ["rule", "alias"].contains(&stanza.sexp.head()));
            let mut words = rules.flat_map(|rule| rule.sexp.words()).map(|word| argument(word).1);
            words.any(|word| self.path_of(word, path).is_some_and(|named| named == file))
        })
    }

    /// The rule that makes a source, if no other stanza names that, and nothing but the compiler sees it.
    pub(super) fn rule_of(&self, made: &Path) -> Result<&Stanza, Doubt> {
        let names_it = |folder: &Path, stanza: &Stanza| {
            stanza
                .sexp
                .words()
                .into_iter()
                .any(|word| self.path_of(argument(word).1, folder).is_some_and(|it| it == made))
        };
        let stanzas =
            self.folders.iter().flat_map(|(path, folder)| folder.stanzas.iter().map(move |it| (&**path, it)));
        let is_seen = made.exists()
            || self.rules.reads.iter().any(|reading| reading.takes_generated && reading.covers(made))
            || self.rules.copies.iter().any(|copy| copy.destination(made).is_some());
        match Vec::from_iter(stanzas.filter(|(folder, stanza)| names_it(folder, stanza)))[..] {
            [(folder, rule)]
                if rule.sexp.head() == "rule"
                    && rule.sexp.child("mode").is_none()
                    && made.parent() == Some(folder)
                    && !is_seen =>
            {
                Ok(rule)
            }
            _ => Err("what a rule makes of it is not only compiled".into()),
        }
    }

    /// Whether the `.pp.ml` files that a preprocessor makes in a folder would meet others, or a glob would take them.
    pub(super) fn minds_pp_files(&self, folder: &Path) -> bool {
        let (name, made) = ("any.pp.ml", folder.join("any.pp.ml"));
        let has_some =
            |from: &Path| self.targets.iter().any(|it| it.folder == from && it.specification().is_some());
        let mut files = folder.read_dir().into_iter().flatten().flatten();
        files.any(|file| file.file_name().to_string_lossy().contains(".pp.ml"))
            || self.rules.reads.iter().any(|reading| reading.takes_generated && reading.covers(&made))
            || self
                .rules
                .copies
                .iter()
                .filter(|copy| copy.names.is_match(name))
                .any(|copy| copy.from == folder || copy.to == folder && has_some(&copy.from))
    }

    /// Gives a doubt if the stanza may add modules whose names are not known.
    pub(super) fn note_files(&mut self, stanza: &Stanza, folder: &Path) -> Option<Doubt> {
        let Stanza { sexp, file } = stanza;
        let at = Place { folder, file, may_write: true };
        let made = match sexp.head() {
            "copy_files" | "copy_files#" => return self.note_copies(stanza, folder),
            "env" | "subdir" | "dirs" | "data_only_dirs" | "vendored_dirs" => return None,
            "ocamllex" | "ocamlyacc" | "menhir" => {
                sexp.field("merge_into").or(sexp.field("modules")).unwrap_or(sexp.arguments())
            }
            "generate_sites_module" => sexp.field("module")?,
            _ => sexp.field("root_module").unwrap_or_default(),
        };
        let made = Vec::from_iter(made.iter().flat_map(Sexp::atoms));
        self.rules.generated.extend(made.iter().map(|name| folder.join(format!("{name}.ml"))));
        let backend = sexp.child("inline_tests").and_then(|tests| tests.child("backend"));
        if sexp.head() == "cinaps" || backend.is_some() {
            self.note_reading("*", false, at);
        }
        self.note_words(sexp, at);
        let promotion =
            sexp.child("mode").unwrap_or(sexp).child("promote").and_then(|promote| promote.word("into"));
        if let Some(folder) = &promotion.and_then(|into| self.path_of(into, folder)) {
            self.note_words(sexp, Place { folder, ..at });
        }

        let targets = sexp.field("targets").or(sexp.field("target")).filter(|_| sexp.head() == "rule");
        let targets =
            targets.unwrap_or_default().iter().flat_map(Sexp::atoms).filter(|name| may_be_source(name));
        let unknown =
            made.into_iter().chain(targets).find(|name| name.contains("%{") || name.starts_with(':'));
        unknown.map(|name| not_understood(file, format_args!("a module made from `{name}`")))
    }

    fn note_copies(&mut self, Stanza { sexp, file }: &Stanza, folder: &Path) -> Option<Doubt> {
        let pattern =
            sexp.word("files").or(sexp.arguments().first().and_then(Sexp::atom)).unwrap_or_default();
        let names = matcher(&name_glob(pattern));
        match self.path_of(pattern, folder).as_deref().and_then(Path::parent).zip(names) {
            Some((from, names)) if from.starts_with(&self.workspace) => {
                let (keeps_name, is_conditional) =
                    (sexp.head().ends_with('#'), sexp.child("enabled_if").is_some());
                self.rules.copies.push(Copying {
                    from: from.into(),
                    names,
                    to: folder.into(),
                    keeps_name,
                    is_conditional,
                });
                None
            }
            _ => {
                let extension = pattern.rsplit_once('.').map_or("*", |parts| parts.1);
                self.note_reading(pattern, false, Place { folder, file, may_write: false });
                (extension.starts_with("ml") || !extension.chars().all(char::is_alphanumeric))
                    .then(|| not_understood(file, format_args!("copies of `{pattern}`")))
            }
        }
    }

    fn note_words(&mut self, sexp: &Sexp, at: Place) {
        let first = sexp.arguments().first().map_or("", Sexp::head);
        let mut parts = Vec::from_iter(sexp.items());
        let mut inside = at;
        match (sexp.atom(), sexp.head()) {
            (Some(_), _) => sexp.words().into_iter().for_each(|word| self.note_word(word, at)),
            (_, "glob_files") => return self.note_reading(first, false, at),
            (_, "glob_files_rec") => return self.note_reading(first, true, at),
            (_, "source_tree" | "source_trees") => return self.note_reading(&format!("{first}/*"), true, at),
            (_, "deps" | "preprocessor_deps") => {
                inside.may_write = false;
                if sexp.child("include").is_some() || sexp.to_string().contains("%{read") {
                    self.note_reading("*", false, at);
                }
            }
            // A variable such as `%{dep:a.ml}` still means a file beside the dune file, so both places count.
            (_, "chdir") => {
                let folder = &self.path_of(first, at.folder).unwrap_or(at.folder.into());
                parts.iter().for_each(|part| self.note_words(part, Place { folder, ..at }));
            }
            // What `pp` depends on, it reads in order to rewrite it.
            _ if sexp.child("preprocess").is_some_and(|field| field.to_string().contains("reuse-ml")) => {
                parts.retain(|part| part.head() != "preprocessor_deps");
            }
            _ => {}
        }
        parts.into_iter().for_each(|part| self.note_words(part, inside));
    }

    fn note_word(&mut self, word: &str, at: Place) {
        let (variable, path) = argument(word);
        if !may_be_source(path) {
            return;
        }
        match self.path_of(path, at.folder) {
            // The file is one of a library, which may be the project's.
            _ if variable.starts_with("lib") => {
                let name = path.rsplit(':').next().unwrap_or(path);
                self.note_reading(&format!("%{{library}}/{name}"), true, at);
            }
            Some(source) if at.may_write && variable.is_empty() && !path.contains(['*', '?']) => {
                self.rules.named.insert(source, at.file.into());
            }
            _ => self.note_reading(path, false, at),
        }
    }

    /// A folder that is not known may be any.
    fn note_reading(&mut self, pattern: &str, is_recursive: bool, at: Place) {
        let known = self.path_of(pattern.rsplit_once('/').map_or(".", |parts| parts.0), at.folder);
        let known = known.filter(|folder| !folder.to_string_lossy().contains('*'));
        let (is_recursive, folder) =
            (is_recursive || known.is_none(), known.unwrap_or(self.workspace.clone()));
        let takes_generated = !(is_recursive && pattern.ends_with("/*"));
        let names = matcher(&name_glob(pattern)).or(matcher("*"));
        self.rules.reads.extend(names.map(|names| Reading {
            folder,
            is_recursive,
            names,
            takes_generated,
            by: at.file.into(),
        }));
    }
}
