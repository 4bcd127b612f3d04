//! Local refs, which are variables, and the loops and handlers that see them change.

use super::formula::{Family, Meaning, include};
use super::memory::{Heap, Memory, Slot, Value};
use super::name::{Name, Union};
use super::registers::{Contents, Snapshot};
use super::summary::{Widened, name_results, widen};
use super::timeline::{Access, Position};
use super::visit::Visitor;
use crate::reuse::core::{Expr, Form, TypeId, Var};
use rustc_hash::FxHashSet;
use std::ops::Range;

impl<'p> Visitor<'p, '_> {
    pub fn declare(&mut self, var: Var, ty: TypeId, value: Value) -> Value {
        let value = self.heap.conform(value, ty);
        self.registers.contents.insert(var, (ty, value));
        self.unit()
    }

    pub fn dereference(&mut self, var: Var) -> Value {
        let Some(&(_, value)) = self.registers.contents.get(&var) else {
            return self.heap.value(Memory::Shared);
        };
        self.registers.log.push((var, None));
        self.read_in_loops.push(value);
        value
    }

    pub fn assign(&mut self, var: Var, value: Value) -> Value {
        let ty = self.registers.contents.get(&var).map_or(TypeId::OPAQUE, |content| content.0);
        let value = self.heap.conform(value, ty);
        self.registers.unordered |= self.in_guard;
        self.registers.set(var, value);
        self.unit()
    }

    pub fn guard(&mut self, guard: &'p Expr, contents: Option<Contents>) {
        let outer = std::mem::replace(&mut self.in_guard, true);
        let normal = contents.map(|contents| std::mem::replace(&mut self.registers.contents, contents));
        self.expr(guard);
        self.registers.contents = normal.unwrap_or_else(|| std::mem::take(&mut self.registers.contents));
        self.in_guard = outer;
    }

    /// What a handler may find in each ref: anything that it has held since the snapshot.
    pub fn contents_since(&mut self, before: &Snapshot) -> Contents {
        let mut contents = before.contents.clone();
        for (var, (_, value)) in &mut contents {
            let stored = self.registers.log[before.mark..]
                .iter()
                .filter(|access| access.0 == *var)
                .filter_map(|access| access.1);
            let held: Vec<_> = stored.chain([*value]).map(|value| (0..0, value)).collect();
            let family = self.heap.names.family();
            *value = self.heap.join(&held, family);
        }
        contents
    }

    pub fn join_contents(
        &mut self,
        mut contents: Contents,
        exits: &[(Range<Position>, Contents)],
        family: Family,
    ) {
        for (var, (_, value)) in &mut contents {
            let branches: Vec<_> = exits
                .iter()
                .map(|(range, exit)| (range.clone(), exit.get(var).map_or(*value, |content| content.1)))
                .collect();
            *value = self.heap.join(&branches, family);
        }
        self.registers.contents = contents;
    }

    /// A loop is a recursive function of the refs that it assigns. Its head has their widened
    /// contents, which grow until an iteration adds nothing.
    pub fn repeat(&mut self, parts: &'p [Expr]) -> Value {
        let mut assigned = FxHashSet::default();
        for part in parts {
            part.walk(&mut |expr| {
                assigned.extend(if let Form::Assign(var, _) = expr.form { Some(var) } else { None })
            });
        }
        let refs: Vec<_> = self
            .registers
            .contents
            .iter()
            .filter(|entry| assigned.contains(entry.0))
            .map(|(&var, &(ty, _))| (var, ty))
            .collect();
        let (entry, first_value) = (self.slots_of(&refs), self.heap.next());
        let floor = self.heap.names.next();
        let mut head = widen(&mut self.heap.names, &entry, floor, &FxHashSet::default());
        let outer = (self.holder.take(), std::mem::replace(&mut self.in_loop, true));
        let (allocs, calls, accesses) =
            (self.events.allocs.len(), self.events.calls.len(), self.registers.mark());
        let (consumed, runs) = (self.events.consumed.len(), self.events.runs.len());
        loop {
            let (start, floor, reads) =
                (self.heap.timeline.next(), self.heap.names.next(), self.read_in_loops.len());
            let heads = self.enter_contents(&refs, &head, &(0..0));
            let ends: Vec<_> = parts.iter().map(|part| self.iteration_part(part, &refs, floor)).collect();
            // The next iteration reads again whatever comes from outside.
            let outside: Vec<_> =
                self.read_in_loops[reads..].iter().copied().filter(|&value| value < first_value).collect();
            outside.into_iter().for_each(|value| self.heap.touch(value, Access::Use));

            let next = self.next_head(&head, &ends, start, floor);
            if next == head || self.heap.names.is_exhausted() {
                let exits = self.enter_contents(&refs, &head, &(start..self.heap.timeline.next()));
                for (index, names) in heads.iter().enumerate().chain(exits.iter().enumerate()) {
                    let carried: Union =
                        ends.iter().flat_map(|end| end[index].1.names.iter().copied()).collect();
                    self.heap.names.carried.extend(
                        names.iter().filter(|&&name| name >= floor).map(|&name| (name, carried.clone())),
                    );
                }
                break;
            }
            head = next;
            self.heap.timeline.forget(start);
            self.events.allocs.truncate(allocs);
            self.events.calls.truncate(calls);
            self.events.consumed.truncate(consumed);
            self.events.runs.truncate(runs);
            self.registers.log.truncate(accesses);
        }
        (self.holder, self.in_loop) = outer;
        self.unit()
    }

    fn iteration_part(&mut self, part: &'p Expr, refs: &[(Var, TypeId)], floor: Name) -> Vec<Slot> {
        self.expr(part);
        let (slots, at) = (self.slots_of(refs), self.heap.timeline.tick());
        let Heap { names, timeline, span, .. } = &mut self.heap;
        for (kind, formula) in &slots {
            timeline.touch(at, Access::Use, *kind, &formula.names, *span);
            // The head does not follow a literal that the loop makes, so its identity may be seen later.
            let sources = names.expand(formula.names.iter().copied(), floor, true);
            let is_literal =
                |&name: &Name| name >= floor && matches!(names.meaning(name), Meaning::Literal(..));
            let literals: Union = sources.into_iter().filter(is_literal).collect();
            timeline.touch(at, Access::Compare, *kind, &literals, *span);
        }
        slots
    }

    fn next_head(
        &mut self,
        head: &[Widened],
        ends: &[Vec<Slot>],
        start: Position,
        floor: Name,
    ) -> Vec<Widened> {
        let names = &mut self.heap.names;
        let escaped: FxHashSet<_> = names
            .expand(self.heap.timeline.touched(start, &[Access::Escape]), Name::SHARED, true)
            .into_iter()
            .collect();
        let mut next = head.to_vec();
        for end in ends {
            for ((slot, mut widened), (_, formula)) in
                next.iter_mut().zip(widen(names, end, floor, &FxHashSet::default())).zip(end)
            {
                let sources = names.expand(formula.names.iter().copied(), Name::SHARED, false);
                if std::mem::take(&mut widened.literal) || sources.iter().any(|name| escaped.contains(name)) {
                    include(&mut widened.older, &[Name::SHARED]);
                }
                slot.join(&widened);
            }
        }
        next
    }

    fn slots_of(&mut self, refs: &[(Var, TypeId)]) -> Vec<Slot> {
        let mut slots = Vec::new();
        refs.iter()
            .for_each(|(var, ty)| self.heap.push_slots(self.registers.contents[var].1, *ty, &mut slots));
        slots
    }

    /// Fills the refs from a widened state, and returns the names of its slots.
    fn enter_contents(
        &mut self,
        refs: &[(Var, TypeId)],
        state: &[Widened],
        during: &Range<Position>,
    ) -> Vec<Union> {
        let unused = self.heap.names.family();
        let formulas = name_results(&mut self.heap.names, state, during, None, unused);
        let names = formulas.iter().map(|formula| formula.names.clone()).collect();
        let mut formulas = formulas.into_iter();
        for &(var, ty) in refs {
            let value = self.heap.assemble_slots(ty, &mut formulas);
            self.registers.set(var, value);
        }
        names
    }
}
