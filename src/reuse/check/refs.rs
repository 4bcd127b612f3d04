//! Local refs, whose types change as they are assigned, and loops, whose heads have a fixpoint of those types.

use super::effects::Act;
use super::locations::{Loc, Time};
use super::memory::Junction;
use super::memory_types::Checker;
use super::ref_types::Contents;
use super::slots::{Outline, Slot};
use super::terms::Term;
use crate::reuse::core::{Expr, Form, TypeId, Var};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

impl<'p> Checker<'_, 'p> {
    /// An assignment, or with a type the declaration of the ref.
    pub fn assign(&mut self, var: Var, declared: Option<TypeId>, content: &'p Expr) -> Term {
        let value = self.expr(content).value;
        let ty = declared.or(self.refs.contents.get(&var).map(|content| content.0)).unwrap_or(TypeId::OPAQUE);
        let value = self.memory.cast(value, ty);
        self.lost |= self.in_guard && declared.is_none();
        self.refs.store(var, ty, value);
        self.unit()
    }

    pub fn dereference(&mut self, var: Var) -> Term {
        let Some(&(_, value)) = self.refs.contents.get(&var) else { return self.foreign() };
        self.refs.history.push((var, None));
        self.refs.note_read(value);
        value.into()
    }

    /// A handler may find in a ref anything that it has held since its `contents` at `time`.
    pub fn contents_since(&mut self, mut contents: Contents, time: usize) -> Contents {
        for (var, (_, value)) in &mut contents {
            let stored = self.refs.history[time..].iter().filter(|access| access.0 == *var);
            let held: Vec<_> = stored.filter_map(|access| access.1).chain([*value]).collect();
            let mut junction = self.memory.junction(vec![0..0; held.len()]);
            *value = self.memory.join(&held, &mut junction);
        }
        contents
    }

    pub fn join_contents(&mut self, mut contents: Contents, exits: &[Contents], at: &mut Junction) {
        for (var, (_, value)) in &mut contents {
            let values: Vec<_> = exits.iter().map(|exit| exit.get(var).map_or(*value, |own| own.1)).collect();
            *value = self.memory.join(&values, at);
        }
        self.refs.contents = contents;
    }

    /// One iteration stands for all. It may write only what reaches it through the refs that it
    /// assigns, and must leave those alive for the next.
    pub fn repeat(&mut self, parts: &'p [Expr]) -> Term {
        let refs = self.assigned(parts);
        let entry = self.slots_of(&refs);
        let (floor, first_value) = (self.memory.locations.next(), self.memory.next());
        let mut head = self.memory.outline(&entry, floor, |_| false);
        let outer = (std::mem::take(&mut self.held), self.spare.take(), self.refs.read.take());
        let effects = &self.memory.effects;
        let (start, refusals, history) = (effects.now(), effects.refusals.len(), self.refs.now());
        let read = loop {
            self.refs.read = Some(Vec::new());
            self.fill(&refs, &head, &(0..0));
            let part = |part| {
                self.expr(part);
                let slots = self.slots_of(&refs);
                self.memory.read_slots(&slots);
                slots
            };
            let ends: Vec<_> = parts.iter().map(part).collect();
            let read = self.refs.read.take().into_iter().flatten();
            let outside: BTreeSet<_> = read.filter(|&value| value < first_value).collect();
            outside.iter().for_each(|&value| self.memory.act_deeply(Act::Read, value));

            let next = self.widen(&head, &ends, floor, start);
            if next == head || !self.memory.locations.spend(1) {
                break outside;
            }
            head = next;
            self.memory.effects.rewind(start);
            self.memory.effects.refusals.truncate(refusals);
            self.refs.history.truncate(history);
        };
        self.fill(&refs, &head, &(start..self.memory.effects.now()));
        (self.held, self.spare, self.refs.read) = outer;
        read.into_iter().for_each(|value| self.refs.note_read(value));
        self.unit()
    }

    /// The refs from outside a loop that it assigns.
    fn assigned(&self, parts: &[Expr]) -> Vec<(Var, TypeId)> {
        let mut refs = BTreeMap::new();
        for part in parts.iter().filter(|_| !self.refs.contents.is_empty()) {
            part.walk(&mut |expr| {
                if let Form::Assign(var, _) = expr.form {
                    refs.extend(self.refs.contents.get(&var).map(|content| (var, content.0)));
                }
            });
        }
        refs.into_iter().collect()
    }

    fn slots_of(&mut self, refs: &[(Var, TypeId)]) -> Vec<Slot> {
        self.memory.slots(refs.iter().map(|(var, ty)| (self.refs.contents[var].1, *ty)))
    }

    fn fill(&mut self, refs: &[(Var, TypeId)], outlines: &[Outline], writes: &Range<Time>) {
        let mut slots = self.memory.survivors(outlines, writes).into_iter();
        for &(var, ty) in refs {
            let value = self.memory.assemble(ty, &mut slots);
            self.refs.store(var, ty, value);
        }
    }

    /// What an iteration has kept is foreign to the next.
    fn widen(&mut self, head: &[Outline], ends: &[Vec<Slot>], floor: Loc, start: Time) -> Vec<Outline> {
        let mut next = head.to_vec();
        if !head.is_empty() {
            let marks = self.memory.effects.marks(start, &mut self.memory.locations);
            for end in ends {
                let found = self.memory.outline(end, floor, |leaf| Act::Keep.is_in(marks[leaf.index()]));
                next.iter_mut().zip(&found).for_each(|(slot, found)| slot.join(found));
            }
        }
        next
    }
}
