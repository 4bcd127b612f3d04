//! A demand that is accepted is kept: the program prints the same, and the call allocates nothing.

use super::{START, program};
use crate::sandbox::{Sandbox, build_and_measure};
use crate::support::files::{self, Files};
use crate::support::{ROOT, check_all};
use anyhow::ensure;
use std::path::Path;

/// Definitions, an argument, the call on it, and how to make a list of the result.
const FREE: &[[&str; 4]] = &[
    ["let rec f = function [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]", LIST, "f v", ""],
    ["let[@reuse.in_place] rec f l a = match l with [] -> a | h :: t -> f t (h :: a)", LIST, "f v []", ""],
    ["let rec f l = match l with [] -> [] | h :: t -> h * 2 :: f t [@reuse.at l]", LIST, "f v", ""],
    ["let rec f = function [] -> [] | (h :: t) as l -> (- h :: f t) [@reuse.at l]", LIST, "f v", ""],
    ["let rec f = function[@reuse.consume] [] -> [] | h :: t -> (h + 1) :: f t", LIST, "f v", ""],
    ["let f l = match l with h :: _ -> [h + 1] [@reuse.at l] | [] -> []", LIST, "f v", ""],
    [
        "let rec f l = match l with
           | a :: (b :: t as m) -> (b :: ((a :: f t) [@reuse.at l])) [@reuse.at m]
           | l -> l",
        LIST,
        "f v",
        "",
    ],
    [
        "let rec map g = function [] -> [] | h :: t -> let y = g h in y :: map g t [@@reuse.in_place]",
        LIST,
        "map (fun n -> n * n) v",
        "",
    ],
    [
        "let rec keep p = function [] -> [] | h :: t -> if p h then h :: keep p t else keep p t [@@reuse.in_place]
         let even n = n mod 2 = 0",
        LIST,
        "keep even v",
        "",
    ],
    [
        "let rec onto l a = match l with [] -> a | h :: t -> onto t (h :: a)
         let f l = onto l [] [@@reuse.in_place]",
        LIST,
        "f (f v)",
        "",
    ],
    [
        "let f l = let rec go a = function [] -> a | h :: t -> go (h :: a) t in go [] l [@@reuse.in_place]",
        LIST,
        "f v",
        "",
    ],
    ["let f l = List.map succ l [@@reuse.in_place]", LIST, "f v", ""],
    ["let f l = List.rev (List.map pred l) [@@reuse.in_place]", LIST, "f v", ""],
    ["let f n l = let rec go = function [] -> [] | h :: t -> (h + n) :: go t in go l [@@reuse.in_place]", LIST, "f 2 v", ""],
    ["let f n l = if List.exists (fun x -> x > n) l then List.rev l else l [@@reuse.in_place]", LIST, "f 2 v", ""],
    ["let f l = List.rev l [@@reuse.in_place]", LIST, "f v", ""],
    ["let f l = List.map (fun n -> n + 1) (List.filter (fun n -> n > 2) l) [@@reuse.in_place]", LIST, "f v", ""],
    ["let f (a, b) = a @ b [@@reuse.in_place]", "(range 1 3, range 4 6)", "f v", ""],
    ["let rec f = function [] -> 0 | h :: t -> h + f t [@@reuse.in_place]", LIST, "f v", "range 0"],
    [
        "let f = function [] -> failwith \"empty\" | h :: t -> max h 3 :: t [@@reuse.in_place]",
        LIST,
        "f v",
        "",
    ],
    [
        "let rec f a b = match[@reuse.consume] a, b with
           | [], l | l, [] -> l
           | h :: t, k :: u -> if h <= k then h :: f t (k :: u) else k :: f (h :: t) u
         [@@reuse.in_place]",
        "(range 1 5, range 3 8)",
        "f (fst v) (snd v)",
        "",
    ],
    [
        "let rec f a b = match a, b with
           | [], l | l, [] -> l
           | h :: t, k :: u -> if h <= k then (h :: f t b) [@reuse.at a] else (k :: f a u) [@reuse.at b]
         [@@reuse.in_place]",
        "(range 1 5, range 3 8)",
        "f (fst v) (snd v)",
        "",
    ],
    [
        "let rec f = function [] -> [] | h :: t -> (h + 1) :: g t [@@reuse.in_place]
         and g = function [] -> [] | h :: t -> (h - 1) :: f t [@@reuse.in_place]",
        LIST,
        "f v",
        "",
    ],
    [
        "let rec f = function Leaf -> Leaf | Node (l, n, r) -> Node (f r, n, f l) [@@reuse.in_place]",
        TREE,
        "f v",
        OF_TREE,
    ],
    [
        "let rec f t = match t with Leaf -> Leaf | Node (l, n, r) -> Node (f l, n + 1, f r) [@reuse.at t]",
        TREE,
        "f v",
        OF_TREE,
    ],
    [
        "let f = function Node (Node (a, m, b), n, c) -> Node (a, m, Node (b, n, c)) | t -> t [@@reuse.in_place]",
        TREE,
        "f v",
        OF_TREE,
    ],
    [
        "let node l n r = Node (l, n, r)
         let rec f = function Leaf -> Leaf | Node (l, n, r) -> node (f r) n (f l) [@@reuse.in_place]",
        TREE,
        "f v",
        OF_TREE,
    ],
    ["let f s = { s with count = s.count + 1 } [@reuse.at s]", STATE, "f v", OF_STATE],
    ["let f s = { count = 0; items = List.rev s.items } [@@reuse.in_place]", STATE, "f v", OF_STATE],
    [
        "let f p = { x = p.y +. 1.; y = p.x *. 2. } [@@reuse.in_place]",
        "{ x = float (List.length (range 1 3)); y = 2. }",
        "f v",
        "(fun p -> [truncate p.x; truncate p.y])",
    ],
    [
        "let rec f = function [] -> [] | (a, b) :: t -> (b, a) :: f t [@@reuse.in_place]",
        "List.map (fun n -> (n, n * n)) (range 1 5)",
        "f v",
        "List.map fst",
    ],
    [
        "let f o = match o with None -> None | Some n -> Some (n + 1) [@reuse.at o]",
        "Some (List.length (range 1 3))",
        "f v",
        "Option.to_list",
    ],
    [
        "let f l =
           let rest = ref l and turned = ref [] in
           while !rest <> [] do
             match[@reuse.consume] !rest with [] -> () | h :: t -> turned := h :: !turned; rest := t
           done;
           !turned
         [@@reuse.in_place]",
        LIST,
        "f v",
        "",
    ],
    [
        "module M : sig val f : int list -> int list end = struct
           let rec f = function [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]
         end
         let rec again n l = if n = 0 then l else again (n - 1) (l |> M.f)",
        LIST,
        "again 3 v",
        "",
    ],
    [
        "let rec f ~by = function [] -> [] | h :: t -> (h + by) :: f ~by t [@@reuse.in_place]",
        LIST,
        "f v ~by:2",
        "",
    ],
    // Four stores with the barrier, which the cost model would decline.
    [
        "let f q = match q with (a, b, c, d) -> (b, c, d, a) [@reuse.at q]",
        "(range 1 1, range 1 2, range 1 3, range 1 4)",
        "f v",
        "(fun (a, _, _, d) -> a @ d)",
    ],
];

