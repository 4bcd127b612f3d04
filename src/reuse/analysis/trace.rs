//! What one visit of a function's body leaves for the plan: the places that could take a cell, the
//! cells in scope there, and all that is needed to tell whether one is dead.

use super::formula::{Family, Formula, Ownership};
use super::guard::{Flags, Guard};
use super::memory::{Heap, Slot, Value};
use super::name::{Name, Union};
use super::timeline::{Point, Position};
use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, Call, Constant, DemandId, Donor, Expr, Kind, Origin, TypeId, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub struct Trace<'p> {
    pub heap: Heap<'p>,
    pub ownership: Ownership,
    pub events: Events<'p>,
    pub parameters: Vec<Value>,
    pub result: Vec<Slot>,
    /// When the literals of a family may be made afresh. One that is absent always may.
    pub literals: FxHashMap<Family, Guard>,
}

#[derive(Default)]
pub struct Events<'p> {
    pub allocs: Vec<AllocEvent>,
    pub calls: Vec<CallEvent<'p>>,
    /// The opaque nodes and the loops.
    pub runs: Vec<(Point, &'p Expr)>,
    /// Where each value goes into a new cell.
    pub stored: Vec<(Value, Position)>,
    /// The values that a pattern has found to be constants, each with the body of its arm.
    pub constants: Vec<(Value, Span)>,
    pub holders: Vec<Holder>,
    pub late_reads: FxHashMap<Var, LateRead>,
    pub consumed: Vec<Consumed>,
    pub released: Vec<Origin>,
    pub choice: Option<Choice>,
}

/// Where an allocation or a call stands.
#[derive(Clone, Copy)]
pub struct Context {
    pub point: Point,
    /// The innermost holder in scope.
    pub holder: Option<usize>,
    /// Nothing is freed in a `when`, since the match may go on to read its scrutinee.
    pub in_guard: bool,
    pub in_loop: bool,
    /// The point just before the innermost `Step` around it.
    pub step: Option<Point>,
}

pub struct AllocEvent {
    pub site: AllocId,
    pub context: Context,
    pub ty: TypeId,
    /// Where its operands start.
    pub since: Position,
    pub fields: Vec<Value>,
    pub value: Value,
    pub literal: Option<Family>,
    /// The value of the `x` in its `[@reuse.at x]`.
    pub named_donor: Option<Value>,
}

pub struct CallEvent<'p> {
    pub call: &'p Call,
    pub span: Span,
    pub context: Context,
    /// Where it has returned.
    pub end: Point,
    pub arguments: Vec<Value>,
    pub slots: Vec<Slot>,
    pub literal: Family,
}

/// A cell whose constructor is known, and that the text can name.
#[derive(Clone)]
pub struct Holder {
    pub donor: Donor,
    pub value: Value,
    pub kind: Kind,
    pub root: Formula,
    /// Where it is matched.
    pub since: Position,
    pub fields: Vec<Content>,
    /// The cells that its name is read from, as late as a pattern variable is.
    pub above: Ancestors,
    /// The next holder outwards.
    pub outer: Option<usize>,
}

/// What is known of a field's old value.
#[derive(Clone, Copy, Default)]
pub struct Content {
    pub value: Option<Value>,
    pub constant: Option<Constant>,
}

/// The compiler may read a pattern variable from these cells as late as each use.
pub struct LateRead {
    pub value: Value,
    pub cells: Ancestors,
    pub uses: Vec<Position>,
    /// Where it may get another name, under which it can be read at any later time.
    pub aliases: Vec<Position>,
}

pub type Ancestors = SmallVec<[(Kind, Name); 2]>;

/// An `if%owned` and its two bodies.
#[derive(Clone, Copy)]
pub struct Choice {
    pub guard: Guard,
    pub span: Span,
    pub bodies: [Span; 2],
}

impl Choice {
    /// The body that runs under these flags.
    pub fn kept(&self, set: Flags) -> Span {
        self.bodies[usize::from(!self.guard.holds(set))]
    }

    pub fn skipped(&self, set: Flags) -> Span {
        self.bodies[usize::from(self.guard.holds(set))]
    }
}

impl Trace<'_> {
    pub fn holders(&self, context: Context) -> impl Iterator<Item = usize> {
        std::iter::successors(context.holder, |&index| self.events.holders[index].outer)
    }

    pub fn literal(&self, family: Family) -> Guard {
        self.literals.get(&family).copied().unwrap_or(Guard::ALWAYS)
    }
}

#[derive(Clone)]
pub struct Consumed {
    pub demand: DemandId,
    /// `None` if the value is not followed.
    pub kind: Option<Kind>,
    pub root: Union,
    /// The arm's pattern does not take the value apart, and gives it a new name to use as it likes.
    pub passed_on: bool,
    pub arm: Span,
    /// Where the arm's body starts.
    pub context: Option<Context>,
}
