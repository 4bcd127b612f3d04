//! An explanation as text, and as JSON.

use super::model::{Allocation, Explanation, Fate, Note, Place, RemarkKind, Totals};
use crate::front::syntax::Lines;
use crate::pipeline::File;
use crate::report::snippet::{Label, snippet};
use crate::report::text::printable;
use crate::report::{FORMAT_VERSION, counts, location, write_json};
use anstyle::{AnsiColor, Style};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// A line or two for each allocation, and one for each Stdlib call, each closure and each part that is left out.
    Brief,
    /// Every note, with its details and its source.
    Full,
}

struct Text<'f> {
    files: &'f [File],
    lines: Vec<Lines>,
    color: bool,
}

impl Explanation {
    pub fn write_text(
        &self,
        files: &[File],
        detail: Detail,
        color: bool,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let text = Text { files, lines: files.iter().map(|file| Lines::of(&file.bytes)).collect(), color };
        let functions = self.functions.iter().map(|function| (&function.note, None));
        let allocations = self.allocations.iter().map(|allocation| (&allocation.note, Some(allocation)));
        let is_full = detail == Detail::Full;
        let remarks = self.remarks.iter().filter(|remark| {
            is_full
                || matches!(
                    remark.kind,
                    RemarkKind::Stdlib | RemarkKind::Closure | RemarkKind::Opaque | RemarkKind::Place
                )
        });
        let remarks = remarks.map(|remark| (&remark.note, None));
        let mut notes: Vec<_> = functions.filter(|_| is_full).chain(allocations).chain(remarks).collect();
        notes.sort_by_key(|(note, _)| note.place.order());
        for (note, allocation) in notes {
            match detail {
                Detail::Brief => text.write_line(note, allocation, output)?,
                Detail::Full => {
                    text.write_note(note, allocation.map(|allocation| &allocation.fate), output)?
                }
            }
        }
        if !is_full {
            self.write_reasons(output)?;
        }
        let Totals { reused, declined, stdlib_calls, closures_removed, .. } = self.totals();
        let counts = counts(reused, declined, [stdlib_calls, closures_removed], self.left_out.is_empty());
        writeln!(output, "{}{counts} (project: {})", self.left_out, printable(&self.project))
    }

    /// The count of each reason, with its general hint if some allocation has none of its own.
    fn write_reasons(&self, output: &mut impl Write) -> io::Result<()> {
        let reasons = self.totals().commonest_reasons();
        let Some(&(_, most)) = reasons.first() else { return Ok(()) };
        writeln!(output, "\nDeclined, by reason (`--reason` picks some, and `--full` shows their source):")?;
        for (reason, number) in reasons {
            write!(output, "  {number:0$} {1}", most.to_string().len(), reason.name)?;
            match self.allocations.iter().any(|allocation| allocation.fate.hint() == Some(reason.hint)) {
                true => writeln!(output, ": {}", reason.hint)?,
                false => writeln!(output)?,
            }
        }
        Ok(())
    }

    pub fn write_json(&self, output: &mut impl Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Document<'e> {
            version: u32,
            totals: Totals,
            #[serde(flatten)]
            explanation: &'e Explanation,
        }
        write_json(&Document { version: FORMAT_VERSION, totals: self.totals(), explanation: self }, output)
    }
}

impl Text<'_> {
    fn write_line(
        &self,
        note: &Note,
        allocation: Option<&Allocation>,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let fate = allocation.map(|allocation| &allocation.fate);
        let cause = allocation.and_then(|allocation| allocation.fate.reason().zip(allocation.cause.as_ref()));
        let message = cause.map(|(reason, cause)| reason.declines(&cause.message));
        let message = self.paint(style_of(fate), message.as_ref().unwrap_or(&note.message));
        writeln!(output, "{} `{}` {message}", self.location(&note.place), note.place.excerpt)?;
        match fate {
            Some(Fate::Declined { reason, hint }) if hint != reason.hint => self.write_hint(hint, output),
            _ => Ok(()),
        }
    }

    fn write_hint(&self, hint: &str, output: &mut impl Write) -> io::Result<()> {
        writeln!(output, "  {} {}", self.paint(AnsiColor::Cyan.on_default().bold(), "Hint:"), printable(hint))
    }

    fn write_note(&self, note: &Note, fate: Option<&Fate>, output: &mut impl Write) -> io::Result<()> {
        writeln!(output, "{}", self.location(&note.place))?;
        writeln!(output, "  `{}` {}", note.place.excerpt, self.paint(style_of(fate), &note.message))?;
        note.details.iter().try_for_each(|detail| writeln!(output, "    {}", printable(detail)))?;
        if let Some(fate) = fate {
            self.write_source(note, fate.reason().map_or("reuses it", |_| "allocates"), output)?;
        }
        if let Some(hint) = fate.and_then(Fate::hint) {
            self.write_hint(hint, output)?;
        }
        writeln!(output)
    }

    /// One snippet for each file that the note points into, each other file under its own location.
    fn write_source(&self, note: &Note, subject: &str, output: &mut impl Write) -> io::Result<()> {
        let subject = if note.related.is_empty() { "" } else { subject };
        let mut files =
            vec![(&note.place, vec![Label { span: note.place.span, text: subject, primary: true }])];
        for related in &note.related {
            let label = Label { span: related.place.span, text: &related.message, primary: false };
            match files.iter_mut().find(|(first, _)| first.index == related.place.index) {
                Some((_, labels)) => labels.push(label),
                None => files.push((&related.place, vec![label])),
            }
        }
        for (first @ &Place { index, .. }, labels) in files {
            if index != note.place.index {
                writeln!(output, "{}", self.location(first))?;
            }
            writeln!(
                output,
                "{}",
                snippet(&self.files[index].bytes, &self.lines[index], &labels, self.color)
            )?;
        }
        Ok(())
    }

    fn location(&self, place: &Place) -> String {
        let location = location(&self.files[place.index], &self.lines[place.index], place.span);
        self.paint(Style::new().bold(), &format!("{location}:"))
    }

    fn paint(&self, style: Style, text: &str) -> String {
        let style = if self.color { style } else { Style::new() };
        format!("{style}{}{style:#}", printable(text))
    }
}

fn style_of(fate: Option<&Fate>) -> Style {
    match fate {
        Some(Fate::Reused { .. }) => AnsiColor::Green.on_default(),
        Some(Fate::Declined { .. }) => AnsiColor::Yellow.on_default(),
        None => Style::new(),
    }
}
