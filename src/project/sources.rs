//! Chooses and reads the files to analyse. Every other module is opaque.

use super::dune::{Doubt, ONLY_IN_MIRROR, Placement, Preprocessor, Route, module_name};
use super::installed::Installed;
use super::paths::is_hidden;
use super::survey::{Survey, is_source};
use super::{Config, EntryKind, lexers, sealing, units};
use crate::front::Reach;
use crate::front::ids::FileId;
use crate::pipeline::{File, Input, LeftOut};
use anyhow::Result;
use memchr::memmem;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A word that makes a ppx read or write a file by the offsets of its bytes, which an edit would move.
pub fn positional_word(file: &File) -> Option<&'static str> {
    let mut words = ["%expect", "%here", "deriving_inline", "expand_inline"].into_iter();
    words.find(|word| memmem::find(&file.bytes, word.as_bytes()).is_some())
}

pub struct Source<'s> {
    /// An index into the survey's entries.
    pub entry: usize,
    /// Resolved.
    pub file: PathBuf,
    pub placement: Placement<'s>,
    /// Where else the same text is compiled.
    others: Vec<Placement<'s>>,
}

/// `tree.ml` for `tree.cppo.ml`.
fn made_from(template: &Path) -> Option<PathBuf> {
    let made = Path::new(template.to_str()?.rsplit_once(".cppo.")?.0).with_extension(template.extension()?);
    is_source(made.file_name()?.as_ref()).then_some(made).filter(|made| made.parent() == template.parent())
}

/// A cram test, or a script such as `check.test.ml`, which is no module.
fn may_hold_unread_code(path: &Path) -> bool {
    !is_hidden(path) && path.extension().is_some_and(|kind| kind == "t" || kind == "ml" && !is_source(path))
}

impl Source<'_> {
    pub fn is_template(&self) -> bool {
        made_from(&self.file).is_some()
    }

    /// Whether its text is not yet the program.
    pub fn is_behind_preprocessor(&self) -> bool {
        self.is_template() || matches!(self.placement.preprocessor(), Preprocessor::Foreign(_))
    }

    fn placements(&self) -> impl Iterator<Item = &Placement<'_>> {
        [&self.placement].into_iter().chain(&self.others)
    }
}

/// A survey's `.ml` and `.mli` files.
pub struct Sources<'s> {
    survey: &'s Survey,
    pub chosen: Vec<Source<'s>>,
    left_out: Vec<(usize, Doubt)>,
    reads_lexers: bool,
}

impl Survey {
    /// Those that can be rewritten on a route, and that the configuration selects.
    pub fn sources(&self, route: Route, config: &Config) -> Sources<'_> {
        let module = |file: &Path| file.with_file_name(module_name(file));
        // A lexer's interface is written by hand, and a parser's is generated.
        let made = self.generators.iter().flat_map(|file| {
            let is_grammar = file.extension().is_some_and(|extension| extension == "mly");
            [units::is_interface(file), units::is_interface(file) || is_grammar]
                .map(|kind| (module(file), kind))
        });
        let made: BTreeSet<_> = made.collect();
        let mut sources =
            Sources { survey: self, chosen: Vec::new(), left_out: Vec::new(), reads_lexers: true };
        let files = self.entries.iter().enumerate();
        let is_listed = |path: &Path| is_source(made_from(path).as_deref().unwrap_or(path));
        for (entry, found) in files.filter(|(_, it)| it.kind == EntryKind::Other && is_listed(&it.path)) {
            let file = self.place.join(&found.path);
            let is_made =
                |it: &Placement| made.contains(&(module(&it.compiled), units::is_interface(&it.compiled)));
            let source = |placement, others| Source { entry, file: file.clone(), placement, others };
            let places = match made_from(&file) {
                Some(made) => self.build.place_output(made, route),
                None => self.build.place(&file, route).and_then(|all| match all.iter().any(is_made) {
                    true => Err("the build generates it".into()),
                    false => Ok(all),
                }),
            };
            let doubt = match places {
                _ if !config.selects(&file) => "reuse-ml.yaml excludes it".into(),
                Ok(mut all) if route == Route::Replacing => {
                    sources.chosen.extend(all.pop().map(|last| source(last, all)));
                    continue;
                }
                // `pp` is asked for each copy, so each has a text of its own.
                Ok(all) => {
                    sources.chosen.extend(all.into_iter().map(|placement| source(placement, Vec::new())));
                    continue;
                }
                Err(doubt) => doubt,
            };
            sources.left_out.push((entry, doubt));
        }
        sources
    }
}

impl<'s> Sources<'s> {
    /// Leaves out those for which there is a `doubt`.
    pub fn without(mut self, doubt: impl Fn(&Source) -> Option<Doubt>) -> Self {
        for source in std::mem::take(&mut self.chosen) {
            match doubt(&source) {
                Some(doubt) => self.left_out.push((source.entry, doubt)),
                None => self.chosen.push(source),
            }
        }
        self
    }

    /// For a route on which no other preprocessor is run.
    pub fn without_text_preprocessors(self) -> Self {
        self.without(|source| source.is_behind_preprocessor().then(|| ONLY_IN_MIRROR.into()))
    }

    /// For a route on which an edit of a `.mll` file may not bring another run.
    pub fn without_lexers(self) -> Self {
        Self { reads_lexers: false, ..self }
    }

