//! Whatever is not analysed is counted, with its reason.

use super::{assert_error, each, json};
use crate::sandbox::{BROKEN, BUMP, Sandbox};
use crate::support::check_all;
use crate::support::files::Files;
use anyhow::ensure;
use std::collections::BTreeMap;

/// Programs in which `f` allocates out of the analysis's sight, each with a part of its reason.
const OPAQUE: &[[&str; 2]] = &[
    ["let f l = object method get = 1 :: l end", "an object"],
    ["class f l = object method get = 1 :: l end", "a class"],
    ["let f l = let module M = struct let v = 1 :: l end in M.v", "a local module"],
    ["let f l = let open struct let v = 1 :: l end in 0", "a local module"],
    ["module type S = sig end let f l = (module struct let v = 1 :: l end : S)", "a first-class module"],
    ["module type S = sig end module M = (val (module struct let f l = 1 :: l end : S))", "a first-class"],
    ["let f l = lazy (List.rev l)", "`lazy`"],
    ["let f l = [%trace 1 :: l]", "an extension node"],
    ["let f l = let%bind x = l in x :: l", "an extension node"],
    ["let%traced f l = 1 :: l", "an extension node"],
    ["[%%traced let f l = 1 :: l]", "an extension node"],
    ["module%traced M = struct let f l = 1 :: l end", "an extension node"],
    ["[%%define x] let f l = 1 :: l", "follows an extension node"],
    ["let f g l = match g () with x -> x :: l | effect E, _ -> l", "an effect handler"],
    ["let f g l = match g () with Some x -> x :: l | None | exception Exit -> l", "a value and an exception"],
    ["let f x = let rec l = x :: l in l", "`let rec`"],
    ["type t = N of { a : int; b : int } let f (N n) = N { n with a : int = 1 }", "inline record"],
    ["let f l = (1 :: l :> int list)", "a coercion"],
    ["let f x ?(l = [x]) () = l", "optional argument"],
    ["let f (type a) (x : a) = Unknown.g (`Some x)", "a polymorphic variant"],
    ["let f ( let* ) o = let* x = o in Some x", "a binding operator"],
    ["type _ t = I : int -> int t let f x = I x", "a GADT"],
    ["let f x = { Unknown.x }", "type is not known"],
    ["let f l = let m = 1 :: l in m + 1", "could not be typed"],
    ["open Printf open Base open List let f l = 1 :: l", "`open Base`"],
    ["open Base module M = struct let f l = List.rev l end", "`open Base`"],
    ["module M = struct open Base end open Core.Std let f l = l @ l", "`open Core.Std`"],
    ["include Set.Make (Int) include struct end include Make (Int) let f l = 1 :: l", "`include Make (Int)`"],
    ["let f l = let open Lwt in 1 :: l", "`open Lwt`"],
    ["let f l = List.(Lwt.(rev l))", "`open Lwt`"],
    [
        "let f r = let s = ref r in for _ = 1 to 2 do for _ = 1 to 2 do for _ = 1 to 2 do for _ = 1 to 2 do
      for _ = 1 to 2 do s := List.rev !s done done done done done; !s",
        "the limit of 4 loops",
    ],
];

/// Nothing that could be reused is lost in these.
const SEEN: &[&str] = &[
    "let f l = let open List in let module L = List in let exception E in 1 :: L.rev l",
    "[@@@warning \"-32\"] type t = A [@@deriving eq, ord] let f l = 1 :: l [@@inline always]",
    "let f o l = o#size :: l",
    "let f s = if s = \"\" then raise (Failure s) else raise @@ Invalid_argument s",
    "let f () = (`Size 1, Unix.(getpid ()))",
    "module M = struct open Base end let f l = 1 :: l",
    "open Base type t = L | N of t * t let rec f = function L -> L | N (a, b) -> N (f b, f a)",
    "module F (X : sig end) = struct let f l = 1 :: l end module rec R : sig end = struct let g l = 1 :: l end",
    "module M = Set.Make (struct type t = int let compare a b = compare (a, 1) (b, 1) end)",
];

const LINES: &str = "\
2 files left out:
  1 because it does not parse: broken.ml
";

fn project() -> Sandbox {
    let hidden = "open Base\nlet one l = 1 :: l\nlet two l = 2 :: l\n";
    let files = Files::one("main.ml", BUMP)
        .with("broken.ml", BROKEN)
        .with("old.ml", BUMP)
        .with("hidden.ml", hidden)
        .with("shapes.ml", "class stack l = object\n  method push x = x :: l\nend\n")
        .with("reuse-ml.yaml", "exclude: [old.ml]");
    Sandbox::with(&files)
}

#[test]
fn opaque_code_is_counted_under_its_cause() {
    let reasons: BTreeMap<_, _> = OPAQUE.iter().map(|&[program, reason]| (program, reason)).collect();
    check_all(&Vec::from_iter(reasons.keys().copied()), |program| {
        let reason = reasons[program];
        let sandbox = Sandbox::with(&Files::one("main.ml", *program));
        let text = sandbox.text("rewrite .");
        let lines: Vec<_> = text.lines().collect();
        ensure!(lines[0].starts_with("0 of 1 file changed") && !lines[0].contains("0 declined"), "{text}");
        ensure!(lines.len() == 3 && lines[1] == "1 function left out, in whole or in part:", "{text}");
        ensure!(lines[2].contains(reason) && lines[2].ends_with(": f (main.ml:1)"), "{text}");
        let explained = json(&sandbox, "explain . f");
        ensure!(each(&explained["left_out"]["functions"], "name") == ["f"], "{explained:#}");
        ensure!(each(&explained["remarks"], "message").concat().contains(reason), "{explained:#}");
        Ok(())
    });
}

