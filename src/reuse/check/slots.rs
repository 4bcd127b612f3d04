//! A value as it crosses a call or the head of a loop: a flat list of slots, each the cells of one kind.

use super::effects::Act;
use super::locations::{Given, Loc, Origin, Time};
use super::memory::{Cell, Cells, Memory, Type, Value};
use crate::front::syntax::Span;
use crate::reuse::core::{ConstructorId, Kind, TypeId, Types};
use smallvec::SmallVec;
use std::ops::Range;

/// The fields of records and tuples have slots of their own, down to this depth.
const DEPTH: usize = 2;

pub type Slot = (Kind, Cells);

/// A slot with the locations of one run of a body left out.
#[derive(Clone, PartialEq)]
pub struct Outline {
    pub kind: Kind,
    /// The locations from before the body that it may hold, in order.
    pub older: SmallVec<[Loc; 4]>,
    pub allocated: bool,
    pub literal: Option<Span>,
    pub unshared: Given,
    /// What proves it disjoint from the other slots.
    pub apart: Given,
}

impl Outline {
    pub fn empty(kind: Kind) -> Self {
        let (unshared, apart) = (Given::NOTHING, Given::NOTHING);
        Self { kind, older: SmallVec::new(), allocated: false, literal: None, unshared, apart }
    }

    pub fn include(&mut self, loc: Loc) {
        if let Err(at) = self.older.binary_search(&loc) {
            self.older.insert(at, loc);
        }
    }

    pub fn join(&mut self, other: &Self) {
        other.older.iter().for_each(|&loc| self.include(loc));
        self.allocated |= other.allocated;
        self.literal = self.literal.or(other.literal);
        self.unshared |= other.unshared;
        self.apart |= other.apart;
    }
}

fn record(types: &Types, ty: TypeId, depth: usize) -> Option<Kind> {
    types.product(ty).filter(|_| depth > 0 && !types.is_recursive(ty))
}

/// The kind of each slot of these types.
pub fn kinds(types: &Types, of: impl Iterator<Item = TypeId>) -> Vec<Kind> {
    let (mut kinds, mut pending) = (Vec::new(), Vec::from_iter(of.map(|ty| (ty, DEPTH))));
    pending.reverse();
    while let Some((ty, depth)) = pending.pop() {
        match record(types, ty, depth) {
            _ if !types.has_cells(ty) => {}
            Some(kind) => {
                kinds.extend(types.layout(kind).map(|_| kind));
                pending.extend(types.fields(kind).iter().rev().map(|&field| (field, depth - 1)));
            }
            None => kinds.extend(types.kinds(ty).iter()),
        }
    }
    kinds
}

