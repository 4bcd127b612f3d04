//! `hotspots`, `profile` and `tune`, with the real ocamlopt and dune, and the corpus. No test depends on a timing.

mod support;

#[path = "measure/corpus.rs"]
mod corpus;
#[path = "measure/domains.rs"]
mod domains;
#[path = "measure/hotspots.rs"]
mod hotspots;
#[allow(dead_code, reason = "the rest serves the benchmark")]
#[path = "../benches/corpus/manifest.rs"]
mod manifest;
#[path = "measure/profile.rs"]
mod profile;
#[path = "measure/tune.rs"]
mod tune;

use std::path::Path;
use support::ROOT;
use support::process::{self, Finished};
use support::tool::BINARY;

/// Bumps a list of 10,000 numbers as often as its argument says, by default 20 times. Each bump, like
/// the list itself, is 30,000 words.
const BUMP: &str = "\
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let rec repeat n l = if n = 0 then l else repeat (n - 1) (bump l)
let rec sum total = function [] -> total | x :: r -> sum (total + x) r
let count = if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 20
let () = print_int (sum 0 (repeat count (range 1 10_000)))
";

/// Runs reuse-ml, which is on its own `PATH` too, with `folder/tmp` for its temporary files.
fn command(folder: &Path, arguments: &[&str]) -> duct::Expression {
    let path =
        format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    std::fs::create_dir_all(folder.join("tmp")).unwrap();
    duct::cmd(BINARY, arguments)
        .dir(folder)
        .env("PATH", path)
        .env("TMPDIR", folder.join("tmp"))
        .env("SCRATCH", folder)
}

/// `line` is split at spaces, and `rest` follows as it is.
fn run(folder: &Path, line: &str, rest: &[&str]) -> Finished {
    let arguments: Vec<_> = line.split_whitespace().chain(rest.iter().copied()).collect();
    let finished = process::run(&command(folder, &arguments)).unwrap();
    assert_eq!(std::fs::read_dir(folder.join("tmp")).unwrap().count(), 0, "temporary files are left");
    finished
}

#[track_caller]
fn assert_fails(finished: &Finished, code: i32, message: &str) {
    assert!(
        finished.status.code() == Some(code) && finished.stderr.contains(message),
        "{}: {}",
        finished.status,
        finished.stderr
    );
}
