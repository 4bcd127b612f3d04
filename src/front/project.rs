//! A whole project, typed. After a change, only the units that it can reach are typed again.

use super::decls::Decls;
use super::ids::{DeclId, FileId, GateKey, GlobalId, UnitId};
use super::infer::{Context, Inferrer};
use super::order::Order;
use super::resolve::Resolver;
use super::resolved::Resolved;
use super::rows;
use super::survey::Survey;
use super::syntax::{Node, Span, Tree};
use super::tree::{Code, ExprId, Item, LambdaId, LocalKind};
use super::types::{Ty, TypeTable};
use super::typing::{Typing, Typings};
use super::unit::Unit;
use super::values::Gate;
use crate::workers;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

pub struct Project<'u> {
    pub units: &'u [Unit],
    /// By `FileId`. A file that does not parse has none.
    pub trees: Vec<Option<Arc<Tree>>>,
    pub decls: Decls,
    pub(super) order: Order,
    survey: Survey,
    /// By `UnitId`.
    typed: Vec<Arc<TypedUnit>>,
}

pub struct TypedUnit {
    pub names: Resolved,
    pub types: Typings,
}

/// One item with all that is known of it.
#[derive(Clone, Copy)]
pub struct TypedItem<'p> {
    pub unit: UnitId,
    /// Its place in the unit.
    pub index: usize,
    pub item: &'p Item,
    pub code: &'p Code,
    pub typing: &'p Typing,
    pub tree: &'p Tree,
}

/// A unit that is finished, and whether what other units held of it has lost its meaning.
type Slot = OnceLock<(Arc<TypedUnit>, bool)>;

impl<'u> Project<'u> {
    pub fn new(units: &'u [Unit], trees: Vec<Option<Arc<Tree>>>) -> Self {
        let survey = Survey::of(&trees, units);
        let mut project = Self {
            units,
            trees,
            decls: Decls::default(),
            order: Order::default(),
            survey,
            typed: Vec::new(),
        };
        project.type_units(&[]);
        project
    }

    /// The new texts declare the same types, and give every old name its old type.
    pub fn replace(&mut self, changed: Vec<(FileId, Tree)>) {
        let mut is_changed = vec![false; self.trees.len()];
        for (file, tree) in changed {
            (self.trees[file.0], is_changed[file.0]) = (Some(Arc::new(tree)), true);
        }
        self.type_units(&is_changed);
    }

    fn type_units(&mut self, is_changed: &[bool]) {
        let (order, old) = (Order::of(self.units, &self.trees), std::mem::take(&mut self.typed));
        let (library, numberings) =
            (old.first().cloned(), Vec::from_iter(old.iter().map(|unit| unit.names.numbering())));
        // A unit that has changed is freed first, so that the new one takes its memory.
        let units = old.into_par_iter().skip(1).zip(self.units);
        let old = Vec::from_par_iter(
            units.map(|(old, unit)| unit.files().all(|file| !is_changed[file.0]).then_some(old)),
        );
        self.decls = Decls::with_slots(self.units.len() + 1);
        let slots = Vec::from_iter((0..=self.units.len()).map(|_| Slot::new()));
        let finished = |id: UnitId| slots[id.slot()].get().expect("a unit comes after those that it sees");
        let finish = |id: UnitId, unit: Arc<TypedUnit>, is_reshaped| {
            self.decls.publish(id, &unit.names.decls);
            slots[id.slot()].get_or_init(|| (unit, is_reshaped));
        };
        let resolver = |id| Resolver::new(id, &self.trees, &self.survey, &self.decls);
        let typed = |id, names| Arc::new(self.infer(id, names, &|other| &*finished(other).0));

        let library = library.unwrap_or_else(|| typed(UnitId::LIBRARY, resolver(UnitId::LIBRARY).library()));
        finish(UnitId::LIBRARY, library.clone(), false);
        workers::in_order(order.seen.iter(), |index| {
            let (id, unit, seen) = (UnitId::of(index), &self.units[index], &order.seen[index]);
            let is_current = self.order.seen.get(index) == Some(seen)
                && !seen.iter().any(|&other| finished(UnitId::of(other)).1);
            if let Some(Some(old)) = old.get(index).filter(|_| is_current) {
                return finish(id, old.clone(), false);
            }
            let earlier =
                BTreeMap::from_iter(seen.iter().map(|&other| (other, &finished(UnitId::of(other)).0.names)));
            let new = typed(id, resolver(id).unit(index, unit, &library.names, &earlier));
            let is_reshaped = !is_current || numberings[id.slot()] != new.names.numbering();
            finish(id, new, is_reshaped);
        });
        self.typed = slots.into_iter().filter_map(Slot::into_inner).map(|slot| slot.0).collect();
        self.order = order;
    }

