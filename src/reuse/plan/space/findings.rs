//! What is known of the use of space by the instances that have been taken in.

use super::growth::Growth;
use crate::front::syntax::Span;
use crate::reuse::core::{InstanceId, Program};
use la_arena::ArenaMap;

pub struct Space<'p> {
    pub program: &'p Program,
    pub found: Findings,
}

/// What a `Space` has found, apart from the program. No switch of a function changes it.
#[derive(Default)]
pub struct Findings {
    pub growth: ArenaMap<InstanceId, Growth>,
    /// For each parameter, whether all of it stays alive for as long as memory may grow. A caller that
    /// points to such an argument keeps nothing more alive.
    pub whole: ArenaMap<InstanceId, Vec<bool>>,
    /// The calls that take a frame for each cell of a list.
    pub deep: ArenaMap<InstanceId, Vec<Span>>,
    /// The tail calls that go on with a recursion.
    pub tail_calls: ArenaMap<InstanceId, Vec<Span>>,
}
