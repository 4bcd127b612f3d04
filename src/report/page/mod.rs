//! `report`: one HTML page that needs no other file and runs no script.
//!
//! The filters are radio buttons that the style sheet reads. All text from the project goes through
//! maud, which escapes it; only our own constants and the flame graph, which inferno escapes, do not.

mod badges;
mod costs;
mod listing;
mod rows;

use super::explain::{Explanation, Note, Totals};
use super::hotspots::{Hotspots, Site};
use super::omissions::LeftOut;
use super::text::{count, path_text, printable};
use crate::pipeline::Outcome;
use badges::{badge, class_of, filter_of};
use listing::{Listing, prose};
use maud::{Markup, PreEscaped, html};
use std::collections::BTreeSet;

/// It tells an earlier page, which may be replaced, from any other file.
pub const PAGE_START: &str = "<!DOCTYPE html><!-- Written by reuse-ml report. -->";

/// Files start out open until they add up to this many bytes, so that a large page loads fast.
const OPEN_BYTES: usize = 200_000;

/// What the rewritten side calls its parts.
const GLOSSARY: [(&str, &str); 8] = [
    ("f_reuse_with1", "A copy of `f` that takes what its callback would capture, and passes it on."),
    ("if false then …", "Never runs and costs nothing. It keeps the types that the original had."),
    ("f_reuse1", "A variant of `f` for calls that give up their argument. `f` itself keeps its meaning."),
    ("reuse_as_…", "Builds a value in the dead cell that it is given, and allocates nothing."),
    ("reuse_new_…", "Allocates as before, but as a mutable block, so that the cell can be reused later."),
    ("Reuse.force", "Reads a field before its cell is overwritten."),
    ("f_reuse1_loop", "Recursion under a constructor, run as a loop that links each cell to the last."),
    ("# 4 \"a.ml\"", "Keeps the file names and line numbers of the original."),
];

pub fn page(outcome: &Outcome, explanation: &Explanation, hotspots: Option<&Hotspots>) -> String {
    let (totals, title) = (explanation.totals(), printable(&explanation.project));
    let left_out = &explanation.left_out;
    let hot = hotspots.map_or(&[][..], costs::listed);
    let page = html! {
        (PreEscaped(PAGE_START))
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { "reuse-ml: " (title) }
                style { (PreEscaped(include_str!("page.css"))) (PreEscaped(filter_rules(&totals))) }
            }
            body {
                header {
                    h1 { span { "reuse-ml" } " " (title) }
                    @if let Some(hotspots) = hotspots { (costs::section(hotspots)) }
                    (figures(outcome, &totals, left_out)) (legend(&totals))
                }
                (filters(&totals))
                main { (omitted(left_out)) (unparsed(outcome)) (files(outcome, explanation, hot)) }
            }
        }
    };
    page.into_string()
}

/// Each filter's class, label and count.
fn choices(totals: &Totals) -> Vec<(String, &'static str, usize)> {
    let verdicts = [("reused", totals.reused), ("declined", totals.declined)];
    let reasons = totals.commonest_reasons().into_iter();
    (verdicts.map(|(name, number)| (name.into(), name, number)).into_iter())
        .chain(reasons.map(|(reason, number)| (filter_of(reason), reason.name, number)))
        .collect()
}

fn filter_rules(totals: &Totals) -> String {
    let rules = |(class, ..): (String, _, _)| {
        let chosen = format!("nav:has(#only-{class}:checked) + main");
        format!(
            "{chosen} :is(.file, .part, .note, .tally):not(.{class}) {{ display: none; }}\n\
             {chosen} mark:not(.{class}) {{ background: none; border: none; }}\n"
        )
    };
    choices(totals).into_iter().map(rules).collect()
}

