//! Expressions: names, control flow, and the opaque node for everything else.
//!
//! Types flow in the compiler's order, from the expected type inwards, because that order decides
//! which constructor or field a name means.

use super::Bridge;
use super::head::Head;
use super::patterns::PatternVariable;
use super::scope::{Meaning, STDLIB_LAYER, Value};
use super::typed::{Term, TermForm, Traits, arm};
use super::unify::{Shape, Ty};
use crate::front::syntax::{AnnotationKind, Node, Span};
use crate::reuse::core::{Arm, Constant, DeclId, DemandId, Pattern, Primitive, ReferenceStyle};
use rustc_hash::FxHashSet;

/// An arm whose pattern has been elaborated.
pub struct Case<'t> {
    node: Node<'t>,
    pattern: Pattern,
    variables: Vec<PatternVariable<'t>>,
    handler: bool,
    consumes: Option<DemandId>,
}

impl<'t> Bridge<'t> {
    pub(super) fn expression(&mut self, node: Node<'t>, expected: Ty) -> Term {
        let node = node.unwrapped();
        self.watch_type(node.span(), expected);
        self.noting(node, |bridge| bridge.understood(node, expected))
            .unwrap_or_else(|| self.opaque(node, expected))
    }

    pub(super) fn inferred(&mut self, node: Node<'t>) -> (Term, Ty) {
        let ty = self.unifier.fresh();
        (self.expression(node, ty), ty)
    }

    fn at(&mut self, node: Node<'t>, decl: DeclId) -> Term {
        let ty = self.unifier.data(decl, &[]);
        self.expression(node, ty)
    }

    pub(super) fn expect(&mut self, expected: Ty, decl: DeclId) {
        let ty = self.unifier.data(decl, &[]);
        self.unifier.unify(expected, ty);
    }

    fn understood(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let span = node.span();
        match node.kind() {
            _ if !self.may_nest(node) => None,
            "let_expression" => self.let_expression(node, expected),
            "if_expression" if self.in_library && node.has_token("%") => self.if_owned(node, expected),
            _ if node.has_token("%") => None,
            "value_path" => Some(self.path(node, expected)),
            "number" | "character" | "string" | "quoted_string" => {
                let needs_context = node.kind().ends_with("string") && self.unifier.is_unknown(expected);
                self.item.directed += u32::from(needs_context);
                let form = TermForm::Constant(self.literal(node, expected));
                Some(Term { form, span, traits: Traits { needs_context, ..Traits::default() } })
            }
            "unit" | "boolean" | "empty_list" | "constructor_path" => {
                Some(self.construct(node, node, None, expected))
            }
            "tag" => Some(self.tagged(&[], span, expected)),
            "cons_expression" => Some(self.cons(node, node.field("left")?, node.field("right")?, expected)),
            "list_expression" if node.child("comprehension").is_none() => Some(self.list(node, expected)),
            "tuple_expression" if node.child("labeled_tuple_element").is_none() => {
                Some(self.tuple(node, expected))
            }
            "record_expression" => self.record(node, expected),
            "field_get_expression" => self.field_access(node, expected),
            "set_expression" => self.assignment(node, expected),
            "array_expression" | "array_get_expression" | "string_get_expression" => {
                self.indexed(node, expected)
            }
            "application_expression" | "infix_expression" | "prefix_expression" | "sign_expression" => {
                self.fused_application(node, expected)
            }
            "fun_expression" | "function_expression" => Some(self.lambda(&Head::of(node)?, span, expected)),
            "typed_expression" if node.field("coercion").is_none() => {
                let ty = self.annotation(node.field("type")?);
                let mut term = self.argument(node.field("expression")?, ty);
                self.unifier.unify(expected, ty);
                term.traits.needs_context &=
                    !self.unifier.identical(ty, ty) || node.text().contains(['_', '\'']);
                Some(term)
            }
            "local_open_expression" => {
                let (mark, module) = (self.scope.mark(), self.scope.module(node.child("module_path")?));
                let inner = node.field("expression")?;
                self.scope.open(module.as_ref());
                let term = self.expression(inner, expected);
                self.scope.restore(mark);
                Some(term)
            }
            "sequence_expression" => {
                let mut parts: Vec<_> = node.children().collect();
                let last = parts.pop()?;
                let mut terms: Vec<_> = parts.into_iter().map(|part| self.inferred(part).0).collect();
                terms.push(self.expression(last, expected));
                Some(Term::sequence(terms, span))
            }
            "if_expression" => self.conditional(node, expected),
            "match_expression" if node.child("match_operator").is_none() => self.matching(node, expected),
            "try_expression" => self.attempt(node, expected),
            "while_expression" | "for_expression" => self.repetition(node, expected),
            "assert_expression" => {
                let condition = node.field("expression")?;
                if condition.unwrapped().text() == "false" {
                    return Some(Term::primitive(Primitive::Raise, Vec::new(), span));
                }
                self.expect(expected, self.predefined.unit);
                // Under `-noassert` the condition does not run.
                let branches = [self.at(condition, self.predefined.bool), Term::constant(span)];
                Some(Term::sequence(
                    vec![Term::choice(Term::constant(span), branches, span), Term::constant(span)],
                    span,
                ))
            }
            _ => None,
        }
    }

