//! Whether code does the same, and nothing else, whenever it runs. Only such code may move before a call.

use crate::front::syntax::Span;
use crate::reuse::core::{Arm, ConstructorId, Expr, Form, InstanceId, Pattern, Primitive, Program};
use rustc_hash::FxHashMap;

pub struct Inertness<'p> {
    program: &'p Program,
    /// False until it is known, so that a recursion, which may not end, is never inert.
    callees: FxHashMap<InstanceId, bool>,
}

impl<'p> Inertness<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, callees: FxHashMap::default() }
    }

    /// Nothing in `apart` counts.
    pub fn is_inert(&mut self, code: &Expr, apart: Span) -> bool {
        let mut inert = true;
        code.walk(&mut |expr| inert = inert && (apart.contains(expr.span) || self.allows(&expr.form)));
        inert
    }

    fn allows(&mut self, form: &Form) -> bool {
        match form {
            Form::Constant(_) | Form::Shared | Form::Var(_) | Form::Bind(..) => true,
            Form::Primitive(primitive, _) => matches!(primitive, Primitive::Compute | Primitive::Retype(_)),
            Form::Field(_, constructor, index) => !self.is_mutable(*constructor, *index),
            Form::Alloc(alloc) => (0..alloc.fields.len())
                .all(|index| alloc.fields[index].is_some() || !self.is_mutable(alloc.constructor, index)),
            Form::Match(_, arms) => {
                let is_plain = |arm: &Arm<Expr>| !arm.handler && self.may_fail(&arm.pattern).is_some();
                let is_last =
                    |arm: &Arm<Expr>| arm.guard.is_none() && self.may_fail(&arm.pattern) == Some(false);
                arms.iter().all(is_plain) && arms.iter().any(is_last)
            }
            Form::Call(call) => self.callee(call.target),
            _ => false,
        }
    }

    fn callee(&mut self, id: InstanceId) -> bool {
        if !self.callees.contains_key(&id) {
            self.callees.insert(id, false);
            let inert = self.is_inert(&self.program.instances[id].body, Span::at(u32::MAX));
            self.callees.insert(id, inert);
        }
        self.callees[&id]
    }

    fn is_mutable(&self, constructor: ConstructorId, index: usize) -> bool {
        self.program.types.constructor(constructor).fields[index].mutable
    }

    /// `None` for a pattern that may read mutable state.
    fn may_fail(&self, pattern: &Pattern) -> Option<bool> {
        match pattern {
            Pattern::Any => Some(false),
            Pattern::Constant(_) => Some(true),
            Pattern::Bind { inner, .. } => self.may_fail(inner),
            Pattern::Cell { constructor, fields, .. } => {
                let is_product = self.program.types.constructor(*constructor).name.is_empty();
                fields.iter().enumerate().try_fold(!is_product, |fails, (index, field)| {
                    let is_read = self.is_mutable(*constructor, index) && !matches!(field, Pattern::Any);
                    Some(self.may_fail(field).filter(|_| !is_read)? || fails)
                })
            }
            Pattern::Or(all) => all.iter().all(|one| self.may_fail(one).is_some()).then_some(true),
            Pattern::Opaque(_) => None,
        }
    }
}