const LIST: &str = "range 1 9";
const TREE: &str = "grow 1 9";
const OF_TREE: &str = "(fun t -> labels t [])";
const STATE: &str = "{ count = 1; items = range 1 3 }";
const OF_STATE: &str = "(fun s -> s.count :: s.items)";

/// These may allocate elsewhere.
const HELD: &[&str] = &[
    "let rec f l = match[@reuse.consume] l with [] -> 0 | h :: t -> h + f t
     let () = show [f (range 1 3)]",
    "let rec f n t = match t with
       | Leaf -> Node (Leaf, n, Leaf)
       | Node (l, m, r) ->
           if n < m then Node (f n l, m, r) [@reuse.at t] else if n > m then Node (l, m, f n r) [@reuse.at t] else t
     let () = show (labels (List.fold_left (fun t n -> f n t) Leaf [3; 1; 4; 1; 5]) [])",
    "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> (h + 1) :: f t
     let () = let l = range 1 3 in show l; show (f l)",
    "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> (h + 1) :: f t
     let () = let l = range 1 3 in if List.length l > 2 then show (f l) else show l",
    "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> (h + 1) :: f t
     let () = let l = range 1 3 in show (f (List.map succ l)); show l",
    "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> (h + 1) :: f t
     let () = List.iter show (List.map f [range 1 2; range 3 4])",
    "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> (h + 1) :: f t
     let () = show (f []); for n = 1 to 3 do show (f (range 1 n)) done",
    "let rec f l = match[@reuse.consume] l with [] -> [] | h :: t -> h :: h :: f t
     let () = show (f (range 1 3))",
    "let () = let l = range 1 3 in match l with [] -> () | h :: t -> show ((h + 1 :: t) [@reuse.at l]); show t",
    "let rec f = function [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]
     let twice l = f (f l)
     let () = show (twice (range 1 3))",
    "let rec f = function [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]
     let alias = f
     let () = show (alias (range 1 3))",
    "let rec f = function [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]
     let () = let l = range 1 3 in let first = List.hd l in show (first :: f l)",
    "let rec f l = match l with [] -> [] | h :: t -> (List.length h :: f t) [@reuse.at l]
     let () = let inner = range 1 3 in show (f [inner; inner]); show inner",
    "let rec split l = match[@reuse.consume] l with [] -> ([], []) | h :: t -> let (a, b) = split t in (h :: b, a)
     let () = let (a, b) = split (range 1 6) in show a; show b",
    "let rec insert n l = match l with [] -> [n] | h :: t -> if n < h then n :: l else (h :: insert n t) [@reuse.at l]
     let rec sort = function [] -> [] | h :: t -> insert h (sort t)
     let () = show (sort [3; 1; 2])",
];

