//! What the user reads: diffs, explanations, the page, the summary and warnings.

mod demands;
mod diff;
mod explain;
mod faults;
mod memory_types;
mod page;
mod reasons;
mod signatures;
mod snippet;
mod text;
mod verdicts;

pub use demands::{annotation_errors, checked};
pub use diff::Diff;
pub use explain::{Explanation, Selection};
pub use faults::faults;
pub use page::{PAGE_START, page};

use crate::pipeline::{File, Outcome};
use crate::syntax::{Lines, ParseError, Span};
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

pub fn summary(outcome: &Outcome) -> String {
    let verdicts = verdicts::all(outcome);
    let reused = verdicts.iter().filter(|(_, verdict)| matches!(verdict, Verdict::Reuses(..))).count();
    let files = count(outcome.files.len(), "file", "files");
    let counts = counts(reused, verdicts.len() - reused, verdicts::stdlib_calls(outcome).len());
    format!("{} of {files} changed, {counts}", outcome.changed_files())
}

fn counts(reused: usize, declined: usize, stdlib_calls: usize) -> String {
    let text =
        format!("{} a cell, {declined} declined", count(reused, "allocation reuses", "allocations reuse"));
    match stdlib_calls {
        0 => text,
        calls => format!("{text}, {} our own form", count(calls, "Stdlib call uses", "Stdlib calls use")),
    }
}

fn write_json(document: &impl serde::Serialize, output: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *output, document)?;
    writeln!(output)
}
