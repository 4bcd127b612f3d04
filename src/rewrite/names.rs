//! The names that the output adds. All hold a marker that no name of the project holds.

use super::Source;

pub struct Names {
    marker: String,
    /// The module of casts and twin types.
    pub prelude: String,
    /// The module of forms of Stdlib functions.
    pub library: String,
}

impl Names {
    pub fn avoiding(sources: &[Option<Source>]) -> Self {
        let outlines = sources
            .iter()
            .flatten()
            .filter(|source| source.module.is_none())
            .map(|source| &source.tree.outline);
        let declared =
            outlines.flat_map(|outline| outline.declarations.iter().chain(&outline.module_references));
        let taken: Vec<_> =
            declared.map(|name| name.to_lowercase()).filter(|name| name.contains("reuse")).collect();
        let mut marker = "reuse".to_owned();
        while taken.iter().any(|name| name.contains(&marker)) {
            marker.push('x');
        }
        let prelude = format!("R{}", &marker[1..]);
        Self { library: format!("{prelude}_stdlib"), prelude, marker }
    }

    /// `name` is an identifier or an operator, with or without its parentheses.
    pub fn variant(&self, name: &str, number: usize) -> String {
        let name = name.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(name).trim();
        let identifier = name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
        let operator =
            || name.split_whitespace().flat_map(str::chars).map(spell).collect::<Vec<_>>().join("_");
        if identifier {
            format!("{name}_{}{number}", self.marker)
        } else {
            self.own(format_args!("op_{}{number}", operator()))
        }
    }

    /// A name of our own, such as `reuse_cell1`.
    pub fn own(&self, word: impl std::fmt::Display) -> String {
        format!("{}_{word}", self.marker)
    }
}

fn spell(symbol: char) -> String {
    const WORDS: &str = "@at +plus -minus *star /slash ^caret |bar &amp <less >more =equal !bang ?query :colon .dot %percent $dollar ~tilde #hash";
    WORDS
        .split(' ')
        .find_map(|word| word.strip_prefix(symbol))
        .map_or_else(|| format!("x{:x}", u32::from(symbol)), str::to_owned)
}