    pub(super) fn literal(&mut self, node: Node<'t>, expected: Ty) -> Constant {
        let text = node.text();
        let digits = text.trim_start_matches(['-', '+', ' ']);
        let hexadecimal = digits.starts_with("0x") || digits.starts_with("0X");
        match node.kind() {
            "character" => self.expect(expected, self.predefined.char),
            // Where the compiler knows the type, a string may be a format.
            "string" | "quoted_string" if self.unifier.is_unknown(expected) => {}
            "string" | "quoted_string" => self.expect(expected, self.predefined.string),
            _ if digits.ends_with(|c: char| c.is_ascii_alphabetic() && c.to_ascii_lowercase() > 'f') => {
                self.unifier.taint(expected)
            }
            _ if digits.contains('.')
                || digits.contains(if hexadecimal { ['p', 'P'] } else { ['e', 'E'] }) =>
            {
                self.expect(expected, self.predefined.float);
            }
            _ => {
                self.expect(expected, self.predefined.int);
                return text.parse().map_or(Constant::Other, Constant::Immediate);
            }
        }
        Constant::Other
    }

    pub(super) fn lookup(&mut self, path: Node<'t>) -> Option<Value> {
        let (Some(module), _) = path.split_path() else {
            return self.scope.value(path.split_path().1.name()).cloned();
        };
        let Some(value) = self.scope.resolve(path, |names| &names.values) else {
            self.note_unknown_name(path.span(), |before| {
                before.resolve(path, |names| &names.values).is_some()
            });
            return None;
        };
        if !matches!(value.meaning, Meaning::Global) {
            self.assume_module(module);
        }
        Some(value)
    }

    fn path(&mut self, path: Node<'t>, expected: Ty) -> Term {
        let (value, (module, name)) = (self.lookup(path), path.split_path());
        let style = path.is_plain().then_some(ReferenceStyle::Path(name.span()));
        match module {
            None => self.named(name.name(), path.span(), style, expected),
            Some(module) => {
                let term = self.value(value, path.span(), style, expected);
                self.note_origin(term, self.starts_in_stdlib(module))
            }
        }
    }

    /// A use of an unqualified name. Without a style, the text can't be made to name a variant.
    pub(super) fn named(
        &mut self,
        name: &str,
        span: Span,
        style: Option<ReferenceStyle>,
        expected: Ty,
    ) -> Term {
        let value = self.scope.value(name).cloned();
        if value.is_none() {
            let is_local = self.scope.local(name).is_some();
            self.note_unknown_name(span, |before| is_local || before.value(name).is_some());
        }
        match value {
            // After an `open` of unknown contents, the name may still be the local.
            None if self.scope.local(name).is_some() => {
                self.unifier.taint(expected);
                let term =
                    Term::primitive(Primitive::Keep, self.mention(name, span).into_iter().collect(), span);
                Term { traits: Traits { opaque: true, ..term.traits }, ..term }
            }
            value => {
                let term = self.value(value, span, style, expected);
                self.note_origin(term, self.is_stdlib_value(name))
            }
        }
    }

    pub(super) fn is_stdlib_value(&self, name: &str) -> bool {
        let found = self.scope.find(name, |names| &names.values);
        self.scope.local(name).is_none() && found.is_some_and(|found| found.1 == STDLIB_LAYER)
    }

    fn note_origin(&mut self, term: Term, from_stdlib: bool) -> Term {
        if let TermForm::Function(reference, _) = term.form {
            self.source.references[reference].from_stdlib = from_stdlib;
        }
        term
    }

