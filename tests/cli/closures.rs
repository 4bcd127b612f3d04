//! The passes that remove closures, as the user steers them and reads of them.

use crate::bad_input::assert_refused;
use crate::sandbox::{Sandbox, assert_same_with_less, build_and_measure};
use crate::support::files::Files;
use serde_json::Value;

const PROGRAM: &str = "\
let find a x = let rec loop i = if a.(i) = x then i else loop (i + 1) in loop 0
let has x l = List.exists (fun y -> y = x) l
let adder n = let add x = x + n in (add 1, add)
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let () = for i = 1 to 1000 do if has (find [| 0; 1 |] 1) (bump [ i ]) then print_int (fst (adder i)) done
";

/// The line of each closure that is removed.
fn removed(files: &Files) -> Vec<u64> {
    let explained: Value =
        serde_json::from_slice(&Sandbox::with(files).output("explain . --format json")).unwrap();
    let remarks = explained["remarks"].as_array().unwrap().iter();
    let removed = remarks.filter(|one| one["kind"] == "closure" && one["reason"].is_null());
    let lines = Vec::from_iter(removed.map(|one| one["line"].as_u64().unwrap()));
    assert_eq!(explained["totals"]["closures_removed"], lines.len());
    lines
}

#[test]
fn the_configuration_and_the_attribute_decide_which_are_removed() {
    let under = |config: &str| removed(&Files::one("main.ml", PROGRAM).with("reuse-ml.yaml", config));
    assert_eq!(under("version: 1"), [1, 2]);
    assert_eq!(under("passes: {lift: off}"), [2]);
    assert_eq!(under("passes: {specialise: off, lift: on}"), [1]);
    assert_eq!(under("leave_alone: [Main.has]"), [1]);
    assert_eq!(under("tuning: {Main.find: off}"), [2]);
    assert_eq!(under("chosen: {Main.has: closures}"), [2]);
    assert_eq!(under("chosen: {}"), [0; 0]);
    assert_eq!(removed(&Files::one("main.ml", PROGRAM.replace("in loop 0", "in loop 0 [@@reuse.off]"))), [2]);
}

#[test]
fn a_pass_that_does_not_exist_is_refused() {
    let sandbox =
        Sandbox::with(&Files::one("main.ml", PROGRAM).with("reuse-ml.yaml", "passes:\n  lfit: off"));
    assert_refused(&sandbox, "check .", &["line 2", "`lfit`", "lift"]);
}

#[test]
fn reports_say_what_was_done_and_why_not_in_the_lines_of_the_user() {
    let sandbox = Sandbox::with(&Files::one("main.ml", PROGRAM));
    let (explained, page) = (sandbox.text("explain main.ml"), sandbox.text("report . -o -"));
    for part in [
        "line 2, characters 27-41: `fun y -> y = x` is no longer allocated",
        "line 3, characters 18-31: `add x = x + n` stays a closure (used as a value)",
        "line 4, characters 45-62: `(x + 1) :: bump r` reuses the cell of `x :: r` (line 4)",
        "2 closures are removed",
    ] {
        assert!(explained.contains(part), "no {part} in:\n{explained}");
    }
    assert!(page.contains("is no longer allocated") && page.contains("stays a closure"));
}

#[test]
fn a_hidden_flag_prints_each_stage() {
    let sandbox = Sandbox::with(&Files::one("main.ml", PROGRAM));
    for (stage, part) in
        [("typed", "let rec bump/0 : int list -> int list"), ("core", "(::)@1(x, r)"), ("plan", "reuses @1")]
    {
        assert!(sandbox.text(&format!("check . --dump {stage}")).contains(part), "{stage}");
    }
    assert!(!sandbox.text("check --help").contains("dump"));
}

#[test]
fn a_copy_of_an_iterator_passes_through_an_interface() {
    let files = Files::one("pair.ml", "let both f (a, b) = f a; f b")
        .with("pair.mli", "val both : ('a -> unit) -> 'a * 'a -> unit\n(** In order. *)")
        .with(
            "main.ml",
            "let () = for i = 1 to 999 do Pair.both (fun x -> if x = i then print_int x) (3, 4) done",
        );
    let sandbox = Sandbox::with(&files);
    sandbox.output("rewrite . -o _out");
    assert_same_with_less(build_and_measure(&sandbox.files("_out")), build_and_measure(&files));
}

#[test]
fn an_open_lexer_hides_its_own_names_and_no_others() {
    let main = format!(
        "open Lexer\n{PROGRAM}let () = print_int (List.length (succ [ token (Lexing.from_string \"\") ]))"
    );
    let files = Files::one("dune-project", "(lang dune 2.8)")
        .with("dune", "(ocamllex lexer) (executable (name main))")
        .with(
            "lexer.mll",
            "{ let succ l = l @ l }\nrule token = parse eof { 1 }\n{ let ( = ) (a : int) b = a <> b }",
        )
        .with("main.ml", main);
    assert_eq!(removed(&files), [2, 3]);
    let sandbox = Sandbox::with(&files);
    sandbox.output("rewrite . -o _out");
    let run =
        |root| sandbox.shell(&format!("dune exec --root {root} ./main.exe")).stderr_null().read().unwrap();
    assert_eq!(run("_out"), run("."));
}
