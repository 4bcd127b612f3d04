//! Leaves code exactly as it is written, for `[@@reuse.off]` and for the functions that the user lists,
//! and applies the switches of `tune`.
//!
//! All such code is still analysed, so its callers lose nothing by a function that only reads.

use super::Bridge;
use crate::front::syntax::{AnnotationKind, Span, annotations};
use crate::reuse::core::{FileId, Frozen, FunctionId, GateForm, Switch, Switches};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// What is to stay as it is written.
#[derive(Clone, Copy)]
pub struct Spared<'a> {
    /// The qualified names of functions.
    pub names: &'a [String],
    /// The functions and files whose edits brought out a fault of the tool.
    pub faulty: &'a [(FileId, Span)],
}

impl Bridge<'_> {
    pub(super) fn switch_off(&mut self, spared: Spared) {
        let names: FxHashSet<_> = spared.names.iter().collect();
        let is_listed = |id| self.source.qualified_name(id).is_some_and(|name| names.contains(&name));
        let listed = self.source.functions.iter().filter(|&(id, _)| !names.is_empty() && is_listed(id));
        let mut regions: Vec<_> =
            listed.map(|(id, function)| (self.source.item_of(id).file, function.span)).collect();
        for (file, tree) in self.trees.iter().enumerate().filter_map(|(file, tree)| Some((file, (*tree)?))) {
            let found = annotations(tree).flatten();
            let off =
                found.filter(|found| matches!(found.kind, AnnotationKind::Off | AnnotationKind::OffFromHere));
            regions.extend(off.map(|found| (FileId(file), found.target)));
        }
        self.leave_regions(regions, Frozen::Off);
        self.leave_regions(spared.faulty.to_vec(), Frozen::Refused);
    }

    fn leave_regions(&mut self, mut regions: Vec<(FileId, Span)>, why: Frozen) {
        // Regions nest or lie apart, so among the outermost only one can hold a span.
        regions.sort_by_key(|&(file, span)| (file, span.start, Reverse(span.end)));
        regions.dedup_by(|inner, outer| outer.0 == inner.0 && outer.1.contains(inner.1));
        let is_off = |file: FileId, span: Span| {
            let started = regions.partition_point(|off| (off.0, off.1.start) <= (file, span.start));
            regions[..started].last().is_some_and(|off| off.0 == file && off.1.contains(span))
        };
        let functions = self.source.functions.iter();
        let inside = functions.filter(|&(id, function)| is_off(self.source.item_of(id).file, function.span));
        inside.map(|(id, _)| id).collect::<Vec<_>>().into_iter().for_each(|id| self.leave_alone(id, why));
        for gate in self.source.gates.values_mut() {
            let span = match gate.form {
                GateForm::Value { ty: span, .. }
                | GateForm::Included { span, .. }
                | GateForm::Alias { name: span, .. }
                | GateForm::Functor { path: span, .. } => span,
            };
            gate.closed |= is_off(gate.file, span);
        }
    }

    pub(super) fn set_switches(&mut self, switches: &Switches) {
        if switches.named.is_empty() && switches.others.is_none() {
            return;
        }
        let source = &mut self.source;
        for id in source.functions.iter().map(|(id, _)| id).collect::<Vec<_>>() {
            let named = source.switch_names(id).find_map(|name| switches.named.get(&name).copied());
            let switch = named.or(switches.others).filter(|_| !source.in_library(id));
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
