//! Unification of partly known types.
//!
//! Every equation solved here holds in the real program, but some of the program's equations are
//! never seen. So a type may say less than the compiler knows, and never says anything else. A
//! variable of which the compiler may know more is *foreign*, and selects no constructor.

use crate::reuse::core::{DeclId, Label, Template, Types};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const GENERIC: u32 = u32::MAX;
/// The steps that one item may take. Types can grow exponentially.
const FUEL: u32 = 20_000_000;
const MAX_PARTS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ty(u32);

#[derive(Clone)]
pub enum Shape {
    Variable {
        level: u32,
        foreign: bool,
    },
    /// Equal to any type, and to a different one at each use, as under a GADT's equations.
    Any,
    Data(DeclId, Rc<[Ty]>),
    Arrow(Label, Ty, Ty),
    Link(Ty),
}

pub struct Unifier {
    shapes: Vec<Shape>,
    level: u32,
    fuel: u32,
    /// Two types that should be equal were not, so the current item was misunderstood.
    pub clashed: bool,
    /// The current item has a locally abstract type, so nothing unknown may be refined.
    pub rigid: bool,
    /// The current item's types that scope alone has chosen, each as a variable and as what that became.
    guessed: FxHashSet<Ty>,
}

impl Unifier {
    pub const ANY: Ty = Ty(0);

    pub fn new() -> Self {
        Self {
            shapes: vec![Shape::Any],
            level: 0,
            fuel: FUEL,
            clashed: false,
            rigid: false,
            guessed: FxHashSet::default(),
        }
    }

    pub fn start_item(&mut self) {
        (self.level, self.fuel, self.clashed, self.rigid) = (0, FUEL, false, false);
        self.guessed.clear();
    }

    pub fn enter(&mut self) {
        self.level += 1;
    }

    pub fn leave(&mut self) {
        self.level -= 1;
    }

    fn add(&mut self, shape: Shape) -> Ty {
        self.shapes.push(shape);
        Ty(self.shapes.len() as u32 - 1)
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.clashed |= self.fuel == 0;
        self.fuel > 0
    }

    pub fn fresh(&mut self) -> Ty {
        self.add(Shape::Variable { level: self.level, foreign: false })
    }

    /// A variable that only the whole item generalises, as `'a` in an annotation.
    pub fn named(&mut self) -> Ty {
        self.add(Shape::Variable { level: 1, foreign: false })
    }

    pub fn unknown(&mut self) -> Ty {
        match self.rigid {
            true => Self::ANY,
            false => self.add(Shape::Variable { level: self.level, foreign: true }),
        }
    }

    pub fn data(&mut self, decl: DeclId, arguments: &[Ty]) -> Ty {
        self.add(Shape::Data(decl, arguments.into()))
    }

    pub fn arrow(&mut self, label: Label, from: Ty, to: Ty) -> Ty {
        self.add(Shape::Arrow(label, from, to))
    }

    pub fn find(&self, mut ty: Ty) -> Ty {
        while let Shape::Link(next) = self.shapes[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    pub fn shape(&self, ty: Ty) -> &Shape {
        &self.shapes[self.find(ty).0 as usize]
    }

    pub fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Any | Shape::Variable { foreign: true, .. })
    }

    /// Whether nothing is known of a type so far, to the compiler either.
    pub fn is_open(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Variable { foreign: false, .. })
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

    /// What is left of a type after all of its arrows.
    pub fn last_result(&self, ty: Ty) -> Ty {
        if let Shape::Arrow(_, _, to) = self.shape(ty) { self.last_result(*to) } else { self.find(ty) }
    }

