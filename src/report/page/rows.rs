//! Lays the two versions of a file side by side, and picks the rows that are worth showing.

use crate::report::diff::Comparison;
use similar::{DiffOp, DiffTag};
use std::ops::Range;

/// The unchanged rows that are shown on each side of one that matters.
const CONTEXT: usize = 2;
/// Fewer rows than this are not worth a fold.
const MIN_FOLD: usize = 4;
/// How far ahead the new form of a changed line is looked for.
const LOOKAHEAD: usize = 100;

/// The indices of a line in each version.
#[derive(Clone, Copy)]
pub struct Row {
    pub old: Option<usize>,
    pub new: Option<usize>,
    pub changed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Showing {
    Open,
    /// Folded: far from any allocation or edit.
    Unchanged,
    /// Folded: the definitions that the edits call.
    Helpers,
}

/// The rows in order, in runs that are shown alike. `matters` picks lines of the original.
pub fn runs(comparison: &Comparison, matters: impl Fn(usize) -> bool) -> Vec<(Showing, Vec<Row>)> {
    let rows = rows(comparison);
    let mut showing = vec![Showing::Unchanged; rows.len()];
    for (index, _) in rows.iter().enumerate().filter(|(_, row)| row.changed || row.old.is_some_and(&matters))
    {
        showing[index.saturating_sub(CONTEXT)..rows.len().min(index + CONTEXT + 1)].fill(Showing::Open);
    }
    for run in showing.chunk_by_mut(PartialEq::eq).filter(|run| run.len() < MIN_FOLD) {
        run.fill(Showing::Open);
    }
    let mut start = 0;
    for run in rows.chunk_by(|a, b| a.old.is_none() && b.old.is_none()) {
        let added: Vec<_> = run.iter().filter(|row| row.old.is_none()).filter_map(|row| row.new).collect();
        if let Some(helpers) = helpers(added.iter().map(|&line| comparison.new[line].trim_ascii())) {
            showing[start..][helpers].fill(Showing::Helpers);
        }
        start += run.len();
    }
    let mut rows = rows.into_iter();
    showing.chunk_by(PartialEq::eq).map(|run| (run[0], rows.by_ref().take(run.len()).collect())).collect()
}

/// Among added lines, those of the `open struct ... end` blocks, and the gaps and directives around them.
fn helpers<'l>(lines: impl Iterator<Item = &'l [u8]>) -> Option<Range<usize>> {
    let lines: Vec<_> = lines.collect();
    let first = lines.iter().position(|line| line.starts_with(b"open struct"))?;
    let last = lines.iter().rposition(|line| line.starts_with(b"end [@@")).filter(|&last| first < last)?;
    let is_filler = |line: &&&[u8]| line.is_empty() || line.starts_with(b"# ") || line.starts_with(b"(*");
    let before = lines[..first].iter().rev().take_while(is_filler).count();
    Some(first - before..last + 1 + lines[last + 1..].iter().take_while(is_filler).count())
}

fn rows(comparison: &Comparison) -> Vec<Row> {
    let mut rows = Vec::new();
    let added = |lines: Range<usize>| lines.map(|new| Row { old: None, new: Some(new), changed: true });
    for (tag, old, mut new) in comparison.steps.iter().map(DiffOp::as_tag_tuple) {
        if tag == DiffTag::Equal {
            rows.extend(old.zip(new).map(|(old, new)| Row {
                old: Some(old),
                new: Some(new),
                changed: false,
            }));
            continue;
        }
        for line in old.clone() {
            // Each later line of the original keeps one to pair with.
            let spare = new.len().saturating_sub(old.end - line).min(LOOKAHEAD);
            let likeness = |&other: &usize| {
                let (start, end) = shared_ends(comparison.old[line], comparison.new[other]);
                start + end
            };
            let partner = new.clone().take(spare + 1).rev().max_by_key(likeness);
            rows.extend(added(new.start..partner.unwrap_or(new.start)));
            rows.push(Row { old: Some(line), new: partner, changed: true });
            new.start = partner.map_or(new.start, |partner| partner + 1);
        }
        rows.extend(added(new));
    }
    rows
}

/// The lengths of the start and of the end that two lines have in common, without overlap.
pub fn shared_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    let same = |(a, b): &(&u8, &u8)| a == b;
    let start = old.iter().zip(new).take_while(same).count();
    (start, old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(same).count())
}
