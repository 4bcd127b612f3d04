//! A mutable place owns its tree only if all the code that may reach it, or interrupt it, is read.

use super::*;

const STATE: &str = "module S = Set.Make (Int)\nlet seen = ref S.empty\nlet note x = seen := S.add x !seen";

const USER: &str =
    "let () = for n = 1 to 99_999 do State.note n done; print_int (State.S.cardinal !State.seen)";

fn program() -> Files {
    project()
        .with("src/lib/dune", "(library (name state))")
        .with("src/lib/state.ml", STATE)
        .with("src/bin/dune", "(executable (name main) (libraries state))")
        .with("src/bin/main.ml", USER)
}

/// `script` runs first.
fn owns(files: &Files, script: &str, path: &str) -> bool {
    let sandbox = Sandbox::with(files);
    quietly(&sandbox, script);
    sandbox.text(&format!("rewrite {path} -o _out"));
    let mirror = Files::read(&sandbox.path("_out"));
    mirror.0.values().any(|bytes| String::from_utf8_lossy(bytes).contains(" S.add_reuse"))
}

#[test]
fn a_private_library_of_a_whole_program_owns_its_place() {
    assert!(owns(&program(), "true", "."));
}

#[test]
fn a_lexer_may_name_it() {
    let files =
        program().with("src/bin/dune", "(executable (name main) (libraries state)) (ocamllex lexer)").with(
            "src/bin/lexer.mll",
            "{ let saved = ref State.S.empty }\nrule token = parse eof { saved := !State.seen }",
        );
    assert!(!owns(&files, "true", "."));
}

#[test]
fn so_may_a_folder_that_is_built_and_not_read() {
    let other = |folder: &str| {
        program()
            .with(format!("{folder}/dune"), "(executable (name other) (libraries state))")
            .with(format!("{folder}/other.ml"), "let saved = !State.seen")
    };
    assert!(!owns(&other("_more").with("dune", "(dirs :standard _more)"), "true", "."));
    assert!(!owns(&other("_more"), "ln -s _more linked", "."));
    assert!(!owns(&other("test"), "true", "src"));
}

#[test]
fn so_may_whatever_else_runs_or_writes_code() {
    let library = |fields: &str| format!("(library (name state) {fields})");
    let additions = [
        ("src/lib/dune", library("") + "(toplevel (name top) (libraries state))"),
        (
            "src/lib/dune",
            library("") + "(rule (alias runtest) (action (run ocaml %{dep:state.cma} script.mlt)))",
        ),
        ("src/lib/dune", library("(inline_tests (backend own))")),
        ("src/bin/dune", "(executable (name main) (libraries state) (preprocess (pps own)))".into()),
        ("src/lib/loads.t", "  $ ocaml state.cma script.mlt".into()),
        ("src/bin/check.test.ml", "let saved = !State.seen".into()),
        ("src/bin/shell.ml", "let run phrase = Toploop.execute_phrase phrase".into()),
    ];
    for (file, text) in additions {
        assert!(!owns(&program().with(file, &*text), "true", "."), "{text}");
    }
}

#[test]
fn an_interface_or_a_flag_may_forge_it() {
    let beside = |interface: &str| {
        program()
            .with(
                "src/bin/dune",
                "(executable (name main) (libraries state) (modules_without_implementation more))",
            )
            .with("src/bin/more.mli", interface)
    };
    assert!(owns(&beside("type t = int"), "true", "."));
    assert!(!owns(&beside("external first : 'a -> 'b = \"%field0\""), "true", "."));
    assert!(!owns(&beside("module Raw = Obj"), "true", "."));

    let opening = |module: &str| {
        program()
            .with(
                "src/bin/dune",
                "(executable (name main) (libraries state) (modules main))
                (library (name more) (modules more) (flags -open MODULE))"
                    .replace("MODULE", module),
            )
            .with("src/bin/more.ml", "let one = 1")
    };
    assert!(owns(&opening("Printf"), "true", "."));
    assert!(!owns(&opening("Stdlib.Obj"), "true", "."));
}

#[test]
fn a_thread_or_a_signal_handler_may_hash_a_record() {
    let with = |other: &str| {
        project().with("bin/dune", "(executable (name main))").with(
            "bin/main.ml",
            format!(
                "module S = Set.Make (Int)
                type t = {{ mutable seen : S.t; size : int }}
                let state = {{ seen = S.empty; size = 0 }}
                let note x = state.seen <- S.add x state.seen
                let watch _ = print_int (Hashtbl.hash state)
                let () = {other}; for n = 1 to 99 do note n done"
            ),
        )
    };
    assert!(owns(&with("watch ()"), "true", "."));
    assert!(!owns(&with("Sys.set_signal Sys.sigalrm (Sys.Signal_handle watch)"), "true", "."));
    assert!(!owns(&with("ignore (Domain.spawn watch)"), "true", "."));
}

#[test]
fn it_is_still_whole_after_init_has_edited_its_dune_files() {
    let files = project()
        .with("bin/dune", "(executable (name main))")
        .with("bin/state.ml", STATE)
        .with("bin/main.ml", USER);
    assert_same_with_less(run(&written(&files), "--profile release"), built(&files, ""));
}

#[test]
fn a_generated_module_may_interrupt_an_update() {
    let main = "module S = Set.Make (Int)
        let run () = let seen = ref S.empty in let note x = seen := S.add x !seen in
          for n = 1 to 99 do (try note n with _ -> note 0) done; S.cardinal !seen
        let () = print_int (run () + Alarm.start)";
    let files = |rule: &str, alarm: &str| {
        project()
            .with("bin/dune", format!("(executable (name main)) {rule}"))
            .with(alarm, "let start = 0")
            .with("bin/main.ml", main)
    };
    assert!(owns(&files("", "bin/alarm.ml"), "true", "."));
    assert!(!owns(&files("(rule (copy alarm.txt alarm.ml))", "bin/alarm.txt"), "true", "."));
}
