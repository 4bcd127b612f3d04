//! Inserts whole lines between items, with the directive that restores the position after them.

use super::fixes::{Fix, Layer, Snippet};
use super::layout::Text;
use crate::front::syntax::Span;

impl Text<'_> {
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
    pub fn insert_before(&self, mut start: u32, layer: Layer, lines: impl Into<Snippet>) -> Fix {
        let comments = &self.source.tree.comments;
        for comment in comments[..comments.partition_point(|comment| comment.end <= start)].iter().rev() {
            if !self.adjacent(comment.end, start) || !self.belongs_to_next(*comment) {
                break;
            }
            start = comment.start;
        }
        let at = if self.starts_line(start) { self.lines.line_start(start) } else { start };
        let gap = if at == 0 { "" } else { self.newline };
        Fix::precede(Span::at(at), layer, Snippet::from(gap).then(lines).text(self.directive(at)))
    }

    /// Inserts whole lines after a construct.
    pub fn insert_after(&self, construct: Span, lines: impl Into<Snippet>) -> Fix {
        let next = self
            .lines
            .next_line_start(construct.end)
            .filter(|&next| self.bytes(Span::new(construct.end, next)).iter().all(u8::is_ascii_whitespace));
        let (at, gap) = next.map_or((construct.end, self.newline), |next| (next, ""));
        let restore = if at as usize == self.source.bytes.len() { Vec::new() } else { self.directive(at) };
        Fix::after(Span::new(construct.start, at), Snippet::from(gap).then(lines).text(restore))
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
}
