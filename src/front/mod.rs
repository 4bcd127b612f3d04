//! From the bytes of a project to one typed tree. Nothing here knows of any pass.
//!
//! `syntax` parses, `resolve` turns each item into a `tree` whose names are resolved, and `infer` adds its
//! `typing`. `project` runs both steps on every unit, in the `order` of their dependencies.

pub mod assumptions;
pub mod decls;
mod dump;
pub mod ids;
mod infer;
pub mod library;
pub mod namespace;
mod order;
mod predefined;
mod project;
mod resolve;
pub mod resolved;
mod rows;
pub mod scope;
mod seals;
mod spelling;
mod survey;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod tree;
pub mod types;
pub mod typing;
mod unit;
pub mod values;
pub mod walk;

pub use library::LIBRARY;
pub use project::{Project, TypedItem};
pub use seals::Seals;
pub use spelling::Spelling;
pub use unit::{Reach, Surroundings, Unit, Wrapper};
