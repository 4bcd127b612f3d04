//! A demand that does not hold is an error that points at the annotation, and at what blocks it.

use super::{places, program, refusal};
use crate::support::files::{self, Files};
use crate::support::ocaml::Backend;
use crate::support::{ROOT, check_all};
use anyhow::ensure;
use std::fmt;
use std::path::Path;

/// A program, the start of the source that blocks its demand, and some of the words about that.
struct Refused(String, &'static str, &'static str);

impl fmt::Display for Refused {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(&self.0)
    }
}

fn assert_refused(start: &str, table: &[[&'static str; 3]]) {
    let cases: Vec<_> = table
        .iter()
        .map(|&[text, blocker, words]| Refused(format!("{start}\n{text}"), blocker, words))
        .collect();
    check_all(&cases, |Refused(text, blocker, words)| {
        let files = program(text);
        let message = refusal(&files)?;
        let places = places(&files, &message)?;
        ensure!(places[0].contains("@reuse."), "does not start at the annotation:\n{message}");
        ensure!(places.last().unwrap().starts_with(blocker) && message.contains(words), "{message}");
        Ok(())
    });
    let modules: String = cases.iter().map(|case| format!("module _ = struct {case} end\n")).collect();
    Backend::Bytecode.compile(&program(&modules), &[]).unwrap();
}

const USED: &str = "may still be used";
const KEPT: &str = "may keep the cell";
const SHARED: &str = "a literal or a global";
const UNKNOWN: &str = "code that is not known";

#[test]
fn every_call_must_give_the_argument_up() {
    let callers = [
        ["let () = let l = range 1 3 in let m = f l in show m; show l", "show l", USED],
        ["let () = show (f (range 1 3)); let l = range 1 3 in show (f l); show l", "show l", USED],
        ["let () = let l = range 1 3 in let t = List.tl l in show (f l); show t", "show t", USED],
        ["let () = let t = range 1 3 in show (f (0 :: t)); show t", "show t", USED],
        ["let () = let l = range 1 3 in show (f l @ l)", "show (f l @ l)", USED],
        ["let () = let l = range 1 3 in let g () = show l in show (f l); g ()", "g ()", USED],
        ["let () = let l = range 1 3 in try show (f l) with Exit -> show l", "show l", USED],
        ["let () = let l = range 1 3 in for _ = 1 to 2 do show (f l) done", "for _", USED],
        ["let () = let l = range 1 3 in List.iter (fun _ -> show (f l)) [1; 2]", "List.iter", USED],
        ["let g l = f l\nlet () = let l = range 1 3 in show (g l); show l", "show l", USED],
        ["let g l = let m = f l in (m, l)", "g", "what this function returns"],
        ["let r = ref []\nlet () = let l = range 1 3 in r := l; show (f l)", "r := l", KEPT],
        ["let () = let l = range 1 3 in let a = [| l |] in show (f l); show a.(0)", "[| l |]", KEPT],
        ["let () = show (f [1; 2; 3])", "f [1; 2; 3]", SHARED],
        ["let l = range 1 3\nlet () = show (f l)", "f l", SHARED],
        ["let l = [1]\nlet () = show (f l)", "l", "top-level value"],
        ["let r = ref (range 1 3)\nlet () = show (f !r)", "f !r", SHARED],
        ["let () = let l = range 1 3 in List.iter show (List.map f [l; l])", "List.map f", "two paths"],
        ["let table = [| f |]", "f", UNKNOWN],
        ["let o = object method m l = f l; f l end", "f", UNKNOWN],
        ["let g () = f (range 1 3) [@@reuse.off]", "f (range 1 3)", "as it is written"],
        [
            "module F (M : sig val f : int list -> int list end) = struct let g l = (M.f l, l) end
             module A = struct let f = f end
             module B = F (A)",
            "(A)",
            UNKNOWN,
        ],
    ];
    for definition in [
        "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> (h + 1) :: f t",
        "let rec f l = match l with [] -> [] | h :: t -> (h + 1 :: f t) [@reuse.at l]",
        "let rec f l = match l with [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]",
    ] {
        assert_refused(definition, &callers);
    }
}

#[test]
fn arguments_must_share_no_cell() {
    assert_refused(
        "",
        &[
            [
                "let rec f a b = match[@reuse.consume] a with [] -> b | h :: t -> h :: f t b
                 let () = let l = range 1 3 in show (f l l)",
                "f l l",
                "Another argument",
            ],
            [
                "let rec f = function Leaf -> Leaf | Node (l, n, r) -> Node (f r, n + 1, f l) [@@reuse.in_place]
                 let () = let t = grow 1 3 in show (labels (f (Node (t, 0, t))) [])",
                "f (Node",
                "two paths",
            ],
        ],
    );
}

#[test]
fn a_named_cell_must_be_dead_and_fit() {
    assert_refused(
        "",
        &[
            [
                "let f l = match l with [] -> () | h :: t -> show ((h + 1 :: t) [@reuse.at l]); show l",
                "show l",
                USED,
            ],
            ["let f l = match l with [] -> [] | h :: _ -> (h :: l) [@reuse.at l]", "f", "returns"],
            [
                "let f l = match l with [] -> [] | h :: t -> (h :: ((h :: t) [@reuse.at l])) [@reuse.at l]",
                "h :: ((",
                "another allocation",
            ],
            ["let f l = (1 :: List.tl l) [@reuse.at l]", "1 :: List.tl l", "No pattern"],
            ["let f l m = match l with [] -> m | h :: t -> (h :: t) [@reuse.at m]", "h :: t", "No pattern"],
            ["let f l = match l with [] -> None | h :: _ -> Some h [@reuse.at l]", "Some h", "tag, size"],
            [
                "let f l = match l with [] -> [] | h :: t -> (h :: t) [@reuse.at k]",
                "k",
                "not a local variable",
            ],
            [
                "let f l = match l with [] -> Fun.id | h :: _ -> fun t -> (h :: t) [@reuse.at l]",
                "h :: t",
                "No pattern",
            ],
            [
                "let f l = match l with h :: t when (h :: t) [@reuse.at l] = [] -> [] | l -> l",
                "h :: t",
                "`when`",
            ],
            [
                "let f l = match l with [] -> [] | h :: t -> (h :: t) [@reuse.at l] [@@reuse.off]",
                "h :: t",
                "written",
            ],
            [
                "type m = { mutable n : int }\nlet f m = { n = m.n + 1 } [@reuse.at m]",
                "{ n =",
                "mutable field",
            ],
            [
                "let o = object method f l = match l with [] -> [] | h :: t -> (h :: t) [@reuse.at l] end",
                "h :: t",
                "not understood",
            ],
        ],
    );
}

#[test]
fn a_consumed_cell_must_be_dead() {
    assert_refused(
        "",
        &[
            [
                "let f l = match[@reuse.consume] l with [] -> 0 | h :: _ -> h + List.length l",
                "List.length l",
                USED,
            ],
            [
                "let f l = (match[@reuse.consume] l with [] -> () | h :: _ -> show [h]); show l",
                "show l",
                USED,
            ],
            ["let f n l = match[@reuse.consume] l with [] -> [n] | _ :: _ -> n :: l", "f", "returns"],
            ["let f l = (match[@reuse.consume] l with [] -> () | _ -> show []); show l", "show l", USED],
            ["let f l = match[@reuse.consume] l with [] -> 0 | _ -> List.length l", "List.length l", USED],
            ["let f l = match[@reuse.consume] l with [] -> [] | _ -> l", "f", "returns"],
            [
                "let rec f l = match[@reuse.consume] l with [] -> 0 | h :: t -> h + f t
                 let () = let l = range 1 3 in show [f l]; show l",
                "show l",
                USED,
            ],
        ],
    );
}

#[test]
fn an_in_place_function_allocates_nothing_at_all() {
    assert_refused(
        "",
        &[
            [
                "let rec f = function [] -> [] | h :: t -> h :: h :: f t [@@reuse.in_place]",
                "h :: ",
                "another allocation",
            ],
            ["let f h t = h :: t [@@reuse.in_place]", "h :: t", "no matched cell"],
            [
                "let rec f n = function [] -> [n] | h :: t -> h :: f n t [@@reuse.in_place]",
                "[n]",
                "no matched cell",
            ],
            [
                "let f = function [] -> None | h :: _ -> Some h [@@reuse.in_place]",
                "Some h",
                "no matched cell",
            ],
            ["let f n = range 1 n [@@reuse.in_place]", "a :: range", "It runs this call"],
            ["let f n l = List.map (fun m -> m + n) l [@@reuse.in_place]", "fun m", "a closure"],
            ["let f l = List.map (max 1) l [@@reuse.in_place]", "", "allocate"],
            ["let f n = List.init n succ [@@reuse.in_place]", "List.init", "allocate"],
            ["let f n = ref n [@@reuse.in_place]", "ref n", "a block"],
            ["let f n = [| n; n |] [@@reuse.in_place]", "[| n", "a block"],
            ["let f n = Array.make n 0 [@@reuse.in_place]", "Array.make", "allocate"],
            ["let f s = s ^ \"!\" [@@reuse.in_place]", "s ^", "may allocate"],
            ["let f n = string_of_int n [@@reuse.in_place]", "string_of_int", "may allocate"],
            ["let f n = lazy (n + 1) [@@reuse.in_place]", "lazy", "not understood"],
            ["let f n = `Some n [@@reuse.in_place]", "`Some", ""],
            [
                "let rec f = function [] -> [] | h :: t -> (h +. 1.) :: f t [@@reuse.in_place]",
                "h +. 1.",
                "a float",
            ],
            [
                "let rec f g = function [] -> [] | h :: t -> g h :: f g t [@@reuse.in_place]
                 let () = ignore (f (fun n -> (n, n)) (range 1 3))",
                "n, n",
                "no matched cell",
            ],
        ],
    );
}

#[test]
fn the_refused_cases_are_refused() {
    for path in files::children(&Path::new(ROOT).join("tests/cases/check/refuse")) {
        let files = if path.is_dir() {
            Files::read(&path)
        } else {
            Files::one("main.ml", std::fs::read(&path).unwrap())
        };
        let message = refusal(&files).unwrap();
        assert!(places(&files, &message).unwrap().len() > 1, "{message}");
    }
}
