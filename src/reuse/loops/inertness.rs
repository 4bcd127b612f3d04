//! Code is inert if it has no effect, never raises, always ends and reads nothing mutable. Nothing
//! can tell when such code runs, so a loop may run it before a call that came first.

use crate::front::syntax::Span;
use crate::reuse::core::{Arm, Expr, Form, InstanceId, Primitive, Program, Step, Table};

pub struct Inertness<'p> {
    pub program: &'p Program,
    pub instances: Table<bool>,
}

impl Inertness<'_> {
    /// Takes in instances that call one another, after their other callees. A recursive one is never inert.
    pub fn add(&mut self, members: &[InstanceId]) {
        for &id in members {
            self.instances.insert(id, self.expr(&self.program.instances[id].body, None));
        }
    }

    /// Whether all of a step is inert, but for its call.
    pub fn allows(&self, instance: InstanceId, step: &Step) -> bool {
        let mut found = None;
        self.program.instances[instance].body.walk(&mut |expr| {
            found = found.or((expr.span == step.span).then_some(expr));
        });
        found.is_some_and(|expr| self.expr(expr, Some(step.call)))
    }

    fn expr(&self, expr: &Expr, exempt: Option<Span>) -> bool {
        let types = &self.program.types;
        match &expr.form {
            _ if Some(expr.span) == exempt => true,
            Form::Constant(_) | Form::Shared | Form::Var(_) => true,
            Form::Primitive(Primitive::Compute | Primitive::Retype(_), operands) => {
                self.all(operands, exempt)
            }
            Form::Alloc(alloc) => {
                alloc.copies_no_state(types)
                    && self.all(alloc.base.iter().chain(alloc.fields.iter().flatten()), exempt)
            }
            Form::Field(record, constructor, index) => {
                !types.constructor(*constructor).fields[*index].mutable && self.expr(record, exempt)
            }
            Form::Call(call) => self.instances.get(call.target) == Some(&true),
            Form::Bind(bindings, body) => {
                self.all(bindings.iter().map(|binding| &binding.1).chain([&**body]), exempt)
            }
            Form::Match(scrutinee, arms) => {
                let parts = arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
                Arm::choose_inertly(arms, types) && self.all(parts.chain([&**scrutinee]), exempt)
            }
            // That includes every sequence, which is also what `assert` becomes.
            _ => false,
        }
    }

    fn all<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>, exempt: Option<Span>) -> bool {
        exprs.into_iter().all(|expr| self.expr(expr, exempt))
    }
}
