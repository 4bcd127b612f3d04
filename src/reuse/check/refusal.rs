//! What the checkers refuse, and by which rule.

use crate::front::syntax::Span;
use crate::reuse::core::FunctionId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    NoCell,
    UsedAfterReuse,
    ReusedTwice,
    Aliased,
    Sharing,
    Kept,
    Exposed,
    Literal,
    InGuard,
    Limit,
    Place,
    Field,
    LateRead,
    Hole,
    Unrolled,
    Stack,
    Layout,
    Immutable,
    Barrier,
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Refusal {
    /// The allocation that reuses a cell, or the call that gives one away.
    pub span: Span,
    pub rule: Rule,
    /// What stands in its way, or the same span.
    pub because: Span,
}

/// A refusal in one function's text. The plan should have none, so it is a fault of the tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    pub function: FunctionId,
    pub refusal: Refusal,
}
