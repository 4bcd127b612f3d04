//! The choice itself is tested on models, in `src/measure/tests.rs`.

use crate::support::files::Files;
use crate::{BUMP, assert_fails, run};
use std::fs;

const CONFIG: &str =
    "# ours\nversion: 1\ngoal: memory   # stays\ntuning:\n  Bump.gone: off\n  Bump.sum: off\n";

/// With reuse, this does tens of times the work of the original, which no noise can hide.
fn slower_with_reuse() -> String {
    let spin = "for i = 1 to 200_000_000 do ignore (Sys.opaque_identity i) done";
    format!("{BUMP}let () = if Gc.minor_words () < 1e5 then {spin}")
}

#[test]
fn a_losing_reuse_is_recorded_by_name_and_the_rest_of_the_file_stays() {
    let folder = Files::one("bump.ml", slower_with_reuse()).with("reuse-ml.yaml", CONFIG).in_scratch_folder();
    let config = || fs::read_to_string(folder.path().join("reuse-ml.yaml")).unwrap();
    assert!(!run(folder.path(), "diff bump.ml", &[]).stdout.is_empty());

    let dry = run(folder.path(), "tune bump.ml --runs 3 --dry-run", &[]);
    assert!(dry.text().contains("Switched off") && config() == CONFIG, "{}{}", dry.text(), dry.stderr);
    let tuned = run(folder.path(), "tune bump.ml --runs 3", &[]);
    assert_fails(&tuned, 0, "Bump.gone in");
    assert_fails(&tuned, 0, "is stale: there is no such function");
    assert_fails(&tuned, 0, "is stale: it has no reuse to switch");
    assert_eq!(config(), CONFIG.replace("tuning:\n", "tuning:\n  Bump.bump: off\n"));

    fs::write(folder.path().join("bump.ml"), format!("let added = 1\n{}", slower_with_reuse())).unwrap();
    assert_eq!(run(folder.path(), "diff bump.ml", &[]).text(), "");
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
