//! The one way to change a program.
//!
//! An `Output` is the new text of one construct, around the parts of the old that stay. A `Fix` is a group of
//! them that `Fixes` takes whole or not at all. Rendering gives the bytes, and a `SourceMap` back to the old.

mod exports;
mod fixes;
mod layout;
mod lines;
mod names;
mod render;
mod source_map;
#[cfg(test)]
mod tests;

pub use exports::Val;
pub use fixes::{Fix, Fixes, Layer, Output, Overlap, Snippet};
pub use layout::{Source, Text};
pub use names::Names;
pub use source_map::SourceMap;

/// For a declaration of our own, which may name what is deprecated and may be unused.
pub const SILENT: &str = "[@@warning \"-a\"] [@@alert \"-all\"]";
