//! The description of Stdlib, which is OCaml source in `stdlib/`.

use super::Bridge;
use super::scope::{Module, Namespace, Scope};
use crate::ir::FileId;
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
            let stdlib = Rc::make_mut(&mut stdlib);
            match file.module {
                Some(name) => stdlib.modules.extend([(name, Some(Module::Structure(Rc::new(names))))]),
                None => stdlib.extend(&names),
            }
        }
        let itself = Module::Structure(stdlib.clone());
        Rc::make_mut(&mut stdlib).modules.insert("Stdlib", Some(itself));
        self.in_library = false;
        stdlib
    }
}
