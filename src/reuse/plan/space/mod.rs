//! Keeps a reuse safe for space. A dead cell waits from its match to its reuse, and that can cost:
//!
//! - the heap, since its old fields stay alive. In `Job (buffer, _) -> Job (empty, run (n - 1))` every
//!   level of the recursion would keep its buffer;
//! - the stack, since it takes a slot in the frame. In `x :: r -> add x (sums r)` a list that used to
//!   fit would overflow.
//!
//! `growth` finds the calls during which memory may grow, and `liveness` what the original keeps alive
//! across them. `descent` finds the recursion along a list, `frames` what fits in its frames, and `waits` decides.

mod descent;
mod findings;
mod frames;
mod growth;
mod holding;
mod liveness;
mod waits;

pub use findings::{Findings, Space};
pub use holding::Holding;
pub use waits::Waits;

use crate::reuse::analysis::{Component, Failure, Trace};
use findings::{Found, Growth};
use liveness::Liveness;

impl Space<'_> {
    /// Takes in a component whose callees are in already.
    pub fn add(&mut self, component: &Component, traces: &[Result<Trace, Failure>]) {
        let recursion = descent::recursion(self.program, component, &self.found);
        let growth = growth::of_component(self.program, &self.found, component, recursion.shrinks);
        for ((&id, deep), tail_calls) in
            component.members.iter().zip(recursion.deep).zip(recursion.tail_calls)
        {
            self.found.insert(id, Found { growth, whole: Vec::new(), deep, tail_calls });
        }
        if growth == Growth::Unbounded {
            self.find_whole(component, traces);
        }
    }

    /// A greatest fixpoint: a recursion that drops nothing at any level drops nothing.
    fn find_whole(&mut self, component: &Component, traces: &[Result<Trace, Failure>]) {
        let mut members = Vec::new();
        for (&id, trace) in component.members.iter().zip(traces) {
            self.found[id].whole = vec![trace.is_ok(); self.program.instances[id].parameters.len()];
            members.push(trace.as_ref().ok().map(|trace| (trace, Liveness::of(trace, self))));
        }
        let mut stale = Vec::from_iter(0..members.len());
        while let Some(index) = stale.pop() {
            let (id, Some((trace, liveness))) = (component.members[index], &members[index]) else { continue };
            let stays = |(position, &was): (usize, &bool)| {
                was && liveness.keeps_whole(self, trace, id, position, &[])
            };
            let whole: Vec<_> = self.found[id].whole.iter().enumerate().map(stays).collect();
            if whole != self.found[id].whole {
                self.found[id].whole = whole;
                stale.extend(&component.callers[index]);
            }
        }
    }
}
