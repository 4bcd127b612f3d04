//! The state of printing one text of one function.

use crate::reuse::core::{AllocId, CellId, FunctionId, ReferenceId, Step};
use crate::reuse::plan::{Body, Cycle, Reuse, VariantId};
use rustc_hash::FxHashMap;

pub struct Frame<'a> {
    pub function: FunctionId,
    /// `None` for a function that no analysed code reaches.
    pub variant: Option<(VariantId, &'a Body)>,
    pub reuses: FxHashMap<AllocId, &'a Reuse>,
    /// The matched cells that have been given a name, in order.
    pub cells: Vec<CellId>,
    pub uses_flags: bool,
    pub uses_spare: bool,
    /// This is the text of the variant's loop, and not of its entry.
    pub in_loop: bool,
}

impl<'a> Frame<'a> {
    pub fn variant(&self) -> Option<VariantId> {
        Some(self.variant?.0)
    }

    pub fn body(&self) -> Option<&'a Body> {
        Some(self.variant?.1)
    }

    pub fn cycle(&self) -> Option<&'a Cycle> {
        self.body()?.cycle.as_ref()
    }

    /// Whether the text of an allocation gives way to a part of a loop.
    pub fn loops_at(&self, site: AllocId) -> bool {
        self.cycle().is_some_and(|cycle| {
            cycle.hole_of(site).is_some()
                || cycle.steps.iter().flat_map(Step::tuples).any(|tuple| tuple == site)
                || self.in_loop && cycle.exits.contains(&site)
        })
    }

    /// Whether a recursive call goes to the loop.
    pub fn loops_through(&self, reference: ReferenceId) -> bool {
        self.cycle().is_some_and(|cycle| {
            cycle.steps.iter().any(|step| step.callee == reference)
                || self.in_loop && cycle.jumps.contains(&reference)
        })
    }
}

/// The variants to print for each function of a group. The first keeps the function's name.
pub type Members = Vec<(FunctionId, Vec<VariantId>)>;
