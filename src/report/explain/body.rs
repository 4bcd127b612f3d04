//! The body of one instance, indexed to answer where a variable comes from and what stands at a span.
//!
//! Only words rest on these answers. They are bounded searches, and may find nothing.

use crate::front::syntax::Span;
use crate::reuse::analysis::slot_kinds;
use crate::reuse::core::{
    CellId, ConstructorId, Expr, Form, FunctionId, Instance, Kind, Pattern, TypeId, Types, Var,
};
use rustc_hash::FxHashMap;

/// The most definitions that are followed to find a type.
const MAX_HOPS: usize = 32;
/// The analysis keeps the fields of records and tuples apart down to this depth.
const SLOT_DEPTH: usize = 2;

/// One field of a cell.
pub type Step = (ConstructorId, usize);

/// What lies at the end of some fields of a value.
#[derive(Clone)]
pub struct Part<'p> {
    pub whole: &'p Expr,
    pub path: Vec<Step>,
}

#[derive(Clone)]
pub enum Definition<'p> {
    /// By its index.
    Parameter(usize, TypeId),
    Part(Part<'p>),
    /// By a handler of this expression.
    Caught(Span),
    /// By a pattern on this expression that is not understood.
    Opaque(Span),
}

/// A cell that a pattern matches.
#[derive(Clone)]
pub struct Matched<'p> {
    pub definition: Definition<'p>,
    /// `None` for a variable that stands for a record or a tuple.
    pub constructor: Option<ConstructorId>,
    /// The variables of its pattern that stand for it, or for a cell above it.
    pub names: Vec<Var>,
}

pub struct Body<'p> {
    types: &'p Types,
    pub instance: &'p Instance,
    pub function: FunctionId,
    /// A `ref` has one for each assignment, and a variable of an or-pattern one for each alternative.
    definitions: FxHashMap<Var, Vec<Definition<'p>>>,
    pub cells: FxHashMap<CellId, Matched<'p>>,
    /// The outermost first.
    at: FxHashMap<Span, Vec<&'p Expr>>,
    /// The primitive that each operand belongs to.
    primitives: FxHashMap<*const Expr, &'p Expr>,
    /// The type of each call's result.
    results: FxHashMap<Span, TypeId>,
}

impl<'p> Body<'p> {
    pub fn of(program: &'p crate::reuse::core::Program, instance: &'p Instance) -> Self {
        let (definitions, cells, at, primitives, results) = Default::default();
        let (types, function) = (&program.types, instance.function);
        let mut body = Self { types, instance, function, definitions, cells, at, primitives, results };
        for (index, &(var, ty)) in instance.parameters.iter().enumerate() {
            body.define(var, Definition::Parameter(index, ty));
        }
        let all_of = |whole| Definition::Part(Part { whole, path: Vec::new() });
        instance.body.walk(&mut |expr| {
            body.at.entry(expr.span).or_default().push(expr);
            match &expr.form {
                Form::Bind(bindings, _) => {
                    bindings.iter().for_each(|(var, value)| body.define(*var, all_of(value)))
                }
                Form::NewRef(var, _, value) | Form::Assign(var, value) => body.define(*var, all_of(value)),
                Form::Call(call) => _ = body.results.insert(expr.span, program.instances[call.target].result),
                Form::Primitive(_, operands) => {
                    body.primitives.extend(operands.iter().map(|operand| (std::ptr::from_ref(operand), expr)))
                }
                Form::Match(value, arms) => {
                    for arm in arms {
                        let matched =
                            if arm.handler { Definition::Caught(value.span) } else { all_of(value) };
                        body.pattern(&arm.pattern, matched, &[], value.span);
                    }
                }
                _ => {}
            }
        });
        body
    }

    pub fn definitions(&self, var: Var) -> &[Definition<'p>] {
        self.definitions.get(&var).map_or(&[], Vec::as_slice)
    }

