//! reuse-ml rewrites OCaml allocations as in-place updates of cells that it proves dead.
//!
//! The command line is the product; `docs/architecture.md` maps the code.

mod cli;

pub use cli::run;
