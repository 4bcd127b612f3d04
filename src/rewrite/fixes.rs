//! Edits, and the order of those that meet at one offset.

use crate::front::syntax::Span;
use std::cmp::Reverse;

/// Replaces the bytes of `span` with `text`.
pub struct Edit {
    pub span: Span,
    pub text: Vec<u8>,
}

/// What ends at an offset comes first, innermost first; then what starts there, outermost first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Closes(Reverse<u32>, u32),
    Precedes(Layer),
    Opens(Reverse<u32>),
}

/// Text that goes before every construct that starts at an offset, outermost first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Prelude,
    Helpers,
    Bindings,
    /// What puts a tail into a loop's holes.
    Filling,
}

#[derive(Default)]
pub struct Edits(Vec<(Rank, Edit)>);

impl Edits {
    /// An edit at the start of the construct that ends at `end`.
    pub fn open(&mut self, span: Span, end: u32, text: impl Into<Vec<u8>>) {
        self.0.push((Rank::Opens(Reverse(end)), Edit { span, text: text.into() }));
    }

    pub fn precede(&mut self, offset: u32, layer: Layer, text: impl Into<Vec<u8>>) {
        self.0.push((Rank::Precedes(layer), Edit { span: Span::at(offset), text: text.into() }));
    }

    /// An edit after a part of the construct that starts at `start`.
    pub fn close(&mut self, span: Span, start: u32, text: impl Into<Vec<u8>>) {
        self.0.push((Rank::Closes(Reverse(start), span.end), Edit { span, text: text.into() }));
    }

    pub fn replace(&mut self, span: Span, text: impl Into<Vec<u8>>) {
        self.open(span, span.end, text);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.0.iter().map(|(_, edit)| &edit.text[..])
    }

    pub fn sorted(mut self) -> Vec<Edit> {
        self.0.sort_by(|a, b| (a.1.span.start, &a.0).cmp(&(b.1.span.start, &b.0)));
        self.0.into_iter().map(|(_, edit)| edit).collect()
    }
}

/// The first edit that meets an earlier one, or lies outside the text. It is a fault of the tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlap(pub Span);

/// The bytes of `span` with sorted edits inside it applied.
pub fn apply(bytes: &[u8], span: Span, edits: &[Edit]) -> Result<Vec<u8>, Overlap> {
    let mut output = Vec::with_capacity(span.range().len());
    let mut copied = span.start;
    for edit in edits {
        if ![copied, edit.span.start, edit.span.end, span.end].is_sorted() {
            return Err(Overlap(edit.span));
        }
        append(&mut output, &bytes[Span::new(copied, edit.span.start).range()]);
        append(&mut output, &edit.text);
        copied = edit.span.end;
    }
    append(&mut output, &bytes[Span::new(copied, span.end).range()]);
    Ok(output)
}

/// Edits lie between tokens, so two words that meet at one need a space, as `then(a, b)` does without its `(`.
fn append(output: &mut Vec<u8>, text: &[u8]) {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
    // A float may end in its dot.
    let ends_word = output.last().is_some_and(|byte| is_in_word(byte) || *byte == b'.');
    if ends_word && text.first().is_some_and(is_in_word) {
        output.push(b' ');
    }
    output.extend(text);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replace(spans: &[(u32, u32)]) -> Result<Vec<u8>, Overlap> {
        let mut edits = Edits::default();
        spans.iter().for_each(|&(start, end)| edits.replace(Span::new(start, end), "_"));
        apply(b"abcdef", Span::new(1, 5), &edits.sorted())
    }

    #[test]
    fn edits_may_touch_but_neither_overlap_nor_leave_their_text() {
        assert_eq!(replace(&[(3, 4), (1, 3)]), Ok(b"_ _ e".to_vec()));
        assert_eq!(replace(&[(1, 3), (2, 4)]), Err(Overlap(Span::new(2, 4))));
        assert_eq!(replace(&[(4, 6)]), Err(Overlap(Span::new(4, 6))));
    }
}
