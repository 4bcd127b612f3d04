//! The `reuse.*` attributes of a file, and the text that each one is attached to.
//!
//! tree-sitter lets `[@...]` float between any two tokens, so the attachment is found here, by the
//! compiler's rules.

use super::outline::Attribute;
use super::{Node, Span, Tree};

/// An attribute that is spelt and placed rightly.
pub struct Annotation {
    pub span: Span,
    pub kind: AnnotationKind,
    /// The allocation, the `match` or `function`, the binding, or the rest of the file.
    pub target: Span,
    /// The variable of `[@reuse.at x]`. It is empty for the others.
    pub variable: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AnnotationKind {
    At,
    Consume,
    InPlace,
    Off,
    OffFromHere,
}

/// An attribute that is meant for us, but is not an annotation.
#[derive(Clone, Copy)]
pub struct Mistake {
    pub span: Span,
    pub flaw: Flaw,
    /// The annotation that its name is closest to.
    pub nearest: AnnotationKind,
    /// The annotation that belongs where it stands, if that is another one.
    pub fitting: Option<AnnotationKind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    Name,
    Place,
    Payload,
    /// Its target already has one of its kind.
    Repeated,
}

/// What an attribute is attached to.
#[derive(Clone, Copy)]
enum Owner {
    Allocation(Span),
    Match(Span),
    Function(Span),
    /// A module, or an item of a structure that is not a function.
    Item(Span),
    RestOfFile(Span),
    Other,
}

impl AnnotationKind {
    const NAMED: [Self; 4] = [Self::At, Self::Consume, Self::InPlace, Self::Off];

    fn name(self) -> &'static str {
        match self {
            Self::At => "reuse.at",
            Self::Consume => "reuse.consume",
            Self::InPlace => "reuse.in_place",
            Self::Off | Self::OffFromHere => "reuse.off",
        }
    }
}

/// In source order.
pub fn annotations(tree: &Tree) -> impl Iterator<Item = Result<Annotation, Mistake>> {
    let attributes = tree.outline.attributes.iter().filter(|attribute| is_ours(&attribute.name));
    attributes.map(|attribute| read(tree, attribute))
}

/// A slip in the prefix, as in `resue.at`, would otherwise drop a demand in silence.
fn is_ours(name: &str) -> bool {
    let is_near = |kind: &AnnotationKind| {
        name.len().abs_diff(kind.name().len()) <= 1 && strsim::osa_distance(name, kind.name()) <= 1
    };
    name == "reuse" || name.starts_with("reuse.") || AnnotationKind::NAMED.iter().any(is_near)
}

fn read(tree: &Tree, attribute: &Attribute) -> Result<Annotation, Mistake> {
    let (name, span) = (attribute.name.as_str(), attribute.span);
    let (owner, payload) = (owner(tree, span), payload(tree, attribute));
    let fitting = match owner {
        Owner::Allocation(_) => Some(AnnotationKind::At),
        Owner::Match(_) => Some(AnnotationKind::Consume),
        Owner::Function(_) => Some(AnnotationKind::InPlace),
        Owner::Item(_) => Some(AnnotationKind::Off),
        Owner::RestOfFile(_) => Some(AnnotationKind::OffFromHere),
        Owner::Other => None,
    };
    let nearest = match (nearest(name, fitting), owner) {
        (AnnotationKind::Off, Owner::RestOfFile(_)) => AnnotationKind::OffFromHere,
        (nearest, _) => nearest,
    };
    let target = match (nearest, owner) {
        (AnnotationKind::At, Owner::Allocation(target))
        | (AnnotationKind::Consume, Owner::Match(target))
        | (AnnotationKind::InPlace | AnnotationKind::Off, Owner::Function(target))
        | (AnnotationKind::Off, Owner::Item(target))
        | (AnnotationKind::OffFromHere, Owner::RestOfFile(target)) => Some(target),
        _ => None,
    };
    let mistake = |flaw| Mistake { span, flaw, nearest, fitting: fitting.filter(|_| target.is_none()) };
    if name != nearest.name() {
        return Err(mistake(Flaw::Name));
    }
    let target = target.ok_or(mistake(Flaw::Place))?;
    let text = tree.text(payload);
    let is_variable = text.starts_with(|c: char| c.is_ascii_lowercase() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'');
    match if nearest == AnnotationKind::At { is_variable } else { text.is_empty() } {
        true => Ok(Annotation { span, kind: nearest, target, variable: payload }),
        false => Err(mistake(Flaw::Payload)),
    }
}

/// A name that is like none of ours is taken for the annotation that fits its place.
fn nearest(name: &str, fitting: Option<AnnotationKind>) -> AnnotationKind {
    let word = |name: &str| name.get("reuse.".len()..).unwrap_or_default().to_ascii_lowercase();
    let likeness =
        |kind: AnnotationKind| strsim::normalized_damerau_levenshtein(&word(name), &word(kind.name()));
    let closer = |best, kind| if likeness(kind) > likeness(best) { kind } else { best };
    let best = AnnotationKind::NAMED.into_iter().fold(AnnotationKind::At, closer);
    fitting.filter(|_| likeness(best) < 0.5).unwrap_or(best)
}

