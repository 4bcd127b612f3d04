//! The second step: the types of one item, whose names are resolved. No scope is read here.
//!
//! Types flow in the compiler's order, from the expected type inwards, because that order decides which
//! constructor or field a name means. An item in which two types clash was misunderstood, and gets none.

mod applications;
mod arguments;
mod bindings;
mod construction;
mod expressions;
mod functions;
mod inferrer;
mod patterns;
mod rivals;
mod unify;

pub use inferrer::{Context, Inferrer};
