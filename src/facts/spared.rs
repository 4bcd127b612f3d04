//! The code that every stage leaves exactly as it is written.

use crate::front::Project;
use crate::front::ids::FileId;
use crate::front::syntax::{AnnotationKind, Span, annotations};
use std::cmp::Reverse;

#[derive(Clone, Copy)]
pub struct Spared<'s> {
    /// The qualified names of functions.
    pub names: &'s [String],
    /// Whether editing this code has brought out a fault of the tool.
    pub is_faulty: &'s dyn Fn(FileId, Span) -> bool,
}

/// Stretches of text that nest or lie apart.
pub struct Regions(Vec<(FileId, Span)>);

impl Regions {
    /// What `[@@reuse.off]` covers, and some more.
    pub fn off(project: &Project, more: impl Iterator<Item = (FileId, Span)>) -> Self {
        let trees = project
            .trees
            .iter()
            .enumerate()
            .filter_map(|(file, tree)| Some((FileId(file), tree.as_deref()?)));
        let found =
            trees.flat_map(|(file, tree)| annotations(tree).flatten().map(move |found| (file, found)));
        let off = found
            .filter(|(_, found)| matches!(found.kind, AnnotationKind::Off | AnnotationKind::OffFromHere));
        let mut regions = Vec::from_iter(off.map(|(file, found)| (file, found.target)).chain(more));
        // Among the outermost, only one can hold a span.
        regions.sort_by_key(|&(file, span)| (file, span.start, Reverse(span.end)));
        regions.dedup_by(|inner, outer| outer.0 == inner.0 && outer.1.contains(inner.1));
        Self(regions)
    }

    pub fn cover(&self, file: FileId, span: Span) -> bool {
        let started = self.0.partition_point(|region| (region.0, region.1.start) <= (file, span.start));
        self.0[..started].last().is_some_and(|region| region.0 == file && region.1.contains(span))
    }
}
