//! Lets the first `pp` call of a build analyse for all. The others wait for it, and read its answers.
//!
//! It only saves time. A cache that is missing, damaged or read-only gives the same answers.

use crate::front::Unit;
use crate::pipeline::Input;
use anyhow::Result;
use blake3::{Hash, Hasher, OUT_LEN};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

/// An entry that nothing has written for this long is removed.
const LIFETIME: Duration = Duration::from_secs(14 * 24 * 3600);

/// What `pp` does for one file.
#[derive(Default, Serialize, Deserialize)]
pub struct Answer {
    /// `None` if the file does not change.
    pub rewritten: Option<Vec<u8>>,
    pub messages: String,
    pub status: u8,
}

/// In the order of the files, each with the bytes of its name.
pub type Answers = Vec<(Vec<u8>, Answer)>;

/// A digest of all that the answers depend on.
pub struct Key {
    all: Hasher,
    /// Of the names and the flags alone, so that an edit replaces the entry and adds none.
    names: Hasher,
}

/// The file for one project's latest answers: their key, their digest, then the answers.
pub struct Slot {
    path: PathBuf,
    key: Hash,
}

pub fn users_folder() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let general = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    Some(variable("REUSE_ML_CACHE").or_else(|| Some(general()?.join("reuse-ml")))?.join("pp"))
}

fn add(hasher: &mut Hasher, bytes: impl AsRef<[u8]>) {
    hasher.update(&bytes.as_ref().len().to_le_bytes()).update(bytes.as_ref());
}

impl Key {
    pub fn of(input: &Input, flags: &str) -> Self {
        let (mut all, mut names) = (Hasher::new(), Hasher::new());
        add(&mut names, flags);
        for file in &input.files {
            add(&mut names, file.name.as_os_str().as_encoded_bytes());
            add(&mut all, file.path.as_os_str().as_encoded_bytes());
            add(&mut all, &file.bytes);
        }
        input.interfaces.iter().for_each(|file| add(&mut all, &file.bytes));
        let mut previous = None;
        for unit in &input.units {
            let Unit {
                name,
                implementation,
                interface,
                generated,
                neighbours,
                opened,
                surroundings,
                wrapper,
                reach,
                sealed,
                is_in_program,
            } = unit;
            let own = (
                name,
                implementation,
                interface,
                generated,
                opened,
                surroundings,
                wrapper,
                reach,
                sealed,
                is_in_program,
            );
            add(&mut all, format!("{own:?}"));
            if previous.replace(neighbours).is_none_or(|previous| !Arc::ptr_eq(previous, neighbours)) {
                add(&mut all, format!("{:?}", BTreeMap::from_iter(neighbours.iter())));
            }
        }
        Self { all, names }
    }

    pub fn with_text(mut self, text: &str) -> Self {
        add(&mut self.all, text);
        self
    }

    /// A file that is missing counts as an empty one.
    pub fn with_file(mut self, path: &Path) -> Self {
        add(&mut self.all, fs::read(path).unwrap_or_default());
        self
    }

    /// `None` if this build of reuse-ml can't be told from another.
    pub fn slot(mut self, cache: &Path, project: &Path) -> Option<Slot> {
        let program = env::current_exe().ok()?;
        let metadata = program.metadata().ok()?;
        add(&mut self.all, format!("{:?}", (program, metadata.len(), metadata.modified().ok()?)));
        add(&mut self.names, project.as_os_str().as_encoded_bytes());
        let name = self.names.finalize();
        add(&mut self.all, name.as_bytes());
        Some(Slot { path: cache.join(format!("{:.32}.answers", name.to_hex())), key: self.all.finalize() })
    }
}

impl Slot {
    /// The system releases the lock when a process ends, however it does.
    pub fn get_or_compute(&self, compute: impl FnOnce() -> Result<Answers>) -> Result<Answers> {
        let Ok(mut file) = self.open_locked() else { return compute() };
        let mut stored = Vec::new();
        if let Some(answers) = file.read_to_end(&mut stored).ok().and_then(|_| self.decode(&stored)) {
            return Ok(answers);
        }
        let answers = compute()?;
        _ = self.store(&mut file, &answers);
        self.remove_old_entries();
        Ok(answers)
    }

    fn open_locked(&self) -> std::io::Result<fs::File> {
        self.path.parent().map(fs::create_dir_all).transpose()?;
        let file =
            fs::File::options().read(true).write(true).create(true).truncate(false).open(&self.path)?;
        file.lock().map(|()| file)
    }

    fn decode(&self, stored: &[u8]) -> Option<Answers> {
        let (digest, body) = stored.strip_prefix(self.key.as_bytes())?.split_first_chunk::<OUT_LEN>()?;
        (blake3::hash(body) == *digest).then(|| postcard::from_bytes(body).ok())?
    }

    fn store(&self, file: &mut fs::File, answers: &Answers) -> Result<()> {
        let body = postcard::to_stdvec(answers)?;
        file.set_len(0)?;
        file.rewind()?;
        Ok(file.write_all(&[self.key.as_bytes(), blake3::hash(&body).as_bytes(), &body[..]].concat())?)
    }

    fn remove_old_entries(&self) {
        let entries =
            self.path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        for path in entries.map(|entry| entry.path()).filter(|path| path.extension() == self.path.extension())
        {
            let age =
                path.metadata().and_then(|found| found.modified()).ok().and_then(|at| at.elapsed().ok());
            if age.is_some_and(|age| age > LIFETIME) {
                _ = fs::remove_file(path);
            }
        }
    }
}
