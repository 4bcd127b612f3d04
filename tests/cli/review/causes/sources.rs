//! Where a shared cell comes from.

use super::{check, check_call};

/// A type `t` with this many constructors.
fn variant(width: usize) -> String {
    let constructors: Vec<_> = (0..width).map(|index| format!("C{index} of int")).collect();
    format!("type t = {}\n", constructors.join(" | "))
}

#[test]
fn a_top_level_value() {
    let program = "let l = range 1 9\n\
                   let f () = match l with [] -> [] | x :: r -> (*!*) (x + 1) :: r";
    let changes = [("let l =", "let l () ="), ("match l ", "match l () ")];
    check(program, ["shared", "top-level value", "l", "l"], "a local `let` or a function", &changes);
}

#[test]
fn a_top_level_value_that_a_callee_returns() {
    let rest = "let spare = range 1 9\n\
                let pick n = if n > 0 then range 1 n else spare\n\
                let run n = bump (List.tl (pick n))";
    let changes = [("else spare", "else let spare = range 1 9 in spare")];
    check_call(rest, ["top-level value", "spare", "spare"], "a local `let` or a function", &changes);
}

#[test]
fn a_top_level_value_in_one_field_of_a_pair() {
    let rest = "let one = range 1 9\n\
                let other = range 1 9\n\
                let both () = (one, other)\n\
                let run () = let _, l = both () in bump l";
    let changes = [("both () = (", "both () = let other = range 1 9 in (")];
    check_call(rest, ["top-level value", "other", "other"], "a local `let` or a function", &changes);
}

#[test]
fn a_literal() {
    let rest = "let run () = let l = [1; 2] in ignore (l == l); bump l";
    let changes = [("run ()", "run n"), ("[1; 2]", "[n; n + 1]")];
    check_call(rest, ["literal", "[1; 2]", "[1; 2]"], "at run time", &changes);
}

#[test]
fn a_ref() {
    let program = "let state = ref (range 1 9)\n\
                   let f () = match !state with [] -> [] | x :: r -> (*!*) (x + 1) :: r\n\
                   (* end *)";
    let changes = [("f ()", "f l"), ("!state", "l"), ("(* end *)", "let run n = f (range 1 n)")];
    check(program, ["shared", "ref", "state", "!state"], "pass the value as an argument", &changes);
}

#[test]
fn a_ref_that_a_closure_names() {
    let program = "let f n = let state = ref (range 1 n) in\n\
                   let reset () = state := range 0 n in if n > 9 then reset ();\n\
                   match !state with [] -> [] | x :: r -> (*!*) (x + 1) :: r";
    let changes =
        [("let reset () = state := range 0 n in if n > 9 then reset ()", "if n > 9 then state := range 0 n")];
    check(program, ["shared", "ref", "state", "!state"], "a local ref", &changes);
}

#[test]
fn a_mutable_field() {
    let program = "type t = { mutable items : int list; size : int; age : int }\n\
                   let f s = match s.items with [] -> [] | x :: r -> (*!*) (x + 1) :: r\n\
                   let run n = f { items = range 1 n; size = n; age = 0 }";
    let changes = [("mutable ", "")];
    check(program, ["shared", "mutable field", "items", "s.items"], "drop `mutable` from `items`", &changes);
}

#[test]
fn a_table() {
    let rest = "let run table n = Hashtbl.add table 0 (range 1 n); bump (Hashtbl.find table 0)";
    let changes = [("Hashtbl.add table 0 (range 1 n); bump (Hashtbl.find table 0)", "bump (range 1 n)")];
    check_call(rest, ["container", "Hashtbl.find", "Hashtbl.find table 0"], "don't fetch it", &changes);
}

#[test]
fn an_array() {
    let rest = "let run n = let all = [| range 1 n |] in bump all.(0)";
    let changes = [("[| range 1 n |]", "range 1 n"), ("all.(0)", "all")];
    check_call(rest, ["container", "all.(0)", "all.(0)"], "don't fetch it", &changes);
}

#[test]
fn the_result_of_an_unknown_function() {
    let rest = "let run text = bump (Marshal.from_string text 0)";
    let changes = [("Marshal.from_string text 0", "range 1 (String.length text)")];
    check_call(
        rest,
        ["unknown function", "Marshal.from_string", "Marshal.from_string text 0"],
        "a function of the project",
        &changes,
    );
}

