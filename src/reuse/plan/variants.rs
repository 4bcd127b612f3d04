//! Follows flags from the project's entry points, and makes a variant of each instance for each
//! vector of flags that reaches it.

use super::insertion::Plans;
use super::symbolic::{CallPlan, InstancePlan};
use super::{Mask, Options};
use crate::facts::MAX_ARGUMENTS;
use crate::reuse::analysis::{Flag, Flags, Guard};
use crate::reuse::core::{FunctionId, InstanceId, Origin, Program};
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

/// The clones that one function may have, whatever the budget.
const MIN_CLONES: usize = 2;
const MAX_CLONES: usize = 12;
/// Flags travel in one OCaml integer, which may have as few as 31 bits.
const MAX_DYNAMIC_FLAGS: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub instance: InstanceId,
    /// The flags that are known to be set.
    pub set: Flags,
    /// The flags that are passed at run time.
    pub dynamic: Flags,
}

impl Key {
    /// The run-time bits that a guard needs, unless it can't hold in this variant.
    pub fn mask(&self, guard: Guard) -> Option<Mask> {
        let needed = guard.flags()?.without(self.set);
        self.dynamic.includes(needed).then(|| self.bits(needed))
    }

    pub fn bits(&self, flags: Flags) -> Mask {
        self.dynamic.iter().enumerate().filter(|&(_, flag)| flags.has(flag)).map(|(bit, _)| 1 << bit).sum()
    }
}

pub struct Node {
    pub key: Key,
    /// For each call, the variant that it is taken to run. `None` if it runs the original.
    pub calls: Vec<Option<usize>>,
    /// For each mention, the variant that its text names.
    pub mentions: Vec<Option<usize>>,
    /// The same for the variants that call one another.
    pub circle: usize,
    /// For each closure, the flags that hold at every call of it. One that is never called has none.
    demands: FxHashMap<Origin, Flags>,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    pub originals: Vec<(FunctionId, usize)>,
}

struct Explorer<'a> {
    program: &'a Program,
    plans: &'a Plans,
    options: &'a Options,
    nodes: Vec<Node>,
    known: FxHashMap<Key, usize>,
    clones: FxHashMap<FunctionId, FxHashSet<Flags>>,
}

pub fn explore(program: &Program, plans: &Plans, options: &Options) -> Graph {
    let mut explorer = Explorer {
        program,
        plans,
        options,
        nodes: Vec::new(),
        known: FxHashMap::default(),
        clones: FxHashMap::default(),
    };
    let generals = program.source.generals.iter();
    let originals = generals.map(|(id, &general)| (id, explorer.fixed(general, Flags::NONE))).collect();
    // A closure's variant depends on the calls that it gets, and has calls and closures of its own.
    let mut done = 0;
    while done < explorer.nodes.len() {
        let mut next = done;
        while next < explorer.nodes.len() {
            explorer.follow_calls(next);
            next += 1;
        }
        let callers = Vec::from_iter((done..next).rev().filter(|&index| explorer.uses_closures(index)));
        while callers.iter().filter(|&&index| explorer.meet_demands(index)).count() > 0 {}
        (done..next).for_each(|index| explorer.choose_closures(index));
        done = next;
    }
    find_circles(&mut explorer.nodes);
    Graph { nodes: explorer.nodes, originals }
}

fn find_circles(nodes: &mut [Node]) {
    let calls = nodes
        .iter()
        .zip(0..)
        .flat_map(|(node, caller)| node.calls.iter().flatten().map(move |&callee| (caller, callee as u32)));
    let graph = DiGraph::<(), ()>::from_edges(calls);
    for (circle, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| nodes[member.index()].circle = circle);
    }
}

