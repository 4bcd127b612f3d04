//! Whether code does the same, and nothing else, whenever it runs. Only such code may move before a call.
//! It may read a mutable field if the call can't change any.

use crate::front::syntax::Span;
use crate::reuse::core::{Arm, ConstructorId, Expr, Form, InstanceId, Pattern, Primitive, Program, Step};
use rustc_hash::FxHashMap;

/// What code may do besides computing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Leave {
    Nothing,
    Read,
    /// It may also raise, or never end.
    ReadAndFail,
}

pub struct Inertness<'p> {
    program: &'p Program,
    /// False until it is known, so that a recursion, which may not end, is never inert.
    callees: FxHashMap<(InstanceId, Leave), bool>,
}

impl<'p> Inertness<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, callees: FxHashMap::default() }
    }

    /// Whether the code of a step may run before its call of `own`, and its hoisted arguments in any order.
    pub fn may_move(&mut self, code: &Expr, step: &Step, own: InstanceId) -> bool {
        let mut commute = true;
        code.walk(&mut |expr| {
            let is_argument =
                step.hoisting.is_some() && step.call != expr.span && step.call.contains(expr.span);
            commute = commute && (!is_argument || self.allows(&expr.form, Leave::Read, own));
        });
        let leave = if self.callee(own, Leave::ReadAndFail) { Leave::Read } else { Leave::Nothing };
        commute && self.keeps_to(code, step.call, leave, own)
    }

    /// Nothing in `apart` counts.
    fn keeps_to(&mut self, code: &Expr, apart: Span, leave: Leave, own: InstanceId) -> bool {
        let mut keeps = true;
        code.walk(&mut |expr| {
            keeps = keeps && (apart.contains(expr.span) || self.allows(&expr.form, leave, own))
        });
        keeps
    }

    fn allows(&mut self, form: &Form, leave: Leave, own: InstanceId) -> bool {
        let (may_read, may_fail) = (leave != Leave::Nothing, leave == Leave::ReadAndFail);
        match form {
            Form::Constant(_) | Form::Shared | Form::Var(_) | Form::Bind(..) => true,
            Form::Primitive(Primitive::Raise, _) => may_fail,
            Form::Primitive(primitive, _) => matches!(primitive, Primitive::Compute | Primitive::Retype(_)),
            Form::Field(_, constructor, index) => may_read || !self.is_mutable(*constructor, *index),
            Form::Alloc(alloc) => (0..alloc.fields.len()).all(|index| {
                may_read || alloc.fields[index].is_some() || !self.is_mutable(alloc.constructor, index)
            }),
            Form::Match(_, arms) if may_fail => {
                arms.iter().all(|arm| self.may_fail(&arm.pattern, true).is_some())
            }
            Form::Match(_, arms) => {
                let is_plain = |arm: &Arm<Expr>| !arm.handler && self.may_fail(&arm.pattern, false).is_some();
                let is_last = |arm: &Arm<Expr>| {
                    arm.guard.is_none() && self.may_fail(&arm.pattern, false) == Some(false)
                };
                arms.iter().all(is_plain) && arms.iter().any(is_last)
            }
            Form::Call(call) => may_fail && call.target == own || self.callee(call.target, leave),
            _ => false,
        }
    }

    fn callee(&mut self, id: InstanceId, leave: Leave) -> bool {
        if !self.callees.contains_key(&(id, leave)) {
            self.callees.insert((id, leave), false);
            let keeps = self.keeps_to(&self.program.instances[id].body, Span::at(u32::MAX), leave, id);
            self.callees.insert((id, leave), keeps);
        }
        self.callees[&(id, leave)]
    }

    fn is_mutable(&self, constructor: ConstructorId, index: usize) -> bool {
        self.program.types.constructor(constructor).fields[index].mutable
    }

    /// `None` for a pattern that may run code, or read mutable state that it may not.
    fn may_fail(&self, pattern: &Pattern, may_read: bool) -> Option<bool> {
        match pattern {
            Pattern::Any => Some(false),
            Pattern::Constant(_) => Some(true),
            Pattern::Bind { inner, .. } => self.may_fail(inner, may_read),
            Pattern::Cell { constructor, fields, .. } => {
                let is_product = self.program.types.constructor(*constructor).name.is_empty();
                fields.iter().enumerate().try_fold(!is_product, |fails, (index, field)| {
                    let is_read = self.is_mutable(*constructor, index) && !matches!(field, Pattern::Any);
                    Some(self.may_fail(field, may_read).filter(|_| may_read || !is_read)? || fails)
                })
            }
            Pattern::Or(all) => all.iter().all(|one| self.may_fail(one, may_read).is_some()).then_some(true),
            Pattern::Opaque(_) => None,
        }
    }
}
