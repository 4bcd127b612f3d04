//! What the text of a function says before its body: parameters, abstract types and annotations.

use crate::front::syntax::Node;
use crate::reuse::core::Label;

/// What stands between a function's name and its body.
pub struct Head<'t> {
    pub steps: Vec<Step<'t>>,
    pub body: Node<'t>,
    /// The body is a `function`, which takes the last argument.
    pub by_cases: bool,
}

pub enum Step<'t> {
    Parameter(Node<'t>),
    Pattern(Node<'t>),
    AbstractTypes(Node<'t>),
    /// The type of what remains.
    Annotation(Node<'t>),
}

impl<'t> Head<'t> {
    pub fn of_binding(binding: Node<'t>) -> Option<Self> {
        let named = matches!(binding.field("pattern")?.kind(), "value_name" | "parenthesized_operator");
        Self::of(binding).filter(|_| named && binding.field("coercion").is_none())
    }

    pub fn of_patterns(patterns: &[Node<'t>], body: Node<'t>) -> Self {
        Self { steps: patterns.iter().copied().map(Step::Pattern).collect(), body, by_cases: false }
    }

    pub fn arity(&self) -> usize {
        let takes_one = |step: &&Step| matches!(step, Step::Parameter(_) | Step::Pattern(_));
        self.steps.iter().filter(takes_one).count() + usize::from(self.by_cases)
    }

    /// The compiler's first guess at a recursive function's type ends at a `(type a)`.
    pub fn hides_labels(&self) -> bool {
        let mut hidden = self.steps.iter().skip_while(|step| !matches!(step, Step::AbstractTypes(_)));
        hidden.any(|step| matches!(*step, Step::Parameter(node) if label_of(node) != Label::None))
    }

    /// OCaml 4.13 joins such a function with the one that it returns, so a call reads no parameter yet.
    pub fn may_join_its_result(&self) -> bool {
        let mut cases = self.body.children_of("match_case");
        let mut result = match self.by_cases {
            true => cases.next().filter(|_| cases.next().is_none()).and_then(|only| only.field("body")),
            false => Some(self.body),
        };
        while let Some(typed) = result.map(Node::unwrapped).filter(|node| node.kind() == "typed_expression") {
            result = typed.field("expression");
        }
        result.is_some_and(|result| is_function(result.unwrapped()))
    }

    /// Some compilers run a default or force a `lazy` pattern before the last argument is given.
    pub fn may_run_early(&self) -> bool {
        self.steps.iter().any(|step| {
            let (Step::Parameter(node) | Step::Pattern(node)) = *step else { return false };
            node.field("default").is_some_and(|default| !is_atom(default))
                || node.descendants().any(|part| part.kind() == "lazy_pattern")
        })
    }

    /// The head of a `let_binding`, a `fun` or a `function`, if it takes an argument.
    pub fn of(mut node: Node<'t>) -> Option<Self> {
        let mut steps = Vec::new();
        while matches!(node.kind(), "let_binding" | "fun_expression") && !node.has_token("%") {
            steps.extend(node.children().filter_map(|child| match child.kind() {
                "parameter" => Some(Step::Parameter(child)),
                "abstract_type" => Some(Step::AbstractTypes(child)),
                _ => (child.role() == "type").then_some(Step::Annotation(child)),
            }));
            let body = node.field("body")?;
            node = if is_function(body.unwrapped()) { body.unwrapped() } else { body };
        }
        let by_cases = node.kind() == "function_expression" && !node.has_token("%");
        let takes_argument = by_cases || steps.iter().any(|step| matches!(step, Step::Parameter(_)));
        takes_argument.then_some(Self { steps, body: node, by_cases })
    }
}

pub fn label_of(parameter: Node) -> Label {
    let name = || parameter.child("label_name").or(parameter.field("pattern")).map_or("", Node::text).into();
    match parameter.tokens().next().map(Node::kind) {
        Some("~") => Label::Named(name()),
        Some("?") => Label::Optional(name()),
        _ => Label::None,
    }
}

fn is_function(node: Node) -> bool {
    matches!(node.kind(), "fun_expression" | "function_expression")
}

/// It runs no code.
pub fn is_atom(node: Node) -> bool {
    matches!(node.kind(), "value_path" | "constructor_path" | "empty_list" | "boolean" | "number" | "string")
}
