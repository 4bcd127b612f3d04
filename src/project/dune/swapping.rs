//! The action by which a mirror's stanza puts a rewritten text in the place of its preprocessor's output.

use super::editing::{Change, add_dependency, apply, read};
use super::files::not_understood;
use super::sexp::{self, Sexp};
use super::{Build, Doubt, Placement, Preprocessor};
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The extensions that a mirror adds for a preprocessor's output, and for its rewritten form.
pub const SWAPPED: [&str; 2] = ["reuse-ml-before", "reuse-ml-after"];

/// A stanza with a text preprocessor, and the action that swaps in a rewritten text.
pub struct Swap {
    file: PathBuf,
    folder: PathBuf,
    stanza: Sexp,
    action: Change,
}

impl Swap {
    /// Dune is to be run in `root`.
    pub fn of(build: &Build, root: &Path, placement: &Placement) -> Result<Self, Doubt> {
        let (Some((_, target)), Preprocessor::Foreign(specification)) =
            (placement.target, placement.preprocessor())
        else {
            return Err("it has no text preprocessor".into());
        };
        let doubt = || not_understood(&target.file, format_args!("the preprocessor {specification}"));
        let ("action", [action]) = (specification.head(), specification.arguments()) else {
            return Err(doubt());
        };
        let command = match (action.head(), action.arguments()) {
            ("run", [program, arguments @ ..]) => {
                let program = match program.head() {
                    name if name.contains("%{") => name.to_owned(),
                    path if path.starts_with('/') => path.to_owned(),
                    // The action runs at the root, and a variable counts from the dune file.
                    path if path.contains('/') => {
                        let depth = target.folder.iter().count() - root.iter().count();
                        format!("%{{exe:{}{path}}}", "../".repeat(depth))
                    }
                    name => format!("%{{bin:{name}}}"),
                };
                format!("{program} {}", sexp::spaced(arguments))
            }
            ("system", [line]) => format!("sh -c {line}"),
            ("bash", [line]) => format!("bash -e -u -o pipefail -c {line}"),
            _ => return Err(doubt()),
        };
        build.unless_written_by_hand(target).map_or(Ok(()), Err)?;
        // Dune would hand a bare `run` to Merlin, which knows `%{input-file}` only as its last word.
        let [before, after] = SWAPPED;
        let script =
            format!("if \"$@\" | cmp -s - \"$0.{before}\"; then cat \"$0.{after}\"; else \"$@\"; fi");
        let action =
            (action.span.clone(), format!("(progn (run sh -c {script:?} %{{input-file}} {command}))"));
        Ok(Self {
            file: target.file.clone(),
            folder: target.folder.clone(),
            stanza: target.stanza.clone(),
            action,
        })
    }
}

/// The dune files in which each stanza swaps in, and depends on, the files that go with it.
pub fn dune_files(swaps: Vec<(&Swap, PathBuf)>) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut files: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
    for (swap, path) in swaps {
        files.entry(&swap.file).or_default().entry(swap.stanza.span.start).or_default().push((swap, path));
    }
    let mut edited = BTreeMap::new();
    for (file, stanzas) in files {
        let (text, mut changes) = (read(file)?, Vec::new());
        for swaps in stanzas.values() {
            let names = swaps
                .iter()
                .map(|(swap, path)| format!("{:?}", path.strip_prefix(&swap.folder).unwrap_or(path)));
            changes.push(add_dependency(&text, &swaps[0].0.stanza, &Vec::from_iter(names).join(" ")));
            let actions =
                BTreeMap::from_iter(swaps.iter().map(|(swap, _)| (swap.action.0.start, &swap.action)));
            changes.extend(actions.into_values().cloned());
        }
        edited.insert(file.clone(), apply(&text, changes));
    }
    Ok(edited)
}
