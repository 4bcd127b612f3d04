//! The notes on functions, on their calls, and on the edits that are not reuses.

use super::model::{Function, Note, Remark, RemarkKind};
use super::places::Places;
use crate::report::memory_types::Slots;
use crate::report::omissions;
use crate::report::signatures::{self, Sharing};
use crate::report::verdicts;
use crate::reuse::analysis::{Flag, Guard};
use crate::reuse::core::{FunctionId, InstanceId, Limit, Origin};
use crate::reuse::plan::CallPlan;
use crate::reuse::sharing;
use std::collections::{BTreeMap, BTreeSet};

/// Each function's memory type and sharing signature, and the flags that its calls pass.
pub fn describe(places: &Places) -> (Vec<Function>, Vec<Remark>) {
    let (source, plan) = (&places.outcome.program.source, &places.outcome.plan);
    // A function is shown at an instance that it is specialised for, if it has one.
    let mut shown: BTreeMap<FunctionId, InstanceId> = BTreeMap::new();
    for variant in plan.variants.values().filter(|variant| !source.in_library(variant.body.function)) {
        let instance = shown.entry(variant.body.function).or_insert(variant.instance);
        *instance = if variant.body.reuses.is_empty() { *instance } else { variant.instance };
    }
    let signatures = sharing::signatures(&places.outcome.program);
    let (mut functions, mut remarks) = (Vec::new(), Vec::new());
    for (id, instance) in shown {
        let slots = Slots::of(places.outcome, instance);
        let general = source.generals.get(id).copied().unwrap_or(instance);
        let sharing = signatures::describe(places.outcome, general, signatures[general]);
        functions.extend(function(places, id, &slots, sharing));
        remarks
            .extend(plan.instances[instance].calls.iter().filter_map(|call| flags(places, id, &slots, call)));
    }
    (functions, remarks)
}

fn function(places: &Places, id: FunctionId, slots: &Slots, sharing: Option<Sharing>) -> Option<Function> {
    let written =
        Some(&places.outcome.program.source.functions[id]).filter(|function| !function.is_generated)?;
    let binding = written.binding.as_ref()?;
    let memory_type = slots.memory_type()?;
    let note = places.note(id, binding.name, format!("has the memory type {memory_type}"));
    let mut details = slots.legend();
    if let Some(Sharing { words, signature }) = &sharing {
        details.extend([words.clone(), format!("sharing signature: {signature}")]);
    }
    Some(Function { note: Note { details, ..note }, memory_type, sharing })
}

fn flags(places: &Places, caller: FunctionId, slots: &Slots, call: &CallPlan) -> Option<Remark> {
    let used = places.outcome.plan.instances[call.target].used.iter();
    let used: Vec<_> = used.filter(|flag| matches!(flag, Flag::Owned(_) | Flag::Unshared(_))).collect();
    if used.is_empty() || !matches!(call.callee, Origin::Mention(_)) {
        return None;
    }
    let callee = Slots::of(places.outcome, call.target);
    let guard = |flag| call.passed().find(|passed| passed.0 == flag).map_or(Guard::NEVER, |passed| passed.1);
    let (names, guards): (Vec<_>, Vec<_>) =
        used.iter().map(|&flag| (callee.flag(flag), slots.guard(guard(flag)))).unzip();
    let message = format!("passes [{}] for the callee's [{}]", guards.join(", "), names.join(", "));
    Some(Remark::new(RemarkKind::Flags, places.note(caller, call.span, message)))
}

/// The names and literals that are edited, and the code that is not understood.
pub fn edits(places: &Places) -> Vec<Remark> {
    let (source, plan) = (&places.outcome.program.source, &places.outcome.plan);
    let variants = || plan.variants.values().filter(|variant| !source.in_library(variant.body.function));
    let redirected = variants().flat_map(|variant| &variant.links).filter(|&&(reference, variant)| {
        plan.originals.get(source.references[reference].target).is_some_and(|&original| original != variant)
    });
    let redirected: BTreeSet<_> = redirected.map(|link| link.0).collect();
    let references = [
        (
            RemarkKind::Variant,
            redirected,
            "may name a variant here, which counts on what this use of it gives up",
        ),
        (
            RemarkKind::Stdlib,
            verdicts::stdlib_calls(places.outcome),
            "is replaced by our own form, which works in place or makes reusable cells",
        ),
    ];
    let mut remarks = Vec::new();
    for (kind, references, message) in references {
        let references = references.into_iter().map(|id| &source.references[id]);
        remarks.extend(references.map(|at| Remark::new(kind, places.note(at.function, at.span, message))));
    }
    let literals: BTreeSet<_> = variants().flat_map(|variant| &variant.body.literals).collect();
    for site in literals.into_iter().map(|&id| &source.allocs[id]) {
        let message = "is a literal that may be allocated afresh, so that its cell can be reused";
        remarks.push(Remark::new(RemarkKind::Literal, places.note(site.function, site.span, message)));
    }
    let omitted = source.outermost.iter().flat_map(|(&(file, _), outermost)| {
        outermost.omissions.iter().map(move |(&cause, &span)| {
            (file, span, format!("is not analysed: {}", omissions::because(places.outcome, file, cause)))
        })
    });
    let limits = BTreeSet::from_iter(&source.limits)
        .into_iter()
        .map(|&(file, span, limit)| (file, span, reached(limit)));
    for (file, span, message) in
        omitted.chain(limits).filter(|item| !item.0.in_library() && places.outcome.is_written(item.0, item.1))
    {
        let place = places.in_file(file, span);
        let note = Note { place, function: None, message, details: Vec::new(), related: Vec::new() };
        remarks.push(Remark::new(RemarkKind::Opaque, note));
    }
    remarks
}

fn reached(limit: Limit) -> String {
    let cost = match limit {
        Limit::Nesting | Limit::Literal | Limit::Gates => "is not followed",
        Limit::Copies => "gets no variant and no loop",
        Limit::Loops => "assigns a ref that is not followed",
        Limit::Names => "and the file's later `include`s and signatures are opaque",
        Limit::Closures | Limit::Captures => "passes a function that is not followed",
        Limit::Instances => "is not followed at its own types",
        Limit::TypeDepth | Limit::Kinds => "has a type that is not followed",
    };
    format!("{cost}: {}", omissions::past(limit))
}