/// Each text is a module of one program, so that they share a compilation.
fn run_together(texts: &[String], flags: &str) -> [String; 2] {
    let module =
        |files: Files, (index, text)| files.with(format!("case{index:02}.ml"), format!("{START}{text}\n"));
    let sandbox = Sandbox::with(&texts.iter().enumerate().fold(Files::default(), module));
    let original = sandbox.files(".");
    sandbox.output(&format!("rewrite . -o _out {flags}"));
    [original, sandbox.files("_out")].map(|files| {
        let finished = build_and_measure(&files).0;
        assert!(finished.status.success(), "{}", finished.stderr);
        finished.text()
    })
}

#[test]
fn a_call_that_is_proved_allocates_nothing_whatever_the_settings() {
    let measured = |[definitions, argument, call, listed]: &[&str; 4]| {
        format!(
            "{definitions}
             let () =
               let v = {argument} in
               let before = Gc.minor_words () in
               let result = {call} in
               let after = Gc.minor_words () in
               Printf.printf \"%.0f words: \" (after -. before);
               show ({listed} result)"
        )
    };
    let texts: Vec<_> = FREE.iter().map(measured).collect();
    for flags in ["", "--no-specialize --size-budget 0"] {
        let [original, rewritten] = run_together(&texts, flags);
        assert_eq!(rewritten.lines().count(), FREE.len());
        for ((before, after), case) in original.lines().zip(rewritten.lines()).zip(FREE) {
            assert_eq!(after, format!("0 {}", before.split_once(' ').unwrap().1), "{}", case[0]);
        }
        assert!(original.lines().filter(|line| line.starts_with("0 ")).count() <= 1, "{original}");
    }
}

#[test]
fn demands_hold_among_other_allocations_and_uses() {
    check_all(HELD, |text| {
        let finished = Sandbox::with(&program(text)).run("check .");
        ensure!(
            finished.status.success() && finished.text().starts_with("1 demand holds")
                || finished.text().starts_with("2 demands hold"),
            "{}",
            finished.stderr
        );
        Ok(())
    });
    let [original, rewritten] = run_together(&HELD.iter().map(|&text| text.into()).collect::<Vec<_>>(), "");
    assert_eq!(original, rewritten);
}

#[test]
fn the_accepted_cases_print_the_same() {
    for path in files::children(&Path::new(ROOT).join("tests/cases/check/accept")) {
        let files = if path.is_dir() {
            Files::read(&path)
        } else {
            Files::one("main.ml", std::fs::read(&path).unwrap())
        };
        let sandbox = Sandbox::with(&files);
        sandbox.output("check .");
        sandbox.output("rewrite . -o _out");
        let (original, rewritten) = (build_and_measure(&files), build_and_measure(&sandbox.files("_out")));
        rewritten.0.agrees_with(&original.0).unwrap();
        assert!(rewritten.1 < original.1, "{}", path.display());
    }
}
