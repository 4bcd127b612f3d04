//! Syntactic functions.

use super::bindings::may_take_tuple;
use super::lowerer::Lowerer;
use super::patterns::{Bound, unname_cells};
use super::terms::{Definition, Term, TermForm, arm};
use crate::front::decls::Label;
use crate::front::syntax::Span;
use crate::front::tree::{Body, ExprId, LambdaId, Name, Parameter};
use crate::front::types::Ty;
use crate::front::values::{Behaviour, Meaning};
use crate::reuse::core::{ConstructorId, FunctionId, Pattern, Primitive, ReferenceStyle, Var};
use crate::reuse::loops::Finder;

impl Lowerer<'_, '_> {
    pub(super) fn lambda(&mut self, lambda: LambdaId, span: Span) -> Term {
        let target = self.new_function("fun", span, Some(self.function));
        self.function(target, lambda, false);
        let reference = self.refer(target, span, Some(ReferenceStyle::Lambda), &[]);
        Term::leaf(TermForm::Function(reference, self.item.typing.lambdas[lambda].ty), span)
    }

    /// `succ`, where it is not applied, as `fun x -> succ x`. `None` unless it computes on immediates alone.
    pub(super) fn primitive_as_function(&mut self, id: ExprId, name: &Name) -> Option<Term> {
        let Meaning::Primitive(Behaviour::Computes, arity) = name.value()?.meaning else { return None };
        let (table, ty, node) = (&self.item.typing.table, self.item.typing.exprs[id].ty, self.item.node(id));
        let is_immediate = |ty| table.decl_of(ty).is_some_and(|decl| self.all.project.decls[decl].immediate);
        let (span, result) = (node.span(), table.last_result(ty));
        let is_plain = table.arrows(ty).count() == arity
            && table.arrows(ty).all(|arrow| is_immediate(arrow.1))
            && is_immediate(result);
        (is_plain && node.wrapped().role() == "argument").then_some(())?;

        let (outer, depth) =
            (self.function, self.all.definitions.get(self.function).map_or(0, |outer| outer.depth) + 1);
        let target = self.new_function("fun", span, Some(outer));
        (self.function, self.all.source.functions[target].arity) = (target, arity);
        let parameters =
            Vec::from_iter(table.arrows(ty).map(|arrow| (self.new_variable("", arrow.1), Label::None)));
        let operands =
            parameters.iter().map(|parameter| Term::leaf(TermForm::Var(parameter.0), span)).collect();
        let body = Term { ty: result, ..Term::primitive(Primitive::Compute, operands, span) };
        self.all
            .definitions
            .insert(target, Definition { parameters, ty, result, depth, ..Definition::new(table, body) });
        self.function = outer;
        Some(Term::leaf(
            TermForm::Function(self.refer(target, span, Some(ReferenceStyle::Lambda), &[]), ty),
            span,
        ))
    }

    pub(super) fn function(&mut self, id: FunctionId, lambda: LambdaId, recursive: bool) {
        let (item, written, typed) =
            (self.item, &self.item.code.lambdas[lambda], &self.item.typing.lambdas[lambda]);
        let (function, definitions) = (&mut self.all.source.functions[id], &mut self.all.definitions);
        function.arity = written.arity();
        self.lambdas.push((lambda, id));
        let depth =
            function.parent.map_or(0, |parent| definitions.get(parent).map_or(0, |outer| outer.depth) + 1);
        // Recursive calls, and uses of captured variables, find this while the body is lowered.
        let empty = Definition::new(&item.typing.table, Term::constant(function.span));
        let (runs_early, tupled) = (item.may_run_early(written), item.is_tupled(written));
        definitions.insert(
            id,
            Definition { ty: typed.ty, result: typed.result, depth, recursive, runs_early, tupled, ..empty },
        );

        let (outer, loops) = (std::mem::replace(&mut self.function, id), std::mem::take(&mut self.loops));
        self.depth += 1;
        let (parameters, body) = self.function_body(lambda);
        (self.function, self.loops, self.depth) = (outer, loops, self.depth - 1);
        if recursive {
            self.settle_copies(id, written);
            let (source, decls) = (&self.all.source, &self.all.project.decls);
            let finder = Finder {
                item,
                source,
                decls,
                function: id,
                sites: &self.sites,
                references: &self.references,
            };
            let function = finder.find(written);
            (self.all.source.functions[id].tails, self.all.source.functions[id].steps) = function;
        }
        let takes_tuple = matches!(&body.form, TermForm::Match(_, arms) if arms.iter().any(|arm| may_take_tuple(&arm.pattern)));
        let definition = &mut self.all.definitions[id];
        (definition.tupled, definition.parameters, definition.body) =
            (takes_tuple && parameters.len() == 1, parameters, body);
    }

