//! `reuse-ml.yaml`: finding it, reading it, and saying what is wrong with it.

mod choice;
mod errors;
mod selection;
mod text;
mod values;

pub use choice::write_choice;

use crate::reuse::core::{Switch, Switches};
use crate::reuse::plan::{Choice, Goal};
use anyhow::{Context, Result, anyhow, bail};
use selection::Pattern;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use text::Text;
use values::{
    ByFunction, Bytes, ChosenName, FunctionName, GoalName, OnOrOff, PassName, ProfileName, Version,
};

pub const FILE_NAME: &str = "reuse-ml.yaml";

const DEFAULT_PROFILE: &str = "release";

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
    goal: Option<GoalName>,
    size_budget: Option<Bytes>,
    passes: Option<BTreeMap<PassName, OnOrOff>>,
    profiles: Option<Vec<ProfileName>>,
    tuning: Option<ByFunction<OnOrOff>>,
    chosen: Option<ByFunction<ChosenName>>,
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

    pub fn skipped_passes(&self) -> impl Iterator<Item = String> {
        self.passes.iter().flatten().filter(|(_, on)| !on.0).map(|(name, _)| name.0.clone())
    }

    pub fn goal(&self) -> Option<Goal> {
        self.goal.map(Goal::from)
    }

    /// What `tune` recorded, if it has run.
    pub fn chosen(&self) -> Option<Choice> {
        let chosen = &self.chosen.as_ref()?.0;
        Some(chosen.iter().map(|(name, &goal)| (name.clone(), goal.into())).collect())
    }

    /// Those of a choice, under the entries of `tuning`.
    pub fn switches(&self, choice: Option<&Choice>) -> Switches {
        let chosen = choice.into_iter().flatten().map(|(name, goal)| match goal {
            Goal::Speed => (name.clone(), Switch::Gainful),
            Goal::Memory => (name.clone(), Switch::All),
            Goal::Closures => (name.clone(), Switch::PassesOnly),
        });
        let tuning = self.tuning.iter().flat_map(|tuning| &tuning.0);
        let tuning = tuning.map(|(name, on)| (name.clone(), if on.0 { Switch::All } else { Switch::Off }));
        Switches { named: chosen.chain(tuning).collect(), others: choice.map(|_| Switch::Unchosen) }
    }

    /// Whether a source file, given by its resolved path, may be rewritten.
    pub fn selects(&self, file: &Path) -> bool {
        let relative = self.path.parent().and_then(|folder| file.strip_prefix(folder).ok()).unwrap_or(file);
        self.include.as_ref().is_none_or(|patterns| selection::includes(patterns, relative))
            && !self.exclude.as_ref().is_some_and(|patterns| selection::excludes(patterns, relative))
    }

    /// Whether a build in this profile of dune's is rewritten.
    pub fn rewrites_in(&self, profile: &str) -> bool {
        match &self.profiles {
            Some(profiles) => profiles.iter().any(|name| name.0 == profile),
            None => profile == DEFAULT_PROFILE,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Config;

    #[test]
    fn only_release_is_rewritten_unless_profiles_are_listed() {
        for (text, expected) in [
            ("", [false, true, false]),
            ("profiles:", [false, true, false]),
            ("profiles: []", [false, false, false]),
            ("profiles: [dev, bench]", [true, false, true]),
        ] {
            let config = Config::parse(text).unwrap();
            assert_eq!(["dev", "release", "bench"].map(|name| config.rewrites_in(name)), expected, "{text}");
        }
    }
}
