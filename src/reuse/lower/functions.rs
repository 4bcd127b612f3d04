//! Syntactic functions. Directly nested `fun`s are one function, as they are to the compiler.

use super::Bridge;
use super::head::{Head, Step, is_atom, label_of};
use super::patterns::{PatternVariable, unname_cells};
use super::typed::{Definition, Local, Term, TermForm, Traits, arm};
use super::unify::{Shape, Ty, Unifier};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{
    ConstructorId, Function, FunctionId, Label, Pattern, Primitive, Reference, ReferenceStyle, Var, Variable,
};
use std::rc::Rc;

impl<'t> Bridge<'t> {
    pub(super) fn current(&self) -> FunctionId {
        self.item.function.expect("expressions are elaborated inside an item")
    }

    pub(super) fn new_function(&mut self, name: &str, span: Span, parent: Option<FunctionId>) -> FunctionId {
        let id = self.source.functions.alloc(Function {
            name: name.into(),
            item: self.item.id.expect("functions are elaborated inside an item"),
            span,
            parent,
            binding: None,
            arity: 0,
            unique: self.item.named,
            untouched: false,
            off: false,
            switch: None,
            allocs: Vec::new(),
            references: Vec::new(),
            children: Vec::new(),
            functors: Vec::new(),
            tails: Vec::new(),
            steps: Vec::new(),
            general: None,
        });
        parent.inspect(|&parent| self.source.functions[parent].children.push(id));
        self.item.functions.push(id);
        id
    }

    pub(super) fn new_variable(&mut self, name: &str, ty: Ty) -> Var {
        let var = self.source.variables.alloc(Variable { name: name.into(), ..Variable::default() });
        self.locals.insert(
            var,
            Local {
                ty,
                owner: self.current(),
                bare_uses: 0,
                register: false,
                constant: false,
                depth: self.item.depth,
            },
        );
        var
    }

    /// What the compiler knows of a recursive function's type before it reads the body.
    pub(super) fn approximate(&mut self, head: &Head<'t>) -> Ty {
        let whole = self.unifier.fresh();
        let mut rest = whole;
        let mut annotated = true;
        for step in &head.steps {
            match *step {
                Step::Parameter(parameter) => {
                    let (from, to) = self.split_arrow(label_of(parameter), rest);
                    let typed = parameter
                        .field("pattern")
                        .filter(|_| annotated && label_of(parameter) == Label::None);
                    if let Some(annotation) = typed
                        .filter(|pattern| pattern.kind() == "typed_pattern")
                        .and_then(|p| p.field("type"))
                    {
                        let ty = self.annotation(annotation);
                        self.unifier.unify(from, ty);
                    }
                    rest = to;
                }
                Step::Annotation(annotation) if annotated && annotation.kind() != "polymorphic_type" => {
                    let ty = self.annotation(annotation);
                    self.unifier.unify(rest, ty);
                }
                _ => annotated = false,
            }
        }
        whole
    }

    pub(super) fn split_arrow(&mut self, label: Label, ty: Ty) -> (Ty, Ty) {
        if let Shape::Arrow(known, from, to) = self.unifier.shape(ty)
            && *known == label
        {
            return (*from, *to);
        }
        let (from, to) = (self.unifier.fresh(), self.unifier.fresh());
        let arrow = self.unifier.arrow(label, from, to);
        self.unifier.unify(ty, arrow);
        (from, to)
    }

    pub(super) fn lambda(&mut self, head: &Head<'t>, span: Span, ty: Ty) -> Term {
        let expected = self.unifier.is_unknown(ty) || matches!(self.unifier.shape(ty), Shape::Arrow(..));
        let target = self.new_function("fun", span, Some(self.current()));
        self.source.functions[target].arity = head.arity();
        self.function(target, head, ty, false);
        let reference = self.refer(target, span, ReferenceStyle::Lambda, Rc::new([]));
        let traits = Traits { needs_context: expected, ..Traits::default() };
        Term { form: TermForm::Function(reference, ty), span, traits }
    }

    pub(super) fn refer(
        &mut self,
        target: FunctionId,
        span: Span,
        style: ReferenceStyle,
        route: Rc<[crate::reuse::core::GateId]>,
    ) -> crate::reuse::core::ReferenceId {
        let function = self.current();
        let reference = Reference {
            function,
            target,
            span,
            style,
            route,
            pinned: false,
            from_stdlib: false,
            extensible: true,
            fusion: None,
        };
        let id = self.source.references.alloc(reference);
        self.source.functions[function].references.push(id);
        id
    }

    pub(super) fn function(&mut self, id: FunctionId, head: &Head<'t>, ty: Ty, recursive: bool) {
        let parent = self.source.functions[id].parent;
        let depth =
            parent.map_or(0, |parent| self.definitions.get(parent).map_or(0, |outer| outer.depth) + 1);
        // Recursive calls, and uses of captured variables, find this while the body is elaborated.
        let (body, result) = (Term::constant(head.body.span()), Unifier::ANY);
        let (parameters, captured, runs_early) = (Vec::new(), Vec::new(), head.may_run_early());
        self.definitions.insert(
            id,
            Definition {
                parameters,
                ty,
                result,
                body,
                captured,
                depth,
                recursive,
                tupled: false,
                runs_early,
            },
        );
        let outer = self.item.function.replace(id);
        let loops = std::mem::take(&mut self.item.loops);
        self.item.depth += 1;
        let (parameters, result, body) = self.function_body(head, ty);
        (self.item.function, self.item.loops, self.item.depth) = (outer, loops, self.item.depth - 1);
        let tupled = parameters.len() == 1
            && matches!(&body.form, TermForm::Match(_, arms) if arms.iter().any(|arm| self.is_tuple_pattern(&arm.pattern)));
        if recursive {
            self.find_steps(id, head.body, head.by_cases);
        }
        let definition = &mut self.definitions[id];
        (definition.parameters, definition.result, definition.body, definition.tupled) =
            (parameters, result, body, tupled);
    }

