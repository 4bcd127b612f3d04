//! Why a mutable place does not own its map or set.

use crate::front::ids::FileId;
use crate::front::syntax::Span;

/// The rules are in `docs/mutable-state.md`.
#[derive(Clone, Copy)]
pub enum Forfeit {
    /// It is not seen to start as `empty`.
    Start,
    /// This use is not understood, or stores something else.
    Use(FileId, Span),
    /// Code that is not followed may name it.
    Named,
    /// Unknown code may call a function that leads to it.
    Exposed,
    /// It is a field, and a thread or a signal handler may compare or hash its record.
    Watched,
    /// A read may outlast an update.
    Read,
    /// A handler may see an update that was interrupted.
    Handler,
}
