//! Function types, with the rules (fun), (app) and (robust).

use super::Rule;
use super::effects::{Act, Effect};
use super::function_type::FunctionType;
use super::locations::{Given, Loc, Origin};
use super::memory::{Cells, Type, Value};
use super::memory_types::Checker;
use super::slots::{Outline, Slot};
use super::terms::Term;
use crate::front::syntax::Span;
use crate::reuse::core::Call;

impl Checker<'_, '_> {
    /// (fun): widens `ty` to cover the body.
    pub fn function(&mut self, ty: &mut FunctionType, exposed: bool) {
        let instance = self.instance;
        let parameter = |slot| Cells {
            loc: self.memory.locations.add(Origin::Parameter(slot)),
            unshared: Given::unshared(slot),
        };
        let mut slots = Vec::from_iter((0..ty.parameters.len()).map(parameter)).into_iter();
        for &(var, ty) in &instance.parameters {
            let value = self.memory.assemble(ty, &mut slots);
            self.parameters.push(value);
            self.variables.insert(var, value.into());
        }
        let floor = self.memory.locations.next();
        self.spare = Some(self.memory.locations.add(Origin::Allocated));

        let value = self.expr(&instance.body).value;
        self.memory.span = instance.body.span;
        let slots = self.memory.slots([(value, instance.result)]);
        let marks = self.memory.effects.marks(0, &mut self.memory.locations);
        self.memory.read_slots(&slots);
        let kept = |leaf: Loc| leaf >= floor && Act::Keep.is_in(marks[leaf.index()]);
        let result = self.memory.outline(&slots, floor, kept);
        self.unobserved_literals(&marks);
        if exposed {
            self.asks_nothing(floor, &result);
        }

        for (slot, acts) in ty.parameters.iter_mut().enumerate() {
            *acts |= marks[Loc::parameter(slot).index()];
        }
        ty.result.iter_mut().zip(&result).for_each(|(slot, found)| slot.join(found));
        ty.given |= self.memory.effects.given;
        ty.spare.extend(self.spare_needs.iter().map(|need| need.0));
        ty.returns |= !matches!(self.memory.get(value), Type::Never);
    }

    fn unobserved_literals(&mut self, marks: &[u8]) {
        for (loc, span) in self.memory.locations.literals() {
            if Act::Compare.is_in(marks[loc.index()]) || Act::Keep.is_in(marks[loc.index()]) {
                self.memory.effects.refuse(Rule::Literal, span, span);
            }
        }
    }

    /// Code that is not followed may pass anything, and do anything with the result.
    fn asks_nothing(&mut self, floor: Loc, result: &[Outline]) {
        let (effects, locations) = (&mut self.memory.effects, &mut self.memory.locations);
        let mut spans = std::mem::take(&mut effects.assuming);
        spans.extend(self.spare_needs.iter().map(|need| need.1));
        for write in effects.writes() {
            let leaves = locations.leaves(write.loc, floor);
            spans.extend(leaves.iter().any(|&leaf| leaf.is_named() && leaf < floor).then_some(write.span));
        }
        spans.into_iter().for_each(|span| effects.refuse(Rule::Exposed, span, span));
        result
            .iter()
            .filter_map(|slot| slot.literal)
            .for_each(|span| effects.refuse(Rule::Literal, span, span));
    }

