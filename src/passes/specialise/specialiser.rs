//! The state of the pass.

use crate::facts::{Callbacks, Closed, Frames, ItemMap, Receiver};
use crate::front::ids::{FileId, GateKey, GlobalId};
use crate::front::tree::{ExprId, ExprKind, LambdaId, LocalId};
use crate::front::{Project, Seals, TypedItem};
use crate::rewrite::{Fix, Snippet};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

pub struct Specialiser<'p> {
    pub project: &'p Project<'p>,
    pub callbacks: Callbacks<'p>,
    pub closed: Closed<'p>,
    pub seals: Seals,
    /// `None` for a function that can't be copied.
    pub copies: BTreeMap<Key, Option<Copy>>,
    /// What the fixes that were taken need.
    pub paid: BTreeSet<Need>,
}

/// A function of the project, and how many captures each of its parameters brings along.
pub type Key = (GlobalId, Vec<usize>);

pub struct Copy {
    /// From just after `let` or `and`.
    pub text: Snippet,
    pub bytes: usize,
    pub needs: Vec<Need>,
    /// It may have a frame while a callback runs.
    pub waits: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    Copy(Key),
    /// A `val` for a copy, in one signature.
    Export(GateKey, Key),
    /// A module whose name must mean Stdlib's in a file.
    Module(FileId, &'static str),
}

/// The new text of one call.
pub struct Change {
    pub fix: Fix,
    pub bytes: usize,
    pub needs: Vec<Need>,
    pub message: &'static str,
}

/// One text of an item: the user's own, or the copy of one of its functions.
pub struct Context<'c, 'p> {
    pub map: &'c ItemMap<'p>,
    pub frames: &'c Frames<'c, 'p>,
    /// In a copy, the callbacks that it gets, each with the parameters that hold its captures.
    pub forwarded: FxHashMap<LocalId, Vec<String>>,
    pub closed: RefCell<FxHashMap<LambdaId, bool>>,
    /// Whether a `let rec` of the item uses one of its functions as a value, as in `List.map walk l`.
    passes_itself: OnceCell<bool>,
}

impl<'c, 'p> Context<'c, 'p> {
    pub fn new(map: &'c ItemMap<'p>, frames: &'c Frames<'c, 'p>) -> Self {
        let (forwarded, closed, passes_itself) = Default::default();
        Self { map, frames, forwarded, closed, passes_itself }
    }

    /// Whether a `fun` holds nothing once its captures are parameters. Where a `let rec` uses one of its functions as a
    /// value, ocamlopt keeps them all in a closure, and a `fun` that calls one holds that.
    pub fn is_static_fun(&self, id: ExprId) -> bool {
        let (map, code) = (self.map, self.map.item.code);
        let recursive = |name: ExprId| {
            code.local(name).and_then(|local| map.lambda_of(local)).filter(|&own| map.homes[own].is_recursive)
        };
        let is_value = |(name, _)| {
            let is_whole = |own: LambdaId| {
                map.call(name).is_some_and(|call| call.arguments.len() >= code.lambdas[own].arity())
            };
            !map.places[name].is_dead && recursive(name).is_some_and(|own| !is_whole(own))
        };
        matches!(code.exprs[id].kind, ExprKind::Lambda(_))
            && !(code.within(id).any(|part| recursive(part).is_some())
                && *self.passes_itself.get_or_init(|| code.exprs.iter().any(is_value)))
    }
}

impl<'p> Specialiser<'p> {
    pub fn new(project: &'p Project<'p>) -> Self {
        let (callbacks, closed, seals) = (Callbacks::of(project), Closed::of(project), Seals::of(project));
        Self { project, callbacks, closed, seals, copies: BTreeMap::new(), paid: BTreeSet::new() }
    }

    /// A quick test, which every callee that matters passes.
    pub fn may_receive(&self, item: TypedItem, id: ExprId) -> bool {
        match &item.code.exprs[id].kind {
            ExprKind::Bind(_) => true,
            ExprKind::Name(name) => match self.callbacks.receiver(name, item.node(id)) {
                Some(Receiver::Stdlib(_)) => true,
                Some(own) => self.callbacks.calls(own).contains(&true),
                None => item.code.local(id).is_some() && item.node(id).role() == "operator",
            },
            _ => false,
        }
    }
}
