//! Chooses the variants whose recursion under a constructor becomes a loop.

use super::Cycle;
use super::insertion::MAX_ARGUMENTS;
use super::symbolic::InstancePlan;
use super::variants::{Graph, Node};
use crate::analysis::Flags;
use crate::ir::{Origin, Program};

pub fn find(program: &Program, plan: &InstancePlan, graph: &Graph, node: &Node) -> Option<Cycle> {
    let (source, instance) = (&program.source, &program.instances[node.key.instance]);
    let function = &source.functions[instance.function];
    let binding = function.binding.as_ref().filter(|binding| binding.extensible)?;
    let specialised = node.key.set != Flags::NONE && node.key.dynamic == Flags::NONE;
    if !specialised || source.groups[binding.group].type_directed || function.arity + 2 > MAX_ARGUMENTS {
        return None;
    }
    let is_self = |target: &Option<usize>| target.is_some_and(|target| graph.nodes[target].key == node.key);
    let recursive =
        plan.calls.iter().zip(&node.calls).filter(|(call, target)| call.direct && is_self(target));
    let recursive: Vec<_> = recursive
        .filter_map(|(call, _)| match call.callee {
            Origin::Mention(index) => Some((instance.mentions[index].reference, call.span)),
            Origin::Parameter(_) => None,
        })
        .collect();

    let holes = plan.allocs.iter().filter_map(|alloc| {
        let (site, (gift, _)) = (&source.allocs[alloc.site], alloc.outcome.as_ref().ok()?);
        let hole = site.hole.filter(|hole| recursive.contains(&(hole.callee, hole.call)))?;
        let layout = program.types.constructor(site.constructor).layout?;
        (gift.early && gift.guard.holds(node.key.set) && function.tails.contains(&site.span))
            .then_some((alloc.site, layout, hole.field))
    });
    let holes: Vec<_> = holes.collect();
    let &(_, layout, field) = holes.first()?;
    let jumps = recursive.iter().filter(|&&(id, call)| {
        function.tails.contains(&call)
            && source.references[id].extensible
            && source.references[id].span.start == call.start
    });
    let cycle = Cycle {
        layout,
        field,
        sites: holes.iter().map(|hole| hole.0).collect(),
        jumps: jumps.map(|jump| jump.0).collect(),
    };
    holes.iter().all(|hole| hole.1.size == layout.size && hole.2 == field).then_some(cycle)
}
