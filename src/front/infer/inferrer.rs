//! The state of typing one item.

use super::unify::Unifier;
use crate::front::decls::Decls;
use crate::front::ids::{DeclId, GlobalId};
use crate::front::resolved::Disguises;
use crate::front::survey::Survey;
use crate::front::syntax::{Node, NodeId, Tree};
use crate::front::tree::{Code, ExprId, Item, LocalId};
use crate::front::types::{Ty, TypeTable};
use crate::front::typing::Typing;
use crate::front::values::Annotation;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

/// What an item needs of the rest of the project.
#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub decls: &'c Decls,
    pub survey: &'c Survey,
    pub disguises: &'c Disguises,
    /// The item's index in its unit.
    pub index: usize,
    /// The generalised type of an earlier item's name, unless that item could not be typed.
    pub globals: &'c dyn Fn(GlobalId) -> Option<(&'c TypeTable, Ty)>,
    /// The type for tags that have no named one, and the item's typing without it.
    pub row: Option<(DeclId, &'c Typing)>,
}

pub struct Inferrer<'c> {
    pub(super) context: Context<'c>,
    pub(super) tree: &'c Tree,
    pub(super) item: &'c Item,
    pub(super) code: &'c Code,
    pub(super) unifier: Unifier,
    pub(super) typing: Typing,
    pub(super) counts: Counts,
    /// The type of the innermost function, if that is recursive.
    pub(super) recursion: Option<Ty>,
    /// The written arity of each function whose own `let rec` is being typed.
    pub(super) unfinished: FxHashMap<LocalId, usize>,
    /// The variables of a `let` whose value needs its context, as an unknown function with defaults would.
    pub(super) needy: FxHashSet<LocalId>,
    type_variables: FxHashMap<SmolStr, Ty>,
}

/// Where two of these differ, the code between them has such a thing.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    /// The names that were, or may have been, resolved by their type.
    pub directed: u32,
    /// Those of them that surely were.
    pub resolved: u32,
    /// The local variables that were read while a part of their type was still open.
    pub open_reads: u32,
}

impl<'c> Inferrer<'c> {
    pub fn new(context: Context<'c>, tree: &'c Tree, item: &'c Item) -> Self {
        Self {
            context,
            tree,
            item,
            code: &item.code,
            unifier: Unifier::new(),
            typing: Typing::default(),
            counts: Counts::default(),
            recursion: None,
            unfinished: FxHashMap::default(),
            needy: FxHashSet::default(),
            type_variables: FxHashMap::default(),
        }
    }

    pub(super) fn node(&self, id: ExprId) -> Node<'c> {
        self.tree.node(self.code.exprs[id].node)
    }

    /// Counts a name that is resolved by its type, or that may be if it is not `sure`.
    pub(super) fn note_directed(&mut self, directed: bool, sure: bool) {
        self.counts.directed += u32::from(directed);
        self.counts.resolved += u32::from(directed && sure);
    }

    pub(super) fn expect(&mut self, expected: Ty, decl: DeclId) {
        let ty = self.unifier.data(decl, &[]);
        self.unifier.unify(expected, ty);
    }

    fn type_variable(&mut self, name: &str) -> Ty {
        *self.type_variables.entry(name.into()).or_insert_with(|| self.unifier.named())
    }

    pub(super) fn annotation(&mut self, annotation: &Annotation) -> Ty {
        self.unifier.rigid |= annotation.quantifier.is_some_and(|quantifier| quantifier.is_abstract);
        let variable = |name: &Option<SmolStr>| match name {
            Some(name) => self.type_variable(name),
            None => self.unifier.fresh(),
        };
        let arguments = Vec::from_iter(annotation.variables.iter().map(variable));
        annotation.hidden.iter().for_each(|&index| self.unifier.taint(arguments[index]));
        self.unifier.fill(&annotation.template, &arguments)
    }

    /// Code that is not followed may fix the type variables that it names.
    pub(super) fn taint_named_variables(&mut self, node: NodeId) {
        for variable in self.tree.node(node).descendants().filter(|part| part.kind() == "type_variable") {
            let ty = self.type_variable(variable.text());
            self.unifier.taint(ty);
        }
    }
}
