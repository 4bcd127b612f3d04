//! Gives a frame of its own to the small branch in which a large function waits for itself.
//!
//! ```ocaml
//! | Comment -> let next = advance rest in push next
//! ```
//!
//! becomes
//!
//! ```ocaml
//! | Comment -> (Stdlib.Sys.opaque_identity (fun () -> let next = advance rest in push next) ())
//! ```
//!
//! That tail call drops the large frame, so only the small one is repeated along the recursion. The large one may
//! then hold what its helpers capture, which lets `lift` remove their closures from every other branch.

#[cfg(test)]
mod tests;

use super::Stage;
use crate::facts::{Closed, Frames, ItemMap, Switch, places};
use crate::front::tree::{ExprId, ExprKind, LambdaId};
use crate::front::typing::Matched;
use crate::rewrite::Fix;
use rustc_hash::FxHashMap;

/// The branch gains one closure, so the others must lose several.
const LEAST_HELPERS: usize = 3;
/// The waiting branches are at most one in so many of their function's nodes.
const NODES_FOR_EACH: usize = 8;

pub fn run(stage: &mut Stage) {
    let closed = Closed::of(stage.project);
    for item in stage.items().filter(|item| item.code.lambdas.len() > LEAST_HELPERS && !item.item.is_located)
    {
        let map = ItemMap::of(item);
        // Unknown code gets the new `fun`, and then no place that it leads to would own its tree.
        let is_place = |(local, _)| {
            item.typing.locals.get(local).is_some_and(|own| places::holds_trees(stage.project, item, own.ty))
        };
        if map.values.iter().any(is_place) {
            continue;
        }
        let frames = Frames::of(&map, &stage.project.decls);
        for (function, waits) in frames.waits() {
            let Some(branches) = branches(&map, function, waits) else { continue };
            let is_wanted = !stage.must_stay(&map, Some(function), map.lambda_span(function))
                && stage.switch(&map, Some(function)) != Some(Switch::Unchosen);
            if is_wanted && helpers(&map, function, &closed) >= LEAST_HELPERS {
                let wrap = |id| Fix::wrap(item.span(id), "(Stdlib.Sys.opaque_identity (fun () -> ", ") ())");
                _ = stage.apply(item.item.file, branches.into_iter().map(wrap).collect());
            }
        }
    }
}

/// The innermost tails around the calls, if they are small and can all move.
fn branches(map: &ItemMap, function: LambdaId, waits: &[ExprId]) -> Option<Vec<ExprId>> {
    let code = map.item.code;
    let tail = |&call: &ExprId| {
        map.outwards(call)
            .take_while(|&id| map.places[id].owner == Some(function))
            .find(|&id| map.places[id].is_tail)
    };
    let mut branches: Vec<_> = waits.iter().map(tail).collect::<Option<_>>()?;
    branches.sort();
    branches.dedup();
    let size: usize = branches.iter().map(|&id| code.within(id).count()).sum();
    (size * NODES_FOR_EACH <= code.lambdas[function].exprs.len()
        && branches.iter().all(|&id| can_move(map, id)))
    .then_some(branches)
}

/// Inside a `fun`, it has no expected type and no equation of a GADT, and a `ref` that it names is in the heap.
fn can_move(map: &ItemMap, id: ExprId) -> bool {
    let (code, typing) = (map.item.code, map.item.typing);
    let is_understood = |pattern| {
        code.within_pattern(pattern)
            .all(|part| typing.patterns.get(part).is_none_or(|typed| !matches!(typed.1, Matched::Opaque)))
    };
    let is_plain = |around: ExprId| match &code.exprs[around].kind {
        ExprKind::Match(_, cases) => cases
            .iter()
            .all(|case| !code.within(case.body).any(|part| part == id) || is_understood(case.pattern)),
        _ => true,
    };
    !map.places[id].is_opaque
        && !typing.exprs[id].traits.needs_context
        && !typing.table.has_any(typing.exprs[id].ty)
        && code.environment(id).scope.is_standard()
        && map.outwards(id).all(is_plain)
        && !code.within(id).flat_map(|part| map.named_by(part)).any(|&local| map.is_cell(local))
}

/// How many closures are made on the way to a function's body, and are only called.
fn helpers(map: &ItemMap, function: LambdaId, closed: &Closed) -> usize {
    let mut known = FxHashMap::default();
    let around = map
        .homes
        .iter()
        .filter(|(_, home)| map.owners(Some(function)).any(|owner| home.owner == Some(owner)));
    let called = around.filter(|(_, home)| {
        home.name.is_some_and(|local| {
            map.uses(local).len() > 1 && map.uses(local).iter().all(|&id| map.call(id).is_some())
        })
    });
    called.filter(|(id, _)| !map.is_closed(*id, closed, &mut known)).count()
}
