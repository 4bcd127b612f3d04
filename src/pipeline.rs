//! The passes in order, from the bytes of a project to its plan and its edits. No file is touched here.

use crate::bridge::{self, LIBRARY, Unit};
use crate::check::{self, Fault};
use crate::demands::{self, Refusal};
use crate::emit::{self, Edit, Source};
use crate::ir::{FileId, Program};
use crate::plan::{self, Options, Plan};
use crate::syntax::{Dialect, ParseError, Span, Tree};
use rayon::prelude::*;
use std::path::PathBuf;

/// An `.ml` or an `.mli` file.
pub struct File {
    /// As messages show it.
    pub path: PathBuf,
    /// As the compiler will know it.
    pub name: PathBuf,
    pub bytes: Vec<u8>,
}

pub struct Input {
    pub files: Vec<File>,
    pub units: Vec<Unit>,
}

pub struct Outcome<'i> {
    pub files: &'i [File],
    pub program: Program,
    pub plan: Plan,
    /// The files that don't parse, and so stay as they are.
    pub unparsed: Vec<(&'i File, ParseError)>,
    /// What the checkers took out of the plan.
    pub faults: Vec<Fault>,
    /// The demands that the plan does not meet.
    pub refusals: Vec<Refusal>,
    edits: Vec<Vec<Edit>>,
}

/// The Stdlib's description takes the first ids.
pub fn file_id(index: usize) -> FileId {
    FileId(LIBRARY.len() + index)
}

pub fn parse(files: &[File]) -> Vec<Result<Tree, ParseError>> {
    let texts = LIBRARY.par_iter().map(|file| file.text_for(files.iter().map(|file| &file.bytes[..])));
    let library = texts.map(|text| Tree::parse(text.as_bytes(), Dialect::Implementation));
    library.chain(files.par_iter().map(File::parse)).collect()
}

pub fn run<'i>(input: &'i Input, options: &Options) -> Outcome<'i> {
    let parsed = parse(&input.files);
    let trees: Vec<_> = parsed.iter().map(|tree| tree.as_ref().ok()).collect();
    let program = bridge::lower(&trees, &input.units, &options.off, &options.switches);
    let mut plan = plan::plan(&program, options);
    let faults = check::enforce(&program, options, &mut plan);
    let refusals = demands::refusals(&program, &plan);

    let library =
        LIBRARY.iter().map(|file| (&b""[..], file.text.as_bytes(), Some(file.module.unwrap_or("Stdlib"))));
    let files =
        input.files.iter().map(|file| (file.name.as_os_str().as_encoded_bytes(), &file.bytes[..], None));
    let source =
        |((name, bytes, module), tree): (_, &Option<_>)| Some(Source { name, bytes, tree: (*tree)?, module });
    let sources: Vec<_> = library.chain(files).zip(&trees).map(source).collect();
    let edits = emit::emit(&program, &plan, &sources).split_off(LIBRARY.len());

    let errors = parsed.into_iter().skip(LIBRARY.len()).map(Result::err);
    let unparsed = input.files.iter().zip(errors).filter_map(|(file, error)| Some((file, error?))).collect();
    Outcome { files: &input.files, program, plan, unparsed, faults, refusals, edits }
}

impl File {
    fn parse(&self) -> Result<Tree, ParseError> {
        if self.name.as_os_str().as_encoded_bytes().iter().any(|byte| b"\"\n\r".contains(byte)) {
            return Err(ParseError {
                span: Span::at(0),
                message: "a line directive can't spell this file's name".into(),
            });
        }
        let interface = self.name.extension().is_some_and(|extension| extension == "mli");
        Tree::parse(&self.bytes, if interface { Dialect::Interface } else { Dialect::Implementation })
    }
}

impl Outcome<'_> {
    /// One of the user's files.
    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 - LIBRARY.len()]
    }

    /// The new contents of a file, if it changes.
    pub fn rewritten(&self, index: usize) -> Option<Vec<u8>> {
        let (bytes, edits) = (&self.files[index].bytes, &self.edits[index]);
        (!edits.is_empty()).then(|| emit::apply(bytes, Span::new(0, bytes.len() as u32), edits))
    }

    pub fn changed(&self) -> impl Iterator<Item = &File> {
        std::iter::zip(self.files, &self.edits).filter(|(_, edits)| !edits.is_empty()).map(|(file, _)| file)
    }

    pub fn changed_files(&self) -> usize {
        self.changed().count()
    }
}
