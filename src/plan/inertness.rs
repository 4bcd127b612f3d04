//! Code is inert if it has no effect, never raises, always ends and reads nothing mutable. Nothing
//! can tell when such code runs, so a loop may run it before a call that came first.

use crate::ir::{Arm, ConstructorId, Expr, Form, InstanceId, Pattern, Primitive, Program, Step};
use crate::syntax::Span;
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
        match &expr.form {
            _ if Some(expr.span) == exempt => true,
            Form::Constant(_) | Form::Shared | Form::Var(_) => true,
            Form::Primitive(Primitive::Compute, operands) => self.all(operands, exempt),
            Form::Alloc(alloc) => {
                let mut copied = alloc.fields.iter().enumerate().filter(|field| field.1.is_none());
                copied.all(|(index, _)| self.is_immutable(alloc.constructor, index))
                    && self.all(alloc.base.iter().chain(alloc.fields.iter().flatten()), exempt)
            }
            Form::Field(record, constructor, index) => {
                self.is_immutable(*constructor, *index) && self.expr(record, exempt)
            }
            Form::Call(call) => self.instance(call.target),
            Form::Bind(bindings, body) => {
                self.all(bindings.iter().map(|binding| &binding.1).chain([&**body]), exempt)
            }
            Form::Match(scrutinee, arms) => {
                let parts = arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
                let catches_all = |arm: &Arm<Expr>| arm.guard.is_none() && self.always_matches(&arm.pattern);
                arms.iter().any(catches_all)
                    && arms.iter().all(|arm| !arm.handler && self.reads_no_state(&arm.pattern))
                    && self.all(parts.chain([&**scrutinee]), exempt)
            }
            // That includes every sequence, which is also what `assert` becomes.
            _ => false,
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, exempt: Option<Span>) -> bool {
        exprs.into_iter().all(|expr| self.expr(expr, exempt))
    }

    fn is_immutable(&self, constructor: ConstructorId, field: usize) -> bool {
        !self.program.types.constructor(constructor).fields[field].mutable
    }

    fn always_matches(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Any => true,
            Pattern::Bind { inner, .. } => self.always_matches(inner),
            // Only a record and a tuple have no name.
            Pattern::Cell { constructor, fields, .. } => {
                self.program.types.constructor(*constructor).name.is_empty()
                    && fields.iter().all(|field| self.always_matches(field))
            }
            Pattern::Constant(_) | Pattern::Or(_) | Pattern::Opaque(_) => false,
        }
    }

    fn reads_no_state(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Any | Pattern::Constant(_) => true,
            Pattern::Bind { inner, .. } => self.reads_no_state(inner),
            Pattern::Cell { constructor, fields, .. } => fields.iter().enumerate().all(|(index, field)| {
                matches!(field, Pattern::Any)
                    || self.is_immutable(*constructor, index) && self.reads_no_state(field)
            }),
            Pattern::Or(alternatives) => alternatives.iter().all(|pattern| self.reads_no_state(pattern)),
            Pattern::Opaque(_) => false,
        }
    }
}
