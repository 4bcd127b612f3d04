//! Memory types: the cells that a value reaches, structured where its constructor is known and
//! collapsed to one formula for each kind where it is not.

use super::formula::{Family, Formula, Meaning, Names, include};
use super::guard::Guard;
use super::name::{Name, Union};
use super::timeline::{Access, Position, Timeline};
use crate::front::syntax::Span;
use crate::reuse::core::{Constant, ConstructorId, Kind, TypeId, Types};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// Parameters and results keep the fields of records and tuples apart down to this depth.
const STRUCTURED_DEPTH: usize = 2;

/// Two expressions with the same id have the very same value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

#[derive(Clone)]
pub enum Memory {
    /// The expression does not return.
    Never,
    Constant(Constant),
    /// Nothing in it is followed.
    Shared,
    /// One formula for each of the type's kinds.
    Collapsed(TypeId, Rc<[Formula]>),
    /// A cell of this kind, or a constant constructor of its type.
    Structured(Kind, Rc<Cell>),
}

pub struct Cell {
    pub root: Formula,
    pub fields: Vec<Value>,
}

/// The cells of one kind in one place of a parameter or a result.
pub type Slot = (Kind, Formula);

/// A value that comes from one branch.
pub type Branch = (Range<Position>, Value);

pub struct Heap<'p> {
    pub types: &'p Types,
    pub names: Names,
    pub timeline: Timeline,
    /// The expression being visited.
    pub span: Span,
    values: Vec<Memory>,
    collapsed: FxHashMap<Value, Rc<[Formula]>>,
    uniform: FxHashMap<(usize, bool), Rc<[Formula]>>,
    splits: FxHashMap<(Value, ConstructorId), Rc<Cell>>,
}

impl<'p> Heap<'p> {
    pub fn new(types: &'p Types, fuel: usize) -> Self {
        Self {
            types,
            names: Names::new(fuel),
            timeline: Timeline::default(),
            span: Span::default(),
            values: Vec::new(),
            collapsed: FxHashMap::default(),
            uniform: FxHashMap::default(),
            splits: FxHashMap::default(),
        }
    }

    pub fn value(&mut self, memory: Memory) -> Value {
        self.values.push(memory);
        Value(self.values.len() as u32 - 1)
    }

    /// The value that will be made next.
    pub fn next(&self) -> Value {
        Value(self.values.len() as u32)
    }

    pub fn memory(&self, value: Value) -> &Memory {
        &self.values[value.0 as usize]
    }

    pub fn type_of(&self, value: Value) -> Option<TypeId> {
        match *self.memory(value) {
            Memory::Collapsed(ty, _) | Memory::Structured(Kind { ty, .. }, _) => Some(ty),
            _ => None,
        }
    }

    /// Records an access to every cell that a value reaches.
    pub fn touch(&mut self, value: Value, access: Access) {
        let Some(ty) = self.type_of(value) else { return };
        let at = self.timeline.tick();
        for (&kind, formula) in self.types.kinds(ty).iter().zip(self.collapse(value, ty).iter()) {
            self.timeline.touch(at, access, kind, &formula.names, self.span);
        }
    }

    /// A value as one of type `ty`. Where the types disagree, as they do across anything that is
    /// not understood, its cells escape. So no mistake in a type can hide a use.
    pub fn conform(&mut self, value: Value, ty: TypeId) -> Value {
        if self.type_of(value).is_none_or(|own| own == ty) {
            return value;
        }
        self.touch(value, Access::Escape);
        self.value(Memory::Shared)
    }

