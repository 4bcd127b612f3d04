//! Finds out why no call gives a cell up, by following the flags that a reuse needs up the call
//! graph, as far as the calls that withhold them.

use super::declines;
use super::model::{Related, Role};
use super::obstacles::Obstacle;
use super::places::Places;
use super::subject::Subject;
use crate::front::syntax::Span;
use crate::report::memory_types::Slots;
use crate::report::reasons;
use crate::reuse::analysis::{Flag, Guard};
use crate::reuse::core::{
    AllocId, FunctionId, GateForm, InstanceId, Origin, Program, Reference, ReferenceId, Var,
};
use crate::reuse::plan::{CallPlan, Kept};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The most calls that are blamed for one allocation, and that are looked at to find them.
const MAX_BLAMES: usize = 3;
const MAX_STEPS: usize = 1_000;

pub struct Callers<'a, 'o> {
    places: &'a Places<'o>,
    program: &'a Program,
    /// The calls of each instance from other functions.
    calls: FxHashMap<InstanceId, Vec<Call<'a>>>,
    /// The uses of each function outside itself, in the user's text.
    uses: FxHashMap<FunctionId, Vec<ReferenceId>>,
    /// The flags that would let each allocation reuse a cell.
    needs: FxHashMap<AllocId, Vec<(InstanceId, Guard)>>,
}

#[derive(Clone, Copy)]
struct Call<'a> {
    caller: InstanceId,
    plan: &'a CallPlan,
}

impl<'a, 'o> Callers<'a, 'o> {
    pub fn of(places: &'a Places<'o>) -> Self {
        let program = &places.outcome.program;
        let (calls, uses, needs) = Default::default();
        let mut all = Self { places, program, calls, uses, needs };
        for (caller, planned) in places.outcome.plan.instances.iter() {
            for plan in &planned.calls {
                all.calls.entry(plan.target).or_default().push(Call { caller, plan });
            }
            for alloc in &planned.allocs {
                if let Ok((gift, _)) = &alloc.outcome {
                    all.needs.entry(alloc.site).or_default().push((caller, gift.guard));
                }
            }
        }
        let source = &program.source;
        for (id, reference) in source.references.iter() {
            let inside = reference.function == reference.target
                || source.is_nested(reference.function, reference.target);
            if !inside && !source.in_library(reference.function) {
                all.uses.entry(reference.target).or_default().push(id);
            }
        }
        all
    }

    /// The nearest calls that keep an allocation from reusing a cell. If there are none, the
    /// functions at which the chain of calls ends.
    pub fn blame(&self, site: AllocId) -> Vec<Obstacle> {
        let needs = |instance, guard: Guard| {
            guard.flags().unwrap_or_default().iter().map(move |flag| (instance, flag))
        };
        let mut pending: VecDeque<_> =
            self.needs[&site].iter().flat_map(|&(instance, guard)| needs(instance, guard)).collect();
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        let (mut blames, mut reached, mut called) = (Vec::new(), Vec::new(), FxHashSet::default());
        let mut steps = 0..MAX_STEPS;
        while let Some((instance, flag)) = pending.pop_front().filter(|_| blames.len() < MAX_BLAMES) {
            let function = self.function(instance);
            reached.push(function);
            for (call, _) in self.calls_of(instance).zip(&mut steps) {
                // A recursive call has no say in whether the first cell is reused.
                let is_recursive = self.function(call.caller) == function;
                called.extend((!is_recursive).then_some(function));
                match call.plan.passed().find(|passed| passed.0 == flag) {
                    Some((_, guard, _)) => {
                        pending.extend(needs(call.caller, guard).filter(|&need| seen.insert(need)))
                    }
                    None if is_recursive => {}
                    None => add(&mut blames, self.withholding(call, flag)),
                }
            }
        }
        if blames.is_empty() && !steps.is_empty() {
            let ends = reached.into_iter().filter(|function| !called.contains(function));
            ends.for_each(|function| add(&mut blames, self.end_of_chain(function)));
        }
        blames
    }

    fn function(&self, instance: InstanceId) -> FunctionId {
        self.program.instances[instance].function
    }

