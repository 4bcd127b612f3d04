//! Rewrites and builds variants. Each distinct text is built once for each compiler.

use crate::manifest::Program;
use crate::measure::{Built, Compiler, Recipe, Version, process};
use crate::setup::compiler_folder;
use crate::tuning;
use crate::variant::{Setting, Text, Variant};
use anyhow::{Context, Result, ensure};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;
use tempfile::TempDir;

pub const REUSE_ML: &str = env!("CARGO_BIN_EXE_reuse-ml");

/// The OCaml files of a program, by name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sources(BTreeMap<OsString, String>);

pub struct Workshop {
    scratch: TempDir,
    compilers: BTreeMap<&'static str, Compiler>,
    /// With the seconds that rewriting took.
    rewrites: BTreeMap<(Sources, Text), (Sources, f64)>,
    builds: BTreeMap<(Sources, &'static str), Built>,
}

impl Sources {
    pub fn read(files: impl IntoIterator<Item = PathBuf>) -> Result<Self> {
        let read = |path: PathBuf| {
            let text =
                fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
            Ok((path.file_name().unwrap_or_default().to_owned(), text))
        };
        files.into_iter().map(read).collect::<Result<_>>().map(Self)
    }

    pub fn lines(&self) -> usize {
        self.0.values().map(|text| text.lines().count()).sum()
    }

    fn with_tail_mod_cons(mut self, functions: &[String]) -> Result<Self> {
        for function in functions {
            let plain = format!("let rec {function} ");
            ensure!(self.0.values().any(|text| text.contains(&plain)), "there is no `{plain}` to annotate");
            for text in self.0.values_mut() {
                *text = text.replace(&plain, &format!("let[@tail_mod_cons] rec {function} "));
            }
        }
        Ok(self)
    }
}

impl Workshop {
    pub fn open() -> Result<Self> {
        let mut compilers = BTreeMap::new();
        for name in [Setting::Stock, Setting::Patched, Setting::Flambda].map(Setting::compiler) {
            compilers.insert(name, Compiler::new(Some(&compiler_folder(name)?))?);
        }
        Ok(Self { scratch: TempDir::new()?, compilers, rewrites: BTreeMap::new(), builds: BTreeMap::new() })
    }

    pub fn version(&mut self, program: &Program, variant: Variant) -> Result<Version> {
        let Variant(text, setting) = variant;
        let mut sources = Sources::read(program.files()?)?;
        if setting == Setting::TailModCons {
            sources = sources.with_tail_mod_cons(&program.tail_mod_cons)?;
        }
        let sources = match text {
            Text::Tuned => self.tune(program, &sources)?,
            _ => self.rewrite(sources, text)?.0,
        };
        self.build(format!("{text:?} ({setting:?})"), sources, setting)
    }

    /// The new sources, and the seconds that the whole command took.
    pub fn rewrite(&mut self, sources: Sources, text: Text) -> Result<(Sources, f64)> {
        let Some(flags) = text.flags() else { return Ok((sources, 0.0)) };
        let key = (sources, text);
        if !self.rewrites.contains_key(&key) {
            let folder = self.write(&key.0)?;
            let start = Instant::now();
            let rewritten = rewrite_folder(&folder, &key.0, flags)?;
            self.rewrites.insert(key.clone(), (rewritten, start.elapsed().as_secs_f64()));
        }
        Ok(self.rewrites[&key].clone())
    }

    fn tune(&self, program: &Program, sources: &Sources) -> Result<Sources> {
        let folder = self.write(sources)?;
        tuning::tune(program, &folder)?;
        rewrite_folder(&folder, sources, &[])
    }

    fn build(&mut self, name: String, sources: Sources, setting: Setting) -> Result<Version> {
        let mut built = match self.builds.entry((sources, setting.compiler())) {
            Entry::Occupied(entry) => entry.get().clone(),
            Entry::Vacant(entry) => {
                let folder = write(self.scratch.path(), &entry.key().0)?;
                let recipe =
                    Recipe::Ocamlopt { executable: "main.exe".into(), flags: setting.compiler_flags() };
                let built = self.compilers[setting.compiler()].build(&recipe, &folder);
                entry.insert(built.with_context(|| format!("cannot build the {name} version"))?).clone()
            }
        };
        built.environment.insert("OCAMLRUNPARAM".into(), setting.runtime_parameters().into());
        Ok(Version { name, built })
    }

    /// Gives a fresh folder with the sources in it.
    fn write(&self, sources: &Sources) -> Result<PathBuf> {
        write(self.scratch.path(), sources)
    }
}

/// What `reuse-ml rewrite` makes of the `sources` in `folder`.
fn rewrite_folder(folder: &Path, sources: &Sources, flags: &[&str]) -> Result<Sources> {
    let arguments = ["rewrite", ".", "--strict", "-o", "_reuse"].iter().chain(flags);
    process::tool("reuse-ml rewrite", &duct::cmd(REUSE_ML, arguments).dir(folder))?;
    Sources::read(sources.0.keys().map(|name| folder.join("_reuse").join(name)))
}

fn write(scratch: &Path, sources: &Sources) -> Result<PathBuf> {
    let folder = tempfile::Builder::new().prefix("sources").tempdir_in(scratch)?.keep();
    for (name, text) in &sources.0 {
        fs::write(folder.join(name), text)?;
    }
    Ok(folder)
}
