//! The actions by which a mirror puts a rewritten text in the place of a preprocessor's output.

use super::editing::{Change, add_dependency, apply, read};
use super::files::{Stanza, not_understood};
use super::sexp::{self, Sexp};
use super::{Build, Doubt, Placement, Preprocessor};
use anyhow::Result;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The extensions that a mirror adds for a preprocessor's output, and for its rewritten form.
pub const SWAPPED: [&str; 2] = ["reuse-ml-before", "reuse-ml-after"];

/// The edits of one dune file that swap in a rewritten text.
pub struct Swap {
    file: PathBuf,
    changes: Vec<Change>,
    /// The stanza that must depend on the two texts, and its folder. A rule names them itself.
    dependent: Option<(Sexp, PathBuf)>,
}

impl Swap {
    /// For a source that a rule makes. The swap comes after the rule's own action.
    pub fn of_rule(build: &Build, placement: &Placement) -> Result<Self, Doubt> {
        let Stanza { sexp, file } = build.rule_of(&placement.compiled)?;
        let action = match (sexp.field("action"), sexp.arguments()) {
            (Some([action]), _) | (None, [action]) if !build.is_named_by_rule(file) => action,
            _ => return Err(not_understood(file, "a rule whose action can't be edited")),
        };
        let name = placement.compiled.file_name().unwrap_or_default().to_string_lossy();
        let texts = SWAPPED.map(|suffix| format!("%{{dep:{name}.{suffix}}}")).join(" ");
        let script = "if cmp -s \"$0\" \"$1\"; then rm -f \"$0\" && cat \"$2\" >\"$0\"; fi";
        let Range { start, end } = action.span;
        let changes = vec![
            (start..start, "(progn ".into()),
            (end..end, format!(" (run sh -c {script:?} {name} {texts}))")),
        ];
        Ok(Self { file: file.clone(), changes, dependent: None })
    }

    /// For a source behind its stanza's `preprocess`. Dune is to be run in `root`.
    pub fn of_action(build: &Build, root: &Path, placement: &Placement) -> Result<Self, Doubt> {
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
        let dependent = Some((target.stanza.clone(), target.folder.clone()));
        Ok(Self { file: target.file.clone(), changes: vec![action], dependent })
    }
}

/// The dune files with some swaps, each of which comes with a file that it needs.
pub fn dune_files(swaps: Vec<(&Swap, PathBuf)>) -> Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut edited = BTreeMap::new();
    for file in BTreeSet::from_iter(swaps.iter().map(|(swap, _)| &swap.file)) {
        let (text, mut actions, mut dependencies) = (read(file)?, Vec::new(), BTreeMap::new());
        for (swap, path) in swaps.iter().filter(|(swap, _)| swap.file == *file) {
            actions.extend((!actions.contains(&&swap.changes)).then_some(&swap.changes));
            if let Some((stanza, folder)) = &swap.dependent {
                let (_, names) = dependencies.entry(stanza.span.start).or_insert((stanza, Vec::new()));
                names.push(format!("{:?}", path.strip_prefix(folder).unwrap_or(path)));
            }
        }
        let fields =
            dependencies.values().map(|(stanza, names)| add_dependency(&text, stanza, &names.join(" ")));
        edited.insert(
            file.clone(),
            apply(&text, fields.chain(actions.into_iter().flatten().cloned()).collect()),
        );
    }
    Ok(edited)
}
