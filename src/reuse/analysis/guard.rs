//! Flags, which are what a function's caller promises, and guards, which are conjunctions of them.

use std::ops::{BitAnd, BitAndAssign};

/// A slot is the cells of one kind in one parameter, or in one field of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flag {
    /// The paper's β: the slot's cells were allocated as mutable, no other argument reaches them,
    /// and the caller needs none of them except through the result.
    Owned(usize),
    /// The paper's βns: each of the slot's cells is reached by one path from the arguments.
    Unshared(usize),
    /// The identity of a literal in the result is never observed, so it may be a fresh cell.
    Unobserved,
    /// The caller hands over a dead cell.
    Spare,
    /// This field of that cell already holds what the function would store in it.
    Holds(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags([u64; 3]);

impl Flag {
    fn place(self) -> (usize, usize) {
        match self {
            Self::Owned(slot) => (0, slot),
            Self::Unshared(slot) => (1, slot),
            Self::Unobserved => (2, 0),
            Self::Spare => (2, 1),
            Self::Holds(field) => (2, 2 + field),
        }
    }

    fn at(word: usize, bit: usize) -> Self {
        match (word, bit) {
            (0, slot) => Self::Owned(slot),
            (1, slot) => Self::Unshared(slot),
            (_, 0) => Self::Unobserved,
            (_, 1) => Self::Spare,
            (_, bit) => Self::Holds(bit - 2),
        }
    }
}

impl Flags {
    pub const NONE: Self = Self([0; 3]);

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub fn without(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn includes(self, other: Self) -> bool {
        other.without(self) == Self::NONE
    }

    pub fn has(self, flag: Flag) -> bool {
        Guard::from(flag).holds(self)
    }

    /// Only the flags `Owned`.
    pub fn owned(self) -> Self {
        Self([self.0[0], 0, 0])
    }

    /// Whether the caller gives up any slot.
    pub fn has_owned(self) -> bool {
        self.owned() != Self::NONE
    }

    pub fn iter(self) -> impl Iterator<Item = Flag> {
        (0..3).flat_map(move |word| {
            let rest = std::iter::successors(Some(self.0[word]), |bits| Some(bits & bits.wrapping_sub(1)));
            rest.take_while(|&bits| bits != 0).map(move |bits| Flag::at(word, bits.trailing_zeros() as usize))
        })
    }
}

impl FromIterator<Flag> for Flags {
    fn from_iter<I: IntoIterator<Item = Flag>>(flags: I) -> Self {
        flags.into_iter().filter_map(|flag| Guard::from(flag).flags()).fold(Self::NONE, Self::union)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guard(Option<Flags>);

impl Guard {
    pub const ALWAYS: Self = Self(Some(Flags::NONE));
    pub const NEVER: Self = Self(None);

    /// The flags that must all be set, unless the guard can never hold.
    pub fn flags(self) -> Option<Flags> {
        self.0
    }

    pub fn holds(self, set: Flags) -> bool {
        self.0.is_some_and(|needed| set.includes(needed))
    }

    /// The conjunction of these guards, which stops at the first that never holds.
    pub fn all(guards: impl IntoIterator<Item = Self>) -> Self {
        Self(guards.into_iter().try_fold(Flags::NONE, |all, guard| Some(all.union(guard.0?))))
    }
}

/// A function has 64 slots with flags. Those of any further slot are never set.
impl From<Flag> for Guard {
    fn from(flag: Flag) -> Self {
        let (word, bit) = flag.place();
        Self((bit < 64).then(|| Flags(std::array::from_fn(|index| u64::from(index == word) << bit))))
    }
}

impl BitAnd for Guard {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::all([self, other])
    }
}

impl BitAndAssign for Guard {
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}
