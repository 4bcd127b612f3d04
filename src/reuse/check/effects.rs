//! The paper's U and R: the cells that a function uses and reuses, and the rule (let) between them.

use super::locations::{Given, Loc, Locations, Time};
use super::{Refusal, Rule};
use crate::front::syntax::Span;
use crate::reuse::core::Kind;
use std::ops::Range;

/// Each is also a bit in the marks of `Effects::marks`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Act {
    Read = 1,
    /// A read that tells a cell from an equal one.
    Compare = 2,
    /// The cell goes where it is no longer followed.
    Keep = 4,
    Write = 8,
    /// The compiler fetches a pattern variable from the cell.
    Fetch = 16,
}

#[derive(Clone, Copy)]
pub struct Effect {
    pub act: Act,
    /// `None` for the cell that the caller hands over.
    pub kind: Option<Kind>,
    pub loc: Loc,
    pub span: Span,
}

/// How the effects of the siblings that have been typed stand to those of the current one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Siblings {
    Branches,
    Operands,
}

#[derive(Default)]
pub struct Effects {
    all: Vec<Effect>,
    writes: Vec<Time>,
    /// In order, and disjoint.
    siblings: Vec<(Range<Time>, Siblings)>,
    /// What the proofs so far assume, and the writes that they were for.
    pub given: Given,
    pub assuming: Vec<Span>,
    pub refusals: Vec<Refusal>,
}

impl Effects {
    pub fn now(&self) -> Time {
        self.all.len()
    }

    pub fn writes(&self) -> impl Iterator<Item = &Effect> {
        self.writes.iter().map(|&time| &self.all[time])
    }

    /// Starts the next branch or operand of a construct that began at `start`.
    pub fn enter(&mut self, start: Time, siblings: Siblings) {
        self.siblings.push((start..self.now(), siblings));
    }

    pub fn leave(&mut self) {
        self.siblings.pop();
    }

    fn relation(&self, time: Time) -> Option<Siblings> {
        let next = self.siblings.partition_point(|(range, _)| range.end <= time);
        self.siblings.get(next).filter(|(range, _)| range.start <= time).map(|found| found.1)
    }

    pub fn refuse(&mut self, rule: Rule, span: Span, because: Span) {
        self.refusals.push(Refusal { rule, span, because });
    }

    /// Makes the function's type assume `given`, for the sake of the write at `span`.
    pub fn require(&mut self, given: Given, rule: Rule, span: Span, because: Span) {
        if given == Given::IMPOSSIBLE {
            self.refuse(rule, span, because);
        } else if given != Given::NOTHING {
            self.given |= given;
            self.assuming.push(span);
        }
    }

    /// Adds an effect, and checks it against all that may come before it or, for a write, after it.
    pub fn record(&mut self, effect: Effect, locations: &mut Locations) {
        if !effect.loc.is_named() {
            return;
        }
        locations.spend(1 + self.writes.len());
        for index in 0..self.writes.len() {
            let time = self.writes[index];
            if self.all[time].kind == effect.kind && self.relation(time) != Some(Siblings::Branches) {
                self.separate(self.all[time], time, effect, locations);
            }
        }
        let now = self.now();
        if effect.act == Act::Write {
            locations.spend(now / 8);
            for time in 0..now {
                let other = self.all[time];
                let conflicts = other.kind == effect.kind
                    && other.act != Act::Write
                    && self.relation(time).map_or(other.act == Act::Keep, |how| how == Siblings::Operands);
                if conflicts {
                    self.separate(effect, now, other, locations);
                }
            }
            self.writes.push(now);
        }
        self.all.push(effect);
    }

    /// Adds an effect that is already known to agree with all before it.
    pub fn note(&mut self, effect: Effect) {
        self.all.extend(effect.loc.is_named().then_some(effect));
    }

    fn separate(&mut self, write: Effect, time: Time, other: Effect, locations: &mut Locations) {
        let rule = match other.act {
            Act::Read | Act::Compare => Rule::UsedAfterReuse,
            Act::Keep => Rule::Kept,
            Act::Write => Rule::ReusedTwice,
            Act::Fetch => Rule::LateRead,
        };
        self.require(locations.spares(write.loc, time, other.loc), rule, write.span, other.span);
    }

    /// Forgets all from `time` on, so that a loop's body can be typed again.
    pub fn rewind(&mut self, time: Time) {
        self.all.truncate(time);
        self.writes.retain(|&write| write < time);
    }

    /// For each location, what has been done since `time` to any of its cells or through it.
    pub fn marks(&self, time: Time, locations: &mut Locations) -> Vec<u8> {
        let mut marks = vec![0; locations.next().index()];
        self.all[time..].iter().for_each(|effect| marks[effect.loc.index()] |= effect.act as u8);
        locations.mark_sources(&mut marks);
        marks
    }
}

impl Act {
    pub fn is_in(self, marks: u8) -> bool {
        marks & self as u8 != 0
    }
}
