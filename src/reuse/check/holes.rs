//! The rule `Hole` of alias types: a loop is the recursion that it stands for.
//!
//! The shape of each step is found again in the core, and must be the one that the plan will print.
//! The order of a step's reads and writes is left to memory types, which see them as the loop runs them.

use super::inertness::Inertness;
use super::memory_types::Checker;
use super::terms::Term;
use super::texts::Texts;
use super::{Refusal, Rule};
use crate::reuse::core::{AllocId, Arm, Call, Chain, Expr, Form, Pattern, Step, Var};
use crate::reuse::plan::Cycle;

/// The nodes that break the rule `Stack`. `group_of` is equal for the nodes that call one another.
pub fn unlooped_forms(texts: &Texts, group_of: &[usize]) -> Vec<(usize, Refusal)> {
    let (source, types, mut faults) = (&texts.program.source, &texts.program.types, Vec::new());
    for (index, node) in texts.nodes.iter().enumerate() {
        let Some(body) = texts.body(&node.text).filter(|body| source.counts_on_loop(body.function)) else {
            continue;
        };
        let function = &source.functions[body.function];
        let is_edited = |(site, _)| {
            texts.plan.mutable.contains(&site) || body.reuses.iter().any(|reuse| reuse.site == site)
        };
        let keeps_attribute =
            body.cycle.is_none() && !function.steps.iter().flat_map(Step::cells).any(is_edited);
        if keeps_attribute && !source.is_always_a_loop(body.function) {
            continue;
        }
        for step in &function.steps {
            let is_list = function.must_loop
                || step
                    .cells()
                    .all(|cell| &*types.constructor(source.allocs[cell.0].constructor).name == "::");
            let mut recursive = node.calls.iter().filter(|call| {
                group_of[call.1] == group_of[index]
                    && texts.function(&texts.nodes[call.1].text) == body.function
            });
            let is_loop = body.cycle.as_ref().is_some_and(|cycle| cycle.steps.contains(step));
            let stays = |call: &(_, usize)| is_loop && texts.nodes[call.1].text.variant == node.text.variant;
            if is_list && !recursive.all(stays) {
                let refusal = Refusal { rule: Rule::Stack, span: step.span, because: step.span };
                faults.push((index, refusal));
            }
        }
    }
    faults
}

