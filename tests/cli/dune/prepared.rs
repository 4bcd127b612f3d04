//! Builds after `init --write`.

use super::*;

const RELEASE: &str = "--profile release";

fn two_folders() -> Files {
    Files::one("dune-project", "(lang dune 2.9)\n(package (name tools))")
        .with("README.md", "")
        .with("dune", "(library (public_name tools))")
        .with("numbers.ml", NUMBERS)
        .with("numbers.mli", NUMBERS_INTERFACE)
        .with("bin/dune", "(executable (name main) (public_name main) (libraries tools))")
        .with("bin/main.ml", format!("open Tools\n{MAIN}"))
}

/// How many files a build preprocesses.
fn preprocessed(sandbox: &Sandbox, options: &str) -> usize {
    let log = output(sandbox, &format!("dune build --root . --display short {options} 2>&1"));
    log.lines().filter(|line| line.contains("reuse-ml ") && line.contains(".pp.ml")).count()
}

#[test]
fn only_the_profiles_that_are_asked_for_are_rewritten() {
    let (sandbox, original) = (written(&two_folders()), || built(&two_folders(), ""));
    assert_same_with_less(run(&sandbox, "--profile release --sandbox symlink"), original());
    assert_eq!(run(&sandbox, "").1, original().1);
    assert_eq!(
        output(&sandbox, "cat _build/default/numbers.pp.ml"),
        format!("# 1 \"numbers.ml\"\n{NUMBERS}")
    );
    Files::one("reuse-ml.yaml", "profiles: [dev]").write(&sandbox.path("."));
    assert_same_with_less(run(&sandbox, ""), original());
}

#[test]
fn a_package_builds_and_so_does_everything_after_it() {
    let sandbox = written(&two_folders());
    quietly(&sandbox, "dune build -p tools; test -e tools.install; dune build -p tools; dune build --root .");
    assert_same_with_less(run(&sandbox, RELEASE), built(&two_folders(), ""));
}

#[test]
fn an_edit_preprocesses_only_what_it_must() {
    let sandbox = written(&two_folders());
    for (options, after_edit) in [("", 1), (RELEASE, 3)] {
        assert_eq!(preprocessed(&sandbox, options), 3);
        quietly(&sandbox, "echo more >>README.md");
        assert_eq!(preprocessed(&sandbox, options), 0);
        quietly(&sandbox, "echo 'let _ = 1' >>bin/main.ml");
        assert_eq!(preprocessed(&sandbox, options), after_edit);
    }
}

#[test]
fn the_cache_brings_back_nothing_stale_after_an_open_is_added() {
    let files = project()
        .with("import/dune", "(library (name import))")
        .with("import/import.ml", format!("module Numbers = struct {KEEPING_NUMBERS} end"))
        .with("lib/dune", "(library (name numbers))")
        .with("lib/numbers.ml", NUMBERS)
        .with("app/bin/dune", "(executable (name main) (libraries numbers import))")
        .with("app/bin/main.ml", MAIN);
    let script = "export DUNE_CACHE=enabled DUNE_CACHE_TRANSPORT=direct DUNE_CACHE_ROOT=$PWD/_cache XDG_CACHE_HOME=$PWD/_cache
        run() { dune exec --root . --profile release app/bin/main.exe; }
        run; echo '(env (_ (flags :standard -open Import)))' >app/dune; run; rm -r _build; run";
    assert_eq!(output(&written(&files), script), output(&Sandbox::with(&files), script));
}

#[test]
fn in_dev_each_warning_comes_once() {
    let warned = NUMBERS.replace("(x + 1)", "(let unused = 0 in x + 1)");
    let files = with_fields(&executable().with("bin/numbers.ml", warned), "");
    let places = |sandbox| {
        let report = failure(&sandbox, "dune build --root . @check");
        Vec::from_iter(report.lines().filter(|line| line.starts_with("File ")).map(str::to_owned))
    };
    assert_eq!(places(written(&files)), ["File \"bin/numbers.ml\", line 3, characters 50-56:"]);
}

#[test]
fn a_ppx_sees_each_byte_where_it_is() {
    let files = executable()
        .with(
            "bin/place.ml",
            format!("{}let () = print_int [%here].pos_cnum", crate::sandbox::BUMP.replace("1000", "1")),
        )
        .with("bin/main.ml", format!("{MAIN}include Place"));
    let ppx = "(preprocess (pps ppx_here))";
    let (sandbox, original) = (written(&with_fields(&files, ppx)), || built(&files, ppx));
    assert_same_with_less(run(&sandbox, RELEASE), original());
    run(&sandbox, "").0.agrees_with(&original().0).unwrap();
    let pasted =
        "(preprocessor_deps (source_tree .)) (preprocess (pps ppx_here -- -pp \"reuse-ml pp --project .\"))";
    assert_same_with_less(built(&files, pasted), original());
}

#[test]
fn copied_and_generated_sources_keep_their_names() {
    for copy in ["copy_files", "copy_files#"] {
        let files = project()
            .with("bin/dune", format!("({copy} ../parts/*) (ocamllex lexer) (executable (name main))"))
            .with("bin/lexer.mll", "rule token = parse eof { print_string __FILE__ }")
            .with("parts/numbers.ml", NUMBERS)
            .with("parts/main.ml", format!("{MAIN}let () = Lexer.token (Lexing.from_string \"\")"));
        assert_same_with_less(run(&written(&files), RELEASE), built(&files, ""));
    }
}

#[test]
fn its_mirror_is_rewritten_once_and_a_demand_stops_a_release() {
    let sandbox = written(&executable());
    sandbox.output("rewrite .");
    quietly(&sandbox, "cd _reuse; dune build --root . --profile release");
    assert_same_with_less(sandbox.measure("_reuse/_build/default/bin/main.exe"), built(&executable(), ""));
    quietly(&sandbox, "echo 'let _grow l = 0 :: l [@@reuse.in_place]' >>bin/main.ml; dune build --root .");
    assert!(
        failure(&sandbox, "dune build --root . --profile release").contains("File \"bin/main.ml\", line 3")
    );
}

#[test]
fn a_file_that_changed_since_it_was_read_is_refused() {
    let sandbox = written(&executable());
    run(&sandbox, RELEASE);
    let script =
        "cd _build/default; chmod +w bin/main.ml; echo >>bin/main.ml; reuse-ml pp --prepared bin/main.ml";
    assert!(failure(&sandbox, script).contains("bin/main.ml changed during the build"));
}
