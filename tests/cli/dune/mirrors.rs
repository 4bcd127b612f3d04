//! `rewrite` on a whole project, where the dune files decide what a name means.

use super::*;
use crate::sandbox::BUMP;

/// Checks that the project and its mirror agree, and gives the mirror.
#[track_caller]
fn both(files: &Files) -> Files {
    let mirrored = Mirrored::of(files);
    let mirror = mirrored.sandbox.files("_out");
    mirrored.runs();
    mirror
}

#[track_caller]
fn assert_reuses(files: &Files) {
    Mirrored::of(files).assert_reuses();
}

/// `Numbers` is in the library `tools`, and another module of that name in one that is not used.
fn libraries(library: &str, executable: &str, opening: &str) -> Files {
    project()
        .with("tools.opam", "")
        .with("lib/dune", format!("(library (name tools) {library})"))
        .with("lib/numbers.ml", NUMBERS)
        .with("lib/numbers.mli", NUMBERS_INTERFACE)
        .with("other/dune", "(library (name other))")
        .with("other/numbers.ml", KEEPING_NUMBERS)
        .with("bin/dune", format!("(executable (name main) {executable})"))
        .with("bin/main.ml", format!("{opening}\n{MAIN}"))
}

#[test]
fn reuse_crosses_libraries_however_they_are_named() {
    let uses = "(libraries tools)";
    assert_reuses(&libraries("", uses, "module Numbers = Tools.Numbers"));
    assert_reuses(&libraries("(public_name tools.core)", "(libraries tools.core other)", "open Tools"));
    assert_reuses(&libraries("(wrapped false)", uses, ""));
    assert_reuses(&libraries("", "(libraries tools) (flags (:standard -open Tools))", ""));
    assert_reuses(
        &libraries("", uses, "open Tools.Inner")
            .with("lib/tools.ml", "module Inner = struct module Numbers = Numbers end"),
    );
    let between = "(library (name between) (libraries (re_export tools)))";
    assert_reuses(&libraries("", "(libraries between)", "open Tools").with("between/dune", between));
}

#[test]
fn stanzas_are_found_through_include_subdir_and_include_subdirs() {
    assert_reuses(
        &project()
            .with("dune", "(subdir bin (include_subdirs unqualified)) (include more.inc)")
            .with("more.inc", "(subdir lib (library (name tools)))")
            .with("lib/numbers.ml", NUMBERS)
            .with("bin/dune", "(executable (name main) (libraries tools))")
            .with("bin/deep/er/numbers.ml", "include Tools.Numbers")
            .with("bin/main.ml", MAIN),
    );
}

#[test]
fn a_name_means_the_module_that_dune_gives_it() {
    // A module of the executable's own wins over one that the flags open.
    both(
        &libraries("", "(libraries tools) (flags (:standard -open Tools))", "")
            .with("bin/numbers.ml", KEEPING_NUMBERS),
    );
    // A file that `modules` leaves out is not there.
    let left_out = "(libraries other) (modules main) (flags (:standard -open Other))";
    both(&libraries("", left_out, "").with("bin/numbers.ml", NUMBERS));
    // Flags that only a build can tell.
    let flags = "(libraries tools other) (flags (:standard -w -33 -open Tools (:include flags.sexp)))";
    both(&libraries("", flags, "").with("bin/flags.sexp", "(-open Other)"));
    // A wrapped library's `List` hides nothing, and an unwrapped one's does.
    let list = "let kept = [1; 2] let init _ _ = kept let rev l = l";
    let uses = "let () = Stdlib.List.iter print_int (List.rev (List.init 3 (fun i -> i)))";
    for wrapped in ["(wrapped true)", "(wrapped false)"] {
        both(
            &libraries(wrapped, "(libraries tools)", "").with("lib/list.ml", list).with("bin/main.ml", uses),
        );
    }
}

#[test]
fn a_virtual_library_keeps_its_interface() {
    both(
        &project()
            .with("lib/dune", "(library (name tools) (virtual_modules numbers client))")
            .with("lib/numbers.mli", NUMBERS_INTERFACE)
            .with("lib/client.mli", "val sum : int")
            .with("real/dune", "(library (name real) (implements tools))")
            .with("real/numbers.ml", NUMBERS)
            .with("real/client.ml", "let sum = Numbers.sum 0 (Numbers.bump (Numbers.range 1 9))")
            .with("bin/dune", "(executable (name main) (libraries real))")
            .with("bin/main.ml", format!("open Tools\n{MAIN}let () = print_int Client.sum")),
    );
}

