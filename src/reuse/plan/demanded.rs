//! Plans what the annotations of one instance demand, before anything else can take their cells.
//!
//! The proof is the usual one. An annotation only picks the cell, and asks for the reason of a failure.

use super::insertion::{Consumer, Insertion, Role};
use super::symbolic::{Decline, InstancePlan, Obstacle};
use crate::front::syntax::Span;
use crate::reuse::analysis::{Consumed, Guard};

impl Insertion<'_, '_> {
    pub(super) fn meet_demands(&mut self, consumers: &mut [Consumer], plan: &mut InstancePlan) {
        let donors = &self.program.source.demands.donors;
        for index in 0..self.cells.trace.events.allocs.len() {
            let Some(&(demand, _)) = donors.get(&self.cells.trace.events.allocs[index].site) else {
                continue;
            };
            let consumer =
                consumers.iter_mut().find(|found| matches!(found.role, Role::Alloc(own) if own == index));
            let guard = match consumer {
                Some(consumer) => self.give_named_cell(index, consumer, plan),
                None => Err(Obstacle::Declined(Decline::InGuard)),
            };
            plan.demanded.guards.push((demand, guard));
        }
        for consumed in self.cells.trace.events.consumed.clone() {
            plan.demanded.guards.push((consumed.demand, self.consume(&consumed).map_err(Obstacle::Declined)));
        }
    }

    fn give_named_cell(
        &mut self,
        index: usize,
        consumer: &mut Consumer,
        plan: &mut InstancePlan,
    ) -> Result<Guard, Obstacle> {
        let trace = &*self.cells.trace;
        let (holders, named) = (&trace.events.holders, trace.events.allocs[index].named_donor);
        let mut candidates =
            trace.holders(consumer.context).filter(|&held| Some(holders[held].value) == named).peekable();
        candidates.peek().ok_or(Obstacle::NotMatched)?;
        let fits =
            |&held: &usize| self.program.types.layout(holders[held].kind) == Some(consumer.wanted.layout);
        let holder = candidates.find(fits).ok_or(Obstacle::OtherShape)?;
        drop(candidates);
        let held = holders[holder].clone();
        let gift = self.take(consumer, holder).map_err(Obstacle::Declined)?;
        let guard = gift.guard;
        consumer.served = true;
        self.serve(consumer, gift, held.kind, &held.fields, &[], plan);
        Ok(guard)
    }

    /// The cell is not freed here, so that an allocation in the arm can still take it.
    fn consume(&mut self, consumed: &Consumed) -> Result<Guard, Decline> {
        let (Some(kind), Some(context)) = (consumed.kind, consumed.context) else {
            return Err(Decline::NotOurs(Span::default()));
        };
        if context.in_guard {
            return Err(Decline::InGuard);
        }
        let around = self.cells.around(context.point);
        match self.cells.dead(kind, &consumed.root, context.point, &around, Span::default()) {
            Err(Decline::StillUsed(span))
                if consumed.passed_on && (span.range().is_empty() || consumed.arm.contains(span)) =>
            {
                Ok(self.cells.trace.ownership.of(&consumed.root))
            }
            outcome => outcome,
        }
    }
}
