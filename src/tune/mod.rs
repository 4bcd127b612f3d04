//! Chooses the functions whose reuses pay on a measured workload. It builds and runs nothing itself.
//!
//! `predict` says what each function would save and add, by the profile. `search` puts the most
//! promising together in a few choices, and keeps the one that its measurements bear out.

mod predict;
mod prices;
mod search;
#[cfg(test)]
mod tests;

pub use predict::{Prediction, predict, switchable};
pub use prices::{Effect, Prices};
pub use search::{Experiment, Search, Trial, Verdict, proposals};
