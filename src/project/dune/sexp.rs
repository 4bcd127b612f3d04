//! The syntax of dune files, and their language of sets.

use std::fmt;
use std::iter::Peekable;
use std::str::Chars;

const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

/// `None` if the brackets or the quotes don't match.
pub fn parse(text: &str) -> Option<Vec<Sexp>> {
    let (mut items, mut outer) = (Vec::new(), Vec::new());
    let mut chars = text.trim_start_matches('\u{feff}').chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '(' if outer.len() == MAX_DEPTH => return None,
            '(' => outer.push(std::mem::take(&mut items)),
            ')' => {
                let list = std::mem::replace(&mut items, outer.pop()?);
                items.push(Sexp::List(list));
            }
            ';' => _ = chars.find(|&c| c == '\n'),
            '"' => items.push(Sexp::Atom(quoted(&mut chars)?)),
            _ if c.is_whitespace() => {}
            _ => {
                let rest = std::iter::from_fn(|| chars.next_if(|&c| !ends_atom(c)));
                items.push(Sexp::Atom(std::iter::once(c).chain(rest).collect()));
            }
        }
    }
    outer.is_empty().then_some(items)
}

fn ends_atom(c: char) -> bool {
    c.is_whitespace() || "();\"".contains(c)
}

fn quoted(chars: &mut Peekable<Chars>) -> Option<String> {
    let mut text = String::new();
    loop {
        match chars.next()? {
            '"' => return Some(text),
            '\\' => match chars.next()? {
                '|' | '>' if text.is_empty() => return Some(chars.take_while(|&c| c != '\n').collect()),
                'n' | 't' | 'r' | '\n' => text.push(' '),
                escaped => text.push(escaped),
            },
            c => text.push(c),
        }
    }
}

impl Sexp {
    pub fn atom(&self) -> Option<&str> {
        match self {
            Self::Atom(text) => Some(text),
            Self::List(_) => None,
        }
    }

    /// The name of a stanza, of a field or of an action.
    pub fn head(&self) -> &str {
        match self {
            Self::Atom(text) => text,
            Self::List(items) => items.first().and_then(Self::atom).unwrap_or_default(),
        }
    }

    pub fn arguments(&self) -> &[Self] {
        match self {
            Self::Atom(_) => &[],
            Self::List(items) => items.get(1..).unwrap_or_default(),
        }
    }

    pub fn field(&self, name: &str) -> Option<&[Self]> {
        self.arguments().iter().find(|field| field.head() == name).map(Self::arguments)
    }

    /// The first value of a field.
    pub fn word(&self, name: &str) -> Option<&str> {
        self.field(name)?.first().map(Self::head)
    }

    /// Every atom at any depth.
    pub fn atoms(&self) -> Vec<&str> {
        match self {
            Self::Atom(text) => vec![text],
            Self::List(items) => items.iter().flat_map(Self::atoms).collect(),
        }
    }

    /// The atoms, with each quoted command line split as a shell would.
    pub fn words(&self) -> Vec<&str> {
        self.atoms().into_iter().flat_map(str::split_whitespace).collect()
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Atom(text) if text.is_empty() || text.contains(ends_atom) => write!(output, "{text:?}"),
            Self::Atom(text) => output.write_str(text),
            Self::List(items) => write!(output, "({})", spaced(items)),
        }
    }
}

pub fn spaced(items: &[Sexp]) -> String {
    items.iter().map(Sexp::to_string).collect::<Vec<_>>().join(" ")
}

/// Whether a set such as `:standard \ a b` holds an element that `:standard` holds, and that `is` knows by
/// an atom. `None` if only a build can tell.
pub fn holds(set: &[Sexp], is: &impl Fn(&str) -> bool) -> Option<bool> {
    if let Some(minus) = set.iter().position(|item| item.atom() == Some("\\")) {
        return Some(holds(&set[..minus], is)? & !holds(&set[minus + 1..], is)?);
    }
    set.iter().try_fold(false, |found, item| {
        let here = match item {
            Sexp::List(_) if matches!(item.head(), "not" | "and" | "or") => return None,
            Sexp::List(items) => holds(items, is)?,
            Sexp::Atom(atom) if atom == ":standard" => true,
            Sexp::Atom(atom) if atom.starts_with(':') || atom.contains("%{") => return None,
            Sexp::Atom(atom) => is(atom),
        };
        Some(found | here)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_strings_hide_brackets() {
        let stanzas = parse("; (no\r\n(rule (echo \"a ) \\\" b\"\n \"\\| c ) \"\n))").unwrap();
        assert_eq!(stanzas[0].atoms(), ["rule", "echo", "a ) \" b", " c ) \""]);
        assert!(["(a", "a)", "\"a", &"(".repeat(100_000)].iter().all(|text| parse(text).is_none()));
    }

    #[test]
    fn sets_are_unions_and_differences() {
        let holds_a = |set| holds(&parse(set).unwrap(), &|atom| atom == "a");
        let sets = ["b a", ":standard \\ b", "(:standard \\ a) b", "", "(:include list)", "%{read:list}"];
        assert_eq!(sets.map(holds_a), [Some(true), Some(true), Some(false), Some(false), None, None]);
    }
}
