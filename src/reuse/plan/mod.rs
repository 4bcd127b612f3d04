//! Decides which cell each allocation takes. The result is plain data.
//!
//! `insertion` is the paper's section 2.3.2: it plans each instance once, under symbolic flags.
//! `variants` then follows constant flags from the project's entry points, `marks` finds the
//! allocations that must be made mutable, and `merge` keeps one of each set of equal variants. It asks
//! `reuse::loops` which of them are printed as loops. `budget` keeps the copies that the `ledger` counts
//! within an allowance.

mod alike;
mod bodies;
mod budget;
mod component;
mod cost;
mod deadness;
mod demanded;
mod flags;
mod groundwork;
mod insertion;
mod ledger;
mod literals;
mod marks;
mod merge;
mod moves;
mod options;
mod space;
mod spare;
mod stores;
mod symbolic;
#[cfg(test)]
mod tests;
mod turns;
mod variants;
mod withdrawal;

pub use crate::reuse::analysis::Failure;
pub use bodies::{Body, Cycle, Extras, Mask, Reuse, Reversal, Variant, VariantId};
pub use budget::plan_within_budget;
pub use ledger::Ledger;
pub use options::{Choice, Goal, Options};
pub use symbolic::{AllocPlan, CallPlan, Decline, InstancePlan, Kept, Obstacle, Source, Store, StoreKind};

pub(super) use marks::Marks;
pub(super) use variants::{Graph, Node};

use crate::reuse::analysis::Summaries;
use crate::reuse::core::{AllocId, Function, FunctionId, InstanceId, Program};
use insertion::Plans;
use la_arena::{Arena, ArenaMap};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Plan {
    pub summaries: Summaries,
    pub instances: Plans,
    pub variants: Arena<Variant>,
    /// The variant that keeps the name of each top-level function.
    pub originals: ArenaMap<FunctionId, VariantId>,
    /// The allocations whose cells may be reused later, and so must be mutable blocks.
    pub mutable: FxHashSet<AllocId>,
    /// For each allocation that reuses a cell, one instance in which it does.
    pub reusing: ArenaMap<AllocId, InstanceId>,
}

#[cfg(test)]
pub fn plan(program: &Program, options: &Options) -> Plan {
    let (_, summaries, instances) = groundwork::Groundwork::lay(program, options);
    Plan::of(program, options, summaries, instances)
}

impl Plan {
    fn of(program: &Program, options: &Options, summaries: Summaries, instances: Plans) -> Self {
        let mut plan = Self { summaries, instances, ..Self::default() };
        plan.choose_variants(program, options);
        plan
    }

    fn choose_variants(&mut self, program: &Program, options: &Options) {
        self.keep_places_whole(program);
        let graph = variants::explore(program, &self.instances, options);
        let active = marks::active_flags(&self.instances, &graph);
        let mut marks = marks::find(program, &self.instances, &graph, &active, |_| true);
        // A function that only helps may do without a form, and then nothing need make cells for that form.
        if program.source.functions.values().any(Function::only_helps) {
            let running = merge::running(program, &self.instances, &graph, &marks);
            marks = marks::find(program, &self.instances, &graph, &active, |node| running[node]);
        }
        let merged = merge::merge(program, &self.instances, &graph, &marks);
        (self.variants, self.originals, self.reusing) = (merged.variants, merged.originals, merged.reusing);
        self.mutable = marks.allocs;
    }
}
