//! For each reason: a program that is declined for it, and the same program after the change that
//! the hint asks for, which must reuse the cell.

use super::json;
use crate::sandbox::Sandbox;
use crate::support::files::Files;
use crate::support::process;
use serde_json::Value;

/// The allocation that each case is about is the first after this.
const HERE: &str = "(*!*)";
const RANGE: &str = "let rec range a b = if a > b then [] else a :: range (a + 1) b\n";
pub(super) const BUMP: &str = "let rec bump = function [] -> [] | x :: r -> (*!*) (x + 1) :: bump r\n";

pub(super) fn allocation(program: &str, flags: &str) -> Value {
    let program = format!("{RANGE}{program}");
    let sandbox = Sandbox::with(&Files::one("main.ml", &program));
    process::succeed(&sandbox.shell("ocamlc -w -a -i main.ml")).unwrap();
    let before = &program[..program.find(HERE).unwrap()];
    let here = (before.split('\n').count() as u64, before.rsplit('\n').next().unwrap().len() as u64);
    let start = |site: &&Value| (site["line"].as_u64().unwrap(), site["column"].as_u64().unwrap());
    let explained = json(&sandbox, &format!("explain main.ml {flags}"));
    explained["allocations"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|site| start(site) > here)
        .min_by_key(start)
        .unwrap()
        .clone()
}

/// `points` has the role and the excerpt of each related place. `hint` is a part of the hint, and
/// `changes` follow it.
#[track_caller]
fn check(reason: &str, program: &str, points: &[&str], hint: &str, changes: &[(&str, &str)]) {
    let declined = allocation(program, "--goal memory");
    assert_eq!(declined["reason"], reason, "{declined:#}");
    let point = |related: &Value| {
        format!("{} {}", related["role"].as_str().unwrap(), related["excerpt"].as_str().unwrap())
    };
    assert_eq!(declined["related"].as_array().unwrap().iter().map(point).collect::<Vec<_>>(), points);
    assert!(declined["hint"].as_str().unwrap().contains(hint), "{declined:#}");
    let changed = changes.iter().fold(program.to_owned(), |text, (old, new)| text.replace(old, new));
    let unlocked = allocation(&changed, "--goal memory");
    assert_eq!(unlocked["verdict"], "reused", "{unlocked:#}");
}

#[test]
fn no_cell() {
    let program = "let f l = if l = [] then [] else (*!*) 0 :: List.tl l\nlet run n = f (range 1 n)";
    let change =
        ("if l = [] then [] else (*!*) 0 :: List.tl l", "match l with [] -> [] | _ :: r -> (*!*) 0 :: r");
    check("no cell", program, &[], "take `l` apart with a pattern", &[change]);
}

#[test]
fn still_used_by_a_later_read() {
    let program = "let f l = match l with [] -> [] | x :: r ->\n\
                   let m = (*!*) (x + 1) :: r in print_int (List.length l); m\n\
                   let run n = f (range 1 n)";
    let changes =
        [("print_int (List.length l)", "print_int n"), ("let m =", "let n = List.length l in let m =")];
    check("still used", program, &["cell x :: r", "blocker List.length l"], "with a `let` before", &changes);
}

#[test]
fn still_used_by_the_result() {
    let program = "let f l = match l with [] -> ([], l) | x :: r -> let m = (*!*) (x + 1) :: r in (m, l)\n\
                   let run n = f (range 1 n)";
    let changes = [("([], l)", "([], 0)"), ("(m, l)", "(m, x)")];
    check("still used", program, &["cell x :: r", "blocker m, l"], "out of the result", &changes);
}

#[test]
fn escapes() {
    let program = "let last = ref []\n\
                   let f l = match l with [] -> [] | x :: r -> last := l; (*!*) (x + 1) :: r\n\
                   let run n = f (range 1 n)";
    let changes = [("ref []", "ref 0"), (":= l", ":= x")];
    check("escapes", program, &["cell x :: r", "blocker last := l"], "only the fields", &changes);
}

#[test]
fn shared() {
    let program = "let l = range 1 9\nlet f () = match l with [] -> [] | x :: r -> (*!*) (x + 1) :: r";
    check(
        "shared",
        program,
        &["blocker l"],
        "a local `let`",
        &[("let f () =", "let f () = let l = range 1 9 in")],
    );
}

#[test]
fn taken() {
    let program =
        "let rec f = function x :: r -> (*!*) (x + 1) :: x :: r | l -> l\nlet run n = f (range 1 n)";
    let change = ("function x :: r", "function x :: _ :: r");
    check("taken", program, &["cell x :: r", "blocker x :: r"], "match as many cells", &[change]);
}

#[test]
fn guard() {
    let program = "let f = function x :: r when List.mem 0 ((*!*) (x + 1) :: r) -> 1 | _ -> 0\n\
                   let run n = f (range 1 n)";
    check("guard", program, &[], "to an `if`", &[("when", "-> if"), ("-> 1", "then 1 else 0")]);
}

#[test]
fn mutable() {
    let program = "type t = { mutable a : int; b : int }\n\
                   let f s = (*!*) { s with b = read_int () }\nlet run n = f { a = n; b = n }";
    let changes = [("let f s =", "let f s = let b = read_int () in"), ("with b = read_int ()", "with b")];
    check("mutable", program, &[], "bind the new fields with `let` first", &changes);
}

