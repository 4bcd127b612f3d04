//! Syntactic functions.

use super::inferrer::Inferrer;
use crate::front::decls::Label;
use crate::front::tree::{Body, Lambda, LambdaId, Parameter, PatternKind, Step};
use crate::front::types::Ty;
use crate::front::typing::LambdaType;

impl Inferrer<'_> {
    /// What the compiler knows of a recursive function's type before it reads the body.
    pub(super) fn approximate(&mut self, lambda: &Lambda) -> Ty {
        let whole = self.unifier.fresh();
        let (mut rest, mut reads_annotations) = (whole, true);
        for step in &lambda.head {
            match step {
                Step::Parameter(parameter) => {
                    let (from, to) = self.unifier.split_arrow(&parameter.label, rest);
                    if let PatternKind::Annotated(_, annotation) = &self.code.patterns[parameter.pattern].kind
                        && reads_annotations
                        && parameter.label == Label::None
                    {
                        let ty = self.annotation(annotation);
                        self.unifier.unify(from, ty);
                    }
                    rest = to;
                }
                Step::Annotation(annotation) if reads_annotations && annotation.quantifier.is_none() => {
                    let ty = self.annotation(annotation);
                    self.unifier.unify(rest, ty);
                }
                _ => reads_annotations = false,
            }
        }
        whole
    }

    pub(super) fn lambda(&mut self, id: LambdaId, ty: Ty, is_recursive: bool) {
        let (lambda, directed) = (&self.code.lambdas[id], self.counts.directed);
        let around = std::mem::replace(&mut self.recursion, is_recursive.then_some(ty));
        let table = &*self.unifier;
        let is_given_its_type = table.arrows(ty).next().is_some_and(|first| table.is_fixed(first.1));
        let (mut parameters, mut result) = (Vec::new(), ty);
        let mut next = |inferrer: &mut Self, label: &Label, result: &mut Ty| {
            let from;
            (from, *result) = inferrer.unifier.split_arrow(label, *result);
            parameters.push(from);
            from
        };
        for step in &lambda.head {
            match step {
                Step::AbstractTypes => self.unifier.rigid = true,
                Step::Annotation(annotation) => {
                    let annotated = self.annotation(annotation);
                    self.unifier.unify(result, annotated);
                }
                Step::Parameter(parameter) => {
                    let from = next(self, &parameter.label, &mut result);
                    self.parameter(parameter, from);
                }
            }
        }
        match &lambda.body {
            Body::Expr(body) => self.expression(*body, result),
            Body::Cases(_, cases) => {
                let from = next(self, &Label::None, &mut result);
                self.case_patterns(cases, from);
                self.case_bodies(cases, result)
            }
        };
        self.recursion = around;
        let is_directed = self.counts.directed != directed;
        self.typing.lambdas.insert(id, LambdaType { ty, parameters, result, is_given_its_type, is_directed });
    }

    fn parameter(&mut self, parameter: &Parameter, ty: Ty) {
        let mut matched = ty;
        if let Label::Optional(_) = parameter.label {
            let inner = self.unwrapped_option(ty);
            if let Some(default) = parameter.default {
                matched = inner;
                self.expression(default, inner);
            }
        }
        if let Some(annotation) = &parameter.annotation {
            let annotated = self.annotation(annotation);
            self.unifier.unify(matched, annotated);
        }
        self.pattern(parameter.pattern, matched);
    }
}