    /// The parameters, the result type and the body, as part of the current function.
    pub(super) fn function_body(&mut self, head: &Head<'t>, ty: Ty) -> (Vec<(Var, Label)>, Ty, Term) {
        let mark = self.scope.mark();

        let mut parameters = Vec::new();
        let mut matches = Vec::new();
        let mut result = ty;
        // A default runs before the body, which is too late to read early what it may use.
        let has_default = |step: &Step| matches!(step, Step::Parameter(node) if node.has_token("="));
        let last_default = head.steps.iter().rposition(has_default).unwrap_or(0);
        // OCaml 4.13 puts a default off until the last argument, but not past a pattern with an alias.
        let first_default = head.steps.iter().position(has_default).unwrap_or(usize::MAX);
        for (index, step) in head.steps.iter().enumerate() {
            match *step {
                Step::AbstractTypes(types) => self.abstract_types(types),
                Step::Annotation(annotation) => {
                    let annotated = self.binding_annotation(annotation);
                    self.unifier.unify(result, annotated);
                }
                Step::Parameter(node) | Step::Pattern(node) => {
                    let label = if node.kind() == "parameter" { label_of(node) } else { Label::None };
                    let (from, to) = self.split_arrow(label.clone(), result);
                    let var = self.new_variable("", from);
                    let (scrutinee, mut pattern, variables) = self.parameter(node, var, &label, from);
                    if index >= first_default && parameters.len() + 1 < head.arity() {
                        unname_cells(&mut pattern);
                    }
                    let scope = (!head.by_cases && index >= last_default).then_some(head.body.span());
                    self.bind_variables(&pattern, &variables, scope);
                    if let Pattern::Bind { var: named, .. } = pattern {
                        self.source.variables[var].name = self.source.variables[named].name.clone();
                    }
                    matches.push((scrutinee, pattern));
                    parameters.push((var, label));
                    result = to;
                }
            }
        }
        let span = head.body.span();
        let body = if head.by_cases {
            let (from, to) = self.split_arrow(Label::None, result);
            let var = self.new_variable("", from);
            parameters.push((var, Label::None));
            result = to;
            let cases = self.case_patterns(head.body, from);
            Term::matching(Term::leaf(TermForm::Var(var), span), self.case_bodies(cases, to), span)
        } else {
            self.expression(head.body, result)
        };
        let wrap = |body, (scrutinee, pattern)| Term::matching(scrutinee, vec![arm(pattern, body)], span);
        let mut body = matches.into_iter().rev().fold(body, wrap);
        if head.may_join_its_result() {
            let whole = parameters.iter().map(|&(var, _)| Term::leaf(TermForm::Var(var), span));
            body = Term::sequence(vec![Term::primitive(Primitive::Keep, whole.collect(), span), body], span);
        }

        self.scope.restore(mark);
        (parameters, result, body)
    }

    /// The value that a parameter's pattern is matched against, and that pattern.
    fn parameter(
        &mut self,
        node: Node<'t>,
        var: Var,
        label: &Label,
        ty: Ty,
    ) -> (Term, Pattern, Vec<PatternVariable<'t>>) {
        let span = node.span();
        let mut scrutinee = Term::leaf(TermForm::Var(var), span);
        let (Some(pattern), "parameter") = (node.field("pattern"), node.kind()) else {
            let (pattern, variables) = self.pattern(node, ty);
            return (scrutinee, pattern, variables);
        };
        let mut matched = ty;
        if let Label::Optional(_) = label {
            let inner = self.unifier.fresh();
            let option = self.unifier.data(self.predefined.option, &[inner]);
            self.unifier.unify(ty, option);
            if let Some(default) = node.field("default") {
                matched = inner;
                scrutinee = self.or_default(scrutinee, default, inner);
            }
        }
        if let Some(annotation) = node.field("type") {
            let annotated = self.annotation(annotation);
            self.unifier.unify(matched, annotated);
        }
        let can_take_pattern = !node.has_token("(") && pattern.touches_its_sign();
        let (mut pattern, variables) = self.pattern(pattern, matched);
        if let (Pattern::Bind { cell, .. }, None, false) =
            (&mut pattern, node.child("label_name"), *label == Label::None)
        {
            *cell = cell.filter(|_| can_take_pattern);
            cell.inspect(|&cell| self.source.cells[cell].places[0].pun = Some(':'));
        }
        (scrutinee, pattern, variables)
    }

    /// A default runs before the body can read any field early, so nothing is reused in it.
    fn or_default(&mut self, option: Term, default: Node<'t>, ty: Ty) -> Term {
        let span = default.span();
        let default = if is_atom(default) { self.expression(default, ty) } else { self.opaque(default, ty) };
        let var = self.new_variable("", ty);
        let inner = Pattern::Bind { var, inner: Box::new(Pattern::Any), cell: None };
        let some = Pattern::Cell { constructor: self.some(), fields: vec![inner], cell: None };
        Term::matching(
            option,
            vec![arm(some, Term::leaf(TermForm::Var(var), span)), arm(Pattern::Any, default)],
            span,
        )
    }

    pub(super) fn some(&self) -> ConstructorId {
        ConstructorId { decl: self.predefined.option, index: 1 }
    }
}
