//! Recursion under constructors, in the shapes that a loop can run.

use super::{AllocId, ReferenceId};
use crate::front::syntax::Span;

/// A function's call of itself, whose result only goes into the cells that the function returns.
///
/// It is either the innermost operand of a tail, as in `x :: y :: f r`, or bound just before, as in
/// `let a, b = f r in if x < p then (x :: a, b) else (a, x :: b)`. A loop builds those cells first,
/// and leaves a hole for each part of the result.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Step {
    /// The tail, or the whole `let`.
    pub span: Span,
    pub callee: ReferenceId,
    pub call: Span,
    pub binder: Option<Binder>,
    pub tails: Vec<Tail>,
}

/// The `let` of a step. Its variables occur only at the ends of chains.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binder {
    /// From the pattern to the end of the callee's name.
    pub head: Span,
    pub body: Span,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Tail {
    pub span: Span,
    /// The tuple of the chains, if there are several.
    pub tuple: Option<AllocId>,
    pub chains: Vec<Chain>,
}

/// Cells of one type, each in a field of the one before, and in the last a part of the call's result.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Chain {
    /// Outermost first, each with the field that leads on.
    pub cells: Vec<(AllocId, usize)>,
    pub end: usize,
}

impl Step {
    /// The number of holes that it leaves.
    pub fn width(&self) -> usize {
        self.tails[0].chains.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = (AllocId, usize)> {
        self.tails.iter().flat_map(|tail| &tail.chains).flat_map(|chain| chain.cells.iter().copied())
    }

    pub fn tuples(&self) -> impl Iterator<Item = AllocId> {
        self.tails.iter().filter_map(|tail| tail.tuple)
    }
}
