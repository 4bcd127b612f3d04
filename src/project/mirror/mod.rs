//! Writes the rewritten project. Nothing here writes to the input, or through a link.
//!
//! Every new file is first written whole into a staging folder, so a full disk or a kill up to then
//! leaves the old mirror as it was. Only removals and renames follow. Old and new sources must
//! never be built together, since a variant's name can change its meaning from run to run.

mod destination;
mod keeping;
mod manifest;
mod update;
mod wanted;

pub use destination::check_destination;
pub use manifest::is_mirror;

use super::paths::resolve;
use super::{Entry, EntryKind, Project, expansion};
use anyhow::{Context, Result};
use keeping::Kept;
use manifest::{Content, MANIFEST};
use std::borrow::Cow;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};
use wanted::{Origin, Wanted};

/// Brings the mirror up to date with the files that are `rewritten`, and tells `progress` how many paths of how many are ready.
/// `warn` hears of each file of someone else's before it is moved, so that no kill can hide the move.
pub fn write_mirror(
    project: &Project,
    rewritten: impl Fn(usize) -> Option<Vec<u8>>,
    output: &Path,
    progress: impl Fn(usize, usize),
    warn: impl Fn(Kept),
) -> Result<()> {
    destination::check_links(project, output)?;
    let mirror = resolve(output)?;
    let is_mirrored =
        |entry: &&Entry| entry.path != Path::new(MANIFEST) && project.place.join(&entry.path) != mirror;
    let both = |index: usize| Some([project.input.files[index].bytes.clone(), rewritten(index)?]);
    let added = expansion::additions(&project.place, &project.expanded, both)?;
    // A file that can't be read is found before anything is written.
    let wanted = project.entries.iter().filter(is_mirrored).map(|entry| {
        let text = match entry.kind {
            EntryKind::Source(index) => {
                Some(rewritten(index).map_or(Cow::from(&project.input.files[index].bytes), Cow::from))
            }
            _ => added.get(&entry.path).map(Cow::from),
        };
        let from = project.root.join(&entry.path);
        wanted(project, entry, text).with_context(|| format!("cannot read {}", from.display()))
    });
    let mut wanted: Vec<_> = wanted.collect::<Result<_>>()?;
    for (path, text) in
        added.iter().filter(|(path, _)| project.entries.iter().all(|entry| entry.path != **path))
    {
        let (content, permissions) = (Content::file(&text[..])?, Some(Permissions::from_mode(0o644)));
        wanted.push(Wanted { path, content, origin: Origin::Source(text.into()), permissions });
    }
    update::run(&wanted, output, fs::metadata(&project.place)?.permissions(), progress, &warn)
}

fn wanted<'a>(project: &Project, entry: &'a Entry, text: Option<Cow<'a, [u8]>>) -> Result<Wanted<'a>> {
    let from = project.root.join(&entry.path);
    let (content, origin) = match entry.kind {
        _ if let Some(text) = text => (Content::file(&*text)?, Origin::Source(text)),
        EntryKind::Folder => (Content::folder(), Origin::Folder),
        EntryKind::Other | EntryKind::Source(_) => {
            (Content::file(fs::File::open(&from)?)?, Origin::Copy(from.clone()))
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
