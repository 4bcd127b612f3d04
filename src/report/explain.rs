//! `explain`: each function's memory type, and what becomes of each allocation in it.

use super::location;
use super::memory_types::Slots;
use super::verdicts::{self, Verdict};
use crate::analysis::{Donor, Flag, Guard};
use crate::ir::{AllocId, FileId, Frozen, FunctionId, InstanceId, Origin};
use crate::pipeline::{File, Outcome};
use crate::plan::{AllocPlan, Decline, Failure, StoreKind};
use crate::syntax::{Lines, Span};
use std::collections::BTreeMap;
use std::io::{self, Write};

/// Quoted source is cut at this many characters.
const QUOTE_WIDTH: usize = 48;

struct Page<'o> {
    outcome: &'o Outcome<'o>,
    file: &'o File,
    lines: Lines,
    notes: BTreeMap<Span, String>,
}

pub fn explain(outcome: &Outcome, output: &mut impl Write) -> io::Result<()> {
    let source = &outcome.program.source;
    let page = |file| Page { outcome, file, lines: Lines::of(&file.bytes), notes: BTreeMap::new() };
    let mut pages: BTreeMap<FileId, Page> = outcome
        .files
        .iter()
        .enumerate()
        .map(|(index, file)| (crate::pipeline::file_id(index), page(file)))
        .collect();
    let mut on = |function: FunctionId, write: &mut dyn FnMut(&mut Page)| {
        _ = pages.get_mut(&source.item_of(function).file).map(write)
    };

    // A function is shown at an instance that it is specialised for, if it has one.
    let mut shown: BTreeMap<FunctionId, InstanceId> = BTreeMap::new();
    for variant in outcome.plan.variants.values() {
        let instance = shown.entry(variant.body.function).or_insert(variant.instance);
        *instance = if variant.body.reuses.is_empty() { *instance } else { variant.instance };
    }
    shown.into_iter().for_each(|(function, instance)| on(function, &mut |page| page.function(instance)));
    for (site, verdict) in verdicts::all(outcome) {
        on(source.allocs[site].function, &mut |page| page.allocation(site, verdict));
    }
    for reference in verdicts::stdlib_calls(outcome).into_iter().map(|id| &source.references[id]) {
        on(reference.function, &mut |page| {
            page.note(
                reference.span,
                "is replaced by our own form, which works in place or makes reusable cells",
            )
        });
    }
    for (file, span) in &source.untyped {
        pages
            .get_mut(file)
            .into_iter()
            .for_each(|page| page.note(*span, "is not understood, and is left as it is"));
    }
    for page in pages.values() {
        for (&span, note) in &page.notes {
            writeln!(output, "{}:\n{note}", location(page.file, &page.lines, span))?;
        }
    }
    Ok(())
}

