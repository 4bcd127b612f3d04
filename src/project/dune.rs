//! What a folder's dune files say about the meaning of names.

use anyhow::{Context, Result};
use std::path::Path;

#[derive(Default)]
pub struct Folder {
    pub has_dune: bool,
    /// The modules given to `-open`.
    pub opened: Vec<String>,
    /// The modules that rules may write.
    pub generated: Vec<String>,
    /// The flags change the initial scope in a way that is not followed.
    pub unknown_flags: bool,
}

pub fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    chars.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(chars).collect()
}

/// Reads the folder's own dune file, and the `env` stanzas above it.
pub fn read(root: &Path, folder: &Path) -> Result<Folder> {
    let mut found = Folder::default();
    for ancestor in folder.ancestors() {
        let path = root.join(ancestor).join("dune");
        if !path.is_file() {
            continue;
        }
        let text = std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        let stanzas = stanzas(&String::from_utf8_lossy(&text));
        let has = |word: &str| stanzas.iter().any(|stanza| stanza[0] == word);
        let applies = ancestor == folder || has("include_subdirs") || has("subdir");
        let targets = stanzas
            .iter()
            .filter(|stanza| ["library", "executable", "executables", "test", "tests"].contains(&&*stanza[0]))
            .count();
        found.has_dune = true;
        for stanza in stanzas.iter().filter(|stanza| applies || stanza[0] == "env") {
            let opened: Vec<_> =
                stanza.windows(2).filter(|pair| pair[0] == "-open").map(|pair| pair[1].clone()).collect();
            // An `-open` that holds for only some of the folder's modules can't be told apart.
            let partial = !opened.is_empty() && (targets > 1 || stanza[0] == "env" || ancestor != folder);
            found.unknown_flags |= partial || stanza.iter().any(|word| word == "-nopervasives");
            found.opened.extend(opened.into_iter().filter(|_| !partial));
            let sources =
                stanza.iter().filter(|_| stanza[0] == "rule").filter_map(|word| word.strip_suffix(".ml"));
            found.generated.extend(sources.map(capitalised));
        }
    }
    Ok(found)
}

/// The atoms of each top-level list.
fn stanzas(text: &str) -> Vec<Vec<String>> {
    let (mut stanzas, mut atom, mut depth) = (Vec::<Vec<String>>::new(), String::new(), 0_usize);
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => {
                while let Some(c) = chars.next().filter(|&c| c != '"') {
                    atom.extend(if c == '\\' { chars.next() } else { Some(c) });
                }
            }
            '(' | ')' | ';' | ' ' | '\t' | '\r' | '\n' => {
                if let Some(stanza) = stanzas.last_mut() {
                    stanza.extend(atom.split_whitespace().map(str::to_owned));
                }
                atom.clear();
                match c {
                    '(' if depth == 0 => (depth, _) = (1, stanzas.push(Vec::new())),
                    '(' => depth += 1,
                    ')' => depth = depth.saturating_sub(1),
                    ';' => _ = chars.find(|&c| c == '\n'),
                    _ => {}
                }
            }
            _ => atom.push(c),
        }
    }
    stanzas.retain(|stanza| !stanza.is_empty());
    stanzas
}