impl Explorer<'_> {
    fn node(&mut self, key: Key) -> usize {
        *self.known.entry(key).or_insert_with(|| {
            let mentions = vec![None; self.program.instances[key.instance].mentions.len()];
            self.nodes.push(Node {
                key,
                calls: Vec::new(),
                mentions,
                circle: 0,
                demands: FxHashMap::default(),
            });
            self.nodes.len() - 1
        })
    }

    fn fixed(&mut self, instance: InstanceId, set: Flags) -> usize {
        self.node(Key { instance, set, dynamic: Flags::NONE })
    }

    fn follow_calls(&mut self, index: usize) {
        let key = self.nodes[index].key;
        let (plan, mentions) = (&self.plans[key.instance], &self.program.instances[key.instance].mentions);
        let skipped = plan.choice.map(|choice| choice.skipped(key.set));
        for call in &plan.calls {
            let target = match call.callee {
                _ if skipped.is_some_and(|body| body.contains(call.span)) => None,
                Origin::Mention(mention) if call.direct => {
                    let target = self
                        .program
                        .source
                        .is_open(mentions[mention].reference)
                        .then(|| self.direct(key, call, mention));
                    self.nodes[index].mentions[mention] = target;
                    target
                }
                _ => Some(self.fixed(call.target, sure_flags(key, call))),
            };
            if target.is_none() && skipped.is_none() {
                self.nodes[index].demands.extend(call.closures.iter().map(|&origin| (origin, Flags::NONE)));
            }
            self.nodes[index].calls.push(target);
        }
        self.nodes[index].demands.extend(plan.released.iter().map(|&origin| (origin, Flags::NONE)));
    }

    /// The variant for a call that names its callee. `Unobserved` is never dropped or made dynamic,
    /// because the caller counts on its fresh literals.
    fn direct(&mut self, caller: Key, call: &CallPlan, mention: usize) -> usize {
        let source = &self.program.source;
        let reference =
            &source.references[self.program.instances[caller.instance].mentions[mention].reference];
        let (function, plan) = (&source.functions[reference.target], &self.plans[call.target]);
        let sure = sure_flags(caller, call);
        if source.counts_on_loop(reference.target) && !plan.steps.is_empty() {
            let stays = call.target == caller.instance && sure.includes(caller.set);
            return self
                .fixed(call.target, if stays { caller.set } else { lasting_flags(call.target, plan, sure) });
        }
        if source.demands.urgency.contains_key(&call.target) {
            return self.fixed(call.target, sure);
        }
        let possible: Flags =
            call.passed().filter(|passed| caller.mask(passed.1).is_some()).map(|passed| passed.0).collect();
        let unobserved = sure.intersection([Flag::Unobserved].into_iter().collect());
        let dynamic: Flags =
            plan.used.iter().filter(|flag| !matches!(flag, Flag::Unobserved | Flag::Holds(_))).collect();
        let frees = possible.has_owned() || possible.has(Flag::Spare);

        let extensible = reference.extensible
            && reference.route.is_empty()
            && function.binding.as_ref().is_some_and(|binding| binding.extensible);
        let can_pass = extensible
            && !plan.is_deep
            && !source.in_library(reference.target)
            && function.arity + 1 + usize::from(dynamic.has(Flag::Spare)) <= MAX_ARGUMENTS
            && dynamic.iter().count() <= MAX_DYNAMIC_FLAGS;
        let clones = self.clones.entry(reference.target).or_default();
        let affordable = self.options.clone_budget / function.span.range().len().max(1);
        let room = clones.len() < affordable.clamp(MIN_CLONES, MAX_CLONES);
        let fits = room
            || clones.contains(&sure)
            || source.in_library(reference.target)
            || function.binding.is_none();
        if frees && can_pass && !(self.options.specialize && fits && possible == sure) {
            return self.node(Key { instance: call.target, set: unobserved, dynamic });
        }
        if fits && frees {
            clones.insert(sure);
        }
        self.fixed(call.target, if fits || !frees { sure } else { unobserved })
    }

    fn uses_closures(&self, index: usize) -> bool {
        self.plans[self.nodes[index].key.instance]
            .calls
            .iter()
            .any(|call| !call.direct || !call.closures.is_empty())
    }

    fn meet_demands(&mut self, index: usize) -> bool {
        let mut found = Vec::new();
        for (call, target) in
            self.plans[self.nodes[index].key.instance].calls.iter().zip(&self.nodes[index].calls)
        {
            let Some(callee) = target.map(|target| &self.nodes[target]) else { continue };
            found.extend((!call.direct).then_some((call.callee, callee.key.set)));
            let passed = call.closures.iter().enumerate();
            found.extend(passed.filter_map(|(position, &origin)| {
                Some((origin, *callee.demands.get(&Origin::Parameter(position))?))
            }));
        }
        let demands = &mut self.nodes[index].demands;
        found.into_iter().fold(false, |changed, (origin, flags)| {
            let met = demands.get(&origin).map_or(flags, |known| known.intersection(flags));
            demands.insert(origin, met) != Some(met) || changed
        })
    }

    fn choose_closures(&mut self, index: usize) {
        let (key, source) = (self.nodes[index].key, &self.program.source);
        let skipped = self.plans[key.instance].choice.map(|choice| choice.skipped(key.set));
        for (position, mention) in self.program.instances[key.instance].mentions.iter().enumerate() {
            let reference = &source.references[mention.reference];
            let (open, local) =
                (source.is_open(mention.reference), source.functions[reference.target].parent.is_some());
            if self.nodes[index].mentions[position].is_none()
                && (open || local)
                && !skipped.is_some_and(|body| body.contains(reference.span))
            {
                let demand = self.nodes[index].demands.get(&Origin::Mention(position)).filter(|_| open);
                self.nodes[index].mentions[position] =
                    Some(self.fixed(mention.target, demand.copied().unwrap_or_default()));
            }
        }
    }
}

/// The flags that still hold at every call that an instance makes of itself. A form of a Stdlib function
/// takes only those: its loop runs in constant stack only while it stays in one variant.
fn lasting_flags(instance: InstanceId, plan: &InstancePlan, set: Flags) -> Flags {
    let (key, own_calls) = (
        Key { instance, set, dynamic: Flags::NONE },
        plan.calls.iter().filter(|call| call.target == instance),
    );
    let passed = own_calls.fold(set, |all, call| all.intersection(sure_flags(key, call)));
    let lasting = passed.union(set.intersection([Flag::Unobserved].into_iter().collect()));
    if lasting == set { set } else { lasting_flags(instance, plan, lasting) }
}

fn sure_flags(caller: Key, call: &CallPlan) -> Flags {
    call.passed().filter(|passed| passed.1.holds(caller.set)).map(|passed| passed.0).collect()
}
