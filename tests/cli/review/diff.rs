//! The patch goes through the real `git apply` and `patch`, and must give what `rewrite` writes.

use super::{each, json};
use crate::sandbox::{BUMP, NO_REUSE, Sandbox};
use crate::support::files::Files;
use crate::support::process;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

fn odd_files() -> Files {
    Files::one("top/src/main.ml", BUMP)
        .with("top/src/plain.ml", NO_REUSE)
        .with("top/src/windows.ml", BUMP.replace('\n', "\r\n"))
        .with("top/src/windows_unended.ml", BUMP.trim_end().replace('\n', "\r\n"))
        .with("top/src/latin.ml", [b"(* \xe9t\xe9 *) ", BUMP.as_bytes()].concat())
        .with("top/src/lone_return.ml", format!("(* one\rline \x1b[0m *)\n{BUMP}"))
        .with("top/src/two words/unended.ml", BUMP.trim_end())
        .with("top/src/déjà vu/accent.ml", BUMP)
        .with("top/src/tab\tand\\slash/quoted.ml", BUMP)
        .with(OsStr::from_bytes(b"top/src/caf\xe9/bytes.ml"), BUMP)
}

fn run(sandbox: &Sandbox, script: &str) -> String {
    process::succeed(&sandbox.shell(script)).unwrap_or_else(|error| panic!("{script}: {error}")).text()
}

#[test]
fn git_and_patch_turn_the_sources_into_the_mirror() {
    let ways = [
        "cd top; reuse-ml diff src | APPLY",
        "cd top; reuse-ml diff ./src/ | APPLY",
        "cd top; reuse-ml diff \"$PWD/src\" | APPLY",
        "cd top; reuse-ml diff ../top/src | APPLY",
        "cd top/src; reuse-ml diff . | APPLY",
        "git init -q .; cd top; reuse-ml diff src | APPLY",
        "ln -s top/src link; reuse-ml diff link | APPLY",
        "mkdir other; (cd other; reuse-ml diff ../top/src) | (cd top/src; APPLY)",
        "mkdir other; root=$PWD; (cd other; reuse-ml diff \"$root/top/src\") | (cd top/src; APPLY)",
    ];
    let mirror = {
        let sandbox = Sandbox::with(&odd_files());
        assert!(sandbox.text("rewrite top/src -o out").starts_with("9 of 10 files changed"));
        sandbox.files("out")
    };
    for script in
        ways.iter().flat_map(|way| ["git apply", "patch -p1"].map(|tool| way.replace("APPLY", tool)))
    {
        let sandbox = Sandbox::with(&odd_files());
        run(&sandbox, &script);
        assert!(sandbox.files("top/src") == mirror, "{script}: the patched folder is not the mirror");
    }
}

#[test]
fn the_patch_of_one_file_applies_too() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP));
    run(&sandbox, "reuse-ml rewrite src/main.ml -o out; reuse-ml diff src/main.ml | git apply");
    assert_eq!(sandbox.files("src"), sandbox.files("out"));
}

#[test]
fn the_counts_are_those_of_git() {
    let sandbox =
        Sandbox::with(&Files::one("a.ml", BUMP).with("b.ml", BUMP.trim_end()).with("c.ml", NO_REUSE));
    let (stat, counts) = (sandbox.text("diff . --stat"), json(&sandbox, "diff . --stat"));
    let numstat = |file: &serde_json::Value| {
        format!("{}\t{}\t{}\n", file["added"], file["removed"], file["file"].as_str().unwrap())
    };
    let ours: String = counts["files"].as_array().unwrap().iter().map(numstat).collect();
    assert_eq!(ours, run(&sandbox, "reuse-ml diff . | git apply --numstat"));
    assert_eq!(stat.lines().last(), run(&sandbox, "reuse-ml diff . | git apply --stat").lines().last());
    assert!(stat.starts_with(" a.ml | ") && stat.lines().count() == 3, "{stat}");
    assert!(counts["files"][0].get("hunks").is_none());
    assert_eq!(json(&sandbox, "diff c.ml")["files"], serde_json::json!([]));
}

#[test]
fn the_hunks_of_the_json_rebuild_the_rewritten_file() {
    let original = format!("{BUMP}{}{}", "(* é *)\r\n".repeat(20), BUMP.trim_end());
    let sandbox = Sandbox::with(&Files::one("main.ml", &original));
    let diff = json(&sandbox, "diff main.ml");
    assert_eq!((&diff["version"], each(&diff["files"], "file")), (&1.into(), vec!["main.ml"]));
    let (hunks, mut lines) =
        (diff["files"][0]["hunks"].as_array().unwrap(), original.split_inclusive('\n').collect::<Vec<_>>());
    assert!(hunks.len() > 1);
    for hunk in hunks {
        let number = |field: &str| hunk[field].as_u64().unwrap() as usize;
        let all = std::iter::zip(each(&hunk["lines"], "kind"), each(&hunk["lines"], "text"));
        let without = |kind| all.clone().filter(|line| line.0 != kind).map(|line| line.1).collect::<Vec<_>>();
        let start = number("new_start") - 1;
        let replaced: Vec<_> = lines.splice(start..start + number("old_lines"), without("removed")).collect();
        assert_eq!(replaced, without("added"));
    }
    sandbox.output("rewrite main.ml -o out");
    assert_eq!(lines.concat().as_bytes(), sandbox.files("out").get("main.ml"));
}

#[test]
fn colour_is_for_a_terminal_unless_it_is_asked_for() {
    let sandbox = Sandbox::with(&Files::one("main.ml", BUMP));
    for command in ["reuse-ml diff .", "reuse-ml diff . --stat", "reuse-ml explain ."] {
        let piped = |flag| run(&sandbox, &format!("{command} {flag}")).contains('\x1b');
        let on_terminal = |variable, flag| {
            let line = format!("env -u NO_COLOR TERM=xterm {variable} {command} {flag} 2>/dev/null");
            run(&sandbox, &format!("script -qec '{line}' /dev/null")).contains('\x1b')
        };
        assert!(
            on_terminal("", "")
                && on_terminal("NO_COLOR=", "")
                && on_terminal("NO_COLOR=1", "--color always")
        );
        assert!(
            !on_terminal("NO_COLOR=1", "")
                && !on_terminal("TERM=dumb", "")
                && !on_terminal("", "--color never")
        );
        assert!(!piped("") && piped("--color") && !piped("--color=always --format json"), "{command}");
    }
}
