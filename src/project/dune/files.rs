//! Reads dune files and what they include.

use super::sexp::{self, Sexp};
use super::vocabulary::{self, PROJECT_FIELDS};
use crate::project::paths::{normalised, shown};
use anyhow::{Context, Result};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// `include`s that nest deeper are taken for a loop.
const MAX_INCLUDES: usize = 16;

#[derive(Clone)]
pub struct Stanza {
    pub sexp: Sexp,
    /// Where its text is.
    pub file: PathBuf,
}

/// What a `dune-project` says.
#[derive(Default)]
pub struct Project {
    pub root: PathBuf,
    pub packages: BTreeSet<String>,
    /// Those of its dialects.
    pub extensions: Vec<String>,
    accepts_other_name: bool,
    /// The modules of an executable are compiled under a prefix, as those of a library are.
    pub wraps_executables: bool,
    pub doubt: Option<Doubt>,
}

/// A doubt about something in a file.
pub fn not_understood(file: &Path, what: impl std::fmt::Display) -> Doubt {
    format!("{} has {what}, which reuse-ml does not follow", shown(file).display())
}

/// Gives a doubt if the file is written in OCaml, or is damaged.
pub fn read(file: &Path) -> Result<Result<Vec<Sexp>, Doubt>> {
    let bytes = std::fs::read(file).with_context(|| format!("cannot read {}", shown(file).display()))?;
    Ok(match sexp::parse(&bytes) {
        _ if bytes.starts_with(b"(* -*- tuareg") => Err(not_understood(file, "OCaml syntax")),
        parsed => parsed.ok_or_else(|| format!("{} does not parse", shown(file).display())),
    })
}

/// Adds some stanzas of `file`, with those that they include from `folder`.
pub fn expand(
    found: Vec<Sexp>,
    file: &Path,
    folder: &Path,
    stanzas: &mut Vec<Stanza>,
) -> Result<Option<Doubt>> {
    let stanza = |file: &Path, folder: &Path, depth| {
        let (file, folder) = (file.to_owned(), folder.to_owned());
        move |sexp| (Stanza { sexp, file: file.clone() }, folder.clone(), depth)
    };
    let mut pending = Vec::from_iter(found.into_iter().rev().map(stanza(file, folder, 0)));
    while let Some((next, folder, depth)) = pending.pop() {
        let ("include", [name]) = (next.sexp.head(), next.sexp.arguments()) else {
            stanzas.push(next);
            continue;
        };
        let file = normalised(&folder.join(name.head()));
        if !file.is_file() || depth == MAX_INCLUDES {
            return Ok(Some(not_understood(&next.file, &next.sexp)));
        }
        let inner = stanza(&file, file.parent().unwrap_or(&folder), depth + 1);
        match read(&file)? {
            Ok(found) => pending.extend(found.into_iter().rev().map(inner)),
            Err(doubt) => return Ok(Some(doubt)),
        }
    }
    Ok(None)
}

impl Project {
    pub fn read(root: &Path) -> Result<Self> {
        let (file, mut project) = (root.join("dune-project"), Self { root: root.into(), ..Self::default() });
        let files = [root.to_owned(), root.join("opam")].into_iter().flat_map(|folder| folder.read_dir());
        let names = files.flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
        project.packages.extend(names.filter_map(|name| Some(name.strip_suffix(".opam")?.to_owned())));
        let fields = match file.is_file().then(|| read(&file)).transpose()?.transpose() {
            Ok(fields) => fields.unwrap_or_default(),
            Err(doubt) => return Ok(Self { doubt: Some(doubt), ..project }),
        };
        let unknown = vocabulary::unknown(PROJECT_FIELDS, &fields);
        project.doubt = unknown.map(|name| not_understood(&file, format_args!("the field `{name}`")));
        for field in &fields {
            match field.head() {
                "package" => project.packages.extend(field.word("name").map(str::to_owned)),
                "dialect" => {
                    let extensions = field.arguments().iter().filter_map(|kind| kind.word("extension"));
                    project.extensions.extend(extensions.map(str::to_owned));
                }
                "accept_alternative_dune_file_name" => project.accepts_other_name = true,
                // It is the first field.
                "lang" => {
                    project.wraps_executables = field.words().last().is_some_and(|it| !it.starts_with("1."))
                }
                "wrapped_executables" => project.wraps_executables = field.words().last() == Some(&"true"),
                _ => {}
            }
        }
        Ok(project)
    }

    /// It may not exist.
    pub fn dune_file(&self, folder: &Path) -> PathBuf {
        let other = folder.join("dune-file");
        if self.accepts_other_name && other.is_file() { other } else { folder.join("dune") }
    }
}

/// Why some modules are left out, as a clause that can follow "because".
pub type Doubt = String;
