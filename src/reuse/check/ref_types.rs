//! The types of the local refs at one point, and the accesses to them so far.

use super::memory::Value;
use crate::reuse::core::{TypeId, Var};
use std::collections::BTreeMap;

pub type Contents = BTreeMap<Var, (TypeId, Value)>;

#[derive(Default)]
pub struct Refs {
    pub contents: Contents,
    /// Each access, with the value that it stored if it was an assignment.
    pub(super) history: Vec<(Var, Option<Value>)>,
    /// Inside a loop: the values that have been taken from variables and refs.
    pub(super) read: Option<Vec<Value>>,
}

impl Refs {
    pub fn now(&self) -> usize {
        self.history.len()
    }

    /// Whether it matters if the accesses since `own` come before those from `first` to there.
    pub fn interfere(&self, first: usize, own: usize) -> bool {
        self.history[own..].iter().any(|(var, stored)| {
            self.history[first..own]
                .iter()
                .any(|earlier| earlier.0 == *var && earlier.1.or(*stored).is_some())
        })
    }

    pub fn note_read(&mut self, value: Value) {
        self.read.iter_mut().for_each(|read| read.push(value));
    }

    pub(super) fn store(&mut self, var: Var, ty: TypeId, value: Value) {
        self.contents.insert(var, (ty, value));
        self.history.push((var, Some(value)));
    }
}
