//! Ties the uses of each mutable place to the functions of the core.

use super::lowerer::Lowered;
use crate::facts::places::{self, Text, Uses};
use crate::facts::{Forfeit, Unseen};
use crate::reuse::core::{FunctionId, Owner};
use crate::reuse::places::Candidates;
use rustc_hash::FxHashMap;

impl Lowered<'_> {
    pub(super) fn candidates(&self) -> Candidates {
        let (source, found) = (&self.source, places::find(self.project));
        if found.is_empty() {
            return Candidates::default();
        }
        // Reading the whole project again is of use only to a place that is left.
        let is_any_left = found.iter().any(|uses| uses.forfeit.is_none());
        let unseen = if is_any_left { Unseen::of(self.project) } else { Unseen::default() };
        let text = |function, span| -> Text { (source.item_of(function).file, span) };
        let references =
            FxHashMap::from_iter(source.references.iter().map(|(id, it)| (text(it.function, it.span), id)));
        let functions = FxHashMap::from_iter(source.functions.iter().map(|(id, it)| (text(id, it.span), id)));
        let owner = |uses: &Uses| {
            let borrower = |(written, parameter): &(Text, usize)| {
                let function = *functions.get(written)?;
                Some((function, source.functions[function].arity - parameter))
            };
            Some(Owner {
                home: uses.home.and_then(|home| self.homes.get(&home).copied()),
                updates: uses
                    .updates
                    .iter()
                    .map(|name| references.get(name).copied())
                    .collect::<Option<_>>()?,
                borrowers: uses.borrowers.iter().map(borrower).collect::<Option<_>>()?,
                stores: uses.stores.clone(),
                reads: uses.reads.iter().copied().collect(),
                printings: uses.printings.iter().copied().collect(),
                may_be_interrupted: unseen.may_be_interrupted,
            })
        };
        let (mut places, mut forfeits) = (Vec::new(), Vec::new());
        for uses in &found {
            let is_private = !uses.names.iter().any(|name| unseen.may_name(name));
            let forfeit =
                uses.forfeit.or((uses.is_field && unseen.may_interleave).then_some(Forfeit::Watched));
            match forfeit.map_or_else(|| owner(uses).filter(|_| is_private).ok_or(Forfeit::Named), Err) {
                Ok(place) => places.push(place),
                Err(forfeit) => forfeits.extend(uses.stores.iter().map(|&store| (store, forfeit))),
            }
        }
        let is_exposed = |&id: &FunctionId| match source.functions[id].binding {
            Some(_) => unseen.may_name(&source.functions[id].name),
            None => source.item_of(id).in_functor,
        };
        let exposed = self.roots.iter().copied().filter(|&id| !source.in_library(id)).filter(is_exposed);
        Candidates { places, forfeits, exposed: exposed.collect() }
    }
}
