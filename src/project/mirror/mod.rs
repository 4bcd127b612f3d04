//! Writes the rewritten project. Nothing here writes to the input, or through a link.
//!
//! Every new file is first written whole into a staging folder, so a full disk or a kill up to then
//! leaves the old mirror as it was. Only removals and renames follow. Old and new sources must
//! never be built together, since a variant's name can change its meaning from run to run.

mod destination;
mod keeping;
mod manifest;
mod update;

pub use destination::check_destination;
pub use manifest::is_mirror;

use super::paths::resolve;
use super::{Entry, EntryKind, Project};
use crate::pipeline::Outcome;
use anyhow::{Context, Result};
use keeping::Kept;
use manifest::{Content, MANIFEST};
use std::borrow::Cow;
use std::fs::{self, Permissions};
use std::path::{Component, Path, PathBuf};

/// What one path of the mirror should hold.
struct Wanted<'a> {
    path: &'a Path,
    content: Content,
    origin: Origin<'a>,
    /// A link has none.
    permissions: Option<Permissions>,
}

enum Origin<'a> {
    Folder,
    Link(PathBuf),
    Copy(PathBuf),
    Source(Cow<'a, [u8]>),
}

/// Brings the mirror up to date, and tells `progress` how many paths of how many are ready.
/// `warn` hears of each file of someone else's before it is moved, so that no kill can hide the move.
pub fn write_mirror(
    project: &Project,
    outcome: &Outcome,
    output: &Path,
    progress: impl Fn(usize, usize),
    warn: impl Fn(Kept),
) -> Result<()> {
    destination::check_links(project, output)?;
    let mirror = resolve(output)?;
    let is_mirrored =
        |entry: &&Entry| entry.path != Path::new(MANIFEST) && project.place.join(&entry.path) != mirror;
    // A file that can't be read is found before anything is written.
    let wanted = project.entries.iter().filter(is_mirrored).map(|entry| {
        let from = project.root.join(&entry.path);
        wanted(project, outcome, entry).with_context(|| format!("cannot read {}", from.display()))
    });
    let wanted: Vec<_> = wanted.collect::<Result<_>>()?;
    update::run(&wanted, output, fs::metadata(&project.place)?.permissions(), progress, &warn)
}

fn wanted<'a>(project: &Project, outcome: &'a Outcome, entry: &'a Entry) -> Result<Wanted<'a>> {
    let from = project.root.join(&entry.path);
    let (content, origin) = match entry.kind {
        EntryKind::Folder => (Content::folder(), Origin::Folder),
        EntryKind::Other => (Content::file(fs::File::open(&from)?)?, Origin::Copy(from.clone())),
        EntryKind::Source(index) => {
            let bytes = outcome.rewritten(index).map_or(Cow::from(&outcome.files[index].bytes), Cow::from);
            (Content::file(&*bytes)?, Origin::Source(bytes))
        }
        EntryKind::Link => {
            let target = link_target(&project.place, &entry.path)?;
            (Content::link(&target), Origin::Link(target))
        }
    };
    let permissions = match origin {
        Origin::Link(_) => None,
        _ => Some(fs::metadata(&from)?.permissions()),
    };
    Ok(Wanted { path: &entry.path, content, origin, permissions })
}

/// A relative link that leaves the project would lead somewhere else from the mirror.
fn link_target(project: &Path, link: &Path) -> Result<PathBuf> {
    let target = fs::read_link(project.join(link))?;
    let step = |depth: usize, part| match part {
        Component::ParentDir => depth.checked_sub(1),
        Component::CurDir => Some(depth),
        _ => Some(depth + 1),
    };
    match target.components().try_fold(link.iter().count() - 1, step) {
        Some(_) => Ok(target),
        None => resolve(&project.join(link).with_file_name(target)),
    }
}
