//! The patterns of `include` and `exclude`.

use super::values::Scalar;
use globset::{GlobBuilder, GlobMatcher};
use serde::{Deserialize, Deserializer};
use std::path::Path;
use std::str::FromStr;

/// As in `.gitignore`: without a slash inside, it matches at any depth.
#[derive(Clone, Debug)]
pub struct Pattern(GlobMatcher);

impl Pattern {
    /// Whether it matches the file or a folder above it.
    pub fn covers(&self, file: &Path) -> bool {
        file.ancestors().any(|path| self.0.is_match(path))
    }
}

impl FromStr for Pattern {
    type Err = globset::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim_end_matches('/');
        let glob = match text {
            "." => "**".to_owned(),
            _ if text.contains('/') => text.trim_start_matches("./").trim_start_matches('/').to_owned(),
            _ => format!("**/{text}"),
        };
        Ok(Self(GlobBuilder::new(&glob).literal_separator(true).build()?.compile_matcher()))
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.0.glob() == other.0.glob()
    }
}

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Scalar {
            expected: "a pattern of paths, such as `src/*.ml`",
            text: |text| text.parse().ok().filter(|_| !text.is_empty()),
            number: |_| None,
        })
    }
}
