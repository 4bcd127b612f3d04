//! What is decided for small programs.

use crate::reuse::dump::snapshot::check;

#[test]
fn a_caller_that_gives_up_its_tree_gets_a_variant() {
    check!(
        Plan,
        "variant",
        "
        type t = Leaf | Node of t * int * t
        let bump = function Leaf -> Leaf | Node (l, x, r) -> Node (l, x + 1, r)
        let run n = bump (Node (Leaf, n, Leaf))"
    );
}

#[test]
fn a_list_that_is_used_later_is_not_given_up() {
    check!(
        Plan,
        "still_used",
        "
        let bump = function [] -> [] | x :: r -> (x + 1) :: r
        let run n = let l = [ n ] in let m = bump l in List.length l + List.length m"
    );
}

#[test]
fn one_cell_serves_one_allocation() {
    check!(
        Plan,
        "taken",
        "
        let double = function [] -> [] | x :: r -> (x + 1) :: x :: r
        let run n = double [ n ]"
    );
}
