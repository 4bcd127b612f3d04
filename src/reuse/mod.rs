//! The papers' system.

pub mod analysis;
pub mod check;
pub mod core;
pub mod demands;
pub mod dump;
pub mod emit;
pub mod loops;
pub mod lower;
pub mod places;
pub mod plan;
pub mod sharing;