impl<'p> Checker<'_, 'p> {
    pub fn cycle(&self) -> Option<&'p Cycle> {
        self.body?.cycle.as_ref()
    }

    /// Every step, jump and exit must give the function's result. So no handler is open around a hole,
    /// and no code has a name for its cell.
    pub fn check_holes(&mut self) {
        let Some(cycle) = self.cycle() else { return };
        let (source, mut inertness) = (&self.texts.program.source, Inertness::new(self.texts.program));
        let ends =
            self.ends(&self.instance.body, &|expr| cycle.steps.iter().any(|step| step.span == expr.span));
        for step in &cycle.steps {
            let fits =
                |end: &&Expr| self.is_step(end, step) && inertness.may_move(end, step, self.text.instance);
            let in_field = step.holes().all(|cell| cycle.field.is_none_or(|field| field == cell.1));
            let is_sound = ends.iter().filter(|end| end.span == step.span).any(fits);
            if !(is_sound && in_field && step.tails.iter().all(|tail| tail.chains.len() == cycle.width())) {
                self.memory.effects.refuse(Rule::Hole, step.span, step.span);
            }
        }
        let jumps = ends.iter().filter_map(|end| self.texts.reference(self.text, self.own_call(end)?));
        let jumps: Vec<_> = jumps.collect();
        let is_exit = |site: AllocId| {
            ends.iter().any(|end| matches!(&end.form, Form::Alloc(alloc) if alloc.site == Some(site) && alloc.fields.len() == cycle.width()))
        };
        let stray_jump = cycle.jumps.iter().find(|jump| !jumps.contains(jump));
        let stray_exit = cycle.exits.iter().find(|&&site| !is_exit(site));
        let stray =
            stray_jump.map(|&id| source.references[id].span).or(stray_exit.map(|&id| source.allocs[id].span));
        for (step, stray) in cycle.steps.iter().filter_map(|step| Some((step, stray?))) {
            self.memory.effects.refuse(Rule::Hole, step.span, stray);
        }
    }

    /// Runs the hoisted parts of the step that this expression is, if it is one.
    pub fn hoist(&mut self, expr: &'p Expr) {
        let mut steps = self.cycle().into_iter().flat_map(|cycle| &cycle.steps);
        let Some(step) = steps.find(|step| step.span == expr.span && step.hoisting.is_some()) else { return };
        let (mut pending, mut parts) = (vec![expr], Vec::new());
        while let Some(next) = pending.pop() {
            next.each_part(&mut |part| {
                if step.hoists(part.span) { parts.push(part) } else { pending.push(part) }
            });
        }
        let terms = self.operands(parts.iter().copied());
        self.hoisted.extend(parts.into_iter().zip(terms));
    }

    /// The name of a part that has run already. The compiler may read it from a cell only now.
    pub fn take_hoisted(&mut self, expr: &Expr) -> Option<Term> {
        let position = self.hoisted.iter().position(|part| std::ptr::eq(part.0, expr))?;
        let (_, term) = self.hoisted.swap_remove(position);
        self.fetch(&term.cells);
        Some(term)
    }

    /// The expressions that give the value of `expr`, as far down as one that `stops`.
    pub fn ends(&self, expr: &'p Expr, stops: &dyn Fn(&Expr) -> bool) -> Vec<&'p Expr> {
        let (mut pending, mut ends) = (vec![expr], Vec::new());
        while let Some(expr) = pending.pop() {
            match &expr.form {
                _ if stops(expr) => ends.push(expr),
                Form::Bind(_, body) => pending.push(body),
                Form::Match(_, arms) => pending.extend(arms.iter().map(|arm| &arm.body)),
                Form::Sequence(parts) => pending.extend(parts.last()),
                Form::IfOwned(_, bodies) => pending.push(self.texts.choose(self.text, bodies)[0]),
                _ => ends.push(expr),
            }
        }
        ends
    }

    /// The call, if the expression names some arguments and then runs this very text again.
    pub fn own_call<'e>(&self, expr: &'e Expr) -> Option<&'e Call> {
        match &expr.form {
            Form::Bind(_, body) => self.own_call(body),
            Form::Call(call) if call.direct => {
                let callee = &self.texts.nodes[self.texts.callee(self.text, call)?].text;
                (callee.variant == self.text.variant).then_some(call)
            }
            _ => None,
        }
    }

    fn is_step(&self, expr: &'p Expr, step: &Step) -> bool {
        let is_call = |expr: &Expr| {
            let callee = self.own_call(expr).and_then(|call| self.texts.reference(self.text, call));
            expr.span == step.call && callee == Some(step.callee)
        };
        match (&expr.form, step.binder, &step.tails[..]) {
            (Form::Match(call, arms), Some(_), _) => is_call(call) && self.is_bound_step(arms, step),
            (_, None, [tail]) => {
                matches!(&tail.chains[..], [chain] if self.follow(expr, chain, step).is_some_and(is_call))
            }
            _ => false,
        }
    }

    /// Each result of the call ends one chain of each tail, and nothing else names it.
    fn is_bound_step(&self, arms: &'p [Arm<Expr>], step: &Step) -> bool {
        let [Arm { pattern, guard: None, handler: false, body, .. }] = arms else { return false };
        let names: Option<Vec<Var>> = match &**pattern {
            Pattern::Cell { fields, .. } if step.width() > 1 => {
                fields.iter().map(Pattern::variable).collect()
            }
            whole => whole.variable().map(|var| vec![var]),
        };
        let Some(names) = names.filter(|names| names.len() == step.width()) else { return false };
        let (ends, mut uses) = (self.ends(body, &|_| false), vec![0; names.len()]);
        let mut count = |var: &Var| names.iter().position(|name| name == var).inspect(|&at| uses[at] += 1);
        body.walk(&mut |expr| match &expr.form {
            Form::Var(var) => _ = count(var),
            Form::Call(call) => call.arguments.iter().for_each(|var| _ = count(var)),
            _ => {}
        });
        let is_tail = |end: &&Expr| {
            let Some(tail) = step.tails.iter().find(|tail| tail.span == end.span) else { return false };
            let parts = match (&end.form, tail.tuple) {
                (Form::Alloc(tuple), Some(_)) if tuple.site == tail.tuple => {
                    tuple.fields.iter().flatten().collect()
                }
                _ => vec![*end],
            };
            let ends_in = |index: usize| {
                std::iter::zip(&parts, &tail.chains).any(|(part, chain)| {
                    chain.end == index
                        && self.follow(part, chain, step).and_then(Expr::variable) == Some(names[index])
                })
            };
            parts.len() == names.len() && (0..names.len()).all(ends_in)
        };
        ends.len() == step.tails.len()
            && ends.iter().all(is_tail)
            && uses.iter().all(|&uses| uses == ends.len())
    }

    /// What the last hole of a chain holds. A hole is for a cell, so the collector scans it. Only a hoisted step
    /// ties the types of its cells together, and so only its holes may have another type than their cell.
    fn follow<'e>(&self, expr: &'e Expr, chain: &Chain, step: &Step) -> Option<&'e Expr> {
        chain.cells.iter().try_fold(expr, |expr, &(site, field)| {
            let Form::Alloc(alloc) = &expr.form else { return None };
            let declared = &self.memory.types.constructor(alloc.constructor).fields.get(field)?;
            let is_plain = alloc.base.is_none() && declared.ty.is_plainly(alloc.constructor.decl);
            let fits = (is_plain || step.hoisting.is_some())
                && alloc.site == Some(site)
                && self.texts.program.source.allocs[site].frozen.is_none();
            alloc.fields.get(field).filter(|_| fits)?.as_ref()
        })
    }
}
