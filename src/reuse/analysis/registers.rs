//! What the local refs hold, and the accesses to them so far.

use super::memory::Value;
use crate::reuse::core::{TypeId, Var};
use std::collections::BTreeMap;

pub type Contents = BTreeMap<Var, (TypeId, Value)>;

#[derive(Default)]
pub struct Registers {
    pub contents: Contents,
    /// Every access so far, with the value that it stored if it was a write.
    pub(super) log: Vec<(Var, Option<Value>)>,
    /// The order of two accesses is not known, so `contents` can't be trusted.
    pub unordered: bool,
}

pub struct Snapshot {
    pub(super) contents: Contents,
    pub(super) mark: usize,
}

impl Registers {
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { contents: self.contents.clone(), mark: self.mark() }
    }

    /// Checks the accesses since `own` against those of the siblings since `start`.
    pub fn check_order(&mut self, start: usize, own: usize) {
        let (earlier, later) = self.log[start..].split_at(own - start);
        let conflict = |a: &(Var, Option<Value>)| earlier.iter().any(|b| a.0 == b.0 && a.1.or(b.1).is_some());
        self.unordered |= later.iter().any(conflict);
    }

    pub(super) fn set(&mut self, var: Var, value: Value) {
        self.contents.entry(var).and_modify(|content| content.1 = value);
        self.log.push((var, Some(value)));
    }
}
