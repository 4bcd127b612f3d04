//! Bytes to trees, by tree-sitter. Nothing here knows what a name means.

mod annotations;
mod causes;
mod edited;
mod grammar;
mod lexer;
mod lines;
mod misreadings;
mod outline;
mod oxcaml;
mod parentheses;
mod parse;
mod reading;
mod span;
#[cfg(test)]
mod tests;
mod tree;

pub use annotations::{Annotation, AnnotationKind, Flaw, Mistake, annotations};
pub use lines::Lines;
pub use outline::{Attribute, Outline};
pub use reading::{Dialect, ParseError};
pub use span::Span;
pub use tree::{Node, NodeId, Tree};
