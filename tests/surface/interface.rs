//! What `ocamlc -i` prints, without what may differ: added names, layout, and the names of type variables.

use std::collections::BTreeMap;

const STARTS: [&str; 7] = ["val", "external", "type", "module", "exception", "sig", "end"];

/// One line for each item, and for each start and end of a signature.
pub struct Interface(Vec<String>);

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_'./".contains(character)
}

fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for piece in text.split_inclusive(|character| !is_in_word(character)) {
        let (word, sign) =
            piece.split_at(piece.find(|character| !is_in_word(character)).unwrap_or(piece.len()));
        tokens.extend([word, sign.trim()].into_iter().filter(|token| !token.is_empty()));
    }
    tokens
}

/// Numbers the type variables, and drops the `/2` that tells a hidden name from a visible one.
fn line(tokens: &[&str]) -> String {
    let mut variables = BTreeMap::new();
    let words = tokens.iter().map(|&token| {
        if token.starts_with('\'') {
            let next = variables.len();
            return format!("'{}", variables.entry(token).or_insert(next));
        }
        token.split('.').map(|name| name.split('/').next().unwrap_or(name)).collect::<Vec<_>>().join(".")
    });
    words.collect::<Vec<_>>().join(" ")
}

fn is_added(item: &[&str]) -> bool {
    let head = item.iter().take_while(|token| ![":", "="].contains(token));
    head.into_iter().any(|token| token.to_lowercase().contains("reuse"))
}

impl Interface {
    pub fn parse(text: &str) -> Self {
        let tokens = tokens(text);
        let items = tokens
            .chunk_by(|before, token| !STARTS.contains(token) || (*before, *token) == ("module", "type"));
        let (mut lines, mut depth, mut added_at) = (Vec::new(), 0, None);
        for item in items {
            match item[0] {
                "sig" => depth += 1,
                "end" => depth -= 1,
                _ => {}
            }
            let is_new_item = !["sig", "end"].contains(&item[0]);
            added_at = added_at.filter(|&at| depth > at || depth == at && !is_new_item);
            if added_at.is_none() && is_new_item && is_added(item) {
                added_at = Some(depth);
            }
            lines.extend(added_at.is_none().then(|| line(item)));
        }
        Self(lines)
    }

    pub fn difference(&self, original: &Self) -> Option<String> {
        let same = std::iter::zip(&self.0, &original.0).take_while(|(got, want)| got == want).count();
        let at =
            |interface: &Self| interface.0.get(same).map_or("nothing".into(), |line| format!("`{line}`"));
        (self.0 != original.0).then(|| format!("has {}, and the original {}", at(self), at(original)))
    }
}
