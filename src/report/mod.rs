//! What the user reads: diffs, explanations, the summary and warnings.

mod explain;
mod faults;
mod memory_types;
mod verdicts;

pub use explain::explain;
pub use faults::faults;

use crate::pipeline::{File, Outcome};
use crate::syntax::{Lines, ParseError, Span};
use std::io::{self, Write};
use verdicts::Verdict;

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
    let count =
        |number: usize, one: &str, many: &str| format!("{number} {}", if number == 1 { one } else { many });
    let mut text = format!(
        "{} of {} changed, {} a cell, {} declined",
        outcome.changed_files(),
        count(outcome.files.len(), "file", "files"),
        count(reused, "allocation reuses", "allocations reuse"),
        verdicts.len() - reused,
    );
    let forms = verdicts::stdlib_calls(outcome).len();
    if forms > 0 {
        text += &format!(", {} our own form", count(forms, "Stdlib call uses", "Stdlib calls use"));
    }
    text
}

/// The edits as a unified diff, with paths that `patch -p1` takes from the current folder.
pub fn diff(outcome: &Outcome, output: &mut impl Write) -> io::Result<()> {
    for (index, file) in outcome.files.iter().enumerate() {
        let Some(rewritten) = outcome.rewritten(index) else { continue };
        let path = file.path.display().to_string();
        let (path, end) = (path.trim_start_matches('/'), if path.contains(' ') { "\t" } else { "" });
        writeln!(output, "--- a/{path}{end}\n+++ b/{path}{end}")?;
        let lines = similar::TextDiff::from_lines(&file.bytes[..], &rewritten[..]);
        lines.unified_diff().iter_hunks().try_for_each(|hunk| hunk.to_writer(&mut *output))?;
    }
    Ok(())
}
