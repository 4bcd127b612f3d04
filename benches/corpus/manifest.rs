//! The programs to measure: those of `corpus/corpus.yaml`, and the cases that must allocate less.

use crate::ROOT;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    programs: Vec<Program>,
    tail_mod_cons: BTreeMap<String, Vec<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Program {
    pub name: String,
    #[serde(rename = "program")]
    origin: Origin,
    #[serde(default)]
    pub arguments: String,
    #[allow(dead_code, reason = "the tests read it")]
    pub small: Option<String>,
    pub sets: Vec<Set>,
    #[serde(skip)]
    pub tail_mod_cons: Vec<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Origin {
    Corpus(String),
    Testsuite {
        testsuite: Vec<String>,
    },
    #[serde(skip)]
    Case(PathBuf),
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Set {
    Workloads,
    Paper,
    Koka,
    Less,
}

impl Program {
    pub fn is_in(&self, set: Set) -> bool {
        self.sets.contains(&set)
    }

    /// The same for every size of one program.
    pub fn source_name(&self) -> &str {
        if let Origin::Corpus(name) = &self.origin { name } else { &self.name }
    }

    pub fn files(&self) -> Result<Vec<PathBuf>> {
        Ok(match &self.origin {
            Origin::Corpus(name) => vec![format!("{ROOT}/corpus/{name}.ml").into()],
            Origin::Testsuite { testsuite } => {
                let source = duct::cmd!(format!("{ROOT}/scripts/ocaml-source"), "5.3").read()?;
                let paths =
                    |module| ["mli", "ml"].map(|end| format!("{source}/testsuite/tests/{module}.{end}"));
                testsuite.iter().flat_map(paths).map(PathBuf::from).filter(|path| path.exists()).collect()
            }
            Origin::Case(path) if path.is_dir() => children(path)?,
            Origin::Case(path) => vec![path.clone()],
        })
    }
}

pub fn corpus() -> Result<Vec<Program>> {
    let Manifest { mut programs, tail_mod_cons } = read("corpus.yaml")?;
    for program in &mut programs {
        if let Origin::Corpus(name) = &program.origin {
            program.tail_mod_cons = tail_mod_cons.get(name).cloned().unwrap_or_default();
        }
    }
    Ok(programs)
}

/// The programs with these names, or all of them if no name is given.
pub fn select(names: &[String]) -> Result<Vec<Program>> {
    let mut programs = corpus()?;
    for path in children(&Path::new(ROOT).join("tests/cases/less"))? {
        let name = format!("less/{}", path.file_stem().unwrap_or_default().display());
        let (origin, sets) = (Origin::Case(path), vec![Set::Less]);
        programs.push(Program {
            name,
            origin,
            arguments: String::new(),
            small: None,
            sets,
            tail_mod_cons: Vec::new(),
        });
    }
    for name in names {
        ensure!(programs.iter().any(|program| program.name == *name), "there is no program named {name}");
    }
    programs.retain(|program| names.is_empty() || names.contains(&program.name));
    Ok(programs)
}

/// Reads a file of `corpus/`.
pub fn read<T: DeserializeOwned>(name: &str) -> Result<T> {
    let path = format!("{ROOT}/corpus/{name}");
    let text = fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
    serde_yaml::from_str(&text).with_context(|| format!("cannot parse {path}"))
}

fn children(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