    /// A value that has the constructor of `kind`, as one of that kind's type.
    pub fn retype(&mut self, value: Value, kind: Kind) -> Value {
        let Some(decl) = self.types.decl_of(kind.ty) else { return self.conform(value, kind.ty) };
        let (own, cell) = self.split(value, ConstructorId { decl, index: kind.constructor });
        if cell.fields.is_empty() {
            return self.value(Memory::Constant(Constant::Other));
        }
        if own == Some(kind) {
            return self.value(Memory::Structured(kind, cell));
        }
        let fields = cell.fields.iter().map(|_| self.value(Memory::Shared)).collect();
        if let Some(own) = own {
            let narrowed = self.value(Memory::Structured(own, cell));
            self.touch(narrowed, Access::Escape);
        }
        self.value(Memory::Structured(kind, Rc::new(Cell { root: Formula::of(Name::SHARED), fields })))
    }

    /// One formula for each kind of `ty`, to which the value conforms.
    fn collapse(&mut self, value: Value, ty: TypeId) -> Rc<[Formula]> {
        let kinds = self.types.kinds(ty);
        self.names.spend(kinds.len());
        let (kind, cell) = match self.memory(value).clone() {
            Memory::Collapsed(_, formulas) => return formulas,
            Memory::Structured(kind, cell) => (kind, cell),
            Memory::Shared => return self.uniform(kinds.len(), true),
            Memory::Never | Memory::Constant(_) => return self.uniform(kinds.len(), false),
        };
        if let Some(known) = self.collapsed.get(&value) {
            return known.clone();
        }
        let mut total = vec![Formula::empty(); kinds.len()];
        for (&field, &ty) in cell
            .fields
            .iter()
            .zip(self.types.fields(kind).iter())
            .filter(|field| self.types.has_cells(*field.1))
        {
            for (inner, formula) in self.types.kinds(ty).iter().zip(self.collapse(field, ty).iter()) {
                if let Ok(index) = kinds.binary_search(inner)
                    && self.names.spend(formula.names.len())
                {
                    self.names.sum(&mut total[index], formula);
                }
            }
        }
        if let Ok(index) = kinds.binary_search(&kind) {
            total[index].join(&cell.root);
        }
        self.collapsed.entry(value).or_insert(total.into()).clone()
    }

    /// So many formulas that are all shared, or all empty.
    fn uniform(&mut self, count: usize, is_shared: bool) -> Rc<[Formula]> {
        let formula = |_| if is_shared { Formula::of(Name::SHARED) } else { Formula::empty() };
        self.uniform.entry((count, is_shared)).or_insert_with(|| (0..count).map(formula).collect()).clone()
    }

    /// The value as a cell of this constructor, which it may turn out not to be.
    pub fn split(&mut self, value: Value, constructor: ConstructorId) -> (Option<Kind>, Rc<Cell>) {
        let ty = self.type_of(value).filter(|&ty| self.types.decl_of(ty) == Some(constructor.decl));
        let kind = ty.map(|ty| Kind { ty, constructor: constructor.index });
        if ty.is_none() {
            self.touch(value, Access::Escape);
        }
        if let Some(known) = self.splits.get(&(value, constructor)) {
            return (kind, known.clone());
        }
        let size = self.types.constructor(constructor).fields.len();
        let uniform = |heap: &mut Self, root, memory: Memory| Cell {
            root,
            fields: (0..size).map(|_| heap.value(memory.clone())).collect(),
        };
        let cell = match (self.values[value.0 as usize].clone(), kind) {
            (Memory::Structured(own, cell), Some(kind)) if own == kind => return (Some(kind), cell),
            (Memory::Collapsed(_, formulas), Some(kind)) => self.partition(kind, &formulas),
            (Memory::Structured(..), Some(_)) | (Memory::Never | Memory::Constant(_), _) => {
                uniform(self, Formula::empty(), Memory::Constant(Constant::Other))
            }
            _ => uniform(self, Formula::of(Name::SHARED), Memory::Shared),
        };
        (kind, self.splits.entry((value, constructor)).or_insert(Rc::new(cell)).clone())
    }

