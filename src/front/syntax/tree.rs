//! A compact copy of tree-sitter's tree: one vector in preorder, cheap to walk many times.

use super::grammar::{Class, Grammar};
use super::{Dialect, Outline, ParseError, Span, causes, parentheses};
use rustc_hash::FxHashMap;

/// Later passes recurse on the tree, so its depth is bounded.
const MAX_DEPTH: usize = 50_000;

struct Entry {
    span: Span,
    /// The index just past this node's descendants.
    next: u32,
    /// The root has its own index.
    parent: u32,
    kind: u16,
    field: u8,
    class: Class,
}

/// A parsed file, without its comments, line directives and `[@...]` attributes.
pub struct Tree {
    grammar: &'static Grammar,
    /// The file as valid UTF-8, with every offset unchanged.
    text: String,
    entries: Vec<Entry>,
    /// By index, one spelling for each name that may hold blanks, such as `( .%() )` and `' a`.
    spellings: FxHashMap<u32, String>,
    pub comments: Vec<Span>,
    pub directives: Vec<Span>,
    pub outline: Outline,
}

impl Tree {
    /// The shape comes from `masked`, but for the `known` items, and all text from `bytes`.
    pub(super) fn read(
        bytes: &[u8],
        masked: &[u8],
        dialect: Dialect,
        known: &[(Node, Span)],
    ) -> Result<Self, ParseError> {
        let text = String::from_utf8(bytes.to_vec())
            .unwrap_or_else(|_| bytes.iter().map(|&b| if b.is_ascii() { b as char } else { 'x' }).collect());
        let grammar = Grammar::of(dialect);
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&grammar.language).map_err(|error| refuse(&error.to_string()))?;
        let mut parse = |text: &[u8]| parser.parse(text, None).ok_or_else(|| refuse("the parser gave up"));
        let mut parsed = parse(masked)?;
        if parsed.root_node().has_error() {
            return Err(causes::syntax_error(span_of(first_error(parsed.root_node())), &text));
        }
        let mut tree = Self {
            grammar,
            text,
            entries: Vec::new(),
            spellings: FxHashMap::default(),
            comments: Vec::new(),
            directives: Vec::new(),
            outline: Outline::default(),
        };
        if let Err(too_deep) = tree.copy(&parsed, masked, known) {
            parsed = parse(&parentheses::without_repeats(&parsed, masked))?;
            if parsed.root_node().has_error() {
                return Err(too_deep);
            }
            tree.copy(&parsed, masked, known)?;
        }
        tree.spellings =
            tree.root().descendants().filter_map(|node| Some((node.index, spelling(node)?))).collect();
        Ok(tree)
    }

    fn copy(
        &mut self,
        parsed: &tree_sitter::Tree,
        masked: &[u8],
        mut known: &[(Node, Span)],
    ) -> Result<(), ParseError> {
        self.entries = Vec::with_capacity(
            parsed.root_node().descendant_count()
                + known.iter().map(|(item, _)| (item.entry().next - item.index) as usize + 1).sum::<usize>(),
        );
        self.outline = Outline::default();
        let mut cursor = parsed.walk();
        let (mut open, mut closed) = (Vec::<usize>::new(), Vec::new());
        loop {
            let node = cursor.node();
            while let [(item, new), later @ ..] = known
                && let Some(&parent) = open.last()
                && new.start < span_of(node).start
            {
                let is_in_place =
                    item.parent().is_some_and(|old| old.entry().kind == self.entries[parent].kind)
                        && self.entries.last().is_some_and(|last| last.span.end <= new.start);
                is_in_place
                    .then(|| self.graft(*item, *new, parent as u32, masked))
                    .ok_or_else(|| refuse("an item has moved"))?;
                known = later;
            }
            let (kind, span, index) = (node.kind_id(), span_of(node), self.entries.len());
            let class = self.grammar.class(kind);
            if class == Class::Attribute {
                self.extend_binding(&closed, span.end);
                self.outline_attribute(node, masked);
            } else {
                closed.clear();
                let above = open.last().map(|&parent| &self.entries[parent]);
                let above = above.map_or((Class::Other, span), |entry| (entry.class, entry.span));
                self.outline.note((class, span), above, &self.text, masked);
                // Asking for a field takes time in proportion to the length of a chain.
                let has_field = class != Class::Token && above.0 != Class::Chain;
                let field = if has_field { cursor.field_id().map_or(0, |id| id.get() as u8) } else { 0 };
                let parent = open.last().map_or(0, |&parent| parent as u32);
                self.entries.push(Entry { span, next: index as u32 + 1, parent, kind, field, class });
                if class != Class::String && node.child_count() > 0 && cursor.goto_first_child() {
                    open.push(index);
                    if open.len() > MAX_DEPTH {
                        let message = format!("this is nested past the limit of {MAX_DEPTH} levels");
                        return Err(ParseError { span: Span::at(span.start), message });
                    }
                    continue;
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

    /// Adds an item of another tree and the tokens that follow it, as the last children of `holder` so far.
    fn graft(&mut self, item: Node, new: Span, holder: u32, masked: &[u8]) {
        let (first, old) = (self.entries.len() as u32, item.span().start);
        let moved = |offset| offset - old + new.start;
        for entry in item.tree.entries[item.index as usize..]
            .iter()
            .take_while(|entry| moved(entry.span.start) < new.end)
        {
            let span = Span::new(moved(entry.span.start), moved(entry.span.end));
            let parent = entry.parent.checked_sub(item.index).map_or(holder, |inner| inner + first);
            let above = &self.entries[parent as usize];
            self.outline.note((entry.class, span), (above.class, above.span), &self.text, masked);
            self.entries.push(Entry { span, next: entry.next - item.index + first, parent, ..*entry });
        }
    }

    /// An attribute is not copied, but it and all in it belong to the outline.
    fn outline_attribute(&mut self, attribute: tree_sitter::Node, masked: &[u8]) {
        let (mut cursor, mut open) = (attribute.walk(), Vec::new());
        loop {
            let node = (self.grammar.class(cursor.node().kind_id()), span_of(cursor.node()));
            if let Some(&parent) = open.last() {
                self.outline.note(node, parent, &self.text, masked);
            }
            if cursor.goto_first_child() {
                open.push(node);
                continue;
            }
            while !cursor.goto_next_sibling() {
                if open.pop().is_none() {
                    return;
                }
                cursor.goto_parent();
            }
        }
    }

    /// The parser puts the attribute of `let f x = e [@a]` after the binding, and OCaml on `e`.
    /// `closed` are the nodes that have just ended, innermost first.
    fn extend_binding(&mut self, closed: &[usize], end: u32) {
        for &index in closed.iter().rev() {
            let entry = &mut self.entries[index];
            if entry.class != Class::Binding {
                break;
            }
            entry.span.end = end;
        }
    }

    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node { tree: self, index: id.0 }
    }

    /// The outermost node that has this very span.
    pub fn node_at(&self, span: Span) -> Option<Node<'_>> {
        let inwards =
            |node: &Node<'_>| node.children().find(|child| child.span().contains(span)).map(Node::id);
        std::iter::successors(Some(self.root()), |node| inwards(node).map(|id| self.node(id)))
            .find(|node| node.span() == span)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The last name before each attribute of one kind, such as `f` in `(M.f [@inlined]) x`.
    pub fn names_before(&self, attribute: &str) -> impl Iterator<Item = &str> {
        let found = self.outline.attributes.iter().filter(move |found| found.name == attribute);
        found.filter_map(|found| {
            let mut earlier =
                (0..self.count_before(found.span.start)).rev().map(|index| Node { tree: self, index });
            earlier
                .find(|node| matches!(node.kind(), "value_name" | "parenthesized_operator"))
                .map(Node::name)
        })
    }

    /// The innermost node among the last that start before an offset.
    pub(super) fn token_before(&self, offset: u32) -> Option<Node<'_>> {
        Some(Node { tree: self, index: self.count_before(offset).checked_sub(1)? })
    }

    /// The outermost node among the first that start at or after an offset.
    pub(super) fn node_from(&self, offset: u32) -> Option<Node<'_>> {
        let index = self.count_before(offset);
        (index < self.entries.len() as u32).then_some(Node { tree: self, index })
    }

    fn count_before(&self, offset: u32) -> u32 {
        self.entries.partition_point(|entry| entry.span.start < offset) as u32
    }
}

