//! Builds an OCaml compiler with the patch in `ocaml-runtime-patch/`.
//!
//! [`Build::prepare`] finds everything that is wrong with the input, and leaves a patched copy of
//! the source in a temporary folder. [`Build::run`] then configures, compiles and installs it.
//! Nothing here writes to the user's source.

mod patch;
mod paths;
mod source;
mod step;

use anyhow::{Context, Result};
use patch::Patch;
use source::Source;
use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::thread::available_parallelism;
use step::Step;
use tempfile::TempDir;

/// A patched copy of OCaml's source, which is deleted when this is dropped.
pub struct Build {
    tree: TempDir,
    patch: &'static Patch,
    prefix: PathBuf,
}

impl Build {
    /// Checks the input, then copies and patches the source.
    pub fn prepare(source: &Path, prefix: &Path) -> Result<Self> {
        let source = Source::open(source)?;
        let patch = Patch::for_version(source.version())?;
        let prefix = paths::prefix(prefix, source.root())?;
        let tree = paths::build_folder(source.root())?;
        eprintln!("Patching a copy of OCaml {}", source.version());
        source.copy_to(tree.path())?;
        patch.apply(tree.path())?;
        paths::create_writable(&prefix)?;
        Ok(Self { tree, patch, prefix })
    }

    /// Builds and installs the compiler, and returns its `bin` folder.
    pub fn run(self, configure_options: &[String]) -> Result<PathBuf> {
        step::run_all(&self.steps(configure_options), self.tree.path())?;
        self.patch.record(&self.prefix).context("cannot record the patch in the prefix")?;
        Ok(self.prefix.join("bin"))
    }

    fn steps(&self, configure_options: &[String]) -> Vec<Step> {
        let mut steps = Vec::new();
        // The source had been configured, so the copy may hold the objects of another build.
        if fs::exists(self.tree.path().join("Makefile.config")).unwrap_or(false) {
            steps.push(Step::new("Cleaning", "make", ["distclean"]));
        }
        let prefix = format!("--prefix={}", self.prefix.display());
        let configure =
            ["./configure", &prefix].into_iter().chain(configure_options.iter().map(String::as_str));
        let jobs = format!("-j{}", available_parallelism().map_or(1, NonZero::get));
        steps.extend([
            Step::new("Configuring", "sh", configure),
            Step::new("Compiling", "make", [jobs]),
            Step::new("Installing", "make", ["install"]),
        ]);
        steps
    }
}
