//! What a mirror should hold.

use super::manifest::Content;
use std::borrow::Cow;
use std::fs::Permissions;
use std::path::{Path, PathBuf};

/// What one path of the mirror should hold.
pub struct Wanted<'a> {
    pub(super) path: &'a Path,
    pub(super) content: Content,
    pub(super) origin: Origin<'a>,
    /// A link has none.
    pub(super) permissions: Option<Permissions>,
}

pub enum Origin<'a> {
    Folder,
    Link(PathBuf),
    Copy(PathBuf),
    Source(Cow<'a, [u8]>),
}
