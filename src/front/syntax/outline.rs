//! What the queries in `queries/` find in a file.

use super::tree::{Grammar, span_of};
use super::{Dialect, Span};
use rustc_hash::FxHashSet;
use std::sync::LazyLock;
use tree_sitter::{Node, Query, QueryCursor, StreamingIterator};

const QUERIES: &str = concat!(
    include_str!("../../../queries/declarations.scm"),
    include_str!("../../../queries/attributes.scm"),
    include_str!("../../../queries/module_references.scm"),
);

/// A query takes quadratic time on a long `a; b; ...`, so a node with more descendants is searched by parts.
const PIECE: usize = 4096;

pub struct Attribute {
    /// Without any `ocaml.` prefix.
    pub name: String,
    pub span: Span,
    /// The offset just past the name.
    pub(super) name_end: u32,
}

#[derive(Default)]
pub struct Outline {
    pub declarations: FxHashSet<String>,
    /// In source order.
    pub attributes: Vec<Attribute>,
    /// In order of first mention.
    pub module_references: Vec<String>,
    /// The same, for looking up.
    referenced: FxHashSet<String>,
}

impl Outline {
    pub(super) fn of(parsed: &tree_sitter::Tree, text: &str, masked: &[u8], dialect: Dialect) -> Self {
        let (mut outline, mut queries, mut walk) = (Self::default(), QueryCursor::new(), parsed.walk());
        'walk: loop {
            let is_large = walk.node().descendant_count() > PIECE;
            queries.set_max_start_depth(is_large.then_some(0));
            outline.search(walk.node(), &mut queries, query(dialect), text, masked);
            if is_large && walk.goto_first_child() {
                continue;
            }
            while !walk.goto_next_sibling() {
                if !walk.goto_parent() {
                    break 'walk;
                }
            }
        }
        outline.attributes.sort_by_key(|attribute| attribute.span);
        outline
    }

    fn search(&mut self, node: Node, cursor: &mut QueryCursor, query: &Query, text: &str, masked: &[u8]) {
        let mut matches = cursor.matches(query, node, text.as_bytes());
        while let Some(found) = matches.next() {
            for capture in found.captures() {
                let span = span_of(capture.node);
                let name = &text[span.range()];
                match query.capture_names()[capture.index as usize] {
                    "declaration" => _ = insert(&mut self.declarations, name),
                    "attribute" => {
                        // Blanks and comments may stand around the dots.
                        let letters = name.bytes().zip(&masked[span.range()]);
                        let letters = letters.filter(|(_, mask)| !mask.is_ascii_whitespace());
                        let name: String = letters.map(|(letter, _)| char::from(letter)).collect();
                        self.attributes.push(Attribute {
                            name: name.strip_prefix("ocaml.").unwrap_or(&name).to_owned(),
                            span: around(node, capture.node).map_or(span, span_of),
                            name_end: span.end,
                        });
                    }
                    _ if insert(&mut self.referenced, name) => self.module_references.push(name.to_owned()),
                    _ => {}
                }
            }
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

/// Whether the name is new.
fn insert(names: &mut FxHashSet<String>, name: &str) -> bool {
    !names.contains(name) && names.insert(name.to_owned())
}

/// The parent of `inner`. `Node::parent` would search from the root of the file.
fn around<'t>(outer: Node<'t>, inner: Node<'t>) -> Option<Node<'t>> {
    std::iter::successors(Some(outer), |node| {
        node.child_with_descendant(inner).filter(|&child| child != inner)
    })
    .last()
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
