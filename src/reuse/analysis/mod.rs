//! The memory-usage analysis of Lee and Yi, "Experiments on the Effectiveness of an Automatic
//! Insertion of Memory Reuses into ML-like Programs" (ISMM 2004), section 2.3.1.
//!
//! It gives each instance a memory type by a widened fixpoint, and instantiates that type at each
//! call. It departs from the paper in three ways: cells are told apart by type as well as by
//! constructor, cells can escape, and a loop over local refs is treated as an inlined recursion.
//! It decides no reuse: `plan` does, from the traces.

mod consumed;
mod formula;
mod guard;
mod loops;
mod matching;
mod memory;
mod name;
mod registers;
mod summary;
#[cfg(test)]
mod tests;
mod timeline;
mod trace;
mod visit;

pub use formula::{Meaning, Purpose};
pub use guard::{Flag, Flags, Guard};
pub use memory::{Memory, Value, slot_kinds};
pub use name::{Name, Union};
pub use summary::{Accesses, Failure, Summaries, Summary, Widened, apart};
pub use timeline::{Access, Around, Point, Position};
pub use trace::{AllocEvent, CallEvent, Choice, Consumed, Content, Context, Holder, LateRead, Trace};

use crate::reuse::core::{Form, InstanceId, Program};
use petgraph::graph::{DiGraph, NodeIndex};

/// Instances that call one another.
pub struct Component {
    pub members: Vec<InstanceId>,
    pub recursive: bool,
    /// For each member, the members that call it.
    pub callers: Vec<Vec<usize>>,
    /// The earlier components that must be finished before it.
    pub needs: Vec<usize>,
}

/// The components of the call graph, callees first.
pub fn components(program: &Program) -> Vec<Component> {
    let node = |id: InstanceId| NodeIndex::new(id.into_raw().into_u32() as usize);
    let mut graph = DiGraph::<InstanceId, ()>::new();
    program.instances.iter().for_each(|(id, _)| _ = graph.add_node(id));
    for (id, instance) in program.instances.iter() {
        instance.body.walk(&mut |expr| {
            if let Form::Call(call) = &expr.form {
                graph.add_edge(node(id), node(call.target), ());
            }
        });
    }
    let component = |mut nodes: Vec<NodeIndex>| {
        nodes.sort();
        let callers_of = |&callee: &NodeIndex| {
            let callers = graph.neighbors_directed(callee, petgraph::Incoming);
            callers.filter_map(|caller| nodes.binary_search(&caller).ok()).collect::<Vec<_>>()
        };
        let callers: Vec<_> = nodes.iter().map(callers_of).collect();
        Component {
            members: nodes.iter().map(|&node| graph[node]).collect(),
            recursive: !callers[0].is_empty(),
            callers,
            needs: Vec::new(),
        }
    };
    let mut components = Vec::from_iter(petgraph::algo::kosaraju_scc(&graph).into_iter().map(component));
    let mut places = vec![0; graph.node_count()];
    for (place, component) in components.iter().enumerate() {
        component.members.iter().for_each(|&id| places[node(id).index()] = place);
    }
    for edge in graph.raw_edges() {
        // A plan may look at its callee's closures, so those keep their order too, even if nothing calls them.
        let (caller, callee) = (places[edge.source().index()], graph[edge.target()]);
        for &id in program.instances[callee].closures.iter().chain([&callee]) {
            let other = places[node(id).index()];
            components[caller.max(other)].needs.extend((other != caller).then_some(caller.min(other)));
        }
    }
    components
}

/// Finds the memory types of a component, whose callees have theirs, and returns its members' traces.
pub fn analyse<'p>(
    program: &'p Program,
    component: &Component,
    summaries: &mut Summaries,
) -> Vec<Result<Trace<'p>, Failure>> {
    for &id in &component.members {
        summaries.insert(id, Summary::bottom(&program.instances[id], &program.types));
    }
    let mut traces: Vec<Option<Result<Trace, Failure>>> = component.members.iter().map(|_| None).collect();
    while traces.iter().any(Option::is_none) {
        for (index, &id) in component.members.iter().enumerate().rev() {
            if traces[index].is_some() {
                continue;
            }
            let (mut summary, trace) = match visit::visit(program, id, summaries) {
                Ok((summary, trace)) => (summary, Ok(trace)),
                Err(failure) => (Summary::top(&program.instances[id], &program.types), Err(failure)),
            };
            traces[index] = Some(trace);
            summary.join(&summaries[id]);
            if summary != summaries[id] {
                summaries[id] = summary;
                for &caller in &component.callers[index] {
                    traces[caller].take_if(|trace| trace.is_ok());
                }
            }
        }
    }
    let traces: Vec<_> = traces.into_iter().flatten().collect();
    for (&id, trace) in component.members.iter().zip(&traces) {
        summaries[id].failure = trace.as_ref().err().copied();
    }
    traces
}

/// The traces that `analyse` gave, from one visit of each member. Keeping them would take too much memory.
pub fn retrace<'p>(
    program: &'p Program,
    component: &Component,
    summaries: &Summaries,
) -> Vec<Result<Trace<'p>, Failure>> {
    let trace = |&id: &InstanceId| match summaries[id].failure {
        Some(failure) => Err(failure),
        None => visit::visit(program, id, summaries).map(|(_, trace)| trace),
    };
    component.members.iter().map(trace).collect()
}