    /// Gives the root and each field their own part of every formula.
    fn partition(&mut self, kind: Kind, whole: &[Formula]) -> Cell {
        let (kinds, types, family) =
            (self.types.kinds(kind.ty), self.types.fields(kind), self.names.family());
        let field_kinds: Vec<_> = types.iter().map(|&ty| self.types.kinds(ty)).collect();
        let part = |names: &mut Names, of: Kind, root: bool| {
            let formula = &whole[kinds.binary_search(&of).ok()?];
            if !formula.is_followed() {
                return Some(formula.clone());
            }
            let holders = field_kinds.iter().filter(|kinds| kinds.binary_search(&of).is_ok()).count()
                + usize::from(of == kind);
            if holders == 1 {
                return Some(formula.clone());
            }
            let name =
                names.add(Meaning::Part { family, root, apart: formula.unshared }, formula.names.clone());
            Some(Formula { unshared: formula.unshared, ..Formula::of(name) })
        };
        let shared = || Formula::of(Name::SHARED);
        let root = part(&mut self.names, kind, true)
            .map_or_else(shared, |root| Formula { unshared: Guard::ALWAYS, ..root });
        let field = |(&ty, kinds): (&TypeId, &&[Kind])| {
            let formulas: Rc<[_]> =
                kinds.iter().map(|&of| part(&mut self.names, of, false).unwrap_or_else(shared)).collect();
            self.value(if formulas.is_empty() { Memory::Shared } else { Memory::Collapsed(ty, formulas) })
        };
        Cell { root, fields: types.iter().zip(&field_kinds).map(field).collect() }
    }

    /// The value of whichever branch ran.
    pub fn join(&mut self, branches: &[Branch], family: Family) -> Value {
        let Some(&(_, first)) = branches.first() else { return self.value(Memory::Never) };
        if branches.iter().all(|branch| branch.1 == first) {
            return first;
        }
        let Some(ty) = branches.iter().find_map(|branch| self.type_of(branch.1)) else {
            let shared = branches.iter().any(|branch| matches!(self.memory(branch.1), Memory::Shared));
            return self.value(if shared { Memory::Shared } else { Memory::Constant(Constant::Other) });
        };
        let branches: Vec<_> =
            branches.iter().map(|(range, value)| (range.clone(), self.conform(*value, ty))).collect();
        let memory = match self.common_kind(&branches, ty).zip(self.types.decl_of(ty)) {
            Some((kind, decl)) => {
                let constructor = ConstructorId { decl, index: kind.constructor };
                let cells: Vec<_> = branches
                    .iter()
                    .map(|(range, value)| (range, self.split(*value, constructor).1))
                    .collect();
                let root = self.join_formulas(cells.iter().map(|(range, cell)| (*range, &cell.root)), family);
                let field = |index: usize| {
                    let values: Vec<_> =
                        cells.iter().map(|&(range, ref cell)| (range.clone(), cell.fields[index])).collect();
                    self.join(&values, family)
                };
                let fields = (0..cells[0].1.fields.len()).map(field).collect();
                Memory::Structured(kind, Rc::new(Cell { root, fields }))
            }
            None => {
                let all: Vec<_> =
                    branches.iter().map(|(range, value)| (range, self.collapse(*value, ty))).collect();
                let formula = |index: usize| {
                    self.join_formulas(all.iter().map(|(range, formulas)| (*range, &formulas[index])), family)
                };
                Memory::Collapsed(ty, (0..all[0].1.len()).map(formula).collect())
            }
        };
        self.value(memory)
    }

    /// The one constructor that every branch gives, unless its type is recursive.
    fn common_kind(&self, branches: &[Branch], ty: TypeId) -> Option<Kind> {
        let mut kinds = branches.iter().filter_map(|branch| match self.memory(branch.1) {
            Memory::Structured(kind, _) => Some(Some(*kind)),
            Memory::Never | Memory::Constant(_) => None,
            _ => Some(self.types.product(ty)),
        });
        let first = kinds.next()??;
        (kinds.all(|kind| kind == Some(first)) && !self.types.is_recursive(ty)).then_some(first)
    }

