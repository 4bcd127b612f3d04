//! Prints programs as the files of one project, so that they share a compilation.

use super::code::{is_in_word, words};
use super::program::Program;
use crate::support::files::Files;
use std::collections::BTreeSet;

const TYPES: &str = "type 'a tree =
  | Leaf
  | Tip of 'a
  | Node of 'a tree * 'a * 'a tree
  | Fork of 'a tree * 'a * 'a tree
  | Wrap of { depth : int; inner : 'a tree }
type shape = [ `No | `One of int | `Many of int list | `Both of int list * int list ]
type 'a vine = [ `Bud | `Bent of 'a vine | `Knot of 'a * 'a vine | `Twin of 'a vine * 'a vine ]
type item = { mutable id : int; mass : float; tags : int list }
type code = Halt | Then of step
and step = { op : int; rest : code; mutable live : int }
type 'a outcome = ('a, 'a) result
type point = { px : float; py : float }
exception Stop of int list
";
const MODULES: &str = "module Ints = Set.Make (Int)\nmodule Table = Map.Make (Int)\n";
const PLACES: &str = "type shelf = { rows : Ints.t array }\ntype rack = { mutable stock : Ints.t }\n";
const MODULE_TYPES: &str =
    "module Ints : Set.S with type elt = int\nmodule Table : Map.S with type key = int\n";
/// The tool learns of an installed library only from dune.
const DUNE_WITH_BASE: &str = "(executable (name main) (libraries base))";

/// The positions and texts of the items that `main` needs, in order.
pub fn needed_items(program: &Program) -> Vec<(usize, String)> {
    let (mut wanted, mut needed) = (BTreeSet::from(["main".to_owned()]), Vec::new());
    for (index, item) in program.items.iter().enumerate().rev() {
        if wanted.contains(&item.name) {
            let text = item.definition.text();
            wanted.extend(words(&text).map(str::to_owned));
            needed.push((index, text));
        }
    }
    needed.reverse();
    needed
}

pub fn entry_point(program: &Program) -> String {
    format!("main_{}", program.seed)
}

/// `main.ml`, with `lib.ml` and `lib.mli` if any program has two modules.
pub fn project(programs: &[Program]) -> Files {
    let (mut library, mut interface, mut main) = (String::new(), String::new(), String::new());
    for program in programs {
        let mut needed = needed_items(program);
        let in_main = needed.split_off(needed.partition_point(|(index, _)| *index < program.in_library));
        let exported: BTreeSet<_> = in_main.iter().flat_map(|(_, text)| words(text)).collect();
        for (index, text) in &needed {
            let item = &program.items[*index];
            library += &rename(text, program, 0);
            if exported.contains(item.name.as_str()) {
                interface += &format!("val {}_{} : {}\n", item.name, program.seed, item.ty);
            }
        }
        let qualified = if program.seed.is_multiple_of(2) { program.in_library } else { 0 };
        main.extend(in_main.iter().map(|(_, text)| rename(text, program, qualified)));
    }
    let mut files = Files::default();
    if [&library, &main].iter().any(|text| words(text).any(|word| word == "Base")) {
        files = files.with("dune-project", "(lang dune 2.9)").with("dune", DUNE_WITH_BASE);
    }
    if library.is_empty() {
        return files.with("main.ml", format!("{TYPES}{MODULES}{PLACES}{main}"));
    }
    files
        .with("main.ml", format!("open Lib\n{main}"))
        .with("lib.ml", format!("{TYPES}{MODULES}{PLACES}{library}"))
        .with("lib.mli", format!("{TYPES}{MODULE_TYPES}{PLACES}{interface}"))
}

/// Adds the seed to the names of items, and `Lib.` to those of the first `qualified`.
fn rename(text: &str, program: &Program, qualified: usize) -> String {
    let mut renamed = String::from("\n");
    for piece in format!("{text}\n").split_inclusive(|character| !is_in_word(character)) {
        let (word, separator) = piece.split_at(piece.len() - 1);
        match program.items.iter().position(|item| item.name == word).filter(|_| !renamed.ends_with('.')) {
            Some(index) => {
                let path = if index < qualified { "Lib." } else { "" };
                renamed += &format!("{path}{word}_{}{separator}", program.seed);
            }
            None => renamed += piece,
        }
    }
    renamed
}
