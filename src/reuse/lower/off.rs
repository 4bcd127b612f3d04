//! Leaves code exactly as it is written, for `[@@reuse.off]` and for the functions that the user lists,
//! and applies the switches of `tune`.
//!
//! All such code is still analysed, so its callers lose nothing by a function that only reads.

use super::lowerer::Lowered;
use crate::facts::{Regions, Spared};
use crate::front::syntax::Span;
use crate::reuse::core::{FileId, Frozen, FunctionId, Switch, Switches};
use rustc_hash::FxHashSet;

impl Lowered<'_> {
    pub(super) fn switch_off(&mut self, spared: Spared) {
        let names: FxHashSet<_> = spared.names.iter().collect();
        let is_listed = |id| self.source.qualified_name(id).is_some_and(|name| names.contains(&name));
        let listed = self.source.functions.iter().filter(|&(id, _)| !names.is_empty() && is_listed(id));
        let off = Regions::off(
            self.project,
            listed.map(|(id, function)| (self.source.item_of(id).file, function.span)),
        );
        self.leave_regions(&|file, span| off.cover(file, span), Frozen::Off);
        self.leave_regions(spared.is_faulty, Frozen::Refused);
    }

    fn leave_regions(&mut self, is_off: &dyn Fn(FileId, Span) -> bool, why: Frozen) {
        let functions = self.source.functions.iter();
        let inside = functions.filter(|&(id, function)| is_off(self.source.item_of(id).file, function.span));
        inside.map(|(id, _)| id).collect::<Vec<_>>().into_iter().for_each(|id| self.leave_alone(id, why));
        for gate in self.source.gates.values_mut() {
            gate.closed |= is_off(gate.file, gate.form.span());
        }
    }

    pub(super) fn set_switches(&mut self, switches: &Switches) {
        if switches.named.is_empty() && switches.others.is_none() {
            return;
        }
        let source = &mut self.source;
        for id in source.functions.iter().map(|(id, _)| id).collect::<Vec<_>>() {
            let switch = switches.of(source.switch_names(id)).filter(|_| !source.in_library(id));
            source.functions[id].switch = switch;
            // Some forms, such as `List.sort`, reuse cells of their own, so what is off calls the real
            // Stdlib. But a demand anywhere may need the cells that a form makes.
            if switch == Some(Switch::Off) && source.demands.all.is_empty() {
                for &reference in &source.functions[id].references {
                    source.references[reference].pinned |=
                        source.in_library(source.references[reference].target);
                }
            }
        }
    }

    fn leave_alone(&mut self, id: FunctionId, why: Frozen) {
        let function = &mut self.source.functions[id];
        (function.off, function.unique) = (true, true);
        for &site in &function.allocs {
            let frozen = &mut self.source.allocs[site].frozen;
            *frozen = frozen.filter(|&known| known == Frozen::Virtual).or(Some(why));
        }
        function.references.iter().for_each(|&reference| self.source.references[reference].pinned = true);
    }
}