fn filters(totals: &Totals) -> Markup {
    html! {
        nav aria-label="Filters" {
            label { input #all type="radio" name="filter" checked; "all " b { (totals.allocations) } }
            @for (class, name, number) in choices(totals) {
                label {
                    input id={ "only-" (class) } type="radio" name="filter" disabled[number == 0];
                    (name) " " b { (number) }
                }
            }
            label.switch { input #changed-files type="checkbox"; "changed files only" }
        }
    }
}

fn figures(outcome: &Outcome, totals: &Totals, left_out: &LeftOut) -> Markup {
    let omitted = [("files", left_out.files.len()), ("functions", left_out.functions.len())];
    html! {
        dl.figures {
            @if let files @ 1.. = super::analysed_files(outcome) {
                div { dt { "files changed" } dd { (outcome.changed_files()) small { " of " (files) } } }
            }
            div.reused { dt { "allocations reused" } dd { (totals.reused) small { " of " (totals.allocations) } } }
            div.declined { dt { "declined" } dd { (totals.declined) } }
            div { dt { "Stdlib calls replaced" } dd { (totals.stdlib_calls) } }
            div { dt { "closures removed" } dd { (totals.closures_removed) } }
            @for (what, number) in omitted.into_iter().filter(|omitted| omitted.1 > 0) {
                div.declined { dt { (what) " left out" } dd { (number) } }
            }
        }
    }
}

fn legend(totals: &Totals) -> Markup {
    html! {
        @if totals.declined > 0 {
            details.legend {
                summary { "Why allocations are declined" }
                table {
                    tr { th { "Reason" } th { "Sites" } th { "Meaning" } th { "What unlocks it" } }
                    @for (reason, number) in totals.commonest_reasons() {
                        tr.declined {
                            td { (badge(Some(reason))) } td { (number) }
                            td { (prose(reason.meaning)) } td { (prose(reason.hint)) }
                        }
                    }
                }
            }
        }
        details.legend {
            summary { "How to read the rewritten code" }
            table { @for (name, meaning) in GLOSSARY { tr { td { code { (name) } } td { (prose(meaning)) } } } }
        }
    }
}

fn omitted(left_out: &LeftOut) -> Markup {
    html! {
        @if !left_out.is_empty() {
            p.warning.omitted {
                @for (index, line) in left_out.to_string().lines().enumerate() { @if index > 0 { "\n" } (prose(line)) }
            }
        }
    }
}

fn unparsed(outcome: &Outcome) -> Markup {
    html! {
        @for (file, error) in &outcome.unparsed {
            p.warning { (printable(&super::unparsed(file, error, false).replace('\n', " "))) }
        }
    }
}

fn in_file<T>(sorted: &[T], index: usize, note: impl Fn(&T) -> &Note) -> &[T] {
    let before = |index| sorted.partition_point(|item| note(item).place.index < index);
    &sorted[before(index)..before(index + 1)]
}

/// The costliest files come first, and then the changed ones. One with no edit, note or link to it is only counted.
fn files(outcome: &Outcome, explanation: &Explanation, hot: &[Site]) -> Markup {
    let related = explanation.notes().flat_map(|note| &note.related);
    let hot: Vec<_> = hot.iter().filter_map(|site| site.judgement.anchor).collect();
    let linked = related.map(|related| (related.place.index, related.place.line));
    let linked: BTreeSet<_> = linked.chain(hot.iter().copied()).collect();
    let listing = |index| Listing {
        index,
        original: &outcome.files[index].bytes,
        rewritten: outcome.rewritten(index),
        allocations: in_file(&explanation.allocations, index, |allocation| &allocation.note),
        remarks: in_file(&explanation.remarks, index, |remark| &remark.note),
        linked: &linked,
    };
    let mut listings: Vec<_> = (0..outcome.files.len()).map(listing).collect();
    listings.retain(|file| {
        let is_linked = linked.range((file.index, 0)..(file.index + 1, 0)).next().is_some();
        file.rewritten.is_some() || !file.allocations.is_empty() || !file.remarks.is_empty() || is_linked
    });
    let rank = |index| hot.iter().position(|site| site.0 == index).unwrap_or(hot.len());
    listings.sort_by_key(|file| (rank(file.index), file.rewritten.is_none()));
    let (others, mut bytes) = (super::analysed_files(outcome).saturating_sub(listings.len()), 0);
    html! {
        @for listing in &listings {
            @let open = { bytes += listing.original.len(); bytes <= OPEN_BYTES || listings.len() == 1 };
            (file(&path_text(&outcome.files[listing.index].path), listing, open))
        }
        @if others > 0 {
            p.others { (count(others, "file has", "files have")) " no allocation and no edit." }
        }
    }
}

fn file(path: &str, listing: &Listing, open: bool) -> Markup {
    let totals = Totals::of(listing.allocations, listing.remarks);
    let reused = Some((None, totals.reused)).filter(|_| totals.reused > 0);
    let declined = totals.commonest_reasons().into_iter().map(|(reason, number)| (Some(reason), number));
    let tallies: Vec<_> = reused.into_iter().chain(declined).collect();
    let state = if listing.rewritten.is_some() { "changed" } else { "unchanged" };
    html! {
        details class={ "file " (state) @for (reason, _) in &tallies { " " (class_of(*reason)) } } open[open] {
            summary {
                h2 { (printable(path)) } span.state { (state) }
                @for (reason, number) in tallies {
                    span class={ "tally " (class_of(reason)) } { (badge(reason)) " " (number) }
                }
            }
            (listing.render())
        }
    }
}
