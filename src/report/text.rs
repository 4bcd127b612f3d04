//! Source bytes and numbers as text for people.

use std::borrow::Cow;
use std::path::Path;

/// Quoted source is cut at this many characters.
const QUOTE_WIDTH: usize = 48;

/// UTF-8 where the bytes are that, and Latin-1 elsewhere.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let mixed = || {
        let chunks = bytes.utf8_chunks();
        chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| byte.into())))
    };
    str::from_utf8(bytes).map_or_else(|_| mixed().collect(), Cow::Borrowed)
}

/// The nearest offset, at or before this one, that does not split a character.
pub fn character_start(bytes: &[u8], offset: usize) -> usize {
    let continues = |at: &usize| bytes.get(*at).is_some_and(|byte| byte & 0xc0 == 0x80);
    (offset.saturating_sub(3)..=offset).rev().find(|at| !continues(at)).unwrap_or(offset)
}

/// Gives a visible stand-in for each character that would act on a terminal or reorder a line.
pub fn printable(text: &str) -> String {
    let visible = |character| match character {
        '\t' => character,
        '\0'..' ' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..'\u{a0}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(visible).collect()
}

pub fn path_text(path: &Path) -> String {
    decode(path.as_os_str().as_encoded_bytes()).into_owned()
}

/// The start of some source, on one line.
pub fn excerpt(bytes: &[u8]) -> String {
    let read = &bytes[..bytes.len().min(16 * QUOTE_WIDTH)];
    let line = printable(&decode(read).split_whitespace().collect::<Vec<_>>().join(" "));
    let start: String = line.chars().take(QUOTE_WIDTH).collect();
    let is_cut = start.len() < line.len() || read.len() < bytes.len();
    format!("{}{}", start.trim_end(), if is_cut { "…" } else { "" })
}

/// A number with the words that agree with it.
pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
