//! What `pp` is asked for, and the analysis that answers it.

use super::cache::{Answers, Slot};
use crate::pipeline::Input;
use crate::project::Config;
use anyhow::Result;
use std::path::Path;

pub struct Request<'r> {
    pub file: &'r Path,
    pub project: Option<&'r Path>,
    /// Every flag that can change the output.
    pub flags: String,
    /// Finds the configuration for a folder or a file.
    pub config: &'r dyn Fn(&Path) -> Result<Config>,
}

pub struct Job {
    pub config: Config,
    /// About the stanza, and so the same whatever the analysis finds.
    pub warning: Option<String>,
    pub(super) load: Box<dyn FnOnce() -> Result<Input>>,
    pub(super) slot: Option<Slot>,
}

impl Job {
    /// The answers for all of its files: those of an earlier call, or else those of `analyse`.
    pub fn answers(self, analyse: impl FnOnce(&Input) -> Answers) -> Result<Answers> {
        let compute = || Ok(analyse(&(self.load)()?));
        match self.slot {
            Some(slot) => slot.get_or_compute(compute),
            None => compute(),
        }
    }
}
