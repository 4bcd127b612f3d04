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
        // There are no nodes for attributes, so those can't be taken over.
        let is_whole = |(part, new): &(Node, Span)| {
            let start = part.span().start;
            self.outline.attributes_in(Span::new(start, start + new.range().len() as u32)).is_empty()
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
        let mut search = Search { edited, at: 0, misses: 0, found: Vec::new() };
        search.among_children(self.root());
        search.found
    }
}

struct Search<'t, 'e> {
    edited: &'e [u8],
    at: usize,
    misses: usize,
    found: Vec<(Node<'t>, Span)>,
}

impl<'t> Search<'t, '_> {
    fn among_children(&mut self, parent: Node<'t>) {
        // `run` has the starts of the unchanged definitions that lead up to `at`.
        let (parts, mut run) = (Vec::from_iter(parent.children()), Vec::new());
        for (index, &part) in parts.iter().enumerate() {
            let end = parts.get(index + 1).map_or(part.span().end, |next| next.span().start);
            let (text, rest) =
                (part.tree().text(Span::new(part.span().start, end)).as_bytes(), &self.edited[self.at..]);
            let is_next = rest.starts_with(text);
            if !(is_next && is_definition(part)) {
                run.clear();
            }
            match if is_next { Some(0) } else { memmem::find(rest, text) } {
                Some(skipped) => {
                    run.extend(is_definition(part).then_some(self.at + skipped));
                    self.at += skipped + text.len();
                }
                None if self.misses == MAX_MISSES => return,
                None => {
                    self.misses += 1;
                    holder_in(part).inspect(|&holder| self.among_children(holder));
                }
            }
            if let [.., _, middle, last] = run[..] {
                self.found.push((parts[index - 1], Span::new(middle as u32, last as u32)));
            }
        }
    }
}

/// It starts with a keyword and needs no `;;` before it, or it lies between two of `let` and `and`.
fn is_definition(part: Node) -> bool {
    part.kind().ends_with("_definition")
        || matches!(part.kind(), "value_specification" | "external" | "let_binding")
}

/// The node of an item whose children are definitions again.
fn holder_in(item: Node<'_>) -> Option<Node<'_>> {
    match item.kind() {
        "value_definition" => Some(item),
        _ => item.child("module_binding")?.field("body").filter(|body| body.kind() == "structure"),
    }
}
