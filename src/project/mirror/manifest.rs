//! The list of what reuse-ml wrote into a mirror. It marks the folder as ours, and nothing that is
//! not on it is ever removed or replaced.

use anyhow::{Result, bail};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fmt::Write;
use std::fs;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::path::{Component, Path, PathBuf};

pub const MANIFEST: &str = ".reuse-ml-mirror";
/// New files wait here until all are whole.
pub const STAGING: &str = ".reuse-ml-staging";
const HEADER: &str = "reuse-ml mirror 1\n";

/// A first run that was killed leaves only its staging folder.
pub fn is_mirror(folder: &Path) -> bool {
    let kind = |name| folder.join(name).symlink_metadata();
    kind(MANIFEST).is_ok_and(|found| found.is_file()) || kind(STAGING).is_ok_and(|found| found.is_dir())
}

/// What a path holds: `folder`, or the digest of a file's bytes or of a link's target.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Content(String);

impl Content {
    pub fn folder() -> Self {
        Self("folder".into())
    }

    pub fn file(mut bytes: impl io::Read) -> io::Result<Self> {
        Ok(Self(format!("file:{:.32}", blake3::Hasher::new().update_reader(&mut bytes)?.finalize().to_hex())))
    }

    pub fn link(target: &Path) -> Self {
        Self(format!("link:{:.32}", blake3::hash(target.as_os_str().as_encoded_bytes()).to_hex()))
    }

    /// `None` for nothing, for what can't be read, and for a pipe or a device.
    pub fn at(path: &Path) -> Option<Self> {
        match path.symlink_metadata().ok()?.file_type() {
            kind if kind.is_dir() => Some(Self::folder()),
            kind if kind.is_symlink() => Some(Self::link(&fs::read_link(path).ok()?)),
            kind if kind.is_file() => Self::file(fs::File::open(path).ok()?).ok(),
            _ => None,
        }
    }
}

/// While a run replaces a file, both its old and its new content are listed.
#[derive(Default, PartialEq)]
pub struct Manifest(pub BTreeSet<(PathBuf, Content)>);

impl Manifest {
    pub fn read(mirror: &Path) -> Result<Option<Self>> {
        let path = mirror.join(MANIFEST);
        let text = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => bail!("cannot read {}: {error}", path.display()),
            Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        };
        match text.strip_prefix(HEADER).and_then(|lines| lines.lines().map(record).collect()) {
            Some(records) => Ok(Some(Self(records))),
            None => bail!("{} is damaged; move {} away and run again", path.display(), mirror.display()),
        }
    }

    pub fn lists(&self, path: &Path) -> bool {
        let first = self.0.range((path.to_owned(), Content(String::new()))..).next();
        first.is_some_and(|(listed, _)| listed == path)
    }

    pub fn text(&self) -> String {
        let mut text = HEADER.to_owned();
        for (path, Content(content)) in &self.0 {
            _ = write!(text, "{content} ");
            for &byte in path.as_os_str().as_encoded_bytes() {
                match byte {
                    b' '..=b'~' if byte != b'%' => text.push(byte.into()),
                    _ => _ = write!(text, "%{byte:02x}"),
                }
            }
            text.push('\n');
        }
        text
    }
}

/// A path that could lead out of the mirror is damage.
fn record(line: &str) -> Option<(PathBuf, Content)> {
    let (content, escaped) = line.split_once(' ')?;
    let mut parts = escaped.split('%');
    let mut bytes = Vec::from(parts.next()?);
    for part in parts {
        let (code, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    let path = PathBuf::from(OsString::from_vec(bytes));
    let inside = !escaped.is_empty() && path.components().all(|part| matches!(part, Component::Normal(_)));
    inside.then(|| (path, Content(content.into())))
}
