//! Building and running programs with the OCaml on `PATH`.

use super::files::Files;
use super::process::{self, Finished};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::sync::LazyLock;
use tempfile::TempDir;

/// The warnings of dune's dev profile, here not fatal, since an original may have some.
const DEV_WARNINGS: &str =
    "+1..3+5..28+30..39+43+46..47+49..57+61..62+67+69-40-41-42-44-45-48-58-59-60-66-70";

/// Values of `OCAMLRUNPARAM`. With the second, cells are promoted and marked all the time.
pub const USUAL_HEAP: &str = "l=8M";
pub const TINY_HEAP: &str = "l=8M,s=4k,o=20";

/// One entry of `ocamlopt -config`.
pub fn config(name: &str) -> &'static str {
    static CONFIG: LazyLock<String> =
        LazyLock::new(|| process::succeed(&duct::cmd!("ocamlopt", "-config")).unwrap().text());
    CONFIG.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap()
}

/// The folders of a package and of those that it needs, in the order of linking.
pub fn installed(package: &str) -> Vec<String> {
    let query = duct::cmd!("ocamlfind", "query", "-recursive", "-format", "%d", package);
    process::succeed(&query).unwrap().text().lines().map(str::to_owned).collect()
}

/// The flag that finds a library: one that comes with OCaml, or an [`installed`] folder.
pub fn search(library: &str) -> [String; 2] {
    ["-I".into(), if Path::new(library).is_absolute() { library.into() } else { format!("+{library}") }]
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Backend {
    Native,
    Bytecode,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Warning {
    /// The file and the line. Columns may move.
    pub place: String,
    pub kind: String,
}

/// Compiled modules, in a folder of their own.
pub struct Objects {
    folder: TempDir,
    backend: Backend,
    modules: Vec<String>,
    pub warnings: BTreeSet<Warning>,
}

pub struct Program<'o> {
    objects: &'o Objects,
    name: &'static str,
}

impl Backend {
    fn command(self, arguments: &[&str]) -> duct::Expression {
        let flambda = (self == Self::Native && config("flambda") == "true").then_some("-O3");
        let compiler = if self == Self::Native { "ocamlopt" } else { "ocamlc" };
        duct::cmd(compiler, flambda.iter().chain(arguments)).env("OCAML_COLOR", "never")
    }

    /// Compiles every source, in the order of their dependencies.
    pub fn compile(self, files: &Files, flags: &[&str]) -> Result<Objects> {
        let (folder, mut order) = (files.in_scratch_folder(), files.sources());
        if order.len() > 1 {
            let sort = duct::cmd("ocamldep", ["-sort"].into_iter().chain(order.iter().map(String::as_str)));
            let sorted = process::succeed(&sort.dir(folder.path())).context("ocamldep fails")?.text();
            order = sorted.split_whitespace().map(str::to_owned).collect();
        }
        self.compile_in(folder, &order, flags)
    }

    pub fn compile_in(self, folder: TempDir, order: &[String], flags: &[&str]) -> Result<Objects> {
        let sources: Vec<_> = order.iter().map(String::as_str).collect();
        let arguments = [&["-c", "-w", DEV_WARNINGS, "-error-style", "short"], flags, &sources].concat();
        let finished = process::succeed(&self.command(&arguments).dir(folder.path()))
            .with_context(|| format!("does not compile to {self:?}"))?;
        let modules = order.iter().filter_map(|name| name.strip_suffix(".ml")).map(str::to_owned).collect();
        Ok(Objects { folder, backend: self, modules, warnings: warnings(&finished.stderr) })
    }
}

/// Whether the compiler itself failed. OCaml 4.13 does, on a few valid programs.
pub fn is_crash(error: &anyhow::Error) -> bool {
    format!("{error:#}").contains("Fatal error: exception Misc.Fatal_error")
}

fn warnings(messages: &str) -> BTreeSet<Warning> {
    let (mut found, mut place) = (BTreeSet::new(), "");
    for line in messages.lines() {
        if line.starts_with("File ") {
            place = line.split(", characters").next().unwrap();
        } else if line.starts_with("Warning ") || line.starts_with("Alert ") {
            found.insert(Warning { place: place.into(), kind: line.split(':').next().unwrap().into() });
        }
    }
    found
}

impl Objects {
    /// `libraries` are names such as `unix`, or [`installed`] folders.
    pub fn link(&self, libraries: &[String]) -> Result<Program<'_>> {
        self.link_as("program", libraries, &[])
    }

    /// The debug runtime checks the heap's invariants, and overwrites what it frees.
    pub fn link_with_debug_runtime(&self, libraries: &[String]) -> Result<Program<'_>> {
        self.link_as("program-debug", libraries, &["-runtime-variant", "d"])
    }

    fn link_as(&self, name: &'static str, libraries: &[String], flags: &[&str]) -> Result<Program<'_>> {
        let (object, archive) =
            if self.backend == Backend::Native { ("cmx", "cmxa") } else { ("cmo", "cma") };
        let archives = libraries.iter().flat_map(|library| {
            let name = library.rsplit('/').next().unwrap();
            search(library).into_iter().chain([format!("{name}.{archive}")])
        });
        let inputs: Vec<_> =
            archives.chain(self.modules.iter().map(|name| format!("{name}.{object}"))).collect();
        let inputs: Vec<_> = inputs.iter().map(String::as_str).collect();
        let link = self.backend.command(&[&["-o", name], flags, &inputs].concat());
        process::succeed(&link.dir(self.folder.path())).context("does not link")?;
        Ok(Program { objects: self, name })
    }
}

impl Program<'_> {
    pub fn run(&self, heap: &str) -> Result<Finished> {
        run(&self.objects.folder.path().join(self.name), heap)
    }

    pub fn measure(&self) -> Result<(Finished, f64)> {
        measure(&self.objects.folder.path().join(self.name))
    }
}

/// Every program sees the same name for itself, wherever it was built.
fn run(program: &Path, heap: &str) -> Result<Finished> {
    let name = Path::new(".").join(program.file_name().unwrap());
    let command = duct::cmd!(program).dir(program.parent().unwrap()).env("OCAMLRUNPARAM", heap);
    process::run(&command.before_spawn(move |command| {
        command.arg0(&name);
        Ok(())
    }))
}

/// A run with the usual heap, and the words that it allocated.
pub fn measure(program: &Path) -> Result<(Finished, f64)> {
    let finished = run(program, &format!("{USUAL_HEAP},v=0x400"))?;
    let words = counter(&finished, "allocated_words")?;
    Ok((finished, words))
}

/// One of the collector's counters, from a run by `measure`.
pub fn counter(finished: &Finished, name: &str) -> Result<f64> {
    let value = finished.stderr.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
    Ok(value.with_context(|| format!("ends with {} and no GC report", finished.status))?.parse()?)
}
