//! Turns the spans of the core into the places and notes of an explanation.

use super::model::{Note, Place, Related, Role};
use crate::ir::{FileId, FunctionId};
use crate::pipeline::{Outcome, file_id};
use crate::report::text::{excerpt, path_text};
use crate::syntax::{Lines, Span};

pub struct Places<'o> {
    pub outcome: &'o Outcome<'o>,
    lines: Vec<Lines>,
}

impl<'o> Places<'o> {
    pub fn of(outcome: &'o Outcome) -> Self {
        Self { outcome, lines: outcome.files.iter().map(|file| Lines::of(&file.bytes)).collect() }
    }

    /// `file` is one of the user's.
    pub fn in_file(&self, file: FileId, span: Span) -> Place {
        let index = file.0 - file_id(0).0;
        let (file, lines) = (&self.outcome.files[index], &self.lines[index]);
        Place {
            index,
            span,
            file: path_text(&file.path),
            line: lines.line(span.start),
            column: lines.column(span.start),
            end_line: lines.line(span.end),
            end_column: lines.column(span.end),
            excerpt: excerpt(&file.bytes[span.range()]),
        }
    }

    pub fn place(&self, function: FunctionId, span: Span) -> Place {
        self.in_file(self.outcome.program.source.item_of(function).file, span)
    }

    pub fn note(&self, function: FunctionId, span: Span, message: impl Into<String>) -> Note {
        let (place, function) = (self.place(function, span), self.name(function));
        Note { place, function, message: message.into(), details: Vec::new(), related: Vec::new() }
    }

    /// Nothing, for a part of the core that has no text.
    pub fn related(&self, role: Role, function: FunctionId, span: Span, message: &str) -> Option<Related> {
        let related = || Related { role, place: self.place(function, span), message: message.into() };
        (!span.range().is_empty()).then(related)
    }

    pub fn cite(&self, function: FunctionId, span: Span) -> Option<String> {
        let Place { excerpt, line, .. } = self.place(function, span);
        (!excerpt.is_empty()).then(|| format!("`{excerpt}` (line {line})"))
    }

    /// The qualified name of a function, or of the nearest one around it that has a name.
    pub fn name(&self, function: FunctionId) -> Option<String> {
        let source = &self.outcome.program.source;
        source.outwards(function).find_map(|id| source.qualified_name(id))
    }
}
