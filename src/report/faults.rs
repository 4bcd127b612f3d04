//! The faults of the tool, and what each cost.

use super::location;
use crate::front::LIBRARY;
use crate::front::syntax::Lines;
use crate::pipeline::{Cause, File, Outcome, Setback, Withdrawn};
use crate::reuse::check::Rule;

const OURS: &str = "That is a fault in reuse-ml, not in your program.";

/// A warning for each fault, with its file unless it concerns them all.
pub fn faults<'o>(outcome: &'o Outcome) -> impl Iterator<Item = (Option<&'o File>, String)> {
    let abandoned = outcome.is_abandoned().then(|| {
        (None, format!("Warning: the faults kept coming, so every file is left unchanged.\n{OURS}"))
    });
    refusals(outcome).chain(outcome.setbacks.iter().map(|one| setback(outcome, one))).chain(abandoned)
}

fn setback<'o>(outcome: &'o Outcome, setback: &Setback) -> (Option<&'o File>, String) {
    let (what, left) = match setback.cause {
        Cause::Unproved => ("a checker goes on refusing the edits here", "function"),
        Cause::Overlap => ("two edits overlap here", "file"),
        Cause::Syntax => ("this file does not parse once it is rewritten", "file"),
    };
    let file = outcome.file(setback.file);
    let place = location(file, &Lines::of(&file.bytes), setback.span);
    (Some(file), format!("{place}:\nWarning: {what}.\n{OURS} The {left} is left as it is written."))
}

fn refusals<'o>(outcome: &'o Outcome) -> impl Iterator<Item = (Option<&'o File>, String)> {
    outcome.faults.iter().map(|Withdrawn { file, refusal, function }| {
        let warning = format!(
            "Warning: a checker refuses this reuse ({:?}): {}.\n\
             {OURS} The reuse is left out, with those that rest on it.",
            refusal.rule,
            breach(refusal.rule),
        );
        let Some(file) = file.0.checked_sub(LIBRARY.len()).map(|index| &outcome.files[index]) else {
            let module = LIBRARY[file.0].module.unwrap_or("Stdlib");
            return (None, format!("In our form of {module}.{function}:\n{warning}"));
        };
        let lines = Lines::of(&file.bytes);
        let mut text = format!("{}:\n{warning}", location(file, &lines, refusal.span));
        if refusal.because != refusal.span {
            text += &format!("\n{}:\n  This stands in its way.", location(file, &lines, refusal.because));
        }
        (Some(file), text)
    })
}

fn breach(rule: Rule) -> &'static str {
    match rule {
        Rule::NoCell => "the cell is not at hand here",
        Rule::UsedAfterReuse => "the cell may be used afterwards",
        Rule::ReusedTwice => "the cell may be reused twice",
        Rule::Aliased => "an argument that is given up may overlap another",
        Rule::Sharing => "an argument that is given up may reach one cell twice",
        Rule::Kept => "the cell may be stored, raised or passed to unknown code",
        Rule::Exposed => "unknown code can call this function and keep its argument",
        Rule::Literal => "the copy of a constant could be told from the original",
        Rule::InGuard => "the match may read the cell after its `when`",
        Rule::Limit => "the proof is beyond the checker's limits",
        Rule::Field => "a field would keep its old value",
        Rule::LateRead => "a field may be read after it is overwritten",
        Rule::Place => "something else may hold the tree of a mutable place that is updated",
        Rule::Hole => "a cell could be seen before its hole is filled",
        Rule::Unrolled => "the loop does more than reverse a list of immediates",
        Rule::Stack => "a form of a Stdlib function would need more stack than the original",
        Rule::Layout => "the cells differ in tag, size or layout",
        Rule::Immutable => "the cell may be static or immutable",
        Rule::Barrier => "a store needs the write barrier",
        Rule::Invalid => "the collector could find a field that is no value",
    }
}
