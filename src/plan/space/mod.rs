//! Keeps a reuse safe for space. A dead cell waits from its match to its reuse, and that can cost:
//!
//! - the heap, since its old fields stay alive. In `Job (buffer, _) -> Job (empty, run (n - 1))` every
//!   level of the recursion would keep its buffer;
//! - the stack, since it takes a slot in the frame. In `x :: r -> add x (sums r)` a list that used to
//!   fit would overflow.
//!
//! `growth` finds the calls during which memory may grow, and `liveness` what the original keeps alive
//! across them. `descent` finds the recursion along a list.

mod descent;
mod growth;
mod liveness;

use super::symbolic::Decline;
use crate::analysis::{Component, Failure, Holder, Point, Trace};
use crate::ir::{InstanceId, Program, Step, Urgency};
use crate::syntax::Span;
use growth::Growth;
use la_arena::ArenaMap;
use liveness::{Liveness, Wait};

pub struct Space<'p> {
    program: &'p Program,
    growth: ArenaMap<InstanceId, Growth>,
    /// For each parameter, whether all of it stays alive for as long as memory may grow. A caller that
    /// points to such an argument keeps nothing more alive.
    whole: ArenaMap<InstanceId, Vec<bool>>,
    /// The calls that take a frame for each cell of a list.
    deep: ArenaMap<InstanceId, Vec<Span>>,
}

/// What a reuse asks of the loop that may run its step.
#[derive(Clone, Copy, Default)]
pub struct Waiting {
    /// The cell may not wait for this call, so there is no reuse without the loop.
    pub needs_loop: Option<Span>,
    /// The hole may not keep its old value until it is filled.
    pub clears_hole: bool,
}

/// The waits of one instance.
pub struct Waits<'s, 'p> {
    space: &'s Space<'p>,
    id: InstanceId,
    /// Found when a reuse first asks.
    liveness: Option<Liveness>,
    /// It recurses along a list with no loop, so its frame must not grow.
    pub is_deep: bool,
}

impl<'p> Space<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, growth: ArenaMap::default(), whole: ArenaMap::default(), deep: ArenaMap::default() }
    }

    /// Takes in a component whose callees are in already.
    pub fn add(&mut self, component: &Component, traces: &[Result<Trace, Failure>]) {
        let recursion = descent::recursion(self.program, component);
        let growth = growth::of_component(self.program, &self.growth, component, recursion.shrinks);
        for (&id, deep) in component.members.iter().zip(recursion.deep) {
            self.growth.insert(id, growth);
            self.deep.insert(id, deep);
        }
        if growth == Growth::Unbounded {
            self.find_whole(component, traces);
        }
    }

    /// A greatest fixpoint: a recursion that drops nothing at any level drops nothing.
    fn find_whole(&mut self, component: &Component, traces: &[Result<Trace, Failure>]) {
        let mut members = Vec::new();
        for (&id, trace) in component.members.iter().zip(traces) {
            self.whole.insert(id, vec![trace.is_ok(); self.program.instances[id].parameters.len()]);
            members.push(trace.as_ref().ok().map(|trace| (trace, Liveness::of(trace, self))));
        }
        let mut stale = Vec::from_iter(0..members.len());
        while let Some(index) = stale.pop() {
            let (id, Some((trace, liveness))) = (component.members[index], &members[index]) else { continue };
            let stays = |(position, &was): (usize, &bool)| {
                was && liveness.keeps_whole(self, trace, id, position, &[])
            };
            let whole: Vec<_> = self.whole[id].iter().enumerate().map(stays).collect();
            if whole != self.whole[id] {
                self.whole[id] = whole;
                stale.extend(&component.callers[index]);
            }
        }
    }

    /// `steps` are those that a loop could run. A function that is annotated to reuse its cells is
    /// asked to hold them, and has no waits.
    pub fn waits(&self, id: InstanceId, steps: &[&Step]) -> Option<Waits<'_, 'p>> {
        let is_deep = self.deep[id].iter().any(|&call| steps.iter().all(|step| step.call != call));
        let is_demanded = self.program.source.demands.urgency.get(&id) == Some(&Urgency::Reuses);
        (!is_demanded).then_some(Waits { space: self, id, liveness: None, is_deep })
    }
}

impl Waits<'_, '_> {
    /// Whether a matched cell may wait until `point`. `step` has the call that a loop would make after
    /// the reuse, and the field that it would leave as a hole.
    pub fn allow(
        &mut self,
        trace: &Trace,
        holder: &Holder,
        point: Point,
        step: Option<(Span, Option<usize>)>,
    ) -> Result<Waiting, Decline> {
        let (space, mut waiting) = (self.space, Waiting::default());
        let liveness = self.liveness.get_or_insert_with(|| Liveness::of(trace, space));
        for wait in liveness.waits_before(trace, point, holder.since) {
            let leaks = || wait.grows && !liveness.covers_fields(space, trace, holder, wait);
            match step.filter(|step| step.0 == wait.span) {
                Some((call, hole)) => {
                    waiting.needs_loop = (space.deep[self.id].contains(&call) || leaks()).then_some(call);
                    waiting.clears_hole =
                        hole.is_some_and(|field| !liveness.covers_hole(space, trace, holder, field, wait));
                }
                None if self.is_deep => return Err(Decline::Stack(wait.span)),
                None if leaks() => return Err(Decline::Space(wait.span)),
                None => {}
            }
        }
        Ok(waiting)
    }

    /// Whether the caller's cell, of whose fields nothing is known, may wait until `point`.
    pub fn allow_spare(&mut self, trace: &Trace, point: Point) -> bool {
        let liveness = self.liveness.get_or_insert_with(|| Liveness::of(trace, self.space));
        liveness.waits_before(trace, point, 0).all(|wait: &Wait| !wait.grows)
    }
}
