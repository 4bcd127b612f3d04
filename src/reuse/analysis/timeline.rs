//! When a function touches which cells.
//!
//! Positions count up in the order of the text. Branches exclude one another, and the operands of
//! one operation may run in any order, so "later" is a set of ranges that depends on the point.

use super::name::{Name, Union};
use crate::front::syntax::Span;
use crate::reuse::core::Kind;
use rustc_hash::FxHashMap;
use std::ops::Range;

pub type Position = u32;

/// A position, with the branches and operands that it lies in.
#[derive(Clone, Copy)]
pub struct Point {
    pub position: Position,
    region: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Exclusive,
    Unordered,
}

/// One branch, or one operand.
struct Region {
    parent: Option<usize>,
    relation: Relation,
    own: Range<Position>,
    /// It and its siblings.
    group: Range<Position>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Use,
    /// A use that tells one cell from an equal one.
    Compare,
    Escape,
}

pub struct Touch {
    pub position: Position,
    pub access: Access,
    pub names: Union,
    pub span: Span,
}

#[derive(Default)]
pub struct Timeline {
    now: Position,
    region: Option<usize>,
    regions: Vec<Region>,
    /// In order of position.
    touches: FxHashMap<Kind, Vec<Touch>>,
}

/// The branches or operands of one construct, while they are being visited.
pub struct Siblings {
    relation: Relation,
    start: Position,
    regions: Vec<usize>,
}

/// The positions that can be on one run with a point.
pub struct Around {
    /// Surely before it.
    pub before: Vec<Range<Position>>,
    /// Possibly after it.
    pub after: Vec<Range<Position>>,
}

impl Around {
    pub fn is_after(&self, position: Position) -> bool {
        self.after.iter().any(|range| range.contains(&position))
    }

    pub fn includes(&self, position: Position) -> bool {
        self.is_after(position) || self.before.iter().any(|range| range.contains(&position))
    }
}

impl Timeline {
    pub fn tick(&mut self) -> Point {
        self.now += 1;
        Point { position: self.now, region: self.region }
    }

    /// The position that the next `tick` gives.
    pub fn next(&self) -> Position {
        self.now + 1
    }

    pub fn touch(&mut self, at: Point, access: Access, kind: Kind, names: &[Name], span: Span) {
        // The names are sorted, so the shared one can only be first.
        let names = names.strip_prefix(&[Name::SHARED]).unwrap_or(names);
        if !names.is_empty() {
            let names = Union::from_slice(names);
            self.touches.entry(kind).or_default().push(Touch { position: at.position, access, names, span });
        }
    }

    pub fn touches(&self, kind: Kind, range: &Range<Position>) -> &[Touch] {
        let all = self.touches.get(&kind).map_or(&[][..], Vec::as_slice);
        let from = all.partition_point(|touch| touch.position < range.start);
        &all[from..from + all[from..].partition_point(|touch| touch.position < range.end)]
    }

    /// The names that are touched in one of these ways from a position on.
    pub fn touched(&self, from: Position, accesses: &[Access]) -> Vec<Name> {
        let recent =
            self.touches.values().flat_map(|all| all.iter().rev().take_while(|touch| touch.position >= from));
        recent
            .filter(|touch| accesses.contains(&touch.access))
            .flat_map(|touch| touch.names.iter().copied())
            .collect()
    }

    /// Forgets the touches from a position on, so that a loop's body can be visited again.
    pub fn forget(&mut self, from: Position) {
        for all in self.touches.values_mut() {
            all.truncate(all.partition_point(|touch| touch.position < from));
        }
    }

    pub fn siblings(&self, relation: Relation) -> Siblings {
        Siblings { relation, start: self.next(), regions: Vec::new() }
    }

    pub fn enter(&mut self, siblings: &mut Siblings) {
        let (own, relation) = (self.next()..self.next(), siblings.relation);
        self.regions.push(Region { parent: self.region, relation, group: own.clone(), own });
        self.region = Some(self.regions.len() - 1);
        siblings.regions.extend(self.region);
    }

    /// Ends the current branch or operand, and gives its positions.
    pub fn leave(&mut self) -> Range<Position> {
        let end = self.next();
        let Some(region) = self.region.map(|index| &mut self.regions[index]) else { return end..end };
        region.own.end = end;
        self.region = region.parent;
        region.own.clone()
    }

    pub fn close(&mut self, siblings: Siblings) {
        for index in siblings.regions {
            self.regions[index].group = siblings.start..self.next();
        }
    }

    /// The positions of the operands beside a point, at any level.
    pub fn beside(&self, point: Point) -> impl Iterator<Item = Range<Position>> {
        let regions = std::iter::successors(point.region, |&index| self.regions[index].parent);
        let operands =
            regions.map(|index| &self.regions[index]).filter(|it| it.relation == Relation::Unordered);
        operands.flat_map(|Region { own, group, .. }| [group.start..own.start, own.end..group.end])
    }

    pub fn around(&self, point: Point) -> Around {
        self.arrange(point, true)
    }

    /// As `around`, but without the operands beside the point, whose order is not known.
    pub fn strictly_around(&self, point: Point) -> Around {
        self.arrange(point, false)
    }

    fn arrange(&self, point: Point, with_siblings: bool) -> Around {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let (mut low, mut high) = (point.position, point.position + 1);
        let regions = std::iter::successors(point.region, |&index| self.regions[index].parent);
        for Region { relation, own, group, .. } in regions.map(|index| &self.regions[index]) {
            before.push(own.start..low);
            after.push(high..own.end);
            if with_siblings && *relation == Relation::Unordered {
                after.extend([group.start..own.start, own.end..group.end]);
            }
            (low, high) = (group.start, group.end);
        }
        before.push(0..low);
        after.push(high..Position::MAX);
        before.retain(|range| !range.is_empty());
        after.retain(|range| !range.is_empty());
        Around { before, after }
    }
}
