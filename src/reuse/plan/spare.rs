//! A small helper, such as `balance`, may take a dead cell from its caller.

use super::insertion::{Consumer, Insertion, Role};
use super::stores::fits_helper;
use super::symbolic::{Gift, InstancePlan, Spare, Waiting};
use crate::facts::MAX_ARGUMENTS;
use crate::reuse::analysis::{Content, Flag};
use crate::reuse::core::Donor;

/// The size in bytes of the largest function that is handed a dead cell.
const MAX_HELPER: usize = 2_500;

impl Insertion<'_, '_> {
    pub(super) fn is_small_helper(&self) -> bool {
        let source = &self.program.source;
        let function = &source.functions[self.instance.function];
        let plain = function
            .binding
            .as_ref()
            .is_some_and(|binding| binding.extensible && !source.groups[binding.group].recursive);
        plain && function.arity < MAX_ARGUMENTS && function.span.range().len() <= MAX_HELPER
    }

    /// The consumers that are left share one cell from the caller, as far as they exclude one another.
    pub(super) fn give_spare(&mut self, consumers: &[Consumer], plan: &mut InstancePlan) {
        let (trace, types) = (&*self.cells.trace, &self.program.types);
        let expects = |consumer: &Consumer| -> Vec<_> {
            consumer
                .wanted
                .fields
                .iter()
                .map(|&field| trace.parameters.iter().position(|&parameter| Some(parameter) == field))
                .collect()
        };
        let mut waiting: Vec<_> =
            consumers.iter().filter(|consumer| !consumer.served && !consumer.context.in_loop).collect();
        if let Some(waits) = &mut self.waits {
            waiting.retain(|consumer| waits.allow_spare(trace, consumer.context.point));
        }
        waiting.sort_by_cached_key(|consumer| {
            expects(consumer).iter().filter(|parameter| parameter.is_none()).count()
        });
        let Some(first) = waiting.iter().find(|consumer| types.layout(consumer.wanted.kind).is_some()) else {
            return;
        };
        let spare = Spare { kind: first.wanted.kind, expects: expects(first) };
        let content = |parameter: &Option<usize>| Content {
            value: parameter.map(|index| trace.parameters[index]),
            constant: None,
        };
        let (assumed, unknown): (Vec<_>, _) =
            (spare.expects.iter().map(content).collect(), vec![Content::default(); spare.expects.len()]);
        let mut taken = Vec::new();
        for consumer in waiting.iter().filter(|consumer| consumer.wanted.layout == first.wanted.layout) {
            let around = self.cells.around(consumer.context.point);
            let fits = matches!(consumer.role, Role::Alloc(_))
                || fits_helper(trace, spare.kind, consumer.wanted.kind);
            if fits && !taken.iter().any(|&position| around.includes(position)) {
                taken.push(consumer.context.point.position);
                let gift = Gift {
                    donor: Donor::Spare,
                    guard: Flag::Spare.into(),
                    early: false,
                    waiting: Waiting::default(),
                    sources: Vec::new(),
                };
                self.serve(consumer, gift, spare.kind, &unknown, &assumed, plan);
            }
        }
        plan.spare = Some(spare);
    }
}
