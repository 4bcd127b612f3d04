//! Proves the plan again, from the core and the texts that will be printed. It shares no code with
//! the analysis, and reads none of its findings.
//!
//! `memory_types` proves that a reused cell is dead, `alias_types` that the stores make it the new
//! cell, and `collector` that they keep the heap valid. Each lists its rules. They run together, in
//! one walk of each function. `places` then proves that each mutable place owns what it gives up.

mod alias_types;
mod cases;
mod collector;
mod effects;
mod enforce;
mod function_type;
mod functions;
mod holes;
mod inertness;
mod locations;
mod memory;
mod memory_types;
mod places;
mod ref_types;
mod refs;
mod refusal;
mod reversal;
mod slots;
mod terms;
#[cfg(test)]
mod tests;
mod texts;

pub use enforce::enforce;
pub use refusal::{Fault, Refusal, Rule};

use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, Program};
use crate::reuse::plan::Plan;
use function_type::FunctionType;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::{BTreeMap, BTreeSet};
use texts::Texts;

/// Infers function types, callees first, as far as some write depends on them.
struct Solver<'c, 'p> {
    texts: &'c Texts<'p>,
    graph: DiGraph<(), ()>,
    /// The nodes that call one another, and the group of each node.
    groups: Vec<Vec<usize>>,
    group_of: Vec<usize>,
    types: Vec<Option<FunctionType>>,
    refusals: Vec<Vec<Refusal>>,
}

