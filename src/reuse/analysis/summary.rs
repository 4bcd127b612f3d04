//! The memory type of a function, ∀A. A → ∃X. (result, used), and the widening that produces it.

use super::formula::{Callee, Family, Formula, Meaning, Names, Purpose, include};
use super::guard::{Flag, Guard};
use super::memory::{Slot, slot_kinds};
use super::name::{Name, Union};
use super::timeline::{Access, Position};
use crate::reuse::core::{Instance, Kind, Table, Types};
use rustc_hash::FxHashSet;
use std::ops::Range;

#[derive(Clone, PartialEq)]
pub struct Summary {
    /// What the function may do to each slot of its parameters.
    pub parameters: Vec<Accesses>,
    pub result: Vec<Widened>,
    pub returns: bool,
    pub failure: Option<Failure>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Accesses {
    pub kind: Kind,
    pub uses: bool,
    pub compares: bool,
    pub keeps: bool,
}

/// One slot of a result, in terms of the names that were there before.
#[derive(Clone, PartialEq)]
pub struct Widened {
    pub kind: Kind,
    /// In a summary, these are parameter slots: see `Widened::slots`.
    pub older: Union,
    pub fresh: bool,
    pub literal: bool,
    pub unshared: Guard,
    /// When it has no cell in common with the result's other slots.
    pub apart: Guard,
}

impl Summary {
    /// The least memory type, where a fixpoint starts.
    pub fn bottom(instance: &Instance, types: &Types) -> Self {
        let kinds = instance.parameters.iter().flat_map(|parameter| slot_kinds(types, parameter.1));
        Self {
            parameters: kinds
                .map(|kind| Accesses { kind, uses: false, compares: false, keeps: false })
                .collect(),
            result: slot_kinds(types, instance.result).into_iter().map(Widened::empty).collect(),
            returns: false,
            failure: None,
        }
    }

    /// The type of a function that may do anything.
    pub fn top(instance: &Instance, types: &Types) -> Self {
        let mut summary = Self { returns: true, ..Self::bottom(instance, types) };
        summary.parameters.iter_mut().for_each(|slot| slot.keeps = true);
        summary.result.iter_mut().for_each(|slot| slot.older.push(Name::SHARED));
        summary
    }

    pub fn join(&mut self, other: &Self) {
        for (slot, other) in self.parameters.iter_mut().zip(&other.parameters) {
            slot.uses |= other.uses;
            slot.compares |= other.compares;
            slot.keeps |= other.keeps;
        }
        self.result.iter_mut().zip(&other.result).for_each(|(slot, other)| slot.join(other));
        self.returns |= other.returns;
    }

    pub fn has_literal(&self) -> bool {
        self.result.iter().any(|slot| slot.literal)
    }
}

impl Accesses {
    pub fn strongest(self) -> Option<Access> {
        [(self.keeps, Access::Escape), (self.compares, Access::Compare), (self.uses, Access::Use)]
            .into_iter()
            .find_map(|(done, access)| done.then_some(access))
    }
}

impl Widened {
    pub fn empty(kind: Kind) -> Self {
        Self {
            kind,
            older: Union::new(),
            fresh: false,
            literal: false,
            unshared: Guard::ALWAYS,
            apart: Guard::ALWAYS,
        }
    }

    pub fn join(&mut self, other: &Self) {
        include(&mut self.older, &other.older);
        self.fresh |= other.fresh;
        self.literal |= other.literal;
        self.unshared &= other.unshared;
        self.apart &= other.apart;
    }

    /// Puts a call's arguments in the place of A, and `unshared` in the place of their βns. Cells that the
    /// call won't make as mutable blocks are shared.
    pub fn instantiate(
        &self,
        arguments: &[Slot],
        unshared: &[Guard],
        makes_literals: bool,
        makes_cells: bool,
    ) -> Self {
        let mut older = Union::new();
        self.slots().for_each(|index| include(&mut older, &arguments[index].1.names));
        if self.is_shared() || self.literal && !makes_literals || self.fresh && !makes_cells {
            include(&mut older, &[Name::SHARED]);
        }
        let substitute = |flag| if let Flag::Unshared(index) = flag { unshared[index] } else { Guard::NEVER };
        let [unshared, apart] = [self.unshared, self.apart].map(|guard| {
            guard.flags().map_or(Guard::NEVER, |flags| Guard::all(flags.iter().map(substitute)))
        });
        Self {
            kind: self.kind,
            older,
            fresh: self.fresh,
            literal: self.literal && makes_literals,
            unshared,
            apart,
        }
    }

