//! The ways to ask `explain` about one place, and the forms of its answer.

use super::{assert_error, each, json};
use crate::sandbox::Sandbox;
use crate::support::files::Files;
use crate::support::process;
use serde_json::Value;
use std::collections::BTreeSet;

const LISTS: &str = "\
let rec range a b = if a > b then [] else a :: range (a + 1) b

let rec bump = function
  | [] -> []
  | x :: r -> (x + 1) :: bump r

module Twice = struct
  let rec double = function [] -> [] | x :: r -> (x * 2) :: double r
end
";

const MAIN: &str = "\
let () = print_int (List.length (Lists.bump (Lists.range 1 9)))
let run n =
  let l = Lists.range 1 n in
  let doubled = Lists.Twice.double l in
  List.length l + List.length doubled
";

pub(super) fn project() -> Files {
    Files::one("src/lists.ml", LISTS).with("src/main.ml", MAIN)
}

#[test]
fn every_way_to_ask_finds_the_reuse_that_another_file_allows() {
    let sandbox = Sandbox::with(&project());
    for question in [
        "src/lists.ml:5",
        "src/lists.ml:5:14:",
        "src/lists.ml:4-6",
        "src/lists.ml:3",
        "src/lists.ml 5",
        "src/lists.ml --line 5",
        "src/lists.ml:bump",
        "src/lists.ml bump",
        "src src/lists.ml:5",
        "src lists.ml:5",
        "src --function bump",
        "src Lists.bump",
        "src Library.Lists.bump",
        "src bump_reuse1",
        "bump",
        "--project src src/lists.ml:5",
    ] {
        let sites = &json(&sandbox, &format!("explain {question}"))["allocations"];
        assert_eq!(
            (each(sites, "excerpt"), each(sites, "verdict")),
            (vec!["(x + 1) :: bump r"], vec!["reused"]),
            "{question}"
        );
    }
    assert_eq!(
        each(&json(&sandbox, "explain Twice.double")["allocations"], "function"),
        ["Lists.Twice.double"]
    );
    assert_eq!(json(&sandbox, "explain src/lists.ml")["totals"]["allocations"], 3);
    assert_eq!(json(&sandbox, "explain src/lists.ml --project src/lists.ml")["totals"]["reused"], 0);
}

#[test]
fn the_project_is_found_from_a_folder_below_it() {
    let files =
        project().with("dune-project", "(lang dune 2.0)").with("src/dune", "(executable (name main))");
    let script = "cd src; reuse-ml explain lists.ml:5 --format json";
    let answer = process::succeed(&Sandbox::with(&files).shell(script)).unwrap();
    let answer: Value = serde_json::from_slice(&answer.stdout).unwrap();
    assert_eq!((&answer["project"], each(&answer["allocations"], "file")), (&"..".into(), vec!["lists.ml"]));
}

#[test]
fn a_question_with_no_answer_is_an_error_that_helps() {
    let sandbox = Sandbox::with(&project().with("notes.txt", "text"));
    for (question, mention) in [
        ("src --function bmup", "did you mean `Lists.bump`?"),
        ("src Main.bump", "did you mean `Lists.bump`?"),
        ("src/main.ml bump", "no function is named `bump` in src/main.ml"),
        ("scr/", "cannot read scr"),
        ("src/lists.ml:6", "the nearest allocation is on line 5"),
        ("src/lists.ml:10", "src/lists.ml has only 9 lines"),
        ("src/lists.ml:0", "not a line"),
        ("src/lists.ml:99999999999", "not a line"),
        ("src/list.ml:5", "cannot read src/list.ml"),
        ("src 5", "FILE:LINE"),
        ("src/lists.ml:5 --line 3", "one line only"),
        ("notes.txt", "not an OCaml source"),
    ] {
        assert_error(&sandbox.run(&format!("explain {question}")), mention);
    }
}

#[test]
fn the_text_shows_the_call_and_the_use_in_another_file_as_the_manual_does() {
    let expected = include_str!("../../../docs/review.md")
        .split("```\n")
        .find(|block| block.starts_with("File ") && block.contains("^^^"))
        .unwrap();
    let text = Sandbox::with(&project()).text("explain src/lists.ml:8");
    assert!(text.contains(expected), "{text}");
}

#[test]
fn labels_stay_under_their_text_in_any_file() {
    let lists = LISTS.replace("  | x :: r ->", "\t| (* @@ *) x :: r ->").replace('\n', "\r\n");
    let latin: Vec<u8> = lists.bytes().map(|byte| if byte == b'@' { 0xe9 } else { byte }).collect();
    let long = lists.replace("@@", &"é".repeat(5_000));
    for lists in [latin, long.into()] {
        let text = Sandbox::with(&project().with("src/lists.ml", lists)).text("explain src/lists.ml:5");
        let lines: Vec<_> = text.lines().collect();
        let at = lines.iter().position(|line| line.contains("é *) x :: r ->")).expect(&text);
        let above = |mark| -> String {
            lines[at]
                .chars()
                .zip(lines[at + 1].chars())
                .filter(|pair| pair.1 == mark)
                .map(|pair| pair.0)
                .collect()
        };
        assert_eq!((&*above('-'), &*above('^')), ("x :: r", "(x + 1) :: bump r"), "{text}");
        assert!(text.len() < 2_000 && !text.contains('\r'), "{text}");
    }
}

fn field_names(value: &Value, names: &mut BTreeSet<String>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| field_names(item, names)),
        Value::Object(fields) => {
            names.extend(fields.keys().cloned());
            fields.iter().filter(|field| field.0 != "reasons").for_each(|field| field_names(field.1, names));
        }
        _ => {}
    }
}

#[test]
fn the_manual_names_every_field_of_the_json() {
    let (sandbox, mut names) = (Sandbox::with(&project()), BTreeSet::new());
    ["explain src", "diff src"].iter().for_each(|line| field_names(&json(&sandbox, line), &mut names));
    assert!(names.contains("barrier") && names.contains("hint") && names.contains("old_start"));
    names.retain(|name| !include_str!("../../../docs/review.md").contains(&format!("`{name}`")));
    assert_eq!(names, BTreeSet::new());
}
