//! A compact copy of tree-sitter's tree: one vector in preorder, cheap to walk many times.

use super::{Dialect, Outline, ParseError, Span, causes, parentheses};
use std::sync::LazyLock;

/// Later passes recurse on the tree, so its depth is bounded.
const MAX_DEPTH: usize = 50_000;
const MAX_BYTES: usize = 256 << 20;

pub(super) struct Grammar {
    pub language: tree_sitter::Language,
    kinds: Vec<String>,
    fields: Vec<String>,
}

impl Grammar {
    pub fn of(dialect: Dialect) -> &'static Self {
        static ML: LazyLock<Grammar> =
            LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML.into()));
        static MLI: LazyLock<Grammar> =
            LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE.into()));
        match dialect {
            Dialect::Implementation => &ML,
            Dialect::Interface => &MLI,
        }
    }

    fn new(language: tree_sitter::Language) -> Self {
        let owned = |name: Option<&str>| name.unwrap_or_default().to_owned();
        let kinds =
            (0..language.node_kind_count() as u16).map(|id| owned(language.node_kind_for_id(id))).collect();
        let fields =
            (0..=language.field_count() as u16).map(|id| owned(language.field_name_for_id(id))).collect();
        Self { language, kinds, fields }
    }
}

struct Entry {
    span: Span,
    /// The index just past this node's descendants.
    next: u32,
    kind: u16,
    field: u16,
    named: bool,
}

/// A parsed file, without its comments, line directives and `[@...]` attributes.
pub struct Tree {
    grammar: &'static Grammar,
    /// The file as valid UTF-8, with every offset unchanged.
    text: String,
    entries: Vec<Entry>,
    pub comments: Vec<Span>,
    pub directives: Vec<Span>,
    pub outline: Outline,
}

