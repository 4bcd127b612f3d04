//! Reads a file by the compiler's lexical rules, and makes the copy of it that tree-sitter is given.
//!
//! The grammar has its own ideas of where a comment or a literal ends, and of which words are keywords.
//! The copy has every offset of the file, and leaves it no choice:
//!
//! ```text
//! let stack_ = f "\q" (* '"' *) $1
//! let xtack_ = f "xx"           =1
//! ```

use super::{ParseError, Span, causes};

/// Keywords of the grammar that are names in OCaml: always, or in the case of `effect` before 5.3.
const WORDS: [&[u8]; 8] =
    [b"effect", b"borrow_", b"exclave_", b"global_", b"kind_", b"kind_of_", b"local_", b"stack_"];

#[derive(Default)]
pub struct Masked {
    /// All ASCII.
    pub text: Vec<u8>,
    pub comments: Vec<Span>,
    pub directives: Vec<Span>,
    /// Where one of `WORDS` stands.
    pub words: Vec<Span>,
}

impl Masked {
    pub fn of(bytes: &[u8]) -> Result<Self, ParseError> {
        let mut lexer = Lexer { bytes, masked: Self { text: bytes.to_vec(), ..Self::default() } };
        let mut at = 0;
        while at < bytes.len() {
            at = lexer.token(at)?;
        }
        Ok(lexer.masked)
    }

    /// The text in which the chosen words are keywords again.
    pub fn with_keywords(&self, bytes: &[u8], is_chosen: impl Fn(&[u8]) -> bool) -> Option<Vec<u8>> {
        let mut chosen = self.words.iter().filter(|word| is_chosen(&bytes[word.range()])).peekable();
        chosen.peek()?;
        let mut text = self.text.clone();
        chosen.for_each(|word| text[word.range()].copy_from_slice(&bytes[word.range()]));
        Some(text)
    }
}

struct Lexer<'a> {
    bytes: &'a [u8],
    masked: Masked,
}

fn span(start: usize, end: usize) -> Span {
    Span::new(start as u32, end as u32)
}

