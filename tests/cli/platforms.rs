//! A compiler or a back end that we don't know gets the original program, or a refusal.

use crate::sandbox::{BUMP, Sandbox, contains};
use crate::support::files::Files;
use crate::support::process::{self, Finished};
use crate::support::tool::BINARY;

const ADDED: &[u8] = b"Added by reuse-ml";

const UNKNOWN: [&str; 6] = ["4.12.1", "5.5.0", "5.10.0", "6.0.0", "5.2.0+ox", "5.2.0+dev0+jst"];
const KNOWN: [&str; 5] = ["4.13.1", "5.0.0", "5.4.0", "5.4.0~rc1", "5.4.1+dev0-2025-10-09"];

fn project() -> Sandbox {
    Sandbox::with(&Files::one("src/main.ml", BUMP))
}

fn run(sandbox: &Sandbox, script: &str) -> Finished {
    process::run(&sandbox.shell(script)).unwrap()
}

/// Runs reuse-ml where the only program on `PATH` is a script.
fn with_compiler(sandbox: &Sandbox, name: &str, script: &str, line: &str) -> Finished {
    let install =
        format!("rm -rf fake; mkdir fake; printf '#!/bin/sh\\n{script}\\n' >fake/{name}; chmod +x fake/*");
    let finished = run(sandbox, &format!("{install}; PATH=$PWD/fake '{BINARY}' {line}"));
    assert!(finished.status.success(), "{line}: {}", finished.stderr);
    finished
}

fn with_version(sandbox: &Sandbox, version: &str, line: &str) -> Finished {
    with_compiler(sandbox, "ocamlc", &format!("echo {version}"), line)
}

#[track_caller]
fn assert_one_warning(finished: &Finished, part: &str) {
    let text = &finished.stderr;
    assert!(text.starts_with("Warning: ") && text.lines().count() == 1 && text.contains(part), "{text}");
}

#[test]
fn only_a_known_version_gets_a_rewritten_mirror() {
    let sandbox = project();
    for (known, unknown) in KNOWN.iter().cycle().zip(UNKNOWN) {
        assert_eq!(with_version(&sandbox, known, "rewrite src").stderr, "");
        assert!(contains(sandbox.files("_reuse").get("main.ml"), ADDED), "{known}");
        assert_one_warning(&with_version(&sandbox, unknown, "rewrite src"), &format!("is OCaml {unknown},"));
        assert_eq!(sandbox.files("_reuse").get("main.ml"), sandbox.files("src").get("main.ml"));
    }
}

/// The runs for a known version fill `pp`'s cache, before and after.
#[test]
fn no_command_prints_rewritten_code_for_an_unknown_version() {
    let sandbox = project();
    for line in ["diff src", "report src -o -", "pp src/main.ml", "pp --project src src/main.ml"] {
        for (version, is_known) in [("5.5.0", false), ("5.4.0", true), ("5.5.0", false), ("4.13.1", true)] {
            let finished = with_version(&sandbox, version, line);
            assert_eq!(contains(&finished.stdout, b"bump_reuse"), is_known, "{line} on {version}");
            if !is_known {
                assert_one_warning(&finished, "4.13 to 5.4");
                assert!(!line.starts_with("pp") || contains(&finished.stdout, BUMP.as_bytes()));
            }
        }
    }
}

#[test]
fn nothing_is_measured_for_an_unknown_version() {
    let sandbox = project();
    for line in ["profile src", "tune src"] {
        let finished = with_version(&sandbox, "5.5.0", line);
        assert_one_warning(&finished, "5.5.0");
        assert_eq!(sandbox.files("src").0.len(), 1);
    }
}

#[test]
fn either_compiler_counts_and_none_is_needed() {
    let sandbox = project();
    let diff = |name, script| with_compiler(&sandbox, name, script, "diff src");
    assert_one_warning(&diff("ocamlopt", "echo 5.5.0"), "5.5.0");
    assert_one_warning(&diff("ocamlc", "exit 1"), "does not give its version");
    let alone = diff("other", "exit 1");
    assert!(alone.stderr.is_empty() && contains(&alone.stdout, ADDED));
}

