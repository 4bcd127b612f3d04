//! What every part of the proof of a demand reads.

use super::reach::Reach;
use crate::reuse::core::Program;
use crate::reuse::plan::Plan;

pub struct Prover<'a> {
    pub(super) program: &'a Program,
    pub(super) plan: &'a Plan,
    pub(super) reach: Reach,
}
