//! `reuse-ml.yaml`: finding it, reading it, and saying what is wrong with it.

mod errors;
mod selection;
mod text;
mod tuning;
mod values;

pub use tuning::write_tuning;

use crate::plan::Goal;
use anyhow::{Context, Result, anyhow, bail};
use selection::Pattern;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use text::Text;
use values::{Bytes, FunctionName, Tuning, Version};

pub const FILE_NAME: &str = "reuse-ml.yaml";

/// The search for the file goes no higher than a folder that holds one of these.
const ROOT_MARKERS: [&str; 4] = ["dune-project", "dune-workspace", ".git", ".hg"];

/// A key that is missing or has no value is `None`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "keys with values, such as `version: 1`")]
pub struct Config {
    /// Where the file is, or where it is to be made. Patterns are relative to its folder.
    #[serde(skip)]
    pub path: PathBuf,
    version: Option<Version>,
    include: Option<Vec<Pattern>>,
    exclude: Option<Vec<Pattern>>,
    leave_alone: Option<Vec<FunctionName>>,
    #[serde(default, deserialize_with = "values::goal")]
    pub goal: Option<Goal>,
    size_budget: Option<Bytes>,
    tuning: Option<Tuning>,
}

impl Config {
    /// The nearest file at or above a folder or a source file, or else the defaults.
    pub fn find(path: &Path) -> Result<Self> {
        let folder = super::paths::resolve(super::paths::folder_of(path))?;
        for ancestor in folder.ancestors() {
            let file = ancestor.join(FILE_NAME);
            if file.symlink_metadata().is_ok() {
                return Self::read(&file);
            }
            if ROOT_MARKERS.iter().any(|marker| ancestor.join(marker).exists()) {
                break;
            }
        }
        Ok(Self { path: folder.join(FILE_NAME), ..Self::default() })
    }

    pub fn read(file: &Path) -> Result<Self> {
        let shown = super::paths::shown(file);
        let text = Text::read(file).with_context(|| format!("cannot read {}", shown.display()))?;
        let config = Self::parse(&text.content).map_err(|error| anyhow!("{}, {error}", shown.display()))?;
        let folder = super::paths::resolve(super::paths::folder_of(file))?;
        Ok(Self { path: folder.join(file.file_name().unwrap_or_default()), ..config })
    }

    fn parse(text: &str) -> Result<Self> {
        /// A later format may have other keys, so its version is the error to report.
        #[derive(Deserialize)]
        struct Header {
            #[serde(rename = "version")]
            _version: Option<Version>,
        }
        let newer = serde_yaml::from_str::<Header>(text)
            .err()
            .filter(|error| error.to_string().starts_with("version"));
        match newer.map_or_else(|| serde_yaml::from_str::<Option<Self>>(text), Err) {
            Ok(config) => Ok(config.unwrap_or_default()),
            Err(error) => bail!(errors::describe(&error, text)),
        }
    }

    pub fn size_budget(&self) -> Option<usize> {
        self.size_budget.map(|bytes| bytes.0)
    }

    pub fn leave_alone(&self) -> impl Iterator<Item = String> {
        self.leave_alone.iter().flatten().map(|name| name.0.clone())
    }

    /// Whether each function that `tune` measured makes its reuses.
    pub fn tuning(&self) -> BTreeMap<String, bool> {
        self.tuning.clone().unwrap_or_default().0
    }

    /// Whether a source file, given by its resolved path, may be rewritten.
    pub fn selects(&self, file: &Path) -> bool {
        let relative = self.path.parent().and_then(|folder| file.strip_prefix(folder).ok()).unwrap_or(file);
        let matched = |patterns: &Vec<Pattern>| patterns.iter().any(|pattern| pattern.covers(relative));
        self.include.as_ref().is_none_or(matched) && !self.exclude.as_ref().is_some_and(matched)
    }
}
