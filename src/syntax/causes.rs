//! Names the cause when a file was saved in a form that OCaml does not read.

use super::{ParseError, Span};
use tree_sitter::Node;

/// Finding a byte's node takes time, and the cause is among the first suspects if anywhere.
const MAX_SUSPECTS: usize = 200;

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

/// The grammar takes a carriage return for white space, and OCaml does only before a line feed.
pub fn old_line_end(root: Node, bytes: &[u8]) -> Option<ParseError> {
    let lone =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| !matches!(bytes.get(at + 1), Some(b'\r' | b'\n')));
    let at = lone.take(MAX_SUSPECTS).find(|&at| is_code(root, at))?;
    let message = "this line ends with a carriage return alone, which OCaml does not read".into();
    Some(ParseError { span: Span::at(at as u32), message })
}

/// `span` is where the parser failed, in `text`, which has the offsets of `bytes`.
pub fn syntax_error(root: Node, span: Span, text: &str, bytes: &[u8]) -> ParseError {
    let line_start = text[..span.start as usize].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[span.end as usize..].find('\n').map_or(text.len(), |end| span.end as usize + end);
    let is_odd =
        |&(at, c): &(usize, char)| !bytes[at].is_ascii() || c.is_control() && !"\t\n\r\x0c".contains(c);
    let suspects =
        text[line_start..line_end].char_indices().map(|(at, c)| (line_start + at, c)).filter(is_odd);
    if let Some((at, c)) = suspects.take(MAX_SUSPECTS).find(|&(at, _)| is_code(root, at)) {
        let name = match c {
            '\u{a0}' => "a no-break space".into(),
            _ if c.is_ascii() => format!("the byte 0x{:02X}", bytes[at]),
            _ => format!("the character U+{:04X}", u32::from(c)),
        };
        let message = format!("syntax error at {name}, which is outside any string or comment");
        return ParseError { span: Span::new(at as u32, (at + c.len_utf8()) as u32), message };
    }
    let is_cppo = |line: &str| ["#if", "#define", "#include"].iter().any(|word| line.starts_with(word));
    let hint = if text.lines().any(is_cppo) { ", in a file with directives for cppo" } else { "" };
    ParseError { span, message: format!("syntax error{hint}") }
}

fn is_code(root: Node, at: usize) -> bool {
    let kind = root.descendant_for_byte_range(at, at + 1).map_or("", |node| node.kind());
    !["comment", "string", "character", "escape", "directive", "shebang"]
        .iter()
        .any(|word| kind.contains(word))
}
