//! How much `explain` prints, and its filters.

use super::questions::project;
use super::{assert_error, each, json};
use crate::sandbox::Sandbox;
use crate::support::process;

#[test]
fn a_folder_gets_a_line_or_two_for_each_allocation_as_in_the_manual() {
    let mut blocks = include_str!("../../../docs/review.md").split("```\n");
    let expected = blocks.find(|block| block.starts_with("File ")).unwrap();
    assert_eq!(Sandbox::with(&project()).text("explain src"), expected);
}

#[test]
fn a_line_or_a_function_is_explained_in_full_and_the_last_flag_decides() {
    let sandbox = Sandbox::with(&project());
    for (question, is_full) in [
        ("src", false),
        ("src/lists.ml", false),
        ("src --full", true),
        ("src/lists.ml:8", true),
        ("src double", true),
        ("src double --brief", false),
        ("src --full --brief", false),
        ("src --brief --full", true),
    ] {
        let text = sandbox.text(&format!("explain {question}"));
        let parts = ["has the memory type", "sharing signature", "^^^"].map(|part| text.contains(part));
        assert_eq!(parts, [is_full; 3], "{question}:\n{text}");
    }
    assert_eq!(json(&sandbox, "explain src --brief"), json(&sandbox, "explain src --full"));
}

#[test]
fn filters_apply_to_the_text_and_the_json() {
    let sandbox = Sandbox::with(&project());
    for (filter, functions) in [
        ("--verdict reused", &["Lists.bump"][..]),
        ("--verdict declined", &["Lists.range", "Lists.Twice.double"]),
        ("--reason callers", &["Lists.Twice.double"]),
        ("--reason no-cell --verdict declined", &["Lists.range"]),
        ("--reason no-cell,callers", &["Lists.range", "Lists.Twice.double"]),
        ("--reason callers --reason shared", &["Lists.Twice.double"]),
        ("--reason shared", &[]),
        ("bump --verdict declined", &[]),
    ] {
        let line = format!("explain src {filter} --brief");
        let explained = json(&sandbox, &line);
        assert_eq!(each(&explained["allocations"], "function"), functions, "{filter}");
        assert_eq!(each(&explained["functions"], "function"), functions, "{filter}");
        assert_eq!(explained["totals"]["allocations"], functions.len(), "{filter}");
        assert_eq!(sandbox.text(&line).matches("File ").count(), functions.len(), "{filter}");
    }
    let spaced = process::succeed(&sandbox.shell("reuse-ml explain src --reason 'no cell'")).unwrap();
    assert_eq!(spaced.text(), sandbox.text("explain src --reason no-cell"));
}

#[test]
fn a_filter_that_can_match_nothing_is_an_error() {
    let sandbox = Sandbox::with(&project());
    assert_error(&sandbox.run("explain src --reason shard"), "the reasons are no-cell, callers, still-used");
    assert_error(&sandbox.run("explain src --verdict maybe"), "reused, declined");
    assert_error(&sandbox.run("explain src --verdict reused --reason shared"), "only a declined allocation");
}

#[test]
fn every_reason_in_the_manual_is_a_filter() {
    let manual = include_str!("../../../docs/review.md");
    let table = manual.split("\n\n").find(|block| block.starts_with("| Declined |")).unwrap();
    let names = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next());
    let names: Vec<_> = names.map(|name| name.replace(' ', "-")).collect();
    let explained = json(&Sandbox::with(&project()), &format!("explain src --reason {}", names.join(",")));
    assert_eq!(explained["totals"]["declined"], 2);
}

#[test]
fn the_script_that_counts_sites_reads_the_brief_text() {
    let line = format!("reuse-ml explain src | '{}/scripts/count-sites'", env!("CARGO_MANIFEST_DIR"));
    let counts = process::succeed(&Sandbox::with(&project()).shell(&line)).unwrap().text();
    for count in ["3 allocation sites", "1 reuse a cell", "1 declined (callers)", "1 declined (no cell)"] {
        assert!(counts.contains(count), "{counts}");
    }
}
