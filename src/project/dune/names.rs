//! The names of modules, and the globs that match the names of files.

use globset::{GlobBuilder, GlobMatcher};
use std::path::Path;

pub fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    chars.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(chars).collect()
}

pub fn module_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    capitalised(name.split('.').next().unwrap_or_default())
}

pub fn matcher(glob: &str) -> Option<GlobMatcher> {
    Some(GlobBuilder::new(glob).empty_alternates(true).build().ok()?.compile_matcher())
}
