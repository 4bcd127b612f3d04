//! One file of the page: both versions, with each note under its line.

use super::badges::{badge, class_of};
use super::rows::{self, Row, Showing};
use crate::report::diff::Comparison;
use crate::report::explain::{Allocation, Note, Place, Remark, RemarkKind};
use crate::report::text::{character_start, count, decode, printable};
use maud::{Markup, html};
use std::collections::BTreeSet;

pub struct Listing<'e> {
    pub index: usize,
    pub original: &'e [u8],
    pub rewritten: Option<Vec<u8>>,
    /// Both are in the order of the source.
    pub allocations: &'e [Allocation],
    pub remarks: &'e [Remark],
    /// The lines that the notes of any file link to.
    pub linked: &'e BTreeSet<(usize, u32)>,
}

impl Listing<'_> {
    pub fn render(&self) -> Markup {
        let comparison = Comparison::of(self.original, self.rewritten.as_deref().unwrap_or(self.original));
        let matters = |line: usize| {
            self.is_linked(line)
                || !self.allocations_on(line).is_empty()
                || self.remarks_on(line).next().is_some()
        };
        html! {
            div.listing.single[self.rewritten.is_none()] {
                @if self.rewritten.is_some() { div.sides { span { "Original" } span { "Rewritten" } } }
                @for (showing, rows) in rows::runs(&comparison, matters) {
                    @match showing {
                        Showing::Open => div class=(self.classes(&rows)) {
                            @for &row in &rows { (self.row(&comparison, row)) }
                        },
                        Showing::Unchanged => (fold("unchanged", &comparison.old, rows.iter().filter_map(|row| row.old))),
                        Showing::Helpers => (fold("helpers", &comparison.new, rows.iter().filter_map(|row| row.new))),
                    }
                }
            }
        }
    }

    fn is_linked(&self, line: usize) -> bool {
        self.linked.contains(&(self.index, line as u32 + 1))
    }

    fn allocations_on(&self, line: usize) -> &[Allocation] {
        on_line(self.allocations, line, |allocation| &allocation.note)
    }

    /// The flags of calls are in the paper's notation, which is for `explain`.
    fn remarks_on(&self, line: usize) -> impl Iterator<Item = &Remark> {
        on_line(self.remarks, line, |remark| &remark.note)
            .iter()
            .filter(|remark| remark.kind != RemarkKind::Flags)
    }

    /// A run of rows is shown under each filter that one of its allocations passes.
    fn classes(&self, rows: &[Row]) -> String {
        let allocations = rows.iter().filter_map(|row| row.old).flat_map(|line| self.allocations_on(line));
        let classes: BTreeSet<_> = allocations.map(|allocation| class_of(allocation.fate.reason())).collect();
        classes.iter().fold("part".into(), |all, class| format!("{all} {class}"))
    }

    fn row(&self, comparison: &Comparison, row: Row) -> Markup {
        let old = row.old.map(|line| without_end(comparison.old[line]));
        let new = row.new.map(|line| without_end(comparison.new[line]));
        let anchor =
            row.old.filter(|&line| self.is_linked(line)).map(|line| anchor(self.index, line as u32 + 1));
        let allocations = row.old.map_or(&[][..], |line| self.allocations_on(line));
        html! {
            div.row.changed[row.changed] id=[anchor] {
                i { @if let Some(line) = row.old { (line + 1) } }
                code.old.absent[old.is_none()] { (marked(old.unwrap_or_default(), allocations)) }
                @if self.rewritten.is_some() {
                    i { @if let Some(line) = row.new { (line + 1) } }
                    code.new.absent[new.is_none()] { (edited(old.filter(|_| row.changed), new.unwrap_or_default())) }
                }
            }
            @for Allocation { note, fate, .. } in allocations {
                details class={ "note " (class_of(fate.reason())) } {
                    summary { (badge(fate.reason())) " " (headline(note)) }
                    (particulars(note, fate.hint()))
                }
            }
            @for remark in row.old.into_iter().flat_map(|line| self.remarks_on(line)) {
                p.note.remark { (headline(&remark.note)) }
            }
        }
    }
}

fn on_line<T>(sorted: &[T], line: usize, note: impl Fn(&T) -> &Note) -> &[T] {
    let before = |line: usize| sorted.partition_point(|item| note(item).place.line as usize <= line);
    &sorted[before(line)..before(line + 1)]
}

