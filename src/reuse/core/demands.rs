//! What the annotations demand, and the facts that only proving them needs. All of it is empty for
//! a project that has none.

use super::{AllocId, Demand, DemandId, FileId, FunctionId, InstanceId, Var};
use crate::front::syntax::{Mistake, Span};
use la_arena::Arena;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Demands {
    pub all: Arena<Demand>,
    pub mistakes: Vec<(FileId, Mistake)>,
    /// Each `[@reuse.at x]` by its allocation, with `x` if that is a local variable.
    pub donors: FxHashMap<AllocId, (DemandId, Option<Var>)>,
    /// The places where code that is not analysed can get at a top-level function.
    pub hidden_uses: Vec<(FunctionId, FileId, Span)>,
    /// What each function may allocate besides the cells of its allocation sites.
    pub expenses: FxHashMap<FunctionId, Vec<(Span, Expense)>>,
    /// The variables that hold a float with no box.
    pub unboxed: FxHashSet<Var>,
    pub urgency: FxHashMap<InstanceId, Urgency>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expense {
    Closure,
    BoxedFloat,
    /// A `ref`, an array, an exception, or the like.
    Block,
    /// A primitive of Stdlib that is not known to allocate nothing.
    Operation,
    /// It costs nothing in an instance where it is a whole call of a known function.
    Application {
        of_variable: bool,
    },
    NotUnderstood,
}

/// How demands bear on the plan of an instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// It calls one with a demand, so its flags must reach it whatever the budget for clones.
    Relays,
    /// It has a demand, or runs for an in-place function, so it also reuses whatever the cost.
    Reuses,
}
