//! Writes out the shorthands that hide a call from the stages after it.
//!
//! ```ocaml
//! let strip = List.filter keep
//! let+ a = left and+ b = right in Add (a, b)
//! ```
//!
//! become, by `point_free` and `ands`,
//!
//! ```ocaml
//! let strip = fun x -> List.filter keep x
//! let+ ((a), (b)) = (let x1 = left in let x2 = right in ( and+ ) x1 x2) in Add (a, b)
//! ```
//!
//! `singletons` starts a place as `empty`, and `tail_mod_cons` gives that attribute one spelling.

mod ands;
mod point_free;
mod singletons;
mod tail_mod_cons;
#[cfg(test)]
mod tests;

use super::Stage;
use crate::facts::{ItemMap, Switch};
use crate::front::tree::ExprId;
use crate::rewrite::Fix;

pub fn run(stage: &mut Stage) {
    point_free::run(stage);
    ands::run(stage);
    singletons::run(stage);
    tail_mod_cons::run(stage);
}

/// Takes the fix for an expression, unless that is to stay as it is.
fn apply(stage: &mut Stage, map: &ItemMap, id: ExprId, fix: Fix) -> Option<()> {
    let (item, place) = (map.item, map.places[id]);
    let is_wanted = !stage.must_stay(map, place.owner, item.span(id))
        && stage.switch(map, place.owner) != Some(Switch::Unchosen);
    (is_wanted && !item.item.is_located && !place.is_dead && !place.is_opaque).then_some(())?;
    stage.apply(item.item.file, fix).ok()
}
