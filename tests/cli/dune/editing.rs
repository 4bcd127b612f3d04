//! What `init --write` and `init --undo` do to the text of dune files.

use super::*;
use crate::bad_input::assert_refused;
use crate::sandbox::{BUMP, NO_REUSE, contains};

fn is_subsequence(part: &[u8], whole: &[u8]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|byte| rest.any(|other| other == byte))
}

#[test]
fn every_layout_builds_and_is_restored_byte_for_byte() {
    let expected = built(&executable(), "");
    let stanzas: [&[u8]; 8] = [
        b"(executable (name main))",
        b"; caf\xe9\r\n(executable\r\n (name main) ; the program\r\n ; last\r\n)\r\n",
        b"(executable\n\t(name main)\n\t(preprocessor_deps main.ml))\n; the end",
        b"(executable\n (name main)\n (preprocess\n  (pps ppx_deriving.show)))\n",
        b"(executable (preprocess (pps ppx_deriving.show -- -cookie a=1)) (name main))",
        b"(executable\n (preprocess no_preprocessing)\n (name main))",
        b"(include more.inc)",
        b"",
    ];
    let roots = [None, Some(""), Some("; no line end"), Some("(dirs bin)\n\n")];
    for (stanza, root) in std::iter::zip(stanzas, roots.into_iter().cycle()) {
        let root =
            if stanza.is_empty() { Some("(subdir bin\n (executable\n  (name main)))\n") } else { root };
        let files = executable().with("bin/dune", stanza).with("bin/more.inc", "(executable (name main))");
        let files = root.into_iter().fold(files, |files, text| files.with("dune", text));
        let sandbox = Sandbox::with(&files);
        sandbox.output("init --write");
        let edited = sandbox.files(".");
        let is_kept =
            |(name, text): (_, &Vec<u8>)| contains(text, b"no_prep") || is_subsequence(text, &edited.0[name]);
        assert!(files.0.iter().all(is_kept));
        assert!(
            sandbox.text("init --write").starts_with("No further stanza") && sandbox.files(".") == edited
        );
        let advice = sandbox.text("init");
        assert!(advice.contains("it builds through reuse-ml already"), "{advice}");
        assert_same_with_less(run(&sandbox, "--profile release"), built(&executable(), ""));
        run(&sandbox, "").0.agrees_with(&expected.0).unwrap();
        std::fs::remove_dir_all(sandbox.path("_build")).unwrap();
        assert!(sandbox.text("init --undo").starts_with("Restored "));
        assert_eq!(sandbox.files("."), files, "{}", String::from_utf8_lossy(stanza));
    }
}

#[test]
fn only_the_stanzas_that_gain_are_edited_and_the_others_are_explained() {
    let others = [
        ("idle", "(library (name idle))", NO_REUSE),
        ("cppo", "(library (name cppo) (preprocess (action (run cppo %{input-file}))))", BUMP),
        ("covered", "(library (name covered) (instrumentation (backend bisect_ppx)))", BUMP),
        ("vendor", "(library (name vendor))", BUMP),
    ];
    let add = |files: Files, (name, stanza, text): &(&str, &str, &str)| {
        files.with(format!("{name}/dune"), stanza).with(format!("{name}/{name}.ml"), text)
    };
    let files =
        others.iter().fold(with_fields(&executable(), "").with("dune", "(vendored_dirs vendor)"), add);
    let sandbox = Sandbox::with(&files);
    let said = sandbox.text("init --write");
    assert!(said.starts_with("Edited bin/dune: executable main\n3 of 4 files"), "{said}");
    assert!(
        ["only a mirror", "`instrumentation`", "is vendored"].iter().all(|cause| said.contains(cause)),
        "{said}"
    );
    let changed = sandbox.files(".").0.into_iter().filter(|(name, text)| files.0[name] != *text);
    assert_eq!(Vec::from_iter(changed.map(|(name, _)| name.display().to_string())), ["bin/dune", "dune"]);

    let idle = Sandbox::with(&add(project(), &others[0]));
    assert!(idle.text("init --write").starts_with("No further stanza") && !idle.path("dune").exists());
}

#[test]
fn undo_keeps_later_edits_and_goes_by_folder() {
    let files = executable().with("other/dune", "(executable (name main))").with("other/main.ml", BUMP);
    let sandbox = written(&files);
    quietly(
        &sandbox,
        "dune format-dune-file bin/dune >new; echo '; later' | cat new - >bin/dune; echo '(dirs bin other)' >>dune",
    );
    assert_eq!(sandbox.text("init --undo other"), "Restored other/dune\n");
    assert_same_with_less(run(&sandbox, "--profile release"), built(&executable(), ""));
    assert_eq!(sandbox.text("init --undo bin"), "Restored bin/dune\nRestored dune\n");
    assert_eq!(
        output(&sandbox, "cat bin/dune dune"),
        "(executable\n (name main))\n; later\n(dirs bin other)\n"
    );
    assert!(sandbox.text("init --undo").starts_with("No dune file"));
}

#[test]
fn what_can_not_be_done_is_refused_with_nothing_lost() {
    let ambiguous = with_fields(&executable(), "(preprocessor_deps)");
    let mut loose = with_fields(&executable(), "");
    loose.0.remove(std::path::Path::new("dune-project"));
    for (files, cause) in [(ambiguous, "byte for byte"), (loose, "no dune-project")] {
        let sandbox = Sandbox::with(&files);
        assert_refused(&sandbox, "init --write", &[cause]);
        assert_refused(&sandbox, "prepare --profile release", &["only dune runs"]);
        assert_refused(&sandbox, "pp --prepared bin/main.ml", &["reuse-ml init --write"]);
        assert_eq!(sandbox.files("."), files);
    }
}

#[test]
fn a_stanza_whose_edit_would_break_the_build_is_left() {
    let stanza = "(executable (name main))";
    let generated =
        "(rule (with-stdout-to new (echo x))) (rule (alias runtest) (action (diff bin/dune new)))";
    for (files, cause) in [
        (vec![("dune", generated)], "a rule writes"),
        (
            vec![("dune", "(rule (alias all) (deps (glob_files bin/*.ml)) (action (echo %{deps})))")],
            ".pp.ml files",
        ),
        (vec![("bin/main.pp.ml", "")], ".pp.ml files"),
        (vec![("byte/dune", "(copy_files# ../bin/*.ml)")], ".pp.ml files"),
        (
            vec![
                ("bin/dune", "(include ../one.inc)"),
                ("two/dune", "(include ../one.inc)"),
                ("one.inc", stanza),
            ],
            "several folders",
        ),
    ] {
        let files = files
            .iter()
            .fold(executable().with("bin/dune", stanza), |all, (name, text)| all.with(name, text));
        let sandbox = Sandbox::with(&files);
        let said = sandbox.text("init --write");
        assert!(said.contains(cause) && sandbox.files(".") == files, "{said}");
    }
}

#[test]
fn a_formatted_file_stays_formatted() {
    let fields = "(preprocess (pps ppx_deriving.show ppx_deriving.eq ppx_deriving.ord))";
    let sandbox = Sandbox::with(&with_fields(&executable(), fields));
    let script = "dune format-dune-file bin/dune >before; cp before bin/dune; reuse-ml init --write >log
        grep -q prepared bin/dune; for file in dune bin/dune; do dune format-dune-file $file | cmp - $file; done
        reuse-ml init --undo >log; cmp before bin/dune; test ! -e dune";
    quietly(&sandbox, script);
}
