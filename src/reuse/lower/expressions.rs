//! Names, control flow, and the opaque node.

use super::lowerer::{Lowerer, Meaning};
use super::terms::{Effects, Term, TermForm, arm};
use crate::front::syntax::{AnnotationKind, Span};
use crate::front::tree::{Case, ExprId, ExprKind, LocalId, Name, Target};
use crate::front::types::Ty;
use crate::front::typing::Choice;
use crate::front::values;
use crate::reuse::core::{Arm, Constant, Frozen, Pattern, Primitive, ReferenceStyle, Var};

impl Lowerer<'_, '_> {
    pub(super) fn expression(&mut self, id: ExprId) -> Term {
        let (typed, span) = (&self.item.typing.exprs[id], self.item.node(id).span());
        let before = (self.all.source.functions[self.function].allocs.len(), self.all.source.variables.len());
        let mut term = match typed.choice {
            Choice::Opaque => Term { effects: Effects::ANY, ..self.opaque(id) },
            _ => self.understood(id, span),
        };
        (term.ty, term.is_expansive) = (typed.ty, typed.traits.expansive);
        self.note_lost(id, &term);
        if typed.must_stay_value {
            self.freeze_since(before);
        }
        let Some(defaults) = self.item.typing.defaults.get(&id) else { return term };
        let defaults = defaults.iter().map(|label| (label.clone(), Some(no_argument()))).collect();
        let (span, effects) = (term.span, term.effects);
        Term::new(TermForm::Apply(Box::new(term), defaults), span, effects)
    }

    /// Nothing is edited in what was lowered since there were so many allocations and variables.
    fn freeze_since(&mut self, (allocs, variables): (usize, usize)) {
        let source = &mut self.all.source;
        for &site in &source.functions[self.function].allocs[allocs..] {
            source.allocs[site].frozen.get_or_insert(Frozen::Polymorphic);
        }
        let variables = (variables..source.variables.len()).map(|index| Var::from_raw((index as u32).into()));
        for var in variables.filter(|&var| self.all.locals[var].owner == self.function) {
            source.variables[var].scope = None;
        }
    }

    pub(super) fn expressions(&mut self, ids: &[ExprId]) -> Vec<Term> {
        ids.iter().map(|&id| self.expression(id)).collect()
    }

    /// An expression whose value goes somewhere that is not followed.
    pub(super) fn given_away(&mut self, id: ExprId) -> Term {
        self.expression(id).kept(self.item.span(id))
    }

