//! From bytes to trees.

pub mod syntax;
