//! Follows a shared cell back, through variables and into callees, to where others may have got hold of it.

use super::body::{Definition, Step, descend, parameter_slots, slots, tails};
use super::places::Places;
use super::subject::Subject;
use crate::front::syntax::Span;
use crate::reuse::analysis::{Flag, Guard};
use crate::reuse::core::{
    Alloc, Call, ConstructorId, Expr, Form, Frozen, FunctionId, InstanceId, Kind, Origin, Primitive,
    Template, TypeId, Var,
};
use rustc_hash::FxHashSet;

/// The most expressions that one search looks at, and that it is inside at once.
const MAX_STEPS: usize = 5_000;
const MAX_DEPTH: usize = 200;

pub struct Found<'o> {
    pub function: FunctionId,
    pub span: Span,
    pub source: Source<'o>,
}

pub enum Source<'o> {
    TopLevel,
    Literal,
    MutableField(Step),
    /// Its operands.
    Primitive(Primitive, &'o [Expr]),
    Caught,
    /// The result of a function of Stdlib.
    Stdlib(FunctionId),
    /// The result of a function that keeps it too.
    Kept(FunctionId),
    /// The result of a call that must name the original function.
    Pinned(FunctionId),
    Frozen(Frozen),
    /// Its type is not known, from this field on if it lies in one.
    UnknownType(Option<Step>),
    /// As `UnknownType`, for a type that has too many kinds of cell.
    LargeType(Option<Step>),
    /// A parameter, by its index, whose cells come after the last slot that has a flag.
    Unflagged(InstanceId, usize),
    Opaque,
}

/// The cells that are looked for in a value.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Wanted {
    path: Vec<Step>,
    constructor: Option<ConstructorId>,
    /// Known from the first type that is met.
    kind: Option<Kind>,
    /// They come through a call that can't make its literals afresh.
    has_fixed_literals: bool,
    /// The search is in a callee, whose parameters stand for the arguments of a call.
    is_in_callee: bool,
}

impl Wanted {
    fn may_lie_at(&self, path: &[Step]) -> bool {
        path.iter().zip(&self.path).all(|(theirs, ours)| theirs == ours)
    }
}

struct Search<'a, 'o> {
    places: &'a Places<'o>,
    variables: FxHashSet<(InstanceId, Var, Wanted)>,
    results: FxHashSet<(InstanceId, Wanted)>,
    steps: usize,
    depth: usize,
}

pub fn find<'o>(places: &Places<'o>, subject: &Subject<'_, 'o>, point: Span) -> Option<Found<'o>> {
    let (variables, results) = Default::default();
    let mut search = Search { places, variables, results, steps: 0, depth: 0 };
    let Subject { constructor, kind, instance, .. } = *subject;
    let wanted = Wanted {
        path: subject.path.clone(),
        constructor,
        kind,
        has_fixed_literals: false,
        is_in_callee: false,
    };
    subject.values.iter().find_map(|value| search.definition(instance, value, point, &wanted))
}

