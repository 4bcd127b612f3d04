//! The source map: all the sites of a project, and how they lie in one another.

use super::{
    AllocSite, CellSite, Demands, FileId, Function, FunctionId, Gate, GateForm, GateId, Group, InstanceId,
    Item, Limit, Outermost, Reference, ReferenceId, ReferenceStyle, Variable,
};
use crate::front::syntax::Span;
use la_arena::{Arena, ArenaMap};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct SourceMap {
    pub items: Arena<Item>,
    pub groups: Arena<Group>,
    pub functions: Arena<Function>,
    pub allocs: Arena<AllocSite>,
    pub references: Arena<Reference>,
    pub cells: Arena<CellSite>,
    pub variables: Arena<Variable>,
    pub gates: Arena<Gate>,
    /// The instance that assumes nothing of its callers, for each function that has no parent.
    pub generals: ArenaMap<FunctionId, InstanceId>,
    /// Where a limit was reached.
    pub limits: Vec<(FileId, Span, Limit)>,
    /// By file and start.
    pub outermost: BTreeMap<(FileId, u32), Outermost>,
    pub demands: Demands,
}

impl SourceMap {
    pub fn item_of(&self, function: FunctionId) -> &Item {
        &self.items[self.functions[function].item]
    }

    pub fn in_library(&self, function: FunctionId) -> bool {
        self.item_of(function).in_library
    }

    /// Whether a function would need more stack than the code that it stands for, but for its loop.
    pub fn counts_on_loop(&self, function: FunctionId) -> bool {
        self.in_library(function) || self.functions[function].must_loop
    }

    /// The items in which a pass has counted on a loop that can't be made.
    pub fn unlooped_items(&self) -> impl Iterator<Item = (FileId, Span)> {
        let lacking = self.functions.iter().filter(|(_, function)| function.lacks_loop);
        lacking.map(|(id, _)| (self.item_of(id).file, self.item_of(id).span))
    }

    /// As `counts_on_loop`, even where it is not edited. What a pass marks `[@tail_mod_cons]` must run on OCaml 4.13 too.
    pub fn is_always_a_loop(&self, function: FunctionId) -> bool {
        self.in_library(function)
            || self.functions[function].must_loop && self.functions[function].is_generated
    }

    /// `Main.Sub.f`, or `Main.f.inner` for a local function. Only the user's `let`-bound functions have one,
    /// and a function that shadows another has the same.
    pub fn qualified_name(&self, id: FunctionId) -> Option<String> {
        self.functions[id]
            .binding
            .as_ref()
            .filter(|_| !self.in_library(id) && !self.functions[id].is_generated)?;
        let around = self.outwards(id).map(|function| &self.functions[function]);
        let named = around.filter(|function| function.binding.is_some() && !function.is_generated);
        let mut path: Vec<&str> = named.map(|function| &*function.name).collect();
        path.push(&self.item_of(id).module);
        path.reverse();
        Some(path.join("."))
    }

    /// The names under which `tune` can switch a function, the nearest first. Code that is in no named
    /// function goes by the path of its module.
    pub fn switch_names(&self, id: FunctionId) -> impl Iterator<Item = String> {
        self.outwards(id).filter(|&id| !self.in_library(id)).filter_map(|id| {
            let module = || self.functions[id].parent.is_none().then(|| self.item_of(id).module.to_string());
            self.qualified_name(id).or_else(module)
        })
    }

    /// A function, then those around it.
    pub fn outwards(&self, id: FunctionId) -> impl Iterator<Item = FunctionId> {
        std::iter::successors(Some(id), |&inner| self.functions[inner].parent)
    }

    /// Whether the text of a reference can be made to name a variant of its target.
    pub fn is_open(&self, id: ReferenceId) -> bool {
        let reference = &self.references[id];
        let copyable = !self.functions[reference.target].unique;
        !reference.pinned
            && (copyable || reference.style == ReferenceStyle::Lambda)
            && reference.route.iter().all(|&gate| !self.gates[gate].closed)
    }

    /// The application of a Stdlib functor at which a route starts.
    pub fn functor_in(&self, route: &[GateId]) -> Option<GateId> {
        route.first().copied().filter(|&gate| matches!(self.gates[gate].form, GateForm::Functor { .. }))
    }

    /// Whether `inner` is defined inside `outer`, at any depth.
    pub fn is_nested(&self, inner: FunctionId, outer: FunctionId) -> bool {
        // A parent is made before its children.
        self.outwards(inner).skip(1).find(|&ancestor| ancestor <= outer) == Some(outer)
    }
}
