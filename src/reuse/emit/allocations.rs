//! Turns the text of an allocation into a call of its helper. Only what lies between the operands
//! is replaced.

use super::Printer;
use super::edits::Edits;
use super::functions::Frame;
use super::helpers::{Action, Target};
use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, AllocSite, Donor};
use crate::reuse::plan::Store;

/// An argument that is already in the text, and what to put around it.
pub struct Argument {
    pub span: Span,
    pub before: String,
    pub after: String,
}

impl Printer<'_, '_> {
    pub(super) fn allocations(&mut self, frame: &mut Frame, edits: &mut Edits) {
        let source = &self.context.program.source;
        for &id in &source.functions[frame.function].allocs {
            match &source.allocs[id].literal {
                Some(cells) if cells[0] == id => self.list_literal(cells, frame, edits),
                Some(_) => {}
                None if frame.loops_at(id) => {}
                None if source.allocs[id].operands.is_empty() => self.named_literal(id, frame, edits),
                None => self.allocation(id, frame, edits),
            }
        }
    }

    /// The helper that stands for an allocation, with the arguments that go before its operands.
    pub(super) fn head(&mut self, id: AllocId, frame: &mut Frame) -> Option<String> {
        let (program, site) = (self.context.program, &self.context.program.source.allocs[id]);
        let layout = program.types.constructor(site.constructor).layout?;
        let Some(reuse) = frame.reuses.get(&id).copied() else {
            let mutable = self.context.plan.mutable.contains(&id)
                || frame.loops_at(id)
                || frame.body().is_some_and(|body| body.literals.contains(&id));
            return mutable.then(|| self.helper(site, layout, Action::Fresh));
        };
        let conditional = reuse.when != 0;
        // A reversal has written the cell already.
        let is_written = frame.body().is_some_and(|body| body.reversal.is_some());
        let is_left = |store: &Store| !is_written && Some(store.field) != reuse.parked;
        let stores = reuse.stores.iter().copied().filter(is_left).collect();
        let cell = match reuse.parked {
            _ if reuse.donor == Donor::Base => Target::Base,
            Some(field) => Target::Operand(field),
            None => Target::Argument,
        };
        let mut words = vec![self.helper(site, layout, Action::Update { stores, cell, conditional })];
        words.extend(conditional.then(|| self.flags_test(reuse.when, frame)));
        words.extend((cell == Target::Argument).then(|| self.donor(reuse.donor, frame)));
        Some(words.join(" "))
    }

    pub(super) fn argument(&self, span: Span, label: Option<&str>) -> Argument {
        let (open, close) = if self.text.is_atomic(span) { ("", "") } else { ("(", ")") };
        let label = label.map_or(String::new(), |label| format!("~{label}:"));
        Argument { span, before: format!("{label}{open}"), after: close.into() }
    }

    fn allocation(&mut self, id: AllocId, frame: &mut Frame, edits: &mut Edits) {
        let Some(head) = self.head(id, frame) else { return };
        let site: &AllocSite = &self.context.program.source.allocs[id];
        let constructor = self.context.program.types.constructor(site.constructor);
        let operand = |operand: &crate::reuse::core::Operand| {
            self.argument(operand.span, constructor.fields[operand.field].label.as_deref())
        };
        let mut arguments: Vec<_> = site.operands.iter().map(operand).collect();
        self.park(id, &mut arguments, frame);
        let is_record = constructor.name.is_empty() && constructor.fields[0].label.is_some();
        let (mut head, tail) = if is_record { (format!("({head}"), ")") } else { (head, "") };
        match site.base {
            Some(base) if self.text.is_atomic(base) && !self.text.str(base).contains(['(', '.']) => {
                arguments.insert(0, self.argument(base, None))
            }
            // The record before `with` is evaluated first.
            Some(base) => {
                let name = self.context.names.own("base");
                arguments.insert(
                    0,
                    Argument {
                        span: base,
                        before: String::new(),
                        after: format!(" in {} {name}", &head[1..]),
                    },
                );
                head = format!("(let {name} =");
            }
            None => {}
        }
        self.application(site.span, &head, &arguments, tail, edits);
    }

    /// `go r` becomes `(park cell (go r))`, which stores the result and gives the cell in its place.
    fn park(&mut self, id: AllocId, arguments: &mut [Argument], frame: &mut Frame) -> Option<()> {
        let (program, reuse) = (self.context.program, *frame.reuses.get(&id)?);
        let (site, field) = (&program.source.allocs[id], reuse.parked?);
        let (layout, store) = (
            program.types.constructor(site.constructor).layout?,
            reuse.stores.iter().find(|store| store.field == field),
        );
        let argument = &mut arguments[site.operands.iter().position(|operand| operand.field == field)?];
        let label = argument.before.trim_end_matches('(').len();
        let park = format!(
            "({}.{} {} ",
            self.context.names.prelude,
            self.needs.prelude.park(layout, store.copied()),
            self.donor(reuse.donor, frame)
        );
        argument.before.insert_str(label, &park);
        argument.after.push(')');
        Some(())
    }

    fn named_literal(&mut self, id: AllocId, frame: &Frame, edits: &mut Edits) {
        let (program, site) = (self.context.program, &self.context.program.source.allocs[id]);
        let fresh = frame.body().is_some_and(|body| body.literals.contains(&id));
        if let Some(layout) = program.types.constructor(site.constructor).layout.filter(|_| fresh) {
            let copy = format!("({}.{} ", self.context.names.prelude, self.needs.prelude.copy(layout));
            edits.open(Span::at(site.span.start), site.span.end, copy);
            edits.close(Span::at(site.span.end), site.span.start, ")");
        }
    }

    /// Replaces all of `span` but its arguments.
    pub(super) fn application(
        &self,
        span: Span,
        head: &str,
        arguments: &[Argument],
        tail: &str,
        edits: &mut Edits,
    ) {
        let (mut at, mut pending) = (span.start, head.to_owned());
        for (index, argument) in arguments.iter().enumerate() {
            let glue = Span::new(at, argument.span.start);
            let text =
                [pending.as_bytes(), &self.text.remains(glue, " "), argument.before.as_bytes()].concat();
            if index == 0 {
                edits.open(glue, span.end, text)
            } else {
                edits.close(glue, span.start, text)
            }
            (at, pending) = (argument.span.end, argument.after.clone());
        }
        let glue = Span::new(at, span.end);
        let text = [pending.as_bytes(), &self.text.remains(glue, ""), tail.as_bytes()].concat();
        if arguments.is_empty() { edits.replace(glue, text) } else { edits.close(glue, span.start, text) }
    }

    /// `[a; b]` becomes `(helper a (helper b []))`, with `::` for a cell that stays as it is.
    fn list_literal(&mut self, cells: &[AllocId], frame: &mut Frame, edits: &mut Edits) {
        let heads: Vec<_> = cells.iter().map(|&cell| self.head(cell, frame)).collect();
        if heads.iter().all(Option::is_none) {
            return;
        }
        let allocs = &self.context.program.source.allocs;
        let opening = |head: &Option<String>| head.as_ref().map_or("(".to_owned(), |head| format!("({head}"));
        let item = |(index, &cell): (usize, &AllocId)| {
            let mut item = self.argument(allocs[cell].operands[0].span, None);
            item.after.push_str(if heads[index].is_some() { " " } else { " :: " });
            item.after.push_str(&heads.get(index + 1).map_or("[]".to_owned(), opening));
            item
        };
        let items: Vec<_> = cells.iter().enumerate().map(item).collect();
        self.application(allocs[cells[0]].span, &opening(&heads[0]), &items, &")".repeat(cells.len()), edits);
    }
}
