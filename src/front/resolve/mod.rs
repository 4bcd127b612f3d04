//! The first step: what each name of a unit means. No type is inferred here.
//!
//! `units`, `structures` and `signatures` follow modules, and `declarations` their types. The files from
//! `items` to `patterns` turn code into the tree. Whatever is not understood becomes an opaque node.

mod applications;
mod declarations;
mod expressions;
mod formats;
mod functions;
mod gates;
mod items;
mod names;
mod patterns;
mod preludes;
mod resolver;
mod sealing;
mod signatures;
mod structures;
mod type_expr;
mod units;

pub use resolver::Resolver;
