//! The grammar also reads OxCaml, whose blocks may have another layout or lie on the stack.

use super::{Node, ParseError, Span, Tree};
use rustc_hash::FxHashMap;

/// Points at the first construct that only OxCaml has.
pub fn first(tree: &Tree) -> Option<ParseError> {
    let (node, feature) = tree.root().descendants().find_map(|node| Some((node, feature(node)?)))?;
    let start = node.descendants().find(|part| part.tokens().next().is_none()).unwrap_or(node);
    let message = format!("this is OxCaml's syntax for {feature}, which is not supported");
    Some(ParseError { span: start.span(), message })
}

fn feature(node: Node) -> Option<&'static str> {
    let is_in = |kind| node.parent().is_some_and(|parent| parent.kind() == kind);
    Some(match node.kind() {
        "#(" | "#{" | ".#" | "#'" | "#true" | "#false" => "unboxed values",
        "number" | "signed_number" if node.text().contains('#') => "unboxed values",
        "type_constructor" if node.text().ends_with('#') => "unboxed types",
        "kind_name" | "any_kind" | "kind_of_kind" => "kinds",
        "mode" | "modality" | "borrow_" | "exclave_" | "global_" | "local_" | "stack_" => "modes",
        "iarray_expression" | "iarray_pattern" => "immutable arrays",
        "comprehension" => "comprehensions",
        "block_index_expression" => "block indices",
        "mutable" if is_in("value_definition") => "mutable variables",
        "functor" if is_in("include_module") || is_in("include_module_type") => "including a functor",
        "extended_module_path" if is_in("module_type_constraint") => "strengthening a module type",
        _ => return None,
    })
}

/// `stack_ (a, b)` is a call in OCaml, unless nothing can have defined `stack_`.
pub fn has_unbound_word(tree: &Tree, words: &[Span]) -> bool {
    let is_bare_use = |word: Span| {
        let mut around = std::iter::successors(tree.token_before(word.end), |node| node.parent())
            .take_while(|node| node.span() == word);
        around.any(|node| matches!(node.kind(), "value_path" | "type_constructor_path"))
    };
    let mut is_unbound = FxHashMap::default();
    for &word in words.iter().filter(|&&word| tree.text(word) != "effect") {
        *is_unbound.entry(tree.text(word)).or_insert(true) &= is_bare_use(word);
    }
    let brings_names =
        |node: Node| ["open_", "local_open_", "include_"].iter().any(|start| node.kind().starts_with(start));
    is_unbound.into_values().any(|unbound| unbound) && !tree.root().descendants().any(brings_names)
}
