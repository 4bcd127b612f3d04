//! Matching the arguments of an application with the callee's parameters, by label and by position.

use super::Bridge;
use super::typed::{Term, TermForm, Traits};
use super::unify::{Shape, Ty};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{Alloc, Constant, Label, ReferenceStyle};

#[derive(Clone)]
pub struct Argument<'t> {
    pub label: Label,
    /// An expression, or the `label_name` of a pun.
    pub node: Node<'t>,
}

/// What an application gives one of the callee's parameters.
enum Given<'t> {
    Argument(Argument<'t>),
    Default,
    Later,
}

impl<'t> Argument<'t> {
    pub fn plain(node: Node<'t>) -> Self {
        Self { label: Label::None, node }
    }

    pub fn of(node: Node<'t>) -> Option<Self> {
        if node.kind() != "labeled_argument" {
            return Some(Self::plain(node));
        }
        let name = node.child("label_name").filter(|_| !node.has_token("("))?;
        let label = if node.has_token("?") {
            Label::Optional(name.text().into())
        } else {
            Label::Named(name.text().into())
        };
        Some(Self { label, node: node.field("expression").unwrap_or(name) })
    }
}

pub fn arguments_of(node: Node<'_>) -> Option<Vec<Argument<'_>>> {
    node.children().filter(|child| child.role() == "argument").map(Argument::of).collect()
}

impl<'t> Bridge<'t> {
    /// Lines the arguments up with the arrows of `ty`, and gives the type of the application.
    pub(super) fn arguments(
        &mut self,
        ty: Ty,
        mut arguments: Vec<Argument<'t>>,
    ) -> (Vec<(Label, Option<Term>)>, Ty) {
        let positional = self.ignores_labels(ty, &arguments);
        let (mut slots, mut rest) = (Vec::new(), ty);
        while !arguments.is_empty() {
            let (label, from, to) = match self.unifier.shape(rest).clone() {
                Shape::Arrow(label, from, to) => (label, from, to),
                _ if self.unifier.is_unknown(rest) => {
                    (arguments[0].label.clone(), self.unifier.unknown(), self.unifier.unknown())
                }
                _ => {
                    let (label, from, to) =
                        (arguments[0].label.clone(), self.unifier.fresh(), self.unifier.fresh());
                    let arrow = self.unifier.arrow(label.clone(), from, to);
                    self.unifier.unify(rest, arrow);
                    (label, from, to)
                }
            };
            let found = arguments.iter().position(|argument| match (&label, &argument.label) {
                (Label::Named(_), Label::None) => positional,
                (Label::Optional(wanted), Label::Named(name)) => wanted == name,
                (wanted, given) => wanted == given,
            });
            self.note_directed(positional && matches!(label, Label::Named(_)), true);
            let unlabelled_follows = arguments.iter().any(|argument| argument.label == Label::None);
            let given = match found {
                Some(index) => Given::Argument(arguments.remove(index)),
                None if matches!(label, Label::Optional(_)) && unlabelled_follows => Given::Default,
                None => Given::Later,
            };
            slots.push((label, from, given));
            rest = to;
        }
        let later = slots.iter().rev().filter(|slot| matches!(slot.2, Given::Later));
        let result =
            later.fold(rest, |result, (label, from, _)| self.unifier.arrow(label.clone(), *from, result));
        let is_partial = slots.iter().any(|slot| matches!(slot.2, Given::Later));
        let given = slots.into_iter().map(|(label, ty, given)| {
            let term = match given {
                // OCaml 4.13 may put this off until the rest is given, and then run it at each call.
                Given::Argument(argument) if is_partial && matches!(label, Label::Optional(_)) => {
                    let unknown = self.unifier.unknown();
                    self.unifier.taint(ty);
                    Some(self.opaque(argument.node, unknown))
                }
                Given::Argument(argument) => Some(self.labelled(argument, &label, ty)),
                Given::Default => Some(no_argument()),
                Given::Later => None,
            };
            (label, term)
        });
        (given.collect(), result)
    }

    /// A full application may leave out all labels.
    fn ignores_labels(&self, mut ty: Ty, arguments: &[Argument]) -> bool {
        let mut required = 0;
        while let Shape::Arrow(label, _, to) = self.unifier.shape(ty) {
            required += usize::from(!matches!(label, Label::Optional(_)));
            ty = *to;
        }
        let closed = matches!(self.unifier.shape(ty), Shape::Data(..)) || self.unifier.is_unknown(ty);
        closed
            && required == arguments.len()
            && arguments.iter().all(|argument| argument.label == Label::None)
    }

    fn labelled(&mut self, argument: Argument<'t>, parameter: &Label, ty: Ty) -> Term {
        let wrapped = matches!((parameter, &argument.label), (Label::Optional(_), Label::Named(_)));
        let mut inner = ty;
        if wrapped {
            inner = self.unifier.fresh();
            let option = self.unifier.data(self.predefined.option, &[inner]);
            self.unifier.unify(ty, option);
        }
        let (node, span) = (argument.node, argument.node.span());
        let term = match node.kind() {
            "label_name" => self.coerced(inner, |bridge, ty| {
                let style = node.touches_its_sign().then_some(ReferenceStyle::Punned);
                bridge.named(node.text(), span, style, ty)
            }),
            _ => self.argument(node, inner),
        };
        if !wrapped {
            return term;
        }
        let traits = term.traits;
        let alloc = Alloc { site: None, constructor: self.some(), ty, base: None, fields: vec![Some(term)] };
        Term { form: TermForm::Alloc(Box::new(alloc)), span, traits }
    }

    /// An expression in a place where the compiler fills in a function's leading defaults.
    pub(super) fn argument(&mut self, node: Node<'t>, expected: Ty) -> Term {
        match is_inferred(node) {
            true => self.coerced(expected, |bridge, ty| bridge.expression(node, ty)),
            false => self.expression(node, expected),
        }
    }

    pub(super) fn coerced(&mut self, expected: Ty, elaborate: impl FnOnce(&mut Self, Ty) -> Term) -> Term {
        if !matches!(self.unifier.shape(expected), Shape::Arrow(Label::None, ..)) {
            let mut term = elaborate(self, expected);
            term.traits.needs_context |=
                matches!(self.unifier.shape(expected), Shape::Arrow(Label::Optional(_), ..));
            return term;
        }
        let mut ty = self.unifier.fresh();
        let mut term = elaborate(self, ty);
        let mut defaults = Vec::new();
        while let Shape::Arrow(label @ Label::Optional(_), _, to) = self.unifier.shape(ty) {
            defaults.push((label.clone(), Some(no_argument())));
            ty = *to;
        }
        // A function of unknown type may have defaults too.
        term.traits.needs_context |= self.unifier.is_unknown(ty);
        self.note_directed(self.unifier.is_unknown(ty) || !defaults.is_empty(), !defaults.is_empty());
        if !defaults.is_empty() {
            let (span, traits) = (term.span, Traits { needs_context: true, ..term.traits });
            term = Term { form: TermForm::Apply(Box::new(term), defaults), span, traits };
        }
        self.unifier.unify(expected, ty);
        term
    }
}

/// The `None` that an optional parameter gets when it is left out.
fn no_argument() -> Term {
    Term::leaf(TermForm::Constant(Constant::Immediate(0)), Span::default())
}

/// Whether the compiler types an expression without regard to its expected type.
pub fn is_inferred(node: Node) -> bool {
    let node = node.unwrapped();
    match node.kind() {
        "application_expression" => {
            node.field("function").is_some_and(|callee| !matches!(callee.kind(), "constructor_path" | "tag"))
        }
        "local_open_expression" => node.field("expression").is_some_and(is_inferred),
        "let_expression" => node.child("open_module").and(node.field("body")).is_some_and(is_inferred),
        "sequence_expression" => node.children().last().is_some_and(is_inferred),
        "if_expression" => ["then_clause", "else_clause"].into_iter().all(|clause| {
            node.child(clause).and_then(|clause| clause.field("expression")).is_some_and(is_inferred)
        }),
        "value_path" | "typed_expression" | "new_expression" | "method_invocation" => true,
        "infix_expression" | "prefix_expression" | "sign_expression" | "hash_expression" => true,
        kind => kind.ends_with("_get_expression"),
    }
}