#[test]
fn nothing_is_added_where_nothing_is_left_out() {
    check_all(SEEN, |program| {
        let sandbox = Sandbox::with(&Files::one("main.ml", *program));
        let text = sandbox.text("rewrite .");
        ensure!(text.lines().count() == 1 && text.ends_with(" declined\n"), "{text}");
        Ok(())
    });
}

#[test]
fn every_command_gives_the_same_lines() {
    let sandbox = project();
    let text = sandbox.run("rewrite .").text();
    let (first, rest) = text.split_once('\n').unwrap();
    assert!(first.starts_with("1 of 3 files changed, ") && rest.starts_with(LINES), "{text}");
    assert!(
        rest.contains(": old.ml\n3 functions left out, in whole or in part:\n  2, each because"),
        "{text}"
    );
    assert!(rest.contains(": one (hidden.ml:2), two (hidden.ml:3)\n"), "{text}");
    for line in ["check .", "explain .", "report . -o page.html"] {
        let finished = sandbox.run(line);
        assert!(finished.status.success() && finished.text().contains(rest), "{line}: {}", finished.text());
    }
    let page = std::fs::read_to_string(sandbox.path("page.html")).unwrap();
    for part in ["files left out</dt><dd>2<", "functions left out</dt><dd>3<", "open Base", "old.ml"] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn explain_lists_what_is_left_out_of_the_question() {
    let sandbox = project();
    for (question, files, functions) in [
        (".", &["old.ml", "broken.ml"][..], &["one", "two", "stack"][..]),
        ("main.ml", &[], &[]),
        ("broken.ml", &["broken.ml"], &[]),
        ("hidden.ml:3", &[], &["two"]),
        ("shapes.ml:2", &[], &["stack"]),
        (". Hidden.one", &[], &["one"]),
    ] {
        let finished = sandbox.run(&format!("explain {question} --format json"));
        let answer: serde_json::Value = serde_json::from_slice(&finished.stdout).unwrap();
        assert_eq!(each(&answer["left_out"]["files"], "file"), files, "{question}");
        assert_eq!(each(&answer["left_out"]["functions"], "name"), functions, "{question}");
    }
    assert_error(&sandbox.run("explain old.ml"), "old.ml is left out, because ");
}

#[test]
fn a_thousand_files_take_a_few_lines() {
    let add = |files: Files, index| {
        let opens = format!("open Library{}\nlet f l = 1 :: l\n", index % 50);
        files.with(format!("old/m{index}.ml"), "").with(format!("new/m{index}.ml"), opens)
    };
    let sandbox = Sandbox::with(&(0..1000).fold(Files::one("reuse-ml.yaml", "exclude: [old]"), add));
    let text = sandbox.text("check .");
    assert!(text.lines().count() == 13 && text.len() < 2500, "{text}");
    for part in ["\n1000 files left out", " and 997 more\n1000 functions", "\n  840 for 42 other reasons"] {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(each(&json(&sandbox, "explain .")["left_out"]["functions"], "reason").len(), 1000);
}

#[test]
fn a_run_that_analyses_nothing_says_so() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP).with("empty/README", ""));
    assert_eq!(sandbox.text("rewrite empty"), "no .ml or .mli file was found\n");
    let fake = "mkdir -p fake; printf '#!/bin/sh\\necho 6.0.0\\n' >fake/ocamlc; chmod +x fake/ocamlc";
    for line in ["rewrite src -o out", "report src"] {
        let script = format!("{fake}; PATH=$PWD/fake:$PATH reuse-ml {line}");
        let text = sandbox.shell(&script).stderr_null().read().unwrap();
        let expected = "no file was analysed, so none changed\n1 file left out:\n  1 because the compiler is OCaml 6.0.0";
        assert!(text.contains(expected) && text.ends_with(": src/main.ml"), "{text}");
    }
    Files::one("reuse-ml.yaml", "exclude: [src]").write(&sandbox.path("."));
    assert!(
        sandbox
            .text("rewrite src -o out")
            .starts_with("no file was analysed, so none changed\n1 file left out:\n")
    );
}

#[test]
fn an_open_in_the_flags_is_named_as_such() {
    let dune = "(library (name main) (flags -open Unknown))";
    let sandbox = Sandbox::with(&Files::one("main.ml", "open List\nlet f l = 1 :: l").with("dune", dune));
    let text = sandbox.run("rewrite .").text();
    assert!(text.contains("the build's flags may open"), "{text}");
}

#[test]
fn so_is_an_implementation_whose_interface_is_left_out() {
    let files = Files::one("main.ml", BUMP).with("main.mli", "").with("reuse-ml.yaml", "exclude: [main.mli]");
    let text = Sandbox::with(&files).text("rewrite .");
    assert!(text.contains("  5, each because another source of its module is not read"), "{text}");
}
