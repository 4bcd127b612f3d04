//! New text around old, and sets of such changes that never overlap.

use crate::front::syntax::Span;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// New text, which may repeat parts of the old.
#[derive(Clone, Default)]
pub struct Snippet(pub(super) Vec<Piece>);

#[derive(Clone)]
pub(super) enum Piece {
    Text(Vec<u8>),
    /// The comments, directives and line ends of text that is dropped, or else this.
    Gap(Span, &'static str),
    /// The old text once more, under changes of its own.
    Copy(Span, Fixes),
}

/// The new text of one construct. Whatever of it is not kept goes, but for its comments and line ends.
pub struct Output {
    span: Span,
    /// Up to here, the old text is kept or dropped.
    at: u32,
    pending: Snippet,
    fix: Fix,
}

/// Changes that make sense only together.
#[derive(Clone, Default)]
pub struct Fix(Vec<Edit>);

/// The changes of one text. Those inside a kept part of another apply there.
#[derive(Clone, Default)]
pub struct Fixes {
    edits: Vec<Edit>,
    /// The ends of the dropped stretches by their starts, and the offsets of mere insertions.
    dropped: BTreeMap<u32, u32>,
    inserted: BTreeSet<u32>,
    /// The first that [`Self::require`] could not take.
    pub(super) refused: Option<Overlap>,
}

/// Replaces the bytes of `span`, which may be none.
#[derive(Clone)]
pub(super) struct Edit {
    pub span: Span,
    /// The construct that it is a part of the new text of.
    pub origin: Span,
    pub snippet: Snippet,
    side: Side,
    /// Of two on one construct, the earlier is the outer.
    number: usize,
}

#[derive(Clone, Copy)]
enum Side {
    Opens,
    Closes,
    Precedes(Layer),
}

/// Text that goes before every construct that starts at an offset, outermost first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    Header,
    Items,
    Bindings,
    /// What a whole expression becomes an operand of.
    Operator,
}

/// What ends at an offset comes first, innermost first; then what starts there, outermost first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Closes(Reverse<u32>, u32, Reverse<usize>),
    Precedes(Layer, usize),
    Opens(Reverse<u32>, u32, usize),
}

/// Where a change meets text that another has dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlap(pub Span);

impl<T: AsRef<[u8]>> From<T> for Snippet {
    fn from(text: T) -> Self {
        Self::default().text(text)
    }
}

impl Snippet {
    pub fn text(mut self, text: impl AsRef<[u8]>) -> Self {
        match self.0.last_mut() {
            _ if text.as_ref().is_empty() => {}
            Some(Piece::Text(last)) => last.extend(text.as_ref()),
            _ => self.0.push(Piece::Text(text.as_ref().into())),
        }
        self
    }

    pub fn copy(mut self, span: Span, fixes: Fixes) -> Self {
        self.0.push(Piece::Copy(span, fixes));
        self
    }

    pub fn then(self, later: impl Into<Self>) -> Self {
        later.into().0.into_iter().fold(self, |mut all, piece| match piece {
            Piece::Text(text) => all.text(text),
            other => {
                all.0.push(other);
                all
            }
        })
    }
}

impl Output {
    pub fn over(span: Span) -> Self {
        Self { span, at: span.start, pending: Snippet::default(), fix: Fix::default() }
    }

    pub fn text(self, text: impl Into<Snippet>) -> Self {
        Self { pending: self.pending.then(text), ..self }
    }

    /// Drops the old text up to an offset. Its comments and line ends go here, or else `fallback`.
    pub fn gap(mut self, end: u32, fallback: &'static str) -> Self {
        let from = self
            .pending
            .0
            .iter()
            .rev()
            .find_map(|piece| if let Piece::Gap(gap, _) = piece { Some(gap.end) } else { None });
        let gap = Span::new(from.unwrap_or(self.at), end);
        self.pending
            .0
            .extend((gap.start != gap.end || !fallback.is_empty()).then_some(Piece::Gap(gap, fallback)));
        self
    }

    /// Keeps a part as the next argument of an application, in parentheses unless it is atomic.
    pub fn argument(self, part: Span, is_atomic: bool) -> Self {
        let (open, close) = if is_atomic { ("", "") } else { ("(", ")") };
        self.gap(part.start, " ").text(open).keep(part).text(close)
    }

