//! Finds the units whose signatures must not grow, because of a file in which they are not followed.
//!
//! ```ocaml
//! module Mock : module type of Util = struct ... end
//! ```
//!
//! would need each of `Util`'s variants. Such a file may not parse, so only its words are looked at.

use super::dune::module_name;
use crate::front::Unit;
use rustc_hash::FxHashSet;
use std::path::Path;

/// How far after `module type of`, `with module` or `module M` a path may be its operand.
const WORDS: usize = 8;

pub fn seal<'f>(units: &mut [Unit], files: impl Iterator<Item = &'f Path>) {
    let read =
        |file| Some((module_name(file), String::from_utf8_lossy(&std::fs::read(file).ok()?).into_owned()));
    let texts = Vec::from_iter(files.filter_map(read));
    let (mut pending, mut leads) = (Vec::new(), Vec::new());
    for (name, text) in &texts {
        let words = text.split(|letter: char| !(letter.is_alphanumeric() || "_'.".contains(letter)));
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        for rest in (0..words.len()).map(|start| &words[start..]) {
            match rest {
                ["module", "type", "of", rest @ ..] | ["with" | "and", "module", rest @ ..] => {
                    pending.extend(operands(rest))
                }
                // A module of such a file may be another name for the unit, or include it.
                ["module", alias, rest @ ..] => leads.extend(operands(rest).map(|path| (*alias, path))),
                ["include", rest @ ..] => leads.extend(operands(rest).map(|path| (name.as_str(), path))),
                _ => {}
            }
        }
    }
    let (mut named, mut entered) = (FxHashSet::default(), FxHashSet::default());
    while let Some(path) = pending.pop() {
        named.extend(path.rsplit('.').next());
        for name in path.split('.').filter(|name| entered.insert(*name)) {
            pending.extend(leads.iter().filter(|lead| lead.0 == name).map(|lead| lead.1));
        }
    }
    for unit in units {
        unit.sealed = if unit.wrapper.is_some() { &named } else { &entered }.contains(unit.name.as_str());
    }
}

fn operands<'w>(words: &[&'w str]) -> impl Iterator<Item = &'w str> {
    let is_next_item = |word: &&str| ["val", "let", "type", "module", "end"].contains(word);
    words.iter().copied().take(WORDS).take_while(move |word| !is_next_item(word))
}
