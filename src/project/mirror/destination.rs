//! Which folders may become a mirror.

use super::manifest;
use crate::project::Project;
use crate::project::paths::{is_hidden, resolve};
use anyhow::{Context, Result, bail};
use std::fs;
use std::path::Path;

/// Refuses an output folder where the mirror would replace a part of the input, or someone's files.
pub fn check_destination(input: &Path, output: &Path) -> Result<()> {
    fs::metadata(input).with_context(|| format!("cannot read {}", input.display()))?;
    let (from, to) = (resolve(input)?, resolve(output)?);
    if to.is_symlink() {
        bail!("the output {} is a link that leads nowhere", output.display());
    }
    if to.exists() && !to.is_dir() {
        bail!("the output {} is a file, not a folder", output.display());
    }
    // Inside the input, only a folder that holds no source is safe to write to.
    let overlaps = match to.strip_prefix(&from) {
        Ok(inside) => !is_hidden(inside),
        Err(_) if from.is_dir() || manifest::is_mirror(&to) => from.starts_with(&to),
        Err(_) => from.parent() == Some(&to),
    };
    if overlaps {
        bail!(
            "the output folder {} would overwrite the input {}; choose a folder outside it, or one that starts with _",
            output.display(),
            input.display()
        );
    }
    if to.exists() {
        let mut contents = fs::read_dir(&to).with_context(|| format!("cannot read {}", output.display()))?;
        if contents.next().is_some() && !manifest::is_mirror(&to) {
            bail!(
                "the output folder {} is not empty, and reuse-ml did not make it; choose a new or an empty folder",
                output.display()
            );
        }
    }
    Ok(())
}

/// Refuses an input with a link to a file of the mirror, which the mirror would replace or remove.
pub fn check_links(project: &Project, output: &Path) -> Result<()> {
    let mirror = resolve(output)?;
    for entry in &project.entries {
        let path = project.root.join(&entry.path);
        if path.is_symlink() && path.is_file() && resolve(&path)?.starts_with(&mirror) {
            bail!(
                "the output folder {} would overwrite the input: {} links into it",
                output.display(),
                path.display()
            );
        }
    }
    Ok(())
}