    /// Kept parts come in the order of the old text.
    pub fn keep(self, part: Span) -> Self {
        let mut output = self.gap(part.start, "");
        let (span, snippet) = (Span::new(output.at, part.start), std::mem::take(&mut output.pending));
        let side = if output.fix.0.is_empty() { Side::Opens } else { Side::Closes };
        output.fix.0.push(Edit { span, origin: output.span, snippet, side, number: 0 });
        Self { at: part.end, ..output }
    }
}

impl From<Output> for Fix {
    fn from(output: Output) -> Self {
        let end = Span::at(output.span.end);
        let mut fix = output.keep(end).fix;
        fix.0.retain(|edit| edit.span.start != edit.span.end || !edit.snippet.0.is_empty());
        fix
    }
}

impl Fix {
    pub fn replace(span: Span, text: impl Into<Snippet>) -> Self {
        Output::over(span).text(text).into()
    }

    pub fn wrap(span: Span, before: impl Into<Snippet>, after: impl Into<Snippet>) -> Self {
        Output::over(span).text(before).keep(span).text(after).into()
    }

    pub fn after(span: Span, text: impl Into<Snippet>) -> Self {
        Self::wrap(span, "", text)
    }

    /// Text outside all that other changes put before the constructs that start with `span`.
    pub fn precede(span: Span, layer: Layer, text: impl Into<Snippet>) -> Self {
        let (snippet, side) = (text.into(), Side::Precedes(layer));
        Self(vec![Edit { span: Span::at(span.start), origin: span, snippet, side, number: 0 }])
    }

    pub fn and(mut self, other: impl Into<Self>) -> Self {
        self.0.extend(other.into().0);
        self
    }
}

impl<F: Into<Fix>> FromIterator<F> for Fix {
    fn from_iter<I: IntoIterator<Item = F>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), Self::and)
    }
}

impl Fixes {
    /// What keeps a fix from being added.
    pub fn check(&self, fix: &Fix) -> Result<(), Overlap> {
        let mut own = Self::default();
        fix.0.iter().try_for_each(|edit| {
            let is_free = self.is_free(edit.span) && own.is_free(edit.span);
            own.take(edit.span);
            is_free.then_some(()).ok_or(Overlap(edit.span))
        })
    }

    pub fn add(&mut self, fix: impl Into<Fix>) -> Result<(), Overlap> {
        let fix = fix.into();
        self.check(&fix)?;
        for edit in fix.0 {
            self.take(edit.span);
            self.edits.push(Edit { number: self.edits.len(), ..edit });
        }
        Ok(())
    }

    /// Adds a fix that the text can't do without. If it is refused, rendering fails.
    pub fn require(&mut self, fix: impl Into<Fix>) {
        self.refused = self.refused.or(self.add(fix).err());
    }

    fn is_free(&self, Span { start, end }: Span) -> bool {
        start <= end
            && self.dropped.range(..end).next_back().is_none_or(|(_, &earlier)| earlier <= start)
            && self.inserted.range(start + 1..).next().is_none_or(|&later| end <= later)
    }

    fn take(&mut self, Span { start, end }: Span) {
        if start == end {
            self.inserted.insert(start);
        } else {
            self.dropped.insert(start, end);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.edits.is_empty() && self.refused.is_none()
    }

    pub(super) fn sorted(&self) -> Vec<&Edit> {
        let mut edits = Vec::from_iter(&self.edits);
        edits.sort_by_key(|&&Edit { span, origin, side, number, .. }| {
            let rank = match side {
                Side::Closes => Rank::Closes(Reverse(origin.start), span.end, Reverse(number)),
                Side::Precedes(layer) => Rank::Precedes(layer, number),
                Side::Opens => Rank::Opens(Reverse(origin.end), span.end, number),
            };
            (span.start, rank)
        });
        edits
    }
}

impl From<Fix> for Fixes {
    fn from(fix: Fix) -> Self {
        let mut fixes = Self::default();
        fixes.require(fix);
        fixes
    }
}