    /// The parameters and the body, as part of the current function.
    pub(super) fn function_body(&mut self, id: LambdaId) -> (Vec<(Var, Label)>, Term) {
        let (lambda, types) = (&self.item.code.lambdas[id], &self.item.typing.lambdas[id].parameters);
        let (span, scope) = match lambda.body {
            Body::Expr(body) => (self.item.span(body), Some(self.item.span(body))),
            Body::Cases(node, _) => (self.item.tree.node(node).span(), None),
        };
        let defaults = lambda.parameters().enumerate().filter(|own| own.1.default.is_some()).map(|own| own.0);
        let (first_default, last_default) = (defaults.clone().next(), defaults.last());
        let (mut parameters, mut matches) = (Vec::new(), Vec::new());
        for (index, (parameter, &ty)) in lambda.parameters().zip(types).enumerate() {
            let var = self.new_variable("", ty);
            let (scrutinee, mut bound) = self.parameter(parameter, var);
            // OCaml 4.13 puts a default off until the last argument, but not past a pattern with an alias.
            if first_default.is_some_and(|first| first <= index) && index + 1 < types.len() {
                unname_cells(&mut bound.pattern);
            }
            // A default runs before the body, which is too late to read early what it may use.
            self.open_scope(&bound, scope.filter(|_| last_default.is_none_or(|last| last <= index)));
            if let Pattern::Bind { var: named, .. } = bound.pattern {
                self.all.source.variables[var].name = self.all.source.variables[named].name.clone();
            }
            matches.push((scrutinee, bound.pattern));
            parameters.push((var, parameter.label.clone()));
        }
        let body = match &lambda.body {
            Body::Expr(body) => self.expression(*body),
            Body::Cases(_, cases) => {
                let var = self.new_variable("", types[parameters.len()]);
                parameters.push((var, Label::None));
                Term::matching(Term::leaf(TermForm::Var(var), span), self.arms(cases, span), span)
            }
        };
        let wrap = |body, (scrutinee, pattern)| Term::matching(scrutinee, vec![arm(pattern, body)], span);
        let mut body = matches.into_iter().rfold(body, wrap);
        if self.item.may_join_its_result(lambda) {
            let whole = parameters.iter().map(|&(var, _)| Term::leaf(TermForm::Var(var), span));
            body = Term::sequence(vec![Term::primitive(Primitive::Keep, whole.collect(), span), body], span);
        }
        (parameters, body)
    }

    /// The value that a parameter's pattern is matched against, and that pattern.
    fn parameter(&mut self, parameter: &Parameter, var: Var) -> (Term, Bound) {
        let node = self.item.tree.node(parameter.node);
        let mut scrutinee = Term::leaf(TermForm::Var(var), node.span());
        if let Some(default) = parameter.default {
            scrutinee = self.or_default(scrutinee, default, self.item.typing.patterns[parameter.pattern].0);
        }
        let mut bound = self.pattern(parameter.pattern);
        let is_pun = parameter.label != Label::None && node.child("label_name").is_none();
        if let (Pattern::Bind { cell, .. }, true) = (&mut bound.pattern, is_pun) {
            let can_take_pattern =
                !node.has_token("(") && node.field("pattern").is_some_and(|name| name.touches_its_sign());
            *cell = cell.filter(|_| can_take_pattern);
            cell.inspect(|&cell| self.all.source.cells[cell].places[0].pun = Some(':'));
        }
        (scrutinee, bound)
    }

    fn or_default(&mut self, option: Term, default: ExprId, ty: Ty) -> Term {
        let (span, default) = (self.item.span(default), self.expression(default));
        let var = self.new_variable("", ty);
        let some =
            Pattern::Cell { constructor: ConstructorId::SOME, fields: vec![Pattern::named(var)], cell: None };
        Term::matching(
            option,
            vec![arm(some, Term::leaf(TermForm::Var(var), span)), arm(Pattern::Any, default)],
            span,
        )
    }
}
