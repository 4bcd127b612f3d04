//! Rewrites, tunes and builds a program. Each version keeps its folder, so dune compiles only what changed.

use crate::measure::process::{self, Finished};
use crate::measure::{Compiler, Recipe, Version};
use crate::program::Program;
use crate::setup::compiler_folder;
use anyhow::{Context, Result, ensure};
use duct::Expression;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

/// dune would otherwise take `unix` from the system's own OCaml.
const BUILD: &str = r#"OCAMLPATH="$(ocamlopt -where)" dune build --root ."#;

const CONFIGURATION: &str = "reuse-ml.yaml";

pub struct Workshop {
    /// The reuse-ml that is measured.
    pub tool: PathBuf,
    stock_bin: PathBuf,
    stock: Compiler,
    flambda: Compiler,
}

#[derive(Serialize, Deserialize)]
pub struct Tuning {
    /// With its builds and its runs.
    pub elapsed_seconds: f64,
    pub processor_seconds: f64,
    /// What it printed. This is kept for whoever looks into the cache.
    report: String,
    configuration: String,
}

impl Workshop {
    pub fn open() -> Result<Self> {
        let tool = env::var_os("REUSE_ML").filter(|tool| !tool.is_empty());
        let tool = path::absolute(tool.unwrap_or(env!("CARGO_BIN_EXE_reuse-ml").into()))?;
        let stock_bin = compiler_folder("5.3")?;
        let stock = Compiler::new(Some(&stock_bin))?;
        let flambda = Compiler::new(Some(&compiler_folder("5.3-flambda")?))?;
        Ok(Self { tool, stock_bin, stock, flambda })
    }

    pub fn original(&self, program: &Program) -> Result<Version> {
        copy_sources(program, "original")?;
        build(program, "original", &self.stock)
    }

    pub fn flambda(&self, program: &Program) -> Result<Version> {
        copy_sources(program, "flambda")?;
        build(program, "flambda", &self.flambda)
    }

    pub fn untuned(&self, program: &Program) -> Result<Version> {
        self.rewritten(program, &program.folder.join("sources"), "untuned")
    }

    pub fn tuned(&self, program: &Program) -> Result<(Version, Tuning)> {
        let folder = copy_sources(program, "tuning")?;
        let tuning = program.once("tuning", &self.tool, || self.tune(program, &folder))?;
        fs::write(folder.join(CONFIGURATION), &tuning.configuration)?;
        Ok((self.rewritten(program, &folder, "tuned")?, tuning))
    }

    fn tune(&self, program: &Program, folder: &Path) -> Result<Tuning> {
        let command = program.workload.command.iter().map(String::as_str);
        let command = self.reuse_ml(folder, ["tune", ".", "--"].into_iter().chain(command))?;
        let Finished { status, stdout, stderr, times } = process::run(&command, Duration::MAX)?;
        ensure!(status.is_some_and(|status| status.success()), "`tune` failed{}", process::tail(&stderr));
        Ok(Tuning {
            elapsed_seconds: times.elapsed,
            processor_seconds: times.processor,
            report: String::from_utf8_lossy(&[stdout, stderr].concat()).into(),
            configuration: fs::read_to_string(folder.join(CONFIGURATION))?,
        })
    }

    /// The first build starts from the original's, in which the modules that stay as they are need no work.
    fn rewritten(&self, program: &Program, sources: &Path, name: &str) -> Result<Version> {
        let folder = program.folder.join(name);
        let arguments = ["rewrite".as_ref(), ".".as_ref(), "-o".as_ref(), folder.as_os_str()];
        process::tool("reuse-ml rewrite", &self.reuse_ml(sources, arguments)?)?;
        if !folder.join("_build").exists() {
            duct::cmd!("cp", "-Rp", program.folder.join("original/_build"), folder).run()?;
        }
        build(program, name, &self.stock)
    }

    fn reuse_ml(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Result<Expression> {
        let path = format!("{}:{}", self.stock_bin.display(), env::var("PATH")?);
        let command = duct::cmd(&self.tool, arguments).dir(folder).env("PATH", path);
        let command = command.env("OCAMLPATH", self.stock_bin.with_file_name("lib/ocaml"));
        Ok(command.env_remove("OCAMLLIB").env_remove("OCAMLRUNPARAM"))
    }
}

impl Tuning {
    pub fn functions_chosen(&self) -> Result<usize> {
        let configuration: serde_yaml::Value = serde_yaml::from_str(&self.configuration)?;
        Ok(configuration["chosen"].as_mapping().context("`tune` recorded no choice")?.len())
    }
}

/// The same executable under other settings of the collector.
pub fn under(version: &Version, settings: &str) -> Version {
    let mut version = version.clone();
    version.built.environment.insert("OCAMLRUNPARAM".into(), settings.into());
    version
}

fn build(program: &Program, name: &str, compiler: &Compiler) -> Result<Version> {
    program.announce(&format!("building the {name} version"));
    let built = compiler.build(&Recipe::Shell(BUILD.into()), &program.folder.join(name));
    let built = built.with_context(|| format!("cannot build the {name} version"))?;
    Ok(under(&Version { name: name.into(), built }, ""))
}

fn copy_sources(program: &Program, name: &str) -> Result<PathBuf> {
    duct::cmd!("cp", "-Rp", "sources/.", name).dir(&program.folder).run()?;
    Ok(program.folder.join(name))
}
