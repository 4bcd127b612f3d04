//! The paper's memory types μ, with summarisation α, concretisation γ and the join ⊔ of its figure 3.

use super::effects::{Act, Effect, Effects};
use super::locations::{Batch, Given, Loc, Locations, Origin, Time};
use crate::front::syntax::Span;
use crate::reuse::core::{Constant, ConstructorId, Kind, TypeId, Types};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// A singleton type: two expressions that have the same one give the same word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

/// The paper's L with its sharing flag.
#[derive(Clone, Copy)]
pub struct Cells {
    pub loc: Loc,
    pub unshared: Given,
}

#[derive(Clone)]
pub enum Type {
    /// Of an expression that does not return.
    Never,
    Constant(Constant),
    /// All of its cells are foreign.
    Foreign,
    /// The cells of each kind of the type.
    Summary(TypeId, Rc<[Cells]>),
    /// A cell of this kind, or a constant of its type.
    Concrete(Kind, Cell),
}

#[derive(Clone)]
pub struct Cell {
    pub root: Loc,
    pub fields: Rc<[Value]>,
}

/// The branches that meet in one place, and the joins that have been made there.
pub struct Junction {
    batch: Batch,
    /// Those of the branches that give a value, then those of the branches that never return.
    effects: Vec<Range<Time>>,
    known: FxHashMap<Vec<Value>, Value>,
}

pub struct Memory<'p> {
    pub types: &'p Types,
    pub locations: Locations,
    pub effects: Effects,
    /// The expression being typed.
    pub span: Span,
    /// With each, its summary once that is known.
    values: Vec<(Type, Option<Rc<[Cells]>>)>,
    opened: FxHashMap<(Value, ConstructorId), Cell>,
}

impl Cells {
    pub fn of(loc: Loc) -> Self {
        Self { loc, unshared: Given::NOTHING }
    }
}

impl Junction {
    /// The join of these values, if it is there already.
    pub fn joined(&self, values: &[Value]) -> Option<Value> {
        let same = values.first().filter(|&first| values.iter().all(|value| value == first));
        same.or_else(|| self.known.get(values)).copied()
    }
}

impl<'p> Memory<'p> {
    pub fn new(types: &'p Types, fuel: usize) -> Self {
        let (locations, effects) = (Locations::new(fuel), Effects::default());
        Self {
            types,
            locations,
            effects,
            span: Span::default(),
            values: Vec::new(),
            opened: Default::default(),
        }
    }

    /// The value that will be made next.
    pub fn next(&self) -> Value {
        Value(self.values.len() as u32)
    }

    pub fn value(&mut self, ty: Type) -> Value {
        let value = self.next();
        self.values.push((ty, None));
        value
    }

    pub fn get(&self, value: Value) -> &Type {
        &self.values[value.0 as usize].0
    }

    pub fn ocaml_type(&self, value: Value) -> Option<TypeId> {
        match self.get(value) {
            Type::Summary(ty, _) | Type::Concrete(Kind { ty, .. }, _) => Some(*ty),
            Type::Never | Type::Constant(_) | Type::Foreign => None,
        }
    }

    pub fn act(&mut self, act: Act, kind: Kind, loc: Loc) {
        self.effects.record(Effect { act, kind: Some(kind), loc, span: self.span }, &mut self.locations);
    }

    /// Does something to every cell that a value reaches.
    pub fn act_deeply(&mut self, act: Act, value: Value) {
        if let Some(ty) = self.ocaml_type(value) {
            let summary = self.summarise(value, ty);
            for (&kind, cells) in self.types.kinds(ty).iter().zip(summary.iter()) {
                self.act(act, kind, cells.loc);
            }
        }
    }

    /// Cells are told apart by type, so those of a value that changes its type can't be followed.
    pub fn cast(&mut self, value: Value, ty: TypeId) -> Value {
        match self.ocaml_type(value) {
            Some(own) if own != ty => {
                self.act_deeply(Act::Keep, value);
                self.value(Type::Foreign)
            }
            _ => value,
        }
    }

