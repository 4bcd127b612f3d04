//! Evaluates each variant's guards, and keeps one of each set of variants that would print alike.

use super::insertion::Plans;
use super::marks::Marks;
use super::symbolic::InstancePlan;
use super::variants::{Graph, Node};
use super::{Body, Extras, Reuse, Store, StoreKind, Variant, VariantId, alike, flags};
use crate::front::syntax::Span;
use crate::reuse::analysis::Flag;
use crate::reuse::core::{AllocId, Donor, FunctionId, InstanceId, Origin, Program, ReferenceId};
use crate::reuse::loops::{choose, reversal};
use la_arena::{Arena, ArenaMap};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Merged {
    pub variants: Arena<Variant>,
    pub originals: ArenaMap<FunctionId, VariantId>,
    pub reusing: ArenaMap<AllocId, InstanceId>,
}

type Links = Vec<(ReferenceId, usize)>;

pub fn merge(program: &Program, plans: &Plans, graph: &Graph, marks: &Marks) -> Merged {
    let bodies = bodies(program, plans, graph, marks);
    let links = links(program, plans, graph, &bodies, marks);
    let classes = alike::classes(&bodies, &links);

    let mut merged =
        Merged { variants: Arena::new(), originals: ArenaMap::default(), reusing: ArenaMap::default() };
    let (mut ids, mut chosen) = (FxHashMap::default(), Vec::new());
    let mut variant = |index: usize, chosen: &mut Vec<usize>| {
        *ids.entry(classes[index]).or_insert_with(|| {
            chosen.push(index);
            VariantId::from_raw((chosen.len() as u32 - 1).into())
        })
    };
    for &(function, index) in graph.originals.iter().filter(|original| !program.source.in_library(original.0))
    {
        merged.originals.insert(function, variant(index, &mut chosen));
    }
    while let Some(&index) = chosen.get(merged.variants.len()) {
        let (key, body) = (graph.nodes[index].key, bodies[index].clone());
        body.reuses.iter().for_each(|reuse| _ = merged.reusing.entry(reuse.site).or_insert(key.instance));
        let links = links[index]
            .iter()
            .map(|&(reference, target)| (reference, variant(target, &mut chosen)))
            .collect();
        merged.variants.alloc(Variant { instance: key.instance, body, links });
    }
    merged
}

/// Whether each variant can run. A form can't if all of its callers keep Stdlib's own function, but it still
/// stands for that function where a closure consumes what it is given.
pub fn running(program: &Program, plans: &Plans, graph: &Graph, marks: &Marks) -> Vec<bool> {
    let links = links(program, plans, graph, &bodies(program, plans, graph, marks), marks);
    let (all, key) = (0..graph.nodes.len(), |index: usize| graph.nodes[index].key);
    let instance = |index: usize| &program.instances[key(index).instance];
    let mut pending =
        Vec::from_iter(all.clone().filter(|&index| !program.source.in_library(instance(index).function)));
    let (mut running, mut consuming) = (vec![false; all.len()], FxHashSet::default());
    while !pending.is_empty() {
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut running[index], true) {
                pending.extend(links[index].iter().map(|link| link.1));
                let consumes = key(index).set.has_owned();
                consuming.extend(consumes.then_some(key(index).instance));
            }
        }
        let feeds = |index: usize| instance(index).closures.iter().any(|closure| consuming.contains(closure));
        pending.extend(all.clone().filter(|&index| !running[index] && feeds(index)));
    }
    running
}

fn bodies(program: &Program, plans: &Plans, graph: &Graph, marks: &Marks) -> Vec<Body> {
    graph.nodes.par_iter().map(|node| body(program, &plans[node.key.instance], graph, node, marks)).collect()
}

