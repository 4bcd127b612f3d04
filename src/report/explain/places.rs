//! Turns the spans of the core into the places and notes of an explanation.

use super::body::Body;
use super::model::{Note, Place, Related, Role};
use crate::front::syntax::{Lines, Span};
use crate::pipeline::Outcome;
use crate::report::text::{decode, excerpt, path_text};
use crate::reuse::core::{FileId, FunctionId, InstanceId, Var};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

pub struct Places<'o> {
    pub outcome: &'o Outcome<'o>,
    lines: Vec<Lines>,
    /// Any one instance of each function.
    instances: FxHashMap<FunctionId, InstanceId>,
    bodies: RefCell<FxHashMap<InstanceId, Rc<Body<'o>>>>,
}

impl<'o> Places<'o> {
    pub fn of(outcome: &'o Outcome) -> Self {
        let lines = outcome.files.iter().map(|file| Lines::of(&file.bytes)).collect();
        let instances =
            outcome.program.instances.iter().map(|(id, instance)| (instance.function, id)).collect();
        Self { outcome, lines, instances, bodies: RefCell::default() }
    }

    pub fn instance_of(&self, function: FunctionId) -> Option<InstanceId> {
        self.instances.get(&function).copied()
    }

    pub fn body(&self, id: InstanceId) -> Rc<Body<'o>> {
        let program = &self.outcome.program;
        self.bodies
            .borrow_mut()
            .entry(id)
            .or_insert_with(|| Body::of(program, &program.instances[id]).into())
            .clone()
    }

    /// `file` is one of the user's.
    pub fn in_file(&self, file: FileId, span: Span) -> Place {
        self.in_own_text(file, self.outcome.origin(file, span))
    }

    /// For a span that is not the program's, but already the user's.
    pub fn in_own_text(&self, file: FileId, span: Span) -> Place {
        let index = file.own_index();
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
        (!self.bytes(function, span).is_empty()).then(related)
    }

    pub fn blocker(&self, function: FunctionId, span: Span, message: &str) -> Option<Related> {
        self.related(Role::Blocker, function, span, message)
    }

    /// Empty in Stdlib, whose text is not the user's.
    fn bytes(&self, function: FunctionId, span: Span) -> &'o [u8] {
        let item = self.outcome.program.source.item_of(function);
        let file = item.file.index().filter(|_| !item.in_library);
        let span = self.outcome.origin(item.file, span);
        file.and_then(|index| self.outcome.files[index].bytes.get(span.range())).unwrap_or_default()
    }

    pub fn excerpt(&self, function: FunctionId, span: Span) -> String {
        excerpt(self.bytes(function, span))
    }

    /// Whether an operator is the last thing in the source before a span, but for parentheses.
    pub fn follows(&self, function: FunctionId, span: Span, operator: &str) -> bool {
        let before = self.bytes(function, Span::new(0, span.start));
        let end = before.iter().rposition(|byte| !byte.is_ascii_whitespace() && *byte != b'(');
        end.is_some_and(|end| before[..=end].ends_with(operator.as_bytes()))
    }

    /// Whether a name is one of the words in a span.
    pub fn mentions(&self, function: FunctionId, span: Span, name: &str) -> bool {
        let ends_word = |character: char| !character.is_alphanumeric() && !"_'".contains(character);
        decode(self.bytes(function, span)).split(ends_word).any(|word| word == name)
    }

    /// Nothing, for a variable that the source does not name.
    pub fn variable(&self, var: Var) -> Option<&'o str> {
        Some(self.outcome.variable(var)).filter(|name| !name.is_empty())
    }

    /// How the call at `span` writes the name of its callee.
    pub fn callee(&self, function: FunctionId, span: Span, callee: FunctionId) -> String {
        let source = &self.outcome.program.source;
        let mut references = source.functions[function].references.iter().map(|&id| &source.references[id]);
        let written =
            references.find(|reference| reference.target == callee && span.contains(reference.span));
        self.excerpt(function, written.map_or(span, |reference| reference.span))
    }

    /// A place's line, with its file unless `from` is in that too.
    pub fn line(&self, from: FunctionId, place: &Place) -> String {
        match self.outcome.program.source.item_of(from).file == FileId::of(place.index) {
            true => format!("line {}", place.line),
            false => format!("{}:{}", place.file, place.line),
        }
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
