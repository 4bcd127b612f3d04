//! The libraries that a stanza uses, and which of them are always built with it.

use super::{Build, Target};
use std::collections::BTreeSet;

impl Target {
    /// The libraries that it certainly uses.
    fn libraries(&self) -> impl Iterator<Item = &str> {
        self.stanza.field("libraries").unwrap_or_default().iter().filter_map(|library| match library.head() {
            "re_export" => library.arguments().first()?.atom(),
            _ => library.atom(),
        })
    }

    /// Whether `(libraries name)` in `user` means this.
    fn answers_to(&self, name: &str, user: &Self) -> bool {
        let private = self.name() == name && self.project.root == user.project.root;
        self.is_library() && (private || self.stanza.word("public_name") == Some(name))
    }

    fn package(&self) -> Option<&str> {
        let public_name = self.stanza.word("public_name").filter(|_| self.is_library());
        self.stanza.word("package").or(public_name.and_then(|name| name.split('.').next()))
    }

    /// Whether it is a library that is installed.
    pub fn is_published(&self) -> bool {
        self.is_library() && self.package().is_some()
    }

    /// `dune build -p b` takes the libraries of every other package from wherever they are installed, in any
    /// version. A test does not count, since it would add variants to an installed interface.
    pub fn may_rest_on(&self, library: &Self) -> bool {
        let only = self.project.packages.first().filter(|_| self.project.packages.len() == 1);
        let is_together = match (library.package(), self.package().or(only.map(String::as_str))) {
            (None, _) => true,
            _ if self.stanza.head().starts_with("test") => false,
            (Some(theirs), ours) => ours == Some(theirs),
        };
        is_together && self.project.root == library.project.root
    }
}

impl Build {
    /// The project's libraries that a target uses, directly or not.
    pub fn libraries_of(&self, target: usize) -> BTreeSet<usize> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![target]);
        while let Some(user) = pending.pop().map(|index| &self.targets[index]) {
            for name in user.libraries() {
                if let [only] = self.meant_by(name, user)[..]
                    && only != target
                    && found.insert(only)
                {
                    pending.push(only);
                }
            }
        }
        found
    }

    /// The libraries outside the project that a target, or one of its libraries, names.
    pub fn installed_libraries_of(&self, target: usize) -> BTreeSet<&str> {
        let users = self.libraries_of(target).into_iter().chain([target]).map(|index| &self.targets[index]);
        users.flat_map(|user| user.libraries().filter(|name| self.meant_by(name, user).is_empty())).collect()
    }

    fn meant_by(&self, name: &str, user: &Target) -> Vec<usize> {
        (0..self.targets.len()).filter(|&other| self.targets[other].answers_to(name, user)).collect()
    }
}
