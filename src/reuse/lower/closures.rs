//! Closure conversion of one instance.
//!
//! A known closure is never a value of the core: it is an instance and the variables that it holds,
//! and calling it passes those. One that reaches an unknown place is released, and they escape.

use super::instances::{Closure, Header, Input, Instances, Key};
use super::terms::{CellType, Definition, Term, TermForm, Terms};
use crate::front::decls::Label;
use crate::front::ids::DeclId;
use crate::front::syntax::Span;
use crate::front::types::{Ty, TypeTable};
use crate::limits::Limit;
use crate::reuse::core::{
    Alloc, Arm, Call, Expr, Form, InstanceId, Kind, Mention, Origin, Owners, Primitive, Program, ReferenceId,
    ReferenceStyle, TypeId, Var, Variable,
};
use crate::reuse::places;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Makes every instance that the user's code reaches.
pub fn instantiate(mut terms: Terms) -> Program {
    let variables = std::mem::take(&mut terms.source.variables);
    let mut all = Instances::new(&terms, variables);
    terms.roots.iter().filter(|&&root| !terms.source.in_library(root)).for_each(|&root| all.general(root));
    while let Some(id) = all.pending.pop_front() {
        (all.instances[id].body, all.instances[id].mentions) = Conversion::body(&mut all, id);
    }
    let Instances { types, variables, instances, general, limits, as_values, .. } = all;
    let Terms { mut source, units, mut candidates, .. } = terms;
    source.generals.extend(general);
    source.variables = variables;
    source.limits.extend(limits);
    candidates.exposed.extend(as_values);
    let program = Program { types, instances, source, units, owners: Owners::default() };
    Program { owners: places::owners(&program, candidates), ..program }
}

enum Value {
    Data(Expr),
    Closure(Closure),
}

#[derive(Clone)]
enum Operand {
    Data(Var),
    Closure(Closure),
}

/// Operands that must be evaluated, in any order, before the value that needs them.
type Bindings = Vec<(Var, Expr)>;

struct Conversion<'a, 'b> {
    all: &'a mut Instances<'b>,
    header: Rc<Header>,
    table: &'b TypeTable,
    known: FxHashMap<Var, Closure>,
    /// The `ref`s that are variables.
    registers: FxHashSet<Var>,
    mentions: Vec<Mention>,
}

impl<'a, 'b> Conversion<'a, 'b> {
    fn body(all: &'a mut Instances<'b>, id: InstanceId) -> (Expr, Vec<Mention>) {
        let header = all.headers[id].clone();
        let Definition { table, body: term, .. } = &all.terms.definitions[header.key.function];
        let known = header.known.iter().cloned().collect();
        let mut conversion =
            Self { all, header, table, known, registers: FxHashSet::default(), mentions: Vec::new() };
        (conversion.expr(term), conversion.mentions)
    }

    fn ty(&self, ty: Ty) -> TypeId {
        self.all.monomorphic(self.table, ty, &self.header.key.types)
    }

