//! Prints recursion under constructors as a loop.
//!
//! The loop is a second text of the variant, which also takes the cells whose holes are open. There
//! a step links its cells into the holes and jumps, and any other tail fills the holes. The variant's
//! entry builds the first cells, runs the loop for its effect, and returns them.
//!
//! A step with a binder keeps its call where it stands, as the body of a local function that its
//! tails jump to. A hoisted step names its parts where they stand, and prints all the rest after them.

use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, Binder, Chain, Constructor, Step, Tail};
use crate::reuse::emit::{Argument, External, Frame, Link, Printer, application};
use crate::reuse::plan::{Cycle, VariantId};
use crate::rewrite::{Fix, Fixes, Layer};

/// New text, around the parts of the old that stay.
#[derive(Default)]
struct Script {
    kept: Vec<Argument>,
    pending: String,
}

impl Script {
    fn say(&mut self, text: impl AsRef<str>) {
        self.pending.push_str(text.as_ref());
    }

    fn keep(&mut self, argument: Argument) {
        let before = std::mem::take(&mut self.pending) + &argument.before;
        self.kept.push(Argument { before: before.trim_start().into(), ..argument });
    }
}

/// One text of a variant that has a cycle.
struct Looping<'p, 'a, 'n, 'f> {
    printer: &'p mut Printer<'a, 'n>,
    frame: &'p mut Frame<'f>,
    cycle: &'p Cycle,
    variant: VariantId,
}

impl Printer<'_, '_> {
    /// The loop's name, and the variables of its holes.
    pub(in crate::reuse) fn loop_head(&self, variant: VariantId, cycle: &Cycle) -> String {
        format!("{}{}", self.loop_name(variant), self.holes(cycle, 0..cycle.width()))
    }

    pub(in crate::reuse) fn loop_name(&self, variant: VariantId) -> String {
        let function = self.context.plan.variants[variant].body.function;
        format!(
            "{}_loop",
            self.context.variant_name(&self.context.program.source.functions[function].name, variant)
        )
    }

    fn holes(&self, cycle: &Cycle, indices: impl Iterator<Item = usize>) -> String {
        let words = &["hole", "field"][..if cycle.field.is_some() { 1 } else { 2 }];
        let variables =
            |index| words.iter().map(move |word| format!(" {}", self.numbered(word, index, cycle)));
        indices.flat_map(variables).collect()
    }

    /// The name of one of the variables that there is one of for each hole.
    fn numbered(&self, word: &str, index: usize, cycle: &Cycle) -> String {
        match cycle.width() {
            1 => self.context.names.own(word),
            _ => self.context.names.own(format_args!("{word}{}", index + 1)),
        }
    }

    pub(in crate::reuse) fn cycle(&mut self, frame: &mut Frame, fixes: &mut Fixes) {
        let Some((cycle, variant)) = frame.cycle().zip(frame.variant()) else { return };
        let mut looping = Looping { printer: self, frame, cycle, variant };
        cycle.steps.iter().for_each(|step| looping.step(step, fixes));
        if looping.frame.in_loop {
            looping.other_tails(fixes);
        }
    }
}

