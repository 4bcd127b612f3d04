//! Decides which cell each allocation takes. The result is plain data.
//!
//! `insertion` is the paper's section 2.3.2: it plans each instance once, under symbolic flags.
//! `variants` then follows constant flags from the project's entry points, `marks` finds the
//! allocations that must be made mutable, and `merge` keeps one of each set of equal variants. `cycles`
//! and `reversal` choose the variants that are printed as loops. `budget` keeps the copies that the `ledger`
//! counts within an allowance.

mod alike;
mod budget;
mod component;
mod cost;
#[path = "../../reuse/loops/choose.rs"]
mod cycles;
mod deadness;
mod demanded;
mod flags;
#[path = "../../reuse/loops/inertness.rs"]
mod inertness;
mod insertion;
mod ledger;
mod marks;
mod merge;
mod moves;
mod options;
#[path = "../../reuse/loops/reversal.rs"]
mod reversal;
mod space;
mod spare;
mod stores;
mod symbolic;
mod turns;
mod variants;
mod withdrawal;

pub use crate::reuse::analysis::Failure;
pub use budget::plan_within_budget;
pub use demanded::Obstacle;
pub use ledger::Ledger;
pub use options::{Choice, Goal, Options};
pub use symbolic::{AllocPlan, CallPlan, Decline, InstancePlan, Kept, Source, Store, StoreKind};

use crate::front::syntax::Span;
use crate::reuse::analysis::{self, Component, Summaries};
use crate::reuse::core::{
    AllocId, CellId, Donor, Function, FunctionId, InstanceId, Program, ReferenceId, Step, Var,
};
use component::Planner;
use la_arena::{Arena, ArenaMap, Idx};
use rustc_hash::FxHashSet;
use space::Findings;

#[derive(Default)]
pub struct Plan {
    pub summaries: Summaries,
    pub instances: ArenaMap<InstanceId, InstancePlan>,
    pub variants: Arena<Variant>,
    /// The variant that keeps the name of each top-level function.
    pub originals: ArenaMap<FunctionId, VariantId>,
    /// The allocations whose cells may be reused later, and so must be mutable blocks.
    pub mutable: FxHashSet<AllocId>,
    /// For each allocation that reuses a cell, one instance in which it does.
    pub reusing: ArenaMap<AllocId, InstanceId>,
}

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
    /// The field of every hole, unless they differ. Then each hole travels with its field's number.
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

#[cfg(test)]
pub fn plan(program: &Program, options: &Options) -> Plan {
    plan_first(program, options).0
}

/// What planning finds that holds whichever functions are switched off.
pub struct Groundwork {
    components: Vec<Component>,
    space: Findings,
}

pub fn plan_first(program: &Program, options: &Options) -> (Plan, Groundwork) {
    let (mut summaries, components) = (Summaries::default(), analysis::components(program));
    let mut planner = Planner::new(program, options, Findings::default());
    for component in &components {
        let traces = analysis::analyse(program, component, &mut summaries);
        planner.space.add(component, &traces);
        planner.component(component, traces, &summaries);
    }
    let mut plan = Plan { summaries, instances: planner.plans, ..Plan::default() };
    plan.choose_variants(program, options);
    (plan, Groundwork { components, space: planner.space.found })
}

/// The plan of a program that has only had functions switched off since `earlier`.
pub fn plan_again(program: &Program, options: &Options, earlier: Plan, groundwork: Groundwork) -> Plan {
    // The block drops the rest of the earlier plan.
    let Plan { summaries, mut instances, .. } = { earlier };
    let mut planner = Planner::new(program, options, groundwork.space);
    for component in &groundwork.components {
        if !planner.take_over(component, &mut instances) {
            planner.component(component, analysis::retrace(program, component, &summaries), &summaries);
        }
    }
    drop(instances);
    let mut plan = Plan { summaries, instances: planner.plans, ..Plan::default() };
    plan.choose_variants(program, options);
    plan
}

impl Plan {
    fn choose_variants(&mut self, program: &Program, options: &Options) {
        let graph = variants::explore(program, &self.instances, options);
        let mut marks = marks::find(program, &self.instances, &graph, &vec![true; graph.nodes.len()]);
        // A function that only helps may do without a form, and then nothing need make cells for that form.
        if program.source.functions.values().any(Function::only_helps) {
            let running = merge::running(program, &self.instances, &graph, &marks);
            marks = marks::find(program, &self.instances, &graph, &running);
        }
        let merged = merge::merge(program, &self.instances, &graph, &marks);
        (self.variants, self.originals, self.reusing) = (merged.variants, merged.originals, merged.reusing);
        self.mutable = marks.allocs;
    }
}