#[test]
fn layout() {
    let program = "type t = { a : Unknown.t; b : Unknown.t }\n\
                   let f s = (*!*) { s with a = s.b }\nlet run n = f { a = n; b = n }"
        .replace("Unknown.t", "Uchar.t Weak.t");
    let changes = [("Weak.t }", "Weak.t; c : int }"), ("b = n }", "b = n; c = 0 }")];
    check("layout", &program, &[], "known not to be `float`", &changes);
}

#[test]
fn type_directed() {
    let program = "module M = struct type t = Leaf | Node of int * t end\n\
                   let f t = let open M in match t with Leaf -> Leaf | Node (x, r) -> (*!*) Node (x + 1, r)\n\
                   module M' = M\n\
                   let run n = f (M.Node (n, M.Leaf))"
        .replace("let open M in", "let module L = M in let open L in");
    check("type-directed", &program, &[], "the path of their module", &[("(*!*) Node", "(*!*) M.Node")]);
}

#[test]
fn polymorphic() {
    let program = "let f () (a, _) = let p = (*!*) (a, []) in p\nlet run (n : int) = f () (n, n)";
    check("polymorphic", program, &[], "annotate the `let`", &[("let p =", "let p : _ * int list =")]);
}

#[test]
fn order() {
    let program =
        "let f () (a, b) = let r = ref 0 in (*!*) ((incr r; a), b + !r)\nlet run (n : int) = f () (n, n)";
    let changes = [("(*!*) ((incr r; a), b + !r)", "let y = b + !r in let x = incr r; a in (*!*) (x, y)")];
    check("order", program, &[], "a `let` of its own", &changes);
}

#[test]
fn attribute() {
    let program = "let[@tail_mod_cons] rec bump = function [] -> [] | x :: r -> (*!*) (9 / x) :: bump r\n\
                   let run n = bump (range 1 n)";
    check("attribute", program, &[], "remove the attribute", &[("[@tail_mod_cons]", "")]);
}

#[test]
fn budget() {
    let steps = "let l = bump l in\n".repeat(3_000);
    let program = format!(
        "{}let f l =\n{steps} (* split *) match l with [] -> [] | x :: r -> (*!*) (x + 2) :: r\n\
         let run n = f (range 1 n)",
        BUMP.replace(HERE, "")
    );
    let smaller = format!(
        "let part l = {} l\nlet f l = {}",
        "let l = bump l in ".repeat(60),
        "let l = part l in ".repeat(50)
    );
    check("budget", &program, &[], "split the function", &[(&format!("let f l =\n{steps}"), &smaller)]);
}

/// `rest` calls `bump`, or fails to.
#[track_caller]
fn check_callers(rest: &str, points: &[&str], hint: &str, changes: &[(&str, &str)]) {
    check("callers", &format!("{BUMP}{rest}"), &[&["cell x :: r"], points].concat(), hint, changes);
}

#[test]
fn a_caller_that_reads_the_argument_later() {
    let rest = "let outer l = bump l\n\
                let run n = let l = range 1 n in let m = outer l in print_int (List.length l); m";
    let changes = [("(List.length l)", "k"), ("let m =", "let k = List.length l in let m =")];
    check_callers(rest, &["call outer l", "blocker List.length l"], "at `outer l`, finish with", &changes);
}

#[test]
fn a_caller_behind_a_polymorphic_function_and_a_closure() {
    let rest = "let apply f x = f x\nlet kept = ref []\n\
                let run n = let l = range 1 n in kept := l; apply bump l";
    check_callers(
        rest,
        &["call apply bump l", "blocker kept := l"],
        "only the fields",
        &[("kept := l;", "")],
    );
}

#[test]
fn a_caller_that_passes_a_top_level_value() {
    let rest = "let l = range 1 9\nlet run () = bump l";
    check_callers(
        rest,
        &["call bump l", "blocker l"],
        "a local `let`",
        &[("run () =", "run () = let l = range 1 9 in")],
    );
}

#[test]
fn a_caller_that_passes_one_value_twice() {
    let rest = "let both a b = let m = bump a in List.length b + List.length m\n\
                let run n = let l = range 1 n in both l l";
    check_callers(rest, &["call both l l"], "no cell in common", &[("both l l", "both l (range 1 n)")]);
}

#[test]
fn no_caller() {
    let change = ("(* end *)", "let run n = outer (range 1 n)");
    check_callers(
        "let outer l = bump l (* end *)",
        &["blocker outer"],
        "the code that calls `outer`",
        &[change],
    );
}

#[test]
fn a_function_that_is_only_stored() {
    let rest = "let hook = ref bump\nlet run n = !hook (range 1 n)";
    check_callers(rest, &["blocker bump"], "call `bump` directly", &[("!hook", "bump")]);
}

#[test]
fn space() {
    let program = "let f n p = match p with (text, _) -> let size = String.length text in\n\
                   let l = range 1 n in (*!*) (string_of_int size, l)\n\
                   let run n = f n (String.make n 'x', [])";
    let changes = [("let l = range 1 n in", ""), ("match p with", "let l = range 1 n in match p with")];
    check("space", program, &["cell text, _", "blocker range 1 n"], "before the match", &changes);
}

#[test]
fn stack() {
    let program = "let rec f = function [] -> [] | x :: r -> (*!*) (print_int x; x + x) :: f r\n\
                   let run n = f (range 1 n)";
    let change = ("(*!*) (print_int x; x + x) ::", "let y = print_int x; x + x in (*!*) y ::");
    check("stack", program, &["cell x :: r", "blocker f r"], "runs as a loop", &[change]);
}
