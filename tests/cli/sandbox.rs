//! A scratch folder to run commands in, and the small programs that the tests share.

use crate::support::files::Files;
use crate::support::ocaml::Backend;
use crate::support::process::{self, Finished};
use crate::support::tool::BINARY;
use std::path::PathBuf;
use tempfile::TempDir;

/// Two allocations, of which the second can reuse. Nearly all that it allocates is `bump`'s.
pub const BUMP: &str = "\
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let rec sum total = function [] -> total | x :: r -> sum (total + x) r
let rec repeat n l = if n = 0 then l else repeat (n - 1) (bump l)
let () = Stdlib.Printf.printf \"%d %s %d\\n\" (sum 0 (repeat 1000 (range 1 100))) __FILE__ __LINE__
";

/// One allocation, with no cell to take.
pub const NO_REUSE: &str = "let   pair x =\t(x, x + 1) (* odd layout *)  \n\n\nlet one = 1";

pub const BROKEN: &str = "let fine = 1\nlet broken = (1, ]\n";

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn with(files: &Files) -> Self {
        Self(files.in_scratch_folder())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn files(&self, folder: &str) -> Files {
        Files::read(&self.path(folder))
    }

    /// `line` is split at spaces.
    pub fn run(&self, line: &str) -> Finished {
        process::run(&self.within(duct::cmd(BINARY, line.split_whitespace()))).unwrap()
    }

    /// The standard output of a run that must succeed with no message.
    pub fn output(&self, line: &str) -> Vec<u8> {
        let finished = self.run(line);
        assert!(finished.status.success() && finished.stderr.is_empty(), "{line}: {}", finished.stderr);
        finished.stdout
    }

    pub fn text(&self, line: &str) -> String {
        String::from_utf8(self.output(line)).unwrap()
    }

    /// A shell with `reuse-ml` on its `PATH`.
    pub fn shell(&self, script: &str) -> duct::Expression {
        let tool = PathBuf::from(BINARY);
        let path = format!("{}:{}", tool.parent().unwrap().display(), std::env::var("PATH").unwrap());
        self.within(duct::cmd!("sh", "-ec", script)).env("PATH", path)
    }

    fn within(&self, command: duct::Expression) -> duct::Expression {
        command.dir(self.path(".")).env("REUSE_ML_CACHE", env!("CARGO_TARGET_TMPDIR"))
    }

    /// Runs an OCaml program, and gives the words that it allocated too.
    pub fn measure(&self, program: &str) -> (Finished, f64) {
        crate::support::ocaml::measure(&self.path(program)).unwrap()
    }
}

pub fn build_and_measure(files: &Files) -> (Finished, f64) {
    Backend::Native.compile(files, &[]).unwrap().link(&[]).unwrap().measure().unwrap()
}

#[track_caller]
pub fn assert_same_with_less(rewritten: (Finished, f64), original: (Finished, f64)) {
    assert!(original.0.status.success() && !original.0.stdout.is_empty());
    rewritten.0.agrees_with(&original.0).unwrap();
    assert!(rewritten.1 < original.1 / 10.0, "{} words, and {} in the original", rewritten.1, original.1);
}

pub fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}
