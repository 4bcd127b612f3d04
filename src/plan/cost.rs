//! Whether a proved reuse is worth its stores. Only the shape of the code counts.

use super::options::Appetite;
use super::symbolic::{Decline, Store, StoreKind};

/// A minor allocation costs about as much as one write barrier, and sparing the collector is worth
/// about one more.
const MAX_BARRIERS: usize = 2;

pub fn judge(appetite: Appetite, stores: &[Store]) -> Result<(), Decline> {
    let barriers = stores.iter().filter(|store| store.kind == StoreKind::Barrier).count();
    match appetite {
        Appetite::None => Err(Decline::SwitchedOff),
        Appetite::Gainful if barriers > MAX_BARRIERS => Err(Decline::Cost),
        Appetite::Gainful | Appetite::All => Ok(()),
    }
}
