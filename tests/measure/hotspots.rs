//! The expected shares come from counting words. Each tolerance is over five standard deviations.

use crate::support::files::Files;
use crate::support::process;
use crate::{BUMP, assert_fails, run};
use serde_json::Value;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

pub fn measure(folder: &Path, path_and_flags: &str, rest: &[&str]) -> Value {
    let finished = run(folder, &format!("hotspots --format json {path_and_flags}"), rest);
    assert!(finished.status.success(), "{}", finished.stderr);
    serde_json::from_slice(&finished.stdout).unwrap()
}

/// The costliest site of a line.
#[track_caller]
pub fn site<'r>(report: &'r Value, file: &str, line: usize) -> &'r Value {
    let mut sites = report["sites"].as_array().unwrap().iter();
    let found = sites.find(|site| site["file"] == file && site["line"] == line);
    found.unwrap_or_else(|| panic!("no {file}:{line} in {:#}", report["sites"]))
}

#[track_caller]
pub fn assert_share(site: &Value, field: &str, expected: f64, tolerance: f64) {
    assert!(
        (site[field].as_f64().unwrap() - expected).abs() < tolerance,
        "{field} is not {expected}: {site:#}"
    );
}

#[test]
fn every_kind_of_block_has_the_share_that_its_words_give() {
    let lines = [
        ("Either.Left n", "constructor", 2.0),
        ("[ n; n; n ]", "constructor", 9.0),
        ("(n, n, n)", "tuple", 4.0),
        ("{ a = n; b = n }", "record", 3.0),
        ("ref n", "ref", 2.0),
        ("Sys.opaque_identity (fun x -> x + n)", "closure", 4.0),
        ("Bytes.create (40 + (n land 1))", "string", 7.0),
        ("String.make (20 + (n land 1)) 'x'", "string", 4.0),
        ("Array.make 7 n", "array", 8.0),
        ("float n /. 3.", "float", 2.0),
        ("List.rev (if n > 0 then [ 1; 2; 3; 4 ] else [])", "constructor", 12.0),
    ];
    let mut program = String::from("type r = { a : int; b : int }\n");
    for (index, (body, ..)) in lines.iter().enumerate() {
        program += &format!("let[@inline never] f{index} n = {body}\n");
    }
    let calls = (0..lines.len()).map(|index| format!("ignore (Sys.opaque_identity (f{index} n));\n"));
    program += &format!("let () = for n = 1 to 500_000 do {} done", calls.collect::<String>());
    let files = Files::one("kinds.ml", program);
    let folder = files.in_scratch_folder();
    let report = measure(folder.path(), "kinds.ml --interval 500", &[]);
    let total: f64 = lines.iter().map(|line| line.2).sum();
    for (index, (_, kind, words)) in lines.into_iter().enumerate() {
        let site = site(&report, "kinds.ml", index + 2);
        assert_eq!(site["kind"], kind, "{site:#}");
        assert_share(site, "allocated_share", words / total, 0.01);
        if !["constructor", "tuple", "record"].contains(&kind) {
            assert_eq!([&site["verdict"], &site["reason"]], ["not considered", kind]);
        }
    }
    let reversal = site(&report, "kinds.ml", 12);
    assert_eq!([&reversal["verdict"], &reversal["reason"]], ["declined", "form unused"]);
    assert_share(&report, "allocated_words", 500_000.0 * total, 15_000.0 * total);
    assert_eq!(Files::read(folder.path()), files);
}

#[test]
fn what_is_promoted_outranks_what_dies_young() {
    let program = "\
        let kept = ref []
        let () = for n = 1 to 1_000_000 do
          kept := n :: !kept;
          ignore (Sys.opaque_identity (n, n, n, n, n, n, n, n)) done";
    let report = measure(Files::one("p.ml", program).in_scratch_folder().path(), "p.ml", &[]);
    assert_eq!([&report["sites"][0]["line"], &report["sites"][1]["line"]], [3, 4]);
    assert_share(&report["sites"][0], "allocated_share", 0.25, 0.03);
    assert_share(&report["sites"][0], "promoted_share", 1.0, 0.02);
    assert_share(&report, "promoted_words", 3e6, 4e5);
}

