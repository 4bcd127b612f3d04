//! The core: first-order, monomorphic and closure-converted. It is analysed and never printed.
//!
//! `expr` is the code, `types` the layouts of its data, and `source` ties both to the user's text.
//! `steps` describes the recursion that a loop can run.

mod demands;
mod expr;
mod inertness;
#[path = "../../limits.rs"]
mod limits;
mod source;
#[path = "../../reuse/loops/steps.rs"]
mod steps;
mod switches;
mod types;
mod units;

pub use demands::*;
pub use expr::*;
pub use limits::*;
pub use source::*;
pub use steps::*;
pub use switches::*;
pub use types::*;
pub use units::*;

use la_arena::Arena;

/// A whole project, with the parts of the Stdlib's description that it reaches.
pub struct Program {
    pub types: Types,
    pub instances: Arena<Instance>,
    pub source: SourceMap,
    pub units: Units,
}
