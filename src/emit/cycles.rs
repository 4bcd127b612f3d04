//! Prints recursion under a constructor as a loop.
//!
//! The variant's entry builds the first cell and goes on to its loop, a second copy that also takes
//! that root and the cell whose hole is still open. There, `x :: f r` links its cell into the hole
//! and jumps, and any other result fills the hole and returns the root.

use super::Printer;
use super::allocations::Argument;
use super::edits::Edits;
use super::functions::Frame;
use super::prelude::External;
use crate::ir::{AllocId, ReferenceId};
use crate::plan::{Cycle, Store, StoreKind, VariantId};
use crate::syntax::Span;

impl Printer<'_, '_> {
    /// The loop's name and its two leading arguments.
    pub(super) fn loop_head(&self, variant: VariantId, hole: &str) -> String {
        let (context, names) = (self.context, &self.context.names);
        let function = &context.program.source.functions[context.plan.variants[variant].body.function];
        format!(
            "{}_loop {} {}",
            context.variant_name(&function.name, variant),
            names.own("root"),
            names.own(hole)
        )
    }

    /// Whether a recursive call is printed here, and not as a plain reference.
    pub(super) fn is_step(&self, reference: ReferenceId, frame: &Frame) -> bool {
        let fills = |site: &AllocId| {
            self.context.program.source.allocs[*site].hole.is_some_and(|hole| hole.callee == reference)
        };
        frame.cycle().is_some_and(|cycle| {
            cycle.sites.iter().any(fills) || frame.in_loop && cycle.jumps.contains(&reference)
        })
    }

    pub(super) fn cycle(&mut self, frame: &mut Frame, edits: &mut Edits) {
        let (Some(cycle), Some(variant)) = (frame.cycle(), frame.variant) else { return };
        let (source, names) = (&self.context.program.source, &self.context.names);
        cycle.sites.iter().for_each(|&site| self.step(site, cycle, variant, frame, edits));
        if !frame.in_loop {
            return;
        }
        let jumps: Vec<_> = cycle.jumps.iter().map(|&jump| source.references[jump].span).collect();
        jumps.iter().for_each(|&name| edits.replace(name, self.loop_head(variant, "hole")));
        let goes_on = |tail: &Span| {
            jumps.iter().any(|name| name.start == tail.start)
                || cycle.sites.iter().any(|&site| source.allocs[site].span == *tail)
        };
        for &tail in source.functions[frame.function].tails.iter().filter(|tail| !goes_on(tail)) {
            let (finish, last) =
                (self.needs.prelude.finish(cycle.layout, link(cycle)), self.argument(tail, None));
            let head = format!(
                "{}{}.{finish} {} {} {}",
                self.text.gap_before(tail),
                names.prelude,
                names.own("root"),
                names.own("hole"),
                last.before
            );
            edits.open(Span::at(tail.start), u32::MAX - 3, head);
            edits.close(Span::at(tail.end), tail.start.saturating_sub(1), last.after);
        }
    }

    fn step(&mut self, id: AllocId, cycle: &Cycle, variant: VariantId, frame: &mut Frame, edits: &mut Edits) {
        let (source, names) = (&self.context.program.source, &self.context.names);
        let site = &source.allocs[id];
        let (Some(hole), Some(helper)) = (site.hole, self.head(id, frame)) else { return };
        let (before, after): (Vec<_>, Vec<_>) = site
            .operands
            .iter()
            .filter(|operand| operand.field != hole.field)
            .partition(|operand| operand.field < hole.field);
        let moved: String = after
            .iter()
            .map(|operand: &&crate::ir::Operand| format!(" {}", self.text.str(operand.span)))
            .collect();
        let (module, cell) = (&names.prelude, if frame.in_loop { "next" } else { "root" });
        let link = match frame.in_loop {
            true => format!(
                "{module}.{} {} {}; ",
                self.needs.prelude.store(cycle.layout, link(cycle)),
                names.own("hole"),
                names.own(cell)
            ),
            false => String::new(),
        };
        self.needs.prelude.need(External::Hole);
        let mut arguments: Vec<_> = before.iter().map(|operand| self.argument(operand.span, None)).collect();
        arguments.push(Argument {
            span: Span::new(source.references[hole.callee].span.end, hole.call.end),
            before: format!("({module}.hole ()){moved} in {link}{}", self.loop_head(variant, cell)),
            after: String::new(),
        });
        self.application(site.span, &format!("(let {} = {helper}", names.own(cell)), &arguments, ")", edits);
    }
}

/// The hole mostly holds the next cell already.
fn link(cycle: &Cycle) -> Store {
    Store { field: cycle.field, kind: StoreKind::IfChanged }
}