impl Tree {
    pub fn parse(bytes: &[u8], dialect: Dialect) -> Result<Self, ParseError> {
        let refuse = |message: &str| ParseError { span: Span::at(0), message: message.into() };
        if bytes.len() > MAX_BYTES {
            return Err(refuse("this file is larger than the limit of 256 MiB"));
        }
        if let Some(cause) = causes::encoding(bytes) {
            return Err(refuse(cause));
        }
        let text = String::from_utf8(bytes.to_vec())
            .unwrap_or_else(|_| bytes.iter().map(|&b| if b.is_ascii() { b as char } else { 'x' }).collect());
        let grammar = Grammar::of(dialect);
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&grammar.language).map_err(|error| refuse(&error.to_string()))?;
        let mut parse = |text: &[u8]| parser.parse(text, None).ok_or_else(|| refuse("the parser gave up"));
        let mut parsed = parse(text.as_bytes())?;
        let root = parsed.root_node();
        if let Some(error) = causes::old_line_end(root, bytes) {
            return Err(error);
        }
        if root.has_error() {
            return Err(causes::syntax_error(root, span_of(first_error(root)), &text, bytes));
        }
        let mut tree = Self {
            grammar,
            text,
            entries: Vec::new(),
            comments: Vec::new(),
            directives: Vec::new(),
            outline: Outline::default(),
        };
        if let Err(too_deep) = tree.copy(&parsed) {
            parsed = parse(&parentheses::without_repeats(&parsed, &tree.text))?;
            if parsed.root_node().has_error() {
                return Err(too_deep);
            }
            tree.copy(&parsed)?;
        }
        tree.outline = Outline::of(&parsed, &tree.text, bytes, dialect);
        match tree.outline.irregular_name {
            Some(span) => {
                Err(ParseError { span, message: "accented and raw names are not supported".into() })
            }
            None => Ok(tree),
        }
    }

    fn copy(&mut self, parsed: &tree_sitter::Tree) -> Result<(), ParseError> {
        (self.entries, self.comments, self.directives) = Default::default();
        let mut cursor = parsed.walk();
        let (mut open, mut closed) = (Vec::new(), Vec::new());
        loop {
            let node = cursor.node();
            let span = span_of(node);
            match self.grammar.kinds[usize::from(node.kind_id())].as_str() {
                "comment" => self.comments.push(span),
                "line_number_directive" => self.directives.push(span),
                "attribute" => self.extend_binding(&closed, span.end),
                kind => {
                    let index = self.entries.len();
                    closed.clear();
                    // These have no fields, and asking takes time in proportion to their length.
                    let in_chain = open.last().is_some_and(|&parent: &usize| {
                        let parent = self.grammar.kinds[usize::from(self.entries[parent].kind)].as_str();
                        matches!(parent, "sequence_expression" | "tuple_expression" | "or_pattern")
                    });
                    let field = if in_chain || !node.is_named() { None } else { cursor.field_id() };
                    self.entries.push(Entry {
                        span,
                        next: index as u32 + 1,
                        kind: node.kind_id(),
                        field: field.map_or(0, |id| id.get()),
                        named: node.is_named(),
                    });
                    if !matches!(kind, "string" | "quoted_string") && cursor.goto_first_child() {
                        open.push(index);
                        if open.len() > MAX_DEPTH {
                            let message = format!("this is nested past the limit of {MAX_DEPTH} levels");
                            return Err(ParseError { span: Span::at(span.start), message });
                        }
                        continue;
                    }
                }
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = open.pop() else { return Ok(()) };
                cursor.goto_parent();
                closed.push(parent);
                self.entries[parent].next = self.entries.len() as u32;
            }
        }
    }

    /// The parser puts the attribute of `let f x = e [@a]` after the binding, and OCaml on `e`.
    /// `closed` are the nodes that have just ended, innermost first.
    fn extend_binding(&mut self, closed: &[usize], end: u32) {
        for &index in closed.iter().rev() {
            let entry = &mut self.entries[index];
            match self.grammar.kinds[usize::from(entry.kind)].as_str() {
                "value_definition" | "let_binding" => entry.span.end = end,
                _ => break,
            }
        }
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

pub(super) fn span_of(node: tree_sitter::Node) -> Span {
    Span::new(node.start_byte() as u32, node.end_byte() as u32)
}

fn first_error(mut node: tree_sitter::Node) -> tree_sitter::Node {
    while let Some(child) = node.children(&mut node.walk()).find(|child| child.has_error()) {
        node = child;
    }
    node
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index as usize]
    }

    pub fn tree(self) -> &'t Tree {
        self.tree
    }

    pub fn kind(self) -> &'static str {
        &self.tree.grammar.kinds[usize::from(self.entry().kind)]
    }

    /// The name of the field that holds this node in its parent, or "".
    pub fn role(self) -> &'static str {
        &self.tree.grammar.fields[usize::from(self.entry().field)]
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn text(self) -> &'t str {
        self.tree.text(self.span())
    }

    /// All children, keywords and punctuation included.
    pub fn tokens(self) -> impl Iterator<Item = Node<'t>> {
        let Self { tree, index } = self;
        let end = self.entry().next;
        let within = move |index: u32| (index < end).then_some(Node { tree, index });
        std::iter::successors(within(index + 1), move |node| within(node.entry().next))
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.tokens().filter(|node| node.entry().named)
    }

    /// This node and all below it, in preorder.
    pub fn descendants(self) -> impl Iterator<Item = Node<'t>> {
        let tree = self.tree;
        (self.index..self.entry().next).map(move |index| Node { tree, index })
    }

    pub fn field(self, role: &str) -> Option<Node<'t>> {
        self.children().find(|node| node.role() == role)
    }

    pub fn child(self, kind: &str) -> Option<Node<'t>> {
        self.children().find(|node| node.kind() == kind)
    }

    pub fn children_of(self, kind: &'static str) -> impl Iterator<Item = Node<'t>> {
        self.children().filter(move |node| node.kind() == kind)
    }

    pub fn has_token(self, token: &str) -> bool {
        self.tokens().any(|node| !node.entry().named && node.kind() == token)
    }

    /// The node inside any parentheses or `begin ... end`.
    pub fn unwrapped(mut self) -> Node<'t> {
        while self.kind().starts_with("parenthesized_") && self.kind() != "parenthesized_operator" {
            match self.children().next() {
                Some(inner) if !self.has_token("%") => self = inner,
                _ => break,
            }
        }
        self
    }

    /// The name that an identifier or a parenthesised operator spells.
    pub fn name(self) -> &'t str {
        match self.kind() {
            "parenthesized_operator" => match (self.children().next(), self.tokens().count()) {
                (Some(operator), 3) => operator.text(),
                _ => self.text(),
            },
            _ => self.text(),
        }
    }

    /// Splits a path such as `A.B.x` into its module path and its last name.
    pub fn split_path(self) -> (Option<Node<'t>>, Node<'t>) {
        let mut parts = self.children();
        match (parts.next(), parts.last()) {
            (Some(module), Some(last)) => (Some(module), last),
            (Some(last), None) => (None, last),
            _ => (None, self),
        }
    }
}
