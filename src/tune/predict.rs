//! What each function's reuses would do to a measured run, if every call gave up its cells.

use super::Effect;
use crate::ir::{AllocId, FunctionId, SourceMap};
use crate::pipeline::{Outcome, file_id};
use crate::plan::{Body, Goal, Plan, Reuse, StoreKind, VariantId};
use crate::report::Hotspots;
use crate::syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// How often a guarded store is taken to find its field changed.
const CHANGED: f64 = 0.5;

pub struct Prediction {
    /// As the configuration names it.
    pub function: String,
    pub goal: Goal,
    pub effect: Effect,
    /// All the words of the sites that are edited, also where a loop only makes them.
    pub touched: Effect,
}

/// One edited site of the user's.
struct Edit {
    variants: Vec<VariantId>,
    /// For each word that is reused. None if it reuses nothing.
    barriers: Option<f64>,
}

/// `outcome` follows `goal`, and `hotspots` has been judged. A function that has a switch is left out.
pub fn predict(outcome: &Outcome, goal: Goal, hotspots: &Hotspots) -> Vec<Prediction> {
    let (source, plan) = (&outcome.program.source, &outcome.plan);
    let sites = hotspots.sites.iter().filter_map(|site| Some((site.judgement.subject?, site)));
    let sites: FxHashMap<_, _> = sites.map(|((index, span), site)| ((file_id(index), span), site)).collect();
    let mut functions = BTreeMap::<String, (Effect, Effect, Vec<VariantId>)>::new();
    for ((function, span), edit) in edits(source, plan) {
        let Some(site) = sites.get(&(source.item_of(function).file, span)) else { continue };
        let Some(name) = source.switch_names(function).next() else { continue };
        let (allocated, promoted) = (site.allocated_words as f64, site.promoted_words as f64);
        let words = Effect { allocated, promoted, ..Effect::default() };
        let saved = edit.barriers.map(|each| Effect { barriers: each * allocated, ..words });
        let (effect, touched, variants) = functions.entry(name).or_default();
        (*effect, *touched) = (effect.plus(saved.unwrap_or_default()), touched.plus(words));
        variants.extend(edit.variants);
    }
    let callers = callers(plan);
    let prediction = |(function, (effect, touched, variants))| {
        let code = copied_bytes(source, plan, &callers, variants);
        Prediction { function, goal, effect: Effect { code, ..effect }, touched }
    };
    functions.into_iter().map(prediction).collect()
}

/// The functions that reuse a cell, or hand one on.
pub fn switchable(outcome: &Outcome) -> BTreeSet<String> {
    let (source, variants) = (&outcome.program.source, &outcome.plan.variants);
    let reusing = variants.values().filter(|variant| {
        let calls_form =
            variant.links.iter().any(|&(_, callee)| source.in_library(variants[callee].body.function));
        calls_form || !variant.body.reuses.is_empty() || !variant.body.extras.is_empty()
    });
    reusing.filter_map(|variant| source.switch_names(variant.body.function).next()).collect()
}

fn edits(source: &SourceMap, plan: &Plan) -> BTreeMap<(FunctionId, Span), Edit> {
    let mut edits = BTreeMap::new();
    for (id, variant) in plan.variants.iter() {
        let Body { function, reuses, cycle, .. } = &variant.body;
        if source.in_library(*function) || source.functions[*function].switch.is_some() {
            continue;
        }
        let mut add = |span, copies: &[VariantId], barriers: Option<f64>| {
            let edit = edits.entry((*function, span)).or_insert(Edit { variants: Vec::new(), barriers });
            edit.barriers = edit.barriers.or(barriers);
            edit.variants.extend(copies);
        };
        for reuse in reuses {
            add(source.allocs[reuse.site].span, &[id], Some(barriers_a_word(source, &variant.body, reuse)));
        }
        for (site, _) in cycle.iter().flat_map(|cycle| &cycle.steps).flat_map(|step| step.cells()) {
            add(source.allocs[site].span, &[id], None);
        }
        for &(reference, form) in &variant.links {
            if source.in_library(plan.variants[form].body.function) {
                let forms = reached([form], |form| plan.variants[form].links.iter().map(|link| link.1));
                add(source.references[reference].span, &[id], mean_barriers(source, plan, &forms));
            }
        }
    }
    edits
}

fn barriers_a_word(source: &SourceMap, body: &Body, reuse: &Reuse) -> f64 {
    let stores = reuse.stores.iter().map(|store| match store.kind {
        StoreKind::Barrier => 1.0,
        StoreKind::IfChanged => CHANGED,
        StoreKind::Immediate | StoreKind::Float => 0.0,
    });
    let hole = body.cycle.as_ref().and_then(|cycle| cycle.hole_of(reuse.site)).map(|_| CHANGED);
    stores.chain(hole).sum::<f64>() / least_words(source, reuse.site)
}

/// With its header. The fields that `with` copies are not known here, but for the base itself.
fn least_words(source: &SourceMap, site: AllocId) -> f64 {
    let site = &source.allocs[site];
    (1 + site.operands.len() + usize::from(site.base.is_some())) as f64
}

/// Over all the reuses of some variants, if they have any.
fn mean_barriers(source: &SourceMap, plan: &Plan, variants: &FxHashSet<VariantId>) -> Option<f64> {
    let bodies = variants.iter().map(|&variant| &plan.variants[variant].body);
    let each = bodies.flat_map(|body| body.reuses.iter().map(move |one| barriers_a_word(source, body, one)));
    let each = Vec::from_iter(each);
    (!each.is_empty()).then(|| each.iter().sum::<f64>() / each.len() as f64)
}

fn callers(plan: &Plan) -> FxHashMap<VariantId, Vec<VariantId>> {
    let mut callers = FxHashMap::<_, Vec<_>>::default();
    for (caller, variant) in plan.variants.iter() {
        variant.links.iter().for_each(|link| callers.entry(link.1).or_default().push(caller));
    }
    callers
}

/// The length of these variants, and of the variants that lead to them from an original.
fn copied_bytes(
    source: &SourceMap,
    plan: &Plan,
    callers: &FxHashMap<VariantId, Vec<VariantId>>,
    variants: Vec<VariantId>,
) -> usize {
    let function = |variant: VariantId| plan.variants[variant].body.function;
    let is_copy = |&variant: &VariantId| plan.originals.get(function(variant)) != Some(&variant);
    let callers = |variant| callers.get(&variant).into_iter().flatten().copied().filter(is_copy);
    let copies = reached(variants.into_iter().filter(is_copy), callers);
    let copies = copies.into_iter().map(|variant| &source.functions[function(variant)]);
    // A local function is counted with the one around it.
    copies.filter(|copy| copy.parent.is_none()).map(|copy| copy.span.range().len()).sum()
}

fn reached<I: Iterator<Item = VariantId>>(
    start: impl IntoIterator<Item = VariantId>,
    next: impl Fn(VariantId) -> I,
) -> FxHashSet<VariantId> {
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(start));
    while let Some(variant) = pending.pop() {
        if seen.insert(variant) {
            pending.extend(next(variant));
        }
    }
    seen
}
