//! Declines to rewrite for an OCaml that we don't know. With none on `PATH`, the output's guard decides.

use super::Settings;
use crate::emit::platform;
use crate::plan::Options;
use crate::project::{self, Project};
use anyhow::Result;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// Whether the sources must stay as they are. If so, the user has been told why.
pub fn declines() -> bool {
    let Some(compiler) = first_on_path() else { return false };
    let problem = match version(&compiler) {
        Some(version) if platform::is_known(&version) => return false,
        Some(version) => format!("is OCaml {version}"),
        None => "does not give its version".into(),
    };
    eprintln!(
        "Warning: {} {problem}, and reuse-ml knows only stock OCaml {}, so the sources stay unchanged.",
        compiler.display(),
        platform::known_range()
    );
    true
}

/// Reads a project for a command that gives rewritten code. If we decline, no file counts as a source.
pub fn load(settings: &Settings, path: &Path) -> Result<(Project, Options)> {
    if !declines() {
        return settings.load(path);
    }
    Ok((project::load_without_sources(path)?, settings.options(&settings.config(path)?)))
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
