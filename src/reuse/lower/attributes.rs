//! The attributes that ask something of the compiler, which an edit must not make it refuse.

use super::lowerer::Lowerer;
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{Function, GroupId};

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
