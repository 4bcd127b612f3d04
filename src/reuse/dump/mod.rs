//! The core and the plan as text, for whoever works on the tool.
//!
//! Only the user's functions are shown. Nothing is named by an id or an offset, so the dump of a function
//! does not change with the code around it.
//!
//! | Notation | Meaning |
//! |---|---|
//! | `A.f`, `A.f/2` | The first and the second instance of that name |
//! | `A.f~1` | A variant, other than the one that keeps the function's name |
//! | `Stdlib.List.map~` | Any variant of a form |
//! | `x`, `x/2`, `%1` | Two variables of one name, and one that has none |
//! | `#1`, `@1` | A function's first allocation, and the first cell that it matches |
//! | `l.(::)` | A slot: the cells of that constructor in `l` |
//! | `imm`, `_` | An immediate type, and an opaque one |

mod code;
mod decisions;
mod names;
#[cfg(test)]
pub mod snapshot;
#[cfg(test)]
mod tests;

pub use code::core;
pub use decisions::plan;
