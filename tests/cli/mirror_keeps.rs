//! `rewrite` never destroys what somebody else put in the mirror.

use crate::bad_input::assert_refused;
use crate::mirror::{REWRITE, mirrored, shell};
use crate::sandbox::{BUMP, Sandbox};
use crate::support::files::{Files, MANIFEST};
use crate::support::process;
use std::fs;

/// Runs `rewrite`, which must move just this one path, and then have nothing left to say.
#[track_caller]
fn assert_moves(sandbox: &Sandbox, from: &str, to: &str) {
    let finished = sandbox.run(REWRITE);
    let message = &finished.stderr;
    assert!(finished.status.success() && message.lines().count() == 1, "{message}");
    assert!(message.starts_with(&format!("Warning: out/{from} ")), "{message}");
    assert!(message.ends_with(&format!(" out/{to}\n")), "{message}");
    sandbox.output(REWRITE);
}

#[test]
fn whatever_is_in_the_way_is_kept_beside() {
    for (script, from, to, inside) in [
        ("echo mine > out/main.ml", "main.ml", "_main.ml.kept-1", ""),
        ("echo mine > out/notes.txt; echo new > src/notes.txt", "notes.txt", "_notes.txt.kept-1", ""),
        ("echo mine > out/lib/new.ml; touch src/lib/new.ml src/b.ml", "lib/new.ml", "lib/_new.ml.kept-1", ""),
        ("echo mine > out/new; mkdir src/new; touch src/new/a.ml", "new", "_new.kept-1", ""),
        ("mkdir out/a.ml; echo mine > out/a.ml/x; touch src/a.ml", "a.ml", "_a.ml.kept-1", "/x"),
        ("echo mine > out/lib/x; rm -r src/lib; touch src/lib", "lib", "_lib.kept-1", "/x"),
        ("echo mine > out/lib/plain.ml; rm -r src/lib; touch src/lib", "lib", "_lib.kept-1", "/plain.ml"),
        (
            "echo mine > out/notes.txt; rm src/notes.txt; mkdir src/notes.txt",
            "notes.txt",
            "_notes.txt.kept-1",
            "",
        ),
        ("echo mine > x; ln -sf ../x out/main.ml", "main.ml", "_main.ml.kept-1", ""),
        (
            "mkdir x; echo mine > x/plain.ml; rm -r out/lib; ln -s ../x out/lib",
            "lib",
            "_lib.kept-1",
            "/plain.ml",
        ),
        ("echo mine > out/link; ln -s notes.txt src/link", "link", "_link.kept-1", ""),
        ("echo mine > out/main.ml; touch src/_main.ml.kept-1", "main.ml", "_main.ml.kept-2", ""),
        ("echo mine > out/reuse-ml-unfinished", "reuse-ml-unfinished", "_reuse-ml-unfinished.kept-1", ""),
        ("echo mine > out/.reuse-ml-staging", ".reuse-ml-staging", "_.reuse-ml-staging.kept-1", ""),
    ] {
        let sandbox = mirrored();
        shell(&sandbox, script);
        assert_moves(&sandbox, from, to);
        assert_eq!(fs::read(sandbox.path(&format!("out/{to}{inside}"))).unwrap(), b"mine\n", "{script}");
        shell(&sandbox, &format!("rm -r out/{to}"));
        assert_eq!(sandbox.files("out").with("main.ml", BUMP), sandbox.files("src"), "{script}");
    }
}

#[test]
fn an_earlier_kept_file_is_never_overwritten_even_with_the_longest_name() {
    let (sandbox, name) = (mirrored(), "é".repeat(127));
    let kept = |number| format!("_{}.kept-{number}", "é".repeat(115));
    Files::one(&name, "").write(&sandbox.path("src"));
    for number in 1..4 {
        Files::one(&name, format!("edit {number}")).write(&sandbox.path("out"));
        assert_moves(&sandbox, &name, &kept(number));
    }
    for number in 1..4 {
        assert_eq!(sandbox.files("out").get(&kept(number)), format!("edit {number}").as_bytes());
    }
}

#[test]
fn dune_ignores_what_is_kept() {
    let files =
        Files::one("src/dune-project", "(lang dune 2.0)").with("src/dune", "(executable (name main))");
    let sandbox = Sandbox::with(&files.with("src/main.ml", BUMP).with("src/docs", ""));
    sandbox.output(REWRITE);
    shell(&sandbox, "cd out; rm docs; mkdir docs; echo '(' | tee main.ml dune docs/dune");
    assert_eq!(sandbox.run(REWRITE).stderr.lines().count(), 3);
    shell(&sandbox, "dune build --root out");
}

#[test]
fn a_manifest_that_is_out_of_date_or_missing_loses_nothing() {
    let sandbox = mirrored();
    shell(&sandbox, &format!("cp out/{MANIFEST} earlier; echo two > src/notes.txt; reuse-ml {REWRITE}"));
    shell(&sandbox, &format!("cp earlier out/{MANIFEST}; echo three > src/notes.txt"));
    assert_moves(&sandbox, "notes.txt", "_notes.txt.kept-1");
    shell(&sandbox, &format!("rm out/{MANIFEST}; echo mine > out/main.ml"));
    assert_refused(&sandbox, REWRITE, &["out", "not empty"]);
    // A first run that is killed leaves this, and no manifest.
    shell(&sandbox, "mkdir out/.reuse-ml-staging");
    assert_moves(&sandbox, "main.ml", "_main.ml.kept-1");
}

#[test]
fn a_manifest_of_format_1_is_read() {
    let empty = "file:af1349b9f5f9a1a6a0404dea36dcc949";
    let manifest = format!("reuse-ml mirror 1\n{empty} a.ml\nfolder gone\n{empty} gone/caf%c3%a9\n");
    let mirror =
        Files::one("out/a.ml", "").with("out/gone/café", "").with(format!("out/{MANIFEST}"), manifest);
    let sandbox = Sandbox::with(&mirror.with("src/a.ml", "let one = 1"));
    sandbox.output(REWRITE);
    assert_eq!(sandbox.files("out"), sandbox.files("src"));
}

/// strace kills the run at each of its renames in turn.
#[test]
fn edits_before_and_after_a_killed_run_are_kept_and_named() {
    for call in 1.. {
        let sandbox = mirrored();
        shell(&sandbox, "echo before > out/main.ml; echo > src/lib/plain.ml");
        let strace = format!("strace -fo trace -e trace=/^rename -e inject=/^rename:signal=KILL:when={call}");
        let killed = process::run(&sandbox.shell(&format!("{strace} reuse-ml {REWRITE}"))).unwrap();
        if killed.status.success() {
            break;
        }
        assert!(call < 20, "strace does not work here");
        shell(&sandbox, "echo after > out/lib/plain.ml");
        let said = killed.stderr + &sandbox.run(REWRITE).stderr;
        for (kept, text) in [("_main.ml.kept-1", "before\n"), ("lib/_plain.ml.kept-1", "after\n")] {
            assert!(said.contains(kept), "{said}");
            assert_eq!(sandbox.files("out").get(kept), text.as_bytes());
        }
    }
}
