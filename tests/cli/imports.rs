//! No file of `src/` imports another in a circle.
//!
//! A file imports those that define the names it uses, by a `use` or by a path such as `child::run`.
//! To re-export a name is not to use it.

use crate::support::ROOT;
use petgraph::graphmap::DiGraphMap;
use std::collections::BTreeMap;
use std::path::Path;
use walkdir::WalkDir;

/// A module from the crate's root, or a path as it is written.
type Segments = Vec<String>;

#[derive(Default)]
struct File {
    name: String,
    /// What its `use` declarations bring in, by name. A glob has its own path for a name.
    imports: BTreeMap<String, Segments>,
    /// Every name and path in the rest of its code.
    mentions: Vec<Segments>,
}

fn segments(path: &str) -> Segments {
    path.split("::").map(|part| part.trim().to_owned()).filter(|part| !part.is_empty()).collect()
}

impl File {
    fn read(name: String, text: &str) -> Self {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
        let mut lines = code.lines().map(str::trim).filter(|line| !line.starts_with("//"));
        let mut file = Self { name, ..Self::default() };
        while let Some(line) = lines.next() {
            let bare =
                line.split_once(' ').filter(|(word, _)| word.starts_with("pub")).map_or(line, |it| it.1);
            if let Some(start) = bare.strip_prefix("use ") {
                let mut tree = start.to_owned();
                while !tree.contains(';') {
                    tree += lines.next().expect("a `use` ends");
                }
                file.import(&tree);
            } else if !bare.starts_with("mod ") {
                let words = line.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c)));
                file.mentions.extend(words.map(|word| segments(word.trim_end_matches(':'))));
            }
        }
        file
    }

    fn import(&mut self, tree: &str) {
        let mut prefixes = vec![String::new()];
        for piece in tree.split_inclusive(['{', '}', ',', ';']) {
            let (text, sign) = piece.split_at(piece.len() - 1);
            let whole = prefixes[prefixes.len() - 1].clone() + text;
            if sign == "{" {
                prefixes.push(whole);
                continue;
            }
            if !text.trim().is_empty() {
                let (path, alias) = whole.split_once(" as ").unzip();
                let mut path = segments(path.unwrap_or(&whole));
                path.pop_if(|last| last == "self");
                let last = alias.unwrap_or(&path[path.len() - 1]);
                self.imports.insert(if last == "*" { whole.clone() } else { last.into() }, path);
            }
            prefixes.pop_if(|_| sign == "}");
        }
    }
}

/// The module that defines what `path` names in `module`. One of another crate gives `module` itself.
fn definer(files: &BTreeMap<Segments, File>, mut module: Segments, path: &[String]) -> Option<Segments> {
    let (Some((first, rest)), Some(file)) = (path.split_first(), files.get(&module)) else {
        return Some(module);
    };
    let child = [&module[..], &path[..1]].concat();
    let import = file.imports.get(first).filter(|import| import[0] != *first || files.contains_key(&child));
    match (first.as_str(), import) {
        // As in `pub(super)`.
        ("crate" | "super", _) if rest.is_empty() => return None,
        ("crate", _) => module.clear(),
        ("super", _) => _ = module.pop(),
        _ if files.contains_key(&child) && !rest.is_empty() => module = child,
        (_, Some(import)) => return definer(files, module, &[import, rest].concat()),
        // A lone word that spells a module's name is a variable.
        _ if files.contains_key(&child) => return None,
        _ => {
            let globs = file.imports.values().filter(|glob| glob.len() == 2 && glob[1] == "*");
            let mut sources = globs.map(|glob| [&module[..], &glob[..1]].concat());
            let defines = |file: &File| {
                let is_definition = |pair: &[Segments]| {
                    ["struct", "enum", "type", "fn", "const", "trait"].contains(&&*pair[0].concat())
                        && pair[1] == path[..1]
                };
                file.mentions.windows(2).any(is_definition)
            };
            return sources.find(|source| files.get(source).is_some_and(defines)).or(Some(module.clone()));
        }
    }
    definer(files, module, rest)
}

fn circles(texts: impl Iterator<Item = (String, String)>) -> Vec<String> {
    let module = |name: &str| {
        let parts = name.trim_end_matches(".rs").split('/');
        Vec::from_iter(parts.filter(|part| !["mod", "lib"].contains(part)).map(String::from))
    };
    let files = BTreeMap::from_iter(texts.map(|(name, text)| (module(&name), File::read(name, &text))));
    let mut graph = DiGraphMap::<&str, &Segments>::new();
    for (module, file) in &files {
        for path in &file.mentions {
            let other = definer(&files, module.clone(), path).and_then(|other| files.get(&other));
            other.map(|other| graph.add_edge(&file.name, &other.name, path));
        }
    }
    let groups = petgraph::algo::kosaraju_scc(&graph).into_iter().filter(|group| group.len() > 1);
    let describe = |group: Vec<&str>| {
        let inside = graph
            .all_edges()
            .filter(|(from, to, _)| from != to && group.contains(from) && group.contains(to));
        inside.map(|(from, to, name)| format!("{from} takes `{}` from {to}\n", name.join("::"))).collect()
    };
    groups.map(describe).collect()
}

#[test]
fn a_circle_is_seen_through_a_parent_and_its_re_exports() {
    let count = |parent: &str| {
        let files = [
            ("a/mod.rs", parent),
            ("a/b.rs", "use super::{C, c::{self}};\nstruct B(C);"),
            ("a/c.rs", "struct C;"),
        ];
        circles(files.into_iter().map(|(name, text)| (name.into(), text.into()))).len()
    };
    assert_eq!(count("pub use c::C;\nfn f(_: b::B) {}"), 0);
    assert_eq!(count("pub use b::B;\nstruct C;"), 0);
    assert_eq!(count("use b::B;\nstruct C(B);"), 1);
    assert_eq!(count("struct C(b::B);"), 1);
}

#[test]
fn no_file_imports_another_in_a_circle() {
    let root = Path::new(ROOT).join("src");
    let paths = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
    let texts = paths.filter_map(|path| {
        let name = path.strip_prefix(&root).ok()?.to_str()?.to_owned();
        let is_code = name.ends_with(".rs") && !name.ends_with("tests.rs") && !name.contains("tests/");
        is_code.then(|| (name, std::fs::read_to_string(&path).unwrap()))
    });
    let circles = circles(texts);
    assert!(circles.is_empty(), "each paragraph is a circle:\n{}", circles.join("\n"));
}
