//! What `init` prints is pasted into the stanza, and built.

use super::*;
use crate::bad_input::assert_refused;

/// The advice for a project that has `fields` now, which must be all that there is to do.
fn advised(files: &Files, fields: &str) -> String {
    let sandbox = Sandbox::with(&with_fields(files, fields));
    let advice = sandbox.text("init");
    assert_eq!(sandbox.files("."), with_fields(files, fields));
    let again = Sandbox::with(&with_fields(files, &advice)).text("init");
    assert_eq!(again, "; bin/dune, executable main: it builds through reuse-ml already.\n");
    advice
}

#[test]
fn a_plain_project_gets_the_action_and_its_configuration() {
    let files = executable().with("reuse-ml.yaml", "version: 1");
    assert_same_with_less(built(&files, &advised(&files, "")), built(&files, ""));
}

#[test]
fn a_project_with_a_ppx_keeps_it() {
    let shown = "type shape = Dot | Line of int list [@@deriving show, eq]
        let () = print_endline (show_shape (if equal_shape Dot Dot then Line [1; 2] else Dot))
        let () = print_endline ([%show: int * string] (__LINE__, __FILE__))\n";
    let files = executable().with("bin/main.ml", format!("{MAIN}{shown}"));
    let ppx = "(preprocess (pps ppx_deriving.show ppx_deriving.eq))";
    let sandbox = Sandbox::with(&with_fields(&files, ppx));
    let original = || run(&sandbox, "");
    assert!(original().0.text().contains("(Main.Line [1; 2])"));

    sandbox.output("rewrite .");
    quietly(&sandbox, "cd _reuse; dune build --root . bin/main.exe");
    assert_same_with_less(sandbox.measure("_reuse/_build/default/bin/main.exe"), original());

    let expected = original();
    with_fields(&files, &advised(&files, ppx)).write(&sandbox.path("."));
    assert_same_with_less(run(&sandbox, "--sandbox symlink"), expected);
}

#[test]
fn reuse_crosses_from_a_library_with_a_ppx_to_an_executable_without() {
    let ppx = "(preprocess (pps ppx_deriving.show))";
    let files = |library: &str, executable: &str| {
        project()
            .with("lib/dune", format!("(library (name tools)\n{library}\n)"))
            .with("lib/numbers.ml", format!("{NUMBERS}type shown = Shown [@@deriving show]"))
            .with("bin/dune", format!("(executable (name main) (libraries tools)\n{executable}\n)"))
            .with(
                "bin/main.ml",
                format!("open Tools\n{MAIN}let () = print_string Numbers.(show_shown Shown)"),
            )
    };
    let advice = Sandbox::with(&files(ppx, "")).text("init");
    let (executable, library) = advice.split_once("\n\n").unwrap();
    let sandbox = Sandbox::with(&files(library, executable));
    assert_same_with_less(run(&sandbox, "--sandbox symlink"), built(&files(ppx, ""), ""));

    let promoting =
        files("", "").with("dune", "(rule (mode promote) (action (with-stdout-to out (run bin/main.exe))))");
    let advice = Sandbox::with(&promoting).text("init");
    assert!(advice.contains("reuse-ml rewrite .") && !advice.contains("project_root"), "{advice}");
}

#[test]
fn another_preprocessor_is_sent_to_rewrite() {
    let cppo = "(preprocess (action (run cppo %{input-file})))";
    let advice = Sandbox::with(&with_fields(&executable(), cppo)).text("init");
    assert!(
        advice.contains("reuse-ml rewrite .") && advice.lines().all(|line| line.starts_with(';')),
        "{advice}"
    );
}

#[test]
fn an_empty_folder_gets_the_usual_stanza_and_a_wrong_path_an_error() {
    let sandbox = Sandbox::with(&Files::one("notes.txt", ""));
    assert_same_with_less(built(&executable(), &sandbox.text("init")), built(&executable(), ""));
    assert_refused(&sandbox, "init absent", &["absent", "No such file"]);
    assert_refused(&sandbox, "init notes.txt", &["notes.txt", "not a folder"]);
}
