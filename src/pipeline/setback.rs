//! The faults of the tool that cost a whole function or file its edits.

use super::{File, file_id};
use crate::front::syntax::{Span, Tree};
use crate::reuse::check::Fault;
use crate::reuse::core::{FileId, Program};
use crate::reuse::emit::{Overlap, Printed};
use rayon::prelude::*;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Setback {
    pub file: FileId,
    /// What stays as it is written.
    pub region: Span,
    /// Where the fault showed.
    pub span: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Unproved,
    Overlap,
    Syntax,
}

/// One for each of the user's functions that the checkers go on refusing.
pub fn of_faults(program: &Program, faults: &[Fault]) -> Vec<Setback> {
    let source = &program.source;
    let setback = |fault: &Fault| Setback {
        file: source.item_of(fault.function).file,
        region: source.functions[fault.function].span,
        span: fault.refusal.span,
        cause: Cause::Unproved,
    };
    let own = faults.iter().filter(|fault| !source.in_library(fault.function));
    let mut setbacks = Vec::from_iter(own.map(setback));
    setbacks.dedup_by_key(|setback| (setback.file, setback.region));
    setbacks
}

/// The new contents of the files, if every one was printed and parses.
pub fn read_back(files: &[File], printed: Vec<Printed>) -> Result<Vec<Option<Vec<u8>>>, Vec<Setback>> {
    let setback = |(index, (file, printed)): (usize, (&File, &Printed))| {
        let region = Span::new(0, file.bytes.len() as u32);
        let (span, cause) = match printed {
            Ok(None) => return None,
            Ok(Some(text)) => {
                Tree::parse(text, file.dialect()).err().map(|_| (Span::at(0), Cause::Syntax))?
            }
            // The overlap may lie in one of our forms, whose places are not this file's.
            Err(Overlap(span)) => (if region.contains(*span) { *span } else { Span::at(0) }, Cause::Overlap),
        };
        Some(Setback { file: file_id(index), region, span, cause })
    };
    let setbacks: Vec<_> = files.par_iter().zip(&printed).enumerate().filter_map(setback).collect();
    if setbacks.is_empty() { Ok(printed.into_iter().flatten().collect()) } else { Err(setbacks) }
}
