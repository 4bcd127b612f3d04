//! The core: first-order, monomorphic and closure-converted. It is analysed and never printed.
//!
//! `expr` is the code, `types` the layouts of its data, and `sites` ties both to the user's text.

mod demands;
mod expr;
mod inertness;
mod omissions;
mod places;
mod sites;
mod source;
mod table;
mod types;
mod units;

pub use crate::facts::{Switch, Switches};
pub use crate::front::Spelling;
pub use crate::front::assumptions::{Assumed, Audience};
pub use crate::front::decls::{Constructor, Layout, Template};
pub use crate::front::ids::{ConstructorId, DeclId, FileId};
pub use crate::front::values::{Gate, GateForm};
pub use crate::limits::Limit;
pub use demands::*;
pub use expr::*;
pub use omissions::*;
pub use places::*;
pub use sites::*;
pub use source::*;
pub use table::Table;
pub use types::*;
pub use units::*;

use la_arena::Arena;

/// A whole project, with the parts of the Stdlib's description that it reaches.
pub struct Program {
    pub types: Types,
    pub instances: Arena<Instance>,
    pub source: SourceMap,
    pub units: Units,
    pub owners: Owners,
}
