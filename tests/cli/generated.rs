//! Code that no person wrote, in 8 GB of address space.

use crate::sandbox::{BUMP, Sandbox, contains};
use crate::support::files::Files;
use crate::support::process::{self, Finished};

fn rewrite(more: &str) -> (Finished, Vec<u8>) {
    let sandbox = Sandbox::with(&Files::one("main.ml", format!("{BUMP}{more}\n")));
    let finished = process::succeed(&sandbox.shell("ulimit -v 8000000; reuse-ml rewrite .")).unwrap();
    (finished, sandbox.files("_reuse").get("main.ml").to_vec())
}

/// The file's small reuse is made, and the large part keeps its text.
#[track_caller]
fn assert_handled(more: &str) {
    let (finished, output) = rewrite(more);
    assert_eq!(finished.stderr, "");
    assert!(contains(&output, b"bump_reuse1") && output.ends_with(format!("{more}\n").as_bytes()));
}

fn nested(open: &str, inner: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), ")".repeat(depth))
}

#[test]
fn a_list_of_100_000_items() {
    let list = |item: fn(usize) -> String| (0..100_000).map(item).collect::<Vec<_>>().join("; ");
    assert_handled(&format!("let numbers = [{}]", list(|index| index.to_string())));
    assert_handled(&format!("let copies x = [{}]", list(|_| "x".into())));
}

#[test]
fn a_sequence_of_100_000_statements_has_its_attributes_read() {
    let statements = "ignore 1;\n".repeat(100_000);
    assert_handled(&format!("let run () = {statements} ()"));

    let source = format!("let run () = {statements} (ignore [@reuse.of]) 1");
    let finished = Sandbox::with(&Files::one("main.ml", source)).run("check .");
    assert!(finished.stderr.starts_with("File \"main.ml\", line 100001,"), "{}", finished.stderr);
}

#[test]
fn ten_thousand_nested_lets() {
    let lets: String = (0..10_000).map(|index| format!("let x{} = x{index} + 1 in\n", index + 1)).collect();
    assert_handled(&format!("let count x0 = {lets} x10000"));
    assert_handled(&format!("let same x = {}x{}", "let x = ".repeat(10_000), " in x".repeat(10_000)));
}

#[test]
fn two_hundred_thousand_parentheses() {
    assert_handled(&format!("let one = {}", nested("(", "1", 200_000)));
    assert_handled(&format!("let same {} : {} = x", nested("(", "x", 60_000), nested("(", "int", 60_000)));

    let call =
        |name| format!("let total n = sum 0 {}\n", nested("(", &format!("{name} (range 1 n)"), 200_000));
    assert!(rewrite(&call("bump")).1.ends_with(format!("{}\n", call("bump_reuse1")).as_bytes()));
}

#[test]
fn a_file_past_a_limit_is_copied_with_a_warning_that_names_it() {
    let more = format!("let deep = {}", nested("(1 + ", "1", 30_000));
    let (finished, output) = rewrite(&more);
    assert!(
        finished.stderr.contains("limit of 50000 levels; the file is left unchanged"),
        "{}",
        finished.stderr
    );
    assert!(output == format!("{BUMP}{more}\n").as_bytes());

    let sandbox = Sandbox::with(&Files::default());
    let script = "truncate -s 257M main.ml; reuse-ml pp main.ml | tail -n +2 | cmp - main.ml";
    assert!(process::succeed(&sandbox.shell(script)).unwrap().stderr.contains("limit of 256 MiB"));
}
