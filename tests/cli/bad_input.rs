//! Bad input gets one clear message and exit code 2, and nothing is lost.

use crate::sandbox::{BROKEN, BUMP, NO_REUSE, Sandbox};
use crate::support::files::Files;
use crate::support::process::{self, Finished};
use crate::support::tool::BINARY;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

const COMMANDS: [&str; 4] = ["rewrite", "diff", "explain", "pp"];

pub fn project() -> Sandbox {
    Sandbox::with(
        &Files::one("src/main.ml", BUMP).with("src/lib/plain.ml", NO_REUSE).with("src/notes.txt", "notes"),
    )
}

#[track_caller]
pub fn assert_one_error(finished: &Finished, mentions: &[&str]) {
    let message = &finished.stderr;
    assert_eq!(finished.status.code(), Some(2), "{message}");
    assert!(message.starts_with("Error: ") && message.lines().count() == 1, "{message}");
    assert!(mentions.iter().all(|part| message.contains(part)), "{mentions:?} are not all in: {message}");
    assert_eq!(finished.text(), "");
}

#[track_caller]
pub fn assert_refused(sandbox: &Sandbox, line: &str, mentions: &[&str]) {
    let before = sandbox.files(".");
    assert_one_error(&sandbox.run(line), mentions);
    assert_eq!(sandbox.files("."), before, "{line} wrote something");
}

#[test]
fn a_file_that_does_not_parse_is_copied_with_a_warning_at_its_place() {
    let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP).with("src/broken.ml", BROKEN));
    for line in ["rewrite src -o out", "diff src", "explain src", "pp src/broken.ml"] {
        let finished = sandbox.run(line);
        let message: Vec<_> = finished.stderr.lines().collect();
        assert!(finished.status.success() && message.len() == 2, "{line}: {message:?}");
        assert!(message[0].starts_with("File \"src/broken.ml\", line 2, characters "), "{line}: {message:?}");
        assert!(message[1].starts_with("Warning: "), "{line}: {message:?}");
    }
    assert_eq!(sandbox.run("pp src/broken.ml").text(), format!("# 1 \"src/broken.ml\"\n{BROKEN}"));
    assert_eq!(sandbox.files("out").get("broken.ml"), BROKEN.as_bytes());
    assert_ne!(sandbox.files("out").get("main.ml"), BUMP.as_bytes());
}

#[test]
fn strict_makes_that_an_error() {
    let sandbox = Sandbox::with(&Files::one("broken.ml", BROKEN).with("main.ml", BUMP));
    for command in COMMANDS {
        let finished = sandbox.run(&format!("{command} --strict broken.ml"));
        assert_eq!((finished.status.code(), finished.text()), (Some(2), String::new()), "{command}");
        assert!(
            finished.stderr.starts_with("File \"broken.ml\", line 2, ")
                && finished.stderr.contains("\nError: ")
        );
    }
    assert!(!sandbox.path("_reuse").exists());
    sandbox.output("rewrite --strict main.ml");
}

#[test]
fn a_missing_path_is_named() {
    let sandbox = project();
    for command in COMMANDS {
        assert_refused(&sandbox, &format!("{command} absent.ml"), &["absent.ml", "No such file"]);
    }
    assert_refused(&sandbox, "pp --project absent src/main.ml", &["absent", "No such file"]);
    assert!(!sandbox.path("_reuse").exists());
}

#[test]
fn pp_takes_one_file_of_its_project() {
    assert_refused(&project(), "pp src", &["src"]);
    assert_refused(&project(), "pp --project src/lib src/main.ml", &["src/main.ml", "src/lib"]);
}

#[test]
fn an_output_that_would_overwrite_the_input_is_refused() {
    let sandbox = project();
    symlink("src", sandbox.path("alias")).unwrap();
    for output in ["src", "./src/", "src/lib/..", "src/lib", "src/new", "alias", "absent/../src", "."] {
        assert_refused(&sandbox, &format!("rewrite src -o {output}"), &[output, "overwrite"]);
    }
    assert_refused(&sandbox, "rewrite src/main.ml -o src", &["src/main.ml", "overwrite"]);
    assert_refused(&sandbox, "rewrite src/lib -o src/notes.txt", &["src/notes.txt", "not a folder"]);
}

