//! `let`, in a structure or in an expression.

use super::head::Head;
use super::patterns::{PatternVariable, bound_names, unname_cells};
use super::scope::{Meaning, Value};
use super::typed::{Term, TermForm, arm};
use super::unify::Ty;
use super::{Bridge, attributes};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{
    Alloc, Binding, ConstructorId, Frozen, Group, GroupId, Pattern, Primitive, SourceMap, Var,
};
use std::rc::Rc;

#[derive(Default)]
pub struct Bound<'t> {
    pub functions: Vec<(&'t str, Value)>,
    pub data: Vec<DataBinding<'t>>,
}

pub struct DataBinding<'t> {
    pub node: Node<'t>,
    pub pattern: Pattern,
    pub variables: Vec<PatternVariable<'t>>,
    pub term: Term,
    ty: Ty,
}

impl DataBinding<'_> {
    pub fn is_plain(&self) -> bool {
        self.pattern.variable().is_some()
    }

    /// Nothing can tell when such a `ref` is made.
    fn is_ref_of_atom(&self) -> bool {
        let TermForm::Ref(content, _) = &self.term.form else { return false };
        self.is_plain() && matches!(content.form, TermForm::Constant(_) | TermForm::Var(_))
    }
}

/// How many allocations and variables there were before an expression was elaborated.
#[derive(Clone, Copy)]
pub struct Extent {
    allocs: usize,
    variables: usize,
}