#[test]
fn stdlib_is_charged_to_its_caller_through_tail_calls_and_deep_stacks() {
    let program = "\
        let[@inline never] show n =
          Printf.sprintf \"%d\" n
        let table = Hashtbl.create 1
        let () = for n = 1 to 20_000 do ignore (show n); [ n ] |> List.iter (fun n ->
          Hashtbl.add table n n) done
        let long = List.init 30_000 Fun.id and short = List.init 2_000 Fun.id
        let copy l = Sys.opaque_identity (List.fold_right List.cons l [])
        let () = for _ = 1 to 100 do ignore (copy long); for _ = 1 to 5 do
          ignore (List.fold_right List.cons short []) done done";
    // The file has the name of one of Stdlib's.
    let report =
        measure(Files::one("array.ml", program).in_scratch_folder().path(), "array.ml --interval 500", &[]);
    assert_eq!(site(&report, "array.ml", 2)["kind"], "format");
    assert!(site(&report, "array.ml", 5)["callee"].as_str().unwrap().starts_with("Hashtbl."));
    assert_share(site(&report, "array.ml", 7), "allocated_words", 9e6, 9e5);
    assert_share(site(&report, "array.ml", 9), "allocated_words", 3e6, 9e5);
    assert_eq!(site(&report, "array.ml", 5)["reason"], "library call");
    assert_share(&report, "outside_share", 0.0, 0.005);
}

#[test]
fn among_tail_calls_that_all_fit_none_is_guessed() {
    let program = "\
        let[@inline never] turn n a b = if n land 1 = 0 then List.rev a
          else List.rev b
        let () = for n = 1 to 100_000 do ignore (turn n [ 1 ] [ 2; 3 ]) done";
    let report = measure(Files::one("p.ml", program).in_scratch_folder().path(), "p.ml", &[]);
    assert_eq!(site(&report, "p.ml", 3)["reason"], "tail call");
    assert_share(site(&report, "p.ml", 3), "allocated_share", 1.0, 0.02);
}

const KEPT: &str = "\
let rec double = function [] -> [] | x :: r -> (x * 2) :: double r
let run n = let l = List.init n succ in let m = double l in
  List.length l + List.length m
";

#[test]
fn a_dune_project_gets_the_verdicts_of_explain() {
    let files = Files::one("p/dune-project", "(lang dune 2.0)")
        .with("p/lib/dune", "(library (name lists) (ocamlopt_flags)) (ocamllex words)")
        .with("p/lib/kept.ml", KEPT)
        .with("p/lib/words.mll", "rule all n = parse eof { n }\n| _ { all (Some (Option.is_some n)) lexbuf }")
        .with("p/bin/dune", "(executable (name main) (libraries lists))")
        .with(
            "p/bin/main.ml",
            format!(
                "{BUMP}let _ = Lists.Kept.run 20_000\n\
                 let _ = Lists.Words.all None (Lexing.from_string (String.make 50_000 'x'))"
            ),
        );
    let folder = files.in_scratch_folder();
    let report = measure(folder.path(), "p --goal memory -- ./bin/main.exe 30", &[]);
    let bump = site(&report, "p/bin/main.ml", 2);
    assert_eq!([&bump["verdict"], &bump["function"], &bump["source"]], ["reused", "bump", "bin/main.ml"]);
    assert_share(bump, "allocated_words", 900_000.0, 90_000.0);
    assert_eq!(site(&report, "p/lib/words.mll", 2)["reason"], "left out");

    let explained = run(folder.path(), "explain p --goal memory --format json", &[]);
    let explained: Value = serde_json::from_slice(&explained.stdout).unwrap();
    let mut allocations = explained["allocations"].as_array().unwrap().iter();
    let explained = allocations.find(|one| one["file"] == "p/lib/kept.ml").unwrap();
    let double = site(&report, "p/lib/kept.ml", 1);
    for field in ["verdict", "reason", "message", "hint"] {
        assert_eq!(double[field], explained[field]);
    }
    assert!(double["related"].as_array().unwrap().iter().any(|place| place["line"] == 3), "{double:#}");

    let text = run(folder.path(), "hotspots p --goal memory", &[]).text();
    for part in
        ["p/bin/main.ml:2  constructor", "declined (callers)", "p/lib/kept.ml:3 `List.length l`", "Hint: "]
    {
        assert!(text.contains(part), "no {part} in\n{text}");
    }
    assert_eq!(Files::read(folder.path()), files);
}

