//! Sharing signatures: the examples of Peña, Segura and Montenegro, and how they read in words.

use crate::sandbox::Sandbox;
use crate::support::files::Files;

const EXAMPLES: &str = "\
let rec revaux xs ys = match xs with [] -> ys | x :: xx -> revaux xx (x :: ys)
let rev xs = revaux xs []

type 'a tree = Empty | Node of 'a tree * 'a * 'a tree
let rec insert x t = match t with
  | Empty -> Node (Empty, x, Empty)
  | Node (l, y, r) ->
    let c = compare x y in
    if c < 0 then Node (insert x l, y, r) else if c = 0 then Node (l, y, r) else Node (l, y, insert x r)

let rec split n xs =
  if n = 0 then ([], xs)
  else match xs with
    | [] -> ([], [])
    | x :: rest -> let a, b = split (n - 1) rest in (x :: a, b)

let rec merge xs ys = match xs with
  | [] -> ys
  | x :: xx -> match ys with
    | [] -> x :: xx
    | y :: yy -> if x <= y then x :: merge xx (y :: yy) else y :: merge (x :: xx) yy

let rec msort xs =
  let n = List.length xs in
  if n <= 1 then xs else let a, b = split (n / 2) xs in merge (msort a) (msort b)

let rec lengths ls = match ls with [] -> [] | l :: rest -> List.length l :: lengths rest
let swap table key (l : int list) : int list = Hashtbl.replace table key l; Hashtbl.find table key
";

#[track_caller]
fn assert_explained(function: &str, line: &str) {
    let text = Sandbox::with(&Files::one("main.ml", EXAMPLES)).text(&format!("explain main.ml {function}"));
    assert!(text.lines().any(|found| found.trim() == line), "no `{line}` in:\n{text}");
}

#[test]
fn the_papers_examples_have_its_signatures() {
    let published = [
        ("revaux", "({ys}, {ys}, {ys}, {ys}, {ys}, {ys}, {xs, ys})"),
        ("rev", "(∅, ∅, ∅, ∅, ∅, ∅, {xs})"),
        ("insert", "(∅, {x, t}, ∅, ∅, {t}, {x}, {x, t})"),
        ("split", "(∅, {xs}, ∅, ∅, ∅, {xs}, {xs})"),
        ("merge", "({ys}, {xs, ys}, {ys}, {ys}, {xs, ys}, {ys}, {xs, ys})"),
        ("msort", "({xs}, {xs}, {xs}, {xs}, {xs}, {xs}, {xs})"),
    ];
    for (function, signature) in published {
        assert_explained(function, &format!("sharing signature: {signature}"));
    }
}

#[test]
fn signatures_are_put_in_words() {
    assert_explained("revaux", "the result shares the spine of `ys`, and only elements of `xs`");
    assert_explained("insert", "the result shares the spine of `t`, and the whole of `x`");
    assert_explained("lengths", "the result shares nothing with the arguments");
}

#[test]
fn sharing_through_mutable_state_is_in_the_json() {
    let json = Sandbox::with(&Files::one("main.ml", EXAMPLES)).output("explain main.ml swap --format json");
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let sharing = &json["functions"][0]["sharing"];
    assert!(sharing["words"].as_str().unwrap().contains("mutable state"), "{sharing}");
    assert!(sharing["signature"]["Sh"].as_array().unwrap().contains(&"l".into()), "{sharing}");
}
