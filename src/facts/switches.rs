//! What the configuration says of each function's proved reuses. The safe passes change all but those that are
//! `Off` or `Unchosen`.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// It makes none, and calls the real Stdlib.
    Off,
    /// It makes none, but makes and hands on the cells that other functions reuse.
    Unchosen,
    /// The same, but the safe passes change it.
    PassesOnly,
    /// As `Unchosen`, not by the configuration but because the program would grow too much.
    Unaffordable,
    /// It makes those whose stores are cheap.
    Gainful,
    All,
}

/// A function that has no switch follows the goal.
#[derive(Clone, Default)]
pub struct Switches {
    /// By qualified name. A function follows the nearest one around it that is named.
    pub named: BTreeMap<String, Switch>,
    /// For the rest of the user's functions.
    pub others: Option<Switch>,
}

impl Switches {
    /// `names` are those of a function and of the ones around it, the nearest first.
    pub fn of(&self, mut names: impl Iterator<Item = String>) -> Option<Switch> {
        let named = (!self.named.is_empty()).then(|| names.find_map(|name| self.named.get(&name).copied()));
        named.flatten().or(self.others)
    }
}
