//! Edits the text of dune files. Comments and layout stay, and `init --undo` can tell from the new text alone
//! what `init --write` did.

use super::sexp::{self, Sexp};
use super::target::classify;
use super::{Build, Doubt, Preprocessor, Target};
use crate::project::paths::shown;
use anyhow::{Context, Result};
use std::ops::Range;
use std::path::Path;

/// What `prepare` writes at the root of a project, and `pp --prepared` reads.
pub const PREPARED: &str = "reuse-ml.edits";
const DEPENDENCY: &str = "%{project_root}/reuse-ml.edits";
const ACTION: &str = "(action\n (run reuse-ml pp --prepared %{input-file}))";
const NO_PREPROCESSING: &str = "no_preprocessing";
const UNDER_PPX: &str = "reuse-ml pp --prepared --bare";

/// It reads the source tree itself, so it runs in every build. What it writes changes only with the edits.
const RULE: &str = "\
(rule
 ; Added by `reuse-ml init --write`, and removed by `reuse-ml init --undo`.
 (deps
  (universe))
 (action
  (with-stdout-to
   reuse-ml.edits
   (run reuse-ml prepare --profile %{profile}))))
";

pub(super) type Change = (Range<usize>, String);

pub fn read(file: &Path) -> Result<Vec<u8>> {
    std::fs::read(file).with_context(|| format!("cannot read {}", shown(file).display()))
}

pub(super) fn apply(text: &[u8], mut changes: Vec<Change>) -> Vec<u8> {
    let newline = if text.windows(2).any(|pair| pair == b"\r\n") { "\r\n" } else { "\n" };
    changes.sort_by_key(|change| change.0.start);
    changes.into_iter().rev().fold(text.to_vec(), |mut text, (span, new)| {
        text.splice(span, new.replace('\n', newline).into_bytes());
        text
    })
}

/// Adds an item to a list, on a line of its own if its first argument has one.
fn append(text: &[u8], list: &Sexp, item: &str) -> Change {
    let end = list.items().last().map_or(list.span.start + 1, |last| last.span.end);
    let line = list.arguments().first().map(|first| &text[list.span.start..first.span.start]);
    let indentation = line.and_then(|line| Some(&line[memchr::memrchr(b'\n', line)?..]));
    let added = match indentation.map(String::from_utf8_lossy) {
        Some(start) => start.to_string() + &item.replace('\n', &start),
        None => item.lines().map(|line| format!(" {}", line.trim_start())).collect(),
    };
    (end..end, added)
}

/// Takes out some of the `items` of a list, each with the blanks that `append` put before it.
fn remove(text: &[u8], items: &[Sexp], gone: Range<usize>) -> Change {
    let (after, first) = (items[gone.start - 1].span.end, items[gone.start].span.start);
    let start = if text[after..first].trim_ascii().is_empty() { after } else { first };
    (start..items[gone.end - 1].span.end, String::new())
}

pub(super) fn add_dependency(text: &[u8], stanza: &Sexp, dependency: &str) -> Change {
    match stanza.child("preprocessor_deps") {
        Some(field) => append(text, field, dependency),
        None => append(text, stanza, &format!("(preprocessor_deps {dependency})")),
    }
}

impl Build {
    /// Why a stanza can't be made to build through `pp --prepared`.
    pub fn obstacle(&self, target: &Target) -> Option<Doubt> {
        let obstacle = match target.specification().map(|it| (classify(it), it.head())) {
            Some((kind, _)) if kind.is_prepared() => return None,
            Some((Preprocessor::Ours(_), _)) => "runs `reuse-ml pp` in every profile already",
            None | Some((Preprocessor::None, _)) if target.stanza.child("instrumentation").is_some() => {
                "has `instrumentation`, which dune allows with no action"
            }
            None | Some((Preprocessor::None, _))
                if self.folders_of(&target.folder).any(|it| self.minds_pp_files(it.0)) =>
            {
                "would make .pp.ml files, which a glob would take or which are there already"
            }
            _ if self.folder(&target.folder).is_some_and(|folder| folder.is_vendored) => "is vendored",
            None | Some((Preprocessor::Ppx, "pps") | (_, NO_PREPROCESSING)) => {
                return self.unless_written_by_hand(target);
            }
            Some(_) => "has a preprocessor that only a mirror can follow",
        };
        Some(format!("its stanza in {} {obstacle}", shown(&target.file).display()))
    }