    fn calls_of(&self, instance: InstanceId) -> impl Iterator<Item = Call<'a>> {
        self.calls.get(&instance).into_iter().flatten().copied()
    }

    fn in_library(&self, call: Call) -> bool {
        self.program.source.in_library(self.function(call.caller))
    }

    fn withholding(&self, call: Call, flag: Flag) -> Option<Obstacle> {
        if self.in_library(call) {
            let cause = "Stdlib's function can't give up the value that it passes on";
            let hint = "write the traversal as a recursive function of your own, which matches the value";
            return self.at_call(
                self.entry_to_library(call)?,
                "passes it on",
                plain("through stdlib", cause, hint),
            );
        }
        let kept = call.plan.kept.iter().find(|kept| kept.0 == flag).map(|kept| kept.1);
        let slot = if let Flag::Owned(slot) = flag { Some(slot) } else { None };
        let subject = slot.and_then(|slot| Subject::argument(self.places, call.caller, call.plan, slot));
        let obstacle = match (kept, flag) {
            (Some(Kept::Cells(why)), _) => {
                declines::of(self.places, call.caller, call.plan.span, why, subject)
            }
            (Some(Kept::PassedTwice), _) => self.passed_twice(call, subject),
            (Some(Kept::Empty), _) => return self.withholding_later(call.plan.target, flag),
            _ if self.closed_reference(call).is_some() => self.pinned(call),
            (None, Flag::Unshared(_)) => plain(
                "inner sharing",
                "one cell may be reached by two paths",
                "build the argument so that no part of it is used twice",
            ),
            (None, _) => return None,
        };
        let cells = match flag {
            Flag::Owned(slot) | Flag::Unshared(slot) => {
                Slots::of(self.places.outcome, call.plan.target).cells(slot)
            }
            _ => "a cell".into(),
        };
        self.at_call(call, &format!("can't give up {cells}"), obstacle)
    }

    /// The call by which a recursion, here or in a callee, keeps an argument from its next turn.
    fn withholding_later(&self, caller: InstanceId, flag: Flag) -> Option<Obstacle> {
        let plans = &self.places.outcome.plan.instances;
        let calls = || plans[caller].calls.iter();
        if let Some(plan) = calls().find(|plan| plan.target == caller) {
            return self.withholding(Call { caller, plan }, flag);
        }
        let passed = calls().flat_map(|plan| plan.passed().map(|passed| (plan.target, passed)));
        let mut onwards =
            passed.filter(|(_, passed)| passed.1.flags().is_some_and(|needed| needed.has(flag)));
        let (callee, passed) = onwards.find(|(callee, passed)| plans[*callee].fleeting.has(passed.0))?;
        self.withholding_later(callee, passed.0)
    }

    fn passed_twice(&self, call: Call, subject: Option<Subject>) -> Obstacle {
        let target = &self.program.instances[call.plan.target];
        let is_captured = |var: &Var| target.parameters.iter().any(|parameter| parameter.0 == *var);
        let var = subject.and_then(|subject| subject.own_name());
        let name = var.and_then(|var| self.places.variable(var));
        let obstacle = match name {
            Some(name)
                if var.as_ref().is_some_and(is_captured) && self.function(call.caller) != target.function =>
            {
                plain(
                    "captured",
                    &format!("the callee both gets `{name}` as an argument and captures it"),
                    &format!("let the callee use its parameter alone, so that it does not capture `{name}`"),
                )
            }
            _ => plain(
                "passed twice",
                &format!(
                    "another of its arguments may hold the same cells{}",
                    name.map_or(String::new(), |name| format!(" as `{name}`"))
                ),
                "pass values that have no cell in common: build one of them anew",
            ),
        };
        Obstacle { name: name.map(Into::into), ..obstacle }
    }

    fn closed_reference(&self, call: Call) -> Option<&Reference> {
        let Origin::Mention(index) = call.plan.callee else { return None };
        let id = self.program.instances[call.caller].mentions[index].reference;
        (!self.program.source.is_open(id)).then(|| &self.program.source.references[id])
    }

    /// Points at the signature or the alias that can't list a variant, if there is one.
    fn pinned(&self, call: Call) -> Obstacle {
        let mut obstacle = plain(
            "pinned",
            "it must name the original function",
            &format!("{} the function", reasons::UNPIN),
        );
        let route = self.closed_reference(call).into_iter().flat_map(|reference| reference.route.iter());
        let mut gates = route.map(|&gate| &self.program.source.gates[gate]);
        if let Some(gate) = gates.find(|gate| gate.closed && !gate.file.in_library()) {
            let span = match gate.form {
                GateForm::Value { keyword, ty, .. } => Span::new(keyword.start, ty.end),
                GateForm::Included { span, .. }
                | GateForm::Alias { name: span, .. }
                | GateForm::Functor { path: span, .. } => span,
            };
            let place = self.places.in_file(gate.file, span);
            if !place.excerpt.is_empty() {
                obstacle.cause += &format!(
                    ", since no variant can pass `{}` ({}:{})",
                    place.excerpt, place.file, place.line
                );
                obstacle.name = Some(place.excerpt.clone());
                obstacle.related.push(Related {
                    role: Role::Blocker,
                    place,
                    message: "no variant can pass this".into(),
                });
            }
        }
        obstacle
    }

    /// A call in the user's text that leads to this one in Stdlib.
    fn entry_to_library(&self, call: Call) -> Option<Call<'a>> {
        let (mut pending, mut seen) = (vec![call.caller], FxHashSet::default());
        while let Some(instance) = pending.pop() {
            if let Some(entry) = self.calls_of(instance).find(|&call| !self.in_library(call)) {
                return Some(entry);
            }
            pending.extend(
                self.calls_of(instance).map(|call| call.caller).filter(|&caller| seen.insert(caller)),
            );
        }
        None
    }

    fn at_call(&self, call: Call, fault: &str, mut obstacle: Obstacle) -> Option<Obstacle> {
        let label = format!("this call {fault}");
        let blamed = self.places.related(Role::Call, self.function(call.caller), call.plan.span, &label)?;
        let place = &blamed.place;
        obstacle.caller = self.places.name(self.function(call.caller));
        // The edit for these lies where the value is made or kept, and not at the call.
        if obstacle.kind.is_none() || ![reasons::SHARED, reasons::ESCAPES].contains(&obstacle.reason) {
            obstacle.hint = format!("at `{}`, {}", place.excerpt, obstacle.hint);
        }
        obstacle.kind.get_or_insert("call");
        obstacle.name.get_or_insert_with(|| place.excerpt.clone());
        let caller = obstacle.caller.as_ref().map_or(String::new(), |caller| format!(" in `{caller}`"));
        obstacle.cause = format!(
            "`{}`{caller} ({}:{}) {fault}: {}",
            place.excerpt, place.file, place.line, obstacle.cause
        );
        obstacle.related.insert(0, blamed);
        Some(obstacle)
    }

    /// A function that no known call reaches is either used as a value, or not used at all.
    fn end_of_chain(&self, id: FunctionId) -> Option<Obstacle> {
        let source = &self.program.source;
        if source.in_library(id) {
            return None;
        }
        let binding = source.functions[id].binding.as_ref();
        let name = binding.map_or("the function".into(), |_| format!("`{}`", source.functions[id].name));
        let (function, span, label, obstacle) = match self.uses.get(&id) {
            Some(uses) => {
                let reference = &source.references[uses[0]];
                let cause = format!("{name} is used as a value, and its calls are not known");
                let hint = format!(
                    "call {name} directly, or pass it only to functions of the project or of Stdlib that call it and don't store it"
                );
                (
                    reference.function,
                    reference.span,
                    "this goes to code that may call it on anything",
                    plain("used as a value", &cause, &hint),
                )
            }
            None => {
                let cause = format!("nothing in the project calls {name}");
                let hint = format!(
                    "give the tool the code that calls {name} too: one call on a value that is built at run time and not used afterwards is enough"
                );
                (id, binding?.name, "nothing calls this", plain("no caller", &cause, &hint))
            }
        };
        let related = self.places.related(Role::Blocker, function, span, label);
        let name = binding.map(|_| source.functions[id].name.to_string());
        Some(Obstacle { related: related.into_iter().collect(), name, ..obstacle })
    }
}

fn plain(kind: &'static str, cause: &str, hint: &str) -> Obstacle {
    Obstacle { cause: cause.into(), hint: hint.into(), ..Obstacle::new(reasons::CALLERS, kind, None) }
}

/// One call in the text stands in many instances, and may withhold several flags.
fn add(blames: &mut Vec<Obstacle>, blame: Option<Obstacle>) {
    let place = |blame: &Obstacle| blame.related.first().map(|related| related.place.order());
    let is_new = |blame: &Obstacle| blames.iter().all(|known| place(known) != place(blame));
    if let Some(blame) = blame.filter(|blame| blames.len() < MAX_BLAMES && is_new(blame)) {
        blames.push(blame);
    }
}
