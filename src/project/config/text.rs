//! The configuration as editors save it, and back again in the same form.

use anyhow::{Context, Result, bail};
use std::path::Path;

#[derive(Clone, Copy, Default)]
enum Encoding {
    #[default]
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// Some code page. Which one doesn't matter, as it is accepted in comments only.
    Legacy,
}

/// YAML refuses some of a code page's bytes, so they are all moved to characters of private use.
const LEGACY_OFFSET: u32 = 0xe000;
const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Default)]
pub struct Text {
    pub content: String,
    encoding: Encoding,
    marked: bool,
}

impl Text {
    pub fn read(file: &Path) -> Result<Self> {
        if !file.metadata()?.is_file() {
            bail!("it is not a file");
        }
        Self::decode(&std::fs::read(file)?)
    }

    fn decode(bytes: &[u8]) -> Result<Self> {
        let encoding = match bytes {
            [0, 0, ..] | [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => {
                bail!("it is in UTF-32; save it as UTF-8")
            }
            [0xfe, 0xff, ..] | [0, _, ..] => Encoding::Utf16 { big_endian: true },
            [0xff, 0xfe, ..] | [_, 0, ..] => Encoding::Utf16 { big_endian: false },
            _ if str::from_utf8(bytes).is_ok() => Encoding::Utf8,
            _ => Encoding::Legacy,
        };
        let text = match encoding {
            Encoding::Utf8 => String::from_utf8_lossy(bytes).into_owned(),
            Encoding::Utf16 { big_endian } => {
                from_utf16(bytes, big_endian).context("its UTF-16 is damaged")?
            }
            Encoding::Legacy => from_legacy(bytes)?,
        };
        let content = text.strip_prefix(BYTE_ORDER_MARK);
        Ok(Self { marked: content.is_some(), content: content.unwrap_or(&text).to_owned(), encoding })
    }

    pub fn encode(&self) -> Vec<u8> {
        let text: String =
            self.marked.then_some(BYTE_ORDER_MARK).into_iter().chain(self.content.chars()).collect();
        match self.encoding {
            Encoding::Utf8 => text.into_bytes(),
            Encoding::Utf16 { big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Legacy => text.chars().map(|c| c as u8).collect(),
        }
    }
}

fn from_utf16(bytes: &[u8], big_endian: bool) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn from_legacy(bytes: &[u8]) -> Result<String> {
    let before_comment_is_ascii =
        |line: &[u8]| line.iter().take_while(|&&byte| byte != b'#').all(u8::is_ascii);
    if let Some(index) = bytes.split(|&byte| byte == b'\n').position(|line| !before_comment_is_ascii(line)) {
        bail!("line {} is not in UTF-8; save the file as UTF-8", index + 1);
    }
    let code = |&byte: &u8| u32::from(byte) + if byte.is_ascii() { 0 } else { LEGACY_OFFSET };
    Ok(bytes.iter().map(code).filter_map(char::from_u32).collect())
}

pub fn key(line: &str) -> Option<&str> {
    Some(line.split_once(':')?.0.trim().trim_matches(['"', '\'']))
}
