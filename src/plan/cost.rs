//! Whether a proved reuse is worth its stores, and the allocations that it brings. Only the shape of the code counts.
//!
//! A minor allocation costs about as much as one write barrier. Sparing the collector is worth about
//! one more, but only for the cells of a list or a tree: a lone record or tuple dies young.

use super::insertion::Insertion;
use super::options::Appetite;
use super::stores::Wanted;
use super::symbolic::{Decline, Source, Store, StoreKind};
use crate::analysis::{Guard, Name, Trace};
use crate::ir::Kind;

/// `is_recursive` says that the new cell has a field of its own type.
pub fn judge(
    appetite: Appetite,
    trace: &Trace,
    stores: &[Store],
    wanted: &Wanted,
    is_recursive: bool,
) -> Result<(), Decline> {
    // A guarded store is free only where a call gives the field's old value back, and not where a value moves in.
    let moves_in = |store: &Store| {
        let new = wanted.fields[store.field];
        let mut matched = trace.events.holders.iter().flat_map(|holder| &holder.fields);
        new.is_some_and(|new| {
            trace.parameters.contains(&new) || matched.any(|field| field.value == Some(new))
        })
    };
    let is_barrier = |store: &&Store| match store.kind {
        StoreKind::Barrier => true,
        StoreKind::IfChanged => !is_recursive && moves_in(store),
        StoreKind::Immediate | StoreKind::Float => false,
    };
    match appetite {
        Appetite::None => Err(Decline::SwitchedOff),
        Appetite::Helping => Err(Decline::Unchosen),
        Appetite::All => Ok(()),
        _ if stores.iter().filter(is_barrier).count() > 1 + usize::from(is_recursive) => Err(Decline::Cost),
        _ => Ok(()),
    }
}

/// A guard that asks something of the caller holds only in a variant, which copies the whole function.
pub fn afford(appetite: Appetite, guard: Guard) -> Result<(), Decline> {
    if appetite == Appetite::WithoutVariants && guard != Guard::ALWAYS { Err(Decline::Size) } else { Ok(()) }
}

impl Insertion<'_, '_> {
    /// Whether these cells are leaves that the function's own recursion may give as literals, as in
    /// `Const _ -> Const 0`. To reuse some, every one would have to be allocated.
    pub(super) fn copies_literals(&mut self, kind: Kind, cells: &[Name]) -> bool {
        let (source, types) = (&self.program.source, &self.program.types);
        let is_literal = |event: &crate::analysis::AllocEvent| {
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
