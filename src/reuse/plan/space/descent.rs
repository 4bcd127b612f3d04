//! What a recursion passes on, as parts of the arguments that it got.

use super::findings::{Findings, Growth};
use crate::front::syntax::Span;
use crate::reuse::analysis::Component;
use crate::reuse::core::{Call, Expr, Form, InstanceId, Kind, Pattern, Program, TypeId, Types, Var};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Recursion {
    /// Each of its calls, but a wrapper's, passes a smaller part of an argument, in a place where none passes anything new.
    /// What else it rebuilds shrinks too.
    pub shrinks: bool,
    /// For each member, the calls that take a frame for each cell of a list.
    pub deep: Vec<Vec<Span>>,
    /// For each member, the tail calls that go on with the recursion.
    pub tail_calls: Vec<Vec<Span>>,
}

/// A value that is made of a parameter's cells alone.
#[derive(Clone, Copy)]
struct Part {
    is_smaller: bool,
    /// It lies in no tree, so a recursion may reach it through as many levels as there are cells.
    is_flat: bool,
    /// It is what a pattern or a call has left of a list.
    is_rest: bool,
    /// The call whose result it is a part of, unless that result is a list itself.
    split_by: Option<Span>,
}

/// A call inside the component.
struct Round {
    member: usize,
    span: Span,
    is_tail: bool,
    target: InstanceId,
    arguments: Vec<Option<Part>>,
}

struct Walk<'a> {
    program: &'a Program,
    component: &'a Component,
    member: usize,
    parts: FxHashMap<Var, Part>,
    rounds: Vec<Round>,
    found: &'a Findings,
    /// Each round may rebuild something that does not shrink.
    copies: bool,
}

pub fn recursion(program: &Program, component: &Component, found: &Findings) -> Recursion {
    let types = &program.types;
    let mut walk = Walk {
        program,
        component,
        member: 0,
        parts: FxHashMap::default(),
        rounds: Vec::new(),
        found,
        copies: false,
    };
    for (member, &id) in component.members.iter().enumerate().filter(|_| component.recursive) {
        let whole = |&(var, ty): &(Var, TypeId)| {
            let is_flat = is_list(types, ty) || !types.is_recursive(ty);
            (var, Part { is_smaller: false, is_flat, is_rest: false, split_by: None })
        };
        (walk.member, walk.parts) = (member, program.instances[id].parameters.iter().map(whole).collect());
        walk.expr(&program.instances[id].body, true);
    }
    let mut rounds = walk.rounds;
    // A recursion on both results of a call, as a sort makes, divides its list and does not run along it.
    let mut halves: FxHashMap<_, usize> = FxHashMap::default();
    for round in rounds.iter().filter(|round| !round.is_tail) {
        let split = round.arguments.iter().flatten().find_map(|part| part.split_by);
        *halves.entry(split.map(|split| (round.member, split))).or_default() += 1;
    }
    for Round { member, arguments, .. } in &mut rounds {
        let is_half = |split| halves.get(&Some((*member, split))).is_some_and(|&count| count > 1);
        arguments.iter_mut().flatten().for_each(|part| part.is_flat &= !part.split_by.is_some_and(is_half));
    }
    let places = |round: &Round, test: fn(Option<Part>) -> bool| -> Vec<_> {
        let positions = (0..round.arguments.len()).filter(|&position| test(round.arguments[position]));
        positions.map(|position| (round.target, position)).collect()
    };
    let renewed: FxHashSet<_> =
        rounds.iter().flat_map(|round| places(round, |part| part.is_none())).collect();
    let descends = |round: &&Round| {
        places(round, |part| part.is_some_and(|part| part.is_smaller))
            .iter()
            .any(|place| !renewed.contains(place))
    };
    // A wrapper, such as `let map f l = go f l`, hands its arguments to a function that descends.
    let level = Vec::from_iter(rounds.iter().filter(|round| !descends(round)));
    let wrappers: FxHashSet<_> = level.iter().map(|round| component.members[round.member]).collect();
    let shrinks = level.iter().all(|round| {
        round.is_tail && round.arguments.iter().all(Option::is_some) && !wrappers.contains(&round.target)
    });

    let passes_list = |round: &Round, test| {
        let parameters = &program.instances[round.target].parameters;
        places(round, test).iter().any(|place| is_list(types, parameters[place.1].1))
    };
    let mut deep = vec![Vec::new(); component.members.len()];
    if rounds
        .iter()
        .any(|round| passes_list(round, |part| part.is_some_and(|part| part.is_flat && part.is_rest)))
    {
        let nested = rounds.iter().filter(|round| !round.is_tail);
        for round in nested.filter(|round| passes_list(round, |part| part.is_some_and(|part| part.is_flat))) {
            deep[round.member].push(round.span);
        }
    }
    let mut tail_calls = vec![Vec::new(); component.members.len()];
    rounds.iter().filter(|round| round.is_tail).for_each(|round| tail_calls[round.member].push(round.span));
    Recursion { shrinks: shrinks && !walk.copies, deep, tail_calls }
}

