//! What new text must know of the old, so that comments, line numbers and line ends stay.

use crate::front::syntax::{Lines, Span, Tree};

/// A file that parsed.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The name that the compiler will know it by, for line directives.
    pub name: &'a [u8],
    pub bytes: &'a [u8],
    pub tree: &'a Tree,
    /// For a file of the Stdlib's description, the module that it describes.
    pub module: Option<&'static str>,
}

/// odoc leaves out what lies between two of these.
const STOP: &str = "(**/**)";

pub struct Text<'a> {
    pub source: Source<'a>,
    pub lines: Lines,
    /// Where each comment starts that stops or resumes the documentation.
    stops: Vec<u32>,
    pub(super) newline: &'static str,
}

impl<'a> Text<'a> {
    pub fn new(source: Source<'a>) -> Self {
        let lines = Lines::of(source.bytes);
        let crlf =
            lines.next_line_start(0).is_some_and(|second| source.bytes[..second as usize].ends_with(b"\r\n"));
        let stops =
            source.tree.comments.iter().filter(|comment| source.bytes[comment.range()] == *STOP.as_bytes());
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

    /// The modules before the last name of a path, with their dots.
    pub fn qualifier(&self, path: Span, last: Span) -> String {
        self.str(Span::new(path.start, last.start)).split_whitespace().collect()
    }

    /// What goes before and after items at `at` that are not to be documented, which none may be there already.
    pub fn undocumented(&self, at: u32) -> (String, String) {
        let earlier = self.stops.partition_point(|&stop| stop < at);
        if earlier.is_multiple_of(2) { (format!("{STOP} "), format!(" {STOP}")) } else { Default::default() }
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

    /// What must survive of the text between operands: comments, directives, and line ends with
    /// their indentation. Otherwise `fallback`.
    pub(super) fn remains(&self, gap: Span, fallback: &str) -> Vec<u8> {
        let (tree, mut kept, mut at) = (self.source.tree, Vec::new(), gap.start);
        let starting = |spans: &[Span], at: u32| {
            spans.binary_search_by_key(&at, |span| span.start).ok().map(|index| spans[index])
        };
        let mut indenting = false;
        while at < gap.end {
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
