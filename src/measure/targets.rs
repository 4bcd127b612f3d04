//! The executables that a build is sure to make, so that a wrong command is refused before a long build.

use super::build::{Recipe, files};
use std::fs;
use std::path::{Path, PathBuf};

/// After one of these words, only dune knows which stanzas it builds.
const DOUBTS: [&str; 9] = [
    "dirs",
    "data_only_dirs",
    "vendored_dirs",
    "ignored_subdirs",
    "subdir",
    "default",
    "enabled_if",
    "optional",
    "-*-",
];

impl Recipe {
    /// From the project's folder. The build may make others too.
    pub fn sure_executables(&self, folder: &Path) -> Vec<PathBuf> {
        match self {
            Self::Dune => declared(folder).unwrap_or_default(),
            Self::Ocamlopt { executable, .. } => vec![executable.clone()],
            Self::Shell(_) => Vec::new(),
        }
    }
}

/// Whether dune may make a file: a stanza of its folder must name it, with or without its extension.
pub fn may_make(folder: &Path, file: &Path) -> bool {
    let stem = file.file_name().unwrap_or_default().to_string_lossy();
    let stem = stem.split('.').next().unwrap_or_default();
    let dune = folder.join(file).with_file_name("dune");
    fs::read_to_string(&dune).map_or(dune.exists(), |text| text.contains(stem) || text.contains("include"))
}

fn declared(folder: &Path) -> Option<Vec<PathBuf>> {
    let mut executables = Vec::new();
    for file in files(folder, b"._").ok()?.into_iter().filter(|file| file.ends_with("dune")) {
        let text = fs::read_to_string(folder.join(&file)).ok()?;
        let code: Vec<_> = text.lines().filter_map(|line| line.split(';').next()).collect();
        let code = code.join(" ").replace('(', " ( ").replace(')', " ) ");
        let words: Vec<_> = code.split_whitespace().collect();
        if words.iter().any(|word| DOUBTS.contains(word)) {
            return None;
        }
        let mut depth = 0;
        let stanzas = words.split_inclusive(|&word| {
            depth += i32::from(word == "(") - i32::from(word == ")");
            depth == 0
        });
        for stanza in stanzas {
            let field = |name| {
                let start = stanza.windows(2).position(|pair| pair == ["(", name])? + 2;
                stanza[start..].split(|&word| word == ")").next()
            };
            let is_native =
                field("modes").is_none_or(|modes| !modes.contains(&"(") && modes.contains(&"exe"));
            if is_native && matches!(stanza.get(1), Some(&("executable" | "executables" | "test" | "tests")))
            {
                let names = field("name").or(field("names")).unwrap_or_default();
                executables.extend(names.iter().map(|name| file.with_file_name(format!("{name}.exe"))));
            }
        }
    }
    Some(executables)
}
