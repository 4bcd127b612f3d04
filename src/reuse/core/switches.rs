//! What the configuration says of each function's proved reuses.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// It makes none, and calls the real Stdlib.
    Off,
    /// It makes none, but makes and hands on the cells that other functions reuse.
    Unchosen,
    /// The same, not by the configuration but because the program would grow too much.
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
