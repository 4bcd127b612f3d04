//! Whether a dead cell may wait for its reuse, and how.

use super::findings::Growth;
use super::holding::Holding;
use super::liveness::{Across, Liveness};
use super::{Space, frames};
use crate::front::syntax::Span;
use crate::reuse::analysis::{Point, Trace};
use crate::reuse::core::{InstanceId, Origin, Step, Urgency};
use crate::reuse::plan::Decline;
use crate::reuse::plan::symbolic::Waiting;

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
    /// Drops the `steps` if their loop would need more stack than the recursion. A function that is
    /// annotated to reuse its cells is asked to hold them, and has no waits.
    pub fn waits(&self, id: InstanceId, trace: &Trace, steps: &mut Vec<&Step>) -> Option<Waits<'_, 'p>> {
        let (source, instance) = (&self.program.source, &self.program.instances[id]);
        if source.demands.urgency.get(&id) == Some(&Urgency::Reuses) {
            return None;
        }
        // A loop's frame holds its holes, and stays for any tail call that is not a jump.
        let is_jump = |&span: &Span| {
            let event = trace.events.calls.iter().find(|event| event.span == span && event.call.target == id);
            let Some(Origin::Mention(index)) = event.map(|event| event.call.callee) else { return false };
            let reference = &source.references[instance.mentions[index].reference];
            reference.extensible
                && reference.span.start == span.start
                && source.functions[instance.function].tails.contains(&span)
        };
        let nests = |steps: &[&Step]| {
            self.found[id].deep.iter().any(|&call| steps.iter().all(|step| step.call != call))
        };
        // Our own forms are tested for their stack.
        let is_own = !source.counts_on_loop(instance.function);
        if is_own && !steps.is_empty() && (nests(steps) || !self.found[id].tail_calls.iter().all(is_jump)) {
            steps.clear();
        }
        Some(Waits { space: self, id, liveness: None, is_deep: is_own && nests(steps) })
    }
}

impl Waits<'_, '_> {
    pub fn allow(&mut self, trace: &Trace, holding: &Holding) -> Result<Waiting, Decline> {
        let (space, holder, mut waiting) = (self.space, holding.holder, Waiting::default());
        let liveness = &*self.liveness.get_or_insert_with(|| Liveness::of(trace, space));
        let waits = liveness.waits_before(trace, holding.point, holder.since);
        let waits: Vec<_> = waits.map(|wait| Across { liveness, space, trace, wait }).collect();
        if self.is_deep {
            return frames::hold(self.id, holding, &waits);
        }
        for across in waits {
            let span = across.wait.span;
            match holding.step.filter(|step| step.call == span) {
                Some(step) => {
                    let hole =
                        step.holes().find(|cell| holding.alloc.is_some_and(|alloc| alloc.site == cell.0));
                    waiting.needs_loop =
                        (space.found[self.id].deep.contains(&span) || across.leaks(holder)).then_some(span);
                    waiting.clears_hole =
                        hole.is_some_and(|(_, field)| across.hole_leaks(holder.fields[field]));
                }
                None if across.leaks(holder) => return Err(Decline::Space(span)),
                None => {}
            }
        }
        Ok(waiting)
    }

    /// Whether the caller's cell, of whose fields nothing is known, may wait until `point`.
    pub fn allow_spare(&mut self, trace: &Trace, point: Point) -> bool {
        let liveness = self.liveness.get_or_insert_with(|| Liveness::of(trace, self.space));
        liveness.waits_before(trace, point, 0).all(|wait| wait.growth < Growth::Cells)
    }
}
