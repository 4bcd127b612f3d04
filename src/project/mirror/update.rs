//! From the mirror as it is to the mirror as it should be.

use super::keeping::{self, Kept};
use super::manifest::{Content, MANIFEST, Manifest, STAGING};
use super::wanted::{Origin, Wanted};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::fs::{self, DirBuilder, Permissions};
use std::io;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

/// This folder is in the mirror while files are moved into place. dune stops at the file in it.
const UNFINISHED: &str = "reuse-ml-unfinished";
const UNFINISHED_TEXT: &str =
    "\"reuse-ml rewrite was stopped before it finished this folder. Run it again.\"\n";

const OWNER: u32 = 0o700;

struct Update<'a> {
    mirror: &'a Path,
    old: Manifest,
    new: Manifest,
    /// Parents come before their contents.
    changed: Vec<&'a Wanted<'a>>,
    warn: &'a dyn Fn(Kept),
}

pub fn run(
    wanted: &[Wanted],
    mirror: &Path,
    permissions: Permissions,
    progress: impl Fn(usize, usize),
    warn: &dyn Fn(Kept),
) -> Result<()> {
    let is_new = !mirror.exists();
    let _lock = open(mirror, permissions).with_context(|| format!("cannot create {}", mirror.display()))?;
    let old = Manifest::read(mirror)?;
    let new = Manifest(wanted.iter().map(|item| (item.path.to_owned(), item.content.clone())).collect());
    let listed = old.as_ref() == Some(&new);
    let changed = wanted.iter().filter(|item| !is_current(mirror, item)).collect();
    let update = Update { mirror, old: old.unwrap_or_default(), new, changed, warn };
    let interrupted = [STAGING, UNFINISHED].iter().any(|name| exists(&mirror.join(name)));
    if listed && update.changed.is_empty() && !interrupted {
        return Ok(());
    }
    update.keep_unless(STAGING, is_own_staging)?;
    if let Err(error) = update.stage(progress) {
        _ = remove_own(&mirror.join(STAGING));
        if is_new {
            _ = fs::remove_dir(mirror);
        }
        return Err(error);
    }
    let unfinished =
        || format!("{} is unfinished; run this again when the cause is mended", mirror.display());
    update.commit(wanted).with_context(unfinished)
}

/// Makes the folder no more open than the input, and waits for any other run that writes to it.
fn open(mirror: &Path, permissions: Permissions) -> io::Result<fs::File> {
    if !mirror.exists() {
        mirror.parent().map(fs::create_dir_all).transpose()?;
        DirBuilder::new().recursive(true).mode(permissions.mode() | OWNER).create(mirror)?;
    }
    let folder = fs::File::open(mirror)?;
    // Some network file systems have no locks.
    _ = folder.lock();
    Ok(folder)
}

/// The place of a path in the mirror, unless a link or a file stands for a folder above it.
fn reach(mirror: &Path, path: &Path) -> Option<PathBuf> {
    let mut parents = path.ancestors().skip(1).filter(|parent| !parent.as_os_str().is_empty());
    parents.all(|parent| is_folder(&mirror.join(parent))).then(|| mirror.join(path))
}

fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn is_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|found| found.is_dir())
}

fn is_current(mirror: &Path, item: &Wanted) -> bool {
    reach(mirror, item.path).is_some_and(|place| {
        let permitted = |wanted| place.symlink_metadata().is_ok_and(|found| found.permissions() == wanted);
        item.permissions.clone().is_none_or(permitted) && Content::at(&place).as_ref() == Some(&item.content)
    })
}

/// Whether this is a folder, and `is_ours` accepts the name of all that is directly in it.
fn holds_only(folder: &Path, is_ours: impl Fn(&str) -> bool) -> bool {
    let is_ours = |entry: io::Result<fs::DirEntry>| {
        entry.is_ok_and(|entry| is_ours(&entry.file_name().to_string_lossy()))
    };
    is_folder(folder) && fs::read_dir(folder).is_ok_and(|mut entries| entries.all(is_ours))
}

