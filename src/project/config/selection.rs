//! The patterns of `include` and `exclude`.

use super::values::Scalar;
use globset::{GlobBuilder, GlobMatcher};
use serde::{Deserialize, Deserializer};
use std::path::Path;

/// As in `.gitignore`: without a slash inside, it matches at any depth.
#[derive(Clone, Debug)]
pub struct Pattern {
    glob: GlobMatcher,
    /// It starts with `!`, and takes back what earlier patterns matched.
    negated: bool,
    /// It ends with `/`.
    folders_only: bool,
}

/// As in git, nothing comes back from a folder that is itself excluded.
pub fn excludes(patterns: &[Pattern], file: &Path) -> bool {
    verdicts(patterns, file).any(|matched| matched)
}

/// The nearest verdict counts, so that `[src, "!src/old"]` leaves `src/old` out.
pub fn includes(patterns: &[Pattern], file: &Path) -> bool {
    verdicts(patterns, file).next().unwrap_or(false)
}

/// What the last pattern that matches says of the file, and then of each folder above it.
fn verdicts(patterns: &[Pattern], file: &Path) -> impl Iterator<Item = bool> {
    file.ancestors().filter(|path| path.file_name().is_some()).filter_map(move |path| {
        let applies = |pattern: &&Pattern| !(pattern.folders_only && path == file);
        let last = patterns.iter().filter(applies).rfind(|pattern| pattern.glob.is_match(path))?;
        Some(!last.negated)
    })
}

impl Pattern {
    fn parse(written: &str) -> Option<Self> {
        let path = Some(written.strip_prefix('!').unwrap_or(written)).filter(|path| !path.is_empty())?;
        let (glob, folders_only) = match path.trim_end_matches('/') {
            "." | "" => ("**".to_owned(), false),
            text if text.contains('/') => {
                (text.trim_start_matches("./").trim_start_matches('/').to_owned(), path.ends_with('/'))
            }
            text => (format!("**/{text}"), path.ends_with('/')),
        };
        let glob = GlobBuilder::new(&glob).literal_separator(true).build().ok()?.compile_matcher();
        Some(Self { glob, negated: written.starts_with('!'), folders_only })
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        (self.glob.glob(), self.negated, self.folders_only)
            == (other.glob.glob(), other.negated, other.folders_only)
    }
}

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Scalar {
            expected: "a pattern of paths, such as `src/*.ml`",
            text: Self::parse,
            number: |_| None,
        })
    }
}
