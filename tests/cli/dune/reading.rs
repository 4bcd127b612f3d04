//! What is not understood in a dune file leaves modules out, with a message.

use super::*;
use crate::sandbox::BUMP;

fn summary(files: &[(&str, &str)]) -> String {
    let plain = project().with("bin/dune", "(executable (name main))").with("bin/main.ml", BUMP);
    Sandbox::with(&files.iter().fold(plain, |all, (name, text)| all.with(name, text))).text("rewrite .")
}

fn with_field(field: &str) -> String {
    summary(&[("bin/dune", &format!("(executable (name main) {field})")), ("bin/list.sexp", "(-w -3)")])
}

#[track_caller]
fn assert_left_out(summary: String, cause: &str) {
    assert!(summary.starts_with("no file was analysed") && summary.contains(cause), "{cause}: {summary}");
}

#[test]
fn an_unknown_field_flag_or_variable_is_named() {
    for (field, cause) in [
        ("(shiny yes)", "bin/dune has the field `shiny`"),
        ("(flags -unboxed-types)", "the flag `-unboxed-types`"),
        ("(flags -pp cat)", "the flag `-pp`"),
        ("(flags -I ../other)", "the flag `-I`"),
        ("(flags %{read-lines:list})", "%{read-lines:list}"),
        ("(flags -w %{read-lines:list})", "the flag `-w`"),
        ("(flags -open %{env:M=A})", "the flag `-open`"),
        ("(flags (:include made.sexp))", "made.sexp"),
        ("(flags (-open A \\ -g))", "among flags"),
        ("(ocamlopt_flags -open A)", "only one of the two compilers"),
        ("(libraries %{read:list})", "the library"),
        ("(modules %{read:list})", "no one stanza"),
    ] {
        assert_left_out(with_field(field), cause);
    }
}

#[test]
fn so_is_what_lies_around_a_stanza() {
    for (file, text, cause) in [
        ("dune", "(dynamic_include more.inc)", "the stanza `dynamic_include`"),
        ("dune", "(include absent.inc)", "(include absent.inc)"),
        ("dune", "(* -*- tuareg -*- *)", "OCaml syntax"),
        ("dune", "(env (release (flags -open A)))", "only some profiles"),
        ("dune", "(env (_ (shiny)))", "`shiny` in `env`"),
        ("dune", "(env (_ (env-vars (OCAMLPARAM _,open=A))))", "OCAMLPARAM"),
        ("dune", "(subdir bin (copy_files ../%{system}/x.ml))", "copies of"),
        ("dune", "(subdir bin (rule (targets %{system}.ml) (action (run make))))", "a module made from"),
        ("dune", "(subdir bin (include_subdirs (mode qualified)))", "the stanza `include_subdirs`"),
        ("dune-project", "(lang dune 2.9)\n(shiny)", "dune-project has the field `shiny`"),
        (
            "dune-workspace",
            "(lang dune 2.9)\n(context (default (env (_ (flags -open A)))))",
            "dune-workspace",
        ),
    ] {
        assert_left_out(summary(&[(file, text)]), cause);
    }
}

#[test]
fn what_is_understood_costs_nothing() {
    let is_edited = |summary: String| assert!(summary.starts_with("1 of 1 file changed"), "{summary}");
    is_edited(with_field("(flags :standard -w +a-4 -alert=-all -I +threads (:include list.sexp))"));
    is_edited(with_field("(ocamlopt_flags (:standard \\ -g) -O3 -inline 100) (link_flags (:include made))"));
    is_edited(summary(&[("dune", "(env (dev (flags :standard -w -3)) (_ (c_flags (:include made))))")]));
    is_edited(summary(&[("other/dune", "(shiny)")]));
    is_edited(summary(&[("dune", "(subdir bin (copy_files ../%{system}/*.c))")]));
}

#[test]
fn an_open_in_env_is_followed() {
    let files = project()
        .with("lib/dune", "(library (name tools))")
        .with("lib/numbers.ml", NUMBERS)
        .with(
            "bin/dune",
            "(env (_ (flags :standard -open Tools))) (executable (name main) (libraries tools))",
        )
        .with("bin/main.ml", MAIN);
    Mirrored::of(&files).assert_reuses();
}

#[test]
fn a_generated_module_hides_a_library_of_its_name() {
    let lexer = format!("{{{KEEPING_NUMBERS}}}\nrule token = parse eof {{ () }}");
    let files = project()
        .with("lib/dune", "(library (name numbers))")
        .with("lib/numbers.ml", NUMBERS)
        .with("lexers/numbers.mll", lexer)
        .with(
            "bin/dune",
            "(copy_files ../lexers/*.mll) (ocamllex numbers) (executable (name main) (libraries numbers))",
        )
        .with("bin/main.ml", MAIN);
    Mirrored::of(&files).runs();
}
