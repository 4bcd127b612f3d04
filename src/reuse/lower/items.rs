//! The items of a structure that hold code. An item that can't be typed is opaque as a whole.

use super::Bridge;
use super::omissions::Notes;
use super::patterns::bound_names;
use super::scope::{Mark, Meaning, Namespace, Value};
use super::typed::{Definition, Term, TermForm};
use super::unify::{Ty, Unifier};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{FunctionId, Gate, GateForm, Item, ItemId, Limit, Primitive, ReferenceStyle};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BinaryHeap;
use std::rc::Rc;

#[derive(Default)]
pub struct ItemState<'t> {
    pub id: Option<ItemId>,
    /// The function being elaborated; `None` between items.
    pub function: Option<FunctionId>,
    pub functions: Vec<FunctionId>,
    /// The scope just before the item, where its helpers are emitted.
    pub start: Mark,
    pub type_variables: FxHashMap<&'t str, Ty>,
    /// How many names so far were, or may have been, resolved by their type.
    pub directed: u32,
    /// How many of those surely were.
    pub resolved: u32,
    /// How many local variables were read while a part of their type was still open.
    pub open_reads: u32,
    /// The functions and loops around the current expression, and how many of those are loops.
    pub depth: usize,
    pub loops: usize,
    /// The item can observe the names of its own functions.
    pub named: bool,
    /// Each read, and each write with `true`, of the mutable state in a local variable so far.
    pub ref_accesses: Vec<(Span, bool)>,
    pub notes: Notes<'t>,
}

/// The values that an item binds, and the terms that it runs.
type Elaborated<'t> = (Vec<(&'t str, Value)>, Vec<Term>);

