//! Runs `reuse-ml tune` on a program.

use crate::figures;
use crate::manifest::Program;
use crate::measure::process;
use crate::setup::compiler_folder;
use crate::variant::Setting;
use crate::workshop::REUSE_ML;
use anyhow::Result;
use std::env;
use std::path::Path;

/// Records a choice in `folder`, which has the program's sources.
pub fn tune(program: &Program, folder: &Path) -> Result<()> {
    let command = figures::workload(&program.arguments).command;
    let arguments = ["tune", ".", "--"].into_iter().chain(command.iter().map(String::as_str));
    let bin = compiler_folder(Setting::Stock.compiler())?;
    let path = format!("{}:{}", bin.display(), env::var("PATH")?);
    let command = duct::cmd(REUSE_ML, arguments).dir(folder).env("PATH", path);
    process::tool("reuse-ml tune", &command.env_remove("OCAMLLIB").env_remove("OCAMLRUNPARAM")).map(drop)
}
