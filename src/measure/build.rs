//! Builds a folder of sources where it stands, with the probe in each native executable.
//!
//! The probe comes in through `OCAMLPARAM`, which ocamlopt reads whoever calls it. So no source and no
//! build file is edited.

use super::{probe, process, samples};
use anyhow::{Context, Result, ensure};
use duct::Expression;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs};
use tempfile::TempDir;
use walkdir::{DirEntry, WalkDir};

/// The libraries that come with OCaml, in the order to link them, with the modules that call for them.
const LIBRARIES: [(&str, &[&str]); 3] =
    [("unix", &["Unix", "UnixLabels", "Thread"]), ("str", &["Str"]), ("threads", &["Thread"])];

/// An installation of OCaml, with the probe compiled for it.
pub struct Compiler {
    environment: BTreeMap<OsString, OsString>,
    probe: TempDir,
    pub version: String,
}

pub enum Recipe {
    Dune,
    /// Links every module into one executable.
    Ocamlopt {
        executable: PathBuf,
        flags: Vec<String>,
    },
    Shell(String),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Built {
    pub folder: PathBuf,
    /// From the folder.
    pub executables: Vec<PathBuf>,
    /// What a command that builds again, such as `dune exec`, needs to find nothing to do.
    pub environment: BTreeMap<OsString, OsString>,
}

impl Recipe {
    /// For the file or the folder that the user named.
    pub fn for_path(path: &Path) -> Self {
        if ["dune-project", "dune"].iter().any(|name| path.join(name).is_file()) {
            return Self::Dune;
        }
        let name = path.file_name().filter(|_| path.is_file()).unwrap_or("main".as_ref());
        Self::Ocamlopt { executable: Path::new(name).with_extension("exe"), flags: Vec::new() }
    }
}

impl Compiler {
    /// The compiler in the folder `bin`, or else the one on `PATH`.
    pub fn new(bin: Option<&Path>) -> Result<Self> {
        Self::find(bin)?.linking(&[probe::SOURCES], &[])
    }

    /// The compiler on `PATH`, set to link the sampler too, and to record where each block is allocated.
    pub fn sampling() -> Result<Self> {
        let compiler = Self::find(None)?;
        samples::check_version(&compiler.version)?;
        compiler.linking(&[probe::SOURCES, samples::SOURCES], &["g=1"])
    }

    /// As [`Self::sampling`], or else as [`Self::new`] for a version that has no Memprof.
    pub fn sampling_if_possible() -> Result<Self> {
        if Self::find(None)?.can_sample() { Self::sampling() } else { Self::new(None) }
    }

    pub fn can_sample(&self) -> bool {
        samples::check_version(&self.version).is_ok()
    }

    fn find(bin: Option<&Path>) -> Result<Self> {
        let probe = tempfile::Builder::new().prefix("reuse-ml-probe-").tempdir()?;
        let mut environment: BTreeMap<_, _> = env::vars_os().collect();
        if let Some(bin) = bin {
            let others = environment.remove(OsStr::new("PATH")).unwrap_or_default();
            let path = env::join_paths([bin.to_owned()].into_iter().chain(env::split_paths(&others)))?;
            environment.insert("PATH".into(), path);
            // An opam switch sets this for its own compiler.
            environment.remove(OsStr::new("OCAMLLIB"));
        }
        let mut compiler = Self { environment, probe, version: String::new() };
        compiler.version = compiler.tool(compiler.probe.path(), "ocamlopt", ["-version"])?.trim().into();
        Ok(compiler)
    }

    fn linking(mut self, modules: &[probe::Sources], flags: &[&str]) -> Result<Self> {
        let archive = self.compile_probe(modules).context("cannot build the probe")?;

        let first = format!("cmx={}", archive.display());
        let own = env::var("OCAMLPARAM").unwrap_or_default();
        let parameters = flags.iter().fold(with_setting(&first, own), |own, flag| with_setting(flag, own));
        let settings = [
            ("OCAMLPARAM", &*parameters),
            ("DUNE_PROFILE", "release"),
            // The cache does not know of `OCAMLPARAM`, and would mix executables with and without the probe.
            ("DUNE_CACHE", "disabled"),
            ("DUNE_BUILD_DIR", "_build"),
        ];
        // What a build or a run leaves there then goes with the probe.
        self.environment.insert("TMPDIR".into(), self.probe.path().into());
        self.environment.extend(settings.map(|(name, value)| (name.into(), value.into())));
        Ok(self)
    }

