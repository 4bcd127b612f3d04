//! The helpers of the passes' tests.

use super::{Finding, Pass, Stage, Verdict};
use crate::front::ids::FileId;
use crate::pipeline::{Draft, Input};
use crate::reuse::plan::Options;

/// Compares a program, what the pass of the test's folder makes of it, and what that says, with a snapshot.
macro_rules! check {
    ($code:literal) => {
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!($crate::passes::testing::story(super::run, &$code.trim_start().replace("\n        ", "\n")));
        })
    };
}
pub(super) use check;

/// The compiler must give both programs the same types, and the new one no warning.
pub fn story(run: fn(&mut Stage), code: &str) -> String {
    let (new, findings) = after(run, code);
    let own = |types: String| {
        Vec::from_iter(
            types
                .split("val ")
                .filter(|one| !one.contains("reuse"))
                .map(|one| one.replace("end", "").split_whitespace().collect::<String>()),
        )
    };
    assert_eq!(own(types(&new)), own(types(code)), "{new}");
    let new = if new == code { "unchanged" } else { &new };
    format!(
        "{code}\n----\n{new}\n----\n{}",
        String::from_iter(findings.iter().map(|one| words(code, one) + "\n"))
    )
}

pub fn declined(run: fn(&mut Stage), code: &str) -> Vec<String> {
    after(run, code).1.iter().filter(|one| one.change().is_none()).map(|one| words(code, one)).collect()
}

fn after(run: fn(&mut Stage), code: &str) -> (String, Vec<Finding>) {
    let input = Input::of_one(code);
    let draft = Draft::after(&input, &Options::default(), &[Pass { name: "test", run }]);
    (
        String::from_utf8_lossy(draft.texts.changed(FileId::of(0)).unwrap_or(code.as_bytes())).into(),
        draft.findings,
    )
}

fn words(code: &str, finding: &Finding) -> String {
    let excerpt = Vec::from_iter(code[finding.span.range()].split_whitespace().take(4)).join(" ");
    match finding.verdict {
        Verdict::Changed { message, .. } => format!("`{excerpt}` {message}"),
        Verdict::Declined(obstacle) => format!("`{excerpt}` stays: {obstacle:?}"),
    }
}

fn types(code: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ml"), code).unwrap();
    let command = duct::cmd!("ocamlc", "-w", "@1..3@5..28@30..39", "-i", "a.ml").dir(folder.path());
    command.read().unwrap_or_else(|_| panic!("the compiler refuses:\n{code}"))
}
