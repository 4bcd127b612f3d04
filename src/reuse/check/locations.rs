//! Locations: names for sets of cells of one kind, and the proof that two of them have no cell in common.
//!
//! Only cells that the rewritten program allocates as mutable have a name of their own. Every other
//! cell is `Loc::FOREIGN`, which is never written, so it does not matter what it overlaps.

use crate::front::syntax::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::{BitOr, BitOrAssign, Range};

/// An index into a function's list of effects.
pub type Time = usize;

/// What a proof assumes: that in each of these parameter slots every cell is reached by one path
/// from the arguments. It is the negation of the paper's sharing flag π.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Given(u128);

impl Given {
    pub const NOTHING: Self = Self(0);
    pub const IMPOSSIBLE: Self = Self(u128::MAX);

    pub fn unshared(slot: usize) -> Self {
        if slot < 127 { Self(1 << slot) } else { Self::IMPOSSIBLE }
    }

    /// Replaces each assumption by what proves it.
    pub fn substitute(self, mut proof: impl FnMut(usize) -> Self) -> Self {
        let (mut rest, mut total) = (self.0, if self == Self::IMPOSSIBLE { self } else { Self::NOTHING });
        while rest != 0 && total != Self::IMPOSSIBLE {
            total |= proof(rest.trailing_zeros() as usize);
            rest &= rest - 1;
        }
        total
    }
}

impl BitOr for Given {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Given {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Loc(u32);

impl Loc {
    pub const NONE: Self = Self(0);
    pub const FOREIGN: Self = Self(1);

    /// Parameter slots are the first locations that a function makes.
    pub fn parameter(slot: usize) -> Self {
        Self(slot as u32 + 2)
    }

    pub fn slot(self) -> Option<usize> {
        self.index().checked_sub(2)
    }

