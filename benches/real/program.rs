//! A program's folder in the cache, its workload, and the costly results that are kept there.

use crate::ROOT;
use crate::measure::Workload;
use anyhow::{Context, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Long enough for a run under valgrind.
const TIMEOUT: Duration = Duration::from_secs(900);

pub struct Program {
    pub name: String,
    pub folder: PathBuf,
    pub workload: Workload,
    /// The text of its file in `programs/`.
    recipe: Vec<u8>,
}

impl Program {
    /// `scripts/debian-13` would build a reuse-ml if it were not given the `tool`.
    pub fn prepare(name: &str, tool: &Path) -> Result<Self> {
        let here = format!("{ROOT}/benches/real");
        let folder = duct::cmd!(format!("{here}/prepare"), name).env("REUSE_ML", tool).read();
        let folder = folder.context("cannot put the sources together")?;
        let command = vec![format!("{here}/workload"), name.into(), format!("{folder}/inputs"), "{}".into()];
        let workload = Workload { command, input: None, timeout: TIMEOUT, compare_output: true };
        let recipe = fs::read(format!("{here}/programs/{name}.sh"))?;
        Ok(Self { name: name.into(), folder: folder.into(), workload, recipe })
    }

    pub fn announce(&self, step: &str) {
        eprintln!("{}: {step}", self.name);
    }

    /// Takes a step once for each workload, and for each content of the executable that it `depends_on`.
    pub fn once<T: Serialize + DeserializeOwned>(
        &self,
        step: &str,
        depends_on: &Path,
        take: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let key = blake3::hash(&[step.as_bytes(), &self.recipe, &fs::read(depends_on)?].concat());
        let results = self.folder.join("results");
        let file = results.join(format!("{key}.json"));
        if let Some(known) = fs::read(&file).ok().and_then(|text| serde_json::from_slice(&text).ok()) {
            return Ok(known);
        }
        self.announce(step);
        let result = take()?;
        fs::create_dir_all(results)?;
        fs::write(file, serde_json::to_vec(&result)?)?;
        Ok(result)
    }
}
