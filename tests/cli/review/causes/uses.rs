//! What needs or keeps a cell, and why none is in reach.

use super::{BUMP, check, check_call};

#[test]
fn a_later_use_of_an_alias() {
    let program = "let f l = let old = List.tl (0 :: l) in match l with [] -> [] | x :: r ->\n\
                   let m = (*!*) (x + 1) :: r in print_int (List.length old); m\n\
                   let run n = f (range 1 n)";
    let changes = [("(List.length old)", "n"), ("let m =", "let n = List.length old in let m =")];
    check(program, ["still used", "alias", "old", "List.length old"], "with a `let` before", &changes);
}

#[test]
fn a_later_use_of_another_name() {
    let rest = "let run n = let l = range 1 n in let longer = 0 :: l in\n\
                let m = bump l in List.length longer + List.length m";
    let changes = [("List.length longer +", "k +"), ("let m =", "let k = List.length longer in let m =")];
    check_call(rest, ["alias", "longer", "List.length longer"], "with a `let` before", &changes);
}

#[test]
fn a_later_call_of_a_closure() {
    let rest = "let run n = let l = range 1 n in let size () = List.length l in\n\
                let m = bump l in size () + List.length m";
    let changes = [("let size () = List.length l in", "let k = List.length l in let size () = k in")];
    check_call(rest, ["captured", "l", "size ()"], "not capture `l`", &changes);
}

#[test]
fn a_callee_that_captures_its_argument() {
    let program = "let f l = let rec go = function[@note] [] -> l | x :: r -> (*!*) (x + 1) :: go r in go l\n\
                   let run n = f (range 1 n)";
    let changes = [("[] -> l", "[] -> []")];
    check(program, ["callers", "captured", "l", "go l"], "not capture `l`", &changes);
}

#[test]
fn a_field_that_opaque_code_reads() {
    let program = "let f l = match l with [] -> [] | x :: r -> let y = x#next in (*!*) y :: r\n\
                   let run x = f [x]";
    let changes = [("let f", "let next x = x#next\nlet f"), ("y = x#next", "y = next x")];
    check(program, ["still used", "opaque use", "x", "x#next"], "a function of its own", &changes);
}

#[test]
fn a_store_in_a_callee() {
    let rest = "type log = { mutable last : int list }\n\
                let note log items = log.last <- items\n\
                let run log n = let l = range 1 n in note log l; bump l";
    let changes = [("last : int list", "last : int"), ("<- items", "<- List.hd items")];
    check_call(rest, ["stored", "log.last", "log.last <- items"], "store only the fields", &changes);
}

#[test]
fn a_store_in_a_table() {
    let rest = "let run table n = let l = range 1 n in Hashtbl.add table n l; bump l";
    let changes = [("table n l;", "table n (List.hd l);")];
    check_call(rest, ["stored", "Hashtbl.add", "Hashtbl.add table n l"], "store only the fields", &changes);
}

#[test]
fn a_raise() {
    let rest = "exception Long of int list\n\
                let check l = if List.length l > 9 then raise (Long l)\n\
                let run n = let l = range 1 n in (try check l with Long _ -> ()); bump l";
    let changes = [("of int list", "of int"), ("(Long l)", "(Long (List.hd l))")];
    check_call(rest, ["raised", "raise (Long l)", "raise (Long l)"], "raise only the fields", &changes);
}

#[test]
fn a_closure_that_escapes() {
    let rest = "let run n = let l = range 1 n in at_exit (fun () -> print_int (List.hd l)); bump l";
    let changes =
        [("at_exit", "let first = List.hd l in at_exit"), ("print_int (List.hd l)", "print_int first")];
    check_call(
        rest,
        ["closure", "fun () -> print_int (List.hd l)", "fun () -> print_int (List.hd l)"],
        "outside `fun",
        &changes,
    );
}

#[test]
fn an_unknown_callee() {
    let rest = "let run n = let l = range 1 n in ignore (Obj.repr l); bump l";
    let changes = [("Obj.repr l", "Obj.repr (List.hd l)")];
    check_call(rest, ["unknown callee", "Obj.repr", "Obj.repr l"], "only the fields of `l`", &changes);
}