impl<'t> Bridge<'t> {
    pub(super) fn item(&mut self, node: Node<'t>, structure: Span) -> Namespace<'t> {
        let is_expression = node.kind() == "expression_item";
        let item = Item {
            file: self.file,
            module: self.module_path.join(".").into(),
            span: node.span(),
            structure,
            is_expression,
            in_library: self.in_library,
        };
        self.item = ItemState {
            id: Some(self.source.items.alloc(item)),
            start: self.scope.mark(),
            named: self.locators.iter().chain(&["%loc_"]).any(|name| node.text().contains(name)),
            ..ItemState::default()
        };
        self.note_item(node);
        self.unifier.start_item();
        self.freeze_modules_of(node);
        let code = self.new_function("", node.span(), None);
        self.item.function = Some(code);
        let elaborated = if is_expression { self.expression_item(node) } else { self.definition_item(node) };
        self.scope.restore(self.item.start);
        self.item.function = None;

        let mut names = Namespace::default();
        let Some((values, terms)) = elaborated.filter(|_| !self.unifier.clashed) else {
            self.source.untyped.push((self.file, node.span()));
            self.note_untyped(node);
            self.watch_opaque(node);
            let patterns = node.children_of("let_binding").filter_map(|binding| binding.children().next());
            names.values.extend(patterns.flat_map(bound_names).map(|name| (name, None)));
            return names;
        };
        let body = Term::primitive(Primitive::Keep, terms, node.span());
        let (ty, result) = (Unifier::ANY, Unifier::ANY);
        let (parameters, captured) = (Vec::new(), Vec::new());
        let definition = Definition {
            parameters,
            ty,
            result,
            body,
            captured,
            depth: 0,
            recursive: false,
            tupled: false,
            runs_early: false,
        };
        self.definitions.insert(code, definition);
        self.bound_copies();
        self.keep_inlined_callees(node);
        self.name_unused_functions();
        self.close_functions();
        let roots = self.item.functions.iter().filter(|&&id| self.source.functions[id].parent.is_none());
        if let Some(exposed) = self.exposure.current() {
            exposed.functions.extend(roots.clone());
        }
        self.roots.extend(roots);
        names.values.extend(values.into_iter().map(|(name, value)| (name, Some(value))));
        names
    }

    fn expression_item(&mut self, node: Node<'t>) -> Option<Elaborated<'t>> {
        self.unifier.enter();
        Some((Vec::new(), vec![self.inferred(node.children().next()?).0]))
    }

    fn definition_item(&mut self, node: Node<'t>) -> Option<Elaborated<'t>> {
        let bound = self.bindings(node, true)?;
        let mut values = bound.functions;
        let mut terms = Vec::new();
        for binding in bound.data {
            for variable in &binding.variables {
                let meaning = match binding.term.form {
                    TermForm::Constant(constant) if binding.is_plain() => Meaning::Constant(constant),
                    TermForm::Alloc(ref alloc)
                        if binding.is_plain()
                            && alloc.base.is_none()
                            && self.types.constructor(alloc.constructor).layout.is_some()
                            && self.is_constant(&binding.term) =>
                    {
                        let constant = |field: &Option<Term>| match field.as_ref()?.form {
                            TermForm::Constant(constant) => Some(constant),
                            _ => None,
                        };
                        Meaning::Literal(alloc.constructor, alloc.fields.iter().map(constant).collect())
                    }
                    TermForm::Function(reference, _) if binding.is_plain() && is_alias(binding.node) => {
                        let (name, end) = (binding.node.field("pattern")?.span(), binding.node.span().end);
                        let (form, reference) = (
                            GateForm::Alias { name, path: reference, end },
                            &self.source.references[reference],
                        );
                        let (target, route) = (reference.target, reference.route.clone());
                        let is_plain = !reference.pinned
                            && binding.node.children().all(Node::is_plain)
                            && stands_alone(node);
                        let gate = self.source.gates.alloc(Gate { file: self.file, form, closed: !is_plain });
                        match self.within(Limit::Gates, route.len() + 1, name) {
                            true => Meaning::Function(target, route.iter().copied().chain([gate]).collect()),
                            false => Meaning::Global,
                        }
                    }
                    _ => Meaning::Global,
                };
                values.push((variable.name, Value { meaning, ty: variable.ty, polymorphic: true }));
            }
            terms.push(binding.term);
        }
        Some((values, terms))
    }

    /// A local function that nothing names must still compile, so its parent counts as naming it. The last
    /// goes first, since it may name earlier ones.
    fn name_unused_functions(&mut self) {
        let (mut reached, mut unnamed) = (FxHashSet::default(), BinaryHeap::new());
        let mut pending = self.item.functions.clone();
        pending.retain(|&id| self.source.functions[id].parent.is_none());
        loop {
            while let Some(id) = pending.pop() {
                let (source, function) = (&self.source, &self.source.functions[id]);
                if Some(function.item) == self.item.id && reached.insert(id) {
                    pending.extend(function.references.iter().map(|&id| source.references[id].target));
                    let named =
                        function.children.iter().filter(|&&id| source.functions[id].binding.is_some());
                    unnamed.extend(named.map(|&child| (child, id)));
                }
            }
            let Some((id, parent)) = unnamed.pop() else { return };
            if !reached.contains(&id) {
                self.name_in(parent, id);
                pending.push(id);
            }
        }
    }

    fn name_in(&mut self, parent: FunctionId, id: FunctionId) {
        let span = self.source.functions[id].span;
        self.item.function = Some(parent);
        let reference = self.refer(id, span, ReferenceStyle::Punned, Rc::new([]));
        self.item.function = None;
        self.source.references[reference].pinned = true;
        let body = std::mem::replace(&mut self.definitions[parent].body, Term::constant(span));
        let (span, mention) = (body.span, Term::leaf(TermForm::Function(reference, Unifier::ANY), span));
        self.definitions[parent].body = Term::sequence(vec![mention, body], span);
    }

    /// A function also needs what the local functions that it names have captured.
    fn close_functions(&mut self) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &function in self.item.functions.iter().rev() {
                let Some(definition) = self.definitions.get(function) else { continue };
                let targets = self.source.functions[function]
                    .references
                    .iter()
                    .map(|&id| self.source.references[id].target);
                let inherited = targets
                    .filter_map(|target| self.definitions.get(target))
                    .flat_map(|target| &target.captured);
                let foreign = inherited.filter(|&&var| self.locals[var].owner != function);
                let mut captured: Vec<_> = definition.captured.iter().chain(foreign).copied().collect();
                captured.sort();
                captured.dedup();
                changed |= captured != definition.captured;
                self.definitions[function].captured = captured;
            }
        }
    }
}

fn is_alias(binding: Node) -> bool {
    binding.children().count() == 2 && binding.field("body").is_some_and(|body| body.kind() == "value_path")
}

/// Whether a definition has one binding, and no attribute that the aliases of its variants would lack.
fn stands_alone(definition: Node) -> bool {
    definition.children().count() == 1
        && definition.tree().outline.attributes_in(definition.span()).is_empty()
}