    pub(super) fn value(
        &mut self,
        value: Option<Value>,
        span: Span,
        style: Option<ReferenceStyle>,
        expected: Ty,
    ) -> Term {
        let Some(value) = value else {
            self.unifier.taint(expected);
            let needs_context = !matches!(self.unifier.shape(expected), Shape::Data(..));
            return Term {
                form: TermForm::Shared,
                span,
                traits: Traits { needs_context, ..Traits::default() },
            };
        };
        let ty = if value.polymorphic { self.unifier.instantiate(value.ty) } else { value.ty };
        self.item.open_reads += u32::from(!value.polymorphic && self.unifier.has_open(ty));
        self.unifier.unify(expected, ty);
        let form = match value.meaning {
            Meaning::Global | Meaning::Primitive(..) => TermForm::Shared,
            Meaning::Constant(constant) => TermForm::Constant(constant),
            Meaning::Literal(constructor, fields) => {
                let replaceable = matches!(style, Some(ReferenceStyle::Path(_)));
                self.named_literal(constructor, &fields, ty, replaceable.then_some(span))
            }
            Meaning::Local(var) => {
                let current = self.current();
                self.locals[var].bare_uses += 1;
                self.source.variables[var].uses += 1 + u32::from(self.locals[var].depth != self.item.depth);
                if self.locals[var].owner != current {
                    self.definitions[current].captured.push(var);
                }
                // Any use of a register may turn out to be a read of it.
                let reads = self.locals[var].register && self.locals[var].owner == current;
                self.item.ref_accesses.extend(reads.then_some((span, false)));
                return Term {
                    form: TermForm::Var(var),
                    span,
                    traits: Traits { reads, ..Traits::default() },
                };
            }
            Meaning::Function(target, route) => {
                let reference = self.refer(target, span, style.unwrap_or(ReferenceStyle::Punned), route);
                self.source.references[reference].pinned = style.is_none();
                TermForm::Function(reference, ty)
            }
        };
        Term::leaf(form, span)
    }

    /// The opaque node: its text stays as it is, and it keeps every local that it may mention.
    pub(super) fn opaque(&mut self, node: Node<'t>, expected: Ty) -> Term {
        self.unifier.taint(expected);
        self.item.directed += 1;
        let traits =
            Traits { reads: true, writes: true, needs_context: true, expansive: false, opaque: true };
        Term { traits, ..self.mentions(node) }
    }

    /// An expression that is understood, but whose value goes somewhere that is not.
    pub(super) fn opaque_value(&mut self, node: Node<'t>) -> Term {
        let ty = self.unifier.unknown();
        let term = self.argument(node, ty);
        Term { traits: term.traits, ..Term::primitive(Primitive::Keep, vec![term], node.span()) }
    }

