//! Reads `corpus/corpus.yaml`.

use crate::ROOT;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::fs;
use std::path::PathBuf;

#[derive(Deserialize)]
pub struct Program {
    pub name: String,
    program: String,
    arguments: String,
}

impl Program {
    pub fn source(&self) -> PathBuf {
        format!("{ROOT}/corpus/{}.ml", self.program).into()
    }

    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        self.arguments.split(' ')
    }
}

/// The programs with these names, or all of them if no name is given.
pub fn select(names: &[String]) -> Result<Vec<Program>> {
    let path = format!("{ROOT}/corpus/corpus.yaml");
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
    let mut programs: Vec<Program> =
        serde_yaml::from_str(&text).with_context(|| format!("cannot parse {path}"))?;
    for name in names {
        let is_listed = programs.iter().any(|program| program.name == *name);
        ensure!(is_listed, "{path} lists no program named {name}");
    }
    programs.retain(|program| names.is_empty() || names.contains(&program.name));
    ensure!(!programs.is_empty(), "{path} lists no program");
    Ok(programs)
}
