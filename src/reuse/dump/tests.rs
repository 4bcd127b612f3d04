//! The notation of the core.

use crate::reuse::dump::snapshot::check;

#[test]
fn a_recursion_and_its_caller() {
    check!(
        Core,
        "recursion",
        "
        let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
        let run n = List.length (bump [ n; n ])"
    );
}

#[test]
fn closures_refs_and_records() {
    check!(
        Core,
        "forms",
        "
        type p = { x : int; y : int }
        let shift d l = List.map (fun p -> { p with x = p.x + d }) l
        let sum n = let s = ref 0 in for i = 1 to n do s := !s + i done; !s"
    );
}
