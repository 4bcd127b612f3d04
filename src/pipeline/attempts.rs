//! Runs every stage. A fault of the tool takes its function or its file out of the work, which then starts again.
//! So all that rested on the edits there goes too, and nothing else. It also starts again, with no warning, where a pass
//! has written a `[@tail_mod_cons]` function that gets no loop.

use super::draft::{Draft, Texts};
use super::input::Input;
use super::outcome::{Outcome, Withdrawn};
use super::setback::{Cause, Setback};
use crate::front::LIBRARY;
use crate::front::ids::FileId;
use crate::front::syntax::Span;
use crate::passes::Pass;
use crate::reuse::check::{self, Fault};
use crate::reuse::core::Program;
use crate::reuse::demands;
use crate::reuse::emit::{self, Printed};
use crate::reuse::lower;
use crate::reuse::plan::{self, Options, Plan};
use crate::rewrite::Source;
use rayon::prelude::*;

/// How often the work may start again.
const MAX_ATTEMPTS: usize = 5;

/// Each printed file goes through `tamper`, by which the tests bring faults about.
pub fn run<'i>(
    input: &'i Input,
    options: &Options,
    passes: &[Pass],
    tamper: &(dyn Fn(FileId, Printed) -> Printed + Sync),
) -> Outcome<'i> {
    let (mut faults, mut setbacks, mut attempts) = (Vec::new(), Vec::<Setback>::new(), 0);
    let mut unlooped = Vec::new();
    loop {
        attempts += 1;
        let (mut trees, unparsed) = input.parse();
        // A file that can't be printed can't export a marker either.
        setbacks.iter().filter(|it| it.cause != Cause::Unproved).for_each(|it| trees[it.file.0] = None);
        let mut draft = Draft::new(input, trees);
        draft.left_by_passes.clone_from(&unlooped);
        if let Err(more) = draft.run(if attempts < MAX_ATTEMPTS { passes } else { &[] }, options, &setbacks) {
            setbacks.extend(more);
            continue;
        }
        let terms = draft.lower(options, &setbacks);
        let Draft { project, texts, names, findings, .. } = draft;
        let trees = project.into_trees();
        let mut program = lower::instantiate(terms);
        if program.source.unlooped_items().next().is_some() && attempts < MAX_ATTEMPTS {
            unlooped
                .extend(program.source.unlooped_items().map(|(file, span)| (file, texts.origin(file, span))));
            continue;
        }

        let mut plan = plan::plan_within_budget(&mut program, options);
        let sources = texts.sources(&trees);
        let print = |plan: &Plan| {
            let changed = Vec::from_iter((0..sources.len()).map(|id| texts.changed(FileId(id)).is_some()));
            let printed = emit::emit(&program, plan, &sources, &names, &changed).into_iter().enumerate();
            read_back(
                &texts,
                &sources,
                printed.map(|(id, one)| tamper(FileId(id), one)).skip(LIBRARY.len()).collect(),
            )
        };
        // The checkers seldom refuse anything, so the plan is printed while they work.
        let (mut printed, refused) = rayon::join(|| print(&plan), || check::check(&program, &plan));
        if !refused.is_empty() {
            faults.extend(refused.iter().map(|fault| Withdrawn::of(&program, &texts, fault)));
            let left = check::enforce(&program, options, &mut plan, refused);
            printed = if left.is_empty() { print(&plan) } else { Err(unproved(&program, &texts, &left)) };
        }
        let printed = printed.map_err(|more| setbacks.extend(more)).ok();
        if printed.is_none() && attempts < MAX_ATTEMPTS {
            continue;
        } else if printed.is_none() {
            plan.withdraw(&program, options, |_, _| true);
        }
        faults.sort();
        faults.dedup();
        setbacks.sort();
        setbacks.dedup();
        let (refusals, Input { files, left_out, .. }) = (demands::refusals(&program, &plan), input);
        return Outcome {
            files,
            left_out,
            program,
            plan,
            findings,
            unparsed,
            faults,
            setbacks,
            refusals,
            texts,
            names,
            printed,
        };
    }
}

/// One for each of the user's functions that the checkers go on refusing.
fn unproved(program: &Program, texts: &Texts, faults: &[Fault]) -> Vec<Setback> {
    let source = &program.source;
    let setback = |fault: &Fault| {
        let file = source.item_of(fault.function).file;
        let [region, span] =
            [source.functions[fault.function].span, fault.refusal.span].map(|span| texts.origin(file, span));
        Setback { file, region, span, cause: Cause::Unproved }
    };
    let own = faults.iter().filter(|fault| !source.in_library(fault.function));
    let mut setbacks = Vec::from_iter(own.map(setback));
    setbacks.dedup_by_key(|setback| (setback.file, setback.region));
    setbacks
}

/// The new contents of the user's files, if every one was printed and parses.
fn read_back(
    texts: &Texts,
    sources: &[Option<Source>],
    printed: Vec<Printed>,
) -> Result<Vec<Option<Vec<u8>>>, Vec<Setback>> {
    let setback = |(index, printed): (usize, &Printed)| {
        let file = FileId::of(index);
        match printed {
            Ok(text) => {
                let parsed = sources[file.0]?.tree.check(text.as_ref()?, texts.input.file(file).dialect());
                parsed.is_err().then(|| texts.lost(file, Span::at(0), Cause::Syntax))
            }
            Err(overlap) => Some(texts.lost(file, overlap.0, Cause::Overlap)),
        }
    };
    let setbacks = Vec::from_par_iter(printed.par_iter().with_max_len(1).enumerate().filter_map(setback));
    if setbacks.is_empty() { Ok(printed.into_iter().flatten().collect()) } else { Err(setbacks) }
}
