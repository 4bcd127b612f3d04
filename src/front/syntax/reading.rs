//! How a file is to be read, and why it could not be.

use super::span::Span;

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
