//! What each edited site of a plan adds: write barriers to a run, and copies to the code.

use super::{Body, Plan, Reuse, StoreKind, VariantId};
use crate::facts::UPDATES;
use crate::front::LIBRARY;
use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, FileId, FunctionId, Program, SourceMap, Types};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// How often a guarded store is taken to find its field changed.
const CHANGED: f64 = 0.5;
/// An update of a map or a set stops on the way up, so most of its path gets no store. This is as measured in ocamlopt.
const UPDATE_BARRIERS_A_WORD: f64 = 0.05;

pub struct Ledger<'p> {
    source: &'p SourceMap,
    types: &'p Types,
    plan: &'p Plan,
    callers: FxHashMap<VariantId, Vec<VariantId>>,
    /// The variant that takes the place of each local function's own text.
    firsts: FxHashMap<FunctionId, VariantId>,
}

/// One edited site of the user's.
pub struct Edit {
    pub variants: Vec<VariantId>,
    /// For each word that is reused. None if it reuses nothing.
    pub barriers: Option<f64>,
}

/// A variant as one file prints it. Each file has its own copy of a Stdlib form.
pub type Printing = (FileId, VariantId);

impl<'p> Ledger<'p> {
    pub fn of(program: &'p Program, plan: &'p Plan) -> Self {
        let (mut callers, mut firsts) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        for (caller, variant) in plan.variants.iter() {
            variant.links.iter().for_each(|link| callers.entry(link.1).or_default().push(caller));
            firsts.entry(variant.body.function).or_insert(caller);
        }
        Self { source: &program.source, types: &program.types, plan, callers, firsts }
    }

    /// A function that has a switch is left out.
    pub fn edits(&self) -> BTreeMap<(FunctionId, Span), Edit> {
        let (source, mut edits) = (self.source, BTreeMap::new());
        for (id, variant) in self.plan.variants.iter() {
            let Body { function, reuses, cycle, .. } = &variant.body;
            if source.in_library(*function) || source.functions[*function].switch.is_some() {
                continue;
            }
            let mut add = |span, barriers: Option<f64>| {
                let edit = edits.entry((*function, span)).or_insert(Edit { variants: Vec::new(), barriers });
                edit.barriers = edit.barriers.or(barriers);
                edit.variants.push(id);
            };
            for reuse in reuses {
                add(source.allocs[reuse.site].span, Some(self.barriers_a_word(&variant.body, reuse)));
            }
            for (site, _) in cycle.iter().flat_map(|cycle| &cycle.steps).flat_map(|step| step.cells()) {
                add(source.allocs[site].span, None);
            }
            for &(reference, form) in variant.links.iter().filter(|link| self.is_form(link.1)) {
                let mean = self.mean_barriers(&self.forms([form]));
                let barriers =
                    mean.map(|mean| if self.is_update(form) { UPDATE_BARRIERS_A_WORD } else { mean });
                add(source.references[reference].span, barriers);
            }
        }
        edits
    }

    /// These variants of the user's, those that lead to them from an original, and the forms that all of them name.
    /// None if they add more than `most` bytes.
    pub fn copies(
        &self,
        variants: impl IntoIterator<Item = VariantId>,
        most: usize,
    ) -> Option<BTreeSet<Printing>> {
        let callers = |variant| self.callers.get(&variant).filter(|_| !self.is_original(variant));
        let (mut all, mut left) = (BTreeSet::new(), most);
        for variant in reached(variants, |variant| callers(variant).into_iter().flatten().copied()) {
            let file = self.source.item_of(self.function(variant)).file;
            for copy in self.forms(self.links(variant)).into_iter().chain([variant]) {
                if all.insert((file, copy)) {
                    left = left.checked_sub(self.bytes_of(copy))?;
                }
            }
        }
        Some(all)
    }

    pub fn bytes(&self, copies: &BTreeSet<Printing>) -> usize {
        copies.iter().map(|copy| self.bytes_of(copy.1)).sum()
    }

    /// The source that it adds. A loop is a second text.
    fn bytes_of(&self, variant: VariantId) -> usize {
        let function = &self.source.functions[self.function(variant)];
        let is_copy = match function.parent {
            None => !self.is_original(variant),
            Some(_) => function.binding.is_some() && self.firsts[&self.function(variant)] != variant,
        };
        let texts = usize::from(is_copy) + usize::from(self.plan.variants[variant].body.cycle.is_some());
        texts * function.span.range().len()
    }

    fn function(&self, variant: VariantId) -> FunctionId {
        self.plan.variants[variant].body.function
    }

    fn is_original(&self, variant: VariantId) -> bool {
        self.plan.originals.get(self.function(variant)) == Some(&variant)
    }

    fn is_form(&self, variant: VariantId) -> bool {
        self.source.in_library(self.function(variant))
    }

    fn is_update(&self, form: VariantId) -> bool {
        let function = self.function(form);
        let module = LIBRARY[self.source.item_of(function).file.0].plain_module().unwrap_or_default();
        UPDATES.contains(&(module, &self.source.functions[function].name))
    }

    fn links(&self, variant: VariantId) -> impl Iterator<Item = VariantId> {
        self.plan.variants[variant].links.iter().map(|link| link.1)
    }

    /// The forms among some variants, with those that they call.
    fn forms(&self, variants: impl IntoIterator<Item = VariantId>) -> BTreeSet<VariantId> {
        let forms = variants.into_iter().filter(|&variant| self.is_form(variant));
        reached(forms, |form| self.links(form)).collect()
    }

    fn barriers_a_word(&self, body: &Body, reuse: &Reuse) -> f64 {
        // A list's tail that is no loop's hole leads to another list, as in a reversal.
        let is_list = &*self.types.constructor(self.source.allocs[reuse.site].constructor).name == "::";
        let stores = reuse.stores.iter().map(|store| match store.kind {
            StoreKind::Barrier => 1.0,
            StoreKind::IfChanged if is_list && store.field == 1 => 1.0,
            StoreKind::IfChanged => CHANGED,
            StoreKind::Immediate | StoreKind::Tested | StoreKind::Float => 0.0,
        });
        let hole = body.cycle.as_ref().and_then(|cycle| cycle.hole_of(reuse.site)).map(|_| CHANGED);
        stores.chain(hole).sum::<f64>() / self.least_words(reuse.site)
    }

    /// With its header. The fields that `with` copies are not known here, but for the base itself.
    fn least_words(&self, site: AllocId) -> f64 {
        let site = &self.source.allocs[site];
        (1 + site.operands.len() + usize::from(site.base.is_some())) as f64
    }

    /// Over all the reuses of some variants, if they have any.
    fn mean_barriers(&self, variants: &BTreeSet<VariantId>) -> Option<f64> {
        let bodies = variants.iter().map(|&variant| &self.plan.variants[variant].body);
        let each = bodies.flat_map(|body| body.reuses.iter().map(|one| self.barriers_a_word(body, one)));
        let each = Vec::from_iter(each);
        (!each.is_empty()).then(|| each.iter().sum::<f64>() / each.len() as f64)
    }
}

fn reached<I: Iterator<Item = VariantId>>(
    start: impl IntoIterator<Item = VariantId>,
    next: impl Fn(VariantId) -> I,
) -> impl Iterator<Item = VariantId> {
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(start));
    std::iter::from_fn(move || {
        let variant = std::iter::from_fn(|| pending.pop()).find(|&variant| seen.insert(variant))?;
        pending.extend(next(variant));
        Some(variant)
    })
}
