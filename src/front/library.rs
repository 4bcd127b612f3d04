//! The description of Stdlib, which is OCaml source in `stdlib/`.

use super::ids::FileId;
use memchr::memmem;
use std::sync::OnceLock;

/// The models of an installed module, under a name that no source can write. `BASE_LIST_UNIT` is the compiler's.
pub const BASE_LIST: &str = "Base.List";
pub const BASE_LIST_UNIT: &str = "Base__List";

static LABELLED_MAP: OnceLock<String> = OnceLock::new();
static LABELLED_SET: OnceLock<String> = OnceLock::new();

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
            Some(name) if name.starts_with("MoreLabels") && !is_named("MoreLabels") => "",
            _ => self.whole_text(),
        }
    }

    pub fn whole_text(&self) -> &'static str {
        match self.module {
            Some("MoreLabels_Map") => LABELLED_MAP.get_or_init(|| self.after_plain_functor()),
            Some("MoreLabels_Set") => LABELLED_SET.get_or_init(|| self.after_plain_functor()),
            _ => self.text,
        }
    }

    /// The module whose work its functions do, which has no labels.
    pub fn plain_module(&self) -> Option<&'static str> {
        Some(self.module?.trim_start_matches("MoreLabels_").trim_end_matches("Labels"))
    }

    /// The plain module with this file at the end of its `Make`. Its `S` has no labels, and so is left unknown.
    fn after_plain_functor(&self) -> String {
        let plain =
            LIBRARY.iter().find(|file| file.module == self.plain_module()).map_or("", |file| file.text);
        let start =
            plain.split("module type S =").next().unwrap_or_default().replace("others \"\"", "others \"S\"");
        let functor =
            plain.find("module Make").map_or("", |at| plain[at..].trim_end().trim_end_matches("end"));
        format!("{start}{functor}\n{}end\n", self.text)
    }
}

/// Each file sees those before it.
pub const LIBRARY: &[LibraryFile] = files![
    "pervasives" => None, "modules" => None, "fun" => Some("Fun"), "list" => Some("List"),
    "option" => Some("Option"), "result" => Some("Result"), "array" => Some("Array"),
    "string" => Some("String"), "hashtbl" => Some("Hashtbl"), "map" => Some("Map"), "set" => Some("Set"),
    "list_labels" => Some("ListLabels"), "std_labels" => Some("StdLabels"),
    "map_labels" => Some("MoreLabels_Map"), "set_labels" => Some("MoreLabels_Set"),
    "more_labels" => Some("MoreLabels"), "base_list" => Some(BASE_LIST)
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