fn is_own_staging(folder: &Path) -> bool {
    holds_only(folder, |name| {
        name.parse::<usize>().is_ok() || ["both", "new", "finished", UNFINISHED].contains(&name)
    })
}

fn is_own_marker(folder: &Path) -> bool {
    holds_only(folder, |name| name == "dune")
        && Content::at(&folder.join("dune")) == Content::file(UNFINISHED_TEXT.as_bytes()).ok()
}

/// Removes one of the folders that only a run of ours makes.
fn remove_own(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
}

fn writing<T>(path: &Path, result: io::Result<T>) -> Result<T> {
    result.with_context(|| format!("cannot write {}", path.display()))
}

impl Update<'_> {
    fn staged(&self, name: impl ToString) -> PathBuf {
        self.mirror.join(STAGING).join(name.to_string())
    }

    /// Takes all the space that the update needs.
    fn stage(&self, progress: impl Fn(usize, usize)) -> Result<()> {
        let staging = self.mirror.join(STAGING);
        writing(
            self.mirror,
            remove_own(&staging).and_then(|()| DirBuilder::new().mode(OWNER).create(&staging)),
        )?;
        for (index, item) in self.changed.iter().enumerate() {
            progress(index, self.changed.len());
            writing(&self.mirror.join(item.path), stage(item, &self.staged(index)))?;
        }
        let both = Manifest(self.old.0.union(&self.new.0).cloned().collect());
        let records = fs::write(self.staged("both"), both.text())
            .and_then(|()| fs::write(self.staged("new"), self.new.text()))
            .and_then(|()| fs::create_dir(self.staged(UNFINISHED)))
            .and_then(|()| fs::write(self.staged(UNFINISHED).join("dune"), UNFINISHED_TEXT));
        writing(&self.mirror.join(MANIFEST), records)
    }

    fn commit(&self, wanted: &[Wanted]) -> Result<()> {
        let (manifest, unfinished) = (self.mirror.join(MANIFEST), self.mirror.join(UNFINISHED));
        self.keep_unless(UNFINISHED, is_own_marker)?;
        if !is_folder(&unfinished) {
            writing(&unfinished, fs::rename(self.staged(UNFINISHED), &unfinished))?;
        }
        writing(&manifest, fs::rename(self.staged("both"), &manifest))?;
        self.unlock_folders()?;
        let edited = self.remove_stale()?;
        self.make_room()?;
        // One may have moved with a folder that was in the way.
        edited.into_iter().filter_map(|path| reach(self.mirror, path)).map(Kept::Stale).for_each(self.warn);
        for (index, item) in self.changed.iter().enumerate() {
            let place = self.mirror.join(item.path);
            writing(&place, install(item, &self.staged(index), &place))?;
        }
        for item in wanted.iter().rev().filter(|item| matches!(item.origin, Origin::Folder)) {
            let place = self.mirror.join(item.path);
            if let Some(permissions) = item.permissions.clone().filter(|_| !is_current(self.mirror, item)) {
                writing(&place, fs::set_permissions(&place, permissions))?;
            }
        }
        writing(&manifest, fs::rename(self.staged("new"), &manifest))?;
        writing(&unfinished, fs::rename(&unfinished, self.staged("finished")))?;
        writing(self.mirror, remove_own(&self.mirror.join(STAGING)))
    }

    /// The mirror of a read-only folder is read-only too, between runs.
    fn unlock_folders(&self) -> Result<()> {
        let folders = self.old.0.iter().filter(|(_, content)| *content == Content::folder());
        for place in folders.filter_map(|(path, _)| reach(self.mirror, path)).filter(|place| is_folder(place))
        {
            let mode = writing(&place, place.metadata())?.permissions().mode();
            if mode & OWNER != OWNER {
                writing(&place, fs::set_permissions(&place, Permissions::from_mode(mode | OWNER)))?;
            }
        }
        Ok(())
    }

    /// Whether what stands at `place` is just what a run wrote for `path`.
    fn wrote(&self, path: &Path, place: &Path) -> bool {
        Content::at(place).is_some_and(|content| self.old.0.contains(&(path.to_owned(), content)))
    }

    /// Removes what has left the input, contents before their folders. Gives what stays since it was edited.
    fn remove_stale(&self) -> Result<Vec<&Path>> {
        let paths: BTreeSet<_> = self.old.0.iter().map(|(path, _)| path.as_path()).collect();
        let mut edited = Vec::new();
        for path in paths.into_iter().rev().filter(|path| !self.new.lists(path)) {
            let Some(place) = reach(self.mirror, path).filter(|place| exists(place)) else { continue };
            if !self.wrote(path, &place) {
                edited.push(path);
            } else if is_folder(&place) {
                // It stays if it holds anything of the user's.
                _ = fs::remove_dir(&place);
            } else {
                writing(&place, fs::remove_file(&place))?;
            }
        }
        Ok(edited)
    }

    /// Afterwards, a rename can put each changed path in place and destroy only what a run wrote.
    ///
    /// When several sources change, all their old texts go before any new one comes. Then no build
    /// tool can take a mix of both for a program.
    fn make_room(&self) -> Result<()> {
        let is_source = |item: &Wanted| matches!(item.origin, Origin::Source(_));
        let several = self.changed.iter().filter(|item| is_source(item)).count() > 1;
        for item in &self.changed {
            let Some(place) = reach(self.mirror, item.path).filter(|place| exists(place)) else { continue };
            let is_spare =
                self.wrote(item.path, &place) || Content::at(&place).as_ref() == Some(&item.content);
            match (is_folder(&place), matches!(item.origin, Origin::Folder)) {
                (true, true) => {}
                (true, false) if is_spare && fs::remove_dir(&place).is_ok() => {}
                (false, wants_folder) if is_spare => {
                    if wants_folder || several && is_source(item) {
                        writing(&place, fs::remove_file(&place))?;
                    }
                }
                _ => self.keep(item.path)?,
            }
        }
        Ok(())
    }

    /// Frees one of the names that a run needs for itself.
    fn keep_unless(&self, name: &str, is_ours: fn(&Path) -> bool) -> Result<()> {
        let place = self.mirror.join(name);
        if exists(&place) && !is_ours(&place) { self.keep(Path::new(name)) } else { Ok(()) }
    }

    fn keep(&self, path: &Path) -> Result<()> {
        let is_taken =
            |name: &Path| self.new.lists(name) || self.old.lists(name) || exists(&self.mirror.join(name));
        let (from, to) = (self.mirror.join(path), self.mirror.join(keeping::free_name(path, is_taken)));
        (self.warn)(Kept::Moved { from: from.clone(), to: to.clone(), edited: self.old.lists(path) });
        writing(&to, fs::rename(from, &to))
    }
}

fn stage(item: &Wanted, staged: &Path) -> io::Result<()> {
    match &item.origin {
        Origin::Folder => return DirBuilder::new().mode(OWNER).create(staged),
        Origin::Link(target) => std::os::unix::fs::symlink(target, staged)?,
        Origin::Copy(original) => {
            _ = io::copy(&mut fs::File::open(original)?, &mut fs::File::create(staged)?)?
        }
        Origin::Source(bytes) => fs::write(staged, bytes)?,
    }
    item.permissions.clone().map_or(Ok(()), |permissions| fs::set_permissions(staged, permissions))
}

/// A rename replaces a link, and never follows it.
fn install(item: &Wanted, staged: &Path, place: &Path) -> io::Result<()> {
    match matches!(item.origin, Origin::Folder) && is_folder(place) {
        true => Ok(()),
        false => fs::rename(staged, place),
    }
}
