//! What is the same for every file that is printed.

use crate::reuse::core::{FileId, FunctionId, GateId, ItemId, Program};
use crate::reuse::plan::{Plan, VariantId};
use crate::rewrite::{Names, Source, Text};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub struct Context<'a> {
    pub program: &'a Program,
    pub plan: &'a Plan,
    pub sources: &'a [Option<Source<'a>>],
    pub names: &'a Names,
    /// The variants of each function, and so their numbers.
    pub variants: FxHashMap<FunctionId, Vec<VariantId>>,
    /// The functions that stand directly in each item.
    pub items: BTreeMap<ItemId, Vec<FunctionId>>,
    /// The forms that are named through each application of a Stdlib functor.
    pub functors: BTreeMap<GateId, BTreeSet<VariantId>>,
}

impl<'a> Context<'a> {
    pub fn new(
        program: &'a Program,
        plan: &'a Plan,
        sources: &'a [Option<Source<'a>>],
        names: &'a Names,
    ) -> Self {
        let mut variants: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut items: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (id, variant) in plan.variants.iter() {
            let (function, known) = (
                &program.source.functions[variant.body.function],
                variants.entry(variant.body.function).or_default(),
            );
            if known.is_empty() && function.parent.is_none() {
                items.entry(function.item).or_default().push(variant.body.function);
            }
            known.push(id);
        }
        items.values_mut().for_each(|functions| functions.sort());
        Self { program, plan, sources, names, variants, items, functors: used(program, plan) }
    }

    pub fn is_original(&self, variant: VariantId) -> bool {
        self.plan.originals.get(self.plan.variants[variant].body.function) == Some(&variant)
    }

    /// The name of a variant of the function that is called `name` at some place. The original has number 0.
    pub fn variant_name(&self, name: &str, variant: VariantId) -> String {
        let all = &self.variants[&self.plan.variants[variant].body.function];
        let earlier =
            all.iter().take_while(|&&other| other != variant).filter(|&&other| !self.is_original(other));
        self.names.variant(name, if self.is_original(variant) { 0 } else { earlier.count() + 1 })
    }

    pub fn text(&self, file: FileId) -> Option<Text<'a>> {
        self.sources[file.0].map(Text::new)
    }
}

/// The forms that are named through each application.
fn used(program: &Program, plan: &Plan) -> BTreeMap<GateId, BTreeSet<VariantId>> {
    let (source, mut used) = (&program.source, BTreeMap::<_, BTreeSet<_>>::new());
    for &(reference, target) in plan.variants.values().flat_map(|variant| &variant.links) {
        if let Some(gate) =
            source.functor_in(&source.references[reference].route).filter(|_| source.is_open(reference))
        {
            used.entry(gate).or_default().insert(target);
        }
    }
    used
}
