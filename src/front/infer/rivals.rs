//! Guards the choice of a constructor or a label by scope alone, which rests on typing in the compiler's order.
//!
//! ```ocaml
//! let W d = Lazy.force cell in ...
//! ```
//!
//! The compiler types the value first here, and may take a `W` other than the latest. Were its type known to us,
//! the two would clash. It is not, so where a name has rivals, meeting an unknown type counts as a clash too.

use super::unify::Ty;
use super::{Bridge, LIBRARY, Unit};
use crate::front::syntax::Node;
use rustc_hash::FxHashSet;

/// The constructors that every file starts with.
const PREDEFINED: [&str; 6] = ["::", "[]", "Some", "None", "Ok", "Error"];

impl<'t> Bridge<'t> {
    /// Finds the constructors and labels that more than one type declares.
    pub(super) fn find_rivals(&mut self, units: &[Unit]) {
        let files = units.iter().filter_map(|unit| unit.implementation.or(unit.interface));
        let trees = files.filter_map(|file| self.trees[file.0]);
        let named = FxHashSet::from_iter(
            trees.clone().flat_map(|tree| &tree.outline.module_references).map(String::as_str),
        );
        let mut declared = FxHashSet::from_iter(PREDEFINED.into_iter().chain(self.undescribed_names(&named)));
        for binding in trees.flat_map(|tree| tree.root().descendants()).filter(is_new_type) {
            let names = binding.descendants().filter_map(|part| match part.kind() {
                "constructor_declaration" => Some(super::declarations::constructor_name(part)),
                "field_declaration" => part.child("field_name").map(Node::text),
                _ => None,
            });
            self.rivals.extend(names.filter(|name| !declared.insert(name)));
        }
    }

    /// What `[@@@others]` lists for the Stdlib's modules of these names, which includes their constructors and labels.
    fn undescribed_names(&self, modules: &FxHashSet<&str>) -> Vec<&'t str> {
        let items = self.trees[..LIBRARY.len()].iter().flatten().flat_map(|tree| tree.root().children());
        let bindings = items.filter_map(|item| item.child("module_binding"));
        let named =
            bindings.filter(|it| it.child("module_name").is_some_and(|name| modules.contains(name.text())));
        let lists = named.flat_map(Node::descendants).filter(|part| part.kind() == "floating_attribute");
        let strings = lists.flat_map(Node::descendants).filter(|part| part.kind() == "string");
        strings.flat_map(|list| list.text().trim_matches('"').split_whitespace()).collect()
    }

    /// `ty` is about to become the type that scope gives to these names.
    pub(super) fn note_guess(&mut self, ty: Ty, mut names: impl Iterator<Item = &'t str>) {
        if !self.in_library && self.unifier.is_open(ty) && names.all(|name| self.rivals.contains(name)) {
            self.unifier.guess(ty);
        }
    }

    /// One declaration stands for every result of a functor, so where scope and type seem to agree they may not.
    pub(super) fn picks_a_copy(&self, expected: Ty) -> bool {
        !self.in_library && self.unifier.decl_of(expected).is_some_and(|decl| self.copied.contains(&decl))
    }

    /// Code that is not followed may fix the type variables that it names.
    pub(super) fn taint_named_variables(&mut self, node: Node<'t>) {
        for variable in node.descendants().filter(|part| part.kind() == "type_variable") {
            let ty = *self.item.type_variables.entry(variable.text()).or_insert_with(|| self.unifier.named());
            self.unifier.taint(ty);
        }
    }
}

fn is_new_type(node: &Node) -> bool {
    node.kind() == "exception_definition" || node.kind() == "type_binding" && node.field("synonym").is_none()
}
