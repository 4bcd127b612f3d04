//! Chooses the variants whose recursion under constructors becomes a loop.

use super::inertness::Inertness;
use crate::facts::MAX_ARGUMENTS;
use crate::front::syntax::Span;
use crate::reuse::analysis::{Flags, Trace};
use crate::reuse::core::{
    AllocId, Frozen, Function, InstanceId, Origin, Program, ReferenceId, SourceMap, Step, Urgency,
};
use crate::reuse::plan::{Cycle, Graph, InstancePlan, Marks, Node};

/// The steps of an instance that a loop can run, if their cells turn out to be dead in time.
pub fn steps<'p>(
    program: &'p Program,
    id: InstanceId,
    trace: &Trace,
    inertness: &Inertness,
) -> Vec<&'p Step> {
    let (source, function) = (&program.source, program.instances[id].function);
    let runs_itself = |step: &Step| {
        trace.events.calls.iter().any(|event| event.span == step.call && event.call.target == id)
    };
    // The entry of a loop with a binder allocates, which a demand may forbid.
    let may_bind = source.in_library(function) || source.demands.urgency.get(&id) != Some(&Urgency::Reuses);
    let steps = source.functions[function].steps.iter().filter(|step| {
        (may_bind || step.binder.is_none())
            && is_printable(source, &source.functions[function], step)
            && runs_itself(step)
            && inertness.allows(id, step)
    });
    steps.collect()
}

/// Whether a step's text can be printed as part of a loop.
fn is_printable(source: &SourceMap, function: &Function, step: &Step) -> bool {
    let mut sites = step.cells().map(|cell| cell.0).chain(step.tuples());
    let takes_holes = function
        .binding
        .as_ref()
        .is_some_and(|binding| binding.extensible && !source.groups[binding.group].type_directed);
    takes_holes
        && function.arity + step.width() <= MAX_ARGUMENTS
        && source.is_open(step.callee)
        && sites.all(|site| source.allocs[site].frozen.is_none())
}

pub fn find(
    program: &Program,
    plan: &InstancePlan,
    graph: &Graph,
    node: &Node,
    marks: &Marks,
) -> Option<Cycle> {
    if plan.steps.is_empty() {
        return None;
    }
    let (source, instance) = (&program.source, &program.instances[node.key.instance]);
    let function = &source.functions[instance.function];
    let recursive = own_calls(program, plan, graph, node);
    let steps = plan.steps.iter().filter(|step| recursive.contains(&(step.callee, step.call)));
    let steps: Vec<_> = steps.cloned().collect();
    let cells: Vec<_> = steps.iter().flat_map(Step::cells).collect();
    let holes: Vec<_> = steps.iter().flat_map(Step::holes).collect();
    let (width, first) = (steps.first()?.width(), holes.first()?.1);
    let field = holes.iter().all(|hole| hole.1 == first).then_some(first);
    let added = width * if field.is_some() { 1 } else { 2 } + usize::from(node.key.dynamic != Flags::NONE);

    // A form may count on its loop for constant stack.
    let is_marked = cells.iter().any(|cell| marks.allocs.contains(&cell.0));
    let wanted = source.is_always_a_loop(instance.function)
        || function.must_loop && is_marked
        || pays(plan, node, is_marked, &cells);
    let jumps = recursive.iter().filter(|&&(id, call)| {
        function.tails.contains(&call)
            && source.references[id].extensible
            && source.references[id].span.start == call.start
    });
    let is_exit = |&site: &AllocId| {
        let alloc = &source.allocs[site];
        width > 1
            && alloc.operands.len() == width
            && matches!(alloc.frozen, None | Some(Frozen::Literal))
            && function.tails.contains(&alloc.span)
            && !steps.iter().flat_map(Step::tuples).any(|tuple| tuple == site)
    };
    let exits = function.allocs.iter().copied().filter(is_exit).collect();
    let jumps = jumps.map(|jump| jump.0).collect();
    (wanted && function.arity + added <= MAX_ARGUMENTS).then_some(Cycle { field, steps, jumps, exits })
}

/// The calls with which a variant runs itself.
pub fn own_calls(
    program: &Program,
    plan: &InstancePlan,
    graph: &Graph,
    node: &Node,
) -> Vec<(ReferenceId, Span)> {
    let mentions = &program.instances[node.key.instance].mentions;
    let is_self = |target: &Option<usize>| target.is_some_and(|target| graph.nodes[target].key == node.key);
    let calls = plan.calls.iter().zip(&node.calls).filter(|(call, target)| call.direct && is_self(target));
    calls
        .filter_map(|(call, _)| match call.callee {
            Origin::Mention(index) => Some((mentions[index].reference, call.span)),
            Origin::Parameter(_) => None,
        })
        .collect()
}

/// A loop is a second text of its function. That is worth it where cells are reused, and in a
/// function that only makes them for others to reuse.
fn pays(plan: &InstancePlan, node: &Node, is_marked: bool, cells: &[(AllocId, usize)]) -> bool {
    let allocs = plan.allocs.iter().filter(|alloc| cells.iter().any(|cell| cell.0 == alloc.site));
    let guards: Vec<_> = allocs.filter_map(|alloc| Some(alloc.outcome.as_ref().ok()?.0.guard)).collect();
    match guards.is_empty() {
        true => is_marked,
        false => guards.iter().any(|&guard| node.key.mask(guard).is_some()),
    }
}
