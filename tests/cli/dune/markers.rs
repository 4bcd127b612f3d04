//! Projects in which a name is easily taken for the wrong module. The reader of dune files must see through
//! each, and the compiler must stop each if the reader does not.

use super::*;
use crate::support::files;
use std::path::Path;

/// The path and the text of some files.
type Texts = &'static [(&'static str, &'static str)];

/// For each project of `tests/cases/builds`, dune files that hide its trap, and what the compiler then names.
const MISREADINGS: [(&str, Texts, &str); 9] = [
    ("copy_hides_library", &[("bin/dune", WITH_UTIL)], UTIL),
    ("copy_hides_stdlib", &[("bin/dune", PLAIN)], "Stdlib.List"),
    ("copy_project_root_rule", &[("bin/dune", PLAIN)], UTIL),
    ("dune_file", &[("bin/dune-file", PLAIN)], STDLIB),
    ("env_open", &[("bin/dune", WITH_UTIL)], UTIL),
    ("flags_include", &[("bin/dune", WITH_UTIL)], UTIL),
    ("nested_project", &[("bin/vendor/dune", ""), ("bin/vendor/dune-project", GONE)], UTIL),
    ("open_equals", &[("bin/dune", WITH_UTIL)], UTIL),
    ("subdir_include", &[("bin/dune.inc", PLAIN)], STDLIB),
];
const PLAIN: &str = "(executable (name main))";
const WITH_UTIL: &str = "(executable (name main) (libraries util))";
const GONE: &str = "no such file";
const UTIL: &str = "Util.reuse_ml_needs_the_util_it_rewrote";
const STDLIB: &str = "reuse_ml_needs_these_from_stdlib";

#[test]
fn the_reader_alone_gives_the_right_result() {
    let folders = files::children(&Path::new(ROOT).join("tests/cases/builds"));
    assert_eq!(folders.len(), MISREADINGS.len());
    for files in folders.iter().map(|folder| Files::read(folder)) {
        Mirrored::of(&files).runs();
        let sandbox = Sandbox::with(&files);
        let script = format!("{} exec --root . --profile release bin/main.exe", dune_for(&files));
        let expected = output(&sandbox, &script);
        sandbox.output("init --write");
        assert_eq!(output(&sandbox, &script), expected);
    }
}

#[test]
fn the_markers_alone_stop_each_wrong_result() {
    for (name, hiding, named) in MISREADINGS {
        let real = case(&format!("builds/{name}"));
        let mut misread = hiding.iter().fold(real.clone(), |files, (path, text)| files.with(path, text));
        misread.0.retain(|_, text| text != GONE.as_bytes());
        let Mirrored { sandbox, dune, .. } = Mirrored::of(&misread);
        hiding.iter().for_each(|(path, _)| Files::one(path, real.get(path)).write(&sandbox.path("_out")));
        let report = failure(&sandbox, &format!("cd _out; {dune} build --root . bin/main.exe"));
        assert!(report.contains(named), "{name}: {report}");
    }
}

#[test]
fn a_module_that_gains_nothing_is_confirmed_too_and_one_that_nothing_names_is_not() {
    let files = executable()
        .with("bin/dune", PLAIN)
        .with("bin/reader.ml", "let sum l = Deep.fold ( + ) 0 l")
        .with("bin/deep.ml", "let rec fold f a = function [] -> a | x :: r -> fold f (f a x) r")
        .with("bin/apart.ml", "let _one = 1")
        .with("bin/numbers.ml", format!("{NUMBERS}let sum total l = sum total [] + Reader.sum l"));
    let mirrored = Mirrored::of(&files);
    mirrored.assert_reuses();
    assert_eq!(mirrored.sandbox.files("_out").get("bin/apart.ml"), files.get("bin/apart.ml"));
    let report = failure(&mirrored.sandbox, "cp bin/deep.ml _out/bin; cd _out; dune build --root .");
    assert!(report.contains("Deep.reuse_ml_needs_the_deep_it_rewrote"), "{report}");
}

#[test]
fn the_files_of_two_runs_do_not_fit_together() {
    let files = executable().with("bin/dune", PLAIN);
    let mirrored = Mirrored::of(&files);
    let other = Mirrored::of(&files.with("bin/numbers.ml", NUMBERS.replace("x + 1", "x + 2")));
    Files::one("bin/main.ml", other.sandbox.files("_out").get("bin/main.ml"))
        .write(&mirrored.sandbox.path("_out"));
    assert!(
        failure(&mirrored.sandbox, "cd _out; dune build --root .").contains("reuse_ml_needs_the_numbers")
    );
}

#[test]
fn a_signature_that_another_module_must_match_gains_nothing() {
    let mock = "module _ : module type of Numbers = struct
        type t = Numbers.t let range, bump, sum = Numbers.(range, bump, sum) end\n";
    let files = executable().with("bin/dune", PLAIN).with("bin/main.ml", format!("{MAIN}module _ = Mock"));
    let files = files.with("bin/mock.ml", mock);
    Mirrored::of(&files).runs();
    let unread =
        files.with("reuse-ml.yaml", "exclude: [mock.ml, same.ml]").with("bin/same.ml", "include Numbers");
    for operand in ["Numbers", "Same", "Alias"] {
        let text = format!(
            "module Alias = Numbers let _ = Alias.sum\n{}",
            mock.replace("of Numbers", &format!("of {operand}"))
        );
        Mirrored::of(&unread.clone().with("bin/mock.ml", text)).runs();
    }
}