impl<'t> Bridge<'t> {
    /// Elaborates a `value_definition` without binding its names, unless it is beyond us.
    pub(super) fn bindings(&mut self, node: Node<'t>, at_top: bool) -> Option<Bound<'t>> {
        let recursive = node.has_token("rec");
        let (functions, data): (Vec<_>, Vec<_>) =
            node.children_of("let_binding").partition(|b| Head::of_binding(*b).is_some());
        let plain = node.has_token("let") && !node.has_token("%") && !node.has_token("mutable");
        let complete =
            data.iter().all(|binding| binding.field("pattern").and(binding.field("body")).is_some());
        if !plain || !complete || recursive && !data.is_empty() {
            return None;
        }
        let functions =
            if functions.is_empty() { Vec::new() } else { self.function_group(node, &functions, at_top) };
        let data = data.into_iter().map(|binding| self.data_binding(binding)).collect::<Option<_>>()?;
        Some(Bound { functions, data })
    }

    fn function_group(
        &mut self,
        node: Node<'t>,
        bindings: &[Node<'t>],
        at_top: bool,
    ) -> Vec<(&'t str, Value)> {
        let recursive = node.has_token("rec");
        let end = node.children_of("let_binding").last().map_or(0, |last| last.span().end);
        let group =
            self.source.groups.alloc(Group { members: Vec::new(), recursive, end, type_directed: false });
        let (mark, directed) = (self.scope.mark(), self.item.directed);
        let mut members = Vec::new();
        for &binding in bindings {
            let (Some(name), Some(head)) = (binding.field("pattern"), Head::of_binding(binding)) else {
                continue;
            };
            let keyword = node.tokens().filter(|token| matches!(token.kind(), "let" | "and"));
            let keyword =
                keyword.take_while(|token| token.span().end <= name.span().start).last().unwrap_or(node);
            let attributes = Span::new(keyword.span().end, name.span().start);
            let extensible = binding.child("parameter").is_some() || binding.field("type").is_none();
            let id = self.new_function(name.name(), binding.span(), self.item.function.filter(|_| !at_top));
            self.source.functions[id].binding =
                Some(Binding { group, name: name.span(), attributes, extensible });
            self.source.functions[id].arity = head.arity();
            self.source.functions[id].unique |= !name.is_plain();
            self.note_directed(recursive && head.hides_labels(), false);
            self.source.groups[group].members.push(id);
            let scheme = binding
                .field("type")
                .filter(|ty| ty.kind() == "polymorphic_type")
                .map(|ty| self.declared_scheme(ty));
            self.unifier.enter();
            let ty = self.approximate(&head);
            self.unifier.leave();
            let value = Value {
                meaning: Meaning::Function(id, Rc::new([])),
                ty: scheme.unwrap_or(ty),
                polymorphic: true,
            };
            let whole = Span::new(attributes.start, binding.span().end);
            let is_fixed = attributes::fix_text(node, whole);
            members.push((name.name(), value, id, head, ty, is_fixed));
        }
        if recursive {
            members.iter().for_each(|(name, value, ..)| self.scope.bind(name, Some(value.clone())));
        }
        self.unifier.enter();
        for (_, _, id, head, ty, is_fixed) in &members {
            self.function(*id, head, *ty, recursive);
            self.demand_in_place(*id);
            if *is_fixed {
                self.leave_as_written(*id);
            }
        }
        self.unifier.leave();
        self.scope.restore(mark);
        self.source.groups[group].type_directed = self.item.directed != directed;
        if recursive && self.source.groups[group].type_directed {
            self.freeze_telling_tuples(group, node);
        }
        self.keep_attributes_in_place(group, node);
        let generalise = |(name, value, _, _, ty, _)| {
            self.unifier.generalise(ty);
            (name, value)
        };
        members.into_iter().map(generalise).collect()
    }

    /// Before it types a `let rec`, the compiler reads annotations and labels off the tuples that its functions
    /// return, as in `((p : t), n)`. It does not look into a helper's operands.
    fn freeze_telling_tuples(&mut self, group: GroupId, node: Node<'t>) {
        let is_telling = |part: &Node| {
            matches!(part.kind(), "typed_expression" | "fun_expression" | "function_expression")
        };
        let telling = Vec::from_iter(node.descendants().filter(is_telling).map(|part| part.span().start));
        let SourceMap { groups, functions, allocs, .. } = &mut self.source;
        let mut pending = groups[group].members.clone();
        while let Some(function) = pending.pop() {
            pending.extend(&functions[function].children);
            for &site in &functions[function].allocs {
                let site = &mut allocs[site];
                let next = telling.get(telling.partition_point(|&start| start < site.span.start));
                if self.types.is_tuple(site.constructor) && next.is_some_and(|&start| start < site.span.end) {
                    site.frozen.get_or_insert(Frozen::TypeDirected);
                }
            }
        }
    }

    /// The scheme of `'a. t` or `type a. t`, which recursive calls use too.
    fn declared_scheme(&mut self, annotation: Node<'t>) -> Ty {
        let mark = self.scope.mark();
        self.unifier.enter();
        let ty = self.binding_annotation(annotation);
        if annotation.descendants().any(|part| part.kind() == "any_type") {
            self.unifier.taint(ty);
        }
        self.unifier.leave();
        self.unifier.generalise(ty);
        self.scope.restore(mark);
        ty
    }

    fn data_binding(&mut self, node: Node<'t>) -> Option<DataBinding<'t>> {
        let (pattern, body) = (node.field("pattern")?, node.field("body")?);
        let (mark, extent) = (self.scope.mark(), self.extent());
        self.unifier.enter();
        let coercion = node.field("coercion");
        coercion
            .iter()
            .chain(coercion.and(node.field("type")).iter())
            .for_each(|&ty| self.taint_named_variables(ty));
        let ty = match coercion.or(node.field("type")) {
            Some(annotation) => self.binding_annotation(annotation),
            None => self.unifier.fresh(),
        };
        let (mut pattern, mut variables) = self.pattern(pattern, ty);
        let term = if coercion.is_some() { self.opaque_value(body) } else { self.expression(body, ty) };
        self.unifier.leave();
        self.scope.restore(mark);
        if let (Pattern::Bind { cell, .. }, Some(_)) = (&mut pattern, coercion.or(node.field("type"))) {
            *cell = None;
        }
        self.generalise_value(&term, ty, extent);
        variables.iter_mut().for_each(|variable| variable.polymorphic = self.unifier.generalise(variable.ty));
        if self.is_tuple_pattern(&pattern) {
            self.freeze_returned_tuples(&term);
        }
        Some(DataBinding { node, pattern, variables, term, ty })
    }

    pub(super) fn extent(&self) -> Extent {
        Extent {
            allocs: self.source.functions[self.current()].allocs.len(),
            variables: self.source.variables.len(),
        }
    }

    /// A term that is polymorphic because it is a value must remain one, so nothing in it is edited.
    pub(super) fn generalise_value(&mut self, term: &Term, ty: Ty, extent: Extent) -> bool {
        if term.traits.expansive {
            self.unifier.restrict(ty, &self.types, false);
        }
        let polymorphic = self.unifier.generalise(ty);
        if polymorphic && !term.traits.expansive {
            self.freeze_extent(extent);
            if !term.is_surely_value() {
                self.unifier.doubt_generics(ty);
            }
        }
        polymorphic
    }

    pub(super) fn freeze_extent(&mut self, extent: Extent) {
        let current = self.current();
        for &site in &self.source.functions[current].allocs[extent.allocs..] {
            self.source.allocs[site].frozen.get_or_insert(Frozen::Polymorphic);
        }
        for index in extent.variables..self.source.variables.len() {
            let var = Var::from_raw((index as u32).into());
            if self.locals[var].owner == current {
                self.source.variables[var].scope = None;
            }
        }
    }

    /// Whether a pattern may take a tuple apart.
    pub(super) fn is_tuple_pattern(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Cell { constructor, .. } => self.types.is_tuple(*constructor),
            Pattern::Bind { inner, .. } => self.is_tuple_pattern(inner),
            Pattern::Or(_) | Pattern::Opaque(_) => true,
            Pattern::Any | Pattern::Constant(_) => false,
        }
    }

    /// The compiler does not allocate a tuple that goes straight into a tuple pattern.
    pub(super) fn freeze_returned_tuples(&mut self, term: &Term) {
        match &term.form {
            TermForm::Alloc(alloc) if self.types.is_tuple(alloc.constructor) => {
                alloc.site.inspect(|&site| self.source.allocs[site].frozen = Some(Frozen::Virtual));
            }
            TermForm::Match(_, arms) => arms.iter().for_each(|arm| self.freeze_returned_tuples(&arm.body)),
            TermForm::Sequence(parts) => {
                parts.last().into_iter().for_each(|last| self.freeze_returned_tuples(last))
            }
            _ => {}
        }
    }

    pub(super) fn let_expression(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let (head, body) = (node.children().next()?, node.field("body")?);
        if node.has_token("%") || head.has_token("%") {
            return None;
        }
        if head.child("let_operator").is_some() {
            return self.binding_operator(head, body, expected);
        }
        let mark = self.scope.mark();
        let bound = if head.kind() == "value_definition" { self.bindings(head, false) } else { None };
        let term = match bound {
            Some(bound) => self.let_body(bound, body, expected, node.span()),
            None => {
                let mentioned = self.mentions(head);
                self.local_declaration(head);
                Term::sequence(vec![mentioned, self.expression(body, expected)], node.span())
            }
        };
        self.scope.restore(mark);
        Some(term)
    }

    fn local_declaration(&mut self, head: Node<'t>) {
        match head.kind() {
            "value_definition" => {
                let patterns =
                    head.children_of("let_binding").filter_map(|binding| binding.children().next());
                patterns.flat_map(bound_names).for_each(|name| self.scope.bind(name, None));
            }
            "open_module" => {
                let module = head.field("module").and_then(|module| self.module(module));
                self.scope.open(module.as_ref());
            }
            "module_definition" | "exception_definition" => {
                let names = self.declaration(head);
                self.scope.layers.push(Rc::new(names));
            }
            _ => self.scope.open(None),
        }
    }

    fn let_body(&mut self, bound: Bound<'t>, body: Node<'t>, expected: Ty, span: Span) -> Term {
        bound.functions.into_iter().for_each(|(name, value)| self.scope.bind(name, Some(value)));
        for binding in &bound.data {
            self.bind_variables(&binding.pattern, &binding.variables, Some(body.span()));
            let (register, constant) = (self.may_be_register(&binding.term), self.is_constant(&binding.term));
            for variable in &binding.variables {
                let local = &mut self.locals[variable.var];
                (local.register, local.constant) = (register, constant);
            }
            if let (TermForm::Constant(constant), true) = (&binding.term.form, binding.is_plain()) {
                let PatternVariable { name, ty, .. } = binding.variables[0];
                self.scope
                    .bind(name, Some(Value { meaning: Meaning::Constant(*constant), ty, polymorphic: true }));
            }
        }
        // In `let a = ref l and b = ref []`, each gets a `let` of its own, so that it can be a variable.
        let (refs, mut data): (Vec<_>, Vec<_>) =
            bound.data.into_iter().partition(DataBinding::is_ref_of_atom);
        let nest =
            |body, binding: DataBinding| Term::matching(binding.term, vec![arm(binding.pattern, body)], span);
        let body = refs.into_iter().rev().fold(self.expression(body, expected), nest);
        // With a name that is used beside them, the compiler would give unused variables another warning.
        let is_unused = |variable: &PatternVariable| self.locals[variable.var].bare_uses == 0;
        for binding in data.iter_mut().filter(|binding| binding.variables.iter().all(is_unused)) {
            unname_cells(&mut binding.pattern);
        }
        let parts: Vec<_> = data.iter().map(|binding| binding.ty).collect();
        let (mut patterns, mut terms): (Vec<_>, Vec<_>) =
            data.into_iter().map(|b| (b.pattern, b.term)).unzip();
        if terms.len() > 1 {
            let constructor =
                ConstructorId { decl: self.predefined.tuple(terms.len(), &mut self.types), index: 0 };
            let (ty, traits) =
                (self.unifier.data(constructor.decl, &parts), super::typed::Traits::of(&terms));
            let alloc = Alloc {
                site: None,
                constructor,
                ty,
                base: None,
                fields: terms.into_iter().map(Some).collect(),
            };
            terms = vec![Term { form: TermForm::Alloc(Box::new(alloc)), span, traits }];
            patterns = vec![Pattern::Cell { constructor, fields: patterns, cell: None }];
        }
        match patterns.pop().zip(terms.pop()) {
            Some((pattern, term)) => Term::matching(term, vec![arm(pattern, body)], span),
            None => body,
        }
    }

    /// `let* p = e in body` passes `e` and `fun p -> body` to a function that is taken as unknown.
    fn binding_operator(&mut self, head: Node<'t>, body: Node<'t>, expected: Ty) -> Option<Term> {
        let simple = |binding: Node<'t>| {
            let parts = (binding.field("pattern")?, binding.field("body")?);
            (binding.children().count() == 2).then_some(parts)
        };
        let (patterns, values): (Vec<_>, Vec<_>) =
            head.children_of("let_binding").map(simple).collect::<Option<_>>()?;
        let mut operands: Vec<_> = values.into_iter().map(|value| self.opaque_value(value)).collect();
        let ty = self.unifier.unknown();
        operands.push(self.lambda(&Head::of_patterns(&patterns, body), body.span(), ty));
        operands.extend(self.local_operators(head.span()));
        self.unifier.taint(expected);
        Some(Term::primitive(Primitive::Run, operands, head.span()))
    }
}
