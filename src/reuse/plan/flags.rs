//! What a call may promise its callee.

use super::cost::afford;
use super::insertion::{Insertion, Plans};
use super::options::Appetite;
use super::symbolic::{Decline, Kept, Passed};
use crate::front::syntax::Span;
use crate::reuse::analysis::{Flag, Flags, Guard, Purpose, apart};
use crate::reuse::core::{InstanceId, Origin, Program};

/// Whether an instance is given a closure that can consume its argument.
pub fn feeds_closure(program: &Program, plans: &Plans, instance: InstanceId) -> bool {
    program.instances[instance].closures.iter().any(|&closure| consumes(plans, closure))
}

/// The same for a closure of the user's, which may have been chosen where its caller was not.
pub fn feeds_own_closure(program: &Program, plans: &Plans, instance: InstanceId) -> bool {
    let is_own = |closure: InstanceId| !program.source.in_library(program.instances[closure].function);
    program.instances[instance].closures.iter().any(|&closure| is_own(closure) && consumes(plans, closure))
}

fn consumes(plans: &Plans, instance: InstanceId) -> bool {
    plans.get(instance).is_some_and(|plan| plan.used.has_owned())
}

impl Insertion<'_, '_> {
    /// The reference of a direct call, if its text can name a variant.
    pub(super) fn open_reference(&self, callee: Origin) -> Option<&crate::reuse::core::Reference> {
        let Origin::Mention(index) = callee else { return None };
        let id = self.instance.mentions[index].reference;
        self.program.source.is_open(id).then(|| &self.program.source.references[id])
    }

    /// One update of a place can work in place only if all of them do.
    fn updates_a_chosen_place(&self, callee: Origin) -> bool {
        let source = &self.program.source;
        let place = self.instance.reference(callee).and_then(|id| self.program.owners.updated_by(id));
        place.is_some_and(|place| {
            place.updates.iter().any(|&id| !source.functions[source.references[id].function].only_helps())
        })
    }

    /// β holds if the callee may free the argument, less its own result, and βns if the argument has no sharing.
    pub(super) fn call_flags(&mut self, index: usize, kept: &mut Vec<(Flag, Kept)>) -> Vec<Passed> {
        let event = &self.cells.trace.events.calls[index];
        let (call, context, used) = (event.call, event.context, self.plans[event.call.target].used);
        // A form of a Stdlib function has no switch of its own, so it follows its caller's.
        let is_form = self.program.source.in_library(self.program.instances[call.target].function);
        if context.in_guard
            || self.program.source.functions[self.instance.function].off
            || is_form && self.appetite == Appetite::None
            || is_form
                && self.appetite == Appetite::Helping
                && !feeds_own_closure(self.program, self.plans, call.target)
                && !self.updates_a_chosen_place(call.callee)
            || used == Flags::NONE
            || call.direct && self.open_reference(call.callee).is_none()
        {
            kept.extend(
                used.iter().filter(|_| context.in_guard).map(|flag| (flag, Kept::Cells(Decline::InGuard))),
            );
            return Vec::new();
        }
        let (slots, point, around) = (event.slots.clone(), context.point, self.cells.around(context.point));
        let is_demanded = self.program.source.demands.urgency.contains_key(&call.target);
        let takes_all = self.appetite == Appetite::All || is_demanded;
        let fleeting = if takes_all { Flags::NONE } else { self.plans[call.target].fleeting };
        let mut flags = Vec::new();
        for flag in used.iter() {
            let (guard, sources) = match flag {
                Flag::Unshared(slot) => (
                    slots[slot].1.unshared
                        & apart(&mut self.cells.trace.heap.names, &slots, slot, Purpose::Sharing),
                    Vec::new(),
                ),
                Flag::Owned(slot) => {
                    let (kind, cells) = (slots[slot].0, &slots[slot].1.names);
                    if cells.is_empty() && fleeting.has(flag) {
                        kept.push((flag, Kept::Empty));
                        continue;
                    }
                    let dead = self.cells.dead(kind, cells, point, &around, Span::default());
                    let Ok(mut guard) = dead.map_err(|why| kept.push((flag, Kept::Cells(why)))) else {
                        continue;
                    };
                    guard &= apart(
                        &mut self.cells.trace.heap.names,
                        &slots,
                        slot,
                        Purpose::Freeing(point.position),
                    );
                    if guard == Guard::NEVER {
                        kept.push((flag, Kept::PassedTwice));
                        continue;
                    }
                    guard &= self.cells.untaken(kind, cells, point, point, &around);
                    if guard == Guard::NEVER {
                        let taker = self.cells.taker(&self.program.source, kind, cells, point, &around);
                        kept.push((flag, Kept::Cells(Decline::Taken(taker))));
                        continue;
                    }
                    let copies = self.copies_literals(kind, cells).then_some(Decline::CopiesLiterals);
                    if let Some(why) = copies.or(afford(self.appetite, guard).err()) {
                        kept.push((flag, Kept::Cells(why)));
                        continue;
                    }
                    // A closure's variant is chosen far from here, whatever this function's own flags.
                    let by_closure = !call.direct || !call.closures.is_empty();
                    self.cells.free(
                        kind,
                        cells,
                        point,
                        point,
                        if by_closure { Guard::ALWAYS } else { guard },
                    );
                    (guard, self.cells.sources(cells))
                }
                _ => continue,
            };
            let is_set = guard != Guard::NEVER && afford(self.appetite, guard).is_ok();
            flags.extend(is_set.then_some(Passed { flag, guard, sources }));
        }
        flags
    }
}
