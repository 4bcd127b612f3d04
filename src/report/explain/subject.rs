//! The cells that an allocation or a call would take, and the variables through which others reach them.

use super::body::{Body, Definition, Part, Step, parameter_slots, tails};
use super::places::Places;
use crate::front::syntax::Span;
use crate::reuse::core::{ConstructorId, Donor, Expr, Form, InstanceId, Kind, Var};
use crate::reuse::plan::CallPlan;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The most variables that one search looks at.
const MAX_VARIABLES: usize = 200;

pub struct Subject<'a, 'o> {
    places: &'a Places<'o>,
    pub instance: InstanceId,
    pub body: Rc<Body<'o>>,
    /// Where the cells are: in these values, at the end of `path`.
    pub values: Vec<Definition<'o>>,
    pub path: Vec<Step>,
    pub constructor: Option<ConstructorId>,
    pub kind: Option<Kind>,
    /// The variables that stand for the value, or for one that it is read from, the nearest first.
    names: Vec<Var>,
}

impl<'a, 'o> Subject<'a, 'o> {
    /// The cell that the allocation at `point` would take.
    pub fn donor(places: &'a Places<'o>, instance: InstanceId, point: Span, donor: Donor) -> Option<Self> {
        let (body, types) = (places.body(instance), &places.outcome.program.types);
        let (value, constructor, names) = match donor {
            Donor::Matched(cell) => {
                let matched = body.cells.get(&cell)?.clone();
                (matched.definition, matched.constructor, matched.names)
            }
            Donor::Base => body.at(point).find_map(|expr| {
                let Form::Alloc(alloc) = &expr.form else { return None };
                let base = Part { whole: alloc.base.as_ref()?, path: Vec::new() };
                Some((Definition::Part(base), Some(alloc.constructor), Vec::new()))
            })?,
            Donor::Spare => return None,
        };
        let ty = body.type_of(&value).filter(|&ty| types.has_cells(ty));
        let kind = ty.map(|ty| Kind { ty, constructor: constructor.map_or(0, |known| known.index) });
        let subject =
            Self { places, instance, body, values: vec![value], path: Vec::new(), constructor, kind, names };
        Some(subject.with_ancestors())
    }

    /// The cells that a call would give up in one slot.
    pub fn argument(
        places: &'a Places<'o>,
        instance: InstanceId,
        plan: &CallPlan,
        slot: usize,
    ) -> Option<Self> {
        let program = &places.outcome.program;
        let slots = parameter_slots(&program.types, &program.instances[plan.target]);
        let (index, kind, path) = slots.into_iter().nth(slot)?;
        let var = places.body(instance).at(plan.span).find_map(|expr| match &expr.form {
            Form::Call(call) if call.target == plan.target => call.arguments.get(index).copied(),
            _ => None,
        })?;
        Some(Self { path, ..Self::variable(places, instance, var, Some(kind)) })
    }

    pub fn variable(places: &'a Places<'o>, instance: InstanceId, var: Var, kind: Option<Kind>) -> Self {
        let body = places.body(instance);
        let values = body.definitions(var).into();
        Self { places, instance, body, values, path: Vec::new(), constructor: None, kind, names: vec![var] }
            .with_ancestors()
    }

    fn with_ancestors(mut self) -> Self {
        let mut pending = self.values.clone();
        while let Some(definition) = pending.pop().filter(|_| self.names.len() < MAX_VARIABLES) {
            let Definition::Part(Part { whole, .. }) = definition else { continue };
            let inner: Vec<_> = match &whole.form {
                Form::Var(var) | Form::Deref(var) => vec![*var],
                Form::Call(call) => self.returned(call).collect(),
                _ => Vec::new(),
            };
            for var in inner {
                if !self.names.contains(&var) && self.may_have_cells(var) {
                    self.names.push(var);
                    pending.extend_from_slice(self.body.definitions(var));
                }
            }
            pending.extend(
                held(whole).into_iter().map(|whole| Definition::Part(Part { whole, path: Vec::new() })),
            );
        }
        self
    }