impl Page<'_> {
    fn quote(&self, span: Span) -> String {
        let text = String::from_utf8_lossy(&self.file.bytes[span.range()]);
        let mut chars =
            text.split_whitespace().flat_map(|word| word.chars().chain([' '])).filter(|c| !c.is_control());
        let start: String = chars.by_ref().take(QUOTE_WIDTH).collect();
        format!("`{}{}`", start.trim_end(), if chars.nth(1).is_some() { "…" } else { "" })
    }

    fn cite(&self, span: Span) -> String {
        format!("{} (line {})", self.quote(span), self.lines.line(span.start))
    }

    fn note(&mut self, span: Span, text: &str) {
        let line = format!("  {} {text}\n", self.quote(span));
        self.notes.entry(span).or_default().push_str(&line);
    }

    fn function(&mut self, id: InstanceId) {
        let (program, plan, slots) = (&self.outcome.program, &self.outcome.plan, Slots::of(self.outcome, id));
        let function = &program.source.functions[program.instances[id].function];
        if let Some((binding, ty)) = function.binding.as_ref().zip(slots.memory_type()) {
            let legend: String = slots.legend().iter().map(|line| format!("\n    {line}")).collect();
            self.note(binding.name, &format!("has the memory type {ty}{legend}"));
        }
        for call in plan.instances[id].calls.iter().filter(|call| matches!(call.callee, Origin::Mention(_))) {
            let used: Vec<_> = plan.instances[call.target]
                .used
                .iter()
                .filter(|flag| matches!(flag, Flag::Owned(_) | Flag::Unshared(_)))
                .collect();
            let guard = |&flag: &Flag| {
                slots.guard(
                    call.passed().find(|passed| passed.0 == flag).map_or(Guard::NEVER, |passed| passed.1),
                )
            };
            if !used.is_empty() {
                let callee = Slots::of(self.outcome, call.target);
                let (names, guards): (Vec<_>, Vec<_>) =
                    used.iter().map(|flag| (callee.flag(*flag), guard(flag))).unzip();
                self.note(
                    call.span,
                    &format!("passes [{}] for the callee's [{}]", guards.join(", "), names.join(", ")),
                );
            }
        }
    }

    fn allocation(&mut self, id: AllocId, verdict: Verdict) {
        let text = match verdict {
            Verdict::Reuses(instance, plan) => self.reuse(instance, plan),
            Verdict::Unpromised(instance, plan) => {
                let guard = plan.outcome.as_ref().map_or(Guard::NEVER, |(gift, _)| gift.guard);
                format!(
                    "is declined (callers): no call that can be rewritten {}",
                    Slots::of(self.outcome, instance).promise(guard)
                )
            }
            Verdict::Declined(why) => format!("is declined {}", self.decline(why)),
            Verdict::Frozen(why) => format!("is declined {}", frozen(why)),
            Verdict::Failed(Failure::Budget) => {
                "is declined (budget): its function used up its steps of analysis".into()
            }
            Verdict::Failed(Failure::UnorderedRef) => {
                "is declined (order): its function assigns a local ref in an order that is not known".into()
            }
        };
        self.note(self.outcome.program.source.allocs[id].span, &text);
    }

    fn reuse(&self, instance: InstanceId, plan: &AllocPlan) -> String {
        let (program, slots) = (&self.outcome.program, Slots::of(self.outcome, instance));
        let (site, Ok((gift, stores))) = (&program.source.allocs[plan.site], &plan.outcome) else {
            return String::new();
        };
        let cell = match gift.donor {
            Donor::Matched(cell) => {
                format!("the cell of {}", self.cite(program.source.cells[cell].places[0].span))
            }
            Donor::Base => format!("the cell of {}", self.cite(site.base.unwrap_or_default())),
            Donor::Spare => "a cell from its caller".into(),
        };
        let when = match gift.guard {
            Guard::ALWAYS => "always".into(),
            guard => format!("when {}: the caller {}", slots.guard(guard), slots.promise(guard)),
        };
        let fields = &program.types.constructor(site.constructor).fields;
        let stores = stores.iter().map(|(store, unchanged)| {
            let field = fields[store.field]
                .label
                .as_ref()
                .map_or(format!("field {}", store.field), |label| format!("`{label}`"));
            let how = match store.kind {
                _ if *unchanged != Guard::NEVER => " unless the caller's cell holds it",
                StoreKind::Immediate | StoreKind::Float => " without the barrier",
                StoreKind::IfChanged => " if it changed",
                StoreKind::Barrier => "",
            };
            field + how
        });
        let stores = stores.collect::<Vec<_>>().join(", ");
        format!(
            "reuses {cell}\n    {when}\n    stores {}",
            if stores.is_empty() { "nothing" } else { &stores }
        )
    }

    fn decline(&self, why: Decline) -> String {
        let somewhere = |span: Span, fallback: &str| {
            if span.range().is_empty() { fallback.into() } else { self.cite(span) }
        };
        match why {
            Decline::Literal => "(literal): it is allocated once, by the compiler".into(),
            Decline::InGuard => "(guard): the match may still read its cells after a `when`".into(),
            Decline::NoCell => "(no cell): no matched cell in scope has the same tag and size".into(),
            Decline::NotOurs(span) => {
                format!(
                    "(shared): the cell of {} may be static, global, mutable state, or from opaque code",
                    somewhere(span, "the record")
                )
            }
            Decline::Escapes(span) => {
                format!("(escapes): the cell may be kept by {}", somewhere(span, "other code"))
            }
            Decline::StillUsed(span) => format!(
                "(still used): the cell may be needed by {}",
                somewhere(span, "the function's result")
            ),
            Decline::Cost => "(cost): its stores would take longer than the allocation".into(),
            Decline::Refused => {
                "(refused): a checker could not prove it, which is a fault in reuse-ml".into()
            }
            Decline::SwitchedOff => "(switched off): the settings turn reuse off in its function".into(),
            Decline::Taken => "(taken): the dead cell goes to another allocation or call".into(),
        }
    }
}

fn frozen(why: Frozen) -> &'static str {
    match why {
        Frozen::Virtual | Frozen::Literal => "(literal): the compiler does not allocate it here",
        Frozen::Polymorphic => "(polymorphic): it must stay a plain value for its type to be generalised",
        Frozen::Interfering => "(order): one operand may read a ref that another writes",
        Frozen::TypeDirected => "(type-directed): its names depend on a type that a helper would not know",
        Frozen::Mutable => "(mutable): it has a mutable field",

        Frozen::Layout => "(layout): it may be unboxed or a flat record of floats, or is too wide",
        Frozen::Off => "(off): its function is to be left as it is written",
        Frozen::Attribute => "(attribute): an attribute depends on its text",
    }
}
