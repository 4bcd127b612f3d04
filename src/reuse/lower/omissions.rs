//! Notes the code that the core does not show, and why, for the reports. No pass reads these notes.
//!
//! Every definition starts out as not read. Lowering its item clears that, and adds a note wherever
//! an allocation gets no site or a name loses its meaning.

use super::lowerer::{Lowered, Lowerer};
use super::terms::{Term, TermForm};
use crate::front::LIBRARY;
use crate::front::namespace::{Module, Scope};
use crate::front::syntax::{Node, Span};
use crate::front::tree::ExprId;
use crate::limits::Limit;
use crate::reuse::core::{Construct, FileId, Omission, Outermost, Primitive};
use std::collections::BTreeMap;

/// An allocation with no variable among so many of its first nodes is taken for a constant.
const CONSTANT_PROBE: usize = 256;

impl Lowered<'_> {
    pub(super) fn list_definitions(&mut self) {
        let (trees, units) = (&self.project.trees, self.project.units);
        let foreign = units.iter().filter(|unit| !unit.reach.is_read()).count();
        for (file, tree) in trees[..trees.len() - foreign].iter().enumerate().skip(LIBRARY.len()) {
            let mut pending = Vec::from_iter(tree.as_ref().map(|tree| (tree.root(), Omission::Unread)));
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

    /// Nothing of an item that is not typed is in the core.
    pub(super) fn note_item(&mut self, file: FileId, item: Node, is_typed: bool) {
        let cause = (!is_typed).then(|| match construct(item) {
            Construct::Other => Omission::Untyped,
            known => Omission::Opaque(known),
        });
        self.replace_omissions(file, item.span(), cause);
    }

    pub(super) fn note_hidden_by_flags(&mut self, file: FileId) {
        self.replace_omissions(file, self.project.tree(file).root().span(), Some(Omission::Flags));
    }

    fn replace_omissions(&mut self, file: FileId, Span { start, end }: Span, cause: Option<Omission>) {
        for (_, outermost) in self.source.outermost.range_mut((file, start)..(file, end)) {
            outermost.omissions = cause.map(|cause| (cause, outermost.span)).into_iter().collect();
        }
    }
}

impl Lowerer<'_, '_> {
    /// Notes an allocation that has got no site. No exception is ever reused, so none counts as left out.
    pub(super) fn note_lost(&mut self, id: ExprId, term: &Term) {
        let node = self.item.node(id);
        let is_lost = matches!(term.form, TermForm::Primitive(Primitive::Keep, _));
        if is_lost && builds_cell(node) && !is_raised(node) && has_variable(node) {
            let is_long = node.kind() == "list_expression" && node.children().count() > Limit::Literal.size();
            let cause = match node.field("function").map(Node::kind) {
                Some("tag") => Some(Omission::PolymorphicVariant),
                _ if is_long => self.hider(id),
                _ if is_result_of_a_binding(node) => {
                    self.hider(id).or(Some(Omission::Opaque(Construct::BindingOperator)))
                }
                _ => self.hider(id).or(Some(Omission::UnknownType)),
            };
            cause.inspect(|&cause| self.omit(node.span(), cause));
        }
    }

    /// Opaque text counts if it may allocate. `let open M in` and `counter#next` don't.
    pub(super) fn note_opaque(&mut self, node: Node) {
        if may_allocate(node) {
            self.omit(node.span(), Omission::Opaque(construct(node)));
        }
    }

    /// Notes a name that has lost its meaning.
    pub(super) fn note_hidden(&mut self, id: ExprId) {
        self.hider(id).inspect(|&cause| self.omit(self.item.node(id).span(), cause));
    }

    fn omit(&mut self, span: Span, cause: Omission) {
        let file = self.item.item.file;
        let mut earlier = self.all.source.outermost.range_mut((file, 0)..=(file, span.start));
        if let Some((_, outermost)) = earlier.next_back().filter(|found| found.1.span.contains(span)) {
            outermost.omissions.entry(cause).or_insert(span);
        }
    }

    /// What brought the first layer of unknown contents into an expression's scope.
    fn hider(&mut self, id: ExprId) -> Option<Omission> {
        let (item, environment) = (self.item.item, self.item.code.environment(id));
        let before = environment.scope.before_unknown().filter(|_| !item.file.in_library())?;
        if let Some(&(_, module)) = environment.opens.iter().rfind(|open| open.0 == before.layers.len()) {
            return Some(Omission::Open(module));
        }
        let hider = self.all.hiders.entry((item.file, item.structure));
        Some(*hider.or_insert_with(|| hider_of(self.item.tree.node(item.node), &before)))
    }
}

/// The first earlier item in scope that surely brings in unknown names, or else the first that may.
fn hider_of<'t>(item: Node<'t>, before: &Scope) -> Omission {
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
fn is_known(module: Node, scope: &Scope) -> Option<bool> {
    let path = std::iter::successors(Some(module), |applied| applied.field("functor").map(Node::unwrapped));
    let mut found = scope.module(path.last().filter(|path| path.kind() == "module_path")?);
    while let Some(Module::Functor { result, .. }) = found {
        found = result.as_deref();
    }
    Some(found.and_then(Module::names).is_some_and(|names| !names.partial))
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

fn is_raised(node: Node) -> bool {
    let operand = node.wrapped();
    let function = match operand.role() {
        "argument" => "function",
        "right" => "left",
        _ => return false,
    };
    operand
        .parent()
        .and_then(|call| call.field(function))
        .is_some_and(|name| matches!(name.text(), "raise" | "raise_notrace"))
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
    let is_data = |binding: Node| {
        let is_function =
            |body: Node| matches!(body.unwrapped().kind(), "fun_expression" | "function_expression");
        binding.child("parameter").is_none() && !binding.field("body").is_some_and(is_function)
    };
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

/// What follows a `let*` has no known type.
fn is_result_of_a_binding(node: Node) -> bool {
    let mut around = std::iter::successors(Some(node), |inner| inner.parent());
    around.any(|inner| {
        let head = inner.parent().and_then(|outer| outer.child("value_definition"));
        inner.role() == "body" && head.is_some_and(|head| head.child("let_operator").is_some())
    })
}
