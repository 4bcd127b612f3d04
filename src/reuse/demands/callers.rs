//! Follows the flags that a demand needs up through every call, until each is set or can't be.

use super::Cause;
use super::cause::Steps;
use super::prover::Prover;
use crate::front::syntax::Span;
use crate::reuse::analysis::{Flag, Flags, slot_kinds};
use crate::reuse::core::{Form, InstanceId, Origin, Var};
use crate::reuse::plan::{CallPlan, Decline, Kept, Obstacle, Source};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

impl Prover<'_> {
    /// Gives an instance that nothing calls, if the flags rest on a promise of its caller.
    pub(super) fn ask_callers(
        &self,
        instance: InstanceId,
        flags: Flags,
    ) -> Result<Option<InstanceId>, Steps> {
        let mut uncalled = None;
        let mut pending: VecDeque<_> = flags.iter().map(|flag| (instance, flag)).collect();
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        while let Some((callee, flag)) = pending.pop_front() {
            uncalled = uncalled.or(self.reach.uncalled.get(&callee).copied());
            if let Some(&escape) = self.reach.escapes.get(&callee) {
                let in_library = self.in_library(callee).then(|| self.outside_library(callee, vec![escape]));
                return Err(in_library.unwrap_or(vec![escape]));
            }
            for &(caller, call) in self.reach.callers.get(&callee).into_iter().flatten() {
                let needed =
                    self.pass(caller, call, flag).map_err(|steps| self.outside_library(caller, steps))?;
                pending.extend(needed.iter().map(|flag| (caller, flag)).filter(|&need| seen.insert(need)));
            }
        }
        Ok(uncalled)
    }

    /// The caller's flags under which one of its calls sets a flag of the callee.
    pub(super) fn pass(&self, caller: InstanceId, index: usize, flag: Flag) -> Result<Flags, Steps> {
        let (plan, allocs) = (&self.plan.instances[caller], &self.program.source.allocs);
        let call = &plan.calls[index];
        let gives = |argument| self.step(caller, call.span, Cause::Gives(argument));
        if let Some((flags, sources)) = call
            .passed()
            .find(|passed| passed.0 == flag)
            .and_then(|passed| Some((passed.1.flags()?, passed.2)))
        {
            // The plan may copy a top-level literal, but a copy is not the value that the call names.
            let global = sources.iter().find_map(|source| match *source {
                Source::Literal(site) if allocs[site].operands.is_empty() => Some(allocs[site].span),
                _ => None,
            });
            return global
                .map_or(Ok(flags), |span| Err(vec![gives(None), self.step(caller, span, Cause::Global)]));
        }
        let kept = call.kept.iter().find(|kept| kept.0 == flag).map(|kept| kept.1);
        let blocked = |why| self.blocked(caller, call.span, Obstacle::Declined(why));
        let blocker = match (plan.failure, kept, flag) {
            (Some(failure), ..) => self.step(caller, call.span, Cause::Failed(failure)),
            (_, Some(Kept::Cells(why)), _) => blocked(why),
            (_, Some(Kept::PassedTwice), _) => self.step(caller, call.span, Cause::Aliased),
            _ if self.is_closed(caller, call) => self.step(caller, call.span, Cause::Closed),
            (.., Flag::Unshared(_)) => self.step(caller, call.span, Cause::Sharing),
            (.., Flag::Unobserved) => blocked(Decline::NotOurs(Span::default())),
            _ => blocked(Decline::NoCell),
        };
        Err(vec![gives(self.argument(caller, call, flag)), blocker])
    }

    /// Whether the text of a call can only name the original function.
    fn is_closed(&self, caller: InstanceId, call: &CallPlan) -> bool {
        let (source, caller) = (&self.program.source, &self.program.instances[caller]);
        source.functions[caller.function].off
            || matches!(call.callee, Origin::Mention(index) if !source.is_open(caller.mentions[index].reference))
    }

    /// The variable that a flag of a call is about.
    fn argument(&self, caller: InstanceId, plan: &CallPlan, flag: Flag) -> Option<Var> {
        let (Flag::Owned(slot) | Flag::Unshared(slot)) = flag else { return None };
        let mut arguments = &[][..];
        self.program.instances[caller].body.walk(&mut |expr| match &expr.form {
            Form::Call(call) if (expr.span, call.target) == (plan.span, plan.target) => {
                arguments = &call.arguments
            }
            _ => {}
        });
        let types = self.program.instances[plan.target].parameters.iter().map(|parameter| parameter.1);
        let slots = |(&var, ty)| std::iter::repeat_n(var, slot_kinds(&self.program.types, ty).len());
        arguments.iter().zip(types).flat_map(slots).nth(slot)
    }

    /// The user can't see our forms of Stdlib, so what fails in one is shown at a call that leads there.
    fn outside_library(&self, mut instance: InstanceId, mut steps: Steps) -> Steps {
        let mut seen = FxHashSet::default();
        while self.in_library(instance)
            && seen.insert(instance)
            && let Some(&(caller, call)) =
                self.reach.callers.get(&instance).and_then(|callers| callers.first())
        {
            let span = self.plan.instances[caller].calls[call].span;
            let cause = |step: &super::Step| match step.cause {
                Cause::Gives(_) => Cause::Gives(None),
                Cause::Returned => Cause::Obstacle(Obstacle::Declined(Decline::StillUsed(span))),
                other => other,
            };
            (instance, steps) =
                (caller, steps.iter().map(|step| self.step(caller, span, cause(step))).collect());
        }
        steps
    }
}