fn body(program: &Program, plan: &InstancePlan, graph: &Graph, node: &Node, marks: &Marks) -> Body {
    let (key, instance) = (node.key, &program.instances[node.key.instance]);
    let takes_spare = |key: super::variants::Key| key.set.union(key.dynamic).has(Flag::Spare);
    let cycle = choose::find(program, plan, graph, node, marks);
    // One call of another variant, as when the flags settle, takes one frame and no more.
    let recurses_without_loop = |span: Span| {
        let target =
            plan.calls.iter().zip(&node.calls).find(|call| call.0.span == span).and_then(|call| *call.1);
        !cycle.iter().flat_map(|cycle| &cycle.steps).any(|step| step.call == span)
            && target.is_none_or(|target| graph.nodes[target].circle == node.circle)
    };
    let reuses = plan.allocs.iter().filter_map(|alloc| {
        let (gift, stores) = alloc.outcome.as_ref().ok()?;
        if gift.waiting.needs_loop.is_some_and(recurses_without_loop) {
            return None;
        }
        // A hole keeps its old value until the loop fills it, unless that would keep too much alive.
        let hole = cycle.as_ref().and_then(|cycle| cycle.hole_of(alloc.site));
        let needed =
            stores.iter().filter(|(store, unchanged)| !unchanged.holds(key.set) && Some(store.field) != hole);
        let cleared =
            hole.filter(|_| gift.waiting.clears_hole).map(|field| Store { field, kind: StoreKind::Barrier });
        let stores = needed.map(|store| store.0).chain(cleared).collect();
        Some(Reuse {
            site: alloc.site,
            donor: gift.donor,
            when: key.mask(gift.guard)?,
            stores,
            parked: gift.waiting.parks.map(|parks| parks.0),
        })
    });
    let extras = plan.calls.iter().zip(&node.calls).filter_map(|(call, target)| {
        let (callee, Origin::Mention(mention)) = (graph.nodes[(*target)?].key, call.callee) else {
            return None;
        };
        let passed = call.passed().filter(|passed| callee.dynamic.has(passed.0));
        let bits = passed.filter_map(|(flag, guard, _)| {
            Some((callee.bits([flag].into_iter().collect()), key.mask(guard)?))
        });
        let flags = (callee.dynamic != Default::default()).then(|| bits.collect());
        let spare = takes_spare(callee).then(|| {
            call.spare.as_ref().filter(|gift| key.mask(gift.guard).is_some()).map(|gift| gift.donor)
        });
        (flags.is_some() || spare.is_some()).then(|| Extras {
            reference: instance.mentions[mention].reference,
            flags,
            spare,
        })
    });
    let literals = plan
        .allocs
        .iter()
        .filter(|alloc| marks.literals.contains(&alloc.site) && alloc.literal.holds(key.set));
    let mut forced: Vec<_> =
        plan.forced.iter().filter(|forced| key.mask(forced.1).is_some()).map(|forced| forced.0).collect();
    forced.sort();
    forced.dedup();
    let (reuses, extras): (Vec<Reuse>, Vec<Extras>) = (reuses.collect(), extras.collect());
    let donors =
        reuses.iter().map(|reuse| reuse.donor).chain(extras.iter().filter_map(|extras| extras.spare?));
    let forced_cells = plan
        .forced_cells
        .iter()
        .copied()
        .filter(|&cell| donors.clone().any(|donor| donor == Donor::Matched(cell)))
        .collect();
    let own_calls =
        || choose::own_calls(program, plan, graph, node).iter().map(|call| call.1).collect::<Vec<_>>();
    let reversal =
        (reuses.len() == 1).then(|| reversal::find(program, instance, &reuses, &own_calls())).flatten();
    Body {
        function: instance.function,
        takes_flags: key.dynamic != Default::default(),
        takes_spare: takes_spare(key),
        reuses,
        literals: literals.map(|alloc| alloc.site).collect(),
        forced,
        forced_cells,
        extras,
        cycle,
        reversal,
        choice: plan.choice.map(|choice| (choice.span, choice.kept(key.set))),
    }
}

/// The variant that each reference names. User code names a form of a Stdlib function only if that
/// form reuses a cell or makes a cell for a later reuse, which may be in a closure that it calls.
fn links(program: &Program, plans: &Plans, graph: &Graph, bodies: &[Body], marks: &Marks) -> Vec<Links> {
    let source = &program.source;
    let originals: FxHashMap<_, _> = graph.originals.iter().copied().collect();
    let all_links = |(node, body): (&Node, &Body)| -> Links {
        let mentions = program.instances[node.key.instance].mentions.iter().zip(&node.mentions);
        let named: FxHashMap<_, _> =
            mentions.filter_map(|(mention, target)| Some((mention.reference, (*target)?))).collect();
        let link = |&id: &ReferenceId| {
            let reference = &source.references[id];
            let skipped = body.choice.is_some_and(|(whole, kept)| {
                whole.contains(reference.span) && !kept.contains(reference.span)
            });
            Some((id, *named.get(&id).or(originals.get(&reference.target)).filter(|_| !skipped)?))
        };
        source.functions[body.function].references.iter().filter_map(link).collect()
    };
    let mut links: Vec<_> = graph.nodes.par_iter().zip(bodies).map(all_links).collect();

    let in_library = |index: usize| source.in_library(bodies[index].function);
    let mut edited: Vec<_> = bodies
        .iter()
        .map(|body| !(body.reuses.is_empty() && body.forced.is_empty() && body.literals.is_empty()))
        .collect();
    let mut produces: Vec<_> = bodies
        .iter()
        .map(|body| source.functions[body.function].allocs.iter().any(|site| marks.allocs.contains(site)))
        .collect();
    let library: Vec<_> = (0..bodies.len()).rev().filter(|&index| in_library(index)).collect();
    for property in [&mut edited, &mut produces] {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &index in &library {
                let inherited = !property[index] && links[index].iter().any(|link| property[link.1]);
                (property[index], changed) = (property[index] || inherited, changed || inherited);
            }
        }
    }
    let instance = |index: usize| graph.nodes[index].key.instance;
    let feeds_closure = |index: usize| flags::feeds_closure(program, plans, instance(index));
    for (index, links) in links.iter_mut().enumerate().filter(|(index, _)| !in_library(*index)) {
        let only_helps =
            source.functions[bodies[index].function].only_helps() && source.demands.all.is_empty();
        links.retain(|&(reference, target)| {
            !in_library(target)
                || source.is_open(reference)
                    && (edited[target]
                        && (!only_helps || flags::feeds_own_closure(program, plans, instance(target)))
                        || produces[target]
                            && (marks.references.contains(&reference) || feeds_closure(target)))
        });
    }
    links
}
