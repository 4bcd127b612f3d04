//! Keeps one text of each static function that the program could compare with itself.
//!
//! In `let tag l = ((fun x -> x + 1), List.rev l)`, every call returns the same function. A variant of `tag` would
//! return another, and so would our form of a Stdlib function that is passed as a value.

use super::lowerer::Lowerer;
use crate::facts::ItemMap;
use rustc_hash::FxHashMap;
use std::cell::LazyCell;

impl Lowerer<'_, '_> {
    pub(super) fn keep_identities(&mut self) {
        let (item, all) = (self.item, &mut *self.all);
        if item.item.file.in_library() {
            return;
        }
        let (map, mut known) = (LazyCell::new(|| ItemMap::of(item)), FxHashMap::default());
        for &(lambda, id) in &self.lambdas {
            let around = Vec::from_iter(all.source.outwards(id).skip(1));
            if !around.is_empty()
                && !all.identities.is_function_hidden(&map, lambda)
                && map.is_closed(lambda, &all.closed, &mut known)
            {
                around.into_iter().for_each(|function| all.source.functions[function].unique = true);
            }
        }
        for (&expr, &id) in &self.references {
            // A top-level alias is a gate, which keeps the original beside the forms.
            if all.source.in_library(all.source.references[id].target) && map.places[expr].parent.is_some() {
                all.source.references[id].pinned |= !all.identities.is_hidden(&map, expr);
            }
        }
    }
}
