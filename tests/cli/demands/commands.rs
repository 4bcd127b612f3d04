//! What each command does about a demand, in a project of two modules.

use super::{places, refusal};
use crate::sandbox::Sandbox;
use crate::support::files::Files;

const LIBRARY: &str = "\
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump l = match[@reuse.consume] l with [] -> [] | x :: r -> (x + 1) :: bump r
";
const INTERFACE: &str = "val range : int -> int -> int list\nval bump : int list -> int list\n";
const GIVES: &str = "let () = List.iter print_int (Lib.bump (Lib.range 1 3))\n";
const KEEPS: &str = "\
let () =
  let l = Lib.range 1 3 in
  let m = Lib.bump l in
  List.iter print_int (l @ m)
";

fn project(main: &str) -> Files {
    Files::one("lib.ml", LIBRARY).with("lib.mli", INTERFACE).with("main.ml", main)
}

#[test]
fn the_message_leads_from_the_annotation_to_the_use() {
    let files = project(KEEPS);
    let message = refusal(&files).unwrap();
    assert_eq!(places(&files, &message).unwrap(), ["[@reuse.consume]", "Lib.bump l", "l @ m"]);
    let manual = include_str!("../../../docs/annotations.md");
    assert!(manual.contains(message.trim_end()), "the manual does not show:\n{message}");
}

#[test]
fn no_command_gives_code_that_breaks_a_demand() {
    let (kept, given) = (Sandbox::with(&project(KEEPS)), Sandbox::with(&project(GIVES)));
    for line in ["check .", "rewrite . -o _out", "diff .", "pp --project . lib.ml", "pp --project . main.ml"]
    {
        let finished = kept.run(line);
        assert_eq!(finished.status.code(), Some(1), "{line}");
        assert!(finished.stdout.is_empty() && finished.stderr.contains("does not hold"), "{line}");
        assert!(!given.output(line).is_empty());
    }
    assert!(!kept.path("_out").exists());
}

#[test]
fn explain_still_explains() {
    let finished = Sandbox::with(&project(KEEPS)).run("explain . --full");
    assert!(finished.status.success() && finished.text().contains("memory type"));
    assert!(finished.stderr.contains("does not hold"));
}

#[test]
fn check_writes_nothing_and_counts_the_demands() {
    let sandbox = Sandbox::with(&project(GIVES));
    assert!(
        sandbox.text("check .").starts_with("1 demand holds; 3 of 3 files would change, 1 allocation reuses")
    );
    assert_eq!(sandbox.files("."), project(GIVES));
    assert_eq!(sandbox.run("check missing").status.code(), Some(2));
}

#[test]
fn a_caller_outside_the_project_keeps_the_original() {
    let sandbox = Sandbox::with(&project(GIVES));
    sandbox.output("rewrite . -o _out");
    let finished = crate::sandbox::build_and_measure(&sandbox.files("_out").with("main.ml", KEEPS)).0;
    assert_eq!(finished.text(), "123234");
}

#[test]
fn a_demand_that_no_call_meets_has_no_effect() {
    let in_place = "let rec f = function [] -> [] | h :: t -> (h + 1) :: f t [@@reuse.in_place]\n";
    for (text, uncalled) in [
        (in_place.to_owned(), "Lib.f"),
        (format!("{in_place}let twice l = f (f l)"), "Lib.twice"),
        ("let f l = match l with [] -> [] | h :: t -> (h + 1 :: t) [@reuse.at l]".into(), "Lib.f"),
        (LIBRARY.into(), "Lib.bump"),
        (
            "let rec map g = function [] -> [] | h :: t -> let y = g h in y :: map g t [@@reuse.in_place]"
                .into(),
            "Lib.map",
        ),
    ] {
        let output = Sandbox::with(&Files::one("lib.ml", text)).text("check .");
        assert!(output.starts_with("0 demands hold, 1 has no effect; "), "{output}");
        assert!(output.contains("\nFile \"lib.ml\", line "), "{output}");
        assert!(output.contains(&format!("nothing in the project calls `{uncalled}`")), "{output}");
    }
}

#[test]
fn a_demand_that_needs_nothing_of_outside_callers_holds() {
    let sum = "let rec sum = function [] -> 0 | h :: t -> h + sum t [@@reuse.in_place]";
    for text in [sum.to_owned(), format!("{LIBRARY}let from_two n = bump (range 1 n)")] {
        let output = Sandbox::with(&Files::one("lib.ml", text)).text("check .");
        assert!(output.starts_with("1 demand holds; ") && output.lines().count() == 1, "{output}");
    }
}
