//! `rewrite` as a build step: what it touches, what it removes, and what a fault leaves behind.

use crate::bad_input::{assert_one_error, assert_refused, project, run_without_rights};
use crate::sandbox::{BUMP, NO_REUSE, Sandbox};
use crate::support::files::{Files, MANIFEST};
use crate::support::process;
use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

pub const REWRITE: &str = "rewrite src -o out";

pub fn mirrored() -> Sandbox {
    let sandbox = project();
    sandbox.output(REWRITE);
    sandbox
}

pub fn shell(sandbox: &Sandbox, script: &str) {
    process::succeed(&sandbox.shell(script)).unwrap();
}

/// What tells a build tool that a file is new.
fn stamps(sandbox: &Sandbox) -> BTreeMap<String, (u64, i64, i64)> {
    let stamp = |name: String| {
        let found = fs::metadata(sandbox.path("out").join(&name)).unwrap();
        (name, (found.ino(), found.ctime(), found.ctime_nsec()))
    };
    sandbox.files("out").0.into_keys().map(|path| stamp(path.display().to_string())).collect()
}

#[test]
fn only_what_changed_is_touched() {
    let sandbox = mirrored();
    let before = stamps(&sandbox);
    sandbox.output(REWRITE);
    assert_eq!(stamps(&sandbox), before);
    fs::write(sandbox.path("src/lib/plain.ml"), "let two = 2\n").unwrap();
    sandbox.output(REWRITE);
    let touched: Vec<_> = stamps(&sandbox).into_iter().filter(|(name, new)| before[name] != *new).collect();
    assert!(matches!(&touched[..], [(name, _)] if name == "lib/plain.ml"), "{touched:?}");
}

#[test]
fn only_its_own_stale_files_are_removed() {
    let sandbox = project();
    Files::one("gone/deep/café 100%\n.txt", "").with("edited.txt", "ours").write(&sandbox.path("src"));
    sandbox.output(REWRITE);
    let theirs = Files::one("lib/mine.ml", "").with("_build/log", "log").with("edited.txt", "theirs");
    theirs.write(&sandbox.path("out"));
    shell(&sandbox, "rm -r src/lib src/gone src/notes.txt src/edited.txt");
    let finished = sandbox.run(REWRITE);
    assert!(finished.status.success() && finished.stderr.starts_with("Warning: out/edited.txt"));
    assert_eq!(sandbox.files("out").with("main.ml", ""), theirs.with("main.ml", ""));
    assert!(!sandbox.path("out/gone").exists());
}

#[test]
fn a_file_and_a_folder_can_trade_places() {
    let sandbox = mirrored();
    shell(&sandbox, "cd src; mv lib swap; mv notes.txt lib; mv swap notes.txt");
    sandbox.output(REWRITE);
    assert_eq!(sandbox.files("out").with("main.ml", BUMP), sandbox.files("src"));
}

#[test]
fn a_folder_that_it_did_not_make_is_refused_unless_empty() {
    let sandbox = project();
    shell(&sandbox, "mkdir empty theirs; touch theirs/.hidden");
    assert_refused(&sandbox, "rewrite src -o theirs", &["theirs", "not empty"]);
    sandbox.output("rewrite src -o empty");
    assert_refused(&sandbox, "rewrite empty/lib/plain.ml -o empty", &["overwrite"]);
}

#[test]
fn a_damaged_manifest_removes_nothing() {
    let sandbox = mirrored();
    let manifest = sandbox.path("out").join(MANIFEST);
    let text = fs::read_to_string(&manifest).unwrap();
    fs::write(manifest, text.replace(" notes.txt", " ../src/notes.txt")).unwrap();
    assert_refused(&sandbox, REWRITE, &[MANIFEST, "damaged"]);
}

#[test]
fn links_in_the_mirror_are_never_followed() {
    let sandbox = mirrored();
    let (original, mirror) = (sandbox.files("src"), sandbox.files("out"));
    for script in
        ["ln -sf ../src/main.ml out", "ln -f src/main.ml out", "rm -r out/lib; ln -s ../src out/lib"]
    {
        shell(&sandbox, script);
        assert!(sandbox.run(REWRITE).status.success());
        shell(&sandbox, "rm out/_*.kept-1");
        assert_eq!((&sandbox.files("src"), &sandbox.files("out")), (&original, &mirror), "{script}");
    }
    shell(&sandbox, "mv src/lib kept; rm -r out/lib; ln -s ../kept out/lib");
    sandbox.run(REWRITE);
    assert_eq!(sandbox.files("kept"), Files::one("plain.ml", NO_REUSE));
    symlink("../out/notes.txt", sandbox.path("src/linked.txt")).unwrap();
    assert_refused(&sandbox, REWRITE, &["src/linked.txt", "links into it"]);
}