    fn exprs(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    fn expr(&mut self, term: &Term) -> Expr {
        if let TermForm::Function(reference, _) = term.form
            && self.is_top_level(reference)
            && !self.all.terms.source.in_library(self.header.key.function)
        {
            return self.as_value(reference, term.span);
        }
        let mut bindings = Vec::new();
        let value = self.value(term, &mut bindings);
        bind(bindings, release(value, term.span))
    }

    /// A function of a structure that goes where it is not followed. Its general instance is what runs there.
    fn as_value(&mut self, reference: ReferenceId, span: Span) -> Expr {
        self.all.as_values.insert(self.all.terms.source.references[reference].target);
        Expr::new(Form::Shared, span)
    }

    fn is_top_level(&self, reference: ReferenceId) -> bool {
        let source = &self.all.terms.source;
        source.functions[source.references[reference].target].parent.is_none()
    }

    fn value(&mut self, term: &Term, bindings: &mut Bindings) -> Value {
        let span = term.span;
        let form = match &term.form {
            TermForm::Var(var) => match self.known.get(var) {
                Some(closure) => return Value::Closure(closure.clone()),
                None => self.variable(*var, term),
            },
            TermForm::Function(reference, ty) => return self.named(*reference, *ty, &[], span, bindings),
            TermForm::Apply(callee, arguments) => return self.apply(callee, arguments, span, bindings),
            TermForm::Constant(constant) => Form::Constant(*constant),
            TermForm::Shared => Form::Shared,
            TermForm::Alloc(alloc) => Form::Alloc(Box::new(self.alloc(alloc))),
            TermForm::Field(record, constructor, index) => {
                Form::Field(Box::new(self.expr(record)), *constructor, *index)
            }
            TermForm::Match(scrutinee, arms) => return Value::Data(self.matching(scrutinee, arms, span)),
            TermForm::Sequence(parts) => Form::Sequence(self.exprs(parts)),
            TermForm::Loop(parts) => Form::Loop(self.exprs(parts)),
            TermForm::Primitive(primitive, operands) => Form::Primitive(*primitive, self.exprs(operands)),
            TermForm::Order(ty, operands) => {
                let primitive = if self.is_scalar(*ty) { Primitive::Compute } else { Primitive::Read };
                Form::Primitive(primitive, self.exprs(operands))
            }
            TermForm::Deref(cell) => match self.register(cell) {
                Some(var) => Form::Deref(var),
                None => Form::Primitive(Primitive::Keep, vec![self.expr(cell)]),
            },
            TermForm::Assign(operands) => match self.register(&operands[0]) {
                Some(var) => Form::Assign(var, Box::new(self.expr(&operands[1]))),
                None => Form::Primitive(Primitive::Keep, self.exprs(&operands[..])),
            },
            TermForm::Ref(content, _) => Form::Primitive(Primitive::Keep, vec![self.expr(content)]),
            TermForm::IfOwned(var, bodies) => {
                Form::IfOwned(*var, Box::new([self.expr(&bodies[0]), self.expr(&bodies[1])]))
            }
        };
        Value::Data(Expr::new(form, span))
    }

    fn variable(&self, var: Var, used: &Term) -> Form {
        let Some((constructor, matched)) = self.all.terms.locals[var].alias else { return Form::Var(var) };
        let (ty, types) = (self.ty(used.ty), &self.all.types);
        // In a type such as `result`, the alias leaves the other constructors' cells behind.
        let narrows = || {
            !types.is_recursive(ty)
                && types.kinds(ty).iter().any(|own| own.ty == ty && own.constructor != constructor.index)
        };
        if ty == self.ty(matched) && !narrows()
            || !types.has_cells(ty)
            || types.decl_of(ty) != Some(constructor.decl)
        {
            return Form::Var(var);
        }
        let retype = Primitive::Retype(Kind { ty, constructor: constructor.index });
        Form::Primitive(retype, vec![Expr::new(Form::Var(var), used.span)])
    }

    /// Whether values of the type hold nothing that can change, or make a comparison raise or loop.
    fn is_scalar(&self, ty: Ty) -> bool {
        self.ty(ty) == TypeId::IMMEDIATE
            || matches!(self.table.decl_of(ty), Some(DeclId::FLOAT | DeclId::STRING))
    }

    fn register(&self, cell: &Term) -> Option<Var> {
        match cell.form {
            TermForm::Var(var) if self.registers.contains(&var) => Some(var),
            _ => None,
        }
    }

    fn alloc(&mut self, alloc: &Alloc<Term, CellType>) -> Alloc<Expr, TypeId> {
        let (ty, is_known) = match &alloc.ty {
            CellType::Of(ty) => (self.ty(*ty), self.table.decl_of(*ty).is_some()),
            CellType::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.ty(part));
                (self.all.settled(self.all.types.apply(alloc.constructor.decl, parts)), true)
            }
        };
        let site = alloc.site.map(|site| &self.all.terms.source.allocs[site]);
        if let Some(site) =
            site.filter(|site| site.frozen.is_none() && !site.constant && !self.all.types.has_cells(ty))
            && is_known
        {
            self.reach(if ty == TypeId::OPAQUE { Limit::TypeDepth } else { Limit::Kinds }, site.span);
        }
        Alloc {
            site: alloc.site,
            constructor: alloc.constructor,
            ty,
            base: alloc.base.as_ref().map(|base| self.expr(base)),
            fields: alloc.fields.iter().map(|field| field.as_ref().map(|field| self.expr(field))).collect(),
        }
    }

    fn matching(&mut self, scrutinee: &Term, arms: &[Arm<Term>], span: Span) -> Expr {
        let plain = match arms {
            [Arm { pattern, guard: None, handler: false, body, .. }] => {
                pattern.variable().map(|var| (var, body))
            }
            _ => None,
        };
        let mut bindings = Vec::new();
        let scrutinee = match (plain, &scrutinee.form) {
            (Some((var, body)), TermForm::Ref(content, ty))
                if self.all.terms.locals[var].bare_uses == 0 && self.all.types.has_cells(self.ty(*ty)) =>
            {
                let declaration = Form::NewRef(var, self.ty(*ty), Box::new(self.expr(content)));
                self.registers.insert(var);
                return Expr::new(Form::Sequence(vec![Expr::new(declaration, span), self.expr(body)]), span);
            }
            (Some((var, body)), _) => match self.value(scrutinee, &mut bindings) {
                // What a callback gives goes into a cell, and a form's loop can't run a release there.
                closure @ Value::Closure(_) if self.is_callback_result(scrutinee) => {
                    bind(bindings, release(closure, scrutinee.span))
                }
                Value::Closure(closure) => {
                    self.known.insert(var, Closure { direct: false, ..closure });
                    return bind(bindings, self.expr(body));
                }
                Value::Data(data) => bind(bindings, data),
            },
            (None, _) => self.expr(scrutinee),
        };
        let arm = |arm: &Arm<Term>| Arm {
            pattern: arm.pattern.clone(),
            guard: arm.guard.as_ref().map(|guard| self.expr(guard)),
            body: self.expr(&arm.body),
            handler: arm.handler,
            consumes: arm.consumes,
        };
        Expr::new(Form::Match(Box::new(scrutinee), arms.iter().map(arm).collect()), span)
    }

    fn is_callback_result(&self, term: &Term) -> bool {
        self.all.terms.source.counts_on_loop(self.header.key.function)
            && matches!(&term.form, TermForm::Apply(callee, _) if matches!(callee.form, TermForm::Var(_)))
    }

    fn temporary(&mut self, value: Expr, bindings: &mut Bindings) -> Var {
        if let Form::Var(var) = value.form {
            return var;
        }
        let var = self.all.variables.alloc(Variable::default());
        bindings.push((var, value));
        var
    }

    fn operand(&mut self, term: &Term, bindings: &mut Bindings) -> Operand {
        match self.value(term, bindings) {
            Value::Closure(closure) => Operand::Closure(Closure { direct: false, ..closure }),
            Value::Data(data) => Operand::Data(self.temporary(data, bindings)),
        }
    }

    fn apply(
        &mut self,
        callee: &Term,
        arguments: &[(Label, Option<Term>)],
        span: Span,
        outer: &mut Bindings,
    ) -> Value {
        if let TermForm::Function(reference, ty) = callee.form {
            return self.named(reference, ty, arguments, span, outer);
        }
        let mut bindings = Vec::new();
        let mut closure = match self.value(callee, &mut bindings) {
            Value::Closure(closure) if lines_up(&self.lacking(&closure), arguments) => closure,
            unknown => {
                return Value::Data(self.unknown_call(
                    bind(bindings, release(unknown, span)),
                    arguments,
                    span,
                ));
            }
        };
        let lacking = self.lacking(&closure);
        for ((position, _), (_, argument)) in lacking.iter().zip(arguments) {
            if let Some(argument) = argument {
                let argument = self.expr(argument);
                closure.data[*position] = Some(self.temporary(argument, &mut bindings));
            }
        }
        self.applied(closure, bindings, arguments.get(lacking.len()..).unwrap_or_default(), span, outer)
    }

    /// The parameters that a closure still lacks: their positions and labels.
    fn lacking(&self, closure: &Closure) -> Vec<(usize, Label)> {
        let header = &self.all.headers[closure.target];
        let labels = self.all.terms.definitions[header.key.function]
            .parameters
            .iter()
            .map(|parameter| parameter.1.clone());
        let given = &header.key.inputs[header.key.inputs.len() - header.positions.len()..];
        let parameters = header.positions.iter().copied().zip(labels).zip(given);
        parameters
            .filter(|((position, _), known)| known.is_none() && closure.data[*position].is_none())
            .map(|found| found.0)
            .collect()
    }

    fn unknown_call(&mut self, callee: Expr, arguments: &[(Label, Option<Term>)], span: Span) -> Expr {
        let arguments =
            arguments.iter().filter_map(|argument| argument.1.as_ref()).map(|term| self.expr(term));
        Expr::new(Form::Primitive(Primitive::Run, [callee].into_iter().chain(arguments).collect()), span)
    }

    /// A function that the text names or spells out, with the arguments that follow it.
    fn named(
        &mut self,
        reference: ReferenceId,
        ty: Ty,
        arguments: &[(Label, Option<Term>)],
        span: Span,
        outer: &mut Bindings,
    ) -> Value {
        let terms = self.all.terms;
        let function = terms.source.references[reference].target;
        let definition = &terms.definitions[function];
        let labels: Vec<_> =
            definition.parameters.iter().map(|parameter| parameter.1.clone()).enumerate().collect();
        let saturated = arguments.len() >= labels.len()
            && arguments[..labels.len()].iter().all(|argument| argument.1.is_some());
        let (open, in_library) = (terms.source.is_open(reference), terms.source.in_library(function));
        if !lines_up(&labels, arguments) || in_library && !open && !saturated {
            let callee = match self.is_top_level(reference) {
                true => self.as_value(reference, span),
                false => self.expr(&Term::leaf(TermForm::Function(reference, ty), span)),
            };
            return Value::Data(self.unknown_call(callee, arguments, span));
        }
        if in_library && self.is_top_level(reference) {
            self.all.general(function);
        }

        let mut bindings = Vec::new();
        let captured =
            |var: &Var| Some(self.known.get(var).cloned().map_or(Operand::Data(*var), Operand::Closure));
        let mut inputs: Vec<_> = definition.captured.iter().map(captured).collect();
        for index in 0..labels.len() {
            let argument = arguments.get(index).and_then(|argument| argument.1.as_ref());
            inputs.push(argument.map(|argument| self.operand(argument, &mut bindings)));
        }
        let types = self.all.specialised(function, self.table, ty, &self.header.key.types);
        let mut key = Key {
            function,
            types,
            inputs: inputs.iter().map(|input| self.input(input.as_ref(), span)).collect(),
        };
        // A function that keeps its name here has one text for all such uses, planned for any argument.
        let lambda = terms.source.references[reference].style == ReferenceStyle::Lambda;
        let is_unedited =
            self.is_top_level(reference) && (in_library || !self.all.builders.contains(&function));
        let has_room = self.all.has_room(&key);
        if !has_room {
            self.reach(Limit::Instances, span);
        }
        if !has_room || !(open || lambda || is_unedited) {
            key.types = self.all.inherited(function, &self.header.key.types).into();
            key.inputs.fill(None);
        }

        let (mut data, mut closures) = (Vec::new(), Vec::new());
        for (input, known) in inputs.into_iter().zip(&key.inputs) {
            match (input, known) {
                (Some(Operand::Closure(closure)), Some(_)) => {
                    data.extend(closure.data.into_iter().filter(Option::is_some));
                    closures.extend([closure.origin].into_iter().chain(closure.closures));
                }
                (Some(Operand::Closure(closure)), None) => {
                    data.push(Some(self.temporary(release(Value::Closure(closure), span), &mut bindings)));
                }
                (Some(Operand::Data(var)), _) => data.push(Some(var)),
                (None, _) => data.push(None),
            }
        }
        let target = self.all.get(key);
        self.mentions.push(Mention { reference, target });
        let closure = Closure {
            origin: Origin::Mention(self.mentions.len() - 1),
            target,
            data,
            closures,
            direct: true,
        };
        self.applied(closure, bindings, arguments.get(labels.len()..).unwrap_or_default(), span, outer)
    }

    fn input(&mut self, operand: Option<&Operand>, span: Span) -> Input {
        let Some(Operand::Closure(closure)) = operand else { return None };
        let missing = closure.data.iter().enumerate().filter(|held| held.1.is_none()).map(|held| held.0);
        let limit = self.all.limit_of(closure).inspect(|&limit| self.reach(limit, span));
        limit.is_none().then(|| (closure.target, missing.collect()))
    }

    fn reach(&mut self, limit: Limit, span: Span) {
        self.all.limits.push((self.all.terms.source.item_of(self.header.key.function).file, span, limit));
    }

    fn may_have_started(&self, closure: &Closure) -> bool {
        let definition = &self.all.terms.definitions[self.all.headers[closure.target].key.function];
        definition.runs_early && self.lacking(closure).len() < definition.parameters.len()
    }

    /// Calls a closure that has all of its arguments; `excess` then goes to the unknown result.
    fn applied(
        &mut self,
        closure: Closure,
        mut bindings: Bindings,
        excess: &[(Label, Option<Term>)],
        span: Span,
        outer: &mut Bindings,
    ) -> Value {
        let callee = match closure.data.iter().copied().collect::<Option<Vec<_>>>() {
            Some(arguments) => {
                let Closure { origin, target, closures, direct, .. } = closure;
                let call = Call { target, callee: origin, direct, arguments, closures };
                bind(bindings, Expr::new(Form::Call(Box::new(call)), span))
            }
            None if excess.is_empty() && self.may_have_started(&closure) => {
                let released = vec![release(Value::Closure(closure), span)];
                bind(bindings, Expr::new(Form::Primitive(Primitive::Run, released), span))
            }
            None if excess.is_empty() => {
                // Some compilers match the parameters that are given at once.
                let given = self.all.headers[closure.target]
                    .positions
                    .iter()
                    .filter_map(|&position| *closure.data.get(position)?);
                let given: Vec<_> = given.map(|var| Expr::new(Form::Var(var), span)).collect();
                if !given.is_empty() {
                    let read = bind(bindings, Expr::new(Form::Primitive(Primitive::Read, given), span));
                    bindings = vec![(self.all.variables.alloc(Variable::default()), read)];
                }
                outer.append(&mut bindings);
                return Value::Closure(closure);
            }
            None => bind(bindings, release(Value::Closure(closure), span)),
        };
        Value::Data(if excess.is_empty() { callee } else { self.unknown_call(callee, excess, span) })
    }
}

fn lines_up(parameters: &[(usize, Label)], arguments: &[(Label, Option<Term>)]) -> bool {
    parameters.iter().zip(arguments).all(|(parameter, argument)| parameter.1 == argument.0)
}

fn bind(bindings: Bindings, body: Expr) -> Expr {
    let span = body.span;
    if bindings.is_empty() { body } else { Expr::new(Form::Bind(bindings, Box::new(body)), span) }
}

fn release(value: Value, span: Span) -> Expr {
    match value {
        Value::Data(data) => data,
        Value::Closure(closure) => {
            let origins = Form::Release([closure.origin].into_iter().chain(closure.closures).collect());
            let held = closure.data.into_iter().flatten().map(Form::Var);
            let operands = [origins].into_iter().chain(held).map(|form| Expr::new(form, span));
            Expr::new(Form::Primitive(Primitive::Keep, operands.collect()), span)
        }
    }
}
