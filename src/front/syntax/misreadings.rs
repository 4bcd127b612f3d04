//! Valid OCaml that the grammar reads in another way than the compiler, and that no mask can mend.

use super::{Node, ParseError, Span, Tree};

pub fn first(tree: &Tree) -> Option<ParseError> {
    let in_nodes = tree.root().descendants().find_map(|node| Some((node.span(), spacing(node)?)));
    let (span, advice) = in_nodes.or_else(|| {
        let mut attributes = tree.outline.attributes.iter().map(|attribute| attribute.span);
        Some((
            attributes.find(|&span| regroups(tree, span))?,
            "put parentheses around what it is attached to",
        ))
    })?;
    Some(ParseError { span, message: format!("reuse-ml would not read this as OCaml does ({advice})") })
}

fn spacing(node: Node) -> Option<&'static str> {
    let rest = || node.tree().text(Span::new(node.span().end, node.tree().root().span().end));
    match node.kind() {
        // `match-x with`
        "match_operator" => Some("put a space after `match`"),
        // `int#c` is `int #c`, and not OxCaml's `int# c`.
        "type_constructor" if node.text().ends_with('#') && rest().starts_with(char::is_alphabetic) => {
            Some("put a space before `#`")
        }
        // `(f ~ x:t)` is `(f ~x : t)`.
        "label_name" if rest().starts_with(':') => {
            let sign = node.tree().token_before(node.span().start)?;
            let is_type = node.parent()?.kind() == "labeled_argument_type";
            (matches!(sign.kind(), "~" | "?") && sign.span().end < node.span().start && !is_type)
                .then_some("put a space before the colon")
        }
        _ => None,
    }
}

/// The grammar skips an attribute like a comment, but `a + b [@x] * c` is `(a + b) [@x] * c`.
fn regroups(tree: &Tree, attribute: Span) -> bool {
    let after = tree.node_from(attribute.end).and_then(tight_operation);
    after.and_then(|operation| tight_operation(tree.token_before(operation.span().start)?)).is_some()
}

/// The operation that has this for its operator, if that binds tighter than an attribute.
fn tight_operation(token: Node) -> Option<Node> {
    let is_tight =
        |node: &Node| matches!(node.kind(), "::" | "add_operator" | "mult_operator" | "pow_operator");
    [Some(token), token.parent()].into_iter().flatten().find(is_tight)?.parent()
}