impl<'a> Looping<'_, 'a, '_, '_> {
    fn name(&self, word: &str, index: usize) -> String {
        self.printer.numbered(word, index, self.cycle)
    }

    /// The path of a function of the prelude.
    fn prelude(&self, name: &str) -> String {
        format!("{}.{name}", self.printer.context.names.prelude)
    }

    fn link(&self) -> Option<Link> {
        Some(Link { field: self.cycle.field, ..self.link_in(self.cycle.steps[0].holes().next()?)? })
    }

    fn link_in(&self, (site, field): (AllocId, usize)) -> Option<Link> {
        Some(Link { layout: self.constructor(site).layout?, field: Some(field) })
    }

    fn constructor(&self, site: AllocId) -> &'a Constructor {
        let program = self.printer.context.program;
        program.types.constructor(program.source.allocs[site].constructor)
    }

    /// The name of a hoisted part, or else the text of a word.
    fn word(&self, step: &Step, span: Span) -> String {
        match step.hoisting.iter().flat_map(|hoisting| &hoisting.parts).position(|&part| part == span) {
            Some(index) => self.printer.context.names.own(format_args!("part{}", index + 1)),
            None => self.printer.text.str(span).into(),
        }
    }

    fn step(&mut self, step: &Step, fixes: &mut Fixes) {
        let Some(link) = self.link() else { return };
        let (opening, closing) = self.call(step, link);
        let callee = self.printer.context.program.source.references[step.callee].span;
        if let Some(binder) = step.binder {
            self.bind_call(binder, &opening, fixes);
            fixes.require(Fix::after(step.call, &closing));
        }
        for tail in &step.tails {
            let mut script = Script::default();
            for &part in step.hoisting.iter().flat_map(|hoisting| &hoisting.parts) {
                script.say(format!("let {} = ", self.word(step, part)));
                script.keep(self.printer.argument(part));
                script.say(" in ");
            }
            for (index, chain) in tail.chains.iter().enumerate() {
                self.chain(step, chain, index, link, &mut script);
            }
            match (step.binder, &step.hoisting) {
                (Some(_), _) => script.say(self.jump_to_call(tail)),
                (_, Some(hoisting)) => {
                    let argument =
                        |(label, span): &(String, Span)| format!(" {label}{}", self.word(step, *span));
                    script.say(format!(
                        "{opening}{}{closing}",
                        String::from_iter(hoisting.arguments.iter().map(argument))
                    ))
                }
                _ => script.keep(Argument {
                    span: Span::new(callee.end, step.call.end),
                    before: opening.clone(),
                    after: closing.clone(),
                }),
            }
            fixes.require(application(tail.span, "(", &script.kept, &(script.pending + ")")));
        }
    }

    /// What goes before the arguments of a step's call, and after them.
    fn call(&mut self, step: &Step, link: Link) -> (String, String) {
        let extras = self.printer.extra_arguments(step.callee, self.frame);
        let head = self.printer.loop_head(self.variant, self.cycle) + &extras;
        if self.frame.in_loop {
            return (head, String::new());
        }
        let tie = if *step == self.cycle.steps[0] { self.tie_entry(step) } else { String::new() };
        (format!("{tie}let _ = {head}"), format!(" in {}", self.result(step, link)))
    }

    /// The loop has every constraint that the source puts on types, and this gives them to the entry.
    fn tie_entry(&mut self, step: &Step) -> String {
        let reference = &self.printer.context.program.source.references[step.callee];
        let entry = self.printer.renamed(reference, self.variant);
        let entry = entry.as_deref().unwrap_or(self.printer.text.str(reference.span));
        let field = if self.cycle.field.is_some() { "" } else { " 0" };
        let holes = format!(" ({} ()){field}", self.prelude("hole")).repeat(self.cycle.width());
        self.printer.needs.prelude.need(External::SameType);
        let name = self.printer.loop_name(self.variant);
        format!("if false then {} {entry} ({name}{holes}); ", self.prelude("same_type"))
    }

    /// What the entry returns once the loop is done.
    fn result(&mut self, step: &Step, link: Link) -> String {
        self.printer.needs.prelude.need(External::Force);
        if step.binder.is_none() {
            return format!("{} {}", self.prelude("force"), self.name("root", 0));
        }
        let (start, width) = (self.printer.needs.prelude.start(link), self.cycle.width());
        let part = |index| {
            format!("({} {} {})", self.prelude(&start), self.name("built", index), self.name("root", index))
        };
        let parts = (0..width).map(part).collect::<Vec<_>>().join(" ");
        if width == 1 {
            return parts;
        }
        let tuple = self.printer.needs.prelude.make_tuple(width);
        format!("{} {parts}", self.prelude(&tuple))
    }

    /// `let a, b = f` becomes `let next hole1 hole2 = f_loop hole1 hole2`.
    fn bind_call(&self, binder: Binder, opening: &str, fixes: &mut Fixes) {
        let all = 0..self.cycle.width();
        let root = |index| format!(" {} {}", self.name("built", index), self.name("root", index));
        let roots: String = all.clone().filter(|_| !self.frame.in_loop).map(root).collect();
        let head = format!(
            "{}{}{roots} = {opening}",
            self.printer.context.names.own("next"),
            self.printer.holes(self.cycle, all)
        );
        fixes.require(Fix::replace(binder.head, head));
    }

    /// Each part of the call's result goes into the hole of the chain that ends in it.
    fn jump_to_call(&self, tail: &Tail) -> String {
        let ends = 0..tail.chains.len();
        let order = ends.filter_map(|end| tail.chains.iter().position(|chain| chain.end == end));
        let root = |(index, chain): (usize, &Chain)| {
            format!(" {} {}", u8::from(!chain.cells.is_empty()), self.name("root", index))
        };
        let roots: String =
            tail.chains.iter().enumerate().filter(|_| !self.frame.in_loop).map(root).collect();
        format!("{}{}{roots}", self.printer.context.names.own("next"), self.printer.holes(self.cycle, order))
    }

    /// Builds a chain's cells in turn, and leaves its last hole in the variables of hole `index`.
    fn chain(&mut self, step: &Step, chain: &Chain, index: usize, link: Link, script: &mut Script) {
        let (root, hole) = (self.name("root", index), self.name("hole", index));
        let empty = format!("({} ())", self.prelude("hole"));
        if chain.cells.is_empty() && !self.frame.in_loop {
            let anchor = self.printer.needs.prelude.anchor(link);
            script.say(format!("let {root} = {} () in let {hole} = {root} in ", self.prelude(&anchor)));
        }
        let is_mixed = chain.cells.iter().any(|&(site, field)| {
            let decl = self.printer.context.program.source.allocs[site].constructor.decl;
            !self.constructor(site).fields[field].ty.is_plainly(decl)
        });
        for (position, &cell) in chain.cells.iter().enumerate() {
            let before = position.checked_sub(1).and_then(|before| self.link_in(chain.cells[before]));
            if position == 0 && !self.frame.in_loop {
                script.say(format!("let {root} = "));
                self.cell(step, cell, &empty, script);
                script.say(format!(" in let {hole} = {root} in "));
                continue;
            }
            let holes =
                before.map_or(self.printer.holes(self.cycle, index..index + 1), |_| format!(" {hole}"));
            let link = self.printer.needs.prelude.link(before.unwrap_or(link));
            let (cast, end) = if is_mixed && position > 0 {
                (format!("{} (", self.prelude("cast")), ")")
            } else {
                Default::default()
            };
            script.say(format!("let {hole} = {}{holes} ({cast}", self.prelude(&link)));
            self.cell(step, cell, &empty, script);
            script.say(format!("{end}) in "));
        }
        let open = chain.cells.last().map(|cell| cell.1).or((!self.frame.in_loop).then_some(0));
        if let Some(open) = open.filter(|_| link.field.is_none()) {
            script.say(format!("let {} = {open} in ", self.name("field", index)));
        }
        if is_mixed {
            self.tie_cells(step, chain, &hole, script);
        }
    }

    /// A hole always has the type of the result. Where the cells have other types, code that never runs builds
    /// them as the source does.
    fn tie_cells(&mut self, step: &Step, chain: &Chain, hole: &str, script: &mut Script) {
        let mut built = hole.to_owned();
        for &cell in chain.cells.iter().rev() {
            let mut text = Script::default();
            self.cell(step, cell, &built, &mut text);
            built = format!("({})", text.pending);
        }
        self.printer.needs.prelude.need(External::SameType);
        script.say(format!("if false then {} {hole} {built}; ", self.prelude("same_type")));
    }

    /// Only the operands before the hole of a step that is not hoisted stay in their place.
    fn cell(&mut self, step: &Step, (id, leading): (AllocId, usize), filling: &str, script: &mut Script) {
        let (site, constructor) = (&self.printer.context.program.source.allocs[id], self.constructor(id));
        self.printer.needs.prelude.need(External::Hole);
        script.say(self.printer.head(id, self.frame).unwrap_or_default());
        match site.base.map(|base| self.word(step, base)) {
            Some(base) if constructor.name.is_empty() => script.say(format!(" {base}")),
            Some(base) => script.say(format!(" ({} {base})", site.spelling.constructor)),
            None => {}
        }
        let mut stays = step.hoisting.is_none();
        for operand in &site.operands {
            let label = constructor.fields[operand.field].label.as_deref();
            stays &= operand.field != leading;
            script.say(" ");
            if stays {
                script.keep(self.printer.argument(operand.span).labelled(label));
                continue;
            }
            script.say(label.map_or(String::new(), |label| format!("~{label}:")));
            script.say(if operand.field == leading { filling.into() } else { self.word(step, operand.span) });
        }
    }

    /// A tail call of the variant passes the holes on, and any other tail fills them.
    fn other_tails(&mut self, fixes: &mut Fixes) {
        let (source, Some(link)) = (&self.printer.context.program.source, self.link()) else { return };
        let mut tails = source.functions[self.frame.function].tails.clone();
        tails.retain(|&tail| !self.cycle.steps.iter().any(|step| step.span.contains(tail)));
        for &jump in &self.cycle.jumps {
            let (name, extras) =
                (source.references[jump].span, self.printer.extra_arguments(jump, self.frame));
            fixes.require(Fix::replace(name, self.printer.loop_head(self.variant, self.cycle) + &extras));
            tails.retain(|tail| tail.start != name.start);
        }
        let width = self.cycle.width();
        let holes = self.printer.holes(self.cycle, 0..width);
        for exit in self.cycle.exits.iter().map(|&exit| &source.allocs[exit]) {
            let fill = self.printer.needs.prelude.fill(link, width);
            let parts: Vec<_> = exit.operands.iter().map(|part| self.printer.argument(part.span)).collect();
            fixes.require(application(exit.span, &(self.prelude(&fill) + &holes), &parts, ""));
            tails.retain(|&tail| tail != exit.span);
        }
        for tail in tails {
            let (fill, last) =
                (self.printer.needs.prelude.fill_from(link, width), self.printer.argument(tail));
            let before = format!("{}{holes} {}", self.prelude(&fill), last.before);
            // It closes after all that the tail's own text ends with.
            let after = Fix::after(Span::new(tail.start.saturating_sub(1), tail.end), last.after);
            fixes.require(Fix::precede(tail, Layer::Operator, before).and(after));
        }
    }
}