/// Whether a cell of the type may lead to another of it, and none leads to two.
fn is_list(types: &Types, ty: TypeId) -> bool {
    let constructors = types.decl_of(ty).map_or(0, |decl| types.decls[decl].constructors.len() as u16);
    let own = |kind| types.fields(kind).iter().filter(|&&field| field == ty).count();
    // A polymorphic variant has its parts in a tuple.
    let successors = |constructor| {
        let kind = Kind { ty, constructor };
        let is_tag = types.constructor_of(kind).is_some_and(|found| found.tag_hash().is_some());
        let tuple = types.fields(kind).last().filter(|_| is_tag).and_then(|&held| types.product(held));
        own(kind) + tuple.map_or(0, own)
    };
    (0..constructors).map(successors).max() == Some(1) || types.is_chain(ty)
}

impl Walk<'_> {
    fn expr(&mut self, expr: &Expr, is_tail: bool) -> Option<Part> {
        match &expr.form {
            Form::Var(var) => self.parts.get(var).copied(),
            Form::Field(record, ..) => self.expr(record, false).map(Part::inside),
            Form::Call(call) => self.call(call, expr.span, is_tail),
            Form::Bind(bindings, body) => {
                for (var, value) in bindings {
                    let part = self.expr(value, false);
                    self.parts.extend(part.map(|part| (*var, part)));
                }
                self.expr(body, is_tail)
            }
            Form::Match(scrutinee, arms) => {
                let (whole, components) = match &scrutinee.form {
                    Form::Alloc(tuple) if self.program.types.is_tuple(tuple.constructor) => {
                        (None, tuple.fields.iter().flatten().map(|field| self.expr(field, false)).collect())
                    }
                    _ => (self.expr(scrutinee, false), Vec::new()),
                };
                let mut result = None;
                for arm in arms {
                    self.pattern(&arm.pattern, whole, &components);
                    arm.guard.iter().for_each(|guard| _ = self.expr(guard, false));
                    result = self.expr(&arm.body, is_tail);
                }
                result.filter(|_| arms.len() == 1)
            }
            Form::Sequence(parts) => {
                let last = parts.len().saturating_sub(1);
                parts
                    .iter()
                    .enumerate()
                    .fold(None, |_, (index, part)| self.expr(part, is_tail && index == last))
            }
            Form::IfOwned(_, bodies) => self.all(&bodies[..], is_tail),
            Form::Alloc(alloc) => self.all(alloc.base.iter().chain(alloc.fields.iter().flatten()), false),
            Form::Loop(parts) | Form::Primitive(_, parts) => self.all(parts, false),
            Form::NewRef(_, _, inner) | Form::Assign(_, inner) => self.all([&**inner], false),
            Form::Constant(_) | Form::Shared | Form::Deref(_) | Form::Release(_) => None,
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, is_tail: bool) -> Option<Part> {
        exprs.into_iter().for_each(|expr| _ = self.expr(expr, is_tail));
        None
    }

    /// What a function makes of parts alone, as `partition` does, counts as a part.
    fn call(&mut self, call: &Call, span: Span, is_tail: bool) -> Option<Part> {
        let (types, target) = (&self.program.types, &self.program.instances[call.target]);
        let arguments: Vec<_> = call.arguments.iter().map(|var| self.parts.get(var).copied()).collect();
        let data =
            arguments.iter().zip(&target.parameters).filter(|(_, parameter)| types.has_cells(parameter.1));
        let data: Option<Vec<_>> = data.map(|argument| *argument.0).collect();
        if self.component.members.binary_search(&call.target).is_ok() {
            self.rounds.push(Round { member: self.member, span, is_tail, target: call.target, arguments });
        }
        let shrinks = data.iter().flatten().all(|part| part.is_smaller) && data.is_some();
        self.copies |=
            self.found.get(call.target).is_some_and(|found| found.growth == Growth::Cells) && !shrinks;
        let data = data.filter(|data| !data.is_empty())?;
        let (is_smaller, is_flat) =
            (data.iter().all(|part| part.is_smaller), data.iter().any(|part| part.is_flat));
        Some(Part {
            is_smaller,
            is_flat,
            is_rest: true,
            split_by: (!is_list(types, target.result)).then_some(span),
        })
    }

    /// `components` are those of a tuple that is built only to be matched.
    fn pattern(&mut self, pattern: &Pattern, whole: Option<Part>, components: &[Option<Part>]) {
        match pattern {
            Pattern::Bind { var, inner, .. } => {
                self.parts.extend(whole.map(|part| (*var, part)));
                self.pattern(inner, whole, components);
            }
            Pattern::Cell { fields, .. } => {
                for (index, field) in fields.iter().enumerate() {
                    self.pattern(
                        field,
                        components.get(index).copied().unwrap_or(whole.map(Part::inside)),
                        &[],
                    );
                }
            }
            Pattern::Or(alternatives) => {
                alternatives.iter().for_each(|one| self.pattern(one, whole, components))
            }
            Pattern::Opaque(variables) => {
                self.parts.extend(variables.iter().filter_map(|&var| Some((var, whole?.inside()))));
            }
            Pattern::Any | Pattern::Constant(_) => {}
        }
    }
}

impl Part {
    fn inside(self) -> Self {
        Self { is_smaller: true, is_rest: true, ..self }
    }
}
