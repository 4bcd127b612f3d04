//! The flags under which an instance allocates nothing, and neither does anything that it calls.

use super::Cause;
use super::cause::Steps;
use super::prover::Prover;
use crate::front::syntax::Span;
use crate::reuse::analysis::{Flag, Flags, Guard};
use crate::reuse::core::{AllocSite, Expense, Form, Frozen, InstanceId, Primitive, Urgency};
use crate::reuse::plan::{Decline, Obstacle};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub type Frugal = BTreeMap<InstanceId, Result<Flags, Steps>>;

/// Whether the compiler builds this cell at run time.
pub fn is_built(site: &AllocSite) -> bool {
    site.frozen != Some(Frozen::Virtual) && !site.constant
}

impl Prover<'_> {
    /// A least fixpoint: the flags only grow, and a failure stays.
    pub(super) fn frugal_flags(&self) -> Frugal {
        let urgent = self.program.source.demands.urgency.iter().filter(|urgent| *urgent.1 == Urgency::Reuses);
        let mut frugal: Frugal = urgent.map(|(&id, _)| (id, self.own_flags(id))).collect();
        let members: Vec<_> = frugal.keys().rev().copied().collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in &members {
                if let Ok(flags) = frugal[&id] {
                    let grown = self.with_callees(id, flags, &frugal);
                    changed |= grown != Ok(flags);
                    frugal.insert(id, grown);
                }
            }
        }
        frugal
    }

    /// A spare cell is no argument, so the function that makes the promise can't count on one.
    pub(super) fn in_place(&self, id: InstanceId, frugal: &Frugal) -> Result<Flags, Steps> {
        let (flags, plan) = (frugal[&id].clone()?, &self.plan.instances[id]);
        if !flags.has(Flag::Spare) {
            return Ok(flags);
        }
        let is_spare = |guard: Guard| guard.flags().is_some_and(|flags| flags.has(Flag::Spare));
        let alloc = plan
            .allocs
            .iter()
            .find(|alloc| alloc.outcome.as_ref().is_ok_and(|(gift, _)| is_spare(gift.guard)));
        let call =
            plan.calls.iter().find(|call| call.spare.as_ref().is_some_and(|gift| is_spare(gift.guard)));
        let span =
            alloc.map(|alloc| self.program.source.allocs[alloc.site].span).or(call.map(|call| call.span));
        Err(self.unserved(
            id,
            span.unwrap_or_default(),
            alloc.and_then(|alloc| alloc.unmatched).unwrap_or(Decline::NoCell),
        ))
    }

    fn unserved(&self, id: InstanceId, span: Span, why: Decline) -> Steps {
        vec![self.step(id, span, Cause::Allocates), self.blocked(id, span, Obstacle::Declined(why))]
    }

    /// The body of an `if%owned` that does not run when the caller promises all that it can.
    fn is_skipped(&self, id: InstanceId, span: Span) -> bool {
        let choice = self.plan.instances[id].choice;
        choice.is_some_and(|choice| choice.skipped(choice.guard.flags().unwrap_or_default()).contains(span))
    }

    fn own_flags(&self, id: InstanceId) -> Result<Flags, Steps> {
        let (source, plan) = (&self.program.source, &self.plan.instances[id]);
        let function = &source.functions[self.program.instances[id].function];
        if let Some(failure) = plan.failure {
            return Err(vec![self.step(id, function.span, Cause::Failed(failure))]);
        }
        if let Some((span, expense)) = self.first_expense(id) {
            return Err(vec![self.step(id, span, Cause::Expense(expense))]);
        }
        let mut flags = plan.choice.and_then(|choice| choice.guard.flags()).unwrap_or_default();
        for &site in &function.allocs {
            let AllocSite { span, frozen, .. } = source.allocs[site];
            if !is_built(&source.allocs[site]) || self.is_skipped(id, span) {
                continue;
            }
            match plan.allocs.iter().find(|alloc| alloc.site == site).map(|alloc| &alloc.outcome) {
                Some(Ok((gift, _))) => flags = flags.union(gift.guard.flags().unwrap_or_default()),
                Some(&Err(why)) => return Err(self.unserved(id, span, why)),
                None => {
                    let cause = frozen.map_or(Cause::Expense(Expense::NotUnderstood), Cause::Frozen);
                    return Err(vec![self.step(id, span, Cause::Allocates), self.step(id, span, cause)]);
                }
            }
        }
        Ok(flags)
    }

    fn first_expense(&self, id: InstanceId) -> Option<(Span, Expense)> {
        let instance = &self.program.instances[id];
        let (mut called, mut opaque) = (FxHashSet::default(), FxHashSet::default());
        instance.body.walk(&mut |expr| match expr.form {
            Form::Call(_) => _ = called.insert(expr.span),
            Form::Primitive(Primitive::Keep | Primitive::Run, _) => _ = opaque.insert(expr.span),
            _ => {}
        });
        let expenses = self.program.source.demands.expenses.get(&instance.function)?;
        expenses.iter().filter(|expense| !self.is_skipped(id, expense.0)).find_map(|&(span, expense)| {
            match expense {
                // Only a caller outside the project supplies this function, and answers for it.
                Expense::Application { of_variable: true } if !self.reach.run.contains(&id) => None,
                Expense::Application { .. } if !opaque.contains(&span) => {
                    (!called.contains(&span)).then_some((span, Expense::Closure))
                }
                _ => Some((span, expense)),
            }
        })
    }

    fn with_callees(&self, id: InstanceId, mut flags: Flags, frugal: &Frugal) -> Result<Flags, Steps> {
        let calls = self.plan.instances[id].calls.iter().enumerate();
        for (index, call) in calls.filter(|call| !self.is_skipped(id, call.1.span)) {
            match frugal.get(&call.target) {
                Some(Ok(needed)) => {
                    for flag in needed.iter() {
                        let passed = self.pass(id, index, flag).map_err(|steps| match flag {
                            Flag::Spare => self.unserved(id, call.span, Decline::NoCell),
                            _ => steps,
                        });
                        flags = flags.union(passed?);
                    }
                }
                Some(Err(steps)) => return Err(self.through(id, call.span, steps)),
                // The instance has a demand of another kind, and runs for no in-place function.
                None => {}
            }
        }
        Ok(flags)
    }

    /// Puts a call before what fails in its callee, and leaves out the steps inside Stdlib.
    fn through(&self, id: InstanceId, call: Span, steps: &Steps) -> Steps {
        let in_library = |step: &&super::Step| {
            self.program.source.items.values().any(|item| item.in_library && item.file == step.file)
        };
        match steps.last().filter(in_library) {
            _ if self.in_library(id) => steps.clone(),
            Some(_) => vec![self.step(id, call, Cause::Stdlib)],
            None => [self.step(id, call, Cause::Calls)].into_iter().chain(steps.iter().copied()).collect(),
        }
    }
}