pub fn anchor(file: usize, line: u32) -> String {
    format!("file{file}-line{line}")
}

fn without_end(line: &[u8]) -> &[u8] {
    let line = line.strip_suffix(b"\n").unwrap_or(line);
    line.strip_suffix(b"\r").unwrap_or(line)
}

fn source(bytes: &[u8]) -> String {
    printable(&decode(bytes))
}

/// One block of text, not a row for each line, which keeps a large project's page light.
fn fold(class: &str, lines: &[&[u8]], indices: impl Iterator<Item = usize>) -> Markup {
    let numbered = |index: usize| format!("{:>5}  {}\n", index + 1, source(without_end(lines[index])));
    let lines: Vec<_> = indices.map(numbered).collect();
    let label = match class {
        "helpers" => count(lines.len(), "added line of helpers", "added lines of helpers"),
        _ => count(lines.len(), "unchanged line", "unchanged lines"),
    };
    html! { details.fold.(class) { summary { (label) } pre { (lines.concat()) } } }
}

/// Marks each allocation on the line where it starts. Of nested ones, the innermost shows.
fn marked(line: &[u8], allocations: &[Allocation]) -> Markup {
    let range = |place: &Place| {
        let end = if place.end_line == place.line { place.end_column as usize } else { line.len() };
        (place.column as usize).min(end)..end.min(line.len())
    };
    let mut cuts: BTreeSet<_> = [0, line.len()].into();
    cuts.extend(
        allocations.iter().map(|allocation| range(&allocation.note.place)).flat_map(|at| [at.start, at.end]),
    );
    let mut waiting: Vec<_> = allocations.iter().collect();
    waiting.sort_by_key(|allocation| {
        (std::cmp::Reverse(allocation.note.place.column), allocation.note.place.span.end)
    });
    let mut open: Vec<&Allocation> = Vec::new();
    let pieces = cuts.iter().zip(cuts.iter().skip(1)).map(|(&start, &end)| {
        open.extend(std::iter::from_fn(|| waiting.pop_if(|next| range(&next.note.place).start <= start)));
        while open.pop_if(|inner| range(&inner.note.place).end <= start).is_some() {}
        (source(&line[start..end]), open.last().map(|allocation| allocation.fate.reason()))
    });
    html! {
        @for (text, owner) in pieces {
            @if let Some(reason) = owner {
                mark class=(class_of(reason)) title=(reason.map_or("reused", |reason| reason.name)) { (text) }
            } @else { (text) }
        }
    }
}

/// Highlights the part of a line that differs from its original.
fn edited(old: Option<&[u8]>, new: &[u8]) -> Markup {
    let Some((start, end)) = old.map(|old| rows::shared_ends(old, new)) else {
        return html! { (source(new)) };
    };
    let [start, end] = [start, new.len() - end].map(|offset| character_start(new, offset));
    html! { (source(&new[..start])) ins { (source(&new[start..end])) } (source(&new[end..])) }
}

fn headline(note: &Note) -> Markup {
    html! { code { (note.place.excerpt) } " " (prose(&note.message)) }
}

fn particulars(note: &Note, hint: Option<&str>) -> Markup {
    html! {
        ul {
            @for detail in &note.details { li { (prose(detail)) } }
            @for related in &note.related {
                @let Place { index, file, line, excerpt, .. } = &related.place;
                li {
                    a href={ "#" (anchor(*index, *line)) } {
                        @if *index == note.place.index { "line " (line) } @else { (printable(file)) ":" (line) }
                    }
                    ", " code { (excerpt) } ": " (prose(&related.message))
                }
            }
            @if let Some(hint) = hint { li { b { "Hint: " } (prose(hint)) } }
        }
    }
}

/// Sets what is between backquotes as code, unless quoted source has left one unpaired.
pub fn prose(text: &str) -> Markup {
    let text = printable(text);
    let parts: Vec<_> = text.split('`').collect();
    html! {
        @if parts.len() % 2 == 0 { (text) } @else {
            @for (index, part) in parts.iter().enumerate() {
                @if index % 2 == 1 { code { (part) } } @else { (part) }
            }
        }
    }
}