    /// The input's files are those that are still `chosen` afterwards. No installed library or lexer is known.
    pub fn read_alone(&mut self, read: impl Fn(&Source) -> Result<File>) -> Result<Input> {
        let files = self.files(read)?;
        self.reads_lexers = false;
        Ok(self.input(files, Installed::default()))
    }

    /// As `read_alone`, with the interfaces of the installed libraries.
    pub fn read(&mut self, read: impl Fn(&Source) -> Result<File>) -> Result<Input> {
        let files = self.files(read)?;
        let targets =
            self.chosen.iter().flat_map(Source::placements).filter_map(|it| Some(it.target?.0)).collect();
        let installed = Installed::read(&self.survey.build, targets, &files);
        Ok(self.input(files, installed))
    }

    fn files(&mut self, read: impl Fn(&Source) -> Result<File>) -> Result<Vec<File>> {
        let mut files = Vec::new();
        for source in std::mem::take(&mut self.chosen) {
            let file = read(&source)?;
            let has_ppx = source.placements().any(|it| it.preprocessor().has_ppx());
            match has_ppx.then(|| positional_word(&file)).flatten() {
                Some(word) => {
                    let doubt = format!("it holds `{word}`, for which a ppx needs each byte where it is");
                    self.left_out.push((source.entry, doubt));
                }
                None => {
                    files.push(file);
                    self.chosen.push(source);
                }
            }
        }
        Ok(files)
    }

    /// A stand-in for each module that surely comes from a `.mll` file, and has no interface.
    fn lexers(&self) -> Vec<File> {
        let Survey { build, sources, generators, .. } = self.survey;
        let stand_in = |lexer: &PathBuf| {
            let made = lexer.with_extension("ml");
            let is_rival = |other: &PathBuf| {
                other != lexer && other.parent() == lexer.parent() && module_name(other) == module_name(lexer)
            };
            let is_alone = !sources.iter().chain(generators).chain(build.rules.named.keys()).any(is_rival);
            let is_built = !build.has_dune
                || build.rules.generated.contains(&made)
                    && build.place_output(made.clone(), Route::Replacing).is_ok();
            let bytes =
                lexers::stand_in(&std::fs::read(lexer).ok().filter(|_| is_alone && is_built)?)?.into();
            Some(File { name: made.clone(), path: made, bytes })
        };
        let is_lexer = |file: &&PathBuf| {
            self.reads_lexers && file.extension().is_some_and(|extension| extension == "mll")
        };
        generators.iter().filter(is_lexer).filter_map(stand_in).collect()
    }

    fn input(&self, files: Vec<File>, installed: Installed) -> Input {
        let Survey { root, entries, build, sources, generators, .. } = self.survey;
        let all = sources.iter().chain(generators).chain(build.rules.named.keys());
        let mut ids: BTreeMap<_, _> = all.map(|file| (file.clone(), None)).collect();
        let generated = build.rules.generated.iter().filter(|file| !ids.contains_key(*file));
        ids.extend(Vec::from_iter(generated.map(|file| (file.clone(), None))));
        for (index, source) in self.chosen.iter().enumerate() {
            if source.is_template() {
                ids.remove(&source.file);
            }
            ids.extend(source.placements().map(|it| (it.compiled.clone(), Some(FileId::of(index)))));
        }
        let (lexers, first) = (self.lexers(), FileId::of(files.len() + installed.interfaces.len()));
        for (id, File { path, .. }) in (first.0..).zip(&lexers) {
            ids.retain(|other, _| other != path && *other != path.with_extension("mll"));
            ids.insert(path.with_extension("mli"), Some(FileId(id)));
        }
        let mut units = units::find(&ids, build, &installed, FileId::of(files.len()));
        units
            .iter_mut()
            .filter(|unit| unit.interface >= Some(first))
            .for_each(|unit| (unit.reach, unit.is_in_program) = (Reach::Made, false));

        if entries.iter().any(|entry| may_hold_unread_code(&entry.path)) {
            units.iter_mut().for_each(|unit| unit.is_in_program = false);
        }

        let sees_all = |source: &&Source| {
            source.placements().filter_map(|it| it.target).all(|(index, target)| {
                build
                    .libraries_of(index)
                    .into_iter()
                    .all(|library| target.may_rest_on(&build.targets[library]))
            })
        };
        let seeing: BTreeSet<_> = self.chosen.iter().filter(sees_all).map(|source| &source.file).collect();
        let blind =
            sources.iter().chain(generators).filter(|file| !seeing.contains(file)).map(PathBuf::as_path);
        sealing::seal(&mut units, blind.chain(build.dune_files()));

        let interface = |((folder, name), bytes): ((PathBuf, String), _)| {
            let path = folder.join(name + ".mli");
            File { name: path.clone(), path, bytes }
        };
        let left_out =
            BTreeMap::from_iter(self.left_out.iter().cloned()).into_iter().map(|(entry, reason)| {
                let path = root.join(&entries[entry].path);
                LeftOut { path: path.strip_prefix(".").unwrap_or(&path).into(), reason }
            });
        let interfaces = installed.interfaces.into_iter().map(interface).chain(lexers).collect();
        Input { files, interfaces, units, left_out: left_out.collect() }
    }
}
