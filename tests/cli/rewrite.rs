//! `rewrite`: what is written, and what stays as it was.

use crate::sandbox::{BUMP, NO_REUSE, Sandbox, assert_same_with_less, build_and_measure, contains};
use crate::support::files::Files;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

const LATIN_1: &[u8] = b"(* caf\xe9 *) let () = print_string \"d\xe9j\xe0 \"\n";

fn crlf(text: &str) -> String {
    text.replace('\n', "\r\n")
}

fn rewritten(main: &[u8]) -> Files {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", main));
    sandbox.output("rewrite src -o out");
    sandbox.files("out")
}

#[test]
fn a_folder_is_mirrored_and_never_written_to() {
    let project = Files::one("main.ml", BUMP)
        .with("lib/plain.ml", NO_REUSE)
        .with("data/blob", b"\0\xff\n")
        .with("_scratch/draft.ml", BUMP)
        .with("run.sh", "");
    let sandbox = Sandbox::with(&Files::default());
    project.write(&sandbox.path("src"));
    fs::set_permissions(sandbox.path("src/run.sh"), Permissions::from_mode(0o755)).unwrap();
    sandbox.output("rewrite src");

    assert_eq!(sandbox.files("src"), project);
    let mirror = sandbox.files("_reuse");
    assert_ne!(mirror.get("main.ml"), BUMP.as_bytes());
    assert_eq!(mirror.with("main.ml", BUMP), project);
    assert_eq!(fs::metadata(sandbox.path("_reuse/run.sh")).unwrap().permissions().mode() & 0o777, 0o755);
}

#[test]
fn one_file_is_rewritten_without_its_neighbours() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP).with("src/other.ml", NO_REUSE));
    sandbox.output("rewrite src/main.ml -o deep/out");
    let mirror = sandbox.files("deep/out");
    assert_eq!(mirror.sources(), ["main.ml"]);
    assert_same_with_less(build_and_measure(&mirror), build_and_measure(&Files::one("main.ml", BUMP)));
}

#[test]
fn a_second_run_does_not_take_the_first_output_for_source() {
    let sandbox = Sandbox::with(&Files::one("main.ml", BUMP));
    let first = (sandbox.text("rewrite ."), sandbox.files("."));
    assert_eq!((sandbox.text("rewrite ."), sandbox.files(".")), first);
}

#[test]
fn the_summary_counts_files_reuses_and_declined_allocations() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP).with("src/plain.ml", NO_REUSE));
    assert_eq!(sandbox.text("rewrite src"), "1 of 2 files changed, 1 allocation reuses a cell, 2 declined\n");
    let explained = sandbox.text("explain src");
    assert_eq!(
        (explained.matches("` reuses ").count(), explained.matches("` is declined (").count()),
        (1, 2)
    );
}

#[test]
fn a_file_with_no_reuse_comes_out_byte_for_byte() {
    for main in [NO_REUSE.as_bytes(), crlf(NO_REUSE).as_bytes(), LATIN_1, b"", b"(* only a comment *)"] {
        assert_eq!(rewritten(main).get("main.ml"), main);
        assert_eq!(Sandbox::with(&Files::one("main.ml", main)).text("diff main.ml"), "");
    }
}

#[test]
fn crlf_stays_and_added_lines_follow_it() {
    let original = Files::one("main.ml", crlf(BUMP));
    let mirror = rewritten(original.get("main.ml"));
    let text = std::str::from_utf8(mirror.get("main.ml")).unwrap();
    assert!(
        text.split_inclusive('\n').all(|line| line.ends_with("\r\n") && !line.ends_with("\r\r\n")),
        "{text:?}"
    );
    assert_same_with_less(build_and_measure(&mirror), build_and_measure(&original));
}

#[test]
fn latin_1_stays_even_on_an_edited_line() {
    let (before, after) = BUMP.split_once(":: bump r").unwrap();
    let main = [LATIN_1, before.as_bytes(), b":: (* \xe0 la suite *) bump r", after.as_bytes()].concat();
    let mirror = rewritten(&main);
    assert!(
        contains(mirror.get("main.ml"), LATIN_1) && contains(mirror.get("main.ml"), b"(* \xe0 la suite *)")
    );
    assert_same_with_less(build_and_measure(&mirror), build_and_measure(&Files::one("main.ml", main)));
}

#[test]
fn no_specialize_gives_another_program_that_reuses_too() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP));
    sandbox.output("rewrite src -o clones");
    sandbox.output("rewrite src -o flags --no-specialize");
    assert_ne!(sandbox.files("clones"), sandbox.files("flags"));
    assert_same_with_less(
        build_and_measure(&sandbox.files("flags")),
        build_and_measure(&sandbox.files("src")),
    );
}

#[test]
fn two_values_that_change_places_in_a_lone_cell_are_not_worth_their_barriers() {
    let text = "type t = Pair of int list * int list
        let rec spin n p = if n = 0 then p else match p with Pair (a, b) -> spin (n - 1) (Pair (b, a))
        let run n = spin n (Pair ([], [ n ]))";
    let sandbox = Sandbox::with(&Files::one("main.ml", text));
    assert!(sandbox.text("check .").contains(" 0 allocations reuse a cell"));
    assert!(sandbox.text("check . --goal memory").contains(" 1 allocation reuses a cell"));
}
