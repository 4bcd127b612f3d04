//! The plan as text.

use super::names::{Counts, Locals, Names, list};
use crate::reuse::analysis::{Flag, Guard, Summary, Widened, slot_kinds};
use crate::reuse::core::{InstanceId, Program};
use crate::reuse::plan::{AllocPlan, CallPlan, Decline, Kept, Plan, Store, Variant, VariantId};
use la_arena::ArenaMap;

/// For each of the user's instances that deals with cells: its memory type, what is decided under which flags,
/// and the variants that differ from the source.
pub fn plan(program: &Program, plan: &Plan) -> String {
    let names = Names::of(program);
    let variants = variant_names(&names, plan);
    let mut by_instance = ArenaMap::<InstanceId, Vec<VariantId>>::default();
    plan.variants.iter().for_each(|(id, variant)| by_instance.entry(variant.instance).or_default().push(id));
    let instance = |id: InstanceId| {
        let (own, slots) = (&plan.instances[id], Slots::of(&names, id));
        let mut lines = slots.summary(&plan.summaries[id]);
        lines.extend(own.failure.map(|failure| format!("failed: {failure:?}")));
        lines.extend(own.allocs.iter().map(|alloc| slots.alloc(alloc, plan)));
        lines.extend(own.calls.iter().filter_map(|call| slots.call(call)));
        for &variant in by_instance.get(id).into_iter().flatten() {
            let edits = slots.locals.edits(&plan.variants[variant], &variants);
            lines.extend((!edits.is_empty()).then(|| format!("variant {}", variants[variant])));
            lines.extend(edits.iter().map(|edit| format!("  {edit}")));
        }
        (!lines.is_empty()).then(|| format!("{}\n  {}\n", names.instance(id), lines.join("\n  ")))
    };
    list(names.own().into_iter().filter_map(instance), "\n")
}

/// A local function's first variant counts as its original.
fn variant_names(names: &Names, plan: &Plan) -> ArenaMap<VariantId, String> {
    let mut counts = Counts::default();
    let name = |(id, variant): (VariantId, &Variant)| {
        let (function, name) = (variant.body.function, names.function(variant.body.function));
        let number = match plan.originals.get(function) {
            _ if names.program.source.in_library(function) => return (id, format!("{name}~")),
            Some(&original) if original == id => 0,
            Some(_) => counts.next(&name),
            None => counts.next(&name) - 1,
        };
        (id, if number == 0 { name } else { format!("{name}~{number}") })
    };
    plan.variants.iter().map(name).collect()
}

/// Without the place, which is an offset.
fn reason(why: Decline) -> String {
    format!("{why:?}").split('(').next().unwrap_or_default().into()
}

fn stores(stores: impl Iterator<Item = Store>) -> String {
    let stores = list(stores.map(|store| format!("{} {:?}", store.field, store.kind)), ", ");
    if stores.is_empty() { "stores nothing".into() } else { format!("stores {stores}") }
}

/// The slots of one instance's parameters.
struct Slots<'n, 'p> {
    locals: Locals<'n, 'p>,
    slots: Vec<String>,
}

impl<'n, 'p> Slots<'n, 'p> {
    fn of(names: &'n Names<'p>, id: InstanceId) -> Self {
        let (locals, mut counts, mut slots) = (names.inside(id), Counts::default(), Vec::new());
        for &(var, ty) in &locals.instance.parameters {
            for kind in slot_kinds(&names.program.types, ty) {
                slots.push(counts.distinct(&format!("{}.{}", locals.var(var), names.kind(kind))));
            }
        }
        Self { locals, slots }
    }

    fn flag(&self, flag: Flag) -> String {
        match flag {
            Flag::Owned(slot) => format!("owned {}", self.slots[slot]),
            Flag::Unshared(slot) => format!("unshared {}", self.slots[slot]),
            Flag::Unobserved => "unobserved".into(),
            Flag::Spare => "spare".into(),
            Flag::Holds(field) => format!("holds {field}"),
        }
    }

    /// Empty if it always holds.
    fn condition(&self, guard: Guard) -> String {
        match guard.flags() {
            None => " never".into(),
            Some(_) if guard == Guard::ALWAYS => String::new(),
            Some(flags) => format!(" if {}", list(flags.iter().map(|flag| self.flag(flag)), " & ")),
        }
    }

