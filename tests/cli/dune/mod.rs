//! Projects that the real dune builds. In its dev profile, a warning is an error.

mod debian_13;
mod editing;
mod init;
mod installed;
mod markers;
mod mirrors;
mod packages;
mod places;
mod prepared;
mod reading;
mod stanza;

use crate::sandbox::{Sandbox, assert_same_with_less};
use crate::support::ROOT;
use crate::support::files::Files;
use crate::support::process::{self, Finished};

const STANZA: &str =
    "(preprocessor_deps (source_tree .)) (preprocess (action (run reuse-ml pp --project . %{input-file})))";

const NUMBERS: &str = "\
type t = int list
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let rec sum total = function [] -> total | x :: r -> sum (total + x) r
";

const NUMBERS_INTERFACE: &str =
    "type t\nval range : int -> int -> t\nval bump : t -> t\nval sum : int -> t -> int\n";

const MAIN: &str = "\
let rec repeat n l = if n = 0 then l else repeat (n - 1) (Numbers.bump l)
let () = Printf.printf \"%d %s %d\\n\" (Numbers.sum 0 (repeat 1000 (Numbers.range 1 100))) __FILE__ __LINE__
";

/// A `bump` that no caller may take for the other: its result is kept, and printed at exit.
const KEEPING_NUMBERS: &str = "\
let kept = ref []
let range a b = Stdlib.List.init (b - a + 1) (fun i -> a + i)
let bump l = kept := l :: !kept; Stdlib.List.map succ l
let sum total l = Stdlib.List.fold_left ( + ) total l
let () = at_exit (fun () -> print_int (Stdlib.List.fold_left sum 0 !kept))
";

fn project() -> Files {
    Files::one("dune-project", "(lang dune 2.9)")
}

/// `bin/main.exe` of two modules, with `FIELDS` in its stanza.
fn executable() -> Files {
    project()
        .with("bin/dune", "(executable (name main) FIELDS)")
        .with("bin/numbers.ml", NUMBERS)
        .with("bin/numbers.mli", NUMBERS_INTERFACE)
        .with("bin/main.ml", MAIN)
}

fn with_fields(files: &Files, fields: &str) -> Files {
    let fill = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).replace("FIELDS", fields).into_bytes();
    Files(files.0.iter().map(|(name, bytes)| (name.clone(), fill(bytes))).collect())
}

/// The script must succeed with no message.
#[track_caller]
fn quietly(sandbox: &Sandbox, script: &str) {
    let finished = process::run(&sandbox.shell(script)).unwrap();
    assert!(finished.status.success() && finished.stderr.is_empty(), "{script}:\n{}", finished.stderr);
}

#[track_caller]
fn run(sandbox: &Sandbox, options: &str) -> (Finished, f64) {
    quietly(sandbox, &format!("dune build --root . {options} bin/main.exe"));
    sandbox.measure("_build/default/bin/main.exe")
}

#[track_caller]
fn built(files: &Files, fields: &str) -> (Finished, f64) {
    run(&Sandbox::with(&with_fields(files, fields)), "")
}

/// A project of `tests/cases`.
fn case(name: &str) -> Files {
    Files::read(&std::path::Path::new(ROOT).join("tests/cases").join(name))
}

/// The command of one of `scripts/`, with the user's own cache.
fn script(line: &str) -> String {
    format!("REUSE_ML_CACHE='{}' {ROOT}/scripts/{line}", std::env::var("REUSE_ML_CACHE").unwrap_or_default())
}

/// The command of a dune that can build the project.
fn dune_for(files: &Files) -> String {
    let is_old = files.get("dune-project").starts_with(b"(lang dune 2.");
    if is_old { "dune".into() } else { script("with-dune 3.22 dune") }
}

/// A project, and its mirror in `_out`.
struct Mirrored {
    sandbox: Sandbox,
    dune: String,
    summary: String,
}

impl Mirrored {
    #[track_caller]
    fn of(files: &Files) -> Self {
        let sandbox = Sandbox::with(files);
        Self { summary: sandbox.text("rewrite . -o _out"), dune: dune_for(files), sandbox }
    }

    /// Builds both, and checks that they agree. Gives the mirror's run first.
    #[track_caller]
    fn runs(&self) -> [(Finished, f64); 2] {
        let runs = ["_out", "."].map(|folder| {
            quietly(&self.sandbox, &format!("cd {folder}; {} build --root . bin/main.exe", self.dune));
            self.sandbox.measure(&format!("{folder}/_build/default/bin/main.exe"))
        });
        runs[0].0.agrees_with(&runs[1].0).unwrap();
        runs
    }

    #[track_caller]
    fn assert_reuses(&self) {
        let [rewritten, original] = self.runs();
        assert_same_with_less(rewritten, original);
    }
}

/// A project after `init --write`, which must have edited something.
#[track_caller]
fn written(files: &Files) -> Sandbox {
    let sandbox = Sandbox::with(&with_fields(files, ""));
    let said = sandbox.text("init --write");
    assert!(said.starts_with("Edited "), "{said}");
    sandbox
}

#[track_caller]
fn failure(sandbox: &Sandbox, script: &str) -> String {
    let finished = process::run(&sandbox.shell(script)).unwrap();
    assert!(!finished.status.success(), "{script} succeeds");
    finished.stderr
}

#[track_caller]
fn output(sandbox: &Sandbox, script: &str) -> String {
    process::succeed(&sandbox.shell(script)).unwrap().text()
}
