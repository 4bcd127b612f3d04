//! The memory types of small functions: the lines `takes` and `gives`.

use crate::reuse::dump::snapshot::check;

#[test]
fn a_result_holds_fresh_cells_and_those_of_one_argument() {
    check!(
        Plan,
        "append",
        "
        let rec append a b = match a with [] -> b | x :: r -> x :: append r b"
    );
}

#[test]
fn a_subtree_that_is_used_twice_is_shared() {
    check!(
        Plan,
        "sharing",
        "
        type t = Leaf | Node of t * t
        let twice t = Node (t, t)
        let pair a b = Node (a, b)"
    );
}

#[test]
fn a_store_keeps_and_an_identity_compares() {
    check!(
        Plan,
        "accesses",
        "
        let cache : int list ref = ref []
        let keep (l : int list) = cache := l
        let same (a : int list) b = a == b
        let cached () = !cache"
    );
}
