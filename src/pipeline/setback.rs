//! The faults of the tool that cost a whole function or file its edits.

use super::{File, file_id};
use crate::check::Fault;
use crate::emit::{Overlap, Printed};
use crate::ir::{FileId, FunctionId, Program};
use crate::plan::Plan;
use crate::syntax::{Span, Tree};
use rayon::prelude::*;
use std::collections::BTreeSet;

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

/// One for each of the user's functions that the checkers go on refusing. Where one is left as written
/// already, the cause lies in the edits of a function that it leads to.
pub fn of_faults(program: &Program, plan: &Plan, faults: &[Fault], earlier: &[Setback]) -> Vec<Setback> {
    let source = &program.source;
    let setback = |function: FunctionId, span| Setback {
        file: source.item_of(function).file,
        region: source.functions[function].span,
        span,
        cause: Cause::Unproved,
    };
    let place = |setback: &Setback| (setback.file, setback.region);
    let left: BTreeSet<_> = earlier.iter().map(place).collect();
    let own = faults.iter().filter(|fault| !source.in_library(fault.function));
    let mut setbacks = Vec::from_iter(own.clone().map(|fault| setback(fault.function, fault.refusal.span)));
    let stubborn = own.zip(&setbacks).filter(|(_, setback)| left.contains(&place(setback)));
    let callees = edited_from(program, plan, stubborn.map(|(fault, _)| fault.function).collect());
    setbacks.extend(callees.into_iter().map(|callee| setback(callee, source.functions[callee].span)));
    setbacks.dedup_by_key(|setback| place(setback));
    setbacks
}

/// The user's functions that reuse a cell or call one of our forms, among all that the `pending` ones lead to.
fn edited_from(program: &Program, plan: &Plan, mut pending: Vec<FunctionId>) -> BTreeSet<FunctionId> {
    let source = &program.source;
    let mut reached = BTreeSet::new();
    while let Some(function) = pending.pop() {
        if !source.in_library(function) && reached.insert(function) {
            pending
                .extend(source.functions[function].references.iter().map(|&id| source.references[id].target));
        }
    }
    let edited = plan.variants.values().filter(|variant| {
        !variant.body.reuses.is_empty()
            || variant.links.iter().any(|link| source.in_library(plan.variants[link.1].body.function))
    });
    edited.map(|variant| variant.body.function).filter(|function| reached.contains(function)).collect()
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
