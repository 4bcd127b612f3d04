//! Whether a proved reuse is worth its stores, and the allocations that it brings. Only the shape of the code counts.
//!
//! A minor allocation costs less than one write barrier, and next to nothing beside another allocation.
//! So a barrier pays only by sparing the collector, which it does for the cells of a list or a tree.
//! A lone record or tuple dies young.

use super::options::Appetite;
use super::stores::Wanted;
use super::symbolic::{Decline, Store, StoreKind};
use crate::reuse::analysis::{Guard, Holder, Trace};

/// What a store does to its field, the cheapest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    /// No pointer, or most likely the one that is there.
    Free,
    /// A pointer to a block that is built anew, perhaps in the cell that is there.
    Rebuilds,
    /// A pointer from elsewhere, which may be the one that is there.
    Moves,
    Replaces,
    /// A pointer to a block that is allocated for it.
    Grows,
}

pub fn judge(
    appetite: Appetite,
    trace: &Trace,
    holder: &Holder,
    stores: &[Store],
    wanted: &Wanted,
) -> Result<(), Decline> {
    match appetite {
        Appetite::None => Err(Decline::SwitchedOff),
        Appetite::All => Ok(()),
        _ if pays(trace, holder, stores, wanted) => Ok(()),
        _ => Err(Decline::Cost),
    }
}

fn pays(trace: &Trace, holder: &Holder, stores: &[Store], wanted: &Wanted) -> bool {
    let types = trace.heap.types;
    let changes = Vec::from_iter(stores.iter().map(|&store| change(trace, holder, store, wanted)));
    let count = |least| changes.iter().filter(|&&change| change >= least).count();
    let mut kinds = holder.above.iter().map(|above| above.0).chain([wanted.kind]);
    if types.has_spine(wanted.kind) {
        // A tree's subtrees move in its rotations, which are rare.
        let is_growing_list = count(Change::Grows) > 0 && types.is_linear(wanted.kind.ty);
        if is_growing_list { count(Change::Moves) <= 1 } else { count(Change::Replaces) <= 2 }
    } else if kinds.any(|kind| types.is_recursive(kind.ty)) {
        count(Change::Moves) <= 1 && count(Change::Grows) == 0
    } else {
        count(Change::Rebuilds) == 0
    }
}

fn change(trace: &Trace, holder: &Holder, store: Store, wanted: &Wanted) -> Change {
    let (old, new, events) = (holder.fields[store.field].value, wanted.fields[store.field], &trace.events);
    let is_built = events.allocs.iter().any(|alloc| Some(alloc.value) == new && alloc.literal.is_none());
    // Then the new block can take the old one's cell.
    let is_taken_apart = events.holders.iter().any(|inner| Some(inner.value) == old);
    let mut matched = events.holders.iter().flat_map(|holder| &holder.fields);
    let moves_in = new
        .is_some_and(|new| trace.parameters.contains(&new) || matched.any(|field| field.value == Some(new)));
    match store.kind {
        StoreKind::Immediate | StoreKind::Tested | StoreKind::Float => Change::Free,
        _ if is_built && !is_taken_apart => Change::Grows,
        StoreKind::Barrier => Change::Replaces,
        StoreKind::IfChanged if moves_in => Change::Moves,
        StoreKind::IfChanged if is_built => Change::Rebuilds,
        // A call on the old value mostly gives it back.
        StoreKind::IfChanged => Change::Free,
    }
}

/// A guard that asks something of the caller holds only in a variant, which copies the whole function.
pub fn afford(appetite: Appetite, guard: Guard) -> Result<(), Decline> {
    if appetite == Appetite::WithoutVariants && guard != Guard::ALWAYS { Err(Decline::Size) } else { Ok(()) }
}
