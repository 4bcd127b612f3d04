//! Names the cause when a file was saved in a form that OCaml does not read.

use super::{ParseError, Span};

pub fn encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0, 0, ..] | [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => {
            Some("this file is in UTF-32, which OCaml does not read")
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, 0, ..] | [_, 0, _, 0, ..] => {
            Some("this file is in UTF-16, which OCaml does not read")
        }
        [0xef, 0xbb, 0xbf, ..] => Some("this file starts with a byte-order mark, which OCaml does not read"),
        _ => None,
    }
}

/// The character at an offset, in UTF-8 or else in Latin-1, and its length.
fn character(bytes: &[u8], at: usize) -> (char, usize) {
    let chunk = bytes[at..bytes.len().min(at + 4)].utf8_chunks().next();
    let decoded = chunk.and_then(|chunk| chunk.valid().chars().next());
    decoded.map_or((bytes[at].into(), 1), |c| (c, c.len_utf8()))
}

/// Whether a letter outside ASCII, or a combining accent, starts at this offset.
pub fn is_letter(bytes: &[u8], at: usize) -> bool {
    let is_letter = |c: char| c.is_alphabetic() || ('\u{300}'..='\u{36f}').contains(&c);
    bytes.get(at).is_some_and(|byte| !byte.is_ascii()) && is_letter(character(bytes, at).0)
}

pub fn stray_character(bytes: &[u8], at: usize) -> ParseError {
    let (c, length) = character(bytes, at);
    let outside = |name: &str| format!("syntax error at {name}, which is outside any string or comment");
    let message = match c {
        '\r' => "this line ends with a carriage return alone, which OCaml does not read".into(),
        '\u{a0}' => outside("a no-break space"),
        _ if length == 1 => outside(&format!("the byte 0x{:02X}", bytes[at])),
        _ => outside(&format!("the character U+{:04X}", u32::from(c))),
    };
    ParseError { span: Span::new(at as u32, (at + length) as u32), message }
}

/// `span` is where the parser failed.
pub fn syntax_error(span: Span, text: &str) -> ParseError {
    let is_cppo = |line: &str| ["#if", "#define", "#include"].iter().any(|word| line.starts_with(word));
    let hint = if text.lines().any(is_cppo) { ", in a file with directives for cppo" } else { "" };
    ParseError { span, message: format!("syntax error{hint}") }
}
