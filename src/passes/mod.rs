//! The safe passes. Each is a folder with one entry point, `run`, and prints ordinary OCaml with no cast.

pub mod expand;
mod finding;
pub mod fuse;
pub mod isolate;
pub mod lift;
pub mod specialise;
mod stage;
#[cfg(test)]
mod testing;

pub use finding::{Finding, Subject, Verdict};
pub use stage::{Pass, Settings, Stage};
