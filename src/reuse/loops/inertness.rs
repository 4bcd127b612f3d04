//! Code is inert if it has no effect, never raises, always ends and reads nothing mutable. Nothing
//! can tell when such code runs, so a loop may run it before a call that came first. Where that call
//! writes nothing, the code may read mutable fields too.

use crate::front::syntax::Span;
use crate::reuse::core::{Arm, Expr, Form, InstanceId, Primitive, Program, Step, Table};

/// The most that some code may do. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Inert,
    /// It reads mutable fields.
    Reads,
    /// It may raise, or never end.
    Fails,
    Writes,
}

pub struct Inertness<'p> {
    pub program: &'p Program,
    pub instances: Table<Effect>,
}

impl Inertness<'_> {
    /// Takes in instances that call one another, after their other callees. A recursive one is never inert.
    pub fn add(&mut self, members: &[InstanceId]) {
        for &id in members {
            self.instances.insert(id, self.effect(id, &self.program.instances[id].body, None));
        }
    }

    /// Whether all of a step may run before its call.
    pub fn allows(&self, instance: InstanceId, step: &Step) -> bool {
        let mut found = None;
        self.program.instances[instance].body.walk(&mut |expr| {
            found = found.or((expr.span == step.span).then_some(expr));
        });
        let most = if self.of(instance) < Effect::Writes { Effect::Reads } else { Effect::Inert };
        found.is_some_and(|expr| {
            self.effect(instance, expr, Some(step.call)) <= most
                && (step.hoisting.is_none() || self.only_reads_inside(instance, expr, step.call))
        })
    }

    /// Whether the arguments of a call may run in any order.
    fn only_reads_inside(&self, instance: InstanceId, step: &Expr, call: Span) -> bool {
        let mut only_reads = true;
        step.walk(&mut |expr| {
            let is_argument = call != expr.span && call.contains(expr.span);
            only_reads = only_reads && (!is_argument || self.effect(instance, expr, None) <= Effect::Reads);
        });
        only_reads
    }

    fn of(&self, instance: InstanceId) -> Effect {
        self.instances.get(instance).copied().unwrap_or(Effect::Writes)
    }

    fn effect(&self, instance: InstanceId, expr: &Expr, exempt: Option<Span>) -> Effect {
        if Some(expr.span) == exempt {
            return Effect::Inert;
        }
        let types = &self.program.types;
        let reading = |reads: bool| if reads { Effect::Reads } else { Effect::Inert };
        let mut most = match &expr.form {
            Form::Constant(_) | Form::Shared | Form::Var(_) | Form::Bind(..) => Effect::Inert,
            Form::Primitive(Primitive::Compute | Primitive::Retype(_), _) => Effect::Inert,
            Form::Primitive(Primitive::Raise, _) => Effect::Fails,
            Form::Alloc(alloc) => reading(!alloc.copies_no_state(types)),
            Form::Field(_, constructor, index) => {
                reading(types.constructor(*constructor).fields[*index].mutable)
            }
            Form::Call(call) if call.target == instance => Effect::Fails,
            Form::Call(call) => self.of(call.target),
            Form::Match(_, arms) if Arm::choose_inertly(arms, types) => Effect::Inert,
            Form::Match(_, arms) if arms.iter().all(|arm| arm.pattern.is_understood()) => Effect::Fails,
            // That includes every sequence, which is also what `assert` becomes.
            _ => return Effect::Writes,
        };
        expr.each_part(&mut |part| {
            if most < Effect::Writes {
                most = most.max(self.effect(instance, part, exempt));
            }
        });
        most
    }
}
