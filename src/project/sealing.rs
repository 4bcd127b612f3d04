//! Finds the units whose signatures must not grow, because of a file in which they are not followed.
//!
//! ```ocaml
//! module Mock : module type of Util = struct ... end
//! ```
//!
//! would need each of `Util`'s variants. Such a file may not parse, so only its words are looked at.

use crate::bridge::Unit;
use rustc_hash::FxHashSet;
use std::path::PathBuf;

/// How far after `module type of` or `with module` a path may be its operand.
const WORDS: usize = 8;

pub fn seal<'f>(units: &mut [Unit], files: impl Iterator<Item = &'f PathBuf>) {
    let (mut named, mut entered) = (FxHashSet::default(), FxHashSet::default());
    for bytes in files.filter_map(|file| std::fs::read(file).ok()) {
        let text = String::from_utf8_lossy(&bytes);
        let words = text.split(|letter: char| !(letter.is_alphanumeric() || "_'.".contains(letter)));
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        for rest in (0..words.len()).map(|start| &words[start..]) {
            let (["module", "type", "of", operands @ ..] | ["with" | "and", "module", operands @ ..]) = rest
            else {
                continue;
            };
            let is_next_item = |word: &&&str| ["val", "let", "type", "module", "end"].contains(word);
            for path in operands.iter().take(WORDS).take_while(|word| !is_next_item(word)) {
                named.extend(path.rsplit('.').next().map(str::to_owned));
                entered.extend(path.split('.').map(str::to_owned));
            }
        }
    }
    for unit in units {
        unit.sealed = if unit.wrapper.is_some() { &named } else { &entered }.contains(&unit.name);
    }
}