    pub fn is_named(self) -> bool {
        self > Self::FOREIGN
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Locations that one rule made together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Batch(u32);

/// A location is made only of older ones.
pub enum Origin {
    Parameter(usize),
    Allocated,
    /// A constant that the text at this span allocates afresh.
    Literal(Span),
    Union([Loc; 2]),
    /// The root of `whole`, or what one of its fields reaches. Two fields are disjoint given `apart`.
    Part {
        whole: Loc,
        batch: Batch,
        root: bool,
        apart: Given,
    },
    /// What a call or a loop leaves of `from`. The writes that it made are known to have spared these cells.
    Survivor {
        from: Loc,
        batch: Batch,
        apart: Given,
        writes: Range<Time>,
    },
    /// The cells of whichever branch ran, with the effects of each.
    Either {
        batch: Batch,
        branches: Vec<(Range<Time>, Loc)>,
    },
}

pub struct Locations {
    /// With each, whether it may hold a foreign cell.
    origins: Vec<(Origin, bool)>,
    batches: u32,
    known: FxHashMap<(Loc, Loc, Option<Time>), Given>,
    fuel: usize,
}

impl Origin {
    fn sources(&self) -> SmallVec<[Loc; 4]> {
        match self {
            Self::Parameter(_) | Self::Allocated | Self::Literal(_) => SmallVec::new(),
            Self::Union(both) => SmallVec::from_slice(both),
            Self::Part { whole: only, .. } | Self::Survivor { from: only, .. } => smallvec::smallvec![*only],
            Self::Either { branches, .. } => branches.iter().map(|branch| branch.1).collect(),
        }
    }
}

impl Locations {
    pub fn new(fuel: usize) -> Self {
        let origins = vec![(Origin::Allocated, false), (Origin::Allocated, true)];
        Self { origins, batches: 0, known: FxHashMap::default(), fuel }
    }

    /// Whether there was fuel for these steps.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(steps);
        self.fuel > 0
    }

    pub fn batch(&mut self) -> Batch {
        self.batches += 1;
        Batch(self.batches)
    }

    /// The location that will be made next.
    pub fn next(&self) -> Loc {
        Loc(self.origins.len() as u32)
    }

    pub fn add(&mut self, origin: Origin) -> Loc {
        let (loc, foreign) = (self.next(), origin.sources().iter().any(|&source| self.has_foreign(source)));
        self.origins.push((origin, foreign));
        loc
    }

    pub fn origin(&self, loc: Loc) -> &Origin {
        &self.origins[loc.index()].0
    }

    pub fn literals(&self) -> impl Iterator<Item = (Loc, Span)> {
        self.origins.iter().zip(0..).filter_map(|((origin, _), index)| match origin {
            Origin::Literal(span) => Some((Loc(index), *span)),
            _ => None,
        })
    }

    pub fn has_foreign(&self, loc: Loc) -> bool {
        self.origins[loc.index()].1
    }

    pub fn union(&mut self, left: Loc, right: Loc) -> Loc {
        match (left.min(right), left.max(right)) {
            (old, young) if old == young || old == Loc::NONE => young,
            (Loc::FOREIGN, young) if self.has_foreign(young) => young,
            (old, young) => self.add(Origin::Union([old, young])),
        }
    }

    /// What proves that two locations have no cell in common.
    pub fn disjoint(&mut self, left: Loc, right: Loc) -> Given {
        self.prove(left, right, None)
    }

    /// What proves that the write of `written` at `time` spoils no cell of `other`. Two parameter
    /// slots need no proof, since each call proves a written slot apart from the rest.
    pub fn spares(&mut self, written: Loc, time: Time, other: Loc) -> Given {
        self.prove(written, other, Some(time))
    }

    fn prove(&mut self, left: Loc, right: Loc, write: Option<Time>) -> Given {
        let (old, young) = (left.min(right), left.max(right));
        if !old.is_named() {
            return Given::NOTHING;
        }
        if old == young || !self.spend(1) {
            return Given::IMPOSSIBLE;
        }
        let during = |range: &Range<Time>| write.is_some_and(|time| range.contains(&time));
        let mut shortcut = Given::IMPOSSIBLE;
        let goals: SmallVec<[(Loc, Loc); 4]> = match (self.origin(young), self.origin(old)) {
            (Origin::Parameter(a), Origin::Parameter(b)) if write.is_none() => {
                return Given::unshared(*a) | Given::unshared(*b);
            }
            (Origin::Parameter(_) | Origin::Allocated | Origin::Literal(_), _) => return Given::NOTHING,
            (Origin::Survivor { writes, .. }, _) if during(writes) => return Given::NOTHING,
            // Immutable data has no cycle, so a root is in none of its fields.
            (Origin::Part { batch, root, apart, .. }, Origin::Part { batch: same, root: first, .. })
                if batch == same =>
            {
                return if *root || *first { Given::NOTHING } else { *apart };
            }
            (Origin::Survivor { from, batch, apart, .. }, Origin::Survivor { batch: same, .. })
                if batch == same =>
            {
                shortcut = *apart;
                smallvec::smallvec![(*from, old)]
            }
            (Origin::Either { batch, branches }, other) => {
                let ran = branches.iter().position(|branch| during(&branch.0));
                let against = |index: usize| match other {
                    Origin::Either { batch: same, branches } if batch == same => branches[index].1,
                    _ => old,
                };
                let possible = ran.map_or(0..branches.len(), |index| index..index + 1);
                possible.map(|index| (branches[index].1, against(index))).collect()
            }
            (origin, _) => origin.sources().into_iter().map(|source| (source, old)).collect(),
        };
        if shortcut == Given::NOTHING {
            return shortcut;
        }
        if let Some(&known) = self.known.get(&(old, young, write)) {
            return known;
        }
        let mut given = Given::NOTHING;
        for (left, right) in goals {
            if given != Given::IMPOSSIBLE {
                given |= self.prove(left, right, write);
            }
        }
        let weakest = if given | shortcut == shortcut { given } else { shortcut };
        self.known.insert((old, young, write), weakest);
        weakest
    }

    /// Passes each location's marks on to all that it is made of.
    pub fn mark_sources(&mut self, marks: &mut [u8]) {
        self.spend(marks.len());
        for index in (0..marks.len()).rev() {
            let mark = marks[index];
            if mark != 0 {
                self.origins[index].0.sources().iter().for_each(|source| marks[source.index()] |= mark);
            }
        }
    }

    /// All that `start` is made of, in order. A location older than `floor` is not looked into.
    pub fn leaves(&mut self, start: Loc, floor: Loc) -> SmallVec<[Loc; 4]> {
        let (mut leaves, mut pending) = (SmallVec::new(), std::collections::BinaryHeap::new());
        let mut next = Some(start);
        while let Some(loc) = next.filter(|&loc| loc != Loc::NONE && self.spend(1)) {
            let sources = if loc < floor { SmallVec::new() } else { self.origin(loc).sources() };
            leaves.extend(sources.is_empty().then_some(loc));
            pending.extend(sources);
            next = std::iter::from_fn(|| pending.pop()).find(|&other| other != loc);
        }
        leaves.reverse();
        leaves
    }
}
