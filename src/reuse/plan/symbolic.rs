//! The plan of one instance, with guards over its flags.

use crate::front::syntax::Span;
use crate::reuse::analysis::{Choice, Failure, Flag, Flags, Guard, Point, Position};
use crate::reuse::core::{
    AllocId, CellId, DemandId, Donor, InstanceId, Kind, Origin, ReferenceId, Step, Var,
};

#[derive(Default)]
pub struct InstancePlan {
    /// The flags that any guard mentions.
    pub used: Flags,
    /// Those among them that serve only the first turn of a recursion.
    pub fleeting: Flags,
    pub allocs: Vec<AllocPlan>,
    pub calls: Vec<CallPlan>,
    pub forced: Vec<(Var, Guard)>,
    /// The donors whose names are read from a cell that may be overwritten.
    pub forced_cells: Vec<CellId>,
    /// The steps that a loop can run.
    pub steps: Vec<Step>,
    /// It recurses along a list with no loop, so its frames have no room for flags.
    pub is_deep: bool,
    pub released: Vec<Origin>,
    /// Where the fresh cells in each slot of the result come from.
    pub results: Vec<Vec<Source>>,
    pub spare: Option<Spare>,
    pub choice: Option<Choice>,
    pub failure: Option<Failure>,
    pub demanded: Demanded,
}

/// The dead cell that a small helper would like from its caller.
pub struct Spare {
    pub kind: Kind,
    /// The parameter that the helper stores in each field.
    pub expects: Vec<Option<usize>>,
}

pub struct AllocPlan {
    pub site: AllocId,
    /// Each store comes with the guard under which it is not needed.
    pub outcome: Result<(Gift, Vec<(Store, Guard)>), Decline>,
    /// Why no matched cell serves, which matters if the caller has no spare one either.
    pub unmatched: Option<Decline>,
    /// The cell that the reason to decline is about.
    pub candidate: Option<Donor>,
    /// For a literal: when it may be allocated afresh.
    pub literal: Guard,
}

/// A dead cell, given to an allocation or to a call.
pub struct Gift {
    pub donor: Donor,
    pub guard: Guard,
    /// The cell is dead even before the allocation's operands run.
    pub early: bool,
    pub waiting: Waiting,
    pub sources: Vec<Source>,
}

pub struct CallPlan {
    pub target: InstanceId,
    pub callee: Origin,
    pub direct: bool,
    pub closures: Vec<Origin>,
    pub span: Span,
    /// The callee's flags that can be set, but for `Flag::Spare`.
    pub flags: Vec<Passed>,
    pub spare: Option<Box<Gift>>,
    /// The arguments that the callee could consume, but that are not given up.
    pub kept: Vec<(Flag, Kept)>,
}

#[derive(Clone, Copy)]
pub enum Kept {
    Cells(Decline),
    /// Another argument may hold the same cells.
    PassedTwice,
    /// The argument has no cells, and the callee's recursion keeps those of its later turns.
    Empty,
}

pub struct Passed {
    pub flag: Flag,
    pub guard: Guard,
    pub sources: Vec<Source>,
}

/// Something that must allocate mutable blocks for a cell to be ours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Alloc(AllocId),
    Literal(AllocId),
    /// One slot of a callee's result, and where the callee is named unless it was passed in.
    Result(InstanceId, usize, Option<ReferenceId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Store {
    pub field: usize,
    pub kind: StoreKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum StoreKind {
    /// An immediate over an immediate, which the collector need not hear of.
    Immediate,
    /// The same, where only our inference says so. The code tests both, so a wrong type can't corrupt the heap.
    Tested,
    /// A field of a flat record.
    Float,
    /// A store with the barrier, skipped if the field already holds the value.
    IfChanged,
    Barrier,
}

/// Why an allocation takes no cell, the least telling reason first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decline {
    Literal,
    InGuard,
    NoCell,
    /// The cell may be static, global, or from code that was not rewritten.
    NotOurs(Span),
    Escapes(Span),
    /// The span is empty if the cell is part of the function's result.
    StillUsed(Span),
    /// The span is that of the allocation or call that takes the cell, if it is one alone.
    Taken(Span),
    /// The tuple only carries a recursive call's results, and the loop does without it.
    Carrier,
    /// The cell would keep its old fields alive during this call.
    Space(Span),
    /// The cell would take room in every frame of a recursion along a list, by waiting for this call.
    Stack(Span),
    /// The reuse is proved, but would turn literals into more allocations than it saves.
    CopiesLiterals,
    /// The reuse is proved, but likely to lose time.
    Cost,
    /// The reuse is proved, but needs a variant of a function that is longer than the size budget.
    Size,
    /// The reuse is proved, but the user has switched its function off.
    SwitchedOff,
    /// The reuse is proved, but `tune` did not choose its function.
    Unchosen,
    /// The reuse is proved, but the program's allowance for copies went to other functions.
    Growth,
    /// The analysis proved the reuse, and a checker did not.
    Refused,
}

impl CallPlan {
    /// Every flag that can be set, with its guard and the sources of the cells that it gives away.
    pub fn passed(&self) -> impl Iterator<Item = (Flag, Guard, &[Source])> {
        let spare = self.spare.iter().map(|gift| (Flag::Spare, gift.guard, &gift.sources[..]));
        self.flags.iter().map(|passed| (passed.flag, passed.guard, &passed.sources[..])).chain(spare)
    }
}

#[derive(Default)]
pub struct Demanded {
    /// The guard of each `[@reuse.at]`, and of each cell of a `[@reuse.consume]`.
    pub guards: Vec<(DemandId, Result<Guard, Obstacle>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    Declined(Decline),
    /// No pattern in scope has taken the variable apart.
    NotMatched,
    OtherShape,
}

impl Demanded {
    pub(super) fn flags(&self) -> Flags {
        self.guards.iter().filter_map(|guard| guard.1.ok()?.flags()).fold(Flags::NONE, Flags::union)
    }
}

/// What a reuse asks for, so that its cell costs no space.
#[derive(Clone, Copy, Default)]
pub struct Waiting {
    /// The cell may not wait for this call, so there is no reuse without the loop that runs its step.
    pub needs_loop: Option<Span>,
    /// The loop's hole may not keep its old value until it is filled.
    pub clears_hole: bool,
    /// The result of the recursive call goes into this field at once, so that the cell takes its place in
    /// the frame while the other operands run. The cell must be dead by the end of that call.
    pub parks: Option<(usize, Point)>,
    /// The variables in the operands, which start here, are not to be forced.
    pub reads_late_since: Option<Position>,
}
