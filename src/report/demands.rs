//! The errors about annotations: those that are written wrongly, and the demands that are not proved.

use super::location;
use super::snippet::{Label, snippet};
use super::text::{count, excerpt};
use crate::front::syntax::{AnnotationKind, Flaw, Lines, Mistake, Span};
use crate::pipeline::{File, Outcome};
use crate::report::reasons::{self, Reason};
use crate::reuse::core::Expense;
use crate::reuse::demands::{self, Cause, Idle, Refusal};
use crate::reuse::plan::{Decline, Failure, Obstacle};
use std::fmt;

pub struct AnnotationError<'o> {
    /// The annotation, then the way to what blocks it.
    remarks: Vec<(&'o File, Span, String)>,
    hint: String,
}

/// In the order of the source.
pub fn annotation_errors<'o>(outcome: &'o Outcome) -> Vec<AnnotationError<'o>> {
    let mistakes = outcome.program.source.demands.mistakes.iter();
    let mut errors: Vec<_> = mistakes
        .map(|&(file, found)| {
            mistake(outcome.file(file), &Mistake { span: outcome.origin(file, found.span), ..found })
        })
        .collect();
    errors.extend(outcome.refusals.iter().map(|found| refusal(outcome, found)));
    errors.extend(outcome.unparsed.iter().filter_map(|(file, _)| unread(file)));
    errors.sort_by_key(|error| (&error.remarks[0].0.path, error.remarks[0].1));
    errors
}

/// The whole lines that `check` prints when no demand is refused.
pub fn checked(outcome: &Outcome) -> String {
    let source = &outcome.program.source;
    let idle = demands::idle(&outcome.program, &outcome.plan);
    let mut text = count(source.demands.all.len() - idle.len(), "demand holds", "demands hold");
    if !idle.is_empty() {
        text += &format!(", {} no effect", count(idle.len(), "has", "have"));
    }
    text += &format!("; {}", super::summary_with(outcome, "would change"));
    for Idle { demand, uncalled } in idle {
        let demand = &source.demands.all[demand];
        let (file, span) = (outcome.file(demand.file), outcome.origin(demand.file, demand.annotation.span));
        let name = source.outwards(uncalled).find_map(|id| source.qualified_name(id));
        text += &format!(
            "{}:\n  {} has no effect: nothing in the project calls {}, and other callers get it as it is \
             written, with all that it allocates.\n",
            location(file, &Lines::of(&file.bytes), span),
            quote(file, span),
            name.map_or("its function".into(), |name| format!("`{name}`")),
        );
    }
    text
}

impl AnnotationError<'_> {
    pub fn files(&self) -> impl Iterator<Item = &File> {
        self.remarks.iter().map(|remark| remark.0)
    }
}

impl fmt::Display for AnnotationError<'_> {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        for (index, (file, span, words)) in self.remarks.iter().enumerate() {
            let (lines, label) = (Lines::of(&file.bytes), Label { span: *span, text: "", primary: true });
            let source = snippet(&file.bytes, &lines, &[label], false);
            let start = if index == 0 { "Error: " } else { "  " };
            writeln!(output, "{}:\n{source}\n{start}{words}", location(file, &lines, *span))?;
        }
        write!(output, "Hint: {}", self.hint)
    }
}

fn quote(file: &File, span: Span) -> String {
    format!("`{}`", excerpt(&file.bytes[span.range()]))
}

/// How an annotation is spelt, and where it goes.
fn usage(kind: AnnotationKind) -> (&'static str, &'static str) {
    match kind {
        AnnotationKind::At => {
            ("[@reuse.at x]", "follows an allocation and names a variable, as in `(h :: t) [@reuse.at l]`")
        }
        AnnotationKind::Consume => (
            "[@reuse.consume]",
            "follows the keyword `match` or `function`, as in `match[@reuse.consume] l with`",
        ),
        AnnotationKind::InPlace => (
            "[@@reuse.in_place]",
            "follows the definition of a function, as in `let f x = ... [@@reuse.in_place]`",
        ),
        AnnotationKind::Off => ("[@@reuse.off]", "follows the definition of a function or a module"),
        AnnotationKind::OffFromHere => ("[@@@reuse.off]", "stands alone, and covers the rest of the file"),
    }
}

fn mistake<'o>(file: &'o File, mistake: &Mistake) -> AnnotationError<'o> {
    let (written, (nearest, place)) = (quote(file, mistake.span), usage(mistake.nearest));
    let words = match mistake.flaw {
        Flaw::Name => format!("{written} is not an annotation; the nearest is `{nearest}`"),
        Flaw::Place => format!("{written} is misplaced"),
        Flaw::Payload if mistake.nearest == AnnotationKind::At => format!("{written} must name one variable"),
        Flaw::Payload => format!("{written} takes no argument"),
        Flaw::Repeated => format!("{written} repeats an annotation on the same code"),
    };
    let mut hint = format!("`{nearest}` {place}");
    if let Some(fitting) = mistake.fitting.filter(|&fitting| fitting != mistake.nearest) {
        hint += &format!("; the one that fits here is `{}`", usage(fitting).0);
    }
    AnnotationError { remarks: vec![(file, mistake.span, words)], hint }
}

/// A file that is left unchanged would break its demands in silence.
fn unread(file: &File) -> Option<AnnotationError<'_>> {
    let find = |name: &str| {
        let start = memchr::memmem::find(&file.bytes, name.as_bytes())?;
        Some(Span::new(start as u32, (start + name.len()) as u32))
    };
    let span = ["@reuse.at", "@reuse.consume", "@reuse.in_place"].into_iter().filter_map(find).min()?;
    let words = "this demand is not proved, because its file is not analysed".into();
    Some(AnnotationError {
        remarks: vec![(file, span, words)],
        hint: "mend what is reported about the file".into(),
    })
}

