//! Multiset formulas over names for cells, and when two of them are disjoint.
//!
//! A formula of the paper is kept in a normal form: the names that it joins with ⊔, and the guard
//! under which none of its ⊕ meets a cell twice. A name other than A and X has a bound made of older
//! names, and disjointness is decided by replacing the younger of two names with its bound.
//!
//! All of this speaks only of cells that have not escaped. Every other cell is `Name::SHARED`, which
//! is never reused and so overlaps nothing that matters.

use super::guard::{Flag, Guard};
use super::name::{Name, Union};
use super::timeline::Position;
use crate::reuse::core::{AllocId, InstanceId, ReferenceId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

/// The cells of one kind that a value reaches.
#[derive(PartialEq)]
pub struct Formula {
    /// Sorted.
    pub names: Union,
    pub unshared: Guard,
}

/// `SmallVec` would clone its names one by one.
impl Clone for Formula {
    fn clone(&self) -> Self {
        Self { names: Union::from_slice(&self.names), unshared: self.unshared }
    }
}

impl Formula {
    pub fn empty() -> Self {
        Self { names: Union::new(), unshared: Guard::ALWAYS }
    }

    pub fn of(name: Name) -> Self {
        Self { names: Union::from_buf_and_len([name; 4], 1), unshared: Guard::ALWAYS }
    }

    /// The paper's ⊔.
    pub fn join(&mut self, other: &Self) {
        include(&mut self.names, &other.names);
        self.unshared &= other.unshared;
    }

    pub fn is_followed(&self) -> bool {
        self.names.iter().any(|&name| name != Name::SHARED)
    }
}

pub fn include(names: &mut Union, more: &[Name]) {
    for name in more {
        if let Err(at) = names.binary_search(name) {
            names.insert(at, *name);
        }
    }
}

/// Names that were made together, and whose relation is known better than their bounds tell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Family(u32);

pub enum Meaning {
    Shared,
    /// The paper's A: one slot of the function's parameters.
    Parameter(usize),
    /// The paper's X: the cell of one allocation, or those of a call or of earlier iterations.
    Fresh(Option<AllocId>),
    /// A constant cell, or those in a call's result. It is ours only if it can be made afresh.
    Literal(Option<AllocId>, Family),
    /// The paper's π.root, or one of π.left and π.right, which are disjoint under `apart`.
    Part {
        family: Family,
        root: bool,
        apart: Guard,
    },
    /// The paper's R: one slot of what a call or a loop gives. Nothing freed `during` it is in R,
    /// which is the exclusion L \ R.
    Result {
        family: Family,
        apart: Guard,
        during: Range<Position>,
        call: Option<(Callee, usize)>,
    },
    /// The value of one of several branches. Seen from inside a branch, it is that branch's value.
    Join {
        family: Family,
        branches: Vec<(Range<Position>, Union)>,
    },
}

#[derive(Clone, Copy)]
pub struct Callee {
    pub target: InstanceId,
    /// Where it is named, unless it was passed in.
    pub reference: Option<ReferenceId>,
}

struct Entry {
    meaning: Meaning,
    bound: Union,
}

/// What a disjointness is needed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To know that a value has no sharing.
    Sharing,
    /// To free, at this position, cells that are owned.
    Freeing(Position),
}

pub struct Names {
    entries: Vec<Entry>,
    families: u32,
    /// What the names at a loop's head stood for at the end of the iteration before.
    pub carried: FxHashMap<Name, Union>,
    sharing: FxHashMap<(Name, Name), Guard>,
    freeing: (Position, FxHashMap<(Name, Name), Guard>),
    /// For each name, the last of the `searches` by `expand` that found it.
    found_by: Vec<u32>,
    searches: u32,
    /// The steps that are left. The paper's worst case is exponential.
    fuel: usize,
}

impl Names {
    pub fn new(fuel: usize) -> Self {
        let entries = vec![Entry { meaning: Meaning::Shared, bound: Union::new() }];
        Self {
            entries,
            families: 0,
            carried: FxHashMap::default(),
            sharing: FxHashMap::default(),
            freeing: Default::default(),
            found_by: Vec::new(),
            searches: 0,
            fuel,
        }
    }

