//! What each function's reuses would do to a measured run, if every call gave up its cells.

use super::Effect;
use crate::pipeline::{Outcome, file_id};
use crate::report::Hotspots;
use crate::reuse::plan::{Goal, Ledger, VariantId};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

pub struct Prediction {
    /// As the configuration names it.
    pub function: String,
    pub goal: Goal,
    pub effect: Effect,
    /// All the words of the sites that are edited, also where a loop only makes them.
    pub touched: Effect,
}

/// `outcome` follows `goal`, and `hotspots` has been judged. A function that has a switch is left out.
pub fn predict(outcome: &Outcome, goal: Goal, hotspots: &Hotspots) -> Vec<Prediction> {
    let source = &outcome.program.source;
    let ledger = Ledger::of(&outcome.program, &outcome.plan);
    let sites = hotspots.sites.iter().filter_map(|site| Some((site.judgement.subject?, site)));
    let sites: FxHashMap<_, _> = sites.map(|((index, span), site)| ((file_id(index), span), site)).collect();
    let mut functions = BTreeMap::<String, (Effect, Effect, Vec<VariantId>)>::new();
    for ((function, span), edit) in ledger.edits() {
        let Some(site) = sites.get(&(source.item_of(function).file, span)) else { continue };
        let Some(name) = source.switch_names(function).next() else { continue };
        let (allocated, promoted) = (site.allocated_words as f64, site.promoted_words as f64);
        let words = Effect { allocated, promoted, ..Effect::default() };
        let saved = edit.barriers.map(|each| Effect { barriers: each * allocated, ..words });
        let (effect, touched, variants) = functions.entry(name).or_default();
        (*effect, *touched) = (effect.plus(saved.unwrap_or_default()), touched.plus(words));
        variants.extend(edit.variants);
    }
    let prediction = |(function, (effect, touched, variants))| {
        let code = ledger.copies(variants, usize::MAX).map_or(0, |copies| ledger.bytes(&copies));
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