#[test]
fn what_is_not_compiled_as_written_passes_through() {
    let stanzas = "(executable (name main) (modules :standard \\ part)
          (preprocess (per_module ((action (run cppo -D \"bump Numbers.bump\" %{input-file})) macros))))
        (rule (targets numbers.ml) (deps part.ml) (action (run cppo %{dep:numbers.cppo.ml} -o %{targets})))
        (rule (with-stdout-to text.ml (progn (echo \"let text = {|\") (cat quoted.ml) (echo |}))))
        (ocamllex lexer) (copy_files ../shared/copied.ml)";
    let uses = "let () = print_string Text.text; print_int (Macros.n + Copied.sum 0 [] + Quoted.sum 0 [])
        let () = Stdlib.List.iter print_int (Lexer.token (Lexing.from_string \"\"))\n";
    let macros = "let n = let l = Numbers.range 1 3 in\n#ifdef bump\nNumbers.sum 0 (bump l)\n#endif\n";
    let files = project()
        .with("dune", "(data_only_dirs samples)")
        .with("samples/sample.ml", BUMP)
        .with("shared/copied.ml", BUMP)
        .with("bin/dune", stanzas)
        .with("bin/numbers.cppo.ml", "#include \"part.ml\"\n")
        .with("bin/part.ml", BUMP)
        .with("bin/quoted.ml", BUMP)
        .with("bin/macros.ml", macros)
        .with("bin/lexer.mll", format!("{{{BUMP}}}\nrule token = parse eof {{ bump (range 1 3) }}"))
        .with("bin/main.ml", format!("{MAIN}{uses}"));
    let mirror = both(&files);
    for name in ["samples/sample.ml", "bin/part.ml", "bin/quoted.ml", "bin/macros.ml", "bin/lexer.mll"] {
        assert_eq!(mirror.get(name), files.get(name), "{name}");
    }
}

#[test]
fn a_copied_source_means_what_it_does_where_it_is_compiled() {
    let copied = |flags: &str| {
        project()
            .with("other/dune", "(library (name other))")
            .with("other/other.ml", "let ( - ) a _ = a - 2")
            .with("parts/numbers.ml", NUMBERS)
            .with("parts/numbers.mli", NUMBERS_INTERFACE)
            .with("parts/main.ml", MAIN)
            .with("bin/dune", format!("(copy_files# ../parts/*.ml{{,i}}) (executable (name main) {flags})"))
    };
    assert_reuses(&copied(""));
    assert_reuses(&copied("(libraries other) (flags (-open Other))"));
    // Without `#`, `__FILE__` names the copy.
    assert_reuses(&copied("").with("bin/dune", "(copy_files ../parts/*) (executable (name main))"));
    let twice = copied("").with("again/dune", "(copy_files ../parts/*) (executable (name main))");
    assert_eq!(both(&twice), twice);
}

#[test]
fn a_source_in_several_stanzas_knows_what_they_agree_on() {
    let stanza = "(copy_files# ../parts/*.ml) (executable (name main))";
    let files = project()
        .with("deep/numbers.ml", NUMBERS)
        .with("parts/dune", "(copy_files# ../deep/*.ml)")
        .with(
            "parts/main.ml",
            format!("{MAIN}let () = for _ = 1 to 2 do print_int Numbers.(sum 0 (bump (Own.range 1 3))) done"),
        )
        .with("bin/dune", stanza)
        .with("bin/own.ml", "let kept = [ 1; 2 ] let range _ _ = kept")
        .with("again/dune", stanza)
        .with("again/own.ml", "let range = Numbers.range");
    let mirrored = Mirrored::of(&files);
    mirrored.assert_reuses();
    quietly(&mirrored.sandbox, "cd _out; dune build --root .");
    let sandbox = written(&files);
    quietly(&sandbox, "dune build --root . --profile release");
    assert_same_with_less(run(&sandbox, "--profile release"), built(&files, ""));
}

#[test]
fn dune_is_asked_for_the_flags_that_it_makes() {
    let making = |flags: &str| {
        let rule = format!("(rule (with-stdout-to flags.sexp (echo \"({flags})\")))");
        let stanza = "(executable (name main) (libraries tools) (flags (:include flags.sexp)))";
        libraries("", "", "").with("bin/dune", format!("{rule} {stanza}"))
    };
    assert_reuses(&making("-open Tools"));
    let files = making("-open Tools -ccopt -D%{profile}");
    assert_eq!(both(&files), files);
}

#[test]
fn a_source_that_the_build_may_replace_stays_as_it_is() {
    let promoted = "(rule (mode (promote (into ../bin))) (action (copy numbers.txt numbers.ml)))";
    let files = with_fields(&executable(), "").with("gen/dune", promoted).with("gen/numbers.txt", NUMBERS);
    assert_eq!(both(&files).get("bin/numbers.ml"), files.get("bin/numbers.ml"));

    let either =
        "(copy_files (files ../a/*.ml) (enabled_if true)) (copy_files (files ../b/*.ml) (enabled_if false))";
    let files = project()
        .with("bin/dune", format!("{either} (executable (name main))"))
        .with("bin/main.ml", MAIN)
        .with("a/numbers.ml", KEEPING_NUMBERS)
        .with("b/numbers.ml", NUMBERS);
    assert_eq!(both(&files), files);
}

#[test]
fn the_sources_of_real_projects_are_reached() {
    for name in ["copied_sources", "opens_base", "own_stdlib", "qualified_folders", "with_cppo"] {
        assert_reuses(&case(&format!("projects/{name}")));
    }
}

#[test]
fn in_qualified_folders_the_nearest_module_wins() {
    let qualified = |files: Files| {
        files
            .with("dune-project", "(lang dune 3.7)")
            .with("bin/dune", "(include_subdirs qualified) (executable (name main))")
    };
    let nested = Files::one("bin/main.ml", "include A.B.Run").with("bin/a/b/run.ml", MAIN);
    assert_reuses(&qualified(
        nested.clone().with("bin/a/numbers.ml", NUMBERS).with("bin/numbers.ml", KEEPING_NUMBERS),
    ));
    both(&qualified(nested.with("bin/a/numbers.ml", KEEPING_NUMBERS).with("bin/numbers.ml", NUMBERS)));
    // A module that has its folder's name stands for the folder.
    let main = Files::one("bin/main.ml", MAIN).with("bin/numbers/inner.ml", NUMBERS);
    assert_reuses(&qualified(main.with("bin/numbers/numbers.ml", "include Inner")));
}

#[test]
fn any_text_preprocessor_is_followed() {
    let macros = |action: &str| {
        let stanzas = format!("(executable (name main) (preprocess (action {action})))");
        let generator = "let () = exit (Sys.command (\"sed s/STEP/1/ \" ^ Sys.argv.(1)))";
        executable()
            .with("bin/dune", stanzas)
            .with("bin/numbers.ml", NUMBERS.replace("x + 1", "x + STEP"))
            .with("tool/dune", "(executable (name expand))")
            .with("tool/expand.ml", generator)
    };
    assert_reuses(&macros("(run %{bin:cppo} -D \"STEP 1\" -V OCAML:%{ocaml_version} %{input-file})"));
    assert_reuses(&macros("(system \"sed s/STEP/1/ %{input-file}\")"));
    assert_reuses(&macros("(run tool/expand.exe %{input-file})"));
    assert_reuses(&macros("(run %{exe:../tool/expand.exe} %{input-file})"));

    // A build in which the preprocessor gives another text can't take the edits of the first.
    let mirrored = Mirrored::of(&macros("(system \"sed s/STEP/${STEP:-1}/ %{input-file}\")"));
    let report = failure(&mirrored.sandbox, "cd _out; STEP=2 dune build --root . bin/main.exe");
    assert!(report.contains("reuse_ml_needs_the_numbers_it_rewrote"), "{report}");

    let sandbox = Sandbox::with(&macros("(run false %{input-file})"));
    assert!(sandbox.text("rewrite .").contains("dune could not run its preprocessor"));
    assert_eq!(Sandbox::with(&macros("(run sed s/STEP/1/ %{input-file})")).text("diff ."), "");
}

#[test]
fn a_source_that_a_rule_reads_stays_as_it_is() {
    let files = case("workflows/rule_reads_sources");
    let is_edited = |files: &Files| Mirrored::of(files).sandbox.files("_out") != *files;
    assert!(!is_edited(&files) && is_edited(&files.clone().with("gen/dune", "")));
    for dependency in [
        "(glob_files_rec ../*.ml)",
        "(source_tree %{project_root}/src)",
        "%{workspace_root}/src/a.ml",
        "../%{system}/a.ml",
        "../src/%{system}.ml",
        "%{lib:some:a.ml}",
    ] {
        let rule = format!("(rule (alias count) (deps {dependency}) (action (echo 1)))");
        assert!(!is_edited(&files.clone().with("gen/dune", rule)), "{dependency}");
    }
}

#[test]
fn a_mirror_of_a_project_with_the_stanza_is_not_rewritten_twice() {
    let files = with_fields(&executable(), STANZA);
    let sandbox = Sandbox::with(&files);
    sandbox.output("rewrite .");
    quietly(&sandbox, "cd _reuse; dune build --root .");
    assert_same_with_less(sandbox.measure("_reuse/_build/default/bin/main.exe"), built(&executable(), ""));
    let mirror = sandbox.files("_reuse");
    assert!(mirror.get("_build/default/bin/numbers.pp.ml").ends_with(mirror.get("bin/numbers.ml")));
}

#[test]
fn a_damaged_dune_file_is_left_for_dune_to_report() {
    for text in
        ["(executable (name", ")", "(include dune)", "(executable) (subdir) (library (modules (:include x)))"]
    {
        let sandbox = Sandbox::with(&executable().with("bin/dune", text));
        assert!(
            sandbox.text("rewrite .").contains(" changed") && sandbox.text("init").starts_with(';'),
            "{text}"
        );
    }
}

#[test]
fn a_module_that_the_flags_open_may_hide_what_our_own_code_names() {
    let floats = "type p = { x : float; y : float }
        let[@inline never] make x = { x; y = x } let[@inline never] push p = { p with x = p.x +. 1. }
        let () = print_float (push (make 3.)).x\n";
    let opening = |prelude: &str| {
        project()
            .with("pre/dune", "(library (name pre))")
            .with("pre/pre.ml", prelude)
            .with("bin/dune", "(executable (name main) (libraries pre) (flags -open Pre))")
            .with("bin/main.ml", format!("{}{BUMP}", floats.replace(": float", ": Float.t")))
    };
    assert_reuses(&opening(
        "type float = F type unit = U type bool = B type int = I module type Confirmed = sig end",
    ));
    for prelude in ["module Stdlib = struct module Printf = Printf end", "type t = Some of t | None"] {
        let mirrored = Mirrored::of(&opening(prelude));
        assert!(mirrored.summary.contains("flags"), "{}", mirrored.summary);
        mirrored.runs();
    }
}

#[test]
fn a_source_that_a_rule_makes_with_cppo_is_followed() {
    let rules = "(rule (targets numbers.ml) (deps (:in numbers.cppo.ml)) (action (run cppo -D \"STEP 1\" %{in} -o %{targets})))
        (rule (with-stdout-to numbers.mli (run cppo %{dep:numbers.cppo.mli})))";
    let files = |fields: &str| {
        project()
            .with("bin/dune", format!("{rules} (executable (name main) {fields})"))
            .with("bin/numbers.cppo.ml", NUMBERS.replace("x + 1", "x + STEP"))
            .with("bin/numbers.cppo.mli", NUMBERS_INTERFACE)
            .with("bin/main.ml", MAIN)
    };
    assert_reuses(&files(""));
    assert_reuses(&files("(preprocess (pps ppx_deriving.show))"));
    assert!(Sandbox::with(&files("")).text("init").contains("only a mirror can follow: bin/numbers.cppo.ml"));

    let read = files("").with("dune", "(rule (alias all) (action (cat bin/numbers.ml)))");
    assert!(Mirrored::of(&read).summary.contains("not only compiled: bin/numbers.cppo.ml"));
}
