//! `pp` as dune's preprocessor.

use super::*;
use crate::sandbox::{BUMP, contains};
use std::fs;

const BUILD: &str = "dune build --root .";

#[test]
fn generated_modules_change_nothing_in_any_order_or_sandbox() {
    let rules =
        "(executable (name main) FIELDS) (ocamllex lexer) (ocamlyacc parser) (copy_files ../extra/*.ml)
        (rule (with-stdout-to made.ml (echo \"let reuse_count l = Numbers.(sum 0 (bump l))\")))";
    let uses = "let () = let l = Numbers.range 1 3 in let n = Made.reuse_count l in
        print_int (n + Numbers.sum Copied.reuse l + Parser.one Lexer.token (Lexing.from_string \"\"))";
    let files = executable()
        .with("bin/dune", rules)
        .with("bin/lexer.mll", "rule token = parse eof { Parser.END }")
        .with("bin/parser.mly", "%token END\n%start one\n%type <int> one\n%%\none: END { 1 }\n")
        .with("extra/copied.ml", "let reuse = 2")
        .with("bin/main.ml", format!("{MAIN}{uses}"));
    let mut outputs = Vec::new();
    for options in ["-j 8", "-j 1 bin/made.ml bin/copied.ml", "-j 8 --sandbox symlink", "--sandbox copy"] {
        let sandbox = Sandbox::with(&with_fields(&files, STANZA));
        assert_same_with_less(run(&sandbox, options), built(&files, ""));
        outputs.push(fs::read(sandbox.path("_build/default/bin/numbers.pp.ml")).unwrap());
    }
    assert!(outputs.iter().all(|output| *output == outputs[0]));
}

#[test]
fn two_hundred_files_take_one_analysis_and_come_out_as_from_rewrite() {
    let mut files =
        project().with("lib/dune", format!("(library (name chain) {STANZA})")).with("lib/m0.ml", BUMP);
    for index in 1..200 {
        let text =
            format!("let bump l = M{}.bump l\nlet sum n = M0.sum 0 (bump (M0.range 1 n))\n", index - 1);
        files = files.with(format!("lib/m{index}.ml"), text);
    }
    let sandbox = Sandbox::with(&files);
    let targets: Vec<_> = (0..200).map(|index| format!("lib/m{index}.pp.ml")).collect();
    // Each analysis ends by storing its answers, and that starts by emptying their file.
    let trace = "strace -f --seccomp-bpf -y -e trace=ftruncate -o _calls";
    quietly(&sandbox, &format!("{trace} dune build --root . -j 4 {}", targets.join(" ")));
    assert_eq!(fs::read_to_string(sandbox.path("_calls")).unwrap().matches(".answers>").count(), 1);

    sandbox.output("rewrite .");
    let mirror = sandbox.files("_reuse");
    assert!(contains(mirror.get("lib/m199.ml"), b"bump_reuse1"));
    for target in targets {
        let name = target.replace(".pp", "");
        let output = fs::read(sandbox.path("_build/default").join(target)).unwrap();
        assert!(output == [format!("# 1 \"{name}\"\n").as_bytes(), mirror.get(&name)].concat(), "{name}");
    }
}

#[test]
fn an_edit_of_one_module_reaches_the_others() {
    let sandbox = Sandbox::with(&with_fields(&executable(), STANZA));
    assert_same_with_less(run(&sandbox, ""), built(&executable(), ""));
    fs::remove_file(sandbox.path("bin/numbers.mli")).unwrap();
    fs::write(sandbox.path("bin/numbers.ml"), KEEPING_NUMBERS).unwrap();
    let mut edited = executable().with("bin/numbers.ml", KEEPING_NUMBERS);
    edited.0.remove(std::path::Path::new("bin/numbers.mli"));
    run(&sandbox, "").0.agrees_with(&built(&edited, "").0).unwrap();
}

#[test]
fn nothing_is_asked_of_a_module_that_does_not_go_through_it() {
    let per_module = "(preprocessor_deps (source_tree .))
        (preprocess (per_module ((action (run reuse-ml pp --project . %{input-file})) main)))";
    built(&executable(), per_module).0.agrees_with(&built(&executable(), "").0).unwrap();

    let stanzas = "(library (name numbers) (modules numbers))
        (executable (name main) (modules :standard \\ numbers) (libraries numbers) FIELDS)";
    let files = executable().with("bin/dune", stanzas);
    built(&files, STANZA).0.agrees_with(&built(&files, "").0).unwrap();
}

#[test]
fn reuse_crosses_libraries_that_depend_on_the_whole_project() {
    let files = project()
        .with("lib/dune", "(library (name tools) FIELDS)")
        .with("lib/numbers.ml", NUMBERS)
        .with("lib/numbers.mli", NUMBERS_INTERFACE)
        .with("bin/dune", "(executable (name main) (libraries tools) FIELDS)")
        .with("bin/main.ml", format!("open Tools\n{MAIN}"));
    built(&files, STANZA).0.agrees_with(&built(&files, "").0).unwrap();
    let whole = STANZA.replace("(source_tree .)", "(source_tree %{project_root})");
    assert_same_with_less(built(&files, &whole), built(&files, ""));
}

#[test]
fn errors_point_at_the_users_file_and_line() {
    for (file, text) in [
        ("bin/numbers.ml", format!("{NUMBERS}let _wrong : int = \"text\"\n")),
        ("bin/numbers.mli", format!("{NUMBERS_INTERFACE}val wrong : unknown\n")),
        ("bin/main.ml", format!("{MAIN}let broken = (1, ]\n")),
    ] {
        let place = |fields| {
            let report =
                failure(&Sandbox::with(&with_fields(&executable().with(file, &text), fields)), BUILD);
            let before_error = report.lines().take_while(|line| !line.starts_with("Error"));
            before_error.filter(|line| line.starts_with("File ")).last().map(str::to_owned)
        };
        assert!(place("").is_some_and(|place| place.contains(file)));
        assert_eq!(place(STANZA), place(""));
    }
}

#[test]
fn a_demand_that_fails_stops_the_build() {
    let files = executable().with("bin/main.ml", format!("{MAIN}let _grow l = 0 :: l [@@reuse.in_place]\n"));
    assert!(
        failure(&Sandbox::with(&with_fields(&files, STANZA)), BUILD).contains("File \"bin/main.ml\", line 3")
    );
}

#[test]
fn a_stanza_without_its_dependency_is_refused() {
    let fields = STANZA.replace("(preprocessor_deps (source_tree .))", "");
    let report = failure(&Sandbox::with(&with_fields(&executable(), &fields)), BUILD);
    assert!(report.contains("add (preprocessor_deps (source_tree .)) to bin/dune"), "{report}");
}

#[test]
fn a_command_that_hides_it_gets_one_file_at_a_time() {
    let fields = "(preprocess (action (run env reuse-ml pp --project . %{input-file})))";
    let sandbox = Sandbox::with(&with_fields(&executable(), fields));
    let finished = process::succeed(&sandbox.shell("dune build --root .")).unwrap();
    assert!(finished.stderr.contains("bin/main.ml, so it is rewritten alone"), "{}", finished.stderr);
    sandbox.measure("_build/default/bin/main.exe").0.agrees_with(&built(&executable(), "").0).unwrap();
}

#[test]
fn the_configuration_applies_and_can_change() {
    let files = executable().with("reuse-ml.yaml", "exclude: [numbers.ml]");
    let declared = STANZA.replace("(source_tree .)", "(source_tree .) %{workspace_root}/reuse-ml.yaml");
    let sandbox = Sandbox::with(&with_fields(&files, &declared));
    let original = built(&files, "");
    assert!(run(&sandbox, "--sandbox symlink").1 > original.1 * 0.9);
    fs::write(sandbox.path("reuse-ml.yaml"), "goal: memory").unwrap();
    assert_same_with_less(run(&sandbox, "--sandbox symlink"), original);
}

#[test]
fn a_configuration_that_dune_does_not_watch_cannot_split_a_build() {
    let sandbox = Sandbox::with(&with_fields(&executable(), STANZA).with("reuse-ml.yaml", "goal: memory"));
    let first = process::succeed(&sandbox.shell("dune build --root . bin/main.pp.ml")).unwrap();
    assert!(first.stderr.contains("Add %{workspace_root}/reuse-ml.yaml to preprocessor_deps in bin/dune"));
    fs::write(sandbox.path("reuse-ml.yaml"), "leave_alone: [Numbers.bump]").unwrap();
    assert_same_with_less(run(&sandbox, ""), built(&executable(), ""));
}
