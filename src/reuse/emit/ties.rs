//! Keeps the types of a `let rec` group as they were.
//!
//! Inside its group a function has one type, which every call there narrows:
//!
//! ```ocaml
//! let rec rev acc l = ... and test n = rev [] (levels n)
//! ```
//!
//! Once `test` calls a variant, nothing says that `rev` takes levels. A tie is a function of the group
//! that never runs, and says that each variant has its original's type.

use super::frame::Members;
use super::prelude::External;
use super::printer::Printer;
use crate::reuse::core::{FunctionId, GroupId};
use crate::reuse::plan::VariantId;
use crate::rewrite::SILENT;

impl Printer<'_, '_> {
    /// The binding of a tie, if the group needs one. `name` gives the name of each text.
    pub(super) fn tie(
        &mut self,
        id: GroupId,
        members: &Members,
        name: impl Fn(VariantId) -> String,
    ) -> Option<String> {
        let (plan, source) = (self.context.plan, &self.context.program.source);
        let group = &source.groups[id];
        let calls_another = |&variant: &VariantId| {
            let targets = plan.variants[variant].links.iter().map(|link| link.1);
            targets.filter(|&target| target != variant).any(|target| {
                let binding = source.functions[plan.variants[target].body.function].binding.as_ref();
                binding.is_some_and(|binding| binding.group == id)
            })
        };
        // A local function may hold the call, so a text that has one is not known to stand alone.
        let stands_alone = |(function, variants): &(FunctionId, Vec<VariantId>)| {
            source.functions[*function].children.is_empty() && !variants.iter().any(calls_another)
        };
        if !group.recursive || !group.type_directed && members.iter().all(stands_alone) {
            return None;
        }
        let module = &self.context.names.prelude;
        let applied = |variant: VariantId| match plan.variants[variant].body.takes_flags {
            true => format!("({} 0)", name(variant)),
            false => name(variant),
        };
        let pairs = members.iter().flat_map(|(_, all)| all.iter().skip(1).map(|&other| (all[0], other)));
        let ties: Vec<_> = pairs
            .map(|(first, other)| format!("{module}.same_type {} {}", applied(first), applied(other)))
            .collect();
        if ties.is_empty() {
            return None;
        }
        self.needs.prelude.need(External::SameType);
        Some(format!("{} () = {} {SILENT}", self.tie_name(), ties.join("; ")))
    }

    pub(super) fn tie_name(&self) -> String {
        format!("_{}", self.context.names.own("types"))
    }
}