#[test]
fn a_callee_that_is_a_value() {
    let rest = "let run show n = let l = range 1 n in show l; bump l";
    let changes = [("show l;", "show (List.hd l);")];
    check_call(rest, ["function value", "show", "show l"], "only the fields of `l`", &changes);
}

#[test]
fn opaque_code_that_keeps_it() {
    let rest = "let run n = let l = range 1 n in ignore (object method size = List.length l end); bump l";
    let changes = [("ignore (", "let k = List.length l in ignore ("), ("size = List.length l", "size = k")];
    check_call(
        rest,
        ["opaque code", "object method size = List.length l end", "object method size = List.length l end"],
        "only the fields of `l`",
        &changes,
    );
}

#[test]
fn a_match_outside_the_loop() {
    let program = "let f l = match l with [] -> [] | x :: r ->\n\
                   let last = ref [] in for i = 1 to x do last := (*!*) i :: r done; !last\n\
                   let run n = f (range 1 n)";
    let changes = [
        ("ref []", "ref l"),
        ("do last := (*!*) i :: r", "do match !last with [] -> () | _ :: r -> last := (*!*) i :: r"),
    ];
    check(program, ["no cell", "outside loop", "x :: r", "x :: r"], "inside the loop", &changes);
}

#[test]
fn a_match_outside_the_closure() {
    let program = "let f l = match l with [] -> [] | x :: r -> let put y = (*!*) y :: (ignore x; r) in List.rev (List.concat_map put [x])\n\
                   let run n = f (range 1 n)";
    let changes = [(
        "match l with [] -> [] | x :: r -> let put y = (*!*) y :: (ignore x; r) in List.rev (List.concat_map put [x])",
        "let put = function [] -> [] | x :: r -> (*!*) (x + 1) :: r in put l",
    )];
    check(program, ["no cell", "outside closure", "x :: r", "x :: r"], "inside `put`", &changes);
}

#[test]
fn a_list_that_grows() {
    let program = "let f l = (*!*) 0 :: l\n\
                   let run n = f (range 1 n)";
    let changes = [("(*!*) 0 :: l", "match l with [] -> [] | _ :: r -> (*!*) 0 :: r")];
    check(program, ["no cell", "grows", "l", "0 :: l"], "apart with a pattern", &changes);
}

#[test]
fn an_argument_with_sharing() {
    let rest = "let run n = let l = range 1 n in List.map bump [l; l]";
    let changes = [("[l; l]", "[l; range 1 n]")];
    check_call(
        rest,
        ["inner sharing", "List.map bump [l; l]", "List.map bump [l; l]"],
        "used twice",
        &changes,
    );
}

#[test]
fn a_call_through_stdlib() {
    let rest = "let run n = List.filter (fun l -> bump l = []) [range 1 n]";
    let changes = [
        (
            "let run",
            "let rec count = function [] -> 0 | l :: r -> let m = bump l in List.length m + count r\nlet run",
        ),
        ("List.filter (fun l -> bump l = [])", "count"),
    ];
    check_call(
        rest,
        [
            "through stdlib",
            "List.filter (fun l -> bump l = []) [range 1 n]",
            "List.filter (fun l -> bump l = []) [range 1 n]",
        ],
        "a recursive function of your own",
        &changes,
    );
}

#[test]
fn a_signature_that_pins_the_callee() {
    let program = format!(
        "module M : sig val bump : int list -> int list end = struct\n\
                   {BUMP}end\n\
                   module type S = module type of M\n\
                   let run n = M.bump (range 1 n)"
    );
    let changes = [("module type S = module type of M", "")];
    check(
        &program,
        ["callers", "pinned", "val bump : int list -> int list", "val bump : int list -> int list"],
        "remove the `module type of`",
        &changes,
    );
}

#[test]
fn a_signature_that_pins_the_producer() {
    let rest = "module M : sig val make : int -> 'a -> 'a list end = struct let make n x = List.init n (fun _ -> x) end\n\
                module type S = module type of M\n\
                let run n = bump (M.make n n)";
    let changes = [("module type S = module type of M", "")];
    check_call(rest, ["pinned", "M.make", "M.make n n"], "remove the `module type of`", &changes);
}
