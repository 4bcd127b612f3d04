//! What the user may choose about a plan. No choice can add a reuse that is not proved.

use crate::reuse::core::{InstanceId, Program, Switch, Switches, Urgency};
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Options {
    /// Clone functions for constant flags, in place of passing the flags.
    pub specialize: bool,
    pub goal: Goal,
    /// The bytes of source that the clones of one function may add up to.
    pub clone_budget: usize,
    /// Under `Goal::Speed`, the copies of all functions together have an allowance too.
    pub limits_growth: bool,
    /// The qualified names of the functions to leave exactly as written, as `[@@reuse.off]` does.
    pub off: Vec<String>,
    pub switches: Switches,
    /// The names of the passes that do not run.
    pub skipped: Vec<String>,
}

/// The only functions that are to reuse, by qualified name, each with its own goal.
pub type Choice = BTreeMap<String, Goal>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Goal {
    /// Decline the reuses that are likely to lose time
    #[default]
    Speed,
    /// Make every reuse that is proved
    Memory,
    /// In a choice only: run the safe passes, and make no reuse.
    #[value(skip)]
    Closures,
}

/// Which of its proved reuses a function makes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Appetite {
    None,
    /// It only serves the reuses of others.
    Helping,
    /// The gainful ones that need no second text of the function.
    WithoutVariants,
    Gainful,
    All,
}

impl Options {
    pub const DEFAULT_CLONE_BUDGET: usize = 12_000;

    /// The same, with no allowance, and with every function chosen.
    pub fn unlimited(&self) -> Self {
        Self {
            limits_growth: false,
            switches: Switches { others: None, ..self.switches.clone() },
            ..self.clone()
        }
    }

    /// A demand wins over a switch, and a switch over the goal.
    pub(super) fn appetite(&self, program: &Program, instance: InstanceId) -> Appetite {
        let (source, function) = (&program.source, program.instances[instance].function);
        if source.demands.urgency.get(&instance) == Some(&Urgency::Reuses) {
            return Appetite::All;
        }
        let is_oversized = !source.counts_on_loop(function)
            && !source.demands.urgency.contains_key(&instance)
            && source.functions[function].span.range().len() > self.clone_budget;
        match (source.functions[function].switch, self.goal) {
            (Some(Switch::Off), _) => Appetite::None,
            _ if source.functions[function].only_helps() => Appetite::Helping,
            (None, Goal::Speed) if is_oversized => Appetite::WithoutVariants,
            (Some(Switch::All), _) | (None, Goal::Memory) => Appetite::All,
            _ => Appetite::Gainful,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            specialize: true,
            goal: Goal::default(),
            clone_budget: Self::DEFAULT_CLONE_BUDGET,
            limits_growth: true,
            off: Vec::new(),
            switches: Switches::default(),
            skipped: Vec::new(),
        }
    }
}
