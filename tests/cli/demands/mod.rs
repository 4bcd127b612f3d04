//! `[@reuse.at]`, `[@reuse.consume]`, `[@@reuse.in_place]`, and `check`.

mod accepted;
mod commands;
mod mistakes;
mod refused;

use crate::sandbox::Sandbox;
use crate::support::files::Files;
use anyhow::{Context, Result, ensure};

/// What every small program starts with, on one line.
const START: &str = "\
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree \
type state = { count : int; items : int list } \
type point = { x : float; y : float } \
let show l = print_endline (String.concat \" \" (List.map string_of_int l)) \
let rec range a b = if a > b then [] else a :: range (a + 1) b \
let rec grow a b = if a > b then Leaf else let m = (a + b) / 2 in Node (grow a (m - 1), m, grow (m + 1) b) \
let rec labels t l = match t with Leaf -> l | Node (a, x, b) -> labels a (x :: labels b l)
";

fn program(text: &str) -> Files {
    Files::one("main.ml", format!("{START}{text}\n"))
}

/// The messages of a `check` that must fail.
fn refusal(files: &Files) -> Result<String> {
    let finished = Sandbox::with(files).run("check .");
    ensure!(finished.status.code() == Some(1), "check ends with {}\n{}", finished.status, finished.stderr);
    ensure!(finished.stdout.is_empty() && finished.stderr.contains("\nHint: "), "{}", finished.stderr);
    Ok(finished.stderr)
}

/// The source at each location of a message, up to the end of its first line.
fn places(files: &Files, message: &str) -> Result<Vec<String>> {
    let place = |location: &str| -> Option<String> {
        let (name, rest) = location.split_once("\", line")?;
        let numbers: Vec<usize> =
            rest.split([' ', '-', ',', ':']).filter_map(|word| word.parse().ok()).collect();
        let text = String::from_utf8_lossy(files.get(name.trim_start_matches("./")));
        let line = text.lines().nth(numbers.first()? - 1)?;
        match numbers[..] {
            [_, start, end] => line.get(start..end).map(str::to_owned),
            [_, _, start, _] => line.get(start..).map(str::to_owned),
            _ => None,
        }
    };
    let locations = message.lines().filter_map(|line| line.strip_prefix("File \""));
    locations.map(|location| place(location).with_context(|| format!("no such place: {location}"))).collect()
}
