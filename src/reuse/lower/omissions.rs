//! Notes the code that the core does not show, and why, for the reports. No pass reads these notes.
//!
//! Every definition starts out as not read. Elaborating its item clears that, and adds a note wherever
//! an allocation gets no site or a name loses its meaning.

use super::scope::{Module, Scope};
use super::typed::{Term, TermForm};
use super::{Bridge, LIBRARY, Reach, Unit};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{Construct, FileId, Limit, Omission, Outermost, Primitive};
use std::collections::BTreeMap;

/// An allocation with no variable among so many of its first nodes is taken for a constant.
const CONSTANT_PROBE: usize = 256;

/// What is kept while an item is elaborated.
#[derive(Default)]
pub struct Notes<'t> {
    item: Option<Node<'t>>,
    /// The local `open`s around the current expression, each with the index of its layer.
    opens: Vec<(usize, Span)>,
    /// The latest operand of `raise`. No exception is ever reused, so none counts as left out.
    raised: Span,
}

impl<'t> Bridge<'t> {
    pub(super) fn list_definitions(&mut self, units: &[Unit]) {
        let foreign = units.iter().filter(|unit| unit.reach == Reach::Foreign).count();
        for (file, tree) in self.trees[..self.trees.len() - foreign].iter().enumerate().skip(LIBRARY.len()) {
            let mut pending = Vec::from_iter(tree.map(|tree| (tree.root(), Omission::Unread)));
            while let Some((node, around)) = pending.pop() {
                let cause = match node.kind() {
                    _ if around != Omission::Unread => around,
                    _ if is_extension(node) => Omission::Opaque(Construct::Extension),
                    "class_definition" => Omission::Opaque(Construct::Object),
                    "packed_module" => Omission::Opaque(Construct::FirstClassModule),
                    _ => around,
                };
                let definitions = definitions_in(node);
                if definitions.is_empty() && !node.kind().ends_with("attribute") {
                    pending.extend(node.children().map(|child| (child, cause)));
                }
                // The payload of `[%%import "a.h"]` is an expression, but no code.
                let is_payload = node.kind() == "expression_item" && cause != Omission::Unread;
                for definition in definitions.into_iter().filter(|_| !is_payload || may_allocate(node)) {
                    let (span, name) = (definition.span(), name_of(definition));
                    let outermost = Outermost { span, name, omissions: BTreeMap::from([(cause, span)]) };
                    self.source.outermost.insert((FileId(file), span.start), outermost);
                }
            }
        }
    }

    pub(super) fn note_item(&mut self, item: Node<'t>) {
        self.item.notes.item = Some(item);
        self.replace_omissions(item, None);
    }

    /// Nothing of the item is in the core, so its other notes go.
    pub(super) fn note_untyped(&mut self, item: Node<'t>) {
        let cause = match construct(item) {
            Construct::Other => Omission::Untyped,
            known => Omission::Opaque(known),
        };
        self.replace_omissions(item, Some(cause));
    }

    pub(super) fn note_hidden_by_flags(&mut self, root: Node<'t>) {
        self.replace_omissions(root, Some(Omission::Flags));
    }

    fn replace_omissions(&mut self, item: Node<'t>, cause: Option<Omission>) {
        let Span { start, end } = item.span();
        for (_, outermost) in self.source.outermost.range_mut((self.file, start)..(self.file, end)) {
            outermost.omissions = cause.map(|cause| (cause, outermost.span)).into_iter().collect();
        }
    }