    /// A cast of a value whose constructor is known. It reaches only what that constructor's fields do.
    pub fn cast_cell(&mut self, value: Value, to: Kind) -> Value {
        let Some(decl) = self.types.decl_of(to.ty) else { return self.cast(value, to.ty) };
        let constructor = ConstructorId { decl, index: to.constructor };
        let (from, cell) = self.open(value, constructor);
        if cell.fields.is_empty() {
            return self.value(Type::Constant(Constant::Other));
        }
        if from == Some(to) {
            return self.value(Type::Concrete(to, cell));
        }
        from.inspect(|&from| self.act(Act::Keep, from, cell.root));
        cell.fields.iter().for_each(|&field| self.act_deeply(Act::Keep, field));
        let foreign = self.uniform(constructor, Loc::FOREIGN, &Type::Foreign);
        self.value(Type::Concrete(to, foreign))
    }

    /// α, of a value that has been cast to `ty`.
    pub fn summarise(&mut self, value: Value, ty: TypeId) -> Rc<[Cells]> {
        let (kind, cell) = match &self.values[value.0 as usize] {
            (Type::Summary(_, summary), _) | (_, Some(summary)) => return summary.clone(),
            (Type::Concrete(kind, cell), None) => (*kind, cell.clone()),
            (other, None) => {
                let loc = if matches!(other, Type::Foreign) { Loc::FOREIGN } else { Loc::NONE };
                return self.types.kinds(ty).iter().map(|_| Cells::of(loc)).collect();
            }
        };
        let kinds = self.types.kinds(ty);
        let mut total = vec![Cells::of(Loc::NONE); kinds.len()];
        self.locations.spend(kinds.len());
        for (&field, &ty) in cell.fields.iter().zip(self.types.fields(kind).iter()) {
            if !self.types.has_cells(ty) {
                continue;
            }
            let summary = self.summarise(field, ty);
            for (kind, cells) in self.types.kinds(ty).iter().zip(summary.iter()) {
                let Ok(index) = kinds.binary_search(kind) else { continue };
                let sum = &mut total[index];
                sum.unshared |= cells.unshared;
                if sum.unshared != Given::IMPOSSIBLE {
                    sum.unshared |= self.locations.disjoint(sum.loc, cells.loc);
                }
                sum.loc = self.locations.union(sum.loc, cells.loc);
            }
        }
        if let Ok(index) = kinds.binary_search(&kind) {
            total[index].loc = self.locations.union(total[index].loc, cell.root);
        }
        self.values[value.0 as usize].1.insert(total.into()).clone()
    }

    /// γ: the value as a cell of this constructor, and its kind if it is followed. If the value can't
    /// be such a cell, the root is `Loc::NONE`.
    pub fn open(&mut self, value: Value, constructor: ConstructorId) -> (Option<Kind>, Cell) {
        let ty = self.ocaml_type(value).filter(|&ty| self.types.decl_of(ty) == Some(constructor.decl));
        let kind = ty.map(|ty| Kind { ty, constructor: constructor.index });
        if kind.is_none() {
            self.act_deeply(Act::Keep, value);
        }
        if let Some(known) = self.opened.get(&(value, constructor)) {
            return (kind, known.clone());
        }
        let cell = match (self.get(value).clone(), kind) {
            (Type::Concrete(own, cell), _) if kind == Some(own) => return (kind, cell),
            (Type::Summary(_, summary), Some(kind)) => self.distribute(kind, &summary),
            (Type::Concrete(..), Some(_)) | (Type::Never | Type::Constant(_), _) => {
                self.uniform(constructor, Loc::NONE, &Type::Constant(Constant::Other))
            }
            _ => self.uniform(constructor, Loc::FOREIGN, &Type::Foreign),
        };
        self.opened.insert((value, constructor), cell.clone());
        (kind, cell)
    }

    fn uniform(&mut self, constructor: ConstructorId, root: Loc, field: &Type) -> Cell {
        let fields = &self.types.constructor(constructor).fields;
        Cell { root, fields: fields.iter().map(|_| self.value(field.clone())).collect() }
    }

