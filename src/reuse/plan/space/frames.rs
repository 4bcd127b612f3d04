//! Holds a dead cell in a recursion along a list, with no larger frame.
//!
//! ```ocaml
//! let rec go = function [] -> [] | x :: r -> f x :: go r
//! ```
//!
//! During `go r` the original holds the cell too, to read `x` from it later. During `f x` it holds the
//! result of `go r` instead, so that result is parked in the cell.

use super::holding::Holding;
use super::liveness::{Across, Wait};
use crate::front::syntax::Span;
use crate::reuse::analysis::{LateRead, Position, Trace};
use crate::reuse::core::{Donor, InstanceId, Operand};
use crate::reuse::plan::Decline;
use crate::reuse::plan::symbolic::Waiting;
use std::ops::Range;

/// An allocation with the recursive call as one of its operands. Those run from the last field to the first.
struct Recursive<'a> {
    trace: &'a Trace<'a>,
    operands: &'a [Operand],
    positions: Range<Position>,
    field: usize,
    call: &'a Wait,
}

impl Recursive<'_> {
    fn runs_later(&self, span: Span) -> bool {
        self.operands.iter().any(|operand| operand.field < self.field && operand.span.contains(span))
    }

    fn reads_later(&self, at: Position) -> bool {
        (self.positions.start..self.call.point.position).contains(&at)
            && self.trace.heap.timeline.beside(self.call.point).any(|operand| operand.contains(&at))
    }
}

/// `waits` are all that the cell would wait for.
pub fn hold(id: InstanceId, holding: &Holding, waits: &[Across]) -> Result<Waiting, Decline> {
    let (Some(first), &Holding { holder, point, alloc, .. }) = (waits.first(), holding) else {
        return Ok(Waiting::default());
    };
    let (space, trace, program) = (first.space, first.trace, first.space.program);
    // The compiler may take a tuple apart, and then read its operands after it.
    let alloc = alloc.filter(|alloc| !program.types.is_tuple(program.source.allocs[alloc.site].constructor));
    let positions = alloc.map_or(0..0, |alloc| alloc.since..point.position);
    let site = alloc.map(|alloc| &program.source.allocs[alloc.site]);
    let site = site.filter(|site| site.base.is_none() && site.literal.is_none());
    let operands = site.map_or(&[][..], |site| &site.operands);
    let around =
        operands.iter().filter(|operand| space.found[id].deep.contains(&operand.span)).find_map(|operand| {
            let call = waits.iter().find(|across| across.wait.span == operand.span)?.wait;
            Some(Recursive { trace, operands, positions: positions.clone(), field: operand.field, call })
        });

    let runs_later =
        |across: &&Across| around.as_ref().is_some_and(|around| around.runs_later(across.wait.span));
    let reads_later = |at| around.as_ref().is_some_and(|around| around.reads_later(at));
    let (later, earlier): (Vec<&Across>, Vec<&Across>) = waits.iter().partition(runs_later);
    if let Some(across) = earlier.iter().find(|it| !it.holds(holder, |at| it.is_later(at) || reads_later(at)))
    {
        return Err(Decline::Stack(across.wait.span));
    }

    let parked = around.as_ref().filter(|_| !later.is_empty());
    let afterwards = trace.heap.timeline.around(point);
    // A variable that had to be forced would take room of its own.
    let stays_late = |late: &LateRead| {
        let own = holder.fields.iter().position(|field| field.value == Some(late.value));
        let is_spoilt = parked.is_some_and(|parked| own.is_none_or(|own| own == parked.field));
        late.aliases.iter().all(|at| positions.contains(at))
            && !late.uses.iter().any(|&at| afterwards.is_after(at) || is_spoilt && reads_later(at))
    };
    let is_outermost = matches!(holder.donor, Donor::Matched(_)) && holder.above.is_empty();
    if !is_outermost || !first.variables(holder).is_some_and(|mut all| all.all(|(_, late)| stays_late(late)))
    {
        return Err(Decline::Stack(first.wait.span));
    }
    let parks = parked.map(|parked| (parked.field, parked.call.point));
    Ok(Waiting { parks, reads_late_since: alloc.map(|alloc| alloc.since), ..Waiting::default() })
}
