//! The syntax of dune files, and their language of sets.

use std::fmt;
use std::ops::Range;

const MAX_DEPTH: usize = 200;

#[derive(Clone, Debug)]
pub struct Sexp {
    form: Form,
    /// Its bytes in its file.
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
enum Form {
    Atom(String),
    List(Vec<Sexp>),
}

/// `None` if the brackets or the quotes don't match.
pub fn parse(text: &[u8]) -> Option<Vec<Sexp>> {
    let (mut items, mut outer) = (Vec::new(), Vec::new());
    let mut at = text.len() - text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).len();
    let atom = |bytes: &[u8], span| Sexp { form: Form::Atom(String::from_utf8_lossy(bytes).into()), span };
    while let Some(&byte) = text.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'(' if outer.len() == MAX_DEPTH => return None,
            b'(' => outer.push((start, std::mem::take(&mut items))),
            b')' => {
                let (start, around) = outer.pop()?;
                let form = Form::List(std::mem::replace(&mut items, around));
                items.push(Sexp { form, span: start..at });
            }
            b';' => at = line_end(text, at),
            b'"' => items.push(atom(&quoted(text, &mut at)?, start..at)),
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                at += text[at..].iter().take_while(|&&byte| !ends_atom(byte.into())).count();
                items.push(atom(&text[start..at], start..at));
            }
        }
    }
    outer.is_empty().then_some(items)
}

fn ends_atom(c: char) -> bool {
    c.is_ascii_whitespace() || "();\"".contains(c)
}

fn line_end(text: &[u8], at: usize) -> usize {
    memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length + 1)
}

fn quoted(text: &[u8], at: &mut usize) -> Option<Vec<u8>> {
    let mut content = Vec::new();
    loop {
        let (byte, length) = match text[*at..] {
            [b'"', ..] => break *at += 1,
            [b'\\', b'|' | b'>', ..] if content.is_empty() => {
                let start = std::mem::replace(at, line_end(text, *at)) + 2;
                break content.extend(text[start..*at].trim_ascii_end());
            }
            [b'\\', b'n' | b't' | b'r' | b'\n', ..] => (b' ', 2),
            [b'\\', escaped, ..] => (escaped, 2),
            [byte, ..] => (byte, 1),
            [] => return None,
        };
        content.push(byte);
        *at += length;
    }
    Some(content)
}

impl Sexp {
    pub fn atom(&self) -> Option<&str> {
        match &self.form {
            Form::Atom(text) => Some(text),
            Form::List(_) => None,
        }
    }

    /// An atom has none.
    pub fn items(&self) -> &[Self] {
        match &self.form {
            Form::Atom(_) => &[],
            Form::List(items) => items,
        }
    }

    /// The name of a stanza, of a field or of an action.
    pub fn head(&self) -> &str {
        self.items().first().unwrap_or(self).atom().unwrap_or_default()
    }

    pub fn arguments(&self) -> &[Self] {
        self.items().get(1..).unwrap_or_default()
    }

    /// A field with its name.
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.arguments().iter().find(|field| field.head() == name)
    }

    pub fn field(&self, name: &str) -> Option<&[Self]> {
        self.child(name).map(Self::arguments)
    }

    /// The first value of a field.
    pub fn word(&self, name: &str) -> Option<&str> {
        self.field(name)?.first().map(Self::head)
    }

    /// Every atom at any depth.
    pub fn atoms(&self) -> Vec<&str> {
        self.atom().into_iter().chain(self.items().iter().flat_map(Self::atoms)).collect()
    }

    /// The atoms, with each quoted command line split as a shell would.
    pub fn words(&self) -> Vec<&str> {
        self.atoms().into_iter().flat_map(str::split_whitespace).collect()
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        match &self.form {
            Form::Atom(text) if text.is_empty() || text.contains(ends_atom) => write!(output, "{text:?}"),
            Form::Atom(text) => output.write_str(text),
            Form::List(items) => write!(output, "({})", spaced(items)),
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
        let here = match item.atom() {
            None if matches!(item.head(), "not" | "and" | "or") => return None,
            None => holds(item.items(), is)?,
            Some(":standard") => true,
            Some(atom) if atom.starts_with(':') || atom.contains("%{") => return None,
            Some(atom) => is(atom),
        };
        Some(found | here)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_strings_hide_brackets() {
        let stanzas = parse(b"; (no\r\n(rule (echo \"a ) \\\" b\"\n \"\\| c ) \"\n))").unwrap();
        assert_eq!(stanzas[0].atoms(), ["rule", "echo", "a ) \" b", " c ) \""]);
        assert!(
            ["(a", "a)", "\"a", &"(".repeat(100_000)].iter().all(|text| parse(text.as_bytes()).is_none())
        );
    }

    #[test]
    fn sets_are_unions_and_differences() {
        let holds_a = |set: &str| holds(&parse(set.as_bytes()).unwrap(), &|atom| atom == "a");
        let sets = ["b a", ":standard \\ b", "(:standard \\ a) b", "", "(:include list)", "%{read:list}"];
        assert_eq!(sets.map(holds_a), [Some(true), Some(true), Some(false), Some(false), None, None]);
    }
}