    fn summary(&self, summary: &Summary) -> Vec<String> {
        let parameters = summary.parameters.iter().zip(&self.slots).map(|(slot, name)| {
            let accesses = [(slot.uses, "used"), (slot.compares, "compared"), (slot.keeps, "kept")];
            let done =
                list(accesses.into_iter().filter(|access| access.0).map(|access| access.1.into()), ", ");
            format!("takes {name}: {}", if done.is_empty() { "unread" } else { &done })
        });
        let result = |slot: &Widened| {
            let others = [(slot.fresh, "fresh"), (slot.literal, "literal"), (slot.is_shared(), "shared")];
            let others = others.into_iter().filter(|other| other.0).map(|other| other.1.into());
            let cells = list(slot.slots().map(|slot| self.slots[slot].clone()).chain(others), " + ");
            let (kind, cells) =
                (self.locals.names.kind(slot.kind), if cells.is_empty() { "none" } else { &cells });
            format!("gives {kind}: {cells}; unshared{}", self.condition(slot.unshared))
        };
        let never = (!summary.returns).then(|| "never returns".into());
        parameters.chain(summary.result.iter().map(result)).chain(never).collect()
    }

    fn alloc(&self, alloc: &AllocPlan, plan: &Plan) -> String {
        let outcome = match &alloc.outcome {
            Ok((gift, _)) => {
                format!("reuses {}{}", self.locals.donor(gift.donor), self.condition(gift.guard))
            }
            Err(why) => format!("declined: {}", reason(*why)),
        };
        let mark = if plan.mutable.contains(&alloc.site) { "; mutable" } else { "" };
        format!("{} {outcome}{mark}", self.locals.names.alloc(alloc.site))
    }

    /// The flags are the callee's, and their conditions the caller's.
    fn call(&self, call: &CallPlan) -> Option<String> {
        if call.passed().next().is_none() && call.kept.is_empty() {
            return None;
        }
        let callee = Slots::of(self.locals.names, call.target);
        let passed =
            call.passed().map(|(flag, guard, _)| format!("{}{}", callee.flag(flag), self.condition(guard)));
        let kept = call.kept.iter().map(|&(flag, why)| {
            let why = match why {
                Kept::Cells(why) => reason(why),
                Kept::PassedTwice => "PassedTwice".into(),
                Kept::Empty => "Empty".into(),
            };
            format!("not {} ({why})", callee.flag(flag))
        });
        Some(format!("call {}: {}", self.locals.names.instance(call.target), list(passed.chain(kept), "; ")))
    }
}

impl Locals<'_, '_> {
    fn edits(
        &self,
        Variant { body, links, .. }: &Variant,
        variants: &ArenaMap<VariantId, String>,
    ) -> Vec<String> {
        let (names, mut edits) = (self.names, Vec::new());
        edits.extend(body.takes_flags.then(|| "takes flags".into()));
        edits.extend(body.takes_spare.then(|| "takes a spare".into()));
        edits.extend(body.forced.iter().map(|&var| format!("forces {}", self.var(var))));
        edits.extend(body.literals.iter().map(|&site| format!("{} is made afresh", names.alloc(site))));
        for reuse in &body.reuses {
            let when = if reuse.when == 0 { String::new() } else { format!(" if flags {:#b}", reuse.when) };
            let parked = reuse.parked.map(|field| format!(", parks {field}")).unwrap_or_default();
            let (site, donor) = (names.alloc(reuse.site), self.donor(reuse.donor));
            edits.push(format!("{site} in {donor}{when}, {}{parked}", stores(reuse.stores.iter().copied())));
        }
        if let Some(cycle) = &body.cycle {
            let holes = cycle.steps.iter().flat_map(|step| step.cells());
            let holes = holes.map(|(site, field)| format!("{}.{field}", names.alloc(site)));
            edits.push(format!("loops through {}", list(holes, ", ")));
        }
        edits.extend(body.reversal.map(|reversal| format!("reverses onto {}", self.var(reversal.onto))));
        let spares = body.extras.iter().filter_map(|extras| extras.spare?);
        edits.extend(spares.map(|donor| format!("hands over {}", self.donor(donor))));
        let named = links.iter().map(|link| &variants[link.1]).filter(|name| name.contains('~'));
        edits.extend(named.map(|name| format!("names {name}")));
        edits
    }
}
