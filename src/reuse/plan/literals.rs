//! Finds the reuses that would turn literals into allocations.

use super::insertion::Insertion;
use super::symbolic::Source;
use crate::reuse::analysis::Name;
use crate::reuse::core::Kind;

impl Insertion<'_, '_> {
    /// Whether these cells are leaves that the function's own recursion may give as literals, as in
    /// `Const _ -> Const 0`. To reuse some, every one would have to be allocated.
    pub(super) fn copies_literals(&mut self, kind: Kind, cells: &[Name]) -> bool {
        let (source, types) = (&self.program.source, &self.program.types);
        let is_literal = |event: &crate::reuse::analysis::AllocEvent| {
            event.literal.is_some()
                && Kind { ty: event.ty, constructor: source.allocs[event.site].constructor.index } == kind
        };
        !types.has_spine(kind)
            && types.is_list_or_tree(kind.ty)
            && !source.demands.urgency.contains_key(&self.id)
            && self.cells.trace.events.allocs.iter().any(is_literal)
            && self
                .cells
                .sources(cells)
                .iter()
                .any(|from| matches!(from, Source::Result(id, ..) if *id == self.id))
    }
}