/// All that the checkers refuse, in the order of the text.
pub fn check(program: &Program, plan: &Plan) -> Vec<Fault> {
    let texts = Texts::find(program, plan);
    let mut solver = Solver::new(&texts);
    for group in 0..solver.groups.len() {
        if solver.groups[group].iter().any(|&node| solver.needs_proof(node)) {
            solver.solve(group);
        }
    }
    let of_places = solver.places();
    let refusals = solver.refusals.iter().enumerate();
    let refusals = refusals.flat_map(|(node, refusals)| refusals.iter().map(move |&refusal| (node, refusal)));
    refusals
        .chain(of_places)
        .chain(holes::unlooped_forms(&texts, &solver.group_of))
        .flat_map(|(node, refusal)| solver.blame(node, refusal))
        .chain(texts.faults.iter().copied())
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

impl<'c, 'p> Solver<'c, 'p> {
    fn new(texts: &'c Texts<'p>) -> Self {
        let (count, mut graph) = (texts.nodes.len(), DiGraph::new());
        (0..count).for_each(|_| _ = graph.add_node(()));
        for (caller, node) in texts.nodes.iter().enumerate() {
            graph.extend_with_edges(
                node.calls.iter().map(|call| (NodeIndex::new(caller), NodeIndex::new(call.1))),
            );
        }
        let indices = |group: Vec<NodeIndex>| Vec::from_iter(group.into_iter().map(NodeIndex::index));
        let groups: Vec<_> = petgraph::algo::kosaraju_scc(&graph).into_iter().map(indices).collect();
        let mut group_of = vec![0; count];
        for (group, nodes) in groups.iter().enumerate() {
            nodes.iter().for_each(|&node| group_of[node] = group);
        }
        Self { texts, graph, groups, group_of, types: vec![None; count], refusals: vec![Vec::new(); count] }
    }

    fn places(&mut self) -> Vec<(usize, Refusal)> {
        let (texts, program, mut refusals) = (self.texts, self.texts.program, Vec::new());
        let (mut callers, mut by_file) = (vec![Vec::new(); texts.nodes.len()], BTreeMap::<_, Vec<_>>::new());
        for (index, node) in texts.nodes.iter().enumerate().filter(|_| !program.owners.all.is_empty()) {
            node.calls.iter().for_each(|call| callers[call.1].push(index));
            by_file.entry(program.source.item_of(texts.function(&node.text)).file).or_default().push(index);
        }
        for owner in &program.owners.all {
            let files = BTreeSet::from_iter(
                owner
                    .reads
                    .iter()
                    .map(|read| read.0)
                    .chain(owner.borrowers.iter().map(|own| program.source.item_of(own.0).file)),
            );
            let may_use = |&&node: &&usize| {
                let (id, source) = (texts.function(&texts.nodes[node].text), &program.source);
                let (file, span) = (source.item_of(id).file, source.functions[id].span);
                owner.reads.range((file, Span::at(span.start))..(file, Span::at(span.end))).next().is_some()
                    || owner.borrowers.iter().any(|own| own.0 == id)
            };
            let nodes = Vec::from_iter(
                files.iter().filter_map(|file| by_file.get(file)).flatten().filter(may_use).copied(),
            );
            let mut type_of = |node: usize| {
                self.solve(self.group_of[node]);
                self.types[node].clone().expect("its group is solved")
            };
            refusals.extend(
                places::Place { texts, owner, type_of: &mut type_of, callers: &callers }.refusals(&nodes),
            );
        }
        refusals
    }

    /// A refusal inside one of our forms is a fault of each call of the user's that leads there.
    fn blame(&self, node: usize, refusal: Refusal) -> Vec<Fault> {
        let (nodes, source) = (&self.texts.nodes, &self.texts.program.source);
        let function = |node: usize| self.texts.function(&nodes[node].text);
        let (mut faults, mut seen) = (Vec::new(), BTreeSet::from([node]));
        let mut pending = Vec::from_iter(source.in_library(function(node)).then_some(node));
        while let Some(form) = pending.pop() {
            for caller in self.graph.neighbors_directed(NodeIndex::new(form), petgraph::Incoming) {
                let (caller, function) = (caller.index(), function(caller.index()));
                if source.in_library(function) {
                    pending.extend(seen.insert(caller).then_some(caller));
                    continue;
                }
                let calls = nodes[caller].calls.iter().filter(|call| call.1 == form);
                faults.extend(calls.map(|&(span, _)| Fault {
                    function,
                    refusal: Refusal { span, because: span, ..refusal },
                }));
            }
        }
        if faults.is_empty() { vec![Fault { function: function(node), refusal }] } else { faults }
    }

    /// Whether a node does anything that the source does not, or calls one that asks something of it.
    fn needs_proof(&self, node: usize) -> bool {
        let node = &self.texts.nodes[node];
        let (source, plan) = (&self.texts.program.source, self.texts.plan);
        let copies = |site: AllocId| source.allocs[site].constant && plan.mutable.contains(&site);
        let edited = self.texts.body(&node.text).is_some_and(|body| {
            !(body.reuses.is_empty() && body.literals.is_empty() && body.cycle.is_none())
                || source.functions[body.function].allocs.iter().copied().any(copies)
        });
        edited || node.calls.iter().any(|call| self.types[call.1].as_ref().is_some_and(FunctionType::obliges))
    }

    fn solve(&mut self, group: usize) {
        let (texts, members) = (self.texts, self.groups[group].clone());
        if self.types[members[0]].is_some() {
            return;
        }
        for &node in &members {
            let instance = &texts.program.instances[texts.nodes[node].text.instance];
            self.types[node] = Some(FunctionType::least(instance, &texts.program.types));
        }
        for call in members.iter().flat_map(|&node| &texts.nodes[node].calls) {
            self.solve(self.group_of[call.1]);
        }
        let mut stale: BTreeSet<_> = members.into_iter().collect();
        while let Some(node) = stale.pop_last() {
            let Some(mut ty) = self.types[node].clone() else { continue };
            self.refusals[node] = memory_types::check(texts, &self.types, node, &mut ty);
            if self.types[node].as_ref() != Some(&ty) {
                self.types[node] = Some(ty);
                let callers = self.graph.neighbors_directed(NodeIndex::new(node), petgraph::Incoming);
                stale.extend(callers.map(NodeIndex::index).filter(|&caller| self.group_of[caller] == group));
            }
        }
    }
}
