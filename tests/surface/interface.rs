//! What `ocamlc -i` prints, without what may differ: added names, layout, the names of type variables, and
//! which of several names stands for a type or a module type.
//!
//! A path counts by its last name, and an abbreviation may be that of any module. So two types of one name
//! pass for each other. A type that became more general or less does not.

use std::collections::BTreeMap;

const STARTS: [&str; 7] = ["val", "external", "type", "module", "exception", "sig", "end"];
/// A chain of abbreviations can seem to be a cycle, as in `type t = A.t`.
const LONGEST_CHAIN: usize = 4;

type Words = Vec<String>;

#[derive(Default)]
pub struct Interface {
    /// Each item, and each start and end of a signature.
    items: Vec<Words>,
    abbreviations: Vec<(String, Words)>,
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_'./-><".contains(character)
}

/// Without a path's modules, or the `/2` that tells a hidden name from a visible one.
fn last_name(word: &str) -> &str {
    let mut names = word.rsplit('.').map(|name| name.split('/').next().unwrap_or(name));
    match (names.next().unwrap_or(word), names.next()) {
        ("t", Some("List")) => "list",
        ("t", Some("Int")) => "int",
        (name, _) => name,
    }
}

/// The words and signs, with the definition of each named module type in place of its name.
fn words(text: &str) -> Vec<&str> {
    let (mut words, mut starts) = (Vec::<&str>::new(), Vec::new());
    let mut module_types = BTreeMap::<_, Vec<_>>::new();
    for piece in text.split_inclusive(|character| !is_in_word(character)) {
        let (word, sign) = piece.split_at(piece.trim_end_matches(|character| !is_in_word(character)).len());
        match module_types.get(last_name(word)) {
            Some(definition) if words.last() == Some(&":") => words.extend(definition),
            _ => words.extend(Some(last_name(word)).filter(|word| !word.is_empty())),
        }
        if word == "sig" {
            starts.push(words.len() - 1);
        } else if let Some(start) = starts.pop_if(|_| word == "end")
            && let [.., "module", "type", name, "="] = words[..start]
        {
            module_types.insert(name, words[start..].to_vec());
        }
        words.extend(Some(sign.trim()).filter(|sign| !["", "(", ")"].contains(sign)));
    }
    words
}

fn with_numbered_variables(item: &[&str]) -> Words {
    let mut numbers = BTreeMap::new();
    let rename = |&word: &&str| {
        let next = numbers.len();
        if word.starts_with('\'') {
            format!("'{}", numbers.entry(word.to_owned()).or_insert(next))
        } else {
            word.into()
        }
    };
    item.iter().map(rename).collect()
}

fn is_added(item: &[&str]) -> bool {
    item.iter()
        .take_while(|word| ![":", "="].contains(word))
        .any(|word| word.to_lowercase().contains("reuse"))
}

impl Interface {
    pub fn parse(text: &str) -> Self {
        let words = words(text);
        let items =
            words.chunk_by(|before, word| !STARTS.contains(word) || (*before, *word) == ("module", "type"));
        let (mut interface, mut depth, mut added_at) = (Self::default(), 0, None);
        for item in items {
            depth += i32::from(item[0] == "sig") - i32::from(item[0] == "end");
            let is_new_item = !["sig", "end"].contains(&item[0]);
            added_at = added_at.filter(|&at| depth > at || depth == at && !is_new_item);
            added_at = added_at.or((is_new_item && is_added(item)).then_some(depth));
            interface.items.extend(added_at.is_none().then(|| with_numbered_variables(item)));
            if let ["type", name, "=", rest @ ..] = item {
                let manifest = rest.iter().take_while(|word| **word != "=").map(|word| word.to_string());
                interface.abbreviations.push((name.to_string(), manifest.collect()));
            }
        }
        interface.abbreviations.retain(|(name, manifest)| *manifest != [name.clone()]);
        interface.abbreviations.sort();
        interface.abbreviations.dedup();
        interface
    }

    pub fn difference(&self, original: &Self) -> Option<String> {
        let pairs = std::iter::zip(&self.items, &original.items);
        let same =
            pairs.take_while(|(got, want)| got == want || original.agree(got, want, LONGEST_CHAIN)).count();
        let at = |side: &Self| {
            side.items.get(same).map_or("nothing".into(), |item| format!("`{}`", item.join(" ")))
        };
        let differs = same < self.items.len().max(original.items.len());
        differs.then(|| format!("has {}, and the original {}", at(self), at(original)))
    }

    /// `expansions` is how many may still be tried at the first word.
    fn agree(&self, one: &[String], other: &[String], expansions: usize) -> bool {
        let (Some(first), Some(second)) = (one.first(), other.first()) else { return one == other };
        let expands = |side: &[String], other| {
            let mut manifests = self.abbreviations.iter().filter(|(name, _)| *name == side[0]);
            manifests.any(|(_, manifest)| self.agree(&[manifest, &side[1..]].concat(), other, expansions - 1))
        };
        match first == second {
            true => self.agree(&one[1..], &other[1..], LONGEST_CHAIN),
            false => expansions > 0 && (expands(one, other) || expands(other, one)),
        }
    }
}
