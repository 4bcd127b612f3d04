//! reuse-ml rewrites OCaml allocations as in-place updates of cells that it proves dead.
//!
//! The command line is the product; `docs/architecture.md` maps the code.

mod analysis;
mod bridge;
mod check;
mod cli;
mod demands;
mod emit;
mod ir;
mod measure;
mod pipeline;
mod plan;
mod project;
mod report;
mod sharing;
mod syntax;
mod toolchain;
mod tune;

pub use cli::run;