    fn understood(&mut self, id: ExprId, span: Span) -> Term {
        match &self.item.code.exprs[id].kind {
            ExprKind::Name(name) => self.name(id, name),
            ExprKind::Literal(literal) => Term::leaf(TermForm::Constant((*literal).into()), span),
            ExprKind::Construct(..) | ExprKind::Cons(..) | ExprKind::List(..) | ExprKind::Tag(..) => {
                self.construction(id)
            }
            ExprKind::Tuple(_) | ExprKind::Record(..) => self.construction(id),
            ExprKind::Field(record, _) => self.field(id, *record),
            ExprKind::SetField(place, _, value) | ExprKind::SetIndex(place, value) => {
                self.assignment(id, *place, *value)
            }
            ExprKind::Array(items) => Term::primitive(Primitive::Keep, self.expressions(items), span),
            ExprKind::Index(indexing) => self.index(indexing, span),
            ExprKind::Apply(_) | ExprKind::Pipe(_) if let Some(iteration) = self.iteration(id) => iteration,
            ExprKind::Apply(application) => self.apply(id, application),
            ExprKind::Pipe(pipe) => self.pipe(*pipe, span),
            ExprKind::Lambda(lambda) => self.lambda(*lambda, span),
            ExprKind::Annotated(inner, _) | ExprKind::Open(inner) => self.expression(*inner),
            ExprKind::Sequence(parts) => Term::sequence(self.expressions(parts), span),
            ExprKind::If(..) if let Some((dead, live)) = self.item.dead_branch(id) => {
                self.beside_dead(dead, live, span)
            }
            ExprKind::If(condition, then, otherwise) => {
                let (condition, then) = (self.expression(*condition), self.expression(*then));
                let otherwise = otherwise.map_or(Term::constant(span), |other| self.expression(other));
                Term::choice(condition, [then, otherwise], span)
            }
            ExprKind::Match(scrutinee, cases) => {
                let scrutinee = self.expression(*scrutinee);
                if matches!(scrutinee.form, TermForm::Alloc(_)) {
                    self.freeze_returned_tuples(&scrutinee);
                }
                Term::matching(scrutinee, self.arms(cases, span), span)
            }
            ExprKind::Try(body, cases) => {
                let (body, var) =
                    (self.expression(*body), self.new_variable("", self.item.typing.exprs[id].ty));
                let value = arm(Pattern::named(var), Term::leaf(TermForm::Var(var), body.span));
                let handlers = self.arms(cases, span).into_iter().map(|arm| Arm { handler: true, ..arm });
                Term::matching(body, [value].into_iter().chain(handlers).collect(), span)
            }
            ExprKind::While(condition, body) => {
                let parts =
                    self.in_loop(|lowerer| lowerer.expressions(&[&[*condition], body.as_slice()].concat()));
                Term::repeated(Term::primitive(Primitive::Read, Vec::new(), span), parts, span)
            }
            ExprKind::For(index, bounds, body) => {
                let bounds = Term::primitive(Primitive::Read, self.expressions(bounds), span);
                self.pattern(*index);
                Term::repeated(bounds, self.in_loop(|lowerer| lowerer.expressions(body.as_slice())), span)
            }
            // Under `-noassert` the condition does not run.
            ExprKind::Assert(condition) => {
                Term::sequence(vec![self.expression(*condition).perhaps(span), Term::constant(span)], span)
            }
            ExprKind::Unreachable => Term::primitive(Primitive::Raise, Vec::new(), span),
            ExprKind::Let(definition, body) => self.let_expression(definition, *body, span),
            ExprKind::Declare(declaration, body) => {
                let head = self.item.tree.node(declaration.node);
                self.note_opaque(head);
                self.watch_mentions(&declaration.mentions);
                let functors = Vec::from_iter(declaration.functors.iter().map(|&key| self.all.gate(key)));
                self.all.source.functions[self.function].functors.extend(functors);
                let mentioned = self.running(&declaration.mentions.locals, head.span());
                Term::sequence(vec![mentioned, self.expression(*body)], span)
            }
            // The operator is taken for an unknown function.
            ExprKind::Bind(bind) => {
                let head = self.item.node(id).children().next().map_or(span, |head| head.span());
                let mut operands = Vec::from_iter(bind.values.iter().map(|&value| self.given_away(value)));
                operands.push(
                    self.lambda(
                        bind.rest,
                        self.item.tree.node(self.item.code.lambdas[bind.rest].node).span(),
                    ),
                );
                operands.extend(self.mentions(&bind.operators, head));
                Term::primitive(Primitive::Run, operands, head)
            }
            ExprKind::IfOwned(local, bodies) if let Meaning::Var(var) = self.meanings[*local] => {
                Term::leaf(TermForm::IfOwned(var, Box::new(bodies.map(|body| self.expression(body)))), span)
            }
            ExprKind::IfOwned(..) | ExprKind::Opaque(_) => self.opaque(id),
        }
    }

    /// Code that can't run holds nothing. But it is still typed, so the local functions in it keep their parameters.
    fn beside_dead(&mut self, dead: ExprId, live: ExprId, span: Span) -> Term {
        let code = self.item.code;
        let is_local = |&local: &LocalId| matches!(self.meanings.get(local), Some(&Meaning::Function(id)) if self.all.source.functions[id].parent.is_some());
        let named =
            Vec::from_iter(code.within(dead).flat_map(|part| code.named_by(part)).copied().filter(is_local));
        let (named, live) = (self.mentions(&named, self.item.span(dead)), self.expression(live));
        if named.is_empty() {
            live
        } else {
            Term::sequence(vec![Term::primitive(Primitive::Keep, named, span), live], span)
        }
    }

    /// `span` is that of their `match` or `function`.
    pub(super) fn arms(&mut self, cases: &[Case], span: Span) -> Vec<Arm<Term>> {
        let demand = self.demand(AnnotationKind::Consume, span, self.function);
        let patterns = Vec::from_iter(cases.iter().map(|case| self.pattern(case.pattern)));
        self.note_shared_fields(patterns.iter().map(|bound| &bound.pattern));
        let arm = |(case, bound): (&Case, _)| {
            self.open_scope(&bound, Some(self.item.span(case.body)));
            let (guard, body) = (case.guard.map(|guard| self.expression(guard)), self.expression(case.body));
            let (handler, consumes) = (case.is_handler, demand.filter(|_| !case.is_handler));
            Arm { pattern: bound.pattern.into(), guard, body, handler, consumes }
        };
        cases.iter().zip(patterns).map(arm).collect()
    }

