//! The description of Stdlib, which is OCaml source in `stdlib/`.

use super::ids::FileId;
use memchr::memmem;

/// The models of an installed module, under a name that no source can write. `BASE_LIST_UNIT` is the compiler's.
pub const BASE_LIST: &str = "Base.List";
pub const BASE_LIST_UNIT: &str = "Base__List";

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
    /// Without the labelled forms, `modules.ml` still has their names.
    pub fn text_for<'s>(&self, mut sources: impl Iterator<Item = &'s [u8]>) -> &'static str {
        let mut is_named = |name: &str| sources.any(|source| memmem::find(source, name.as_bytes()).is_some());
        match self.module {
            Some(name @ ("Map" | "Set")) if !is_named(name) => "[@@@partial]",
            Some("ListLabels") if !is_named("Labels") => "",
            Some(BASE_LIST) if !is_named("Base") && !is_named("Core") => "",
            _ => self.text,
        }
    }
}

/// Each file sees those before it.
pub const LIBRARY: &[LibraryFile] = files![
    "pervasives" => None, "modules" => None, "fun" => Some("Fun"), "list" => Some("List"),
    "option" => Some("Option"), "result" => Some("Result"), "array" => Some("Array"),
    "string" => Some("String"), "hashtbl" => Some("Hashtbl"), "map" => Some("Map"), "set" => Some("Set"),
    "list_labels" => Some("ListLabels"), "std_labels" => Some("StdLabels"), "base_list" => Some(BASE_LIST)
];

impl FileId {
    /// From an index into the files that follow the library's.
    pub fn of(index: usize) -> Self {
        Self(LIBRARY.len() + index)
    }

    /// The reverse of `of`. The library's files have none.
    pub fn index(self) -> Option<usize> {
        self.0.checked_sub(LIBRARY.len())
    }

    /// The same, for a file that is known not to be the library's.
    pub fn own_index(self) -> usize {
        self.0 - LIBRARY.len()
    }

    pub fn in_library(self) -> bool {
        self.0 < LIBRARY.len()
    }
}