    /// Elaborates an expression, and notes it if it is an allocation that gets no site.
    pub(super) fn noting(
        &mut self,
        node: Node<'t>,
        elaborate: impl FnOnce(&mut Self) -> Option<Term>,
    ) -> Option<Term> {
        let (opens, is_raised) = (self.item.notes.opens.len(), self.item.notes.raised == node.span());
        self.item.notes.opens.extend(opened_by(node).map(|module| (self.scope.layers.len(), module.span())));
        self.item.notes.raised = raised_by(node).map_or(self.item.notes.raised, Node::span);
        let term = elaborate(self);
        self.item.notes.opens.truncate(opens);
        let is_lost = matches!(term.as_ref()?.form, TermForm::Primitive(Primitive::Keep, _));
        if is_lost && !is_raised && builds_cell(node) && has_variable(node) {
            let is_long = node.kind() == "list_expression" && node.children().count() > Limit::Literal.size();
            let cause = match node.field("function").map(Node::kind) {
                Some("tag") => Some(Omission::PolymorphicVariant),
                _ => self.hider().map(|hider| hider.1).or((!is_long).then_some(Omission::UnknownType)),
            };
            cause.inspect(|&cause| self.omit(node.span(), cause));
        }
        term
    }

    /// Opaque text counts if it may allocate. `let open M in` and `counter#next` don't.
    pub(super) fn note_opaque(&mut self, node: Node<'t>) {
        if may_allocate(node) {
            self.omit(node.span(), Omission::Opaque(construct(node)));
        }
    }

    /// Notes a name that has no meaning, if it had one before a module of unknown contents came into scope.
    pub(super) fn note_unknown_name(&mut self, span: Span, was_known: impl FnOnce(&Scope<'t>) -> bool) {
        if let Some((before, cause)) = self.hider()
            && was_known(&before)
        {
            self.omit(span, cause);
        }
    }

    fn omit(&mut self, span: Span, cause: Omission) {
        let mut earlier = self.source.outermost.range_mut((self.file, 0)..=(self.file, span.start));
        if let Some((_, outermost)) = earlier.next_back().filter(|found| found.1.span.contains(span)) {
            outermost.omissions.entry(cause).or_insert(span);
        }
    }

    /// The scope before the first layer of unknown contents, and what brought that layer in.
    fn hider(&mut self) -> Option<(Scope<'t>, Omission)> {
        let index = self.scope.layers.iter().position(|layer| layer.partial).filter(|_| !self.in_library)?;
        let before = Scope::of(self.scope.layers[..index].to_vec());
        if let Some(&(_, module)) = self.item.notes.opens.iter().rfind(|open| open.0 == index) {
            return Some((before, Omission::Open(module)));
        }
        let (item, structure) = (self.item.notes.item?, self.source.items[self.item.id?].structure);
        let cause =
            self.watch.hiders.entry((self.file, structure)).or_insert_with(|| hider_of(item, &before));
        Some((before, *cause))
    }
}

/// The first earlier item in scope that surely brings in unknown names, or else the first that may.
fn hider_of<'t>(item: Node<'t>, before: &Scope<'t>) -> Omission {
    let inwards = |node: &Node<'t>| node.children().find(|child| child.span().contains(item.span()));
    let around = std::iter::successors(Some(item.tree().root()), inwards);
    let earlier = around.flat_map(Node::children).filter(|other| other.span().end <= item.span().start);
    let mut possible = None;
    for other in earlier.filter(|other| !matches!(other.kind(), "value_definition" | "expression_item")) {
        let (cause, module) = match (other.kind(), other.field("module")) {
            _ if is_extension(other) => return Omission::AfterExtension,
            ("open_module", Some(module)) => (Omission::Open(module.span()), module.unwrapped()),
            ("include_module", Some(module)) => (Omission::Include(module.span()), module.unwrapped()),
            _ => continue,
        };
        match is_known(module, before) {
            Some(false) => return cause,
            Some(true) => {}
            None => possible = possible.or(Some(cause)),
        }
    }
    possible.unwrap_or(Omission::Flags)
}

