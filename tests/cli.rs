//! The commands, as a user runs them.

mod support;

#[path = "cli/bad_input.rs"]
mod bad_input;
#[path = "cli/closures.rs"]
mod closures;
#[path = "cli/config.rs"]
mod config;
#[path = "cli/cost.rs"]
mod cost;
#[path = "cli/demands/mod.rs"]
mod demands;
#[path = "cli/dune/mod.rs"]
mod dune;
#[path = "cli/explain.rs"]
mod explain;
#[path = "cli/generated.rs"]
mod generated;
#[path = "cli/help.rs"]
mod help;
#[path = "cli/imports.rs"]
mod imports;
#[path = "cli/limits.rs"]
mod limits;
#[path = "cli/man.rs"]
mod man;
#[path = "cli/manual.rs"]
mod manual;
#[path = "cli/mirror.rs"]
mod mirror;
#[path = "cli/mirror_keeps.rs"]
mod mirror_keeps;
#[path = "cli/names.rs"]
mod names;
#[path = "cli/off.rs"]
mod off;
#[path = "cli/platforms.rs"]
mod platforms;
#[path = "cli/pp.rs"]
mod pp;
#[path = "cli/review/mod.rs"]
mod review;
#[path = "cli/rewrite.rs"]
mod rewrite;
#[path = "cli/sandbox.rs"]
mod sandbox;
#[path = "cli/saved.rs"]
mod saved;
#[path = "cli/signatures.rs"]
mod signatures;
