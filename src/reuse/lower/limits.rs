//! Holds a program to the limits, and notes each place that reaches one.

use super::scope::{Module, Namespace, contents};
use super::{Bridge, LIBRARY, Reach};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{FileId, FunctionId, Limit};
use rustc_hash::FxHashMap;

/// The names that even the shortest file may bring in.
const LEAST_NAMES: usize = 20_000;

/// What is left of a file's `Limit::Names`.
#[derive(Clone, Copy, Default)]
pub struct NameBudget {
    file: FileId,
    left: usize,
}

impl NameBudget {
    pub fn of(file: FileId, root: Node) -> Self {
        Self { file, left: LEAST_NAMES + Limit::Names.size() * root.span().range().len() }
    }
}

impl<'t> Bridge<'t> {
    /// Whether `count` is within a limit.
    pub(super) fn within(&mut self, limit: Limit, count: usize, span: Span) -> bool {
        let holds = count <= limit.size();
        self.source.limits.extend((!holds).then_some((self.file, span, limit)));
        holds
    }

    /// Whether an expression that holds a function or a loop may be followed at the current depth.
    pub(super) fn may_nest(&mut self, node: Node<'t>) -> bool {
        let nests = matches!(
            node.kind(),
            "let_expression"
                | "fun_expression"
                | "function_expression"
                | "while_expression"
                | "for_expression"
        );
        !nests || self.within(Limit::Nesting, self.item.depth + 1, node.span())
    }

    pub(super) fn in_loop<T>(&mut self, elaborate: impl FnOnce(&mut Self) -> T) -> T {
        (self.item.depth, self.item.loops) = (self.item.depth + 1, self.item.loops + 1);
        let result = elaborate(self);
        (self.item.depth, self.item.loops) = (self.item.depth - 1, self.item.loops - 1);
        result
    }

    /// Whether the file may bring in so many more names at `node`.
    pub(super) fn affords_names(&mut self, count: usize, node: Node<'t>) -> bool {
        if self.file.0 < LIBRARY.len() || self.reach == Reach::Foreign {
            return true;
        }
        let NameBudget { file, left } = self.name_budget;
        self.name_budget.left = left.saturating_sub(count);
        if count > left {
            // A named signature may stand in another file than its use.
            let span = if file == self.file { node.span() } else { Span::at(0) };
            self.source.limits.extend((left > 0).then_some((file, span, Limit::Names)));
        }
        count <= left
    }

    /// The names of an `include`, unless the file can't afford them.
    pub(super) fn included(&mut self, module: Option<&Module<'t>>, item: Node<'t>) -> Namespace<'t> {
        let count = module.and_then(|module| module.names()).map_or(0, |names| names.len());
        contents(module.filter(|_| self.affords_names(count, item)))
    }

    /// A function of the current item gets no copy if too many levels of functions in it may have theirs.
    pub(super) fn bound_copies(&mut self) {
        let mut levels: FxHashMap<FunctionId, usize> = FxHashMap::default();
        for id in self.item.functions.clone().into_iter().rev() {
            let (function, inside) = (&self.source.functions[id], levels.get(&id).copied().unwrap_or(0));
            if let Some(parent) = function.parent {
                let around = levels.entry(parent).or_default();
                *around = (inside + usize::from(function.binding.is_some())).max(*around);
            }
            if let Some(name) = function.binding.as_ref().map(|binding| binding.name)
                && !self.within(Limit::Copies, inside, name)
            {
                self.source.functions[id].unique = true;
            }
        }
    }
}
