//! Placing new text in a file so that its comments, line numbers and line ends stay.

use super::Source;
use super::edits::{Edits, Layer};
use super::publicity::is_stop;
use crate::front::syntax::{Lines, Span};
use crate::reuse::core::{Reference, ReferenceStyle};

pub struct Text<'a> {
    pub source: Source<'a>,
    pub lines: Lines,
    /// Where each comment starts that stops or resumes the documentation.
    pub stops: Vec<u32>,
    newline: &'static str,
}

impl<'a> Text<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let lines = Lines::of(source.bytes);
        let crlf =
            lines.next_line_start(0).is_some_and(|second| source.bytes[..second as usize].ends_with(b"\r\n"));
        let stops = source.tree.comments.iter().filter(|comment| is_stop(&source.bytes[comment.range()]));
        let stops = stops.map(|comment| comment.start).collect();
        Self { source, lines, stops, newline: if crlf { "\r\n" } else { "\n" } }
    }

    pub fn bytes(&self, span: Span) -> &'a [u8] {
        &self.source.bytes[span.range()]
    }

    /// For names and paths, which are ASCII.
    pub fn str(&self, span: Span) -> &'a str {
        self.source.tree.text(span)
    }

    /// The attributes that start in a span, without what lies between them.
    pub fn attributes(&self, span: Span) -> Vec<u8> {
        let attributes = self.source.tree.outline.attributes_in(span).iter();
        attributes.flat_map(|attribute| self.bytes(attribute.span)).copied().collect()
    }

    /// The modules before a reference's last name, with their dots, and that name.
    pub fn split_path(&self, reference: &Reference) -> (String, &'a str) {
        let ReferenceStyle::Path(name) = reference.style else {
            return (String::new(), self.str(reference.span));
        };
        (self.str(Span::new(reference.span.start, name.start)).split_whitespace().collect(), self.str(name))
    }

    /// Generated lines with this file's line ends.
    pub fn own_lines(&self, text: &str) -> Vec<u8> {
        text.replace('\n', self.newline).into_bytes()
    }

    /// The line that makes the compiler take the next one for the line of `offset`.
    pub fn directive(&self, offset: u32) -> Vec<u8> {
        if self.source.module.is_some() {
            return Vec::new();
        }
        let earlier = self.source.tree.directives.iter().rev().filter(|directive| directive.end <= offset);
        let (mut line, mut name) = (u64::from(self.lines.line(offset)), self.source.name);
        if let Some((directive, (first, own))) =
            earlier.filter_map(|&span| Some((span, parse_directive(self.bytes(span))?))).next()
        {
            let below = line - u64::from(self.lines.line(directive.start));
            (line, name) = (first.saturating_add(below).saturating_sub(1), own);
        }
        [format!("# {line} \"").as_bytes(), name, b"\"", self.newline.as_bytes()].concat()
    }

    pub fn indentation(&self, offset: u32) -> &'a [u8] {
        let line = self.bytes(Span::new(self.lines.line_start(offset), offset));
        &line[..line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()]
    }

    fn starts_line(&self, offset: u32) -> bool {
        self.indentation(offset).len() as u32 == self.lines.column(offset)
    }

    /// Whether only white space with at most one line end lies between two offsets.
    fn adjacent(&self, from: u32, to: u32) -> bool {
        self.lines.line(to) <= self.lines.line(from) + 1
            && self.bytes(Span::new(from, to)).iter().all(u8::is_ascii_whitespace)
    }

    /// Whether a comment that lies right before an item has no earlier item to be about.
    fn belongs_to_next(&self, comment: Span) -> bool {
        let before = self.source.bytes[..comment.start as usize].trim_ascii_end();
        let follows_no_item = [&b";;"[..], b"struct", b"*)"].iter().any(|end| before.ends_with(end));
        self.starts_line(comment.start) || follows_no_item && self.bytes(comment).starts_with(b"(**")
    }

    /// Inserts whole lines before an item and the comments that belong to it.
    pub fn insert_before(&self, mut start: u32, layer: Layer, lines: &[u8], edits: &mut Edits) {
        let comments = &self.source.tree.comments;
        for comment in comments[..comments.partition_point(|comment| comment.end <= start)].iter().rev() {
            if !self.adjacent(comment.end, start) || !self.belongs_to_next(*comment) {
                break;
            }
            start = comment.start;
        }
        let at = if self.starts_line(start) { self.lines.line_start(start) } else { start };
        let gap = if at == 0 { "" } else { self.newline };
        edits.precede(at, layer, [gap.as_bytes(), lines, &self.directive(at)].concat());
    }

    /// Inserts whole lines after a construct.
    pub fn insert_after(&self, construct: Span, lines: &[u8], edits: &mut Edits) {
        let next = self
            .lines
            .next_line_start(construct.end)
            .filter(|&next| self.bytes(Span::new(construct.end, next)).iter().all(u8::is_ascii_whitespace));
        let (at, gap) = next.map_or((construct.end, self.newline), |next| (next, ""));
        let restore = if at as usize == self.source.bytes.len() { Vec::new() } else { self.directive(at) };
        edits.close(Span::at(at), construct.start, [gap.as_bytes(), lines, &restore].concat());
    }

    /// The end of a declaration with the comments that document it from below.
    pub fn end_with_comment(&self, end: u32) -> u32 {
        let comments = &self.source.tree.comments;
        let (mut last, mut documented) = (end, end);
        for comment in &comments[comments.partition_point(|comment| comment.start < end)..] {
            if !self.adjacent(last, comment.start) {
                break;
            }
            last = comment.end;
            if self.bytes(*comment).starts_with(b"(**")
                || self.lines.line(comment.start) == self.lines.line(end)
            {
                documented = last;
            }
        }
        documented
    }

    /// What must survive of the text between operands: comments, directives, and line ends with
    /// their indentation. Otherwise `fallback`.
    pub fn remains(&self, glue: Span, fallback: &str) -> Vec<u8> {
        let (tree, mut kept, mut at) = (self.source.tree, Vec::new(), glue.start);
        let starting = |spans: &[Span], at: u32| {
            spans.binary_search_by_key(&at, |span| span.start).ok().map(|index| spans[index])
        };
        let mut indenting = false;
        while at < glue.end {
            let byte = self.source.bytes[at as usize];
            if let Some(comment) = starting(&tree.comments, at) {
                kept.extend([if indenting { &b""[..] } else { b" " }, self.bytes(comment), b" "].concat());
                (at, indenting) = (comment.end, false);
            } else if let Some(directive) = starting(&tree.directives, at) {
                kept.extend(self.bytes(directive));
                at = directive.end;
            } else {
                indenting = matches!(byte, b'\r' | b'\n') || indenting && matches!(byte, b' ' | b'\t');
                kept.extend(indenting.then_some(byte));
                at += 1;
            }
        }
        if kept.is_empty() { fallback.into() } else { kept }
    }

    /// Whether an expression can be an argument as it is.
    pub fn is_atomic(&self, span: Span) -> bool {
        let text = self.bytes(span);
        let word = text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_'.".contains(byte));
        let enclosed =
            matches!(text, [b'(', inner @ .., b')'] if !inner.iter().any(|byte| b"()\"'".contains(byte)));
        word || enclosed || text == b"[]"
    }
}

/// The number and the file name in `# 12 "name"`.
fn parse_directive(text: &[u8]) -> Option<(u64, &[u8])> {
    let mut parts = text.splitn(3, |&byte| byte == b'"');
    let number =
        std::str::from_utf8(parts.next()?).ok()?.trim().trim_start_matches('#').trim().parse().ok()?;
    Some((number, parts.next()?))
}
