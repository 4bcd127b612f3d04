//! From a place in a text that stages have changed to the user's own text.

use crate::front::syntax::Span;

/// The default is that of a text that no stage has changed.
#[derive(Default)]
pub struct SourceMap {
    /// In the order of the new text.
    segments: Vec<Segment>,
    /// That of the text before the last stage.
    earlier: Option<Box<SourceMap>>,
}

#[derive(Clone, Copy)]
struct Segment {
    start: u32,
    /// The same bytes if they are kept, and otherwise the construct that they stand for.
    origin: Span,
    is_kept: bool,
}

impl SourceMap {
    pub(super) fn push(&mut self, start: u32, origin: Span, is_kept: bool) {
        self.segments.push(Segment { start, origin, is_kept });
    }

    /// The map through two stages.
    pub fn after(self, earlier: Self) -> Self {
        Self { earlier: Some(Box::new(earlier)), ..self }
    }

    fn segment(&self, offset: u32) -> Option<Segment> {
        self.segments[..self.segments.partition_point(|segment| segment.start <= offset)].last().copied()
    }

    /// Whether the first or the last byte of a span is the user's own.
    pub fn is_written(&self, span: Span) -> bool {
        [span.start, span.end.saturating_sub(1)].into_iter().any(|offset| self.is_kept(offset))
    }

    fn is_kept(&self, offset: u32) -> bool {
        self.segment(offset).is_none_or(|Segment { start, origin, is_kept }| {
            is_kept
                && self
                    .earlier
                    .as_ref()
                    .is_none_or(|earlier| earlier.is_kept(origin.start + (offset - start)))
        })
    }

    /// New text stands for the whole construct that it replaces.
    pub fn origin(&self, span: Span) -> Span {
        let (Some(first), Some(last)) =
            (self.segment(span.start), self.segment(span.end.saturating_sub(1).max(span.start)))
        else {
            return span;
        };
        let kept = |segment: Segment, offset: u32| {
            segment.is_kept.then(|| (segment.origin.start + (offset - segment.start)).min(segment.origin.end))
        };
        let start = kept(first, span.start).unwrap_or(first.origin.start);
        let before = Span::new(start, kept(last, span.end).unwrap_or(last.origin.end).max(start));
        self.earlier.as_ref().map_or(before, |earlier| earlier.origin(before))
    }
}
