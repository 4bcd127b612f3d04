//! The variants of a finished plan, and how each differs from the source.

use super::symbolic::Store;
use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, CellId, Donor, FunctionId, InstanceId, ReferenceId, Step, Var};
use la_arena::Idx;

pub type VariantId = Idx<Variant>;

/// One text of a function.
pub struct Variant {
    pub instance: InstanceId,
    pub body: Body,
    /// In the order of the function's references. One that is absent stays as it is written.
    pub links: Vec<(ReferenceId, VariantId)>,
}

/// A set of bits in the integer that carries flags at run time. Empty means "always".
pub type Mask = u32;

/// How a variant differs from the source, apart from the variants that it names.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Body {
    pub function: FunctionId,
    pub takes_flags: bool,
    pub takes_spare: bool,
    pub reuses: Vec<Reuse>,
    /// The literals that are allocated afresh.
    pub literals: Vec<AllocId>,
    /// The pattern variables that are read before their cell can be overwritten.
    pub forced: Vec<Var>,
    /// So are the names of these donors.
    pub forced_cells: Vec<CellId>,
    pub extras: Vec<Extras>,
    /// An `if%owned`, and the body that takes its place.
    pub choice: Option<(Span, Span)>,
    pub cycle: Option<Cycle>,
    pub reversal: Option<Reversal>,
}

/// Recursion under constructors, run as a loop that links each cell into the hole of the last.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cycle {
    /// The field of every hole that stays open during a call, unless they differ. Then each hole travels with its field's number.
    pub field: Option<usize>,
    pub steps: Vec<Step>,
    /// The plain tail calls, which pass the holes on.
    pub jumps: Vec<ReferenceId>,
    /// The tuples in other tails, whose parts go straight into the holes.
    pub exits: Vec<AllocId>,
}

impl Cycle {
    pub fn width(&self) -> usize {
        self.steps[0].width()
    }

    /// The field that an allocation leaves for the loop to fill.
    pub fn hole_of(&self, site: AllocId) -> Option<usize> {
        self.steps.iter().flat_map(Step::cells).find(|cell| cell.0 == site).map(|cell| cell.1)
    }
}

/// A loop that only moves a list of immediates onto another, and so may take several cells at a time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reversal {
    /// The `x :: onto` that takes the matched cell.
    pub site: AllocId,
    pub rest: Var,
    pub onto: Var,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Reuse {
    pub site: AllocId,
    pub donor: Donor,
    pub when: Mask,
    pub stores: Vec<Store>,
    /// The field that is stored as soon as its operand has run, which is before those to its left.
    pub parked: Option<usize>,
}

/// The arguments that a call passes before its own.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Extras {
    pub reference: ReferenceId,
    /// Each of the callee's bits that can be set, and the caller's bits that set it.
    pub flags: Option<Vec<(Mask, Mask)>>,
    /// `Some(None)` fills the parameter when there is no cell to give.
    pub spare: Option<Option<Donor>>,
}
