//! The state of the pass.

use crate::facts::{Callbacks, Closed, Frames, ItemMap, Receiver};
use crate::front::ids::{FileId, GateKey, GlobalId};
use crate::front::tree::{ExprId, ExprKind, LambdaId, LocalId};
use crate::front::{Project, Seals, TypedItem};
use crate::rewrite::{Fix, Snippet};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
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
}

impl<'c, 'p> Context<'c, 'p> {
    pub fn new(map: &'c ItemMap<'p>, frames: &'c Frames<'c, 'p>) -> Self {
        Self { map, frames, forwarded: FxHashMap::default(), closed: RefCell::default() }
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
