//! What is known of the use of space by the instances that have been taken in.

use crate::front::syntax::Span;
use crate::reuse::core::{Program, Table};

pub struct Space<'p> {
    pub program: &'p Program,
    pub found: Findings,
}

/// No switch of a function changes them.
pub type Findings = Table<Found>;

pub struct Found {
    pub growth: Growth,
    /// For each parameter, whether all of it stays alive for as long as memory may grow. A caller that
    /// points to such an argument keeps nothing more alive. There are none unless it may grow without bound.
    pub whole: Vec<bool>,
    /// The calls that take a frame for each cell of a list.
    pub deep: Vec<Span>,
    /// The tail calls that go on with a recursion.
    pub tail_calls: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Growth {
    Nothing,
    /// A fixed number of cells, strings and arrays.
    Few,
    /// As many as it takes to rebuild its arguments.
    Cells,
    Unbounded,
}