    /// Whether there was fuel for these steps.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(steps);
        self.fuel > 0
    }

    pub fn is_exhausted(&self) -> bool {
        self.fuel == 0
    }

    pub fn family(&mut self) -> Family {
        self.families += 1;
        Family(self.families)
    }

    /// The name that will be made next.
    pub fn next(&self) -> Name {
        Name(self.entries.len() as u32)
    }

    pub fn add(&mut self, meaning: Meaning, bound: Union) -> Name {
        self.spend(1);
        self.entries.push(Entry { meaning, bound });
        Name(self.entries.len() as u32 - 1)
    }

    pub fn meaning(&self, name: Name) -> &Meaning {
        &self.entries[name.0 as usize].meaning
    }

    pub fn bound(&self, name: Name) -> &Union {
        &self.entries[name.0 as usize].bound
    }

    /// The paper's ⊕.
    pub fn sum(&mut self, total: &mut Formula, other: &Formula) {
        if total.unshared != Guard::NEVER && total.is_followed() {
            total.unshared &= self.disjoint(&total.names, &other.names, Purpose::Sharing);
        }
        total.join(other);
    }

    /// The guard under which no cell is in both.
    pub fn disjoint(&mut self, left: &[Name], right: &[Name], purpose: Purpose) -> Guard {
        let pairs = left.iter().flat_map(|&a| right.iter().map(move |&b| (a.max(b), a.min(b))));
        Guard::all(pairs.map(|(young, old)| self.disjoint_names(young, old, purpose)))
    }

    fn disjoint_names(&mut self, young: Name, old: Name, purpose: Purpose) -> Guard {
        if old == Name::SHARED {
            return Guard::ALWAYS;
        }
        if young == old || !self.spend(1) {
            return Guard::NEVER;
        }
        let within = |range: &Range<Position>| matches!(purpose, Purpose::Freeing(at) if range.contains(&at));
        match (self.meaning(young), self.meaning(old)) {
            (&Meaning::Parameter(a), &Meaning::Parameter(b)) if purpose == Purpose::Sharing => {
                return Guard::from(Flag::Unshared(a)) & Flag::Unshared(b).into();
            }
            (Meaning::Shared | Meaning::Parameter(_) | Meaning::Fresh(_) | Meaning::Literal(..), _) => {
                return Guard::ALWAYS;
            }
            (
                Meaning::Part { family, root, apart },
                Meaning::Part { family: other, root: other_root, .. },
            ) if family == other => {
                return if *root || *other_root { Guard::ALWAYS } else { *apart };
            }
            (Meaning::Result { during, .. }, _) if within(during) => return Guard::ALWAYS,
            (Meaning::Result { family, apart, .. }, Meaning::Result { family: other, .. })
                if family == other && *apart != Guard::NEVER =>
            {
                return *apart;
            }
            _ => {}
        }
        if let Some(&known) = self.memo(purpose).get(&(young, old)) {
            return known;
        }
        let alone = Union::from_slice(&[old]);
        let cases: SmallVec<[(Union, Union); 2]> = match (self.meaning(young), self.meaning(old)) {
            (Meaning::Join { family, branches }, other) => {
                let chosen = branches.iter().position(|branch| within(&branch.0));
                let against = |index: usize| match other {
                    Meaning::Join { family: same, branches } if same == family => branches[index].1.clone(),
                    _ => alone.clone(),
                };
                let indices = chosen.map_or(0..branches.len(), |index| index..index + 1);
                indices.map(|index| (branches[index].1.clone(), against(index))).collect()
            }
            _ => [(self.bound(young).clone(), alone)].into_iter().collect(),
        };
        let guard = Guard::all(cases.iter().map(|(left, right)| self.disjoint(left, right, purpose)));
        self.memo(purpose).insert((young, old), guard);
        guard
    }

    fn memo(&mut self, purpose: Purpose) -> &mut FxHashMap<(Name, Name), Guard> {
        let Purpose::Freeing(position) = purpose else { return &mut self.sharing };
        if std::mem::replace(&mut self.freeing.0, position) != position {
            self.freeing.1 = FxHashMap::default();
        }
        &mut self.freeing.1
    }

    /// These names and all that they stand for. A name older than `floor` is not looked into.
    pub fn expand(
        &mut self,
        start: impl IntoIterator<Item = Name>,
        floor: Name,
        across_iterations: bool,
    ) -> Vec<Name> {
        self.searches += 1;
        self.found_by.resize(self.entries.len(), 0);
        let Self { entries, carried, found_by, searches, .. } = self;
        let mut is_new =
            |name: &Name| std::mem::replace(&mut found_by[name.0 as usize], *searches) != *searches;
        let mut found: Vec<_> = start.into_iter().filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&name) = found.get(next) {
            next += 1;
            if name >= floor {
                let earlier = carried.get(&name).filter(|_| across_iterations).into_iter().flatten();
                found.extend(
                    entries[name.0 as usize].bound.iter().chain(earlier).copied().filter(&mut is_new),
                );
            }
        }
        self.spend(found.len());
        found
    }

    /// For each name, the guard under which all of its cells may be overwritten once they are dead.
    pub fn ownership(&self, literal: impl Fn(Family) -> Guard) -> Ownership {
        let mut owned: Vec<Guard> = Vec::with_capacity(self.entries.len());
        for entry in &self.entries {
            owned.push(match entry.meaning {
                Meaning::Shared => Guard::NEVER,
                Meaning::Parameter(slot) => Flag::Owned(slot).into(),
                Meaning::Literal(_, family) => literal(family),
                _ => Guard::all(entry.bound.iter().map(|name| owned[name.0 as usize])),
            });
        }
        Ownership(owned)
    }
}

pub struct Ownership(Vec<Guard>);

impl Ownership {
    pub fn of(&self, names: &[Name]) -> Guard {
        Guard::all(names.iter().map(|name| self.0[name.0 as usize]))
    }
}