fn starts_name(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

fn is_in_operator(byte: u8) -> bool {
    b"!$%&*+-./:<=>?@^|~".contains(&byte)
}

/// Each method is given the offset where something starts, and gives the offset just past it.
impl Lexer<'_> {
    fn token(&mut self, at: usize) -> Result<usize, ParseError> {
        Ok(match self.bytes[at..] {
            [b' ' | b'\t' | b'\n' | b'\x0c', ..] => at + 1,
            [first, ..] if starts_name(first) => self.word(at)?,
            [b'0'..=b'9', ..] => self.skip(at, |byte| byte.is_ascii_alphanumeric() || byte == b'_'),
            [b'(', b'*', ..] => {
                let end = self.comment(at)?;
                self.masked.comments.push(span(at, end));
                self.fill(at, end, b' ')
            }
            [b'"', ..] => {
                let end = self.string(at)?;
                self.fill(at + 1, end - 1, b'x') + 1
            }
            [b'{', ..] => self.mask_quoted_string(at)?,
            [b'\'', ..] => self.mask_character(at),
            [b'#', b'!', ..] if at == 0 => self.fill(2, self.skip(at, |byte| byte != b'\n'), b'x'),
            [b'#', ..] => match self.directive(at) {
                Some(end) => {
                    self.masked.directives.push(span(at, end));
                    self.fill(at, end, b' ')
                }
                None => at + 1,
            },
            // The grammar takes the `$1` of `f $1` for a value of ocamlyacc's. `=` has the same precedence.
            [b'$', b'0'..=b'9', ..] => self.fill(at, at + 1, b'='),
            [first, ..] if is_in_operator(first) => self.skip(at, is_in_operator),
            [b'\\', b'#', first, ..] if starts_name(first) || !first.is_ascii() => {
                return Err(self.irregular_name(at, at + 2));
            }
            [b'\r', b'\r' | b'\n', ..] => at + 1,
            [first, ..] if first.is_ascii_graphic() => at + 1,
            _ if causes::is_letter(self.bytes, at) => return Err(self.irregular_name(at, at)),
            _ => return Err(causes::stray_character(self.bytes, at)),
        })
    }

    fn skip(&self, at: usize, belongs: impl Fn(u8) -> bool) -> usize {
        at + self.bytes[at..].iter().take_while(|&&byte| belongs(byte)).count()
    }

    fn fill(&mut self, start: usize, end: usize, byte: u8) -> usize {
        self.masked.text[start..end].fill(byte);
        end
    }

    fn word(&mut self, at: usize) -> Result<usize, ParseError> {
        let end = self.skip(at, is_in_name);
        if causes::is_letter(self.bytes, end) {
            return Err(self.irregular_name(at, end));
        }
        if WORDS.contains(&&self.bytes[at..end]) {
            self.masked.words.push(span(at, end));
            self.masked.text[at] = b'x';
        }
        Ok(end)
    }

    /// One name has several spellings: `\#x` is `x`, and `é` may be one character or two.
    fn irregular_name(&self, start: usize, within: usize) -> ParseError {
        let end = self.skip(within, |byte| is_in_name(byte) || !byte.is_ascii());
        ParseError { span: span(start, end), message: "accented and raw names are not supported".into() }
    }

    /// A comment holds comments and literals, and a name in it may end in a quote.
    fn comment(&self, start: usize) -> Result<usize, ParseError> {
        let (mut at, mut depth) = (start + 2, 1);
        while depth > 0 {
            at = match self.bytes[at..] {
                [] => return Err(unterminated("comment", start)),
                [b'(', b'*', ..] => {
                    depth += 1;
                    at + 2
                }
                [b'*', b')', ..] => {
                    depth -= 1;
                    at + 2
                }
                [b'"', ..] => self.string(at)?,
                [b'{', ..] => self.quoted_string(at)?.map_or(at + 1, |(_, end)| end),
                [b'\'', b'\'', ..] => at + 2,
                [b'\'', ..] => self.character(at).unwrap_or(at + 1),
                [first, ..] if starts_name(first) => self.skip(at, is_in_name),
                _ => at + 1,
            }
        }
        Ok(at)
    }

    fn string(&self, start: usize) -> Result<usize, ParseError> {
        let mut at = start + 1;
        while let Some(length) = self.bytes.get(at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
            if self.bytes[at + length] == b'"' {
                return Ok(at + length + 1);
            }
            at += length + 2;
        }
        Err(unterminated("string", start))
    }

    /// For `{id|...|id}` and `{%name id|...|id}`, the start of `id` and the end of the whole.
    fn quoted_string(&self, start: usize) -> Result<Option<(usize, usize)>, ParseError> {
        let mut id = self.skip(start + 1, |byte| byte == b'%');
        if id > start + 1 {
            if id > start + 3 || !self.bytes.get(id).is_some_and(|&byte| starts_name(byte)) {
                return Ok(None);
            }
            id = self.skip(id, |byte| is_in_name(byte) || byte == b'.');
            id = self.skip(id, |byte| b" \t\x0c".contains(&byte));
        }
        let bar = self.skip(id, |byte| byte.is_ascii_lowercase() || byte == b'_' || !byte.is_ascii());
        if self.bytes.get(bar) != Some(&b'|') {
            return Ok(None);
        }
        // Whether this starts a string depends on the version.
        if !self.bytes[id..bar].is_ascii() {
            return Err(self.irregular_name(id, id));
        }
        let closing = [b"|", &self.bytes[id..bar], b"}"].concat();
        let length = memchr::memmem::find(&self.bytes[bar + 1..], &closing);
        Ok(Some((id, bar + 1 + length.ok_or_else(|| unterminated("string", start))? + closing.len())))
    }

    fn mask_quoted_string(&mut self, at: usize) -> Result<usize, ParseError> {
        let Some((id, end)) = self.quoted_string(at)? else { return Ok(at + 1) };
        self.fill(id, end - 1, b'x');
        (self.masked.text[id], self.masked.text[end - 2]) = (b'|', b'|');
        Ok(end)
    }

    fn character(&self, at: usize) -> Option<usize> {
        let length = match self.bytes[at + 1..] {
            [b'\\', b'\\' | b'\'' | b'"' | b'n' | b't' | b'b' | b'r' | b' ', ..] => 2,
            [b'\\', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => 4,
            [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => 4,
            [b'\\', b'o', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => 5,
            [b'\r', ..] => {
                let feed = self.skip(at + 1, |byte| byte == b'\r');
                (self.bytes.get(feed) == Some(&b'\n')).then_some(feed - at)?
            }
            [] | [b'\\' | b'\'', ..] => return None,
            _ => 1,
        };
        (self.bytes.get(at + 1 + length) == Some(&b'\'')).then_some(at + length + 2)
    }

    /// The quote may also be that of a type variable.
    fn mask_character(&mut self, at: usize) -> usize {
        match self.character(at) {
            Some(end) if end == at + 3 => self.fill(at + 1, at + 2, b'x') + 1,
            end => end.unwrap_or(at + 1),
        }
    }

    /// `# 12 "a.ml"` at the start of a line, and the rest of that line.
    fn directive(&self, at: usize) -> Option<usize> {
        let (is_blank, is_in_line) = (|byte| b" \t".contains(&byte), |byte| !b"\r\n".contains(&byte));
        if at > 0 && self.bytes[at - 1] != b'\n' {
            return None;
        }
        let number = self.skip(at + 1, is_blank);
        let after = self.skip(number, |byte| byte.is_ascii_digit());
        let (name, end) = (self.skip(after, is_blank), self.skip(after, is_in_line));
        let is_named = self.bytes[name..end].strip_prefix(b"\"").is_some_and(|rest| rest.contains(&b'"'));
        (after > number && is_named).then_some(end)
    }
}

fn unterminated(what: &str, start: usize) -> ParseError {
    ParseError { span: span(start, start + 1), message: format!("syntax error: this {what} has no end") }
}