    pub fn at(&self, span: Span) -> impl Iterator<Item = &'p Expr> {
        self.at.get(&span).into_iter().flatten().copied()
    }

    /// The primitives that an expression is an operand of, directly or through one another, the nearest first.
    pub fn primitives_around(&self, inner: &'p Expr) -> impl Iterator<Item = &'p Expr> {
        std::iter::successors(Some(inner), |&inner| self.primitives.get(&std::ptr::from_ref(inner)).copied())
            .skip(1)
    }

    pub fn type_of_variable(&self, var: Var) -> Option<TypeId> {
        self.type_of(self.definitions(var).first()?)
    }

    pub fn type_of(&self, definition: &Definition) -> Option<TypeId> {
        let (mut definition, mut path) = (definition.clone(), Vec::new());
        for _ in 0..MAX_HOPS {
            let whole = match definition {
                Definition::Parameter(_, ty) => return descend(self.types, ty, &path).ok(),
                Definition::Part(part) => {
                    path.splice(..0, part.path);
                    part.whole
                }
                _ => return None,
            };
            let part = |whole, path| Definition::Part(Part { whole, path });
            definition = match &whole.form {
                Form::Var(var) | Form::Deref(var) => self.definitions(*var).first()?.clone(),
                Form::Alloc(alloc) => return descend(self.types, alloc.ty, &path).ok(),
                Form::Call(_) => return descend(self.types, *self.results.get(&whole.span)?, &path).ok(),
                Form::Field(record, constructor, index) => part(record, vec![(*constructor, *index)]),
                _ => part(
                    tails(whole).into_iter().find(|tail| !matches!(tail.form, Form::Constant(_)))?,
                    Vec::new(),
                ),
            };
        }
        None
    }

    fn define(&mut self, var: Var, definition: Definition<'p>) {
        self.definitions.entry(var).or_default().push(definition);
    }

    fn pattern(&mut self, pattern: &Pattern, value: Definition<'p>, names: &[Var], span: Span) {
        let mut hold = |cell: &Option<CellId>, constructor, names: &[Var]| {
            let matched =
                |cell| (cell, Matched { definition: value.clone(), constructor, names: names.into() });
            self.cells.extend(cell.map(matched));
        };
        match pattern {
            Pattern::Any | Pattern::Constant(_) => {}
            Pattern::Bind { var, inner, cell } => {
                let names = [names, &[*var]].concat();
                hold(cell, None, &names);
                self.define(*var, value.clone());
                self.pattern(inner, value, &names, span);
            }
            Pattern::Cell { constructor, fields, cell } => {
                hold(cell, Some(*constructor), names);
                for (index, field) in fields.iter().enumerate() {
                    self.pattern(field, value.field((*constructor, index)), names, span);
                }
            }
            Pattern::Or(all) => all.iter().for_each(|one| self.pattern(one, value.clone(), names, span)),
            Pattern::Opaque(all) if matches!(value, Definition::Caught(_)) => {
                all.iter().for_each(|&var| self.define(var, value.clone()))
            }
            Pattern::Opaque(all) => all.iter().for_each(|&var| self.define(var, Definition::Opaque(span))),
        }
    }
}

impl Definition<'_> {
    /// `match a, b with` takes `a` and `b` apart, and not a pair.
    fn field(&self, step: Step) -> Self {
        let Self::Part(Part { whole, path }) = self else { return self.clone() };
        if let Form::Alloc(alloc) = &whole.form
            && path.is_empty()
            && alloc.constructor == step.0
            && let Some(Some(whole)) = alloc.fields.get(step.1)
        {
            return Self::Part(Part { whole, path: Vec::new() });
        }
        Self::Part(Part { whole, path: [path, &[step][..]].concat() })
    }
}

/// The expressions just inside this one that may give its value.
pub fn tails(expr: &Expr) -> Vec<&Expr> {
    match &expr.form {
        Form::Bind(_, body) => vec![body],
        Form::Match(_, arms) => arms.iter().map(|arm| &arm.body).collect(),
        Form::Sequence(parts) => parts.last().into_iter().collect(),
        Form::IfOwned(_, bodies) => bodies.iter().collect(),
        _ => Vec::new(),
    }
}

/// The type at the end of a path, or else the type at which it is lost and the field that has that type.
pub fn descend(types: &Types, mut ty: TypeId, path: &[Step]) -> Result<TypeId, (TypeId, Option<Step>)> {
    let mut last = None;
    for &(constructor, index) in path {
        if !types.has_cells(ty) || types.decl_of(ty) != Some(constructor.decl) {
            return Err((ty, last));
        }
        ty = *types.fields(Kind { ty, constructor: constructor.index }).get(index).ok_or((ty, last))?;
        last = Some((constructor, index));
    }
    Ok(ty)
}

/// Each slot of a type, with the fields that lead to its cells.
pub fn slots(types: &Types, ty: TypeId) -> Vec<(Kind, Vec<Step>)> {
    fn collect(types: &Types, ty: TypeId, path: Vec<Step>, all: &mut Vec<Vec<Step>>) {
        let is_split = path.len() < SLOT_DEPTH && types.has_cells(ty) && !types.is_recursive(ty);
        let Some((kind, decl)) = types.product(ty).zip(types.decl_of(ty)).filter(|_| is_split) else {
            return all.extend(types.kinds(ty).iter().map(|_| path.clone()));
        };
        all.extend(types.layout(kind).map(|_| path.clone()));
        for (index, &field) in types.fields(kind).iter().enumerate() {
            collect(types, field, [&path[..], &[(ConstructorId { decl, index: 0 }, index)]].concat(), all);
        }
    }
    let mut paths = Vec::new();
    collect(types, ty, Vec::new(), &mut paths);
    slot_kinds(types, ty).into_iter().zip(paths).collect()
}

/// Each slot of an instance's parameters, after the index of its parameter.
pub fn parameter_slots(types: &Types, instance: &Instance) -> Vec<(usize, Kind, Vec<Step>)> {
    let of = |(index, &(_, ty))| slots(types, ty).into_iter().map(move |(kind, path)| (index, kind, path));
    instance.parameters.iter().enumerate().flat_map(of).collect()
}
