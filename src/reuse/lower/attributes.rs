//! The attributes that ask something of the compiler, which an edit must not make it refuse.

use super::Bridge;
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{Frozen, Function, FunctionId, GroupId};

const FOR_FUNCTIONS: [&str; 4] = ["inline", "local", "specialise", "zero_alloc"];

/// Whether the compiler rewrites the constructors of the function at `span` itself, or checks its code.
pub fn fix_text(node: Node, span: Span) -> bool {
    ["tail_mod_cons", "poll"].iter().any(|name| node.tree().outline.has_attribute(span, name))
}

/// Whether the compiler checks that some call in a body is a tail call, which in a loop it may not be.
pub fn fix_tails(body: Node) -> bool {
    ["tailcall", "local"].iter().any(|name| body.tree().outline.has_attribute(body.span(), name))
}

impl<'t> Bridge<'t> {
    /// An attribute before a name is repeated with each copy, so it may not move the lines after it. One before the
    /// first name would pass to the tie that a type-directed group starts with.
    pub(super) fn keep_attributes_in_place(&mut self, id: GroupId, node: Node<'t>) {
        let (tree, group, functions) = (node.tree(), &self.source.groups[id], &mut self.source.functions);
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

    /// The compiler may fold a local function into it, so those stay too.
    pub(super) fn leave_as_written(&mut self, id: FunctionId) {
        let mut pending = vec![id];
        while let Some(function) = pending.pop().map(|id| &mut self.source.functions[id]) {
            function.unique = true;
            function
                .allocs
                .iter()
                .for_each(|&site| self.source.allocs[site].frozen = Some(Frozen::Attribute));
            pending.extend(&function.children);
        }
    }

    /// In `(f [@inlined]) x`, an `f` with no `[@inline]` of its own is inlined only while it stays small.
    pub(super) fn keep_inlined_callees(&mut self, item: Node<'t>) {
        let attributes = item.tree().outline.attributes_in(item.span());
        for attribute in attributes.iter().filter(|attribute| attribute.name == "inlined") {
            let source = &mut self.source;
            let all = self.item.functions.iter().flat_map(|&id| &source.functions[id].references).copied();
            let before = all.filter(|&id| source.references[id].span.end <= attribute.span.start);
            let Some(id) = before.max_by_key(|&id| source.references[id].span.end) else { continue };
            let target = source.references[id].target;
            let (file, callee) = (source.item_of(target).file, &source.functions[target]);
            let start = callee.binding.as_ref().map_or(callee.span.start, |binding| binding.attributes.start);
            let head = Span::new(start, callee.span.end);
            if !self.trees[file.0].is_some_and(|tree| tree.outline.has_attribute(head, "inline")) {
                source.references[id].pinned = true;
                source.functions[target].untouched |= !source.in_library(target);
            }
        }
    }
}
