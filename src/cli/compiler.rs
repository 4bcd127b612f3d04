//! Declines to rewrite for an OCaml that we don't know. With none on `PATH`, the output's guard decides.

use super::Settings;
use crate::project::{Extent, Project};
use crate::reuse::emit::platform;
use crate::reuse::plan::Options;
use anyhow::Result;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// Whether the sources must stay as they are. If so, the user has been told why.
pub fn declines() -> bool {
    objection().is_some()
}

/// Warns of a compiler that we don't know, and gives a clause about it that can follow "because".
fn objection() -> Option<String> {
    let compiler = first_on_path()?;
    let problem = match version(&compiler) {
        Some(version) if platform::is_known(&version) => return None,
        Some(version) => format!("is OCaml {version}"),
        None => "does not give its version".into(),
    };
    let known = format!("reuse-ml knows only stock OCaml {}", platform::known_range());
    eprintln!("Warning: {} {problem}, and {known}, so the sources stay unchanged.", compiler.display());
    Some(format!("the compiler {problem}, and {known}"))
}

/// Reads a project for a command that gives rewritten code. If we decline, every source is left out.
pub fn load(settings: &Settings, path: &Path, extent: Extent) -> Result<(Project, Options)> {
    settings.load(path, objection().as_deref().map_or(extent, Extent::Nothing))
}

/// The two compilers of a folder come from one installation, so one process is enough.
fn first_on_path() -> Option<PathBuf> {
    let is_program = |path: &PathBuf| {
        path.metadata().is_ok_and(|found| found.is_file() && found.permissions().mode() & 0o111 != 0)
    };
    std::env::split_paths(&std::env::var_os("PATH")?)
        .flat_map(|folder| ["ocamlc", "ocamlopt"].map(|name| Path::new(".").join(&folder).join(name)))
        .find(is_program)
}

fn version(compiler: &Path) -> Option<String> {
    let text = duct::cmd!(compiler, "-version").stdin_null().stderr_null().read().ok()?;
    text.lines().map(str::trim).rfind(|line| !line.is_empty()).map(str::to_owned)
}