#[test]
fn the_output_refuses_to_start_on_an_unknown_platform() {
    let sandbox = project();
    sandbox.output("rewrite src");
    let fake = "module Stdlib = struct include Stdlib module Sys = struct include Sys
        let ocaml_version = getenv \"VERSION\"
        let backend_type = match getenv \"BACKEND\" with \"\" -> backend_type | name -> Other name end end";
    Files::one("fake.ml", fake).write(&sandbox.path("_reuse"));
    for compiler in ["ocamlc", "ocamlopt"] {
        let build = format!("cd _reuse; {compiler} -c fake.ml; {compiler} -open Fake -c main.ml");
        let objects = if compiler == "ocamlc" { "fake.cmo main.cmo" } else { "fake.cmx main.cmx" };
        process::succeed(&sandbox.shell(&format!("{build}; {compiler} {objects} -o main"))).unwrap();
        let start =
            |version, backend| run(&sandbox, &format!("VERSION={version} BACKEND={backend} _reuse/main"));
        for version in KNOWN {
            assert_eq!(start(version, "").text(), "105050 main.ml 5\n", "{version}");
        }
        for (version, backend) in
            UNKNOWN.map(|version| (version, "")).into_iter().chain([("5.3.0", "Melange")])
        {
            assert_refuses(&start(version, backend));
        }
    }
}

#[track_caller]
fn assert_refuses(finished: &Finished) {
    assert_eq!((finished.status.code(), &*finished.text()), (Some(2), ""));
    assert!(finished.stderr.contains("native or bytecode OCaml 4.13 to 5.4"), "{}", finished.stderr);
}

#[test]
fn the_guard_needs_no_stdlib_where_there_may_be_none() {
    let main = "let rec copy = function [] -> [] | x :: r -> x :: copy r\nlet f x = copy (copy [ x; x ])\n";
    let files =
        Files::one("src/main.ml", main).with("src/dune", "(library (name main) (flags -nopervasives))");
    let sandbox = Sandbox::with(&files);
    sandbox.output("rewrite src --goal memory");
    let text = String::from_utf8(sandbox.files("_reuse").get("main.ml").to_vec()).unwrap();
    assert!(text.contains("%backend_type") && !text.contains("Stdlib"), "{text}");
    // The compiler answers that primitive itself, so the mock takes its place.
    let primitive = "external backend : unit -> backend = \"%backend_type\"";
    let other = text.replace(primitive, "let backend () = Other \"Melange\"");
    Files::one("other.ml", other).write(&sandbox.path("_reuse"));
    let start = |name| {
        run(
            &sandbox,
            &format!("cd _reuse; ocamlopt -nopervasives -c {name}.ml; ocamlopt {name}.cmx; ./a.out"),
        )
    };
    assert!(start("main").status.success());
    assert_refuses(&start("other"));
}

#[test]
fn a_stanza_for_another_back_end_stays_unchanged() {
    for (stanza, backend) in [
        ("(library (name main) (modes melange))", Some("Melange")),
        ("(library (name main) (modes :standard melange))", Some("Melange")),
        ("(melange.emit (target out))", Some("Melange")),
        ("(executable (name main) (modes exe js))", Some("js_of_ocaml")),
        ("(executable (name main) (modes byte exe))", None),
    ] {
        let sandbox = Sandbox::with(&Files::one("src/main.ml", BUMP).with("src/dune", stanza));
        for line in ["diff .", "diff src/main.ml", "pp src/main.ml", "pp --project . src/main.ml"] {
            let finished = sandbox.run(line);
            assert!(finished.status.success());
            assert_eq!(contains(&finished.stdout, ADDED), backend.is_none(), "{line}: {stanza}");
            backend.inspect(|backend| assert_one_warning(&finished, backend));
        }
        assert_eq!(sandbox.text("init").contains("(preprocess "), backend.is_none(), "{stanza}");
    }
}

#[test]
fn so_do_the_libraries_that_it_uses_and_no_others() {
    let files = Files::one("dune-project", "(lang dune 2.9)")
        .with("web/dune", "(executable (name main) (modes js) (libraries used))")
        .with("used/dune", "(library (name used))")
        .with("used/used.ml", BUMP)
        .with("native/dune", "(library (name native))")
        .with("native/native.ml", BUMP);
    let sandbox = Sandbox::with(&files);
    assert_one_warning(&sandbox.run("rewrite ."), "web/dune");
    let mirror = sandbox.files("_reuse");
    assert_eq!(mirror.get("used/used.ml"), BUMP.as_bytes());
    assert!(contains(mirror.get("native/native.ml"), ADDED));
}