fn refusal<'o>(outcome: &'o Outcome, refusal: &Refusal) -> AnnotationError<'o> {
    let demand = &outcome.program.source.demands.all[refusal.demand];
    let (file, annotation) = (outcome.file(demand.file), &demand.annotation);
    let [span, variable] =
        [annotation.span, annotation.variable].map(|span| outcome.origin(demand.file, span));
    let claim = match annotation.kind {
        AnnotationKind::At => {
            format!("this allocation can take the cell of {}", quote(file, variable))
        }
        AnnotationKind::Consume => "the matched cell is dead afterwards".into(),
        _ => "this function allocates nothing".into(),
    };
    let words = format!("{} does not hold: it can't be proved that {claim}", quote(file, span));
    let (mut remarks, mut hint) = (vec![(file, span, words)], "");
    for step in &refusal.steps {
        let (span, file, words);
        span = outcome.origin(step.file, step.span);
        (file, (words, hint)) = (outcome.file(step.file), describe(outcome, step.cause));
        match remarks.last_mut().filter(|last| std::ptr::eq(last.0, file) && last.1 == span) {
            Some(last) => last.2 += &format!("\n  {words}"),
            None => remarks.push((file, span, words)),
        }
    }
    AnnotationError { remarks, hint: hint.into() }
}

/// What to say under the source of a step, and the hint if it is the last.
fn describe(outcome: &Outcome, cause: Cause) -> (String, &'static str) {
    let (words, hint) = match cause {
        Cause::Gives(argument) => {
            let name = argument.map(|var| outcome.variable(var));
            let name = name
                .filter(|name| !name.is_empty())
                .map_or("its argument".into(), |name| format!("`{name}`"));
            return (format!("This call must give up {name}."), "");
        }
        Cause::Calls => ("It runs this call.", ""),
        Cause::Allocates => ("This allocation must take a dead cell.", ""),
        Cause::Obstacle(Obstacle::Declined(why)) => return declined(why),
        Cause::Obstacle(Obstacle::NotMatched) => (
            "No pattern around it has taken that variable apart.",
            "match the variable against its constructor, and allocate in that branch, outside any `fun` or loop",
        ),
        Cause::Obstacle(Obstacle::OtherShape) => (
            "The two cells differ in tag, size or layout.",
            "name a cell of the same constructor, or of one with the same position and number of fields",
        ),
        Cause::Aliased => (
            "Another argument may hold the same cells.",
            "pass values that have no cell in common, or copy one of them first",
        ),
        Cause::Sharing => (
            "The value may reach one of its cells by two paths.",
            "build the value with no part used twice, or copy it first",
        ),
        Cause::Closed => (
            "It can only reach the function as it is written.",
            "call the function by its name, from code that is not `[@@reuse.off]`, through a plain signature",
        ),
        Cause::Returned => (
            "The cell may be part of what this function returns.",
            "keep the old value out of the result, or build its first cell again",
        ),
        Cause::Global => ("This top-level value is shared by the whole program.", reasons::SHARED.hint),
        Cause::Escapes => (
            "The function gets to code that is not known, which may keep its arguments.",
            "call the function directly, or pass it only to functions of the project and of Stdlib's `List`",
        ),
        Cause::Frozen(why) => return because("This must stay as it is written", why.into()),
        Cause::Failed(Failure::Budget) => return because("This is not analysed", reasons::BUDGET),
        Cause::Failed(Failure::UnorderedRef) => return because("This is not analysed", reasons::ORDER),
        Cause::Expense(expense) => expensive(expense),
        Cause::Stdlib => {
            ("This call of Stdlib may allocate.", "write a function that works in place instead")
        }
        Cause::Unbound => (
            "This is not a local variable.",
            "name the variable that is matched, or name a part of the pattern with `as`",
        ),
        Cause::NothingToConsume => (
            "No branch of this match has a cell.",
            "remove the annotation, or match a value that is allocated",
        ),
        Cause::NotInOutput => (
            "Not every call of the project would reach a form of this that works in place.",
            "call the function by its name; `reuse-ml explain` shows what each call gives up",
        ),
    };
    (words.into(), hint)
}

fn because(fact: &str, reason: Reason) -> (String, &'static str) {
    (format!("{fact}: {}.", reason.meaning), reason.hint)
}

fn declined(why: Decline) -> (String, &'static str) {
    match why {
        Decline::StillUsed(_) => ("The cell may still be used here.".into(), reasons::STILL_USED.hint),
        Decline::Escapes(_) => ("This may keep the cell.".into(), reasons::ESCAPES.hint),
        other => because("No cell is free", other.into()),
    }
}

fn expensive(expense: Expense) -> (&'static str, &'static str) {
    match expense {
        Expense::Closure => (
            "This allocates a closure.",
            "define the function at the top level, pass it what it captures, and apply it to all its arguments",
        ),
        Expense::BoxedFloat => {
            ("This may allocate a box for a float.", "keep floats in a record that has only float fields")
        }
        Expense::Block => {
            ("This allocates a block that can't be reused.", "make it in the caller, and pass it in")
        }
        Expense::Operation => ("This operation may allocate.", "move it to the caller"),
        Expense::Application { .. } => (
            "This calls a function that is not known, and so may allocate.",
            "make that function's source part of the project, or move the call to the caller",
        ),
        Expense::NotUnderstood => (
            "This is not understood.",
            "use plain functions and data here, and make the modules that they name part of the project",
        ),
    }
}
