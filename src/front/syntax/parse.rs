//! Parses a file, and refuses it if the grammar may have read it in another way than the compiler.

use super::lexer::Masked;
use super::tree::{Node, Tree, refuse};
use super::{Dialect, ParseError, Span, causes, misreadings, oxcaml};

const MAX_BYTES: usize = 256 << 20;

impl Tree {
    pub fn parse(bytes: &[u8], dialect: Dialect) -> Result<Self, ParseError> {
        Self::parse_around(bytes, dialect, &[])
    }

    /// `known` are items of another tree, each with the text that it has here.
    pub(super) fn parse_around(
        bytes: &[u8],
        dialect: Dialect,
        known: &[(Node, Span)],
    ) -> Result<Self, ParseError> {
        if bytes.len() > MAX_BYTES {
            return Err(refuse("this file is larger than the limit of 256 MiB"));
        }
        if let Some(cause) = causes::encoding(bytes) {
            return Err(refuse(cause));
        }
        let masked = Masked::of(bytes)?;
        if known.iter().any(|(_, span)| masked.text[span.start as usize] != bytes[span.start as usize]) {
            return Err(refuse("an item's text lies in a comment or a string"));
        }
        let read = |masked: &[u8]| {
            let mut rest = masked.to_vec();
            known.iter().for_each(|(_, span)| rest[span.range()].fill(b' '));
            Self::read(bytes, &rest, dialect, known)
        };
        // A handler, `effect E, k`, never parses with a name in place of its keyword.
        let tree = read(&masked.text).or_else(|error| {
            let Some(text) = masked.with_keywords(bytes, |word| word == b"effect") else { return Err(error) };
            read(&text).map_err(|other| if other.span > error.span { other } else { error })
        });
        if tree.as_ref().map_or(true, |tree| oxcaml::has_unbound_word(tree, &masked.words)) {
            let text = masked.with_keywords(bytes, |word| word != b"effect");
            if let Some(error) = text.and_then(|text| oxcaml::first(&read(&text).ok()?)) {
                return Err(error);
            }
        }
        let mut tree = tree?;
        (tree.comments, tree.directives) = (masked.comments, masked.directives);
        misreadings::first(&tree).or_else(|| oxcaml::first(&tree)).map_or(Ok(tree), Err)
    }
}
