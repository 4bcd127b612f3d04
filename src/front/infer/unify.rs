//! Unification of partly known types.
//!
//! Every equation solved here holds in the real program, but some of the program's equations are
//! never seen.

use crate::front::decls::{Decls, Label, Template};
use crate::front::ids::DeclId;
use crate::front::types::{GENERIC, Shape, Ty, TypeTable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Deref;

/// The steps that one item may take. Types can grow exponentially.
const FUEL: u32 = 20_000_000;
const MAX_PARTS: usize = 64;

pub struct Unifier {
    table: TypeTable,
    level: u32,
    fuel: u32,
    /// Two types that should be equal were not, so the current item was misunderstood.
    pub clashed: bool,
    /// The current item has a locally abstract type, or may have matched a GADT, so nothing unknown may be refined.
    pub rigid: bool,
    /// The current item's types that scope alone has chosen, each as a variable and as what that became.
    guessed: FxHashSet<Ty>,
}

impl Deref for Unifier {
    type Target = TypeTable;

    fn deref(&self) -> &TypeTable {
        &self.table
    }
}

impl Unifier {
    pub fn new() -> Self {
        let (table, guessed) = Default::default();
        Self { table, level: 0, fuel: FUEL, clashed: false, rigid: false, guessed }
    }

    pub fn enter(&mut self) {
        self.level += 1;
    }

    pub fn leave(&mut self) {
        self.level -= 1;
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.clashed |= self.fuel == 0;
        self.fuel > 0
    }

    pub fn fresh(&mut self) -> Ty {
        self.table.add(Shape::Variable { level: self.level, foreign: false })
    }

    /// A variable that only the whole item generalises, as `'a` in an annotation.
    pub fn named(&mut self) -> Ty {
        self.table.add(Shape::Variable { level: 1, foreign: false })
    }

    pub fn unknown(&mut self) -> Ty {
        match self.rigid {
            true => Ty::ANY,
            false => self.table.add(Shape::Variable { level: self.level, foreign: true }),
        }
    }

    pub fn data(&mut self, decl: DeclId, arguments: &[Ty]) -> Ty {
        self.table.add(Shape::Data(decl, arguments.into()))
    }

    pub fn arrow(&mut self, label: Label, from: Ty, to: Ty) -> Ty {
        self.table.add(Shape::Arrow(label, from, to))
    }

    /// Makes `ty` a function type, and gives its two sides.
    pub fn split_arrow(&mut self, label: &Label, ty: Ty) -> (Ty, Ty) {
        if let Some((_, from, to)) = self.arrows(ty).next().filter(|known| known.0 == label) {
            return (from, to);
        }
        let (from, to) = (self.fresh(), self.fresh());
        let arrow = self.arrow(label.clone(), from, to);
        self.unify(ty, arrow);
        (from, to)
    }

    /// Looks at only so many parts, since a type may be huge, and takes the rest to be open.
    pub fn has_open(&self, ty: Ty) -> bool {
        let mut pending = vec![ty];
        for _ in 0..MAX_PARTS {
            match pending.pop().map(|ty| (ty, self.shape(ty))) {
                None => return false,
                Some((_, Shape::Data(_, parts))) => pending.extend(parts.iter()),
                Some((ty, _)) if self.is_open(ty) => break,
                Some(_) => {}
            }
        }
        true
    }

    pub fn fill(&mut self, template: &Template, arguments: &[Ty]) -> Ty {
        match template {
            Template::Parameter(index) if *index < arguments.len() => arguments[*index],
            Template::Unknown | Template::Parameter(_) => self.unknown(),
            Template::Data(decl, inner) => {
                let inner = inner.iter().map(|ty| self.fill(ty, arguments)).collect();
                self.table.add(Shape::Data(*decl, inner))
            }
            Template::Arrow(label, sides) => {
                let (from, to) = (self.fill(&sides.0, arguments), self.fill(&sides.1, arguments));
                self.arrow(label.clone(), from, to)
            }
        }
    }

    /// Whatever an open type becomes must never meet an unknown one.
    pub fn guess(&mut self, ty: Ty) {
        self.guessed.insert(self.table.find(ty));
    }

    fn holds_guess(&mut self, ty: Ty) -> bool {
        !self.guessed.is_empty()
            && self.spend()
            && match self.shape(ty).clone() {
                Shape::Data(_, inner) => {
                    self.guessed.contains(&self.find(ty)) || inner.iter().any(|&ty| self.holds_guess(ty))
                }
                Shape::Arrow(_, from, to) => self.holds_guess(from) || self.holds_guess(to),
                _ => false,
            }
    }

    pub fn unify(&mut self, left: Ty, right: Ty) {
        let (left, right) = (self.settle(left), self.settle(right));
        if left == right || !self.spend() {
            return;
        }
        match (self.shape(left).clone(), self.shape(right).clone()) {
            (Shape::Variable { level, foreign }, _) => self.bind(left, level, foreign, right),
            (_, Shape::Variable { level, foreign }) => self.bind(right, level, foreign, left),
            (Shape::Any, _) | (_, Shape::Any) => {
                self.clashed |= self.holds_guess(left.max(right));
                self.each_variable(left.max(right), &mut |shape, _| *shape = Shape::Link(Ty::ANY));
            }
            (Shape::Data(a, xs), Shape::Data(b, ys)) if a == b => {
                xs.iter().zip(ys.iter()).for_each(|(&x, &y)| self.unify(x, y));
            }
            (Shape::Arrow(a, from_a, to_a), Shape::Arrow(b, from_b, to_b)) if a == b => {
                self.unify(from_a, from_b);
                self.unify(to_a, to_b);
            }
            _ => self.clashed = true,
        }
    }

    /// Once the item is rigid, a type that was unknown before stays so.
    fn settle(&mut self, ty: Ty) -> Ty {
        let ty = self.find(ty);
        if self.rigid && self.is_unknown(ty) && !self.is_generic(ty) && ty != Ty::ANY {
            *self.table.shape_mut(ty) = Shape::Link(Ty::ANY);
        }
        self.find(ty)
    }

    fn bind(&mut self, variable: Ty, outer: u32, tainted: bool, ty: Ty) {
        let mut occurs = false;
        self.each_variable(ty, &mut |shape, found| {
            occurs |= found == variable;
            if let Shape::Variable { level, foreign } = shape {
                *level = outer.min(*level);
                *foreign |= tainted;
            }
        });
        if self.guessed.contains(&variable) {
            self.guess(ty);
        }
        if occurs || tainted && self.holds_guess(ty) || self.fuel == 0 {
            self.clashed = true;
        } else {
            *self.table.shape_mut(variable) = Shape::Link(ty);
        }
    }

    fn each_variable(&mut self, ty: Ty, visit: &mut impl FnMut(&mut Shape, Ty)) {
        let ty = self.find(ty);
        if !self.spend() {
            return;
        }
        match self.shape(ty).clone() {
            Shape::Data(_, inner) => inner.iter().for_each(|&ty| self.each_variable(ty, visit)),
            Shape::Arrow(_, from, to) => {
                self.each_variable(from, visit);
                self.each_variable(to, visit);
            }
            Shape::Variable { .. } => visit(self.table.shape_mut(ty), ty),
            Shape::Any | Shape::Link(_) => {}
        }
    }

    /// Records that the compiler may learn more of this type than we do.
    pub fn taint(&mut self, ty: Ty) {
        let unknown = self.unknown();
        self.unify(unknown, ty);
    }

    /// Generalises the variables made since `enter`. Says whether the type may be polymorphic.
    pub fn generalise(&mut self, ty: Ty) -> bool {
        let (current, mut polymorphic) = (self.level, self.rigid);
        self.each_variable(ty, &mut |shape, _| {
            if let Shape::Variable { level, .. } = shape
                && *level > current
            {
                (*level, polymorphic) = (GENERIC, true);
            }
        });
        polymorphic || self.has_any(ty)
    }

    /// For a term that the compiler may not take for a value: other uses may then have fixed its variables.
    pub fn doubt_generics(&mut self, ty: Ty) {
        self.each_variable(ty, &mut |shape, _| {
            if let Shape::Variable { level: GENERIC, foreign } = shape {
                *foreign = true;
            }
        });
    }

    /// Applies the value restriction to the type of an expression that is not a value. A variable
    /// that is surely weak stays monomorphic, and any other may be either, so it becomes foreign.
    pub fn restrict(&mut self, ty: Ty, decls: &Decls, weak: bool) {
        let (ty, current) = (self.find(ty), self.level);
        if !self.spend() {
            return;
        }
        match self.shape(ty).clone() {
            Shape::Variable { level, foreign } if level > current => {
                *self.table.shape_mut(ty) = match weak && current > 0 {
                    true => Shape::Variable { level: current, foreign },
                    false => Shape::Variable { level, foreign: true },
                };
            }
            Shape::Data(decl, inner) => {
                for (index, &ty) in inner.iter().enumerate() {
                    let holds = |mutably| decls.surely_holds(decl, index, mutably);
                    self.restrict(ty, decls, holds(true) || weak && holds(false));
                }
            }
            Shape::Arrow(_, from, to) => {
                self.restrict(from, decls, true);
                self.restrict(to, decls, weak);
            }
            _ => {}
        }
    }

    pub fn instantiate(&mut self, scheme: Ty) -> Ty {
        self.copy(None, scheme, &mut FxHashMap::default())
    }

    /// An instance of a type that another item has generalised.
    pub fn import(&mut self, table: &TypeTable, scheme: Ty) -> Ty {
        self.copy(Some(table), scheme, &mut FxHashMap::default())
    }

    fn copy(&mut self, other: Option<&TypeTable>, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        let table = other.unwrap_or(&self.table);
        let ty = table.find(ty);
        if let Some(&copy) = copies.get(&ty) {
            return copy;
        }
        let copy = match table.shape(ty).clone() {
            Shape::Variable { level: GENERIC, foreign: false } => self.fresh(),
            Shape::Variable { level, .. } if level == GENERIC || other.is_some() => self.unknown(),
            Shape::Data(decl, inner) if !inner.is_empty() => {
                let inner = inner.iter().map(|&ty| self.copy(other, ty, copies)).collect();
                self.table.add(Shape::Data(decl, inner))
            }
            Shape::Arrow(label, from, to) => {
                let (from, to) = (self.copy(other, from, copies), self.copy(other, to, copies));
                self.arrow(label, from, to)
            }
            data @ Shape::Data(..) if other.is_some() => return self.table.add(data),
            _ => return ty,
        };
        copies.insert(ty, copy);
        copy
    }
}