    fn infer<'f>(
        &self,
        id: UnitId,
        names: Resolved,
        finished: &dyn Fn(UnitId) -> &'f TypedUnit,
    ) -> TypedUnit {
        self.decls.publish(id, &names.decls);
        let mut unit = TypedUnit { names, types: Vec::new() };
        for (index, item) in unit.names.items.iter().enumerate() {
            let globals = |global: GlobalId| {
                if global.unit == id { &unit } else { finished(global.unit) }.type_of(global)
            };
            let (decls, survey, disguises) = (&self.decls, &self.survey, &unit.names.disguises);
            let context = Context { decls, survey, disguises, index, globals: &globals, row: None };
            let typing = Inferrer::new(context, self.tree(item.file), item).item();
            unit.types.push(typing);
        }
        unit
    }

    /// Types the polymorphic variants that have no named type. That is a guess in part, so no pass may come after it.
    pub fn guess_rows(&mut self) {
        let blank = |id| Some((id, rows::blank(&self.unit(id).names.items, &self.unit(id).types)?));
        let (units, blanks): (Vec<_>, Vec<_>) = self.in_order().skip(1).filter_map(blank).unzip();
        self.decls.set_rows(blanks);
        let learn = |(index, &id): (usize, &UnitId)| {
            let typings = self.with_row(id, DeclId::row(index), None);
            (
                rows::filled(
                    DeclId::row(index),
                    &self.unit(id).names.items,
                    &typings,
                    &self.decls,
                    &self.survey,
                ),
                typings,
            )
        };
        let (filled, learnt): (Vec<_>, Vec<_>) = units.par_iter().enumerate().map(learn).unzip();
        self.decls.set_rows(filled);
        let guess =
            |(index, &id): (usize, &UnitId)| self.with_row(id, DeclId::row(index), Some(&learnt[index]));
        let guessed = Vec::from_par_iter(units.par_iter().enumerate().map(guess));
        for (id, guessed) in units.into_iter().zip(guessed) {
            let unit = Arc::get_mut(&mut self.typed[id.slot()]).expect("only the project holds a unit");
            unit.types.iter_mut().zip(guessed).for_each(|(old, new)| *old = new.or(old.take()));
        }
    }

    /// The items take each other's types from `learnt`, if there is that, so that a guess stays within its item.
    fn with_row(&self, id: UnitId, row: DeclId, learnt: Option<&Typings>) -> Typings {
        let (unit, mut typings) = (self.unit(id), Typings::new());
        for (index, (item, earlier)) in unit.names.items.iter().zip(&unit.types).enumerate() {
            let globals = |global: GlobalId| {
                let own = Some(global).filter(|global| global.unit == id);
                let own = own.and_then(|own| unit.type_in(learnt.unwrap_or(&typings), own));
                own.or_else(|| self.unit(global.unit).type_of(global))
            };
            let (decls, survey, disguises) = (&self.decls, &self.survey, &unit.names.disguises);
            let infer = |earlier| {
                let row = Some((row, earlier));
                let context = Context { decls, survey, disguises, index, globals: &globals, row };
                Inferrer::new(context, self.tree(item.file), item).item()
            };
            let is_learnt = |new: &Typing| {
                learnt.is_none_or(|learnt| rows::has_same_uses(&item.code, new, &learnt[index]))
            };
            let typing = earlier.as_ref().and_then(infer).filter(is_learnt);
            typings.push(typing);
        }
        typings
    }

    /// Frees all else.
    pub fn into_trees(self) -> Vec<Option<Arc<Tree>>> {
        self.typed.into_par_iter().for_each(drop);
        self.trees
    }

    /// Of a file that has code or gates.
    pub fn tree(&self, file: FileId) -> &Tree {
        self.trees[file.0].as_ref().expect("only a file that parses is read")
    }

    pub fn unit(&self, id: UnitId) -> &TypedUnit {
        &self.typed[id.slot()]
    }

    /// The library, and then each unit after those whose code it can name.
    pub fn in_order(&self) -> impl Iterator<Item = UnitId> {
        [UnitId::LIBRARY].into_iter().chain(self.order.code.iter().map(|&index| UnitId::of(index)))
    }

    /// `None` for an item that could not be typed.
    pub fn item(&self, unit: UnitId, index: usize) -> Option<TypedItem<'_>> {
        let TypedUnit { names, types } = self.unit(unit);
        let (item, typing) = (&names.items[index], types[index].as_ref()?);
        Some(TypedItem { unit, index, item, code: &item.code, typing, tree: self.tree(item.file) })
    }

    /// The user's items that could be typed.
    pub fn items(&self) -> impl Iterator<Item = TypedItem<'_>> {
        let items =
            move |unit| (0..self.unit(unit).types.len()).filter_map(move |index| self.item(unit, index));
        self.in_order().skip(1).flat_map(items)
    }

    /// The definition of a function of a structure.
    pub fn function(&self, id: GlobalId) -> Option<(TypedItem<'_>, LambdaId)> {
        let global = &self.unit(id.unit).names.globals[id.index as usize];
        let item = self.item(id.unit, global.item)?;
        let LocalKind::Function(lambda) = item.code.locals[global.local].kind else { return None };
        Some((item, lambda))
    }

    pub fn gate(&self, key: GateKey) -> &Gate {
        &self.unit(key.unit).names.gates[key.index as usize]
    }
}

impl TypedUnit {
    pub fn type_of(&self, id: GlobalId) -> Option<(&TypeTable, Ty)> {
        self.type_in(&self.types, id)
    }

    fn type_in<'t>(&self, types: &'t Typings, id: GlobalId) -> Option<(&'t TypeTable, Ty)> {
        let global = &self.names.globals[id.index as usize];
        let typing = types[global.item].as_ref()?;
        Some((&typing.table, typing.locals[global.local].ty))
    }
}

impl<'p> TypedItem<'p> {
    pub fn node(self, id: ExprId) -> Node<'p> {
        self.tree.node(self.code.exprs[id].node)
    }

    /// With the parentheses around it.
    pub fn span(self, id: ExprId) -> Span {
        self.node(id).wrapped().span()
    }
}