#[test]
fn links_in_the_input_lead_where_they_did_even_in_a_loop() {
    let sandbox = project();
    shell(
        &sandbox,
        "mkdir shared; echo x > shared/x; cd src; ln -s ../shared; ln -s .. lib/up; ln -s self.ml self.ml",
    );
    sandbox.output("rewrite src -o deep/out");
    assert_eq!(fs::read(sandbox.path("deep/out/shared/x")).unwrap(), b"x\n");
    for (link, target) in [("deep/out/lib/up", ".."), ("deep/out/self.ml", "self.ml")] {
        assert_eq!(fs::read_link(sandbox.path(link)).unwrap().as_os_str(), target);
    }
}

#[test]
fn permissions_are_kept_and_a_read_only_folder_is_still_updated() {
    let sandbox = project();
    for (text, modes) in
        [("one", [0o555, 0o444, 0o755]), ("two", [0o555, 0o444, 0o644]), ("two", [0o775, 0o664, 0o644])]
    {
        let paths = ["lib", "lib/plain.ml", "main.ml"].into_iter().zip(modes);
        shell(&sandbox, &format!("chmod -R u+w src; echo 'let {text} = 0' > src/lib/plain.ml"));
        for (path, mode) in paths.clone() {
            fs::set_permissions(sandbox.path("src").join(path), Permissions::from_mode(mode)).unwrap();
        }
        assert_eq!(run_without_rights(&sandbox, REWRITE).stderr, "");
        assert_eq!(sandbox.files("out/lib"), sandbox.files("src/lib"));
        for (path, mode) in paths {
            assert_eq!(fs::metadata(sandbox.path("out").join(path)).unwrap().mode() & 0o777, mode, "{path}");
        }
    }
}

#[test]
fn a_write_that_fails_leaves_the_old_mirror_whole() {
    let sandbox = mirrored();
    let before = sandbox.files("out");
    Files::one("lib/plain.ml", "").with("notes.txt", vec![b'x'; 1 << 20]).write(&sandbox.path("src"));
    for output in ["out", "new"] {
        let script = format!("ulimit -f 100; exec reuse-ml rewrite src -o {output}");
        assert_one_error(&process::run(&sandbox.shell(&script)).unwrap(), &["cannot write", "notes.txt"]);
    }
    assert_eq!(sandbox.files("out"), before);
    assert!(!sandbox.path("new").exists());
}

/// strace kills the run at each of its renames in turn.
#[test]
fn a_killed_run_leaves_no_mix_and_the_next_one_mends_it() {
    let version = |text: &str| {
        let files = Files::one("dune-project", "(lang dune 2.0)");
        ["a.ml", "b.ml", &format!("{text}/c.ml")]
            .iter()
            .fold(files, |files, name| files.with(name, format!("(* {text} *)")))
    };
    let (old, new) = (version("old"), version("new"));
    let mut unfinished = 0;
    for call in 1.. {
        let sandbox = Sandbox::with(&Files::default());
        old.write(&sandbox.path("old"));
        new.write(&sandbox.path("src"));
        sandbox.output("rewrite old -o out");
        let strace = format!("strace -fo trace -e trace=/^rename -e inject=/^rename:signal=KILL:when={call}");
        if process::run(&sandbox.shell(&format!("{strace} reuse-ml {REWRITE}"))).unwrap().status.success() {
            break;
        }
        assert!(call < 20, "strace does not work here");
        let mut left = sandbox.files("out");
        left.0.retain(|path, _| !path.starts_with(".reuse-ml-staging"));
        let is_part_of = |whole: &Files| {
            left.sources().iter().all(|name| {
                whole.0.get(std::path::Path::new(name)).is_some_and(|bytes| bytes == left.get(name))
            })
        };
        assert!(is_part_of(&old) || is_part_of(&new), "{left:?}");
        if left != old {
            let build =
                process::run(&sandbox.shell("dune build --root out --build-dir \"$PWD/_build\"")).unwrap();
            assert!(!build.status.success() && build.stderr.contains("Run it again"), "{}", build.stderr);
            unfinished += 1;
        }
        sandbox.output(REWRITE);
        assert_eq!(sandbox.files("out"), new);
    }
    assert!(unfinished >= 4, "only {unfinished} runs were stopped midway");
}

#[test]
fn runs_at_the_same_time_take_turns() {
    let sandbox = project();
    shell(&sandbox, &format!("seq 6 | xargs -P 6 -I N reuse-ml {REWRITE}"));
    assert_eq!(sandbox.files("out"), mirrored().files("out"));
}

/// strace makes the run a long one, and `script` gives it a terminal.
#[test]
fn a_long_run_shows_progress_on_a_terminal_only() {
    let slow = format!(
        "strace -fo trace -e trace=/^rename -e inject=/^rename:delay_enter=1s:when=1 reuse-ml {REWRITE}"
    );
    let run = |script: &str| process::succeed(&project().shell(script).env("TERM", "xterm")).unwrap();
    let shown = run(&format!("script -qec 'stty cols 80 rows 24; {slow}' /dev/null")).text();
    assert!(shown.contains("Writing ") && shown.trim_end().ends_with("declined"), "{shown:?}");
    assert_eq!(run(&slow).stderr, "");
}