/// Root reads everything, so under root the tool runs as `nobody`, from a copy that it can reach.
pub fn run_without_rights(sandbox: &Sandbox, line: &str) -> Finished {
    const NOBODY: u32 = 65534;
    if fs::metadata(sandbox.path(".")).unwrap().uid() != 0 {
        return sandbox.run(line);
    }
    fs::set_permissions(sandbox.path("."), Permissions::from_mode(0o777)).unwrap();
    // A file that this process had open for writing could be inherited by a child, and be busy.
    process::succeed(&duct::cmd!("install", "-m", "755", BINARY, sandbox.path("reuse-ml"))).unwrap();
    let command = duct::cmd(sandbox.path("reuse-ml"), line.split_whitespace()).dir(sandbox.path("."));
    let as_nobody = command.before_spawn(|command| {
        command.uid(NOBODY).gid(NOBODY);
        Ok(())
    });
    process::run(&as_nobody).unwrap()
}

#[test]
fn an_unreadable_file_or_folder_is_named_before_anything_is_written() {
    for (unreadable, line) in [
        ("src/main.ml", "rewrite src"),
        ("src/notes.txt", "rewrite src"),
        ("src/lib", "rewrite src"),
        ("src/main.ml", "diff src"),
        ("src/main.ml", "explain src"),
        ("src/main.ml", "pp src/main.ml"),
    ] {
        let sandbox = project();
        let permissions = fs::metadata(sandbox.path(unreadable)).unwrap().permissions();
        fs::set_permissions(sandbox.path(unreadable), Permissions::from_mode(0o000)).unwrap();
        let finished = run_without_rights(&sandbox, line);
        fs::set_permissions(sandbox.path(unreadable), permissions).unwrap();
        assert_one_error(&finished, &[unreadable, "Permission denied"]);
        assert!(!sandbox.path("_reuse").exists(), "{line} wrote something");
    }
}

#[test]
fn an_unwritable_output_is_named() {
    let sandbox = project();
    fs::create_dir(sandbox.path("locked")).unwrap();
    fs::set_permissions(sandbox.path("locked"), Permissions::from_mode(0o555)).unwrap();
    assert_one_error(
        &run_without_rights(&sandbox, "rewrite src -o locked"),
        &["locked", "Permission denied"],
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    for line in ["", "optimise src", "rewrite", "diff src --unsafe"] {
        let finished = project().run(line);
        assert_eq!(finished.status.code(), Some(2), "{line}");
        assert!(
            finished.stderr.contains("Usage:") && finished.stdout.is_empty(),
            "{line}: {}",
            finished.stderr
        );
    }
}

#[test]
fn nothing_panics_on_damaged_or_extreme_source() {
    let mut sources: Vec<Vec<u8>> = (0..BUMP.len()).step_by(3).map(|end| BUMP[..end].into()).collect();
    // Dropping a word often leaves a program that parses and has no type.
    let words: Vec<_> = BUMP.split(' ').collect();
    sources.extend(
        (0..words.len()).map(|gap| [&words[..gap], &words[gap + 1..]].concat().join(" ").into_bytes()),
    );
    sources.push((0..=255).cycle().take(4096).collect());
    sources.push(format!("let deep = {}1{}", "(".repeat(20_000), ")".repeat(20_000)).into());
    sources.push(format!("let long x = {}[]", "x :: ".repeat(5_000)).into());
    sources.push("type t = t list and u = u\nlet rec f x = f (x, x) x\nlet g x = x x".into());
    let name = |index| format!("src/case_{index}.ml");
    let files = sources
        .iter()
        .enumerate()
        .fold(Files::default(), |files, (index, bytes)| files.with(name(index), bytes));

    let sandbox = Sandbox::with(&files);
    for line in ["rewrite src -o out", "rewrite src -o out --no-specialize", "diff src", "explain src"] {
        let finished = sandbox.run(line);
        let is_warning = |line: &str| line.starts_with("File \"") || line.starts_with("Warning: ");
        assert!(
            finished.status.success() && finished.stderr.lines().all(is_warning),
            "{line}: {}",
            finished.stderr
        );
    }
    assert_eq!(sandbox.files("out").sources().len(), sources.len());
}
