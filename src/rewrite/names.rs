//! The names that the output adds. All hold a marker that no name of the project holds.

use crate::front::syntax::Tree;
use std::fmt::Display;

#[derive(Clone)]
pub struct Names {
    marker: String,
    /// What follows it, so that a pass that runs again hides none of its earlier names.
    run: String,
    /// The module of casts and twin types.
    pub prelude: String,
    /// The module of forms of Stdlib functions.
    pub library: String,
}

impl Names {
    /// `trees` are the user's own texts.
    pub fn avoiding<'t>(trees: impl Iterator<Item = &'t Tree>) -> Self {
        let outlines = trees.map(|tree| &tree.outline);
        let declared =
            outlines.flat_map(|outline| outline.declarations.iter().chain(&outline.module_references));
        let taken: Vec<_> =
            declared.map(|name| name.to_lowercase()).filter(|name| name.contains("reuse")).collect();
        let mut marker = "reuse".to_owned();
        while taken.iter().any(|name| name.contains(&marker)) {
            marker.push('x');
        }
        let prelude = format!("R{}", &marker[1..]);
        Self { library: format!("{prelude}_stdlib"), prelude, marker, run: String::new() }
    }

    pub fn after_runs(&self, count: usize) -> Self {
        Self { run: "_again".repeat(count), ..self.clone() }
    }

    /// A name made from an identifier or an operator, such as `map_reuse1` for `map` and 1.
    pub fn variant(&self, name: &str, suffix: impl Display) -> String {
        let name = name.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(name).trim();
        let operator =
            || name.split_whitespace().flat_map(str::chars).map(spell).collect::<Vec<_>>().join("_");
        match is_word(name) {
            true => format!("{name}_{}{}{suffix}", self.marker, self.run),
            false => self.own(format_args!("op_{}{suffix}", operator())),
        }
    }

    /// A variable's name where a value stands: an operator needs its parentheses.
    pub fn as_value(name: &str) -> String {
        let is_keyword = ["or", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr"].contains(&name);
        if is_word(name) && !is_keyword { name.into() } else { format!("( {name} )") }
    }

    /// Whether no name of the project can be this one.
    pub fn is_generated(&self, name: &str) -> bool {
        name.contains(&self.marker)
    }

    /// The user's name that a variable stands for, which is empty if there is none.
    pub fn original<'n>(&self, name: &'n str) -> &'n str {
        name.split_once(&self.marker).map_or(name, |(start, _)| start.trim_matches('_'))
    }

    /// A name of our own, such as `reuse_cell1`.
    pub fn own(&self, word: impl Display) -> String {
        format!("{}{}_{word}", self.marker, self.run)
    }
}

fn is_word(name: &str) -> bool {
    name.chars().all(|letter| letter.is_alphanumeric() || "_'".contains(letter))
}

fn spell(symbol: char) -> String {
    const WORDS: &str = "@at +plus -minus *star /slash ^caret |bar &amp <less >more =equal !bang ?query :colon .dot %percent $dollar ~tilde #hash";
    WORDS
        .split(' ')
        .find_map(|word| word.strip_prefix(symbol))
        .map_or_else(|| format!("x{:x}", u32::from(symbol)), str::to_owned)
}
