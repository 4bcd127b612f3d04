//! `pp`, under the compiler and under dune.

use crate::sandbox::{BROKEN, BUMP, NO_REUSE, Sandbox, assert_same_with_less};
use crate::support::files::Files;
use crate::support::process;

/// The reuse is in one module, behind an abstract type, and the call that allows it is in another.
fn two_modules() -> Files {
    let (functions, _) = BUMP.split_once("let rec repeat").unwrap();
    Files::one("numbers.ml", format!("type t = int list\n{functions}"))
        .with("numbers.mli", "type t\nval range : int -> int -> t\nval bump : t -> t\nval sum : int -> t -> int\n")
        .with(
            "main.ml",
            "let rec repeat n l = if n = 0 then l else repeat (n - 1) (Numbers.bump l)\n\
             let () = Printf.printf \"%d %s\\n\" (Numbers.sum 0 (repeat 1000 (Numbers.range 1 100))) __FILE__\n",
        )
}

fn one_file() -> Files {
    Files::one("main.ml", BUMP)
}

fn built_by(files: &Files, script: &str, program: &str) -> (process::Finished, f64) {
    let sandbox = Sandbox::with(files);
    process::succeed(&sandbox.shell(script)).unwrap();
    sandbox.measure(program)
}

/// Builds in the dev profile, where a warning is an error.
fn built_by_dune(sources: &Files, fields: &str) -> (process::Finished, f64) {
    let project = sources.clone().with("dune-project", "(lang dune 2.0)");
    let project = project.with("dune", format!("(executable (name main) {fields})"));
    built_by(&project, "dune build --root . --profile dev ./main.exe", "_build/default/main.exe")
}

#[test]
fn the_compiler_takes_it_as_a_preprocessor() {
    let build = |flags| built_by(&one_file(), &format!("ocamlopt {flags} main.ml -o main"), "main");
    assert_same_with_less(build("-pp 'reuse-ml pp'"), build(""));
}

#[test]
fn with_a_project_reuse_crosses_modules() {
    let sources = "numbers.mli numbers.ml main.ml";
    let build = |flags| built_by(&two_modules(), &format!("ocamlopt {flags} {sources} -o main"), "main");
    assert_same_with_less(build("-pp 'reuse-ml pp --project .'"), build(""));
}

#[test]
fn dune_takes_it_as_a_preprocessor() {
    let fields = "(preprocess (action (run reuse-ml pp %{input-file})))";
    assert_same_with_less(built_by_dune(&one_file(), fields), built_by_dune(&one_file(), ""));
}

#[test]
fn under_dune_with_a_project_reuse_crosses_modules() {
    let fields = "(preprocessor_deps (source_tree .)) \
                  (preprocess (action (run reuse-ml pp --project . %{input-file})))";
    assert_same_with_less(built_by_dune(&two_modules(), fields), built_by_dune(&two_modules(), ""));
}

#[test]
fn the_compiler_reports_errors_at_the_users_line() {
    let sandbox = Sandbox::with(&Files::one("main.ml", format!("{BUMP}let wrong : int = \"text\"\n")));
    let report = |flags| process::run(&sandbox.shell(&format!("ocamlc -c {flags} main.ml"))).unwrap().stderr;
    let place = |report: String| report.lines().next().unwrap().to_owned();
    assert!(sandbox.text("pp main.ml").lines().count() > BUMP.lines().count() + 2, "no lines were added");
    assert_eq!(place(report("-pp 'reuse-ml pp'")), place(report("")));
}

#[test]
fn a_file_with_no_reuse_only_gets_its_name() {
    let sandbox = Sandbox::with(&Files::one("src/plain.ml", NO_REUSE));
    assert_eq!(sandbox.text("pp src/plain.ml"), format!("# 1 \"src/plain.ml\"\n{NO_REUSE}"));
}

#[test]
fn without_a_project_a_module_called_list_is_not_taken_for_stdlibs() {
    let files = Files::one("list.ml", "let kept = [1; 2]\nlet init _ _ = kept\nlet rev l = l\n").with(
        "main.ml",
        "let () = Stdlib.List.iter print_int (List.rev (List.init 3 (fun i -> i)) @ List.kept)\n",
    );
    let build = |flags| built_by(&files, &format!("ocamlopt {flags} list.ml main.ml -o main"), "main").0;
    build("-pp 'reuse-ml pp'").agrees_with(&build("")).unwrap();
}

#[test]
fn a_file_keeps_its_name_however_it_is_spelt() {
    let sources = "./numbers.mli ./numbers.ml ./main.ml";
    let build = |flags| built_by(&two_modules(), &format!("ocamlopt {flags} {sources} -o main"), "main");
    assert_same_with_less(build("-pp \"reuse-ml pp --project $PWD\""), build(""));
}

#[test]
fn the_cache_follows_every_change_and_survives_damage() {
    let sandbox = Sandbox::with(&two_modules());
    let pp = |before: &str, flags: &str| {
        let script =
            format!("export REUSE_ML_CACHE=_cache; {before}\nreuse-ml pp --project . {flags} numbers.ml");
        process::succeed(&sandbox.shell(&script)).unwrap().text()
    };
    let reusing = pp("", "");
    assert!(reusing.contains("bump_reuse1") && sandbox.files("_cache").0.len() == 1);
    for damage in
        ["truncate -s 100 _cache/pp/*", "sed -i s/bump/dump/ _cache/pp/*", "rm -r _cache; touch _cache"]
    {
        assert_eq!(pp(damage, ""), reusing, "{damage}");
    }
    assert_eq!(pp("rm _cache", ""), reusing);
    assert!(
        !pp("echo 'leave_alone: [Numbers.bump]' >_other.yaml", "--config _other.yaml")
            .contains("bump_reuse1")
    );
    assert!(!pp("echo 'leave_alone: [Numbers.bump]' >reuse-ml.yaml", "").contains("bump_reuse1"));
    assert!(!pp("echo 'exclude: [numbers.ml]' >reuse-ml.yaml", "").contains("bump_reuse1"));
    assert_eq!(pp("rm reuse-ml.yaml", ""), reusing);
    assert!(!pp("echo 'let () = ()' >main.ml", "").contains("bump_reuse1"));
}

#[test]
fn each_file_gets_its_own_messages_and_exit_code_every_time() {
    let demand = "let double l = 0 :: l [@@reuse.in_place]\n";
    let files = Files::one("main.ml", BUMP).with("broken.ml", BROKEN).with("demand.ml", demand);
    let sandbox = Sandbox::with(&files);
    for _ in 0..2 {
        for (file, code, start) in
            [("main.ml", 0, ""), ("demand.ml", 1, "Error: "), ("broken.ml", 0, "Warning: ")]
        {
            let finished = sandbox.run(&format!("pp --project . {file}"));
            let kinds = finished.stderr.lines().filter(|line| line.starts_with(['E', 'W']));
            assert_eq!(kinds.map(|line| &line[..start.len()]).collect::<String>(), start, "{file}");
            assert_eq!(finished.stderr.is_empty(), start.is_empty(), "{file}: {}", finished.stderr);
            assert_eq!(
                (finished.status.code(), finished.stdout.is_empty()),
                (Some(code), code != 0),
                "{file}"
            );
        }
    }
}
