//! The order in which units can be typed.

use super::ids::FileId;
use super::syntax::Tree;
use super::unit::Unit;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Default)]
pub struct Order {
    /// Each unit's code comes after that of the units that it names.
    pub code: Vec<usize>,
    /// For each unit, those that it names.
    pub named: Vec<BTreeSet<usize>>,
    /// The same, but for those that lead back to it. Such a unit is opaque there.
    pub seen: Vec<BTreeSet<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Started,
    Done,
}

impl Order {
    pub fn of(units: &[Unit], trees: &[Option<Arc<Tree>>]) -> Self {
        let none = vec![BTreeSet::new(); units.len()];
        let mut order = Self { code: Vec::new(), named: none.clone(), seen: none };
        let mut progress = vec![Progress::Waiting; units.len()];
        (0..units.len()).for_each(|index| order.visit(index, units, trees, &mut progress));
        order
    }

    fn visit(
        &mut self,
        index: usize,
        units: &[Unit],
        trees: &[Option<Arc<Tree>>],
        progress: &mut [Progress],
    ) {
        if progress[index] != Progress::Waiting {
            return;
        }
        progress[index] = Progress::Started;
        let unit = &units[index];
        let named_by = |file: Option<FileId>| {
            let tree = file.and_then(|file| trees[file.0].as_deref());
            tree.into_iter().flat_map(|tree| unit.named_in(tree)).filter_map(|named| named.1)
        };
        let members = unit.wrapper.iter().flat_map(|members| members.values().flatten().copied());
        let mut follow = |order: &mut Self, other: usize| {
            order.visit(other, units, trees, progress);
            order.named[index].insert(other);
            order.seen[index].extend((progress[other] == Progress::Done).then_some(other));
        };
        members.chain(named_by(unit.implementation)).for_each(|other| follow(self, other));
        self.code.push(index);
        named_by(unit.interface).for_each(|other| follow(self, other));
        progress[index] = Progress::Done;
    }
}
