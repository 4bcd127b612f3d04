//! The stores that turn a dead cell into a new one.

use super::symbolic::{Store, StoreKind};
use crate::reuse::analysis::{Content, Memory, Trace, Value};
use crate::reuse::core::{Constant, Kind, Layout, TypeId};

/// What an allocation, or a helper that is handed a cell, wants in it.
pub struct Wanted {
    pub layout: Layout,
    /// Its type may be opaque.
    pub kind: Kind,
    /// `None` where a helper computes the value itself.
    pub fields: Vec<Option<Value>>,
}

fn immediate(trace: &Trace, value: Option<Value>) -> Option<i64> {
    match trace.heap.memory(value?) {
        Memory::Constant(Constant::Immediate(bits)) => Some(*bits),
        _ => None,
    }
}

fn old_immediate(trace: &Trace, old: Content) -> Option<i64> {
    match old.constant {
        Some(Constant::Immediate(bits)) => Some(bits),
        _ => immediate(trace, old.value),
    }
}

pub fn is_unchanged(trace: &Trace, old: Content, new: Option<Value>) -> bool {
    new.is_some() && old.value == new
        || immediate(trace, new).is_some_and(|bits| old_immediate(trace, old) == Some(bits))
}

/// Every field whose value is not known to stay the same.
pub fn stores(trace: &Trace, kind: Kind, contents: &[Content], wanted: &Wanted) -> Vec<Store> {
    let types = trace.heap.types;
    let (old_types, new_types) = (types.fields(kind), types.fields(wanted.kind));
    let store = |(field, (&old, &new)): (usize, (&Content, &Option<Value>))| {
        let (old_type, new_type) =
            (old_types[field], new_types.get(field).copied().unwrap_or(TypeId::OPAQUE));
        let constants = [old_immediate(trace, old).is_some(), immediate(trace, new).is_some()];
        let are_immediates = |[old, new]: [bool; 2]| (old || constants[0]) && (new || constants[1]);
        // A call on a field's old value mostly returns that very cell, updated in place.
        let often_same = old.value.is_none() || old_type == new_type && types.has_cells(new_type);
        let kind = match () {
            _ if wanted.layout.flat => StoreKind::Float,
            _ if are_immediates([kind, wanted.kind].map(|kind| types.declares_immediate(kind, field))) => {
                StoreKind::Immediate
            }
            _ if are_immediates([old_type, new_type].map(|ty| ty == TypeId::IMMEDIATE)) => StoreKind::Tested,
            _ if often_same => StoreKind::IfChanged,
            _ => StoreKind::Barrier,
        };
        (!is_unchanged(trace, old, new)).then_some(Store { field, kind })
    };
    contents.iter().zip(&wanted.fields).enumerate().filter_map(store).collect()
}

pub fn cost(stores: &[Store]) -> usize {
    stores.iter().map(|store| if store.kind >= StoreKind::IfChanged { 3 } else { 1 }).sum()
}

/// A helper whose field is declared an immediate stores there without the barrier.
pub fn fits_helper(trace: &Trace, kind: Kind, wanted: Kind) -> bool {
    let types = trace.heap.types;
    (0..types.fields(wanted).len())
        .all(|field| !types.declares_immediate(wanted, field) || types.declares_immediate(kind, field))
}