    /// Words count in strings too, which a preprocessor may turn into code.
    pub(super) fn mentions(&mut self, node: Node<'t>) -> Term {
        self.note_opaque(node);
        self.watch_opaque(node);
        self.taint_named_variables(node);
        let words = node.text().split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\''));
        let mut seen = FxHashSet::default();
        let words: Vec<_> = words
            .flat_map(|word| word.match_indices('\'').map(|(at, _)| &word[at + 1..]).chain([word]))
            .filter(|word| seen.insert(*word))
            .collect();
        let mut operands: Vec<_> =
            words.into_iter().filter_map(|word| self.mention(word, node.span())).collect();
        operands.extend(self.local_operators(node.span()));
        Term::primitive(Primitive::Run, operands, node.span())
    }

    pub(super) fn local_operators(&mut self, span: Span) -> Vec<Term> {
        let operators = self.scope.local_operators().to_vec();
        operators.into_iter().filter_map(|name| self.mention(name, span)).collect()
    }

    fn mention(&mut self, name: &str, span: Span) -> Option<Term> {
        let (value, ty) = (self.scope.local(name)?.clone(), self.unifier.unknown());
        // It may not really be used. Binding it again, or keeping it beside a copy, would then cause a warning.
        match value.meaning {
            Meaning::Local(var) => self.source.variables[var].scope = None,
            Meaning::Function(id, _) if self.source.functions[id].parent.is_some() => {
                self.source.functions[id].unique = true
            }
            _ => {}
        }
        Some(self.value(Some(value), span, None, ty))
    }

    fn conditional(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let (condition, then) = (node.field("condition")?, node.child("then_clause")?.field("expression")?);
        let otherwise = node.child("else_clause").and_then(|clause| clause.field("expression"));
        let condition = self.at(condition, self.predefined.bool);
        if otherwise.is_none() {
            self.expect(expected, self.predefined.unit);
        }
        let then = self.expression(then, expected);
        let otherwise =
            otherwise.map_or(Term::constant(node.span()), |other| self.expression(other, expected));
        Some(Term::choice(condition, [then, otherwise], node.span()))
    }

    fn if_owned(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let Meaning::Local(var) = self.scope.value(node.field("condition")?.text())?.meaning else {
            return None;
        };
        let [owned, shared] =
            ["then_clause", "else_clause"].map(|clause| node.child(clause)?.field("expression"));
        let bodies = [owned?, shared?].map(|body| self.expression(body, expected));
        Some(Term::leaf(TermForm::IfOwned(var, Box::new(bodies)), node.span()))
    }

    fn matching(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let scrutinee = node.field("expression").filter(|_| has_plain_cases(node))?;
        let extent = self.extent();
        self.unifier.enter();
        let (term, ty) = self.inferred(scrutinee);
        self.unifier.leave();
        let polymorphic = self.generalise_value(&term, ty, extent);
        if matches!(term.form, TermForm::Alloc(_)) {
            self.freeze_returned_tuples(&term);
        }
        self.unifier.enter();
        let ty = if polymorphic { self.unifier.instantiate(ty) } else { ty };
        let mut cases = self.case_patterns(node, ty);
        self.unifier.leave();
        for variable in cases.iter_mut().flat_map(|case| &mut case.variables) {
            variable.polymorphic = self.unifier.generalise(variable.ty);
        }
        let mut term = Term::matching(term, self.case_bodies(cases, expected), node.span());
        term.traits.needs_context |= self.unifier.rigid;
        Some(term)
    }

    fn attempt(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let body = self.expression(node.field("expression").filter(|_| has_plain_cases(node))?, expected);
        let (exception, var) = (self.unifier.unknown(), self.new_variable("", expected));
        let mut cases = self.case_patterns(node, exception);
        cases.iter_mut().for_each(|case| case.handler = true);
        let value = Pattern::Bind { var, inner: Box::new(Pattern::Any), cell: None };
        let mut arms =
            vec![arm(value, Term { traits: body.traits, ..Term::leaf(TermForm::Var(var), body.span) })];
        arms.extend(self.case_bodies(cases, expected));
        let mut term = Term::matching(body, arms, node.span());
        term.traits.expansive = true;
        Some(term)
    }

    pub(super) fn case_patterns(&mut self, node: Node<'t>, ty: Ty) -> Vec<Case<'t>> {
        let demand = self.demand(AnnotationKind::Consume, node.span(), self.current());
        let case = |node: Node<'t>| {
            let pattern = node.field("pattern")?.unwrapped();
            let handler = pattern.kind() == "exception_pattern";
            let (pattern, ty) =
                if handler { (pattern.field("pattern")?, self.unifier.unknown()) } else { (pattern, ty) };
            let (pattern, variables) = self.pattern(pattern, ty);
            Some(Case { node, pattern, variables, handler, consumes: demand.filter(|_| !handler) })
        };
        let cases: Vec<_> = node.children_of("match_case").filter_map(case).collect();
        self.note_shared_fields(cases.iter().map(|case| &case.pattern));
        cases
    }

    pub(super) fn case_bodies(&mut self, cases: Vec<Case<'t>>, expected: Ty) -> Vec<Arm<Term>> {
        let arm = |Case { node, pattern, variables, handler, consumes }: Case<'t>| {
            let (mark, body) = (self.scope.mark(), node.field("body")?);
            self.bind_variables(&pattern, &variables, Some(body.span()));
            let guard = node.child("guard").and_then(|guard| guard.field("expression"));
            let guard = guard.map(|guard| self.at(guard, self.predefined.bool));
            let body = match body.kind() {
                "refutation_case" => Term::primitive(Primitive::Raise, Vec::new(), body.span()),
                _ => self.expression(body, expected),
            };
            self.scope.restore(mark);
            Some(Arm { pattern: pattern.into(), guard, body, handler, consumes })
        };
        cases.into_iter().filter_map(arm).collect()
    }

    fn repetition(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let (span, mark, body) = (node.span(), self.scope.mark(), node.child("do_clause")?.children().next());
        let (mut before, mut parts) = (Vec::new(), Vec::new());
        if let Some(condition) = node.field("condition") {
            parts.push(self.in_loop(|bridge| bridge.at(condition, bridge.predefined.bool)));
            // Since OCaml 5.2, `while true` has any type.
            if condition.text() != "true" {
                self.expect(expected, self.predefined.unit);
            }
        } else {
            let (index, bounds) = (node.field("name")?, [node.field("from")?, node.field("to")?]);
            before.extend(bounds.map(|bound| self.at(bound, self.predefined.int)));
            self.expect(expected, self.predefined.unit);
            let ty = self.unifier.data(self.predefined.int, &[]);
            let (pattern, variables) = self.pattern(index, ty);
            self.bind_variables(&pattern, &variables, None);
        }
        parts.extend(body.map(|body| self.in_loop(|bridge| bridge.inferred(body).0)));
        self.scope.restore(mark);
        let repeated = Term { traits: Traits::of(&parts).computed(), form: TermForm::Loop(parts), span };
        Some(Term::sequence(vec![Term::primitive(Primitive::Read, before, span), repeated], span))
    }
}

/// An arm that handles an effect, or both a value and an exception, makes its match opaque.
pub fn has_plain_cases(node: Node) -> bool {
    node.children_of("match_case").filter_map(|case| case.field("pattern")).all(|pattern| {
        let pattern = pattern.unwrapped();
        let inner = if pattern.kind() == "exception_pattern" { 1 } else { 0 };
        !pattern
            .descendants()
            .skip(inner)
            .any(|part| matches!(part.kind(), "exception_pattern" | "effect_pattern"))
    })
}
