//! reuse-ml rewrites OCaml allocations as in-place updates of cells that it proves dead.
//!
//! The command line is the product; `docs/architecture.md` maps the code.

mod cli;
mod front;
mod measure;
mod pipeline;
mod project;
mod report;
mod reuse;
mod toolchain;
mod tune;

pub use cli::run;
