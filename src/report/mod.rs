//! What the user reads: diffs, explanations, the page, the summary and warnings.

mod closures;
mod demands;
mod diff;
mod explain;
mod faults;
mod hotspots;
mod memory_types;
mod omissions;
mod page;
mod reasons;
mod signatures;
mod snippet;
mod text;
mod verdicts;

pub use demands::{annotation_errors, checked};
pub use diff::Diff;
pub use explain::{Detail, Explanation, Filter, Selection};
pub use faults::faults;
pub use hotspots::{Hotspots, Site, Source};
pub use page::{PAGE_START, page};
pub use reasons::Reason;

use crate::front::syntax::{Lines, ParseError, Span};
use crate::passes::Subject;
use crate::pipeline::{File, Outcome};
use omissions::LeftOut;
use std::io::{self, Write};
use text::count;
use verdicts::Verdict;

/// Of the JSON. It changes when a field goes or changes its meaning, and not when one is added.
const FORMAT_VERSION: u32 = 1;

/// A location in the compiler's format, which editors understand.
fn location(file: &File, lines: &Lines, span: Span) -> String {
    let (first, last) = (lines.line(span.start), lines.line(span.end));
    let range = if first == last { format!("line {first}") } else { format!("lines {first}-{last}") };
    format!(
        "File \"{}\", {range}, characters {}-{}",
        file.path.display(),
        lines.column(span.start),
        lines.column(span.end)
    )
}

pub fn unparsed(file: &File, error: &ParseError, fatal: bool) -> String {
    let place = location(file, &Lines::of(&file.bytes), error.span);
    match fatal {
        true => format!("{place}:\nError: {}", error.message),
        false => format!("{place}:\nWarning: {}; the file is left unchanged", error.message),
    }
}

/// Whole lines: the totals, and then what was left out.
pub fn summary(outcome: &Outcome) -> String {
    summary_with(outcome, "changed")
}

/// Whole lines that count the files and functions that are not analysed, by reason. Empty if there are none.
pub fn left_out(outcome: &Outcome) -> String {
    LeftOut::of(outcome).to_string()
}

fn summary_with(outcome: &Outcome, changed: &str) -> String {
    let left_out = left_out(outcome);
    format!("{}\n{left_out}", totals(outcome, changed, left_out.is_empty()))
}

fn analysed_files(outcome: &Outcome) -> usize {
    outcome.files.len() - outcome.unparsed.len()
}

fn totals(outcome: &Outcome, changed: &str, is_complete: bool) -> String {
    let files = match analysed_files(outcome) {
        0 if is_complete => return "no .ml or .mli file was found".into(),
        0 => return format!("no file was analysed, so none {changed}"),
        files => count(files, "file", "files"),
    };
    let verdicts = verdicts::all(outcome);
    let reused = verdicts.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Reuses(..))).count();
    let fused = outcome.findings.iter().filter(|finding| finding.subject == Subject::Stdlib).count();
    let replaced = [verdicts::stdlib_calls(outcome).len() + fused, outcome.removed_closures()];
    let counts = counts(reused, verdicts.len() - reused, replaced, is_complete);
    format!("{} of {files} {changed}, {counts}", outcome.changed_files())
}

fn counts(reused: usize, declined: usize, [stdlib_calls, closures]: [usize; 2], is_complete: bool) -> String {
    let mut text = format!("{} a cell", count(reused, "allocation reuses", "allocations reuse"));
    // "0 declined" would say that nothing else allocates.
    if declined > 0 || is_complete {
        text += &format!(", {declined} declined");
    }
    if stdlib_calls > 0 {
        text += &format!(", {} our own form", count(stdlib_calls, "Stdlib call uses", "Stdlib calls use"));
    }
    if closures > 0 {
        text += &format!(", {} removed", count(closures, "closure is", "closures are"));
    }
    text
}

fn write_json(document: &impl serde::Serialize, output: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *output, document)?;
    writeln!(output)
}
