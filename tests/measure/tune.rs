//! The choice itself is tested on models, in `src/tune/tests.rs`.

use crate::hotspots::{measure, site};
use crate::support::files::Files;
use crate::{BUMP, assert_fails, run};
use std::fs;

const CONFIG: &str =
    "# ours\nversion: 1\ngoal: memory   # stays\ntuning:\n  Bump.gone: off\n  Bump.sum: off\n";

/// It reuses its cells too, but runs once.
const COLD: &str = "\
let rec cold = function [] -> [] | x :: r -> (x * 2) :: cold r
let () = print_int (List.length (cold (range 1 3)))
";

/// Does tens of times the work, which no noise can hide, if its words so far are as `test` says.
fn spinning_if(test: &str) -> String {
    let spin = "for i = 1 to 200_000_000 do ignore (Sys.opaque_identity i) done";
    format!("{BUMP}{COLD}let () = if Gc.minor_words () {test} 1e5 then {spin}")
}

#[test]
fn a_hot_function_is_recorded_with_what_it_needs_and_the_rest_stays_as_written() {
    let folder = Files::one("bump.ml", spinning_if(">")).in_scratch_folder();
    assert!(run(folder.path(), "diff bump.ml", &[]).text().contains("cold_reuse"));

    let tuned = run(folder.path(), "tune bump.ml --runs 3", &[]);
    let said = tuned.text();
    assert!(tuned.status.success() && said.contains("OCAMLRUNPARAM=o=200"), "{said}{}", tuned.stderr);
    let config = fs::read_to_string(folder.path().join("reuse-ml.yaml")).unwrap();
    assert_eq!(config, "version: 1\nchosen:\n  Bump.bump: speed\n");

    assert!(run(folder.path(), "rewrite bump.ml -o _out", &[]).status.success());
    assert!(fs::read_to_string(folder.path().join("_out/bump.ml")).unwrap().contains(COLD));
    // The caller `repeat` must hand the list on, though it was not chosen.
    let profile = run(folder.path(), "profile bump.ml --runs 3 --format json", &[]);
    let profile: serde_json::Value = serde_json::from_slice(&profile.stdout).unwrap();
    assert!(profile["reused_share"].as_f64().unwrap() > 0.9, "{profile}");
}

#[test]
fn a_losing_reuse_is_not_chosen_and_the_rest_of_the_file_stays() {
    let folder = Files::one("bump.ml", spinning_if("<")).with("reuse-ml.yaml", CONFIG).in_scratch_folder();
    let config = || fs::read_to_string(folder.path().join("reuse-ml.yaml")).unwrap();
    assert!(!run(folder.path(), "diff bump.ml", &[]).stdout.is_empty());

    let dry = run(folder.path(), "tune bump.ml --runs 3 --dry-run", &[]);
    assert!(dry.text().contains("none is chosen") && config() == CONFIG, "{}{}", dry.text(), dry.stderr);
    let tuned = run(folder.path(), "tune bump.ml --runs 3", &[]);
    assert_fails(&tuned, 0, "Bump.gone in");
    assert_fails(&tuned, 0, "is stale: there is no such function");
    assert_fails(&tuned, 0, "is stale: it has no reuse to switch");
    assert_eq!(config(), format!("{CONFIG}chosen: {{}}\n"));

    fs::write(folder.path().join("bump.ml"), format!("let added = 1\n{}", spinning_if("<"))).unwrap();
    assert_eq!(run(folder.path(), "diff bump.ml", &[]).text(), "");
}

#[test]
fn a_function_that_is_switched_off_is_not_chosen() {
    let config = "tuning:\n  Bump.bump: off\n";
    let folder = Files::one("bump.ml", spinning_if(">")).with("reuse-ml.yaml", config).in_scratch_folder();
    let tuned = run(folder.path(), "tune bump.ml --runs 3", &[]);
    let recorded = fs::read_to_string(folder.path().join("reuse-ml.yaml")).unwrap();
    assert_eq!(recorded, format!("{config}chosen: {{}}\n"), "{}{}", tuned.text(), tuned.stderr);
}

#[test]
fn nothing_is_written_when_there_is_nothing_to_switch_or_the_output_differs() {
    let files = Files::one("plain.ml", "let () = print_int 1")
        .with("counts.ml", format!("{BUMP}let () = Printf.printf \"%b\" (Gc.minor_words () > 1e5)"));
    let folder = files.in_scratch_folder();
    assert!(run(folder.path(), "tune plain.ml", &[]).text().contains("No function has a proved reuse"));
    assert_fails(&run(folder.path(), "tune counts.ml --goal memory", &[]), 1, "the output differs");
    assert_eq!(Files::read(folder.path()), files);
}

#[test]
fn a_hot_closure_is_shown_as_removed_and_is_chosen() {
    let program = "let[@inline never] has x l = List.exists (fun y -> y = x + 1) l
        let cold x l = List.for_all (fun y -> y > x) l
        let () = for i = 1 to 5_000_000 do if has i [ 3 ] then print_string (string_of_bool (cold i [])) done";
    let folder = Files::one("has.ml", program).in_scratch_folder();
    assert_eq!(site(&measure(folder.path(), "has.ml", &[]), "has.ml", 1)["verdict"], "removed");
    let tuned = run(folder.path(), "tune has.ml --runs 3", &[]);
    let config = fs::read_to_string(folder.path().join("reuse-ml.yaml")).unwrap();
    assert_eq!(config, "version: 1\nchosen:\n  Has.has: closures\n", "{}", tuned.text());
}