    pub(super) fn unless_written_by_hand(&self, target: &Target) -> Option<Doubt> {
        let is_same = |other: &&Target| other.file == target.file && other.stanza.span == target.stanza.span;
        let cause = match () {
            _ if self.is_named_by_rule(&target.file) => "a rule writes",
            _ if self.targets.iter().filter(is_same).count() > 1 => "several folders include",
            _ => return None,
        };
        Some(format!("its stanza is in {}, which {cause}", shown(&target.file).display()))
    }
}

/// A dune file whose `stanzas` build through `pp --prepared`.
pub fn with_fields<'s>(text: &[u8], stanzas: impl Iterator<Item = &'s Sexp>) -> Vec<u8> {
    let changes = stanzas.flat_map(|stanza| {
        let command = match stanza.field("preprocess").and_then(<[Sexp]>::first) {
            Some(none) if none.atom() == Some(NO_PREPROCESSING) => {
                (none.span.clone(), ACTION.replace('\n', ""))
            }
            Some(pps) if pps.atoms().contains(&"--") => append(text, pps, &format!("-pp\n\"{UNDER_PPX}\"")),
            Some(pps) => append(text, pps, &format!("--\n-pp\n\"{UNDER_PPX}\"")),
            None => append(text, stanza, &format!("(preprocess\n {})", ACTION.replace('\n', "\n "))),
        };
        [add_dependency(text, stanza, DEPENDENCY), command]
    });
    apply(text, changes.collect())
}

/// The root's dune file, which may not have existed, with the rule.
pub fn with_rule(text: Option<&[u8]>) -> Vec<u8> {
    match text {
        None => RULE.into(),
        Some(text) if sexp::parse(text).iter().flatten().any(is_our_rule) => text.into(),
        Some(text) => apply(text, vec![(text.len()..text.len(), format!("\n{RULE}"))]),
    }
}

fn is_our_rule(stanza: &Sexp) -> bool {
    stanza.head() == "rule" && stanza.atoms().windows(3).any(|words| words == [PREPARED, "run", "reuse-ml"])
}

/// Undoes `with_fields`.
pub fn without_fields(text: &[u8]) -> Vec<u8> {
    let (stanzas, mut changes) = (sexp::parse(text).unwrap_or_default(), Vec::new());
    let mut pending = Vec::from_iter(&stanzas);
    while let Some(stanza) = pending.pop() {
        pending.extend(stanza.arguments().iter().filter(|_| stanza.head() == "subdir"));
        for (index, field) in stanza.items().iter().enumerate().skip(1) {
            let whole = || remove(text, stanza.items(), index..index + 1);
            let position = |list: &Sexp, word| list.items().iter().position(|item| item.atom() == Some(word));
            changes.extend(match (field.head(), field.arguments()) {
                ("preprocessor_deps", [only]) if only.atom() == Some(DEPENDENCY) => Some(whole()),
                ("preprocessor_deps", _) => {
                    position(field, DEPENDENCY).map(|at| remove(text, field.items(), at..at + 1))
                }
                ("preprocess", [pps]) if pps.head() == "pps" => {
                    position(pps, UNDER_PPX).filter(|&at| at > 2).map(|at| {
                        let is_only_flag =
                            pps.items()[at - 2].atom() == Some("--") && at + 1 == pps.items().len();
                        remove(text, pps.items(), at - 1 - usize::from(is_only_flag)..at + 1)
                    })
                }
                // A field that was added whole comes after the dependency.
                ("preprocess", [action]) if classify(action).is_prepared() => {
                    let was_there =
                        stanza.items()[index..].iter().any(|later| later.head() == "preprocessor_deps");
                    Some(if was_there { (action.span.clone(), NO_PREPROCESSING.into()) } else { whole() })
                }
                _ => None,
            });
        }
    }
    apply(text, changes)
}

/// Undoes `with_rule`.
pub fn without_rule(text: &[u8]) -> Option<Vec<u8>> {
    let Some(rule) = sexp::parse(text).into_iter().flatten().find(is_our_rule) else {
        return Some(text.into());
    };
    let (before, after) = (&text[..rule.span.start], &text[rule.span.end..]);
    let after = after.strip_prefix(b"\r\n").or(after.strip_prefix(b"\n")).unwrap_or(after);
    match before.strip_suffix(b"\r\n").or(before.strip_suffix(b"\n")) {
        None if before.is_empty() && after.is_empty() => None,
        // What follows now must not end up in a comment.
        Some(shorter) if after.is_empty() || shorter.ends_with(b"\n") => Some([shorter, after].concat()),
        _ => Some([before, after].concat()),
    }
}
