//! A cell that waits for its reuse.

use crate::reuse::analysis::{AllocEvent, Holder, Point};
use crate::reuse::core::Step;

/// A matched cell, and the allocation or call that would take it.
pub struct Holding<'a> {
    pub holder: &'a Holder,
    pub point: Point,
    pub alloc: Option<&'a AllocEvent>,
    /// The step whose loop would make its call after the reuse.
    pub step: Option<&'a Step>,
}