impl Memory<'_> {
    pub fn slots(&mut self, values: impl IntoIterator<Item = (Value, TypeId)>) -> Vec<Slot> {
        let mut slots = Vec::new();
        values.into_iter().for_each(|(value, ty)| self.take_apart(value, ty, DEPTH, &mut slots));
        slots
    }

    fn take_apart(&mut self, value: Value, ty: TypeId, depth: usize, slots: &mut Vec<Slot>) {
        let (value, types) = (self.cast(value, ty), self.types);
        if !types.has_cells(ty) {
            return;
        }
        let Some((kind, decl)) = record(types, ty, depth).zip(types.decl_of(ty)) else {
            return slots
                .extend(types.kinds(ty).iter().copied().zip(self.summarise(value, ty).iter().copied()));
        };
        let (_, cell) = self.open(value, ConstructorId { decl, index: 0 });
        slots.extend(types.layout(kind).map(|_| (kind, Cells::of(cell.root))));
        for (&field, &ty) in cell.fields.iter().zip(types.fields(kind).iter()) {
            self.take_apart(field, ty, depth - 1, slots);
        }
    }

    /// The value of type `ty` that has the next of these slots.
    pub fn assemble(&mut self, ty: TypeId, slots: &mut impl Iterator<Item = Cells>) -> Value {
        self.put_together(ty, DEPTH, slots)
    }

    fn put_together(&mut self, ty: TypeId, depth: usize, slots: &mut impl Iterator<Item = Cells>) -> Value {
        let types = self.types;
        if !types.has_cells(ty) {
            return self.value(Type::Foreign);
        }
        if let Some(kind) = record(types, ty, depth) {
            let root = types.layout(kind).and_then(|_| slots.next()).map_or(Loc::FOREIGN, |cells| cells.loc);
            let fields =
                types.fields(kind).iter().map(|&ty| self.put_together(ty, depth - 1, slots)).collect();
            return self.value(Type::Concrete(kind, Cell { root, fields }));
        }
        // A chain has no cell twice.
        let chain = types.is_linear(ty);
        let cells =
            |(kind, cells): (&Kind, Cells)| if chain && kind.ty == ty { Cells::of(cells.loc) } else { cells };
        self.value(Type::Summary(ty, types.kinds(ty).iter().zip(slots).map(cells).collect()))
    }

    pub fn read_slots(&mut self, slots: &[Slot]) {
        slots.iter().for_each(|&(kind, cells)| self.act(Act::Read, kind, cells.loc));
    }

    /// What proves one slot disjoint from the others.
    pub fn apart(&mut self, slots: &[Slot], index: usize) -> Given {
        let ((kind, own), mut given) = (slots[index], Given::NOTHING);
        for (other, slot) in slots.iter().enumerate().filter(|_| own.loc.is_named()) {
            if slot.0 == kind && other != index && given != Given::IMPOSSIBLE {
                given |= self.locations.disjoint(own.loc, slot.1.loc);
            }
        }
        given
    }

    /// Leaves out the locations from `floor` on. A slot is foreign if any of its leaves is `kept`.
    pub fn outline(&mut self, slots: &[Slot], floor: Loc, kept: impl Fn(Loc) -> bool) -> Vec<Outline> {
        let outline = |(index, &(kind, cells)): (usize, &Slot)| {
            let apart = self.apart(slots, index);
            let mut outline = Outline { unshared: cells.unshared, apart, ..Outline::empty(kind) };
            for leaf in self.locations.leaves(cells.loc, floor) {
                match self.locations.origin(leaf) {
                    _ if leaf < floor => outline.older.push(leaf),
                    Origin::Literal(span) => outline.literal = Some(*span),
                    _ => outline.allocated = true,
                }
            }
            if self.locations.leaves(cells.loc, Loc::NONE).into_iter().any(&kept) {
                outline.include(Loc::FOREIGN);
            }
            outline
        };
        slots.iter().enumerate().map(outline).collect()
    }

    /// New locations for outlines, as they are after a call or a loop that made these `writes`.
    pub fn survivors(&mut self, outlines: &[Outline], writes: &Range<Time>) -> Vec<Cells> {
        // Any two slots of a kind may hold the same new cell.
        let mut made: SmallVec<[(Kind, bool, Loc); 8]> = SmallVec::new();
        let locations = &mut self.locations;
        let sources = |outline: &Outline| {
            let mut from = outline.older.iter().fold(Loc::NONE, |all, &loc| locations.union(all, loc));
            let new = [outline.allocated.then_some(Origin::Allocated), outline.literal.map(Origin::Literal)];
            for origin in new.into_iter().flatten() {
                let key = (outline.kind, matches!(origin, Origin::Allocated));
                let known = made.iter().find(|made| (made.0, made.1) == key).map(|made| made.2);
                let loc = known.unwrap_or_else(|| locations.add(origin));
                made.push((key.0, key.1, loc));
                from = locations.union(from, loc);
            }
            from
        };
        let sources: Vec<_> = outlines.iter().map(sources).collect();
        let batch = locations.batch();
        locations.spend(outlines.len());
        let survivor = |(outline, from): (&Outline, Loc)| match from.is_named() {
            true => Cells {
                loc: locations.add(Origin::Survivor {
                    from,
                    batch,
                    apart: outline.apart,
                    writes: writes.clone(),
                }),
                unshared: outline.unshared,
            },
            false => Cells::of(from),
        };
        outlines.iter().zip(sources).map(survivor).collect()
    }
}
