//! A fault of the tool that costs a whole function or file its edits.

use crate::front::ids::FileId;
use crate::front::syntax::Span;

/// Its spans are in the user's text.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Setback {
    pub file: FileId,
    /// What stays as it is written.
    pub region: Span,
    /// Where the fault showed.
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Unproved,
    Overlap,
    Syntax,
}
