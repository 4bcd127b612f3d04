//! Packages are built apart, and what they install is open to anybody.

use super::*;

#[test]
fn a_package_takes_a_later_version_of_another() {
    let files = case("workflows/two_packages");
    let whole = STANZA.replace("(source_tree .)", "(source_tree %{project_root}/a) (source_tree .)");
    let pasted = |name| {
        let text = String::from_utf8_lossy(files.get(name));
        format!("{} {whole})", text.trim_end().strip_suffix(')').unwrap())
    };
    let pasted = files.clone().with("a/dune", pasted("a/dune")).with("b/dune", pasted("b/dune"));
    // Within its own package, `b` still gains.
    let gaining = [files.get("b/main.ml"), b"let _ = sum (bump (List.init 3 succ))"].concat();
    for (files, prepare) in [
        (&files, "reuse-ml rewrite . -o _b"),
        (&files, "reuse-ml init --write; mkdir _b; cp -R a b dune* _b"),
        (&pasted, "mkdir _b; cp -R a b dune* _b"),
    ] {
        let sandbox = Sandbox::with(&files.clone().with("b/main.ml", &gaining));
        let script = format!(
            "mkdir _a; cp -R a dune-project _a; cp later_a.txt _a/a/a.ml; {prepare} >/dev/null; top=$PWD
            cd _a; dune build -p a; dune install --root . --prefix $top/_i --libdir $top/_i/lib a
            cd ../_b; OCAMLPATH=$top/_i/lib dune build -p b; _build/default/b/main.exe
            cat b/main.ml _build/default/b/main*.ml | grep -q bump_reuse1"
        );
        assert!(output(&sandbox, &script).ends_with("\n9 9 9 \n".trim_start()), "{prepare}");
    }
}

/// The library `toy`, whose `bump` has a variant for a caller in its own file and for one outside it.
fn toy(interface: Option<&str>, caller: &str) -> Files {
    let files = Files::one("dune-project", "(lang dune 2.9)\n(package (name toy))")
        .with("lib/dune", "(library (name numbers) (public_name toy))")
        .with("lib/numbers.ml", format!("{NUMBERS}let _ = bump (range 1 3)\nlet again = bump"))
        .with("bin/dune", format!("({caller} (name main) (libraries toy))"))
        .with("bin/main.ml", format!("{MAIN}let _ = Numbers.(sum 0 (again (range 1 3)))"));
    interface
        .into_iter()
        .fold(files, |files, text| files.with("lib/numbers.mli", format!("{text}val again : t -> t")))
}

/// What the compiler says of a client of the mirror's library that names a value.
fn use_of(mirrored: &Mirrored, name: &str) -> String {
    let client = Files::one("client/dune", "(library (name client) (libraries toy))");
    client.with("client/client.ml", format!("let _ = Numbers.{name}")).write(&mirrored.sandbox.path("_out"));
    process::run(&mirrored.sandbox.shell("cd _out; rm -rf _build; dune build --root .")).unwrap().stderr
}

#[test]
fn a_use_of_a_variant_raises_an_alert() {
    for interface in [None, Some(NUMBERS_INTERFACE)] {
        let mirrored = Mirrored::of(&toy(interface, "executable"));
        mirrored.assert_reuses();
        assert_eq!(use_of(&mirrored, "bump"), "");
        let hidden = if interface.is_some() { "Unbound value" } else { "reuse_ml" };
        for (name, said) in
            [("bump_reuse1", "reuse_ml"), ("again_reuse1", "reuse_ml"), ("bump_reuse1_loop", hidden)]
        {
            let report = use_of(&mirrored, name);
            assert!(report.contains(said) && report.contains(name), "{name}: {report}");
        }
    }
}

#[test]
fn a_test_adds_nothing_to_an_installed_interface() {
    let files = toy(Some(NUMBERS_INTERFACE), "test");
    let mirrored = Mirrored::of(&files);
    assert!(mirrored.summary.starts_with("1 of 3 files changed"), "{}", mirrored.summary);
    assert_eq!(mirrored.sandbox.files("_out").get("lib/numbers.mli"), files.get("lib/numbers.mli"));
    mirrored.runs();
}
