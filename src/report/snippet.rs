//! Lines of source with labels under them, for any message about a place.

use super::text::{character_start, decode};
use crate::front::syntax::{Lines, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::ops::Range;

/// The most bytes of a line that are shown on each side of a label, and under it.
const REACH: usize = 160;
/// Labels with at most this many lines between them are shown with those lines.
const GAP: u32 = 2;

/// A span over several lines is underlined on its first.
#[derive(Clone, Copy)]
pub struct Label<'t> {
    pub span: Span,
    pub text: &'t str,
    /// The subject of the message, underlined with `^`. The others get `-`.
    pub primary: bool,
}

/// A stretch of the file, and the labels in it with the bytes that they underline.
struct Window<'t> {
    bytes: Range<usize>,
    labels: Vec<(Range<usize>, Label<'t>)>,
}

/// The labelled lines of one file, with no location and no final newline.
pub fn snippet(bytes: &[u8], lines: &Lines, labels: &[Label], color: bool) -> String {
    let snippets = windows(bytes, lines, labels).into_iter().map(|window| {
        let Range { start, end } = window.bytes;
        let before = if lines.column(start as u32) > 0 { "…" } else { "" };
        let after = if end < line_end(bytes, lines, end) { "…" } else { "" };
        let offset = |at: usize| before.len() + decode(&bytes[start..at]).len();
        let annotations = window.labels.iter().map(|(range, label)| {
            let kind = if label.primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            let text = Some(label.text).filter(|text| !text.is_empty());
            kind.span(offset(range.start)..offset(range.end)).label(text)
        });
        Snippet::source(format!("{before}{}{after}", decode(&bytes[start..end])))
            .line_start(lines.line(start as u32) as usize)
            .fold(false)
            .annotations(annotations)
    });
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[Group::with_level(Level::NOTE).elements(snippets)])
}

/// Only these bytes are copied, so a label costs the same in a line or a file of any length.
fn windows<'t>(bytes: &[u8], lines: &Lines, labels: &[Label<'t>]) -> Vec<Window<'t>> {
    let mut labels = labels.to_vec();
    labels.sort_by_key(|label| label.span);
    let mut windows: Vec<Window> = Vec::new();
    for label in labels {
        let start = label.span.start as usize;
        let (first, last) = (lines.line_start(label.span.start) as usize, line_end(bytes, lines, start));
        let cut = |at: usize| character_start(bytes, at.min(last)).max(start);
        let end = cut((label.span.end as usize).min(start + REACH));
        let shown = character_start(bytes, start.saturating_sub(REACH)).max(first)..cut(end + REACH);
        let is_near = |window: &&mut Window| {
            shown.start <= window.bytes.end + 2 * REACH
                && lines.line(label.span.start) <= lines.line(window.bytes.end as u32) + GAP + 1
        };
        match windows.last_mut().filter(is_near) {
            Some(window) => {
                window.bytes.end = window.bytes.end.max(shown.end);
                window.labels.push((start..end, label));
            }
            None => windows.push(Window { bytes: shown, labels: vec![(start..end, label)] }),
        }
    }
    windows
}

/// Where the line of an offset ends, before its CR or LF.
fn line_end(bytes: &[u8], lines: &Lines, offset: usize) -> usize {
    let end = lines.next_line_start(offset as u32).map_or(bytes.len(), |next| next as usize - 1);
    end - usize::from(bytes[..end].ends_with(b"\r"))
}
