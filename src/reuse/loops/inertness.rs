//! Code is inert if it has no effect, never raises, always ends and reads nothing mutable. Nothing
//! can tell when such code runs, so a loop may run it before a call that came first.

use crate::front::syntax::Span;
use crate::reuse::core::{Arm, Expr, Form, InstanceId, Primitive, Program, Step};
use la_arena::ArenaMap;

pub struct Inertness<'p> {
    program: &'p Program,
    /// An instance counts as not inert while it is being judged, so a recursive one never is.
    instances: ArenaMap<InstanceId, bool>,
}

impl<'p> Inertness<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, instances: ArenaMap::default() }
    }

    /// Whether all of a step is inert, but for its call.
    pub fn allows(&mut self, instance: InstanceId, step: &Step) -> bool {
        let mut found = None;
        self.program.instances[instance].body.walk(&mut |expr| {
            found = found.or((expr.span == step.span).then_some(expr));
        });
        found.is_some_and(|expr| self.expr(expr, Some(step.call)))
    }

    fn instance(&mut self, id: InstanceId) -> bool {
        if let Some(&known) = self.instances.get(id) {
            return known;
        }
        self.instances.insert(id, false);
        let inert = self.expr(&self.program.instances[id].body, None);
        self.instances.insert(id, inert);
        inert
    }

    fn expr(&mut self, expr: &Expr, exempt: Option<Span>) -> bool {
        let types = &self.program.types;
        match &expr.form {
            _ if Some(expr.span) == exempt => true,
            Form::Constant(_) | Form::Shared | Form::Var(_) => true,
            Form::Primitive(Primitive::Compute, operands) => self.all(operands, exempt),
            Form::Alloc(alloc) => {
                alloc.copies_no_state(types)
                    && self.all(alloc.base.iter().chain(alloc.fields.iter().flatten()), exempt)
            }
            Form::Field(record, constructor, index) => {
                !types.constructor(*constructor).fields[*index].mutable && self.expr(record, exempt)
            }
            Form::Call(call) => self.instance(call.target),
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

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, exempt: Option<Span>) -> bool {
        exprs.into_iter().all(|expr| self.expr(expr, exempt))
    }
}
