//! The mutable places that own the map or the set that they hold.

use super::{FileId, FunctionId, ReferenceId};
use crate::facts::Forfeit;
use crate::front::syntax::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Owners {
    pub all: Vec<Owner>,
    /// The index of the place that each update is of.
    pub updates: FxHashMap<ReferenceId, usize>,
    /// The assignments to the other places. Only reports read these.
    pub forfeits: Vec<((FileId, Span), Forfeit)>,
}

/// All the cells that one `ref`, array or field stands for.
pub struct Owner {
    /// The function that makes it anew at each call, if it is a local variable.
    pub home: Option<FunctionId>,
    /// The `S.add` of each `p := S.add x !p`. Its last argument is the place's to give up.
    pub updates: BTreeSet<ReferenceId>,
    /// The whole assignment of each.
    pub stores: Vec<(FileId, Span)>,
    pub reads: BTreeSet<(FileId, Span)>,
    /// The calls of `printf` that a read lasts for. The core has `pp !seen` as one operand, but `pp` runs after them all.
    pub printings: BTreeSet<(FileId, Span)>,
    /// The functions that are lent its trees, and as which parameter from the end.
    pub borrowers: Vec<(FunctionId, usize)>,
    /// An exception, such as `Sys.Break`, may leave an update half done.
    pub may_be_interrupted: bool,
}

impl Owners {
    pub fn of(all: Vec<Owner>) -> Self {
        let updates = all
            .iter()
            .enumerate()
            .flat_map(|(index, owner)| owner.updates.iter().map(move |&id| (id, index)));
        Self { updates: updates.collect(), all, forfeits: Vec::new() }
    }

    pub fn updated_by(&self, reference: ReferenceId) -> Option<&Owner> {
        Some(&self.all[*self.updates.get(&reference)?])
    }
}
