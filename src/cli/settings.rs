//! The flags that every rewriting command has, and their place above the configuration.

use crate::project::{self, Config, Extent, Project};
use crate::reuse::plan::{Goal, Options};
use anyhow::Result;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Settings")]
pub struct Settings {
    /// Fail on a file that doesn't parse, in place of leaving it unchanged
    #[arg(long)]
    pub strict: bool,
    /// Pass flags to functions at run time, in place of cloning them for constant flags
    #[arg(long)]
    no_specialize: bool,
    /// Which of the proved reuses to make [default: speed]
    #[arg(long, value_enum)]
    goal: Option<Goal>,
    /// How much source the clones of one function may add up to; two clones always fit
    #[arg(long, alias = "clone-budget", value_name = "BYTES")]
    size_budget: Option<usize>,
    /// The configuration to read, in place of the nearest reuse-ml.yaml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

impl Settings {
    /// The configuration that applies to a folder or a file.
    pub fn config(&self, path: &Path) -> Result<Config> {
        self.config.as_deref().map_or_else(|| Config::find(path), Config::read)
    }

    /// A flag wins over the configuration.
    pub fn options(&self, config: &Config) -> Options {
        let defaults = Options::default();
        Options {
            limits_growth: defaults.limits_growth,
            specialize: !self.no_specialize,
            goal: self.goal.or(config.goal()).unwrap_or(defaults.goal),
            clone_budget: self.size_budget.or(config.size_budget()).unwrap_or(defaults.clone_budget),
            off: config.leave_alone().collect(),
            switches: config.switches(config.chosen().as_ref()),
            skipped: config.skipped_passes().collect(),
        }
    }

    /// Reads a project under its configuration.
    pub fn load(&self, path: &Path, extent: Extent) -> Result<(Project, Options)> {
        let config = self.config(path)?;
        let project = project::load(path, &config, extent)?;
        project.warnings.iter().for_each(|warning| eprintln!("{warning}"));
        Ok((project, self.options(&config)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{Args, Command, FromArgMatches};

    #[test]
    fn a_flag_wins_over_the_configuration() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("reuse-ml.yaml"), "goal: memory\nsize_budget: 7\n").unwrap();
        let chosen = |line: &str| {
            let matches = Settings::augment_args(Command::new("diff")).get_matches_from(line.split(' '));
            let options =
                Settings::from_arg_matches(&matches).unwrap().load(folder.path(), Extent::All).unwrap().1;
            (options.goal, options.clone_budget)
        };
        assert_eq!(chosen("diff"), (Goal::Memory, 7));
        assert_eq!(chosen("diff --goal speed"), (Goal::Speed, 7));
        assert_eq!(chosen("diff --size-budget 9"), (Goal::Memory, 9));
    }
}
