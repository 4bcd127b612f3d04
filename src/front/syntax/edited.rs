//! Parses an edited file, without reading again what the edits left alone.

use super::tree::{Node, Tree};
use super::{Dialect, ParseError, Span};
use memchr::memmem;

/// Looking for an item that is gone takes a pass over the rest of the file.
const MAX_MISSES: usize = 500;

impl Tree {
    /// Whether `Tree::parse` accepts `edited`, which was made from this tree's file.
    pub fn check(&self, edited: &[u8], dialect: Dialect) -> Result<(), ParseError> {
        Self::parse(&self.abridged(edited), dialect).or_else(|_| Self::parse(edited, dialect)).map(drop)
    }

    /// The same tree as `Tree::parse` gives.
    pub fn after_edits(&self, edited: &[u8], dialect: Dialect) -> Result<Self, ParseError> {
        // Only the item's own nodes are taken over, and there are none for attributes.
        let is_whole = |(item, new): &(Node, Span)| {
            let old = Span::new(item.span().start, item.span().start + new.range().len() as u32);
            self.outline.attributes_in(old).is_empty()
                && !self.text(Span::new(item.span().end, old.end)).contains(";;")
        };
        let known = Vec::from_iter(self.unchanged(edited).into_iter().filter(is_whole));
        Self::parse_around(edited, dialect, &known).or_else(|_| Self::parse(edited, dialect))
    }

    pub(super) fn abridged(&self, edited: &[u8]) -> Vec<u8> {
        let (mut kept, mut copied) = (Vec::new(), 0);
        for (_, span) in self.unchanged(edited) {
            kept.extend_from_slice(&edited[copied..span.start as usize]);
            copied = span.end as usize;
        }
        kept.extend_from_slice(&edited[copied..]);
        kept
    }

    /// Each definition that still stands, unchanged, between the same two definitions, and its new text up to the
    /// next. It parsed there before, and one definition may follow another wherever the first may stand.
    fn unchanged(&self, edited: &[u8]) -> Vec<(Node<'_>, Span)> {
        let (items, mut found) = (Vec::from_iter(self.root().children()), Vec::new());
        // The starts of the unchanged definitions that lead up to `at`.
        let (mut run, mut at, mut misses) = (Vec::new(), 0, 0);
        for (index, &item) in items.iter().enumerate() {
            let end = items.get(index + 1).map_or(item.span().end, |next| next.span().start);
            let text = self.text(Span::new(item.span().start, end)).as_bytes();
            let is_next = edited[at..].starts_with(text);
            if !(is_next && is_definition(item)) {
                run.clear();
            }
            match if is_next { Some(0) } else { memmem::find(&edited[at..], text) } {
                Some(skipped) => {
                    run.extend(is_definition(item).then_some(at + skipped));
                    at += skipped + text.len();
                }
                None if misses == MAX_MISSES => break,
                None => misses += 1,
            }
            if let [.., _, middle, last] = run[..] {
                found.push((items[index - 1], Span::new(middle as u32, last as u32)));
            }
        }
        found
    }
}

/// It starts with a keyword, and needs no `;;` before it.
fn is_definition(item: Node) -> bool {
    item.kind().ends_with("_definition") || matches!(item.kind(), "value_specification" | "external")
}