pub(super) fn refuse(message: &str) -> ParseError {
    ParseError { span: Span::at(0), message: message.into() }
}

fn spelling(node: Node) -> Option<String> {
    match node.entry().class {
        Class::ParenthesisedOperator if node.tokens().count() > 3 => {
            Some(node.tokens().map(Node::text).collect())
        }
        Class::TypeVariable => {
            let (_, name) = node.text().rsplit_once(|c: char| c.is_ascii_whitespace() || c == ')')?;
            // `'a'` would be a character.
            Some(if name[1..].starts_with('\'') { format!("' {name}") } else { format!("'{name}") })
        }
        _ => None,
    }
}

fn span_of(node: tree_sitter::Node) -> Span {
    Span::new(node.start_byte() as u32, node.end_byte() as u32)
}

fn first_error(mut node: tree_sitter::Node) -> tree_sitter::Node {
    while let Some(child) = node.children(&mut node.walk()).find(|child| child.has_error()) {
        node = child;
    }
    node
}

/// A node, apart from its tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: u32,
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index as usize]
    }

    pub fn id(self) -> NodeId {
        NodeId(self.index)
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

    /// As written, except that the type variable `' a` is `'a`.
    pub fn text(self) -> &'t str {
        let is_respelt = self.entry().class == Class::TypeVariable;
        let spelling = is_respelt.then(|| self.tree.spellings.get(&self.index)).flatten();
        spelling.map_or_else(|| self.tree.text(self.span()), String::as_str)
    }

    pub fn parent(self) -> Option<Node<'t>> {
        (self.index > 0).then(|| Node { tree: self.tree, index: self.entry().parent })
    }

    /// All children, keywords and punctuation included.
    pub fn tokens(self) -> impl Iterator<Item = Node<'t>> {
        let Self { tree, index } = self;
        let end = self.entry().next;
        let within = move |index: u32| (index < end).then_some(Node { tree, index });
        std::iter::successors(within(index + 1), move |node| within(node.entry().next))
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.tokens().filter(|node| node.entry().class != Class::Token)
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

    /// A pun may be written `~ x`, but `~ x:e` is no label.
    pub fn touches_its_sign(self) -> bool {
        self.tree().token_before(self.span().start).is_some_and(|sign| sign.span().end == self.span().start)
    }

    pub fn has_token(self, token: &str) -> bool {
        self.tokens().any(|node| node.entry().class == Class::Token && node.kind() == token)
    }

    /// The node inside any parentheses or `begin ... end`.
    pub fn unwrapped(mut self) -> Node<'t> {
        while let Some(inner) = self.enclosed() {
            self = inner;
        }
        self
    }

    /// The node with all the parentheses around it.
    pub fn wrapped(mut self) -> Node<'t> {
        while let Some(outer) = self.parent().filter(|outer| outer.enclosed().is_some()) {
            self = outer;
        }
        self
    }

    fn enclosed(self) -> Option<Node<'t>> {
        let encloses = self.entry().class == Class::Parentheses;
        (encloses && !self.has_token("%")).then(|| self.children().next())?
    }

    /// The name that an identifier or a parenthesised operator spells.
    pub fn name(self) -> &'t str {
        match self.entry().class {
            Class::ParenthesisedOperator => match self.tree.spellings.get(&self.index) {
                Some(spelling) => spelling,
                None => self.children().next().unwrap_or(self).text(),
            },
            _ => self.text(),
        }
    }

    /// The tokens of a path, with nothing between them.
    pub fn compact(self) -> String {
        self.descendants().filter(|part| part.tokens().next().is_none()).map(Node::text).collect()
    }

    /// Of a polymorphic variant's tag, without any space or comment after its backquote.
    pub fn tag_name(self) -> String {
        let is_in_name = |letter: char| letter.is_ascii_alphanumeric() || "_'".contains(letter);
        format!("`{}", self.text().rsplit(|letter| !is_in_name(letter)).next().unwrap_or_default())
    }

    /// Whether a name or a path can be printed again: it has no line end, comment or attribute in it.
    pub fn is_plain(self) -> bool {
        let text = self.text();
        !text.contains('\n')
            && (!text.contains(['*', '[']) || text.split_whitespace().collect::<String>() == self.compact())
    }

    /// Whether its text outside these parts is free of attributes, and so can be replaced.
    pub fn has_attributes_only_in(self, parts: &[Span]) -> bool {
        let attributes = self.tree().outline.attributes_in(self.span());
        attributes.iter().all(|attribute| parts.iter().any(|part| part.contains(attribute.span)))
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
