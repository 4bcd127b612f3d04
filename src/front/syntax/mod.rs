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
#[cfg(test)]
mod tests;
mod tree;

pub use annotations::{Annotation, AnnotationKind, Flaw, Mistake, annotations};
pub use lines::Lines;
pub use outline::Outline;
pub use tree::{Node, NodeId, Tree};

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn at(offset: u32) -> Self {
        Self::new(offset, offset)
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Implementation,
    Interface,
}

/// Why a file has no tree.
#[derive(Debug)]
pub struct ParseError {
    pub span: Span,
    pub message: String,
}
