//! The attributes that ask something of the compiler, which an edit must not make it refuse.

use super::lowerer::Lowerer;
use crate::front::syntax::{Attribute, Node, Span};
use crate::reuse::core::{Frozen, Function, FunctionId, GroupId, Step};

const FOR_FUNCTIONS: [&str; 4] = ["inline", "local", "specialise", "zero_alloc"];

impl Lowerer<'_, '_> {
    /// An attribute before a name is repeated with each copy, so it may not move the lines after it. One before the
    /// first name would pass to the tie that a type-directed group starts with.
    pub(super) fn keep_attributes_in_place(&mut self, id: GroupId, node: Node) {
        let (tree, group, functions) =
            (node.tree(), &self.all.source.groups[id], &mut self.all.source.functions);
        let leading = |function: &Function| {
            function
                .binding
                .as_ref()
                .map_or(&[][..], |binding| tree.outline.attributes_in(binding.attributes))
        };
        let meets_tie = group.recursive
            && group.type_directed
            && group.members.first().is_some_and(|&id| !leading(&functions[id]).is_empty());
        for &member in &group.members {
            let has_lines =
                leading(&functions[member]).iter().any(|found| tree.text(found.span).contains('\n'));
            // `let f = function[@inline never] ...` would no longer be the function that a copy's name binds.
            let span = functions[member].span;
            let is_bare =
                node.children().any(|binding| binding.span() == span && binding.child("parameter").is_none());
            let is_misplaced = is_bare
                && tree.outline.attributes_in(span).iter().any(|found| {
                    FOR_FUNCTIONS.contains(&&*found.name) && !tree.text(found.span).starts_with("[@@")
                });
            functions[member].unique |= meets_tie || has_lines || is_misplaced;
        }
    }

    /// A `[@@model]` of a Stdlib function is analysed, but gets no variant, so every call goes to the real one.
    pub(super) fn keep_model_uncopied(&mut self, item: Span) {
        if self.item.item.file.in_library() && self.item.tree.outline.has_attribute(item, "model") {
            self.functions.iter().for_each(|&id| self.all.source.functions[id].unique = true);
        }
    }

    /// The compiler rewrites the constructors of some functions itself, or checks their code.
    pub(super) fn heed_attributes(&mut self, id: FunctionId) {
        let function = &self.all.source.functions[id];
        let start = function.binding.as_ref().map_or(function.span.start, |binding| binding.attributes.start);
        let whole = Span::new(start, function.span.end);
        let is_own = |found: &&Attribute| found.span.start < function.span.start && function.is_generated;
        let all = self.item.tree.outline.attributes_in(whole).iter();
        let strict = all.filter(|found| ["tail_mod_cons", "poll"].contains(&&*found.name));
        let mut strict = strict.filter(|found| !self.own_attributes.contains(&found.span));
        match strict.next() {
            Some(found) if is_own(&found) => {
                self.own_attributes.push(found.span);
                match self.is_one_loop(id) {
                    true => self.all.source.functions[id].must_loop = true,
                    false => self.leave_as_written(id),
                }
            }
            Some(_) => self.leave_as_written(id),
            None => {}
        }
    }

    /// Whether our loop can build every cell of a function.
    fn is_one_loop(&self, id: FunctionId) -> bool {
        let (source, function) = (&self.all.source, &self.all.source.functions[id]);
        let is_step = |site| function.steps.iter().flat_map(Step::cells).any(|cell| cell.0 == site);
        !function.unique
            && function.binding.as_ref().is_some_and(|binding| !source.groups[binding.group].type_directed)
            && function.allocs.iter().all(|&site| is_step(site) && source.allocs[site].frozen.is_none())
    }

    /// The compiler may fold a local function into it, so those stay too.
    fn leave_as_written(&mut self, id: FunctionId) {
        let mut pending = vec![id];
        while let Some(function) = pending.pop().map(|id| &mut self.all.source.functions[id]) {
            (function.unique, function.must_loop) = (true, false);
            function
                .allocs
                .iter()
                .for_each(|&site| self.all.source.allocs[site].frozen = Some(Frozen::Attribute));
            pending.extend(&function.children);
        }
    }

    /// In `(f [@inlined]) x`, an `f` with no `[@inline]` of its own is inlined only while it stays small.
    pub(super) fn keep_inlined_callees(&mut self, item: Span) {
        let attributes = self.item.tree.outline.attributes_in(item);
        for attribute in attributes.iter().filter(|attribute| attribute.name == "inlined") {
            let source = &mut self.all.source;
            let all = self.functions.iter().flat_map(|&id| &source.functions[id].references).copied();
            let before = all.filter(|&id| source.references[id].span.end <= attribute.span.start);
            let Some(id) = before.max_by_key(|&id| source.references[id].span.end) else { continue };
            let target = source.references[id].target;
            let (file, callee) = (source.item_of(target).file, &source.functions[target]);
            let start = callee.binding.as_ref().map_or(callee.span.start, |binding| binding.attributes.start);
            let head = Span::new(start, callee.span.end);
            if !self.all.project.tree(file).outline.has_attribute(head, "inline") {
                source.references[id].pinned = true;
                source.functions[target].untouched |= !source.in_library(target);
            }
        }
    }
}
