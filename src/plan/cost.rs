//! Whether a proved reuse is worth its stores. Only the shape of the code counts.
//!
//! A minor allocation costs about as much as one write barrier. Sparing the collector is worth about
//! one more, but only for the cells of a list or a tree: a lone record or tuple dies young.

use super::options::Appetite;
use super::symbolic::{Decline, Store, StoreKind};

/// `is_recursive` says that the new cell has a field of its own type.
pub fn judge(appetite: Appetite, stores: &[Store], is_recursive: bool) -> Result<(), Decline> {
    let barriers = stores.iter().filter(|store| store.kind == StoreKind::Barrier).count();
    match appetite {
        Appetite::None => Err(Decline::SwitchedOff),
        Appetite::Gainful if barriers > 1 + usize::from(is_recursive) => Err(Decline::Cost),
        Appetite::Gainful | Appetite::All => Ok(()),
    }
}
