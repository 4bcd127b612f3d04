//! The files of a project, and their syntax trees.

use crate::front::ids::FileId;
use crate::front::syntax::{Dialect, ParseError, Span, Tree};
use crate::front::{LIBRARY, Unit};
use rayon::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

/// An `.ml` or an `.mli` file.
#[derive(Clone)]
pub struct File {
    /// As messages show it.
    pub path: PathBuf,
    /// As the compiler will know it.
    pub name: PathBuf,
    pub bytes: Vec<u8>,
}

/// An `.ml` or an `.mli` file of the project that is not analysed.
pub struct LeftOut {
    /// As messages show it.
    pub path: PathBuf,
    /// A clause that can follow "because", the same for all the files that share a cause.
    pub reason: String,
}

#[derive(Default)]
pub struct Input {
    pub files: Vec<File>,
    /// Those of installed libraries and of lexers, which take the ids after `files`.
    pub interfaces: Vec<File>,
    pub units: Vec<Unit>,
    pub left_out: Vec<LeftOut>,
}

/// By `FileId`. A file that does not parse has none.
pub type Trees = Vec<Option<Arc<Tree>>>;

impl Input {
    /// A project whose only module is `A`.
    #[cfg(test)]
    pub fn of_one(code: &str) -> Self {
        let file = File { path: "a.ml".into(), name: "a.ml".into(), bytes: code.into() };
        let unit = Unit { implementation: Some(FileId::of(0)), ..Unit::named("A".into()) };
        Self { files: vec![file], units: vec![unit], ..Self::default() }
    }

    /// With the errors in the user's files.
    pub(super) fn parse(&self) -> (Trees, Vec<(&File, ParseError)>) {
        let texts =
            LIBRARY.par_iter().map(|file| file.text_for(self.files.iter().map(|file| &file.bytes[..])));
        let library = texts.map(|text| Tree::parse(text.as_bytes(), Dialect::Implementation));
        let parsed = Vec::from_par_iter(
            library.chain(self.files.par_iter().chain(&self.interfaces).map(File::parse)).with_max_len(1),
        );
        let (mut trees, mut errors) = (Vec::new(), Vec::new());
        for (id, tree) in parsed.into_iter().enumerate() {
            let file = FileId(id).index().and_then(|index| self.files.get(index));
            trees.push(tree.map(Arc::new).map_err(|error| errors.extend(file.zip(Some(error)))).ok());
        }
        (trees, errors)
    }

    pub(super) fn file(&self, id: FileId) -> &File {
        &self.files[id.own_index()]
    }
}

impl File {
    fn parse(&self) -> Result<Tree, ParseError> {
        if self.name.as_os_str().as_encoded_bytes().iter().any(|byte| b"\"\n\r".contains(byte)) {
            let message = "a line directive can't spell this file's name".into();
            return Err(ParseError { span: Span::at(0), message });
        }
        Tree::parse(&self.bytes, self.dialect())
    }

    pub(super) fn dialect(&self) -> Dialect {
        let interface = self.name.extension().is_some_and(|extension| extension == "mli");
        if interface { Dialect::Interface } else { Dialect::Implementation }
    }
}
