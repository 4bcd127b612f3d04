//! The description of Stdlib, which is OCaml source in `stdlib/`.

use super::Bridge;
use super::scope::{Module, Namespace, Scope};
use crate::front::syntax::Node;
use crate::reuse::core::{FileId, Item};
use memchr::memmem;
use std::rc::Rc;

pub struct LibraryFile {
    /// The module that the file describes, or `None` if its items are Stdlib's own.
    pub module: Option<&'static str>,
    pub text: &'static str,
}

macro_rules! files {
    ($($file:literal => $module:expr),*) => {
        &[$(LibraryFile { module: $module, text: include_str!(concat!("../../stdlib/", $file, ".ml")) }),*]
    };
}

impl LibraryFile {
    /// Reading the two functors takes a third of a small run, so they are left unknown unless they are named.
    pub fn text_for<'s>(&self, mut sources: impl Iterator<Item = &'s [u8]>) -> &'static str {
        match self.module {
            Some(name @ ("Map" | "Set"))
                if !sources.any(|source| memmem::find(source, name.as_bytes()).is_some()) =>
            {
                "[@@@partial]"
            }
            _ => self.text,
        }
    }
}

/// Each file sees those before it.
pub const LIBRARY: &[LibraryFile] = files![
    "pervasives" => None, "modules" => None, "fun" => Some("Fun"), "list" => Some("List"),
    "option" => Some("Option"), "result" => Some("Result"), "array" => Some("Array"),
    "string" => Some("String"), "hashtbl" => Some("Hashtbl"), "map" => Some("Map"), "set" => Some("Set")
];

impl<'t> Bridge<'t> {
    /// The names that every file starts with.
    pub(super) fn library(&mut self) -> Rc<Namespace<'t>> {
        let mut stdlib = Rc::new(Namespace::default());
        for (index, file) in LIBRARY.iter().enumerate() {
            let Some(tree) = self.trees[index] else { return Rc::new(Namespace::unknown()) };
            self.file = FileId(index);
            self.module_path = file.module.into_iter().collect();
            self.scope = Scope::of(vec![self.predefined.names.clone(), stdlib.clone()]);
            let names = self.structure(tree.root());
            self.keep_models_uncopied(tree.root());
            let stdlib = Rc::make_mut(&mut stdlib);
            match file.module {
                Some(name) => stdlib.modules.extend([(name, Some(Module::Structure(Rc::new(names))))]),
                None => stdlib.extend(&names),
            }
        }
        // After `open Stdlib`, the name of a module that only some versions have may still mean the user's.
        let mut itself = Namespace::clone(&stdlib);
        itself.modules.extend(self.versioned_modules().map(|name| (name, None)));
        let itself = Module::Structure(Rc::new(itself));
        Rc::make_mut(&mut stdlib).modules.insert("Stdlib", Some(itself));
        self.in_library = false;
        stdlib
    }

    /// Those of Stdlib's modules that have a `[@@since]`, which is their only attribute.
    fn versioned_modules(&self) -> impl Iterator<Item = &'t str> {
        let own = LIBRARY.iter().zip(self.trees).filter(|(file, _)| file.module.is_none());
        let items = own.filter_map(|(_, tree)| *tree).flat_map(|tree| tree.root().children());
        let bindings = items.filter_map(|item| item.child("module_binding"));
        let versioned = bindings.filter(|binding| binding.child("item_attribute").is_some());
        versioned.filter_map(|binding| Some(binding.child("module_name")?.text()))
    }

    /// A `[@@model]` is analysed, but gets no variant, so every call goes to the real function.
    fn keep_models_uncopied(&mut self, root: Node<'t>) {
        let attributes = root.tree().outline.attributes_in(root.span());
        for attribute in attributes.iter().filter(|attribute| attribute.name == "model") {
            let (items, file) = (&self.source.items, self.file);
            let is_marked =
                |item: &Item| item.file == file && item.span.range().contains(&attribute.span.range().start);
            let functions = self.source.functions.values_mut();
            functions
                .filter(|function| is_marked(&items[function.item]))
                .for_each(|function| function.unique = true);
        }
    }
}