/// Whether all the names of a path, or of a functor's result, are known. `None` for any other module.
fn is_known<'t>(module: Node<'t>, scope: &Scope<'t>) -> Option<bool> {
    let path = std::iter::successors(Some(module), |applied| applied.field("functor").map(Node::unwrapped));
    let mut found = scope.module(path.last().filter(|path| path.kind() == "module_path")?);
    while let Some(Module::Functor { result, .. }) = found {
        found = result.as_deref().cloned();
    }
    Some(found.as_ref().and_then(Module::names).is_some_and(|names| !names.partial))
}

fn definitions_in(item: Node<'_>) -> Vec<Node<'_>> {
    match item.kind() {
        "value_definition" => item.children_of("let_binding").collect(),
        "class_definition" => item.children_of("class_binding").collect(),
        "expression_item" => vec![item],
        _ => Vec::new(),
    }
}

fn name_of(definition: Node) -> Option<Span> {
    let name = definition.field("pattern").or(definition.child("class_name"))?;
    matches!(name.kind(), "value_name" | "parenthesized_operator" | "class_name").then(|| name.span())
}

fn opened_by(node: Node<'_>) -> Option<Node<'_>> {
    match node.kind() {
        "local_open_expression" => node.child("module_path"),
        "let_expression" => {
            node.children().next().filter(|head| head.kind() == "open_module")?.field("module")
        }
        _ => None,
    }
}

fn raised_by(node: Node<'_>) -> Option<Node<'_>> {
    let (function, operand) = match node.kind() {
        "application_expression" => ("function", "argument"),
        "infix_expression" => ("left", "right"),
        _ => return None,
    };
    matches!(node.field(function)?.text(), "raise" | "raise_notrace")
        .then(|| node.field(operand).map(Node::unwrapped))?
}

fn builds_cell(node: Node) -> bool {
    match node.kind() {
        "cons_expression" | "list_expression" | "tuple_expression" | "record_expression" => true,
        "application_expression" => {
            node.field("function").is_some_and(|head| matches!(head.kind(), "constructor_path" | "tag"))
        }
        _ => false,
    }
}

fn may_allocate(node: Node) -> bool {
    node.descendants().any(|part| {
        builds_cell(part)
            || part.field("operator").is_some_and(|operator| operator.text() == "@")
            || matches!(part.kind(), "application_expression" | "method_definition")
    })
}

fn has_variable(node: Node) -> bool {
    let is_pun = |part: Node| part.kind() == "field_expression" && part.field("body").is_none();
    node.descendants().take(CONSTANT_PROBE).any(|part| part.kind() == "value_path" || is_pun(part))
}

fn is_extension(node: Node) -> bool {
    node.kind().ends_with("extension") || node.has_token("%")
}

fn construct(node: Node) -> Construct {
    let head = node.children().next().filter(|_| node.kind() == "let_expression").unwrap_or(node);
    let has_pattern = |kind| {
        let patterns = node.children_of("match_case").filter_map(|case| case.field("pattern"));
        patterns.flat_map(Node::descendants).any(|part| part.kind() == kind)
    };
    let is_data = |binding: Node| super::head::Head::of_binding(binding).is_none();
    match node.kind() {
        _ if is_extension(node) || is_extension(head) => Construct::Extension,
        "object_expression" | "object_copy_expression" | "method_invocation" => Construct::Object,
        "module_definition" | "open_module" => Construct::LocalModule,
        "package_expression" => Construct::FirstClassModule,
        "lazy_expression" => Construct::Lazy,
        "typed_expression" if node.field("coercion").is_some() => Construct::Coercion,
        "value_definition" if node.has_token("rec") && node.children_of("let_binding").any(is_data) => {
            Construct::RecursiveValue
        }
        "application_expression" if builds_cell(node) && node.role() != "default" => Construct::InlineRecord,
        _ if node.role() == "default" => Construct::Default,
        _ if has_pattern("effect_pattern") => Construct::EffectHandler,
        _ if has_pattern("exception_pattern") => Construct::MixedHandler,
        _ => Construct::Other,
    }
}