#[test]
fn threads_forks_and_later_processes_each_count_once() {
    let program = "\
        let churn () = for n = 1 to 500_000 do ignore (Sys.opaque_identity (n, n)) done
        let () = churn (); match Unix.fork () with 0 -> churn (); exit 0 | _ -> ignore (Unix.wait ())
        let () = Thread.join (Thread.create churn ())";
    let folder = Files::one("p.ml", program).in_scratch_folder();
    let report = measure(folder.path(), "p.ml --interval 500 --", &["sh", "-c", "{} && {}"]);
    assert_share(site(&report, "p.ml", 1), "allocated_words", 9e6, 4e5);
}

#[test]
fn many_sites_fit_one_screen_and_none_is_no_error() {
    let line = "let () = for n = 1 to 9_000 do ignore (Sys.opaque_identity (n, n)) done\n";
    let folder = Files::one("many.ml", line.repeat(60)).with("none.ml", "").in_scratch_folder();
    let text = run(folder.path(), "hotspots many.ml", &[]).text();
    assert!(text.lines().count() < 45 && text.contains("other sites have"), "{text}");
    assert_eq!(run(folder.path(), "hotspots many.ml --top 50", &[]).text().matches("many.ml:").count(), 50);
    assert!(run(folder.path(), "hotspots none.ml --interval 4000000000", &[]).text().starts_with("No block"));
}

#[test]
fn a_compiler_without_memprof_gets_a_clear_message() {
    for version in ["5.0.0", "5.1.1", "5.2.1+flambda"] {
        let script = format!("#!/bin/sh\n[ \"$1\" = -version ] && echo {version}");
        let folder = Files::one("bump.ml", BUMP).with("bin/ocamlopt", script).in_scratch_folder();
        fs::set_permissions(folder.path().join("bin/ocamlopt"), fs::Permissions::from_mode(0o755)).unwrap();
        let path = format!("{}/bin:{}", folder.path().display(), std::env::var("PATH").unwrap());
        let plain = duct::cmd!(crate::BINARY, "hotspots", "bump.ml").dir(folder.path()).env("PATH", path);
        let message = format!("which OCaml 5.0 to 5.2 lack, and ocamlopt is {version}");
        assert_fails(&process::run(&plain).unwrap(), 2, &message);
    }
}

/// Neither project builds, so an error that came after the build would exit 1.
#[test]
fn a_usage_error_comes_before_the_build() {
    let folder = Files::one("typo.ml", "let () = nowhere")
        .with("p/dune-project", "(lang dune 2.0)")
        .with("p/bin/dune", "; (executable (name old))\n(executables (names a b))")
        .with("p/bin/a.ml", "let () = nowhere")
        .with("p/bin/b.ml", "")
        .in_scratch_folder();
    for (line, message) in [
        ("missing.ml", "cannot read missing.ml"),
        ("typo.ml --top 0", "--top"),
        ("typo.ml --interval 0", "--interval"),
        ("typo.ml --input missing", "cannot read missing"),
        ("typo.ml -- ./other.exe", "The build makes ./typo.exe"),
        ("p", "name the executable to run after `--`. The build makes ./bin/a.exe, ./bin/b.exe"),
        ("p -- ./bin/main.exe", "cannot run `./bin/main.exe`"),
        ("p -- ./a.exe", "cannot run `./a.exe`"),
        ("p -- no-such-program", "cannot run `no-such-program`"),
    ] {
        assert_fails(&run(folder.path(), &format!("hotspots {line}"), &[]), 2, message);
    }
    assert_fails(&run(folder.path(), "hotspots p -- ./bin/a.exe", &[]), 1, "cannot build");
}

#[test]
fn a_form_that_a_callback_ends_in_is_shown_at_the_call_of_its_iterator() {
    let program = "module S = Set.Make (Int)
        let make l = List.fold_left (fun s x -> S.add x s) S.empty l
        let () = let l = List.init 500 succ in for _ = 1 to 300 do ignore (S.cardinal (make l)) done";
    let folder = Files::one("sets.ml", program).in_scratch_folder();
    let report = measure(folder.path(), "sets.ml --goal memory", &[]);
    assert_eq!(site(&report, "sets.ml", 2)["verdict"], "replaced");
}
