//! Warns the clients of an installed library off its variants, each of which overwrites its argument.

use super::context::Context;
use crate::reuse::core::{Audience, Reference};
use crate::rewrite::Text;

const ALERT: &str =
    "alert reuse_ml \"Only code that reuse-ml wrote may call this. It overwrites its arguments.\"";

/// For a file whose calls are proved.
pub const PERMISSION: &str = "[@@@alert \"-reuse_ml\"];;\n";

/// For the end of a `val`.
pub fn alert() -> String {
    format!(" [@@{ALERT}]")
}

/// Items for the place `at`, where the documentation may be stopped already.
pub fn undocumented(text: &Text, at: u32, items: &str) -> String {
    let (start, stop) = text.undocumented(at);
    format!("{start}{items}{stop}")
}

/// Binds names again with the alert, which an attribute in a `let rec` would raise in its own group.
pub fn rebinding(text: &Text, at: u32, names: impl Iterator<Item = String>) -> String {
    let bindings =
        Vec::from_iter(names.map(|name| format!("({name} [@{ALERT}]) = {name} [@@warning \"-32\"]")));
    undocumented(text, at, &format!("let {}", bindings.join(" and ")))
}

/// Whether the variant that a reference names may carry the alert.
pub fn is_public(context: &Context, reference: &Reference) -> bool {
    let (source, units) = (&context.program.source, &context.program.units);
    let gates = reference.route.iter().map(|&gate| source.gates[gate].file);
    source.functions[reference.target].parent.is_none()
        && gates
            .chain([source.item_of(reference.target).file])
            .any(|file| units.audience(file) == Audience::Everyone)
}
