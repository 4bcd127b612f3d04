//! The names that ocamllex's module for a `.mll` file has, so that an `open` of it hides no others.
//!
//! They are those of its header, its rules and its trailer. The stand-in for the module is OCaml with no code: it
//! has the same `open`s, `include`s and types, and every value and module in it is opaque.

use crate::front::syntax::{Dialect, Node, Tree};

const OPAQUE: &str = "Reuse_ml_hidden";

/// What stands outside all braces.
enum Part<'t> {
    Code(&'t str),
    Word(&'t str),
    Other,
}

/// `None` if anything in the file is not understood.
pub fn stand_in(lexer: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(lexer);
    let parts = parts(&text)?;
    let mut lines =
        if let [Part::Code(header), ..] = parts[..] { declarations(header)? } else { String::new() };
    for pair in parts.windows(2) {
        if let [Part::Word("rule" | "and"), Part::Word(name)] = pair {
            lines += &value(name);
        }
    }
    // An action follows a pattern.
    if let [.., Part::Code(_), Part::Code(trailer)] = parts[..] {
        lines += &declarations(trailer)?;
    }
    Some(lines)
}

fn value(name: &str) -> String {
    format!("external {name} : {OPAQUE}.t = \"\"\n")
}

fn declarations(code: &str) -> Option<String> {
    let tree = Tree::parse(code.as_bytes(), Dialect::Implementation).ok()?;
    tree.root().children().map(declaration).collect()
}

fn declaration(item: Node) -> Option<String> {
    match item.kind() {
        _ if item.has_token("%") => None,
        "type_definition" | "exception_definition" => Some(format!("{}\n", item.text())),
        "open_module" | "include_module" => item.child("module_path").map(|_| format!("{}\n", item.text())),
        "external" => Some(value(item.children().next()?.text())),
        "value_definition" => {
            let name = |binding: Node| match binding.field("pattern")? {
                name if matches!(name.kind(), "value_name" | "parenthesized_operator") => {
                    Some(value(name.text()))
                }
                pattern => matches!(pattern.text(), "()" | "_").then(String::new),
            };
            item.children_of("let_binding").map(name).collect()
        }
        "module_definition" => {
            let name =
                |binding: Node| Some(format!("module {} = {OPAQUE}\n", binding.child("module_name")?.text()));
            item.children_of("module_binding").map(name).collect()
        }
        "expression_item" | "floating_attribute" => Some(String::new()),
        _ => None,
    }
}

fn parts(mut text: &str) -> Option<Vec<Part<'_>>> {
    let mut parts = Vec::new();
    while let Some(first) = text.chars().next() {
        let (token, rest) =
            text.split_at(if first == '{' { enclosed(text, "{", "}")? } else { token(text)? });
        parts.extend(match first {
            // A line directive may stand between any two parts.
            '#' if rest.trim_start().starts_with(|next: char| next.is_ascii_digit()) => return None,
            '{' => Some(Part::Code(&token[1..token.len() - 1])),
            _ if first.is_whitespace() || token.starts_with("(*") => None,
            _ if is_in_word(first) && first != '\'' => Some(Part::Word(token)),
            _ => Some(Part::Other),
        });
        text = rest;
    }
    Some(parts)
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || "_'".contains(letter)
}

/// The length of a text up to the sign that closes its first one. Comments nest as braces do.
fn enclosed(text: &str, open: &str, close: &str) -> Option<usize> {
    let (mut at, mut depth) = (open.len(), 1);
    while depth > 0 {
        let rest = &text[at..];
        let (change, length) = match quoted(rest) {
            Some(length) => (0, length),
            None if rest.starts_with(open) => (1, open.len()),
            None if rest.starts_with(close) => (-1, close.len()),
            None => (0, token(rest)?),
        };
        (depth, at) = (depth + change, at + length);
    }
    Some(at)
}

/// The length of `{id|...|id}`.
fn quoted(text: &str) -> Option<usize> {
    let (id, rest) = text
        .strip_prefix('{')?
        .split_at(text[1..].find(|letter: char| !letter.is_ascii_lowercase() && letter != '_')?);
    Some(rest.strip_prefix('|')?.find(&format!("|{id}}}"))? + 2 * id.len() + "{||}".len())
}

/// The length of the first comment, string, character, word or sign.
fn token(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'(', b'*', ..] => enclosed(text, "(*", "*)"),
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let ends = |&byte: &u8| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = byte == b'\\';
                    byte == b'"'
                }
            };
            Some(rest.iter().position(ends)? + 2)
        }
        [b'\'', b'\\', _, rest @ ..]
            if let Some(end) = rest.iter().take(4).position(|&byte| byte == b'\'') =>
        {
            Some(end + 4)
        }
        [b'\'', ..] if let Some((at, '\'')) = text.char_indices().nth(2) => Some(at + 1),
        [b'\'', ..] => Some(1),
        _ => Some(
            text.find(|letter| !is_in_word(letter))
                .unwrap_or(text.len())
                .max(text.chars().next()?.len_utf8()),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::stand_in;

    #[test]
    fn braces_in_strings_characters_and_comments_do_not_count() {
        let lexer = r#"(* { *) { open Lexing include Tokens type t = { a : int }
            let x' = '}' and ( +! ) = "\"}" let () = ignore {id|}|id} (* } '"' *) module M = struct let y = 1 end }
            let and_ = ['{' '\''] rule token = parse "and b" { { a = 1 } } and other n = shortest _ { n }
            { let last = '\125' }"#;
        let names = stand_in(lexer.as_bytes())
            .unwrap()
            .replace(" : Reuse_ml_hidden.t = \"\"", "")
            .replace('\n', "; ");
        assert_eq!(
            names,
            "open Lexing; include Tokens; type t = { a : int }; external x'; external ( +! ); module M = Reuse_ml_hidden; \
             external token; external other; external last; "
        );
    }

    #[test]
    fn what_is_not_understood_gives_none() {
        for lexer in [
            "{ let a, b = 1, 2 }",
            "{ include F (X) }",
            "{ [%%more] }",
            "# 1 \"a\"\n{ let a = 1 }",
            "{ let",
            "{ \" }",
            "(*",
        ] {
            assert_eq!(stand_in(lexer.as_bytes()), None, "{lexer}");
        }
    }
}
