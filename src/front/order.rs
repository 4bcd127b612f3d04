//! The order in which units can be typed, and running them in it on every core.

use super::ids::FileId;
use super::syntax::Tree;
use super::unit::Unit;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

/// The steps recurse as deep as the source is nested. Only the part that is used takes memory.
pub const STACK_BYTES: usize = 1 << 30;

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

    /// Runs `work` once for each unit, after it has run for all that the unit sees.
    pub fn run(&self, work: impl Fn(usize) + Sync) {
        static POOL: LazyLock<Option<rayon::ThreadPool>> =
            LazyLock::new(|| rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().ok());
        let mut users = vec![Vec::new(); self.seen.len()];
        (0..).zip(&self.seen).for_each(|(user, seen)| seen.iter().for_each(|&unit| users[unit].push(user)));
        let waits = Vec::from_iter(self.seen.iter().map(|seen| AtomicUsize::new(seen.len())));
        let step = |unit: usize| -> Vec<usize> {
            work(unit);
            users[unit]
                .iter()
                .copied()
                .filter(|&user| waits[user].fetch_sub(1, Ordering::AcqRel) == 1)
                .collect()
        };
        let mut ready = Vec::from_iter((0..self.seen.len()).filter(|&unit| self.seen[unit].is_empty()));
        match (self.seen.len() > 1).then(|| POOL.as_ref()).flatten() {
            Some(pool) => pool.scope(|scope| spawn(scope, ready, &step)),
            None => {
                while let Some(unit) = ready.pop() {
                    ready.extend(step(unit));
                }
            }
        }
    }
}

fn spawn<'s>(scope: &rayon::Scope<'s>, units: Vec<usize>, step: &'s (impl Fn(usize) -> Vec<usize> + Sync)) {
    units.into_iter().for_each(|unit| scope.spawn(move |scope| spawn(scope, step(unit), step)));
}
