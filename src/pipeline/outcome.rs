//! What a run gives. The spans of its program and its plan are in the text that the passes printed.

use super::draft::Texts;
use super::input::{File, LeftOut};
use super::setback::Setback;
use crate::front::ids::FileId;
use crate::front::syntax::{ParseError, Span};
use crate::passes::{Finding, Subject};
use crate::reuse::check::{Fault, Refusal};
use crate::reuse::core::{FunctionId, Program, Var};
use crate::reuse::demands;
use crate::reuse::plan::Plan;
use crate::rewrite::Names;

pub struct Outcome<'i> {
    pub files: &'i [File],
    pub left_out: &'i [LeftOut],
    pub program: Program,
    pub plan: Plan,
    /// What the passes did and declined, in the order of the user's text.
    pub findings: Vec<Finding>,
    /// The files that don't parse, and so stay as they are.
    pub unparsed: Vec<(&'i File, ParseError)>,
    pub faults: Vec<Withdrawn>,
    /// What was left as written because of a fault.
    pub setbacks: Vec<Setback>,
    /// The demands that the plan does not meet.
    pub refusals: Vec<demands::Refusal>,
    pub(super) texts: Texts<'i>,
    pub(super) names: Names,
    /// The new contents of each file that changes.
    pub(super) printed: Option<Vec<Option<Vec<u8>>>>,
}

/// What the checkers took out of the plan. Its spans are in the user's text.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Withdrawn {
    pub file: FileId,
    pub refusal: Refusal,
    pub function: String,
}

impl Withdrawn {
    pub(super) fn of(program: &Program, texts: &Texts, &Fault { function, refusal }: &Fault) -> Self {
        let file = program.source.item_of(function).file;
        let [span, because] = [refusal.span, refusal.because].map(|span| texts.origin(file, span));
        Self {
            file,
            refusal: Refusal { span, because, ..refusal },
            function: program.source.functions[function].name.to_string(),
        }
    }
}

impl Outcome<'_> {
    /// One of the user's files.
    pub fn file(&self, id: FileId) -> &File {
        self.texts.input.file(id)
    }

    /// The user's text that a span of the program stands for.
    pub fn origin(&self, file: FileId, span: Span) -> Span {
        self.texts.origin(file, span)
    }

    /// The same, for a span in a function.
    pub fn origin_in(&self, function: FunctionId, span: Span) -> (FileId, Span) {
        let file = self.program.source.item_of(function).file;
        (file, self.origin(file, span))
    }

    /// Whether a construct is the user's, and not one that a pass has made up.
    pub fn is_written(&self, file: FileId, span: Span) -> bool {
        self.texts.is_written(file, span)
    }

    /// The origin of a construct in a function, unless a pass has made it up.
    pub fn written(&self, function: FunctionId, span: Span) -> Option<(FileId, Span)> {
        Some(self.origin_in(function, span)).filter(|origin| self.texts.is_written(origin.0, span))
    }

    /// As the user wrote it. It is empty for a variable that the source does not name.
    pub fn variable(&self, var: Var) -> &str {
        self.names.original(&self.program.source.variables[var].name)
    }

    /// The new contents of a file, if it changes.
    pub fn rewritten(&self, index: usize) -> Option<Vec<u8>> {
        self.printed.as_ref()?[index].clone()
    }

    pub fn changed(&self) -> impl Iterator<Item = &File> {
        let texts = std::iter::zip(self.files, self.printed.iter().flatten());
        texts.filter(|(_, text)| text.is_some()).map(|(file, _)| file)
    }

    /// Whether faults of the tool kept coming, so that no file is edited.
    pub fn is_abandoned(&self) -> bool {
        self.printed.is_none()
    }

    pub fn has_faults(&self) -> bool {
        !(self.faults.is_empty() && self.setbacks.is_empty())
    }

    pub fn removed_closures(&self) -> usize {
        self.findings.iter().filter(|one| one.subject == Subject::Closure && one.change().is_some()).count()
    }

    pub fn changed_files(&self) -> usize {
        self.changed().count()
    }
}
