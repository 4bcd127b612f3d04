//! The checker of alias types, after Smith, Walker and Morrisett, "Alias Types".
//!
//! Memory types prove the reused cell linear, so each store is a strong update of the constraint
//! `cell ↦ ⟨fields⟩`. Fields have singleton types, which say what word they hold.
//!
//! | Rule | Holds when |
//! |---|---|
//! | `Field` | Every field ends as the new constructor's operand: it is stored, or already holds that very word. |
//! | `LateRead` | No write spoils a field before its last read. The compiler reads a pattern variable, or the name of a matched cell, wherever it is used, unless it is forced. |
//! | `LateRead`, parked | A field that is stored early spoils no read in the operands that run after it. |
//! | `Hole` | A cell with a hole is the function's result, and has no name until the loop that fills it returns. Nothing can tell that it was built early. |
//! | `Stack` | A form of a Stdlib function that recurses under `::` is a loop that never leaves its text. |
//! | `Unrolled` | A loop that turns several cells around at once only moves a list of immediates onto another. |

use super::effects::Act;
use super::locations::Loc;
use super::memory::{Cell, Cells, Type, Value};
use super::memory_types::Checker;
use super::slots::Slot;
use super::terms::{Fetched, Held, Need, Old, Term};
use super::{Rule, collector};
use crate::front::syntax::Span;
use crate::reuse::core::{Alloc, Constant, Donor, Expr, Kind, TypeId, Var};
use crate::reuse::plan::Reuse;

/// An operand that is stored before the others run.
pub struct Parked {
    pub field: usize,
    pub term: Term,
    /// The variables that can be read from the cell until its other fields are stored, as they were.
    pub spared: Vec<(Var, Term)>,
}

impl<'p> Checker<'_, 'p> {
    fn immediate(&self, value: Value) -> Option<i64> {
        match self.memory.get(value) {
            Type::Constant(Constant::Immediate(word)) => Some(*word),
            _ => None,
        }
    }

    /// Follows the stores of one reuse. `base` is the record before `with`.
    pub fn reuse(
        &mut self,
        alloc: &Alloc<Expr, TypeId>,
        reuse: &Reuse,
        fields: &[Term],
        hole: Option<usize>,
        base: Option<(Option<Kind>, Cell)>,
    ) {
        let types = self.memory.types;
        let kind = Kind { ty: alloc.ty, constructor: alloc.constructor.index };
        let is_immediate = |field: usize| {
            types.declares_immediate(kind, field) || self.immediate(fields[field].value).is_some()
        };
        let mut needs = match collector::stores(
            types.constructor(alloc.constructor),
            &reuse.stores,
            hole,
            is_immediate,
        ) {
            Ok(needs) => needs,
            Err(rule) => return self.refuse(rule),
        };
        let skipped =
            |field: &usize| Some(*field) != hole && reuse.stores.iter().all(|store| store.field != *field);
        needs.extend((0..fields.len()).filter(skipped).map(|field| Need::Holds(field, fields[field].value)));
        self.take(reuse.donor, base.map(|(kind, cell)| Held::new(kind, &cell, &[], Fetched::new())), &needs);
    }

    /// Runs the operand that a reuse parks in its cell. That store spoils no other field, so the variables
    /// of those fields can still be read in the other operands.
    pub fn park(&mut self, alloc: &'p Alloc<Expr, TypeId>, reuse: &Reuse) -> Option<Parked> {
        let field = reuse.parked?;
        let held =
            self.held.iter().rfind(|held| Donor::Matched(held.0) == reuse.donor).map(|held| held.1.clone());
        let (Some(held), Some(Some(operand)), 0) = (held, alloc.fields.get(field), reuse.when) else {
            self.refuse(Rule::NoCell);
            return None;
        };
        let term = self.expr(operand);
        let others = held.fields.iter().enumerate().filter(|old| old.0 != field);
        let values: Vec<_> = others.filter_map(|old| old.1.value).collect();
        let mut spared = Vec::new();
        for (&var, term) in self.variables.iter_mut().filter(|found| values.contains(&found.1.value)) {
            spared.push((var, term.clone()));
            term.cells.retain(|cell| cell.1 != held.root);
        }
        Some(Parked { field, term, spared })
    }

    /// Overwrites a donor that must meet these needs, and gives its cell if it is one of this function's.
    pub fn take(&mut self, donor: Donor, base: Option<Held>, needs: &[Need<Value>]) -> Option<Slot> {
        let held = match donor {
            Donor::Matched(cell) => self.held.iter().rfind(|held| held.0 == cell).map(|held| held.1.clone()),
            Donor::Base => base,
            Donor::Spare => {
                self.take_spare(needs);
                return None;
            }
        };
        let Some(held) = held else {
            self.refuse(Rule::NoCell);
            return None;
        };
        // The arm is never taken.
        if held.root == Loc::NONE {
            return None;
        }
        self.fetch(&held.above);
        self.write(held.kind, held.root);
        let kind = held.kind?;
        if let Some(rule) = needs.iter().find_map(|&need| self.unmet(need, kind, &held.fields)) {
            self.refuse(rule);
        }
        Some((kind, Cells::of(held.root)))
    }

    fn unmet(&self, need: Need<Value>, kind: Kind, fields: &[Old]) -> Option<Rule> {
        // A mutable field may have changed since the match.
        let declared = self.memory.types.constructor_of(kind).map_or(&[][..], |one| &one.fields);
        let old =
            |field: usize| fields.get(field).filter(|_| declared.get(field).is_some_and(|own| !own.mutable));
        let word =
            |field: usize| old(field).and_then(|old| old.immediate.or_else(|| self.immediate(old.value?)));
        let (met, rule) = match need {
            Need::Layout(layout) => (self.memory.types.layout(kind) == Some(layout), Rule::Layout),
            Need::Immediate(field) => {
                let declared = self.memory.types.declares_immediate(kind, field);
                (declared || word(field).is_some(), Rule::Barrier)
            }
            Need::Holds(field, value) => {
                let same = old(field).is_some_and(|old| old.value == Some(value));
                (same || word(field).is_some() && word(field) == self.immediate(value), Rule::Field)
            }
        };
        (!met).then_some(rule)
    }

    /// The needs go into the function's type, for each caller to meet.
    fn take_spare(&mut self, needs: &[Need<Value>]) {
        let Some(loc) = self.spare.filter(|_| self.body.is_some_and(|body| body.takes_spare)) else {
            return self.refuse(Rule::NoCell);
        };
        for need in needs {
            match need.map(|value| self.parameters.iter().position(|&parameter| parameter == value)) {
                Need::Holds(_, None) => self.refuse(Rule::Field),
                need => self.spare_needs.push((need.map(Option::unwrap_or_default), self.memory.span)),
            }
        }
        self.write(None, loc);
    }

    pub fn fetch(&mut self, cells: &Fetched) {
        cells.iter().for_each(|&(kind, loc)| self.memory.act(Act::Fetch, kind, loc));
    }

    /// A name that is forced is fetched for the last time at the start of its scope.
    pub fn force(&mut self, cells: &mut Fetched, scope: Option<Span>) {
        if let Some(scope) = scope {
            self.fetch(cells);
            self.forced.push((scope, std::mem::take(cells)));
        }
    }

    /// After a write: the names that are bound, but whose scope has not begun, are still to be fetched.
    pub fn fetch_before_scopes(&mut self) {
        let pending = self.forced.iter().filter(|(scope, _)| self.memory.span.end <= scope.start);
        let cells = pending.flat_map(|(_, cells)| cells.iter().copied()).collect();
        self.fetch(&cells);
    }
}
