//! An explanation as text, and as JSON.

use super::model::{Explanation, Fate, Note, Place, Totals};
use crate::pipeline::File;
use crate::report::snippet::{Label, snippet};
use crate::report::text::printable;
use crate::report::{FORMAT_VERSION, counts, location, write_json};
use crate::syntax::Lines;
use anstyle::{AnsiColor, Style};
use serde::Serialize;
use std::io::{self, Write};

struct Text<'f> {
    files: &'f [File],
    lines: Vec<Lines>,
    color: bool,
}

impl Explanation {
    pub fn write_text(&self, files: &[File], color: bool, output: &mut impl Write) -> io::Result<()> {
        let text = Text { files, lines: files.iter().map(|file| Lines::of(&file.bytes)).collect(), color };
        let functions = self.functions.iter().map(|function| (&function.note, None));
        let allocations =
            self.allocations.iter().map(|allocation| (&allocation.note, Some(&allocation.fate)));
        let remarks = self.remarks.iter().map(|remark| (&remark.note, None));
        let mut notes: Vec<_> = functions.chain(allocations).chain(remarks).collect();
        notes.sort_by_key(|(note, _)| note.place.order());
        notes.into_iter().try_for_each(|(note, fate)| text.write_note(note, fate, output))?;
        let Totals { reused, declined, stdlib_calls, .. } = self.totals();
        let counts = counts(reused, declined, stdlib_calls, self.left_out.is_empty());
        writeln!(output, "{}{counts} (project: {})", self.left_out, printable(&self.project))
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
    fn write_note(&self, note: &Note, fate: Option<&Fate>, output: &mut impl Write) -> io::Result<()> {
        let style = match fate {
            Some(Fate::Reused { .. }) => AnsiColor::Green.on_default(),
            Some(Fate::Declined { .. }) => AnsiColor::Yellow.on_default(),
            None => Style::new(),
        };
        writeln!(output, "{}", self.location(&note.place))?;
        writeln!(output, "  `{}` {}", note.place.excerpt, self.paint(style, &note.message))?;
        note.details.iter().try_for_each(|detail| writeln!(output, "    {}", printable(detail)))?;
        if let Some(fate) = fate {
            self.write_source(note, fate.reason().map_or("reuses it", |_| "allocates"), output)?;
        }
        if let Some(hint) = fate.and_then(Fate::hint) {
            writeln!(output, "  {} {hint}", self.paint(AnsiColor::Cyan.on_default().bold(), "Hint:"))?;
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
