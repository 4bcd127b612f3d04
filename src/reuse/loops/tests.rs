//! Which recursions become loops.

use crate::reuse::dump::snapshot::check;

#[test]
fn a_call_under_a_constructor() {
    check!(
        Plan,
        "one_hole",
        "
        let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
        let run n = bump [ n; n ]"
    );
}

#[test]
fn a_pair_of_lists_has_two_holes() {
    check!(
        Plan,
        "two_holes",
        "
        let rec split (p : int) = function
          | [] -> ([], [])
          | x :: r -> let a, b = split p r in if x < p then (x :: a, b) else (a, x :: b)
        let run n = split n [ n; n ]"
    );
}

#[test]
fn an_effect_beside_the_call_keeps_the_recursion() {
    check!(
        Plan,
        "effect",
        "
        let rec show = function [] -> [] | x :: r -> (print_int x; x + 1) :: show r
        let run n = show [ n; n ]"
    );
}

#[test]
fn a_list_of_immediates_is_reversed_by_blocks() {
    check!(
        Plan,
        "reversal",
        "
        let rec turn onto = function [] -> onto | (x : int) :: r -> turn (x :: onto) r
        let run n = turn [] [ n; n ]"
    );
}

#[test]
fn a_step_through_two_types_reads_its_fields_first() {
    check!(
        Plan,
        "hoisted",
        "
        type code = Halt | Then of step and step = { op : int; rest : code; mutable live : int }
        let rec pass = function Halt -> Halt | Then s -> Then { op = s.live; rest = pass s.rest; live = 0 }
        let run n = pass (Then { op = n; rest = Halt; live = n })"
    );
}
