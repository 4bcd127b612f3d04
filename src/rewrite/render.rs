//! Applies fixes to a text.

use super::fixes::{Fixes, Overlap, Piece, Snippet};
use super::layout::Text;
use super::source_map::SourceMap;
use crate::front::syntax::Span;

struct Renderer<'r> {
    text: &'r Text<'r>,
    bytes: Vec<u8>,
    map: SourceMap,
}

impl Text<'_> {
    /// The new bytes of a part of the text. It is a fault of the tool if they can't be had.
    pub fn render(&self, span: Span, fixes: &Fixes) -> Result<(Vec<u8>, SourceMap), Overlap> {
        let mut renderer =
            Renderer { text: self, bytes: Vec::with_capacity(span.range().len()), map: SourceMap::default() };
        renderer.part(span, fixes)?;
        Ok((renderer.bytes, renderer.map))
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.source.bytes.len() as u32)
    }
}

impl Renderer<'_> {
    fn part(&mut self, span: Span, fixes: &Fixes) -> Result<(), Overlap> {
        fixes.refused.map_or(Ok(()), Err)?;
        let mut copied = span.start;
        for edit in fixes.sorted() {
            if ![copied, edit.span.start, edit.span.end, span.end].is_sorted() {
                return Err(Overlap(edit.span));
            }
            self.kept(Span::new(copied, edit.span.start));
            self.snippet(&edit.snippet, edit.origin)?;
            copied = edit.span.end;
        }
        self.kept(Span::new(copied, span.end));
        Ok(())
    }

    fn snippet(&mut self, snippet: &Snippet, origin: Span) -> Result<(), Overlap> {
        for piece in &snippet.0 {
            match piece {
                Piece::Text(text) => self.append(text, origin, false),
                Piece::Gap(gap, fallback) => self.append(&self.text.remains(*gap, fallback), origin, false),
                Piece::Copy(span, fixes) => self.part(*span, fixes)?,
            }
        }
        Ok(())
    }

    fn kept(&mut self, span: Span) {
        self.append(self.text.bytes(span), span, true);
    }

    /// Changes lie between tokens, so two words that meet at one need a space, as `then(a, b)` does without its `(`.
    fn append(&mut self, text: &[u8], origin: Span, is_kept: bool) {
        let Some(first) = text.first() else { return };
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
        // A float may end in its dot.
        if is_in_word(first) && self.bytes.last().is_some_and(|byte| is_in_word(byte) || *byte == b'.') {
            self.bytes.push(b' ');
        }
        self.map.push(self.bytes.len() as u32, origin, is_kept);
        self.bytes.extend(text);
    }
}
