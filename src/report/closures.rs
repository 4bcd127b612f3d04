//! Every reason for which a closure stays.

use super::reasons::Reason;
use crate::facts::Obstacle;

impl From<Obstacle> for Reason {
    fn from(obstacle: Obstacle) -> Self {
        let (name, meaning, hint) = match obstacle {
            Obstacle::UsedAsValue => (
                "used as a value",
                "the function is stored, returned, applied in part, or given to code that may keep it",
                "call it by its name, with all of its arguments",
            ),
            Obstacle::Polymorphic => (
                "two types",
                "it may use something that it captures at two types, which a parameter can't have",
                "define that at the top level, or give it one type with an annotation",
            ),
            Obstacle::CallsClosure => (
                "calls a closure",
                "it calls a local function that is a closure itself",
                "see why that function stays",
            ),
            Obstacle::Unnamed => (
                "unnamed capture",
                "it needs a local module, a local exception or opaque code, which no parameter can stand for",
                "bind the value that it needs with a `let` outside it",
            ),
            Obstacle::Written => (
                "as written",
                "its labels, annotations or attributes leave no safe place for more parameters",
                "write it as one plain `fun` or `let`, with all of its parameters together",
            ),
            Obstacle::Nested => (
                "nested",
                "it lies so deep in other functions that ocamlopt would allocate it all the same",
                "move one of the functions around it to the top level",
            ),
            Obstacle::Registers => (
                "registers",
                "its parameters and captures together would not fit in registers",
                "gather what it captures in one record",
            ),
            Obstacle::Order => (
                "order",
                "two of its arguments use one local ref, in an order that the compiler chooses",
                "bind one of them with a `let` before the call",
            ),
            Obstacle::Stack => (
                "stack",
                "each frame of a recursion would hold its captures, in place of one closure",
                "make the recursion a tail call, or gather what it captures in one record",
            ),
            Obstacle::Cost => (
                "cost",
                "to pass its captures along would cost more than the closure does",
                "gather what it captures in one record",
            ),
            Obstacle::Export => (
                "no copy",
                "the function that gets it can't be copied, or a signature can't take the copy",
                "keep that function small and private to the project, under a plain `val`",
            ),
            Obstacle::Reuse => (
                "reuse",
                "it assigns a local ref whose cells can be reused only while it captures that ref",
                "write the loop as a fold",
            ),
            Obstacle::Growth => (
                "growth",
                "the program has used up its allowance for copies",
                "run `reuse-ml tune`, which chooses by a profile, or pass `--goal memory`",
            ),
            Obstacle::Unchosen => (
                "not chosen",
                "`tune` has chosen other functions",
                "run `reuse-ml tune` on a workload that uses it, or switch its function on under `tuning`",
            ),
        };
        Self { name, meaning, hint }
    }
}
