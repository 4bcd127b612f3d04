//! A project as it was read from disk.

use super::entries::Entry;
use super::expansion::Expanded;
use crate::pipeline::Input;
use std::path::PathBuf;

pub struct Project {
    /// The folder that the entries are relative to.
    pub root: PathBuf,
    /// The same folder, resolved.
    pub(super) place: PathBuf,
    pub entries: Vec<Entry>,
    pub input: Input,
    pub(super) expanded: Vec<Expanded>,
    /// About the stanzas that are left alone.
    pub warnings: Vec<String>,
}
