//! Checks that an edited file still parses, without reading again what the edits left alone.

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

    /// Leaves out each definition that still stands, unchanged, between the same two definitions. It parsed
    /// there before, and one definition may follow another wherever the first may stand.
    pub(super) fn abridged(&self, edited: &[u8]) -> Vec<u8> {
        let items: Vec<_> = self.root().children().collect();
        let (mut kept, mut copied) = (Vec::new(), 0);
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
                kept.extend_from_slice(&edited[copied..middle]);
                copied = last;
            }
        }
        kept.extend_from_slice(&edited[copied..]);
        kept
    }
}

/// It starts with a keyword, and needs no `;;` before it.
fn is_definition(item: Node) -> bool {
    item.kind().ends_with("_definition") || matches!(item.kind(), "value_specification" | "external")
}