    pub fn build(&self, recipe: &Recipe, folder: &Path) -> Result<Built> {
        match recipe {
            Recipe::Dune => _ = self.tool(folder, "dune", ["build", "--root", "."])?,
            Recipe::Ocamlopt { executable, flags } => self.link_all(folder, executable, flags)?,
            Recipe::Shell(line) => _ = process::tool(line, &self.command(folder, "sh", ["-c", line]))?,
        }
        let executables = probed_executables(folder)?;
        ensure!(!executables.is_empty(), "the build made no native executable");
        Ok(Built { folder: folder.to_owned(), executables, environment: self.environment.clone() })
    }

    fn compile_probe(&self, modules: &[probe::Sources]) -> Result<PathBuf> {
        let folder = self.probe.path();
        let archive = folder.join("reuse_ml_probe.cmxa");
        let mut arguments = Vec::from(["-a", "-linkall", "-o"].map(PathBuf::from));
        arguments.push(archive.clone());
        for sources in modules {
            for (name, text) in sources {
                fs::write(folder.join(name), text)?;
            }
            let [stubs, module] = sources.map(|(name, _)| folder.join(name));
            self.tool(folder, "ocamlopt", ["-c".as_ref(), stubs.as_os_str()])?;
            arguments.extend([module, stubs.with_extension("o")]);
        }
        self.tool(folder, "ocamlopt", arguments)?;
        Ok(archive)
    }

    fn link_all(&self, folder: &Path, executable: &Path, flags: &[String]) -> Result<()> {
        let is_source = |path: &PathBuf| path.extension().is_some_and(|end| end == "ml" || end == "mli");
        let sources: Vec<_> = files(folder, b"._")?.into_iter().filter(is_source).collect();
        ensure!(!sources.is_empty(), "there is no .ml file to build");
        let folders: BTreeSet<_> = sources.iter().filter_map(|path| path.parent()).collect();
        let folders = folders.into_iter().filter(|folder| *folder != Path::new(""));
        let includes: Vec<&OsStr> = folders.flat_map(|folder| ["-I".as_ref(), folder.as_os_str()]).collect();
        let ocamldep = |mode: &'static str| {
            let sources = sources.iter().map(|path| path.as_os_str());
            self.tool(folder, "ocamldep", includes.iter().copied().chain([mode.as_ref()]).chain(sources))
        };

        let mut arguments: Vec<OsString> = vec!["-w".into(), "-a".into(), "-o".into(), executable.into()];
        arguments.extend(flags.iter().map(Into::into).chain(includes.iter().map(Into::into)));
        let mentions = ocamldep("-modules")?;
        let is_own = |module: &str| {
            sources.iter().filter_map(|path| path.file_stem()).any(|stem| stem.eq_ignore_ascii_case(module))
        };
        for (library, modules) in LIBRARIES {
            if mentions.split_whitespace().any(|module| modules.contains(&module) && !is_own(module)) {
                arguments.extend([
                    "-I".into(),
                    format!("+{library}").into(),
                    format!("{library}.cmxa").into(),
                ]);
            }
        }
        // ocamldep escapes the spaces in a name.
        let order = ocamldep("-sort")?.replace("\\ ", "\0");
        arguments.extend(order.split_whitespace().map(|name| name.replace('\0', " ").into()));
        self.tool(folder, "ocamlopt", arguments).map(drop)
    }

    fn tool(
        &self,
        folder: &Path,
        name: &str,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Result<String> {
        process::tool(name, &self.command(folder, name, arguments))
    }

    fn command(
        &self,
        folder: &Path,
        name: &str,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Expression {
        duct::cmd(name, arguments).dir(folder).full_env(&self.environment)
    }
}

/// A value of `OCAMLPARAM` that starts with `setting`, and keeps the user's own value.
fn with_setting(setting: &str, own: String) -> String {
    match own.chars().next() {
        None => format!("{setting},_"),
        // A value may choose its separator by starting with it.
        Some(separator @ (':' | '|' | ';' | ' ' | ',')) => format!("{separator}{setting}{own}"),
        Some(_) => format!("{setting},{own}"),
    }
}

fn probed_executables(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut executables = Vec::new();
    // Dune keeps its own executables, such as preprocessors, in folders that start with a dot.
    for relative in files(folder, b".")? {
        let path = folder.join(&relative);
        if fs::metadata(&path)?.permissions().mode() & 0o100 != 0
            && memchr::memmem::find(&fs::read(&path)?, probe::INTERVAL_VARIABLE.as_bytes()).is_some()
        {
            executables.push(relative);
        }
    }
    Ok(executables)
}

/// The files under a folder, but for links and for names that start with one of the `hidden` bytes.
pub(super) fn files(folder: &Path, hidden: &[u8]) -> Result<Vec<PathBuf>> {
    let is_shown = |entry: &DirEntry| !hidden.contains(&entry.file_name().as_encoded_bytes()[0]);
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let entry = entry?;
        if entry.file_type().is_file() {
            files.push(entry.path().strip_prefix(folder)?.to_owned());
        }
    }
    Ok(files)
}
