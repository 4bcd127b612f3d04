//! Syntactic functions: their parameters, abstract types, annotations and bodies.

use super::resolver::Resolver;
use crate::front::decls::Label;
use crate::front::syntax::{Node, Span};
use crate::front::tree::{Body, Lambda, LambdaId, LocalId, LocalKind, Parameter, Step};

/// The text of a function.
pub struct Head<'t> {
    node: Node<'t>,
    steps: Vec<Written<'t>>,
    body: Node<'t>,
    /// The body is a `function`, which takes the last argument.
    by_cases: bool,
}

#[derive(Clone, Copy)]
enum Written<'t> {
    /// A `parameter`, or the pattern of a `let*`.
    Parameter(Node<'t>),
    AbstractTypes(Node<'t>),
    Annotation(Node<'t>),
}

impl<'t> Head<'t> {
    pub fn of_binding(binding: Node<'t>) -> Option<Self> {
        let named = matches!(binding.field("pattern")?.kind(), "value_name" | "parenthesized_operator");
        (named && binding.field("coercion").is_none()).then(|| Self::of(binding))?
    }

    pub fn of_patterns(patterns: &[Node<'t>], body: Node<'t>) -> Self {
        Self {
            node: body,
            steps: patterns.iter().copied().map(Written::Parameter).collect(),
            body,
            by_cases: false,
        }
    }

    /// That of a `let_binding`, a `fun` or a `function`, if it takes an argument.
    pub fn of(node: Node<'t>) -> Option<Self> {
        let (mut steps, mut body) = (Vec::new(), node);
        while matches!(body.kind(), "let_binding" | "fun_expression") && !body.has_token("%") {
            steps.extend(body.children().filter_map(|child| match child.kind() {
                "parameter" => Some(Written::Parameter(child)),
                "abstract_type" => Some(Written::AbstractTypes(child)),
                _ => (child.role() == "type").then_some(Written::Annotation(child)),
            }));
            body = body.field("body")?;
            if matches!(body.unwrapped().kind(), "fun_expression" | "function_expression") {
                body = body.unwrapped();
            }
        }
        let by_cases = body.kind() == "function_expression" && !body.has_token("%");
        let takes_argument = by_cases || steps.iter().any(|step| matches!(step, Written::Parameter(_)));
        takes_argument.then_some(Self { node, steps, body, by_cases })
    }
}

impl<'t> Resolver<'t> {
    /// An id for a function that its own body may name as `local`.
    pub(super) fn reserve_lambda(&mut self, node: Node<'t>, local: Option<LocalId>) -> LambdaId {
        let (code, body) = (&mut self.state().code, Body::Cases(node.id(), Box::new([])));
        let empty =
            Lambda { node: node.id(), head: Vec::new(), body, exprs: 0..0, patterns: 0..0, locals: 0..0 };
        let id = code.lambdas.alloc(empty);
        local.inspect(|&local| code.locals[local].kind = LocalKind::Function(id));
        id
    }

    pub(super) fn lambda(&mut self, id: LambdaId, written: &Head<'t>) {
        let counts = |resolver: &mut Self| {
            let code = &resolver.state().code;
            [code.exprs.len(), code.patterns.len(), code.locals.len()].map(|count| count as u32)
        };
        let before = counts(self);
        let (head, body) = self.nested(|resolver| {
            let head =
                written.steps.iter().map(|&step| resolver.step(step, written.body.span().end)).collect();
            match written.by_cases {
                true => (head, Body::Cases(written.body.id(), resolver.cases(written.body))),
                false => (head, Body::Expr(resolver.expression(written.body))),
            }
        });
        let after = counts(self);
        let [exprs, patterns, locals] = [0, 1, 2].map(|index| before[index]..after[index]);
        self.state().code.lambdas[id] =
            Lambda { node: written.node.id(), head, body, exprs, patterns, locals };
    }

    /// `end` is that of the function.
    fn step(&mut self, step: Written<'t>, end: u32) -> Step {
        match step {
            Written::AbstractTypes(types) => {
                self.abstract_types(types);
                Step::AbstractTypes
            }
            Written::Annotation(annotation) => Step::Annotation(self.annotation(annotation)),
            Written::Parameter(node) => {
                let part = |role| node.field(role).filter(|_| node.kind() == "parameter");
                // A default that runs code is opaque: compilers differ in when it runs.
                let default = part("default").map(|default| match is_atom(default) {
                    true => self.expression(default),
                    false => self.add_expr(default, |_| None),
                });
                let annotation = part("type").map(|ty| Box::new(self.annotation(ty)));
                let pattern =
                    self.bound_pattern(part("pattern").unwrap_or(node), Span::new(node.span().end, end));
                Step::Parameter(Parameter {
                    node: node.id(),
                    label: label_of(node),
                    pattern,
                    annotation,
                    default,
                })
            }
        }
    }
}

fn label_of(parameter: Node) -> Label {
    let name = || parameter.child("label_name").or(parameter.field("pattern")).map_or("", Node::text).into();
    match parameter.tokens().next().map(Node::kind).filter(|_| parameter.kind() == "parameter") {
        Some("~") => Label::Named(name()),
        Some("?") => Label::Optional(name()),
        _ => Label::None,
    }
}

/// It runs no code.
fn is_atom(node: Node) -> bool {
    matches!(node.kind(), "value_path" | "constructor_path" | "empty_list" | "boolean" | "number" | "string")
}