    fn name(&mut self, id: ExprId, name: &Name) -> Term {
        let (typed, span) = (&self.item.typing.exprs[id], self.item.node(id).span());
        if name.is_hidden {
            self.note_hidden(id);
        }
        let (meaning, route) = match (&name.target, name.value().map(|value| &value.meaning)) {
            _ if matches!(typed.choice, Choice::Unknown) => (None, &[][..]),
            (Target::Local(local), _) => (self.meanings.get(*local), &[][..]),
            (Target::MaybeLocal(local), _) => {
                return Term {
                    is_opaque: true,
                    ..Term::primitive(Primitive::Keep, self.mentions(&[*local], span), span)
                };
            }
            (_, Some(values::Meaning::Data(global))) => (self.all.globals.get(global), &[][..]),
            (_, Some(values::Meaning::Function(global, route))) => (self.all.globals.get(global), &route[..]),
            _ => (None, &[][..]),
        };
        match meaning.cloned() {
            None => self.primitive_as_function(id, name).unwrap_or(Term::leaf(TermForm::Shared, span)),
            Some(Meaning::Var(var)) => self.variable_use(var, span),
            Some(Meaning::Constant(constant)) => Term::leaf(TermForm::Constant(constant), span),
            Some(Meaning::Literal(constructor, fields)) => {
                let is_replaceable = matches!(self.style(id), Some(ReferenceStyle::Path(_)));
                self.named_literal(id, constructor, &fields, is_replaceable)
            }
            Some(Meaning::Function(target)) => {
                let reference = self.refer(target, span, self.style(id), route);
                self.all.source.references[reference].from_stdlib = name.from_stdlib;
                self.references.insert(id, reference);
                Term::leaf(TermForm::Function(reference, typed.ty), span)
            }
        }
    }

    /// How a name can be replaced by another, if it can.
    fn style(&self, id: ExprId) -> Option<ReferenceStyle> {
        let node = self.item.node(id);
        match node.kind() {
            "value_path" => node.is_plain().then(|| ReferenceStyle::Path(node.split_path().1.span())),
            "label_name" => node.touches_its_sign().then_some(ReferenceStyle::Punned),
            _ => {
                let infix = node.parent().filter(|_| node.role() == "operator")?;
                let operands = [infix.field("left")?.span(), infix.field("right")?.span()];
                infix
                    .has_attributes_only_in(&operands)
                    .then_some(ReferenceStyle::Infix(operands[0], operands[1]))
            }
        }
    }

    fn variable_use(&mut self, var: Var, span: Span) -> Term {
        let local = &mut self.all.locals[var];
        local.bare_uses += 1;
        self.all.source.variables[var].uses += 1 + u32::from(local.depth != self.depth);
        if local.owner != self.function {
            self.all.definitions[self.function].captured.push(var);
        }
        // Any use of a register may turn out to be a read of it.
        let reads = local.register && local.owner == self.function;
        self.ref_accesses.extend(reads.then_some((span, false)));
        Term::new(TermForm::Var(var), span, Effects { reads, writes: false })
    }

    /// Its text stays as it is, and it keeps every local that it may mention.
    fn opaque(&mut self, id: ExprId) -> Term {
        let (code, node) = (self.item.code, self.item.node(id));
        self.note_opaque(node);
        self.watch_opaque(id);
        self.running(
            &Vec::from_iter(code.within(id).flat_map(|part| code.named_by(part)).copied()),
            node.span(),
        )
    }

    fn running(&mut self, locals: &[LocalId], span: Span) -> Term {
        Term { is_opaque: true, ..Term::primitive(Primitive::Run, self.mentions(locals, span), span) }
    }

    /// They may not really be used. Binding one again, or keeping it beside a copy, would then cause a warning.
    pub(super) fn mentions(&mut self, locals: &[LocalId], span: Span) -> Vec<Term> {
        let mention = |&local: &LocalId| match *self.meanings.get(local)? {
            Meaning::Var(var) => {
                self.all.source.variables[var].scope = None;
                Some(self.variable_use(var, span))
            }
            Meaning::Function(id) => {
                let function = &mut self.all.source.functions[id];
                function.unique |= function.parent.is_some();
                Some(Term::leaf(TermForm::Function(self.refer(id, span, None, &[]), Ty::ANY), span))
            }
            Meaning::Constant(_) | Meaning::Literal(..) => None,
        };
        locals.iter().filter_map(mention).collect()
    }
}

/// The `None` that an optional parameter gets when it is left out.
pub fn no_argument() -> Term {
    Term::leaf(TermForm::Constant(Constant::Immediate(0)), Span::default())
}