    /// (app)
    pub fn call(&mut self, call: &Call) -> Term {
        let (target, span) = (&self.texts.program.instances[call.target], self.memory.span);
        let Some(ty) = self.texts.callee(self.text, call).and_then(|node| self.types[node].as_ref()) else {
            self.lost = true;
            return self.foreign();
        };
        let arguments: Vec<_> = call.arguments.iter().map(|&var| self.variable(var)).collect();
        let mut values: Vec<_> = arguments.iter().map(|argument| argument.value).collect();
        // The rule `Place` proves that the tree is the update's alone.
        if self
            .texts
            .reference(self.text, call)
            .is_some_and(|id| self.texts.program.owners.updated_by(id).is_some())
        {
            let nodes = self.memory.locations.add(Origin::Allocated);
            let kinds = self.memory.types.kinds(target.result).iter();
            let mut cells =
                kinds.map(|kind| Cells::of(if kind.ty == target.result { nodes } else { Loc::FOREIGN }));
            values.pop();
            values.push(self.memory.assemble(target.result, &mut cells));
        }
        let slots =
            self.memory.slots(values.iter().copied().zip(target.parameters.iter().map(|found| found.1)));
        let touched = || slots.iter().zip(&ty.parameters).filter(|(_, acts)| **acts != 0);
        for (&(kind, cells), &acts) in touched() {
            self.memory.act(if Act::Compare.is_in(acts) { Act::Compare } else { Act::Read }, kind, cells.loc);
        }
        let start = self.memory.effects.now();
        self.give_away(call, ty, &slots, &values);
        // The callee has proved that what it keeps of a slot is not what it writes there.
        for (&(kind, cells), _) in touched().filter(|(_, acts)| Act::Keep.is_in(**acts)) {
            self.memory.effects.note(Effect { act: Act::Keep, kind: Some(kind), loc: cells.loc, span });
        }
        let writes = start..self.memory.effects.now();
        // The compiler may inline the callee, and fetch an argument in its midst.
        arguments.iter().for_each(|argument| self.fetch(&argument.cells));

        let mut proofs = vec![None; slots.len()];
        let mut proof = |slot: usize| {
            *proofs[slot].get_or_insert_with(|| slots[slot].1.unshared | self.memory.apart(&slots, slot))
        };
        let given = ty.given.substitute(&mut proof);
        let instantiate = |slot: &Outline| {
            let mut own = Outline {
                older: Default::default(),
                literal: slot.literal.map(|_| span),
                unshared: slot.unshared.substitute(&mut proof),
                apart: slot.apart.substitute(&mut proof),
                ..*slot
            };
            slot.older.iter().for_each(|loc| own.include(loc.slot().map_or(*loc, |slot| slots[slot].1.loc)));
            own
        };
        let result: Vec<_> = ty.result.iter().map(instantiate).collect();
        self.memory.effects.require(given, Rule::Sharing, span, span);
        if !ty.returns {
            return self.memory.value(Type::Never).into();
        }
        let mut cells = self.memory.survivors(&result, &writes).into_iter();
        let value = self.memory.assemble(target.result, &mut cells);
        // A function of Stdlib may be an identity.
        match &arguments[..] {
            [only] if self.texts.program.source.in_library(target.function) => Term { value, ..only.clone() },
            _ => value.into(),
        }
    }

    /// The callee's writes, as the caller sees them.
    fn give_away(&mut self, call: &Call, ty: &FunctionType, slots: &[Slot], arguments: &[Value]) {
        let span = self.memory.span;
        for (index, _) in ty.parameters.iter().enumerate().filter(|(_, acts)| Act::Write.is_in(**acts)) {
            let (kind, cells) = slots[index];
            let others = slots.iter().enumerate().filter(|other| other.0 != index).map(|other| other.1);
            self.robust((kind, cells), others, span);
            self.write(Some(kind), cells.loc);
        }
        if ty.spare.is_empty() {
            return;
        }
        let Some(donor) = self.texts.extras(self.text, call).and_then(|extras| extras.spare?) else {
            return self.refuse(Rule::NoCell);
        };
        let needs: Vec<_> = ty.spare.iter().map(|need| need.map(|index| arguments[index])).collect();
        if let Some(slot) = self.take(donor, None, &needs) {
            self.robust(slot, slots.iter(), span);
        }
    }

    /// (robust): the callee takes a slot that it writes to be apart from all of its other arguments.
    fn robust<'s>(&mut self, (kind, written): Slot, others: impl Iterator<Item = &'s Slot>, span: Span) {
        for (_, other) in others.filter(|other| other.0 == kind) {
            let given = self.memory.locations.spares(written.loc, self.memory.effects.now(), other.loc);
            self.memory.effects.require(given, Rule::Aliased, span, span);
        }
    }
}
