//! The types of one item.
//!
//! A type may say less than the compiler knows, and never says anything else. A variable of which the
//! compiler may know more is *foreign*, and selects no constructor.

use super::decls::Label;
use super::ids::DeclId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The level of a variable that is generalised.
pub(super) const GENERIC: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

impl Ty {
    pub const ANY: Self = Self(0);
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Variable {
        level: u32,
        foreign: bool,
    },
    /// Equal to any type, and to a different one at each use, as under a GADT's equations.
    Any,
    Data(DeclId, Arc<[Ty]>),
    Arrow(Label, Ty, Ty),
    Link(Ty),
}

pub struct TypeTable(Vec<Shape>);

impl Default for TypeTable {
    fn default() -> Self {
        Self(vec![Shape::Any])
    }
}

impl TypeTable {
    pub(super) fn add(&mut self, shape: Shape) -> Ty {
        self.0.push(shape);
        Ty(self.0.len() as u32 - 1)
    }

    /// `ty` is no link.
    pub(super) fn shape_mut(&mut self, ty: Ty) -> &mut Shape {
        &mut self.0[ty.0 as usize]
    }

    pub fn find(&self, mut ty: Ty) -> Ty {
        while let Shape::Link(next) = self.0[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    pub fn shape(&self, ty: Ty) -> &Shape {
        &self.0[self.find(ty).0 as usize]
    }

    pub fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Any | Shape::Variable { foreign: true, .. })
    }

    /// Whether nothing is known of a type so far, to the compiler either.
    pub fn is_open(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Variable { foreign: false, .. })
    }

    pub fn is_generic(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Variable { level: GENERIC, .. })
    }

    pub fn decl_of(&self, ty: Ty) -> Option<DeclId> {
        if let Shape::Data(decl, _) = self.shape(ty) { Some(*decl) } else { None }
    }

    /// The label and the type of each parameter, and what is left after it.
    pub fn arrows(&self, ty: Ty) -> impl Iterator<Item = (&Label, Ty, Ty)> {
        let arrow = |ty| {
            if let Shape::Arrow(label, from, to) = self.shape(ty) { Some((label, *from, *to)) } else { None }
        };
        std::iter::successors(arrow(ty), move |earlier| arrow(earlier.2))
    }

    /// What is left of a type after all of its arrows.
    pub fn last_result(&self, ty: Ty) -> Ty {
        self.find(self.arrows(ty).last().map_or(ty, |arrow| arrow.2))
    }

    /// Whether a type, or any part of it, passes the test.
    pub fn has(&self, ty: Ty, test: impl Fn(&Shape) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match self.shape(ty) {
                shape if test(shape) => return true,
                Shape::Data(_, inner) if !inner.is_empty() && seen.insert(self.find(ty)) => {
                    pending.extend(inner.iter())
                }
                Shape::Arrow(_, from, to) if seen.insert(self.find(ty)) => pending.extend([from, to]),
                _ => {}
            }
        }
        false
    }

    /// Whether it has no variable, and no part that is unknown.
    pub fn is_fixed(&self, ty: Ty) -> bool {
        !self.has(ty, |shape| matches!(shape, Shape::Any | Shape::Variable { .. }))
    }

    pub fn has_any(&self, ty: Ty) -> bool {
        self.has(ty, |shape| *shape == Shape::Any)
    }

    /// Whether the compiler may have left a variable of a top-level value's type ungeneralised.
    pub fn may_be_weak(&self, ty: Ty) -> bool {
        self.has(ty, |shape| match *shape {
            Shape::Variable { level, foreign } => foreign || level != GENERIC,
            _ => *shape == Shape::Any,
        })
    }

    /// Whether both are surely the same type, once every signature is seen through.
    pub fn identical(&self, left: Ty, right: Ty) -> bool {
        match (self.shape(left), self.shape(right)) {
            _ if self.find(left) == self.find(right) => !self.has_any(left),
            (Shape::Data(a, xs), Shape::Data(b, ys)) => {
                a == b && xs.iter().zip(ys.iter()).all(|(&x, &y)| self.identical(x, y))
            }
            (Shape::Arrow(a, from_a, to_a), Shape::Arrow(b, from_b, to_b)) => {
                a == b && self.identical(*from_a, *from_b) && self.identical(*to_a, *to_b)
            }
            _ => false,
        }
    }
}

/// Copies the types that are wanted into a table with no links, in which equal types are one.
pub(super) struct Compactor<'t> {
    old: &'t TypeTable,
    new: TypeTable,
    moved: Vec<Option<Ty>>,
    known: FxHashMap<Shape, Ty>,
}

impl<'t> Compactor<'t> {
    pub fn of(old: &'t TypeTable) -> Self {
        Self { old, new: TypeTable::default(), moved: vec![None; old.0.len()], known: FxHashMap::default() }
    }

    pub fn keep(&mut self, ty: Ty) -> Ty {
        let (old, ty) = (self.old, self.old.find(ty));
        if let Some(moved) = self.moved[ty.0 as usize] {
            return moved;
        }
        let moved = match old.shape(ty) {
            Shape::Data(decl, inner) => {
                let inner = if inner.is_empty() {
                    inner.clone()
                } else {
                    inner.iter().map(|&ty| self.keep(ty)).collect()
                };
                self.intern(Shape::Data(*decl, inner))
            }
            Shape::Arrow(label, from, to) => {
                let shape = Shape::Arrow(label.clone(), self.keep(*from), self.keep(*to));
                self.intern(shape)
            }
            variable @ Shape::Variable { .. } => self.new.add(variable.clone()),
            Shape::Any | Shape::Link(_) => Ty::ANY,
        };
        *self.moved[ty.0 as usize].insert(moved)
    }

    fn intern(&mut self, shape: Shape) -> Ty {
        *self.known.entry(shape).or_insert_with_key(|shape| self.new.add(shape.clone()))
    }

    pub fn finish(mut self) -> TypeTable {
        self.new.0.shrink_to_fit();
        self.new
    }
}
