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
//! let+ (a, b) = (let x = left in let y = right in ( and+ ) x y) in Add (a, b)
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

pub fn run(stage: &mut Stage) {
    point_free::run(stage);
    ands::run(stage);
    singletons::run(stage);
    tail_mod_cons::run(stage);
}
