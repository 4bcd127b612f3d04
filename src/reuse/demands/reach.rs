//! The instances that the project can run, and how each is reached.
//!
//! A function that nothing reaches counts as called from outside with every flag set, so that its own
//! demands and its calls are still checked.

use super::{Cause, Step};
use crate::front::syntax::Span;
use crate::reuse::core::{FileId, FunctionId, Gate, GateForm, InstanceId, Origin, Program};
use crate::reuse::plan::Plan;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Reach {
    pub instances: FxHashMap<FunctionId, Vec<InstanceId>>,
    /// Each caller, with an index into its plan's `calls`. The first is nearer to a root than the callee.
    pub callers: FxHashMap<InstanceId, Vec<(InstanceId, usize)>>,
    /// A place where the instance gets to code that may call it on anything.
    pub escapes: FxHashMap<InstanceId, Step>,
    /// The instances that the code of the project's items reaches.
    pub run: FxHashSet<InstanceId>,
    /// The code of the items.
    pub items: Vec<InstanceId>,
    /// The instances that count as called from outside, since nothing else reaches them.
    pub uncalled: FxHashSet<InstanceId>,
}

struct Search<'a> {
    program: &'a Program,
    plan: &'a Plan,
    reach: Reach,
    /// In the order of their discovery.
    seen: Vec<InstanceId>,
    /// The paths in `let alias = path`, whose uses go straight to the function.
    aliases: FxHashSet<(FileId, Span)>,
}

impl Reach {
    pub fn of(program: &Program, plan: &Plan) -> Self {
        let source = &program.source;
        let alias = |gate: &Gate| {
            if let GateForm::Alias { path, .. } = gate.form { Some((gate.file, path)) } else { None }
        };
        let aliases = source.gates.values().filter_map(alias).collect();
        let mut search = Search { program, plan, reach: Self::default(), seen: Vec::new(), aliases };
        let tops = source.functions.iter().filter(|top| !source.in_library(top.0));
        let (items, functions): (Vec<_>, Vec<_>) = tops
            .filter_map(|(id, top)| Some((*source.generals.get(id)?, top.binding.is_none())))
            .partition(|top| top.1);

        search.reach.items = items.iter().map(|item| item.0).collect();
        items.iter().for_each(|item| search.visit(item.0));
        for &(function, file, span) in &source.demands.hidden_uses {
            if let Some(general) = source.generals.get(function).copied() {
                search.escape(general, Step { file, span, cause: Cause::Escapes });
            }
        }
        search.reach.run = search.seen.iter().copied().collect();

        // A caller comes after the functions that it calls.
        functions.iter().rev().for_each(|function| search.visit_if_new(function.0));
        let mut next = 0;
        while let Some(&id) = search.seen.get(next) {
            program.instances[id].mentions.iter().for_each(|mention| search.visit_if_new(mention.target));
            next += 1;
        }
        search.reach
    }
}

impl Search<'_> {
    fn visit_if_new(&mut self, id: InstanceId) {
        if !self.reach.instances.contains_key(&self.program.instances[id].function) {
            self.reach.uncalled.insert(id);
            self.visit(id);
        }
    }

    fn escape(&mut self, id: InstanceId, step: Step) {
        self.reach.escapes.entry(id).or_insert(step);
        self.visit(id);
    }

    fn visit(&mut self, id: InstanceId) {
        let (source, instance, plan) =
            (&self.program.source, &self.program.instances[id], &self.plan.instances[id]);
        let known = self.reach.instances.entry(instance.function).or_default();
        if known.contains(&id) {
            return;
        }
        known.push(id);
        self.seen.push(id);
        for (index, call) in plan.calls.iter().enumerate() {
            self.reach.callers.entry(call.target).or_default().push((id, index));
            self.visit(call.target);
        }

        let cause = plan.failure.map_or(Cause::Escapes, Cause::Failed);
        let step = |function, span| Step { file: source.item_of(function).file, span, cause };
        for &origin in &plan.released {
            match origin {
                Origin::Mention(index) => {
                    let mention = &instance.mentions[index];
                    let reference = &source.references[mention.reference];
                    // A local function that nothing names has a reference at its own definition.
                    let target = &source.functions[reference.target];
                    if target.binding.is_none() || reference.span != target.span {
                        self.escape(mention.target, step(instance.function, reference.span));
                    }
                }
                Origin::Parameter(index) => {
                    let closure = instance.closures[index];
                    let function = self.program.instances[closure].function;
                    let span = source.functions[function]
                        .binding
                        .as_ref()
                        .map_or(source.functions[function].span, |own| own.name);
                    self.escape(closure, step(function, span));
                }
            }
        }
        // A top-level function that is used as a mere value has no mention.
        let mentioned: FxHashSet<_> = instance.mentions.iter().map(|mention| mention.reference).collect();
        for id in &source.functions[instance.function].references {
            let (reference, file) = (&source.references[*id], source.item_of(instance.function).file);
            let followed = mentioned.contains(id) || self.aliases.contains(&(file, reference.span));
            if let Some(general) = source.generals.get(reference.target).copied().filter(|_| !followed) {
                self.escape(general, step(instance.function, reference.span));
            }
        }
    }
}
