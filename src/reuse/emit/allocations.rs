//! Turns the text of an allocation into a call of its helper. Only what lies between the operands
//! is replaced.

use super::actions::{Action, Target};
use super::frame::Frame;
use super::printer::Printer;
use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, Donor, Operand};
use crate::reuse::plan::Store;
use crate::rewrite::{Fix, Fixes, Output};

/// An argument that is already in the text, and what to put around it.
pub struct Argument {
    pub span: Span,
    pub before: String,
    pub after: String,
}

impl Argument {
    pub fn labelled(self, label: Option<&str>) -> Self {
        let label = label.map_or(String::new(), |label| format!("~{label}:"));
        Self { before: label + &self.before, ..self }
    }
}

/// Replaces all of `span` but its arguments.
pub fn application(span: Span, head: &str, arguments: &[Argument], tail: &str) -> Output {
    let add = |output: Output, Argument { span, before, after }: &Argument| {
        output.gap(span.start, " ").text(before).keep(*span).text(after)
    };
    arguments.iter().fold(Output::over(span).text(head), add).gap(span.end, "").text(tail)
}

impl Printer<'_, '_> {
    pub(super) fn allocations(&mut self, frame: &mut Frame, fixes: &mut Fixes) {
        let source = &self.context.program.source;
        for &id in &source.functions[frame.function].allocs {
            match &source.allocs[id].literal {
                Some(cells) if cells[0] == id => self.list_literal(cells, frame, fixes),
                Some(_) => {}
                None if frame.loops_at(id) => {}
                None if source.allocs[id].operands.is_empty() => self.named_literal(id, frame, fixes),
                None => self.allocation(id, frame, fixes),
            }
        }
    }

    /// The helper that stands for an allocation, with the arguments that go before its operands.
    pub(in crate::reuse) fn head(&mut self, id: AllocId, frame: &mut Frame) -> Option<String> {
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

    pub(in crate::reuse) fn argument(&self, span: Span) -> Argument {
        let (open, close) = if self.text.is_atomic(span) { ("", "") } else { ("(", ")") };
        Argument { span, before: open.into(), after: close.into() }
    }

    fn allocation(&mut self, id: AllocId, frame: &mut Frame, fixes: &mut Fixes) {
        let Some(mut head) = self.head(id, frame) else { return };
        let site = &self.context.program.source.allocs[id];
        let constructor = self.context.program.types.constructor(site.constructor);
        let operand = |operand: &Operand| {
            self.operand(id, *operand, frame).labelled(constructor.fields[operand.field].label.as_deref())
        };
        let mut arguments = Vec::from_iter(site.operands.iter().map(operand));
        match site.base {
            Some(span) if !constructor.name.is_empty() => arguments.insert(
                0,
                Argument { span, before: format!("({} ", site.spelling.constructor), after: ")".into() },
            ),
            Some(base) if self.text.is_atomic(base) && !self.text.str(base).contains(['(', '.']) => {
                arguments.insert(0, self.argument(base))
            }
            // The record before `with` is evaluated first.
            Some(span) => {
                let name = self.context.names.own("base");
                arguments
                    .insert(0, Argument { span, before: String::new(), after: format!(" in {head} {name}") });
                head = format!("let {name} =");
            }
            None => {}
        }
        let (open, close) =
            if constructor.name.is_empty() && constructor.has_labels() { ("(", ")") } else { ("", "") };
        fixes.require(application(site.span, &format!("{open}{head}"), &arguments, close));
    }

    /// If its field is parked, `go r` becomes `(park cell (go r))`, which stores the result and gives the cell.
    fn operand(&mut self, id: AllocId, Operand { span, field }: Operand, frame: &mut Frame) -> Argument {
        let (program, argument) = (self.context.program, self.argument(span));
        let reuse = frame.reuses.get(&id).copied().filter(|reuse| reuse.parked == Some(field));
        let layout = program.types.constructor(program.source.allocs[id].constructor).layout;
        let Some((reuse, layout)) = reuse.zip(layout) else { return argument };
        let store = reuse.stores.iter().find(|store| store.field == field);
        let (park, cell) = (self.needs.prelude.park(layout, store.copied()), self.donor(reuse.donor, frame));
        let before = format!("({}.{park} {cell} {}", self.context.names.prelude, argument.before);
        Argument { span, before, after: argument.after + ")" }
    }

    fn named_literal(&mut self, id: AllocId, frame: &Frame, fixes: &mut Fixes) {
        let (program, site) = (self.context.program, &self.context.program.source.allocs[id]);
        let fresh = frame.body().is_some_and(|body| body.literals.contains(&id));
        if let Some(layout) = program.types.constructor(site.constructor).layout.filter(|_| fresh) {
            let copy = format!("({}.{} ", self.context.names.prelude, self.needs.prelude.copy(layout));
            fixes.require(Fix::wrap(site.span, copy, ")"));
        }
    }

    /// `[a; b]` becomes `(helper a (helper b []))`, with `::` for a cell that stays as it is.
    fn list_literal(&mut self, cells: &[AllocId], frame: &mut Frame, fixes: &mut Fixes) {
        let heads: Vec<_> = cells.iter().map(|&cell| self.head(cell, frame)).collect();
        if heads.iter().all(Option::is_none) {
            return;
        }
        let allocs = &self.context.program.source.allocs;
        let opening = |head: &Option<String>| head.as_ref().map_or("(".to_owned(), |head| format!("({head}"));
        let item = |(index, &cell): (usize, &AllocId)| {
            let mut item = self.argument(allocs[cell].operands[0].span);
            item.after.push_str(if heads[index].is_some() { " " } else { " :: " });
            item.after.push_str(&heads.get(index + 1).map_or("[]".to_owned(), opening));
            item
        };
        let items: Vec<_> = cells.iter().enumerate().map(item).collect();
        fixes.require(application(
            allocs[cells[0]].span,
            &opening(&heads[0]),
            &items,
            &")".repeat(cells.len()),
        ));
    }
}