    /// Names the share of each kind that the root and each field have.
    fn distribute(&mut self, kind: Kind, summary: &[Cells]) -> Cell {
        let (types, batch) = (self.types, self.locations.batch());
        let (kinds, fields) = (types.kinds(kind.ty), types.fields(kind));
        let reached: Vec<_> = fields.iter().map(|&ty| types.kinds(ty)).collect();
        let share = |locations: &mut Locations, of: Kind, root: bool| {
            let Ok(index) = kinds.binary_search(&of) else { return Cells::of(Loc::FOREIGN) };
            let Cells { loc: whole, unshared } = summary[index];
            let owners = || reached.iter().filter(|kinds| kinds.binary_search(&of).is_ok()).count();
            if !whole.is_named() || owners() + usize::from(of == kind) == 1 {
                return summary[index];
            }
            Cells { loc: locations.add(Origin::Part { whole, batch, root, apart: unshared }), unshared }
        };
        self.locations.spend(kinds.len());
        let root = share(&mut self.locations, kind, true).loc;
        let field = |(&ty, kinds): (&TypeId, &&[Kind])| match kinds.is_empty() {
            true => self.value(Type::Foreign),
            false => {
                let summary = kinds.iter().map(|&of| share(&mut self.locations, of, false)).collect();
                self.value(Type::Summary(ty, summary))
            }
        };
        Cell { root, fields: fields.iter().zip(&reached).map(field).collect() }
    }

    pub fn junction(&mut self, effects: Vec<Range<Time>>) -> Junction {
        Junction { batch: self.locations.batch(), effects, known: FxHashMap::default() }
    }

    /// ⊔, of one value for each branch.
    pub fn join(&mut self, values: &[Value], at: &mut Junction) -> Value {
        if let Some(known) = at.joined(values) {
            return known;
        }
        let ty = match values.iter().find_map(|&value| self.ocaml_type(value)) {
            Some(ty) => {
                let cast: Vec<_> = values.iter().map(|&value| self.cast(value, ty)).collect();
                self.join_at(ty, &cast, at)
            }
            None if values.is_empty() => Type::Never,
            None if values.iter().any(|&value| matches!(self.get(value), Type::Foreign)) => Type::Foreign,
            None => Type::Constant(Constant::Other),
        };
        let joined = self.value(ty);
        at.known.insert(values.to_vec(), joined);
        joined
    }

    fn join_at(&mut self, ty: TypeId, values: &[Value], at: &mut Junction) -> Type {
        if let Some((kind, decl)) = self.only_kind(ty, values).zip(self.types.decl_of(ty)) {
            let constructor = ConstructorId { decl, index: kind.constructor };
            let cells: Vec<_> = values.iter().map(|&value| self.open(value, constructor).1).collect();
            let root = self.either(cells.iter().map(|cell| cell.root), at);
            let field = |index| self.join(&Vec::from_iter(cells.iter().map(|cell| cell.fields[index])), at);
            let fields = (0..cells[0].fields.len()).map(field).collect();
            return Type::Concrete(kind, Cell { root, fields });
        }
        let summaries: Vec<_> = values.iter().map(|&value| self.summarise(value, ty)).collect();
        let cells = |index: usize| Cells {
            loc: self.either(summaries.iter().map(|summary| summary[index].loc), at),
            unshared: summaries.iter().fold(Given::NOTHING, |all, summary| all | summary[index].unshared),
        };
        Type::Summary(ty, (0..summaries[0].len()).map(cells).collect())
    }

    /// The constructor that every cell among the values has. A recursive type is always summarised.
    fn only_kind(&self, ty: TypeId, values: &[Value]) -> Option<Kind> {
        let mut only = self.types.product(ty);
        for &value in values {
            match self.get(value) {
                Type::Concrete(kind, _) if *only.get_or_insert(*kind) != *kind => return None,
                Type::Summary(..) | Type::Foreign => _ = self.types.product(ty)?,
                _ => {}
            }
        }
        only.filter(|_| !self.types.is_recursive(ty))
    }

    pub fn either(&mut self, locs: impl Iterator<Item = Loc> + Clone, at: &Junction) -> Loc {
        self.locations.spend(at.effects.len());
        let youngest = locs.clone().max().unwrap_or(Loc::NONE);
        if !youngest.is_named() || locs.clone().all(|loc| loc == youngest) {
            return youngest;
        }
        let branches = at.effects.iter().cloned().zip(locs.chain(std::iter::repeat(Loc::NONE))).collect();
        self.locations.add(Origin::Either { batch: at.batch, branches })
    }
}