impl<'o> Search<'_, 'o> {
    fn found(&self, instance: InstanceId, span: Span, source: Source<'o>) -> Option<Found<'o>> {
        Some(Found { function: self.places.outcome.program.instances[instance].function, span, source })
    }

    /// `used` is where the value is named.
    fn definition(
        &mut self,
        at: InstanceId,
        definition: &Definition<'o>,
        used: Span,
        wanted: &Wanted,
    ) -> Option<Found<'o>> {
        match definition {
            Definition::Parameter(index, ty) => match self.settle(*ty, wanted) {
                Ok(kind) => self
                    .is_unflagged(at, *index, kind, wanted)
                    .then(|| self.found(at, used, Source::Unflagged(at, *index)))?,
                Err(source) => self.found(at, used, source),
            },
            Definition::Part(part) => self.part(at, part.whole, &part.path, part.whole.span, wanted),
            Definition::Caught(span) => self.found(at, *span, Source::Caught),
            Definition::Opaque(span) => self.found(at, *span, Source::Opaque),
        }
    }

    fn part(
        &mut self,
        at: InstanceId,
        whole: &'o Expr,
        path: &[Step],
        span: Span,
        wanted: &Wanted,
    ) -> Option<Found<'o>> {
        let types = &self.places.outcome.program.types;
        match path.iter().rfind(|step| types.constructor(step.0).fields[step.1].mutable) {
            Some(&step) => self.found(at, span, Source::MutableField(step)),
            None => self.expr(at, whole, &Wanted { path: [path, &wanted.path].concat(), ..wanted.clone() }),
        }
    }

    fn variable(&mut self, at: InstanceId, var: Var, used: Span, wanted: &Wanted) -> Option<Found<'o>> {
        self.variables.insert((at, var, wanted.clone())).then_some(())?;
        self.places
            .body(at)
            .definitions(var)
            .iter()
            .find_map(|definition| self.definition(at, definition, used, wanted))
    }

    fn expr(&mut self, at: InstanceId, expr: &'o Expr, wanted: &Wanted) -> Option<Found<'o>> {
        if self.steps >= MAX_STEPS || self.depth >= MAX_DEPTH {
            return None;
        }
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let span = expr.span;
        let found = match &expr.form {
            Form::Shared => self.found(at, span, Source::TopLevel),
            Form::Var(var) | Form::Deref(var) => self.variable(at, *var, span, wanted),
            Form::Field(record, constructor, index) => {
                self.part(at, record, &[(*constructor, *index)], span, wanted)
            }
            Form::Alloc(alloc) => self.alloc(at, alloc, span, wanted),
            Form::Call(call) => self.call(at, call, span, wanted),
            Form::Primitive(Primitive::Raise, _) => None,
            Form::Primitive(Primitive::Retype(kind), _) if self.lacks(*kind, wanted) => None,
            Form::Primitive(primitive, operands) => {
                self.found(at, span, Source::Primitive(*primitive, operands))
            }
            _ => tails(expr).into_iter().find_map(|tail| self.expr(at, tail, wanted)),
        };
        self.depth -= 1;
        // A part of a top-level literal has no text of its own.
        found.map(|found| if found.span.range().is_empty() { Found { span, ..found } } else { found })
    }

    /// Whether the wanted cells are neither such a cell nor in its fields.
    fn lacks(&self, cell: Kind, wanted: &Wanted) -> bool {
        let types = &self.places.outcome.program.types;
        let reaches = |kind| types.fields(cell).iter().any(|&ty| types.kinds(ty).contains(&kind));
        self.settle(cell.ty, wanted).is_ok_and(|kind| kind != cell && !reaches(kind))
    }

    /// The kind of the wanted cells in a value of this type.
    fn settle(&self, ty: TypeId, wanted: &Wanted) -> Result<Kind, Source<'o>> {
        let types = &self.places.outcome.program.types;
        let lost = |(ty, step): (TypeId, Option<Step>)| {
            let is_large =
                |template: &Template| matches!(template, Template::Data(decl, _) if types.decls[*decl].large);
            let is_wide = wanted.constructor.is_some_and(|wanted| types.decls[wanted.decl].wide);
            match types.decl_of(ty) {
                Some(_) if !types.has_cells(ty) => Source::LargeType(None),
                _ if step.is_some_and(|step| is_large(&types.constructor(step.0).fields[step.1].ty)) => {
                    Source::LargeType(step)
                }
                _ if is_wide => Source::LargeType(None),
                _ => Source::UnknownType(step),
            }
        };
        let ty = descend(types, ty, &wanted.path).map_err(lost)?;
        let own = Kind { ty, constructor: wanted.constructor.map_or(0, |constructor| constructor.index) };
        types
            .has_cells(ty)
            .then(|| wanted.kind.unwrap_or(own))
            .ok_or_else(|| lost((ty, wanted.path.last().copied())))
    }

    /// Otherwise the flags answer for the cells of a parameter.
    fn is_unflagged(&self, at: InstanceId, parameter: usize, kind: Kind, wanted: &Wanted) -> bool {
        let program = &self.places.outcome.program;
        let mut slots = parameter_slots(&program.types, &program.instances[at]).into_iter().enumerate();
        !wanted.is_in_callee
            && slots.any(|(slot, (index, own, path))| {
                (index, own) == (parameter, kind)
                    && wanted.may_lie_at(&path)
                    && Guard::from(Flag::Owned(slot)) == Guard::NEVER
            })
    }

    fn alloc(
        &mut self,
        at: InstanceId,
        alloc: &'o Alloc<Expr, TypeId>,
        span: Span,
        wanted: &Wanted,
    ) -> Option<Found<'o>> {
        let (program, plan) = (&self.places.outcome.program, &self.places.outcome.plan);
        let types = &program.types;
        let kind = match self.settle(alloc.ty, wanted) {
            Ok(kind) => kind,
            Err(source) => return self.found(at, span, source),
        };
        // The cells of one kind in a recursive type are not told apart.
        let path = if types.is_recursive(alloc.ty) { &[][..] } else { &wanted.path };
        let own = Kind { ty: alloc.ty, constructor: alloc.constructor.index };
        if path.is_empty() && own == kind {
            let site = alloc.site.map(|site| &program.source.allocs[site]);
            let is_fixed = || {
                let mut allocs = plan.instances[at].allocs.iter();
                wanted.has_fixed_literals
                    || allocs.any(|plan| Some(plan.site) == alloc.site && plan.literal == Guard::NEVER)
            };
            match site.map(|site| (site.constant, site.frozen)) {
                None | Some((true, Some(_)) | (_, Some(Frozen::Literal))) => {
                    return self.found(at, span, Source::Literal);
                }
                Some((true, None)) if is_fixed() => return self.found(at, span, Source::Literal),
                Some((_, Some(why))) => return self.found(at, span, Source::Frozen(why)),
                _ => {}
            }
        }
        let field_types = types.fields(own);
        alloc.fields.iter().zip(field_types.iter()).enumerate().find_map(|(index, (field, &ty))| {
            let step = (alloc.constructor, index);
            (path.first().is_none_or(|&first| first == step) && types.kinds(ty).contains(&kind))
                .then_some(())?;
            let inner =
                Wanted { path: path.get(1..).unwrap_or_default().into(), kind: Some(kind), ..wanted.clone() };
            match field {
                Some(field) => self.expr(at, field, &inner),
                None => self.part(at, alloc.base.as_ref()?, &[step], span, &inner),
            }
        })
    }

    fn call(&mut self, at: InstanceId, call: &'o Call, span: Span, wanted: &Wanted) -> Option<Found<'o>> {
        let (program, plan) = (&self.places.outcome.program, &self.places.outcome.plan);
        let (source, target) = (&program.source, &program.instances[call.target]);
        let kind = match self.settle(target.result, wanted) {
            Ok(kind) => kind,
            Err(source) => return self.found(at, span, source),
        };
        let is_open = matches!(call.callee, Origin::Mention(index) if source.is_open(program.instances[at].mentions[index].reference));
        let (callee, makes_literals) = (target.function, call.direct && is_open);
        let is_as_planned =
            !source.in_library(callee) && source.generals.get(callee).is_none_or(|&id| id == call.target);
        // Such a call runs the instance that knows none of its types.
        if !is_open
            && call.direct
            && wanted.path.is_empty()
            && !program.types.kinds(target.result).contains(&kind)
        {
            return self.found(at, span, Source::Pinned(callee));
        }
        let parameters = parameter_slots(&program.types, target);
        let results =
            slots(&program.types, target.result).into_iter().zip(&plan.summaries[call.target].result);
        for ((_, path), result) in results.filter(|(slot, _)| slot.0 == kind) {
            if !wanted.may_lie_at(&path) {
                continue;
            }
            let has_fixed_literals = wanted.has_fixed_literals || !makes_literals;
            let inside =
                Wanted { path, constructor: None, kind: Some(kind), has_fixed_literals, is_in_callee: true };
            let is_inside = result.is_shared() || result.literal && has_fixed_literals;
            if is_inside && self.results.insert((call.target, inside.clone())) {
                let seen = self.results.len();
                match self.expr(call.target, &target.body, &inside) {
                    Some(found) if source.in_library(found.function) => {
                        return self.found(at, span, Source::Stdlib(callee));
                    }
                    Some(found) => return Some(found),
                    None if result.is_shared()
                        && seen == self.results.len()
                        && self.keeps_something(call.target) =>
                    {
                        return self.found(at, span, Source::Kept(callee));
                    }
                    None => {}
                }
            }
            if result.fresh && call.direct && !is_open && !is_as_planned {
                return self.found(at, span, Source::Pinned(callee));
            }
            for (index, _, path) in result.slots().filter_map(|slot| parameters.get(slot)) {
                let passed = Wanted { path: path.clone(), kind: Some(kind), ..wanted.clone() };
                if let found @ Some(_) = self.variable(at, call.arguments[*index], span, &passed) {
                    return found;
                }
            }
        }
        None
    }

    /// Whether a body lets any value escape.
    fn keeps_something(&self, id: InstanceId) -> bool {
        let (outcome, mut keeps) = (self.places.outcome, false);
        outcome.program.instances[id].body.walk(&mut |expr| match &expr.form {
            Form::Primitive(Primitive::Keep | Primitive::Run, _) => keeps = true,
            Form::Call(call) => {
                keeps |= outcome.plan.summaries[call.target].parameters.iter().any(|slot| slot.keeps)
            }
            _ => {}
        });
        keeps
    }
}
