//! Memory types and flags in the paper's notation, and in words.

use crate::pipeline::Outcome;
use crate::reuse::analysis::{Flag, Guard, Widened, slot_kinds};
use crate::reuse::core::{InstanceId, Kind};

/// The slots of one instance's parameters.
pub struct Slots<'o> {
    outcome: &'o Outcome<'o>,
    instance: InstanceId,
    /// Each slot's parameter name and kind.
    slots: Vec<(&'o str, Kind)>,
}

impl<'o> Slots<'o> {
    pub fn of(outcome: &'o Outcome, instance: InstanceId) -> Self {
        let program = &outcome.program;
        let slots = program.instances[instance].parameters.iter().flat_map(|&(var, ty)| {
            slot_kinds(&program.types, ty).into_iter().map(move |kind| (outcome.variable(var), kind))
        });
        Self { outcome, instance, slots: slots.collect() }
    }

    /// A function with one slot has the paper's plain A, β and βns.
    fn numbered(&self, symbol: &str, slot: usize) -> String {
        if self.slots.len() == 1 { symbol.to_owned() } else { format!("{symbol}{}", slot + 1) }
    }

    fn kind(&self, kind: Kind) -> String {
        let types = &self.outcome.program.types;
        let name =
            types.constructor_of(kind).map(|constructor| &*constructor.name).filter(|name| !name.is_empty());
        let name = name
            .or(types.decl_of(kind.ty).map(|decl| &*types.decls[decl].name))
            .filter(|name| !name.is_empty());
        name.map_or("tuple".into(), |name| format!("`{name}`"))
    }

    pub fn cells(&self, slot: usize) -> String {
        let (parameter, kind) = self.slots[slot];
        format!(
            "the {} cells of {}",
            self.kind(kind),
            if parameter.is_empty() { "an argument".into() } else { format!("`{parameter}`") }
        )
    }

    /// What each A stands for.
    pub fn legend(&self) -> Vec<String> {
        (0..self.slots.len())
            .map(|slot| format!("{}: {}", self.numbered("A", slot), self.cells(slot)))
            .collect()
    }

    pub fn flag(&self, flag: Flag) -> String {
        match flag {
            Flag::Owned(slot) => self.numbered("β", slot),
            Flag::Unshared(slot) => self.numbered("βns", slot),
            Flag::Unobserved => "unobserved".into(),
            Flag::Spare => "spare".into(),
            Flag::Holds(field) => format!("holds{field}"),
        }
    }

    pub fn guard(&self, guard: Guard) -> String {
        let Some(flags) = guard.flags() else { return "false".into() };
        let flags: Vec<_> = flags.iter().map(|flag| self.flag(flag)).collect();
        if flags.is_empty() { "true".into() } else { flags.join(" ∧ ") }
    }

    /// What a guard asks of the caller.
    pub fn promise(&self, guard: Guard) -> String {
        let clause = |flag| match flag {
            Flag::Owned(slot) => Some(format!("gives up {}", self.cells(slot))),
            Flag::Unshared(slot) => Some(format!("has no sharing among {}", self.cells(slot))),
            Flag::Unobserved => Some("never observes the identity of a literal in the result".into()),
            Flag::Spare => Some("has a dead cell to hand over".into()),
            Flag::Holds(_) => None,
        };
        guard.flags().unwrap_or_default().iter().filter_map(clause).collect::<Vec<_>>().join(" and ")
    }

    /// ∀A. A → ∃X. (result, used), where K is a literal and S is any cell that others may hold.
    pub fn memory_type(&self) -> Option<String> {
        let summary = &self.outcome.plan.summaries[self.instance];
        if self.slots.is_empty() && summary.result.is_empty() {
            return None;
        }
        let union = |names: Vec<String>| if names.is_empty() { "∅".into() } else { names.join(" ⊔ ") };
        let formula = |slot: &Widened| {
            let others = [(slot.fresh, "X"), (slot.literal, "K"), (slot.is_shared(), "S")]
                .into_iter()
                .filter(|name| name.0);
            let formula = union(
                slot.slots()
                    .map(|slot| self.numbered("A", slot))
                    .chain(others.map(|name| name.1.into()))
                    .collect(),
            );
            let formula =
                if slot.unshared == Guard::NEVER { format!("({formula}) ⊕ ({formula})") } else { formula };
            if summary.result.len() == 1 { formula } else { format!("{}: {formula}", self.kind(slot.kind)) }
        };
        let result = match &summary.result[..] {
            [] => "∅".into(),
            [only] => formula(only),
            all => format!("⟨{}⟩", all.iter().map(formula).collect::<Vec<_>>().join(", ")),
        };
        let accessed = |test: fn(&crate::reuse::analysis::Accesses) -> bool| -> Vec<_> {
            summary
                .parameters
                .iter()
                .enumerate()
                .filter(|slot| test(slot.1))
                .map(|slot| self.numbered("A", slot.0))
                .collect()
        };
        let (all, used, kept) =
            (accessed(|_| true), accessed(|slot| slot.strongest().is_some()), accessed(|slot| slot.keeps));
        let input =
            if all.is_empty() { "∅".into() } else { format!("∀{}. {}", all.join(" "), all.join(", ")) };
        let exists = if summary.result.iter().any(|slot| slot.fresh) { "∃X. " } else { "" };
        let escapes =
            if kept.is_empty() { String::new() } else { format!(", and {} may escape", kept.join(", ")) };
        Some(format!("{input} → {exists}({result}, {}){escapes}", union(used)))
    }
}
