//! The stanzas that are compiled to JavaScript or WebAssembly, where a cell is not the block that we assume.

use super::{Build, Target, module_name};
use crate::project::paths::shown;
use std::path::Path;

impl Target {
    /// The compiler that builds it besides, or in place of, OCaml's own two.
    pub fn other_backend(&self) -> Option<&'static str> {
        if self.stanza.head() == "melange.emit" {
            return Some("Melange");
        }
        let mut modes = self.stanza.field("modes")?.iter().flat_map(|mode| mode.atoms());
        modes.find_map(|mode| match mode {
            "melange" => Some("Melange"),
            "js" => Some("js_of_ocaml"),
            "wasm" => Some("wasm_of_ocaml"),
            _ => None,
        })
    }

    fn backend_warning(&self) -> Option<String> {
        Some(format!(
            "Warning: {} builds {} {} with {}, which reuse-ml does not support, so its modules and the \
             libraries that it uses stay unchanged.",
            shown(&self.file).display(),
            self.stanza.head(),
            self.name(),
            self.other_backend()?
        ))
    }
}

impl Build {
    /// A library says nothing of js_of_ocaml: the executables that use it do.
    pub(super) fn note_other_backends(&mut self) {
        for (index, target) in self.targets.iter().enumerate() {
            let Some(backend) = target.other_backend() else { continue };
            let reached = self.libraries_of(index).into_iter().chain([index]);
            self.other_backends.extend(reached.map(|index| (index, backend)));
        }
    }

    /// One for each stanza at or below `root` that asks for another back end.
    pub fn backend_warnings(&self, root: &Path) -> Vec<String> {
        let home = self.folder(root).map_or(root, |folder| &folder.home);
        let near =
            self.targets.iter().filter(|target| target.folder.starts_with(root) || target.folder == home);
        near.filter_map(Target::backend_warning).collect()
    }

    /// If a stanza that may build this file asks for another back end.
    pub fn backend_warning(&self, file: &Path) -> Option<String> {
        let targets = self.folders[&self.folder(file.parent()?)?.home].targets.clone();
        let may_build = |target: &&Target| target.has_module(&module_name(file)) != Some(false);
        self.targets[targets].iter().filter(may_build).find_map(Target::backend_warning)
    }
}