    pub fn is_shared(&self) -> bool {
        self.older.first() == Some(&Name::SHARED)
    }

    /// The parameter slots in a summary's result.
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        self.older.iter().filter_map(|name| name.slot())
    }
}

/// When one slot has no cell in common with the others.
pub fn apart(names: &mut Names, slots: &[Slot], index: usize, purpose: Purpose) -> Guard {
    let (kind, own) = &slots[index];
    if !own.is_followed() {
        return Guard::ALWAYS;
    }
    let others = slots.iter().enumerate().filter(|(other, slot)| *other != index && slot.0 == *kind);
    Guard::all(others.map(|(_, slot)| names.disjoint(&own.names, &slot.1.names, purpose)))
}

/// Replaces every name from `floor` on by its bound, and all that were allocated by one X.
/// A cell that may have escaped since is shared.
pub fn widen(names: &mut Names, slots: &[Slot], floor: Name, escaped: &FxHashSet<Name>) -> Vec<Widened> {
    let widen_slot = |(index, (kind, formula)): (usize, &Slot)| {
        let mut slot = Widened {
            unshared: formula.unshared,
            apart: apart(names, slots, index, Purpose::Sharing),
            ..Widened::empty(*kind)
        };
        for name in names.expand(formula.names.iter().copied(), floor, false) {
            match names.meaning(name) {
                _ if name < floor => include(&mut slot.older, &[name]),
                Meaning::Fresh(_) => slot.fresh = true,
                Meaning::Literal(..) => slot.literal = true,
                _ => continue,
            }
            if escaped.contains(&name) {
                include(&mut slot.older, &[Name::SHARED]);
            }
        }
        slot
    };
    slots.iter().enumerate().map(widen_slot).collect()
}

/// Makes the names for a widened result whose `older` names are those of the current function.
pub fn name_results(
    names: &mut Names,
    result: &[Widened],
    during: &Range<Position>,
    call: Option<Callee>,
    literal: Family,
) -> Vec<Formula> {
    let mut bounds: Vec<_> = result.iter().map(|slot| slot.older.clone()).collect();
    let mut made: Vec<(Kind, bool, Name)> = Vec::new();
    for (slot, bound) in result.iter().zip(&mut bounds) {
        for constant in [(slot.fresh, false), (slot.literal, true)]
            .into_iter()
            .filter_map(|(has, constant)| has.then_some(constant))
        {
            let known = made.iter().find(|made| (made.0, made.1) == (slot.kind, constant)).map(|made| made.2);
            let meaning = if constant { Meaning::Literal(None, literal) } else { Meaning::Fresh(None) };
            let name = known.unwrap_or_else(|| names.add(meaning, Union::new()));
            made.push((slot.kind, constant, name));
            include(bound, &[name]);
        }
    }
    let family = names.family();
    let formula = |(index, (slot, bound)): (usize, (&Widened, Union))| {
        if bound.iter().all(|&name| name == Name::SHARED) {
            return Formula { names: bound, unshared: Guard::ALWAYS };
        }
        let meaning = Meaning::Result {
            family,
            apart: slot.apart,
            during: during.clone(),
            call: call.map(|call| (call, index)),
        };
        Formula { unshared: slot.unshared, ..Formula::of(names.add(meaning, bound)) }
    };
    result.iter().zip(bounds).enumerate().map(formula).collect()
}

pub type Summaries = Table<Summary>;

/// Why an instance has no trace. Its memory type is then the worst one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Budget,
    /// One operand assigns a local ref that another uses, here or among the arguments of a call to this function, or a `when` assigns one.
    UnorderedRef,
}
