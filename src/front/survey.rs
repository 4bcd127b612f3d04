//! The two facts about names that any file may need of any other.

use super::library::LIBRARY;
use super::scope::label;
use super::syntax::{Node, Tree};
use super::unit::Unit;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use std::sync::Arc;

/// The constructors that every file starts with.
const PREDEFINED: [&str; 6] = ["::", "[]", "Some", "None", "Ok", "Error"];
/// The start of the primitives that tell where they stand.
const LOCATOR: &str = "%loc_";

pub struct Survey {
    /// The constructors and labels that more than one type declares.
    pub rivals: FxHashSet<SmolStr>,
    /// The words by which code can tell which function it is in.
    pub locators: Vec<SmolStr>,
}

impl Survey {
    pub fn of(trees: &[Option<Arc<Tree>>], units: &[Unit]) -> Self {
        let files = units.iter().filter_map(|unit| unit.implementation.or(unit.interface));
        let own = Vec::from_iter(files.filter_map(|file| trees[file.0].as_deref()));
        let named = own.iter().flat_map(|tree| &tree.outline.module_references).map(String::as_str);
        let library = trees[..LIBRARY.len()].iter().flatten().map(|tree| &**tree);
        let mut declared = FxHashSet::from_iter(PREDEFINED);
        declared.extend(undescribed_names(library, &named.collect()));
        let names: Vec<_> = own.par_iter().flat_map_iter(|tree| declared_names(tree)).collect();
        let rivals = names.into_iter().filter(|name| !declared.insert(name)).map(SmolStr::from).collect();

        let locating = trees.iter().flatten().filter(|tree| tree.root().text().contains(LOCATOR));
        let externals = locating.flat_map(|tree| tree.root().descendants()).filter(|node| {
            node.kind() == "external"
                && node.child("string").is_some_and(|name| name.text().contains(LOCATOR))
        });
        let own = externals.filter_map(|external| external.children().next()).map(Node::name);
        Self {
            rivals,
            locators: ["__FUNCTION__", LOCATOR].into_iter().chain(own).map(SmolStr::from).collect(),
        }
    }
}

pub fn constructor_name(declaration: Node<'_>) -> &str {
    declaration.children().next().map_or("", |name| match name.kind() {
        "unit" => "()",
        "empty_list" => "[]",
        _ => name.text(),
    })
}

fn declared_names(tree: &Tree) -> impl Iterator<Item = &str> {
    let is_new_type = |node: &Node| {
        node.kind() == "exception_definition"
            || node.kind() == "type_binding" && node.field("synonym").is_none()
    };
    let parts = tree.root().descendants().filter(is_new_type).flat_map(Node::descendants);
    parts.filter_map(|part| match part.kind() {
        "constructor_declaration" => Some(constructor_name(part)),
        "field_declaration" => part.child("field_name").map(label),
        _ => None,
    })
}

/// What `[@@@others]` lists for the Stdlib's modules of these names, which includes their constructors and labels.
fn undescribed_names<'t>(library: impl Iterator<Item = &'t Tree>, modules: &FxHashSet<&str>) -> Vec<&'t str> {
    let items = library.flat_map(|tree| tree.root().children());
    let bindings = items.filter_map(|item| item.child("module_binding"));
    let named =
        bindings.filter(|it| it.child("module_name").is_some_and(|name| modules.contains(name.text())));
    let lists = named.flat_map(Node::descendants).filter(|part| part.kind() == "floating_attribute");
    let strings = lists.flat_map(Node::descendants).filter(|part| part.kind() == "string");
    strings.flat_map(|list| list.text().trim_matches('"').split_whitespace()).collect()
}