    pub fn join_formulas<'f>(
        &mut self,
        formulas: impl Iterator<Item = (&'f Range<Position>, &'f Formula)> + Clone,
        family: Family,
    ) -> Formula {
        let (mut bound, mut unshared) = (Union::new(), Guard::ALWAYS);
        for (_, formula) in formulas.clone() {
            include(&mut bound, &formula.names);
            unshared &= formula.unshared;
        }
        if bound.iter().all(|&name| name == Name::SHARED)
            || formulas.clone().all(|(_, formula)| formula.names == bound)
        {
            return Formula { names: bound, unshared };
        }
        let branches = formulas.map(|(range, formula)| (range.clone(), formula.names.clone())).collect();
        Formula { unshared, ..Formula::of(self.names.add(Meaning::Join { family, branches }, bound)) }
    }

    /// Appends the slots of a value, in the order that `assemble_slots` and `slot_kinds` use.
    pub fn push_slots(&mut self, value: Value, ty: TypeId, slots: &mut Vec<Slot>) {
        self.flatten(value, ty, 0, slots);
    }

    fn flatten(&mut self, value: Value, ty: TypeId, depth: usize, slots: &mut Vec<Slot>) {
        let value = self.conform(value, ty);
        match structured(self.types, ty, depth).zip(self.types.decl_of(ty)) {
            Some((kind, decl)) => {
                let (_, cell) = self.split(value, ConstructorId { decl, index: 0 });
                slots.extend(self.types.layout(kind).map(|_| (kind, cell.root.clone())));
                for (&field, &ty) in cell.fields.iter().zip(self.types.fields(kind).iter()) {
                    self.flatten(field, ty, depth + 1, slots);
                }
            }
            None if self.types.has_cells(ty) => slots
                .extend(self.types.kinds(ty).iter().copied().zip(self.collapse(value, ty).iter().cloned())),
            None => {}
        }
    }

    pub fn assemble_slots(&mut self, ty: TypeId, formulas: &mut impl Iterator<Item = Formula>) -> Value {
        self.assemble(ty, 0, formulas)
    }

    fn assemble(&mut self, ty: TypeId, depth: usize, formulas: &mut impl Iterator<Item = Formula>) -> Value {
        let memory = match structured(self.types, ty, depth) {
            Some(kind) => {
                let root = self
                    .types
                    .layout(kind)
                    .and_then(|_| formulas.next())
                    .unwrap_or(Formula::of(Name::SHARED));
                let fields = self
                    .types
                    .fields(kind)
                    .iter()
                    .map(|&ty| self.assemble(ty, depth + 1, formulas))
                    .collect();
                Memory::Structured(
                    kind,
                    Rc::new(Cell { root: Formula { unshared: Guard::ALWAYS, ..root }, fields }),
                )
            }
            None if self.types.has_cells(ty) => {
                let linear = self.types.is_linear(ty);
                let formula = |(kind, formula): (&Kind, Formula)| match linear && kind.ty == ty {
                    true => Formula { unshared: Guard::ALWAYS, ..formula },
                    false => formula,
                };
                Memory::Collapsed(ty, self.types.kinds(ty).iter().zip(formulas).map(formula).collect())
            }
            None => Memory::Shared,
        };
        self.value(memory)
    }
}

/// The kind of each slot of a type.
pub fn slot_kinds(types: &Types, ty: TypeId) -> Vec<Kind> {
    fn collect(types: &Types, ty: TypeId, depth: usize, kinds: &mut Vec<Kind>) {
        let Some(kind) = structured(types, ty, depth) else { return kinds.extend(types.kinds(ty).iter()) };
        kinds.extend(types.layout(kind).map(|_| kind));
        types.fields(kind).iter().for_each(|&ty| collect(types, ty, depth + 1, kinds));
    }
    let mut kinds = Vec::new();
    collect(types, ty, 0, &mut kinds);
    kinds
}

fn structured(types: &Types, ty: TypeId, depth: usize) -> Option<Kind> {
    types.product(ty).filter(|_| depth < STRUCTURED_DEPTH && types.has_cells(ty) && !types.is_recursive(ty))
}
