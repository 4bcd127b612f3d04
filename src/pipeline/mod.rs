//! The passes in order, from the bytes of a project to its plan and its edits. No file is touched here.

mod setback;
#[cfg(test)]
mod tests;

pub use setback::{Cause, Setback};

use crate::front::syntax::{Dialect, ParseError, Span, Tree};
use crate::reuse::check::{self, Fault, Faults};
use crate::reuse::core::{FileId, Program};
use crate::reuse::demands::{self, Refusal};
use crate::reuse::emit::{self, Printed, Source};
use crate::reuse::lower::{self, LIBRARY, Spared, Unit};
use crate::reuse::plan::{self, Options, Plan};
use rayon::prelude::*;
use std::path::PathBuf;

/// How often the work may start again after faults of the tool.
const MAX_ATTEMPTS: usize = 5;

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
    /// Those of installed libraries, which take the ids after `files`.
    pub interfaces: Vec<File>,
    pub units: Vec<Unit>,
    pub left_out: Vec<LeftOut>,
}

pub struct Outcome<'i> {
    pub files: &'i [File],
    pub left_out: &'i [LeftOut],
    pub program: Program,
    pub plan: Plan,
    /// The files that don't parse, and so stay as they are.
    pub unparsed: Vec<(&'i File, ParseError)>,
    /// What the checkers took out of the plan.
    pub faults: Vec<Fault>,
    /// What was left as written because of a fault.
    pub setbacks: Vec<Setback>,
    /// The demands that the plan does not meet.
    pub refusals: Vec<Refusal>,
    /// The new contents of each file that changes.
    texts: Option<Vec<Option<Vec<u8>>>>,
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
    run_with(input, options, emit::emit)
}

/// A fault of the tool takes its function or its file out of the work, which then starts again. So all
/// that rested on the edits there goes too, and nothing else.
fn run_with<'i>(
    input: &'i Input,
    options: &Options,
    emit: impl Fn(&Program, &Plan, &[Option<Source>]) -> Vec<Printed>,
) -> Outcome<'i> {
    let parsed = parse(&input.files);
    let interfaces = Vec::from_par_iter(input.interfaces.par_iter().map(File::parse));
    let mut trees: Vec<_> = parsed.iter().chain(&interfaces).map(|tree| tree.as_ref().ok()).collect();
    let (mut faults, mut setbacks) = (Vec::new(), Vec::<Setback>::new());
    let mut attempts = 0;
    let (program, plan, texts) = loop {
        // A file that can't be printed can't export a marker either.
        setbacks.iter().filter(|it| it.cause != Cause::Unproved).for_each(|it| trees[it.file.0] = None);
        let sources = sources(&input.files, &trees);
        let faulty: Vec<_> = setbacks.iter().map(|setback| (setback.file, setback.region)).collect();
        let spared = Spared { names: &options.off, faulty: &faulty };
        let mut program = lower::lower(&trees, &input.units, spared, &options.switches);
        let mut plan = plan::plan_within_budget(&mut program, options);
        let Faults { first, left } = check::enforce(&program, options, &mut plan);
        faults.extend(first);
        let texts = match left.is_empty() {
            true => {
                setback::read_back(&input.files, emit(&program, &plan, &sources).split_off(LIBRARY.len()))
            }
            false => Err(setback::of_faults(&program, &left)),
        };
        match texts {
            Ok(texts) => break (program, plan, Some(texts)),
            Err(more) => setbacks.extend(more),
        }
        attempts += 1;
        if attempts == MAX_ATTEMPTS {
            plan.withdraw(&program, options, |_, _| true);
            break (program, plan, None);
        }
    };
    faults.sort();
    faults.dedup();
    setbacks.sort();
    setbacks.dedup();
    let refusals = demands::refusals(&program, &plan);
    let errors = parsed.into_iter().skip(LIBRARY.len()).map(Result::err);
    let unparsed = input.files.iter().zip(errors).filter_map(|(file, error)| Some((file, error?))).collect();
    let Input { files, left_out, .. } = input;
    Outcome { files, left_out, program, plan, unparsed, faults, setbacks, refusals, texts }
}

fn sources<'a>(files: &'a [File], trees: &[Option<&'a Tree>]) -> Vec<Option<Source<'a>>> {
    let library =
        LIBRARY.iter().map(|file| (&b""[..], file.text.as_bytes(), Some(file.module.unwrap_or("Stdlib"))));
    let files = files.iter().map(|file| (file.name.as_os_str().as_encoded_bytes(), &file.bytes[..], None));
    let source =
        |((name, bytes, module), tree): (_, &Option<_>)| Some(Source { name, bytes, tree: (*tree)?, module });
    library.chain(files).zip(trees).map(source).collect()
}

impl File {
    fn parse(&self) -> Result<Tree, ParseError> {
        if self.name.as_os_str().as_encoded_bytes().iter().any(|byte| b"\"\n\r".contains(byte)) {
            return Err(ParseError {
                span: Span::at(0),
                message: "a line directive can't spell this file's name".into(),
            });
        }
        Tree::parse(&self.bytes, self.dialect())
    }

    fn dialect(&self) -> Dialect {
        let interface = self.name.extension().is_some_and(|extension| extension == "mli");
        if interface { Dialect::Interface } else { Dialect::Implementation }
    }
}

impl Outcome<'_> {
    /// One of the user's files.
    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 - LIBRARY.len()]
    }

    /// The new contents of a file, if it changes.
    pub fn rewritten(&self, index: usize) -> Option<Vec<u8>> {
        self.texts.as_ref()?[index].clone()
    }

    pub fn changed(&self) -> impl Iterator<Item = &File> {
        let texts = std::iter::zip(self.files, self.texts.iter().flatten());
        texts.filter(|(_, text)| text.is_some()).map(|(file, _)| file)
    }

    /// Whether faults of the tool kept coming, so that no file is edited.
    pub fn is_abandoned(&self) -> bool {
        self.texts.is_none()
    }

    pub fn has_faults(&self) -> bool {
        !(self.faults.is_empty() && self.setbacks.is_empty())
    }

    pub fn changed_files(&self) -> usize {
        self.changed().count()
    }
}
