//! Runs recursion under constructors as a loop, in constant stack.
//!
//! ```ocaml
//! let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
//! ```
//!
//! The call's result only goes into the cell that is returned, so the call is a *step*. The loop builds that
//! cell first, with a *hole* for the result, and the next turn fills the hole. In outline:
//!
//! ```ocaml
//! let rec bump_loop hole = function
//!   | [] -> hole.tail <- []
//!   | (x :: r) as cell -> cell.head <- x + 1; hole.tail <- cell; bump_loop cell r
//! ```
//!
//! The other operands then run before the call, whatever order the compiler would have given them, so
//! `inertness` must show that nothing can tell. `find` and `chains` look for steps in the text, `choose` picks those
//! that a loop can run and the variants in which that pays, and `print` writes them. `reversal` finds the loops that may turn several cells at a time.
//! The result is part of the plan, which `check` proves again.

mod chains;
pub mod choose;
mod find;
mod inertness;
mod print;
pub mod reversal;
#[cfg(test)]
mod tests;

pub use find::Finder;
pub use inertness::{Effect, Inertness};
