//! How the top of a file names OCaml's Stdlib where the project has a `stdlib.ml` of its own.
//!
//! `Stdlib.List` is an alias of the unit `Stdlib__List`, which can still be named. Stdlib's values are in scope there.

use crate::reuse::core::Assumed;

/// `text` is our own, and not the user's.
pub fn respelled(assumed: &Assumed, text: String) -> String {
    if !assumed.is_beside_own_stdlib {
        return text;
    }
    text.replace("let open Stdlib in", "").replace("  open Stdlib\n", "").replace("Stdlib.", "Stdlib__")
}