#[test]
fn the_result_of_a_function_that_is_computed() {
    let rest = "let make = if Sys.unix then range 1 else range 0\n\
                let run n = bump (make n)";
    let changes = [(
        "make = if Sys.unix then range 1 else range 0",
        "make n = if Sys.unix then range 1 n else range 0 n",
    )];
    check_call(rest, ["unknown function", "make", "make n"], "with its parameters", &changes);
}

#[test]
fn the_result_of_a_function_value() {
    let rest = "type t = { make : int -> int list }\n\
                let run s n = bump (s.make n)";
    let changes = [("s.make n", "range 1 n")];
    check_call(rest, ["function value", "s.make", "s.make n"], "by its own name", &changes);
}

#[test]
fn an_exception() {
    let rest = "exception Found of int list\n\
                let search n = raise (Found (range 1 n))\n\
                let run n = try search n with Found l -> bump l";
    let changes = [
        ("raise (Found (range 1 n))", "Error (range 1 n)"),
        ("try search n with Found l", "match search n with Ok () -> [] | Error l"),
    ];
    check_call(rest, ["exception", "search n", "search n"], "not raise it", &changes);
}

#[test]
fn a_result_that_is_kept() {
    let rest = "let last = ref []\n\
                let make n = let l = range 1 n in last := l; l\n\
                let run n = bump (make n)";
    let changes = [("last := l; ", "")];
    check_call(rest, ["kept result", "make", "make n"], "without also storing it", &changes);
}

#[test]
fn an_allocation_that_is_declined() {
    let rest = "let[@tail_mod_cons] rec make n = if n = 0 then [] else (9 / n) :: make (n - 1)\n\
                let run n = bump (make n)";
    let changes = [("[@tail_mod_cons]", "")];
    check_call(
        rest,
        ["declined allocation", "(9 / n) :: make (n - 1)", "(9 / n) :: make (n - 1)"],
        "remove the attribute",
        &changes,
    );
}

#[test]
fn a_type_that_is_not_known() {
    let program = "type row = int list list list list list list\n\
                   let f (l : row list) = match l with [] -> [] | _ :: r -> (*!*) List.hd r :: r\n\
                   let run row = f [row]";
    let changes = [("row = int", "row = Row of int")];
    check(program, ["shared", "unknown type", "(l : row list)", "(l : row list)"], "6 levels deep", &changes);
}

#[test]
fn a_large_type() {
    let (large, small) = (variant(70), variant(2));
    let program = "let f l = match l with C0 n :: _ -> (*!*) C0 (n + 1) | _ -> C1 0\n\
                   let run n = f [C0 n]";
    let changes = [(&*large, &*small)];
    check(&format!("{large}{program}"), ["shared", "large type", "l", "l"], "fewer constructors", &changes);
}

#[test]
fn a_late_parameter() {
    let program = "let f (other : t) l = match l with C39 n -> (*!*) C39 (n + 1) | _ -> other\n\
                   let run n = f (C0 n) (C39 n)";
    let changes = [("f (other : t) l", "f l (other : t)"), ("(C0 n) (C39 n)", "(C39 n) (C0 n)")];
    check(
        &(variant(40) + program),
        ["shared", "late parameter", "l", "l"],
        "make `l` the first parameter of `Main.f`",
        &changes,
    );
}

#[test]
fn the_value_of_opaque_code() {
    let rest = "let run source = bump source#items";
    let changes = [("source#items", "(range 1 source)")];
    check_call(rest, ["opaque code", "source#items", "source#items"], "in place of `source#items`", &changes);
}

#[test]
fn a_late_field_of_the_first_parameter() {
    let program = "type state = { seen : t; rest : t }\n\
                   let f s = match s.rest with C39 n -> (*!*) C39 (n + 1) | _ -> C0 0\n\
                   let run n = f { seen = C0 n; rest = C39 n }";
    let changes =
        [("f s = match s.rest", "f rest = match rest"), ("{ seen = C0 n; rest = C39 n }", "(C39 n)")];
    check(&(variant(40) + program), ["shared", "late parameter", "s", "s"], "pass the part of `s`", &changes);
}
