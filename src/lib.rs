//! reuse-ml rewrites OCaml allocations as in-place updates of cells that it proves dead.
//!
//! The command line is the product; `docs/architecture.md` maps the code.

mod cli;
mod facts;
mod front;
mod limits;
mod measure;
mod passes;
mod pipeline;
mod project;
mod report;
mod reuse;
mod rewrite;
mod toolchain;
mod tune;
mod workers;

pub use cli::run;
