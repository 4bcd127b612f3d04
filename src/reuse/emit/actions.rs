//! What a helper does, and the helpers that a file has so far.

use crate::front::syntax::Span;
use crate::reuse::core::{ConstructorId, Spelling};
use crate::reuse::plan::Store;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Action {
    /// Allocates a mutable block.
    Fresh,
    Update {
        stores: Vec<Store>,
        cell: Target,
        /// The first argument says whether the cell may be used.
        conditional: bool,
    },
}

/// Where a helper finds the cell that it updates.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Argument,
    /// It is the record before `with`.
    Base,
    /// It stands in for the operand of this field, which is parked in it.
    Operand(usize),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    pub constructor: ConstructorId,
    pub spelling: Arc<Spelling>,
    /// The fields that are given, sorted.
    pub given: Vec<usize>,
    pub has_base: bool,
    pub action: Action,
}

#[derive(Default)]
pub struct Helpers {
    /// Each helper's name, and the structure to whose end it is in scope.
    pub known: FxHashMap<Key, Vec<(String, Span)>>,
    pub counts: FxHashMap<String, usize>,
    /// The declarations that the current item needs.
    pub pending: String,
}

impl Helpers {
    pub fn take_pending(&mut self) -> String {
        std::mem::take(&mut self.pending)
    }
}
