//! The way from an annotation to what blocks it.

use crate::front::syntax::Span;
use crate::reuse::core::{Expense, FileId, Frozen, Var};
use crate::reuse::plan::{Failure, Obstacle};

pub type Steps = Vec<Step>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Step {
    pub file: FileId,
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// This call must give an argument up.
    Gives(Option<Var>),
    /// An in-place function runs the next step through this call.
    Calls,
    /// This allocation must take a dead cell.
    Allocates,
    Obstacle(Obstacle),
    /// Another argument may hold the same cells.
    Aliased,
    /// The value may reach one of its cells by two paths.
    Sharing,
    /// The text of the call can only name the original function.
    Closed,
    /// The cell is part of what this function returns.
    Returned,
    /// This is a top-level value.
    Global,
    /// The function gets to code that is not known.
    Escapes,
    Frozen(Frozen),
    Failed(Failure),
    Expense(Expense),
    /// This call of a Stdlib function allocates.
    Stdlib,
    /// The `x` of `[@reuse.at x]` is no local variable.
    Unbound,
    /// A `[@reuse.consume]` matches only constants.
    NothingToConsume,
    /// The demand is proved, but this is not printed as it needs.
    NotInOutput,
}
