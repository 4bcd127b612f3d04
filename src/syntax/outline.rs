//! What the queries in `queries/` find in a file.

use super::tree::{Grammar, span_of};
use super::{Dialect, Span};
use rustc_hash::FxHashSet;
use std::sync::LazyLock;
use tree_sitter::{Query, QueryCursor, StreamingIterator};

const QUERIES: &str = concat!(
    include_str!("../../queries/declarations.scm"),
    include_str!("../../queries/attributes.scm"),
    include_str!("../../queries/module_references.scm"),
);

pub struct Attribute {
    /// Without any `ocaml.` prefix.
    pub name: String,
    pub span: Span,
}

#[derive(Default)]
pub struct Outline {
    pub declarations: FxHashSet<String>,
    /// In source order.
    pub attributes: Vec<Attribute>,
    /// In order of first mention.
    pub module_references: Vec<String>,
    /// A name that has several spellings: one with an accent, or a raw one such as `\#x`.
    pub irregular_name: Option<Span>,
}

impl Outline {
    pub(super) fn of(parsed: &tree_sitter::Tree, text: &str, bytes: &[u8], dialect: Dialect) -> Self {
        let query = query(dialect);
        let mut outline = Self::default();
        let mut cursor = QueryCursor::new();
        let mut matches = cursor.matches(query, parsed.root_node(), text.as_bytes());
        while let Some(found) = matches.next() {
            for capture in found.captures() {
                let span = span_of(capture.node);
                let name = &text[span.range()];
                match query.capture_names()[capture.index as usize] {
                    "declaration" => outline.declare(name, &bytes[span.range()], span),
                    "attribute" => outline.attributes.push(Attribute {
                        name: name.strip_prefix("ocaml.").unwrap_or(name).to_owned(),
                        span: capture.node.parent().map_or(span, span_of),
                    }),
                    _ if outline.module_references.iter().any(|known| known == name) => {}
                    _ => outline.module_references.push(name.to_owned()),
                }
            }
        }
        outline.attributes.sort_by_key(|attribute| attribute.span);
        outline
    }

    fn declare(&mut self, name: &str, spelling: &[u8], span: Span) {
        if !spelling.is_ascii() || spelling.starts_with(b"\\") {
            self.irregular_name.get_or_insert(span);
        }
        if !self.declarations.contains(name) {
            self.declarations.insert(name.to_owned());
        }
    }

    /// The attributes that start inside `span`.
    pub fn attributes_in(&self, span: Span) -> &[Attribute] {
        let from = self.attributes.partition_point(|a| a.span.start < span.start);
        let to = self.attributes.partition_point(|a| a.span.start < span.end);
        &self.attributes[from..to.max(from)]
    }

    pub fn has_attribute(&self, span: Span, name: &str) -> bool {
        self.attributes_in(span).iter().any(|attribute| attribute.name == name)
    }
}

fn query(dialect: Dialect) -> &'static Query {
    fn compile(dialect: Dialect) -> Query {
        Query::new(&Grammar::of(dialect).language, QUERIES).expect("the built-in queries are valid")
    }
    static ML: LazyLock<Query> = LazyLock::new(|| compile(Dialect::Implementation));
    static MLI: LazyLock<Query> = LazyLock::new(|| compile(Dialect::Interface));
    match dialect {
        Dialect::Implementation => &ML,
        Dialect::Interface => &MLI,
    }
}
