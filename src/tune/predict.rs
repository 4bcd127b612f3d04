//! What each function's reuses and removed closures would do to a measured run, if every call gave up its cells.

use super::Effect;
use crate::facts::Switch;
use crate::front::ids::FileId;
use crate::pipeline::Outcome;
use crate::report::{Hotspots, Site};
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
pub fn predict(
    outcome: &Outcome,
    goal: Goal,
    switched: &BTreeMap<String, Switch>,
    hotspots: &Hotspots,
) -> Vec<Prediction> {
    let source = &outcome.program.source;
    let ledger = Ledger::of(&outcome.program, &outcome.plan);
    let sites = hotspots.sites.iter().filter_map(|site| Some((site.judgement.subject?, site)));
    let sites: FxHashMap<_, _> =
        sites.map(|((index, span), site)| ((FileId::of(index), span), site)).collect();
    let mut functions = BTreeMap::<String, (Effect, Effect, Vec<VariantId>)>::new();
    for finding in outcome.findings.iter().filter(|finding| !switched.contains_key(&finding.switch)) {
        let Some((code, site)) = finding.change().zip(sites.get(&(finding.file, finding.span))) else {
            continue;
        };
        let (effect, touched, _) = functions.entry(finding.switch.clone()).or_default();
        (*effect, *touched) = (effect.plus(Effect { code, ..words(site) }), touched.plus(words(site)));
    }
    let edits = if goal == Goal::Closures { BTreeMap::new() } else { ledger.edits() };
    for ((function, span), edit) in edits {
        let Some(site) = sites.get(&outcome.origin_in(function, span)) else { continue };
        let Some(name) = source.switch_names(function).next() else { continue };
        let words = words(site);
        let saved = edit.barriers.map(|each| Effect { barriers: each * words.allocated, ..words });
        let (effect, touched, variants) = functions.entry(name).or_default();
        (*effect, *touched) = (effect.plus(saved.unwrap_or_default()), touched.plus(words));
        variants.extend(edit.variants);
    }
    let prediction = |(function, (effect, touched, variants))| {
        let code = ledger.copies(variants, usize::MAX).map_or(0, |copies| ledger.bytes(&copies));
        Prediction { function, goal, effect: Effect { code, ..Effect::default() }.plus(effect), touched }
    };
    functions.into_iter().map(prediction).collect()
}

fn words(site: &Site) -> Effect {
    Effect {
        allocated: site.allocated_words as f64,
        promoted: site.promoted_words as f64,
        ..Effect::default()
    }
}

/// The functions that reuse a cell or hand one on, and those that a pass changes.
pub fn switchable(outcome: &Outcome) -> BTreeSet<String> {
    let (source, variants) = (&outcome.program.source, &outcome.plan.variants);
    let reusing = variants.values().filter(|variant| {
        let calls_form =
            variant.links.iter().any(|&(_, callee)| source.in_library(variants[callee].body.function));
        calls_form || !variant.body.reuses.is_empty() || !variant.body.extras.is_empty()
    });
    let changed = outcome
        .findings
        .iter()
        .filter(|finding| finding.change().is_some())
        .map(|finding| finding.switch.clone());
    reusing.filter_map(|variant| source.switch_names(variant.body.function).next()).chain(changed).collect()
}
