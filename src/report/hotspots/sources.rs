//! The project's files as the compiler saw them, and the expression at a location that it recorded.

use super::model::Spot;
use crate::front::syntax::{Dialect, Lines, Node, Span, Tree};
use crate::measure::Frame;
use crate::report::text::{excerpt, path_text};
use std::path::PathBuf;
use std::sync::OnceLock;

/// A file of the project, written by hand or by its build.
pub struct Source {
    /// As messages show it.
    pub path: PathBuf,
    /// From the project's folder.
    pub name: PathBuf,
    pub bytes: Vec<u8>,
    lines: Lines,
    tree: OnceLock<Option<Tree>>,
}

impl Source {
    pub fn new(path: PathBuf, name: PathBuf, bytes: Vec<u8>) -> Self {
        Self { path, name, lines: Lines::of(&bytes), bytes, tree: OnceLock::new() }
    }

    pub(super) fn tree(&self) -> Option<&Tree> {
        let parse = || Tree::parse(&self.bytes, Dialect::Implementation).ok();
        self.tree
            .get_or_init(|| self.path.extension().filter(|end| *end == "ml").and_then(|_| parse()))
            .as_ref()
    }

    /// None if the file has no such line, and so is a library's file of the same name.
    pub(super) fn span(&self, frame: &Frame) -> Option<Span> {
        let line = (1..frame.line).try_fold(0, |start, _| self.lines.next_line_start(start))?;
        let length = self.bytes.len() as u32;
        let line_end = self.lines.next_line_start(line).map_or(length, |next| next - 1);
        let start = line.saturating_add(frame.start).min(line_end);
        Some(Span::new(start, line.saturating_add(frame.end).clamp(start, length)))
    }

    /// The smallest node around a span, without its parentheses.
    pub(super) fn node(&self, span: Span) -> Option<Node<'_>> {
        self.around(span).last().map(Node::unwrapped)
    }

    /// Outermost first, without the root.
    fn around(&self, span: Span) -> impl Iterator<Item = Node<'_>> {
        let root = self.tree().map(Tree::root);
        std::iter::successors(root, move |node| node.children().find(|child| child.span().contains(span)))
            .skip(1)
    }

    /// The expression that a location means. OCaml 4 cuts a long one short, and gives a local function
    /// and the cells of a list literal locations that start inside them.
    pub(super) fn expression(&self, span: Span) -> Span {
        self.node(span).map_or(span, Node::span)
    }

    /// The name of the outermost definition around a span.
    pub(super) fn definition(&self, span: Span) -> Option<String> {
        let binding = self.around(span).find(|node| node.kind() == "let_binding")?;
        let name = binding.children().next()?;
        matches!(name.kind(), "value_name" | "parenthesized_operator").then(|| name.name().into())
    }

    pub(super) fn spot(&self, span: Span) -> Spot {
        Spot {
            file: path_text(&self.path),
            line: self.lines.line(span.start),
            column: self.lines.column(span.start),
            end_line: self.lines.line(span.end),
            end_column: self.lines.column(span.end),
            excerpt: excerpt(&self.bytes[span.range()]),
        }
    }
}