    pub fn is_generic(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Variable { level: GENERIC, .. })
    }

    pub fn has_labels(&self, ty: Ty) -> bool {
        matches!(self.shape(ty), Shape::Arrow(label, _, to) if *label != Label::None || self.has_labels(*to))
    }

    pub fn decl_of(&self, ty: Ty) -> Option<DeclId> {
        match self.shape(ty) {
            Shape::Data(decl, _) => Some(*decl),
            _ => None,
        }
    }

    pub fn fill(&mut self, template: &Template, arguments: &[Ty]) -> Ty {
        match template {
            Template::Parameter(index) if *index < arguments.len() => arguments[*index],
            Template::Unknown | Template::Parameter(_) => self.unknown(),
            Template::Data(decl, inner) => {
                let inner = inner.iter().map(|ty| self.fill(ty, arguments)).collect();
                self.add(Shape::Data(*decl, inner))
            }
            Template::Arrow(label, sides) => {
                let (from, to) = (self.fill(&sides.0, arguments), self.fill(&sides.1, arguments));
                self.arrow(label.clone(), from, to)
            }
        }
    }

    /// Whatever an open type becomes must never meet an unknown one.
    pub fn guess(&mut self, ty: Ty) {
        self.guessed.insert(self.find(ty));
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
        let (left, right) = (self.find(left), self.find(right));
        if left == right || !self.spend() {
            return;
        }
        match (self.shape(left).clone(), self.shape(right).clone()) {
            (Shape::Variable { level, foreign }, _) => self.bind(left, level, foreign, right),
            (_, Shape::Variable { level, foreign }) => self.bind(right, level, foreign, left),
            (Shape::Any, _) | (_, Shape::Any) => {
                self.clashed |= self.holds_guess(left.max(right));
                self.each_variable(left.max(right), &mut |shape, _| *shape = Shape::Link(Self::ANY));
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
            self.shapes[variable.0 as usize] = Shape::Link(ty);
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
            Shape::Variable { .. } => visit(&mut self.shapes[ty.0 as usize], ty),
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

    /// Whether the compiler may have left a variable of a top-level value's type ungeneralised.
    pub fn may_be_weak(&self, ty: Ty) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match self.shape(ty) {
                _ if !seen.insert(self.find(ty)) => {}
                Shape::Data(_, inner) => pending.extend(inner.iter()),
                Shape::Arrow(_, from, to) => pending.extend([from, to]),
                _ if self.is_unknown(ty) || !self.is_generic(ty) => return true,
                _ => {}
            }
        }
        false
    }

    pub fn has_any(&self, ty: Ty) -> bool {
        match self.shape(ty) {
            _ if self.fuel == 0 => true,
            Shape::Data(_, inner) => inner.iter().any(|&ty| self.has_any(ty)),
            Shape::Arrow(_, from, to) => self.has_any(*from) || self.has_any(*to),
            shape => matches!(shape, Shape::Any),
        }
    }

    /// Applies the value restriction to the type of an expression that is not a value. A variable
    /// that is surely weak stays monomorphic, and any other may be either, so it becomes foreign.
    pub fn restrict(&mut self, ty: Ty, types: &Types, weak: bool) {
        let (ty, current) = (self.find(ty), self.level);
        if !self.spend() {
            return;
        }
        match self.shape(ty).clone() {
            Shape::Variable { level, foreign } if level > current => {
                self.shapes[ty.0 as usize] = match weak && current > 0 {
                    true => Shape::Variable { level: current, foreign },
                    false => Shape::Variable { level, foreign: true },
                };
            }
            Shape::Data(decl, inner) => {
                let constructors = &types.decls[decl].constructors;
                let mutable = constructors.iter().flat_map(|c| &c.fields).any(|field| field.mutable);
                let weak = weak || mutable || constructors.is_empty();
                inner.iter().for_each(|&ty| self.restrict(ty, types, weak));
            }
            Shape::Arrow(_, from, to) => {
                self.restrict(from, types, true);
                self.restrict(to, types, weak);
            }
            _ => {}
        }
    }

    pub fn instantiate(&mut self, scheme: Ty) -> Ty {
        self.copy(scheme, &mut FxHashMap::default())
    }

    fn copy(&mut self, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.find(ty);
        if let Some(&copy) = copies.get(&ty) {
            return copy;
        }
        let copy = match self.shape(ty).clone() {
            Shape::Variable { level: GENERIC, foreign: true } => self.unknown(),
            Shape::Variable { level: GENERIC, .. } => self.fresh(),
            Shape::Data(decl, inner) if !inner.is_empty() => {
                let inner = inner.iter().map(|&ty| self.copy(ty, copies)).collect();
                self.add(Shape::Data(decl, inner))
            }
            Shape::Arrow(label, from, to) => {
                let (from, to) = (self.copy(from, copies), self.copy(to, copies));
                self.arrow(label, from, to)
            }
            _ => return ty,
        };
        copies.insert(ty, copy);
        copy
    }

    /// Whether a type has only variables, and declarations that pass the test.
    pub fn is_made_of(&self, ty: Ty, test: &impl Fn(DeclId) -> bool) -> bool {
        match self.shape(ty) {
            Shape::Data(decl, parts) => test(*decl) && parts.iter().all(|&part| self.is_made_of(part, test)),
            shape => matches!(shape, Shape::Variable { .. }),
        }
    }

    /// Whether both are surely the same type, once every signature is seen through.
    pub fn identical(&self, left: Ty, right: Ty) -> bool {
        match (self.shape(left), self.shape(right)) {
            (Shape::Variable { .. }, _) => self.find(left) == self.find(right),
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
