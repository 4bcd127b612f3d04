//! The tools that Debian 12 lacks or has too old, on a project after `init --write`.

use super::*;
use crate::support::tool::BINARY;

#[track_caller]
fn in_debian_13(sandbox: &Sandbox, commands: &str) -> String {
    Files::one("_script", commands).write(&sandbox.path("."));
    output(sandbox, &format!("REUSE_ML={BINARY} {}", script("debian-13 sh -e _script")))
}

#[test]
#[ignore = "`just test-debian-13` runs it, as root"]
fn ppx_expect_promotes_into_the_right_line_in_any_profile() {
    let files = case("workflows/expect_tests")
        .with("other.ml", crate::sandbox::BUMP.replace("Stdlib.Printf.printf", "ignore @@ Printf.sprintf"));
    let promoted = |setup: &str, profile| {
        let script = format!(
            "{setup} >/dev/null; dune test --profile {profile} --auto-promote || :; dune test; cat demo.ml"
        );
        in_debian_13(&Sandbox::with(&files), &script)
    };
    let expected = promoted("true", "dev");
    assert!(expected.contains("[%expect {| 10 |}]"));
    let paste = "reuse-ml init >fields; (echo '(library (name demo) (inline_tests)'; cat fields; echo ')') >dune; grep pp dune";
    for setup in ["reuse-ml init --write; grep prepared dune", paste] {
        let setup = format!("echo '(env (_ (inline_tests enabled)))' >_env; {{ {setup}; }}");
        assert_eq!(promoted(&setup, "dev"), expected, "{setup}");
        assert_eq!(
            promoted(&format!("{setup} >/dev/null; cat _env >>dune; true"), "release"),
            expected,
            "{setup}"
        );
    }
}

#[test]
#[ignore = "`just test-debian-13` runs it, as root"]
fn merlin_finds_every_occurrence() {
    for fields in ["", "(preprocess (pps ppx_here))"] {
        let files = with_fields(&executable().with("dune-project", "(lang dune 3.17)"), fields);
        let occurrences = |sandbox: Sandbox| {
            let script = "dune build @ocaml-index; cd bin
                ocamlmerlin single occurrences -identifier-at 3:9 -scope project -filename numbers.ml <numbers.ml";
            let answer: serde_json::Value = serde_json::from_str(&in_debian_13(&sandbox, script)).unwrap();
            let place = |found: &serde_json::Value| {
                format!("{} {}", found["file"].as_str().unwrap().rsplit('/').next().unwrap(), found["start"])
            };
            std::collections::BTreeSet::from_iter(answer["value"].as_array().unwrap().iter().map(place))
        };
        let expected = occurrences(Sandbox::with(&files));
        assert!(expected.iter().any(|place| place.starts_with("main.ml")), "{expected:?}");
        assert_eq!(occurrences(written(&files)), expected, "{fields}");
    }
}

#[test]
#[ignore = "`just test-debian-13` runs it, as root"]
fn odoc_leaves_out_variants_and_markers() {
    let files = Files::one("dune-project", "(lang dune 3.0)\n(package (name toy))")
        .with("lib/dune", "(library (public_name toy))")
        .with("lib/numbers.ml", NUMBERS)
        .with("lib/numbers.mli", NUMBERS_INTERFACE)
        .with("lib/bare.ml", NUMBERS)
        .with("lib/main.ml", format!("{MAIN}let last = Bare.(bump (range 1 3))"));
    let script = "dune build --profile release @doc; grep -q bump_reuse1 _build/default/lib/numbers.pp.mli
        cat _build/default/_doc/_html/toy/Toy/*/index.html";
    let pages = in_debian_13(&written(&files), script);
    assert!(
        pages.matches("val-sum").count() >= 2 && pages.contains("val-last") && !pages.contains("reuse"),
        "{pages}"
    );
}
