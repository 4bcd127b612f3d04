//! The alias types themselves: what is known of a word, and of a matched cell.

use super::locations::Loc;
use super::memory::{Cell, Value};
use crate::reuse::core::{Constant, Kind, Layout, Pattern};
use smallvec::SmallVec;

/// The cells that the compiler goes through to fetch a word.
pub type Fetched = SmallVec<[(Kind, Loc); 2]>;

pub fn distinct<'f>(all: impl Iterator<Item = &'f Fetched>) -> Fetched {
    let mut cells: Fetched = all.flatten().copied().collect();
    cells.sort_unstable();
    cells.dedup();
    cells
}

/// The type of an expression.
#[derive(Clone)]
pub struct Term {
    pub value: Value,
    /// The expression may be no more than a name for a field of these.
    pub cells: Fetched,
}

/// The constraint on a matched cell.
#[derive(Clone)]
pub struct Held {
    pub kind: Option<Kind>,
    pub root: Loc,
    pub fields: Vec<Old>,
    pub above: Fetched,
}

/// What is known of the word in a field.
#[derive(Clone, Copy)]
pub struct Old {
    pub value: Option<Value>,
    pub immediate: Option<i64>,
}

/// What some stores ask of the cell that they are done on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need<V> {
    Layout(Layout),
    Immediate(usize),
    Holds(usize, V),
}

impl<V> Need<V> {
    pub fn map<W>(self, convert: impl FnOnce(V) -> W) -> Need<W> {
        match self {
            Self::Layout(layout) => Need::Layout(layout),
            Self::Immediate(field) => Need::Immediate(field),
            Self::Holds(field, value) => Need::Holds(field, convert(value)),
        }
    }
}

impl From<Value> for Term {
    fn from(value: Value) -> Self {
        Self { value, cells: Fetched::new() }
    }
}

impl Held {
    pub fn new(kind: Option<Kind>, cell: &Cell, patterns: &[Pattern], above: Fetched) -> Self {
        fn immediate(pattern: &Pattern) -> Option<i64> {
            match pattern {
                Pattern::Bind { inner, .. } => immediate(inner),
                Pattern::Constant(Constant::Immediate(word)) => Some(*word),
                _ => None,
            }
        }
        let old =
            |(index, &value)| Old { value: Some(value), immediate: patterns.get(index).and_then(immediate) };
        Self { kind, root: cell.root, fields: cell.fields.iter().enumerate().map(old).collect(), above }
    }
}
