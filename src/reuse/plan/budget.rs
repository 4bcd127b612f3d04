//! Keeps a program's growth in bounds where no profile says which of its functions matter.
//!
//! Few sites of a large program run often, and a copy of any other only adds code. So where the copies would
//! pass an allowance, it goes to the functions that gain most for each byte, and the rest only serve those.

use super::groundwork::Groundwork;
use super::{Goal, Ledger, Options, Plan, VariantId};
use crate::reuse::core::{FunctionId, Program, Switch};
use std::collections::{BTreeMap, BTreeSet};

/// The copies may add one byte for so many of the program's code, or as many as one function's clones may.
const CODE_FOR_EACH_BYTE: usize = 25;
/// Most of a large program's cells die young, and then a word that is saved pays for only so many barriers.
const BARRIERS_A_WORD: f64 = 0.25;

/// Plans a program, and switches off the functions that it can't afford.
pub fn plan_within_budget(program: &mut Program, options: &Options) -> Plan {
    let (groundwork, summaries, instances) = Groundwork::lay(program, options);
    let whole = Plan::of(program, options, summaries, instances);
    let is_limited = options.limits_growth && options.goal == Goal::Speed;
    let Some(kept) = is_limited.then(|| affordable(program, &whole, options)).flatten() else { return whole };
    let source = &mut program.source;
    for (id, function) in source.functions.iter_mut() {
        if !source.items[function.item].in_library && !kept.contains(&id) {
            function.switch.get_or_insert(Switch::Unaffordable);
        }
    }
    // The block drops the rest of the first plan.
    let Plan { summaries, instances, .. } = { whole };
    let instances = groundwork.plan_again(program, options, &summaries, instances);
    drop(groundwork);
    Plan::of(program, options, summaries, instances)
}

/// None if all are.
fn affordable(program: &Program, plan: &Plan, options: &Options) -> Option<BTreeSet<FunctionId>> {
    let (source, ledger) = (&program.source, Ledger::of(program, plan));
    let items = source.items.values().filter(|item| !item.in_library);
    let code: usize = items.map(|item| item.span.range().len()).sum();
    let mut allowance =
        (code / CODE_FOR_EACH_BYTE).max(options.clone_budget).max(Options::DEFAULT_CLONE_BUDGET);

    let mut functions = BTreeMap::<FunctionId, (f64, Vec<VariantId>)>::new();
    for ((function, _), edit) in ledger.edits() {
        let (gain, variants) = functions.entry(function).or_default();
        *gain += edit.barriers.map_or(0.0, |barriers| BARRIERS_A_WORD - barriers);
        variants.extend(edit.variants);
    }
    if ledger.copies(functions.values().flat_map(|own| own.1.iter().copied()), allowance).is_some() {
        return None;
    }

    let gainful = functions.into_iter().filter(|(_, (gain, _))| *gain > 0.0);
    let mut ranked = Vec::from_iter(gainful.filter_map(|(function, (gain, variants))| {
        let copies = ledger.copies(variants, allowance)?;
        Some((gain / (1 + ledger.bytes(&copies)) as f64, function, copies))
    }));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut kept, mut paid) = (BTreeSet::new(), BTreeSet::new());
    for (_, function, copies) in ranked {
        let added = &copies - &paid;
        if let Some(left) = allowance.checked_sub(ledger.bytes(&added)) {
            allowance = left;
            kept.insert(function);
            paid.extend(added);
        }
    }
    Some(kept)
}