/// What follows the name, without the blanks, comments and parentheses around it.
fn payload(tree: &Tree, attribute: &Attribute) -> Span {
    let mut span = Span::new(attribute.name_end, attribute.span.end - 1);
    loop {
        let text = tree.text(span);
        let (front, back) =
            (text.len() - text.trim_start().len(), text.trim_start().len() - text.trim().len());
        span = Span::new(span.start + front as u32, span.end - back as u32);
        let text = tree.text(span);
        if let Some(length) = text.starts_with("(*").then(|| text.find("*)")).flatten() {
            span.start += length as u32 + 2;
        } else if let Some(length) = text.ends_with("*)").then(|| text.rfind("(*")).flatten() {
            span.end = span.start + length as u32;
        } else if text.len() > 2 && text.starts_with('(') && text.ends_with(')') {
            span = Span::new(span.start + 1, span.end - 1);
        } else {
            return span;
        }
    }
}

fn owner(tree: &Tree, attribute: Span) -> Owner {
    let text = tree.text(attribute);
    if text.starts_with("[@@@") {
        return Owner::RestOfFile(Span::new(attribute.start, tree.root().span().end));
    }
    if text.starts_with("[@@") {
        let node = tree.node_from(attribute.start).filter(|node| node.span() == attribute);
        return node.and_then(Node::parent).map_or(Owner::Other, item);
    }
    let Some(token) = tree.token_before(attribute.start) else { return Owner::Other };
    let Some(parent) = token.parent() else { return Owner::Other };
    match (token.kind(), parent.kind()) {
        ("match" | "function", _) => expression(parent),
        ("begin", _) => expression(parent.unwrapped()),
        ("let" | "and", "value_definition") | ("module" | "and", "module_definition") => {
            let mut following = std::iter::successors(Some(token), |node| tree.node_from(node.span().end));
            following.find(|node| node.kind().ends_with("_binding")).map_or(Owner::Other, item)
        }
        _ => {
            let around = std::iter::successors(Some(parent), |node| node.parent());
            let ending = around.take_while(|node| node.span().end == token.span().end);
            ending.take_while(|node| binds_tighter(*node)).last().map_or(Owner::Other, expression)
        }
    }
}

/// `h :: t [@a]` is `(h :: t) [@a]`, but `l @ t [@a]` and `h, t [@a]` have the attribute on `t`.
fn binds_tighter(node: Node) -> bool {
    match node.kind() {
        "infix_expression" => node.field("operator").is_some_and(|operator| {
            matches!(operator.kind(), "add_operator" | "mult_operator" | "pow_operator")
        }),
        kind => {
            kind.ends_with("_path")
                || matches!(
                    kind,
                    "application_expression"
                        | "array_expression"
                        | "array_get_expression"
                        | "boolean"
                        | "character"
                        | "cons_expression"
                        | "empty_list"
                        | "field_get_expression"
                        | "list_expression"
                        | "local_open_expression"
                        | "parenthesized_expression"
                        | "prefix_expression"
                        | "record_expression"
                        | "sign_expression"
                        | "string_get_expression"
                        | "typed_expression"
                        | "unit"
                )
        }
    }
}

fn expression(node: Node) -> Owner {
    let node = node.unwrapped();
    let constructs = node.field("function").is_some_and(|callee| callee.kind() == "constructor_path");
    match node.kind() {
        "typed_expression" | "local_open_expression" => {
            node.field("expression").map_or(Owner::Other, expression)
        }
        "match_expression" | "function_expression" => Owner::Match(node.span()),
        "cons_expression" | "list_expression" | "tuple_expression" | "record_expression" => {
            Owner::Allocation(node.span())
        }
        "application_expression" if constructs => Owner::Allocation(node.span()),
        _ => Owner::Other,
    }
}

/// `node` has the attribute.
fn item(node: Node) -> Owner {
    let is_local =
        |definition: &Node| definition.parent().is_none_or(|around| around.kind() == "let_expression");
    match node.kind() {
        "let_binding" if is_function(node) => Owner::Function(node.span()),
        "let_binding" => {
            let definition = node.parent().filter(|definition| !is_local(definition));
            definition.map_or(Owner::Other, |definition| Owner::Item(definition.span()))
        }
        "module_binding" | "expression_item" => Owner::Item(node.span()),
        _ => Owner::Other,
    }
}

fn is_function(binding: Node) -> bool {
    let is_fun = |body: Node| matches!(body.unwrapped().kind(), "fun_expression" | "function_expression");
    binding.child("parameter").is_some() || binding.field("body").is_some_and(is_fun)
}