    /// The variable that the source has for the value.
    pub fn own_name(&self) -> Option<Var> {
        self.names.iter().copied().find(|&var| self.places.variable(var).is_some())
    }

    /// The variable through which an operand of this expression may reach the cells. It has a name if
    /// any on the way has.
    pub fn reached_by(&self, expr: &Expr) -> Option<Var> {
        let through = |parts| {
            let mut search = Search { subject: self, parts, seen: FxHashSet::default() };
            match &expr.form {
                Form::Call(call) => call.arguments.iter().find_map(|&var| search.variable(var)),
                Form::Primitive(_, operands) => operands.iter().find_map(|operand| search.expr(operand)),
                Form::Match(value, _) => search.expr(value),
                Form::Bind(..) => None,
                _ => search.expr(expr),
            }
        };
        through(false).or_else(|| through(true))
    }

    /// As `reached_by`, for the value of the expression. With `parts`, a field of the subject counts too.
    pub fn held_by(&self, expr: &Expr, parts: bool) -> Option<Var> {
        let through = |parts| Search { subject: self, parts, seen: FxHashSet::default() }.expr(expr);
        through(false).or_else(|| parts.then(|| through(true))?)
    }

    pub fn is_reached_by(&self, var: Var) -> bool {
        Search { subject: self, parts: true, seen: FxHashSet::default() }.variable(var).is_some()
    }

    fn may_have_cells(&self, var: Var) -> bool {
        let types = &self.places.outcome.program.types;
        self.body
            .type_of_variable(var)
            .is_none_or(|ty| self.kind.map_or(types.has_cells(ty), |kind| types.kinds(ty).contains(&kind)))
    }

    /// The arguments whose cells may be in a call's result.
    fn returned(&self, call: &crate::reuse::core::Call) -> impl Iterator<Item = Var> {
        let (program, plan) = (&self.places.outcome.program, &self.places.outcome.plan);
        let slots = parameter_slots(&program.types, &program.instances[call.target]);
        let results = plan.summaries[call.target].result.iter();
        let results = results.filter(|result| self.kind.is_none_or(|kind| kind == result.kind));
        results
            .flat_map(|result| result.slots())
            .filter_map(move |slot| call.arguments.get(slots.get(slot)?.0).copied())
    }
}

struct Search<'s, 'o> {
    subject: &'s Subject<'s, 'o>,
    /// A part of the value counts too, as its tail does when a call would take a whole list.
    parts: bool,
    seen: FxHashSet<Var>,
}

impl Search<'_, '_> {
    fn variable(&mut self, var: Var) -> Option<Var> {
        let subject = self.subject;
        if self.seen.len() >= MAX_VARIABLES || !self.seen.insert(var) || !subject.may_have_cells(var) {
            return None;
        }
        let is_named = subject.places.variable(var).is_some();
        let is_own = subject.names.contains(&var);
        if is_own && is_named {
            return Some(var);
        }
        let inner = subject.body.definitions(var).iter().find_map(|definition| match definition {
            Definition::Part(part) if self.parts || part.path.is_empty() => self.expr(part.whole),
            _ => None,
        });
        inner.map(|inner| if is_named { var } else { inner }).or(is_own.then_some(var))
    }

    fn expr(&mut self, expr: &Expr) -> Option<Var> {
        match &expr.form {
            Form::Var(var) | Form::Deref(var) => self.variable(*var),
            Form::Call(call) => self.subject.returned(call).find_map(|var| self.variable(var)),
            _ => held(expr).into_iter().find_map(|inner| self.expr(inner)),
        }
    }
}

/// The expressions just inside this one whose cells its value may have.
fn held(expr: &Expr) -> Vec<&Expr> {
    match &expr.form {
        Form::Field(record, ..) => vec![record],
        Form::Alloc(alloc) => alloc.base.iter().chain(alloc.fields.iter().flatten()).collect(),
        _ => tails(expr),
    }
}
