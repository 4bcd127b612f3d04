//! Gives a local function what it captures as parameters, so that its closure is no longer allocated.
//!
//! ```ocaml
//! let rec loop i = if i < n then loop (i + 1) else i in
//! loop 0
//! ```
//!
//! becomes
//!
//! ```ocaml
//! let _n = n in
//! let rec loop _n i = let n = if false then n else _n in if i < n then loop _n (i + 1) else i in
//! loop _n 0
//! ```
//!
//! A closed function is static where it stands, so nothing moves. `_n` has a name that nothing can shadow. The
//! branch that never runs gives it all that the compiler knows of the type of `n`, so the same fields, labels
//! and comparisons are picked, and ocamlopt drops that branch before it decides what the closure holds.

mod decide;
mod print;
#[cfg(test)]
mod tests;

use super::{Stage, Subject, Verdict};
use crate::facts::{Callbacks, Closed, Endings, Frames, ItemMap, Obstacle, Switch};
use crate::front::tree::{Lambda, LambdaId};
use decide::Decider;

pub fn run(stage: &mut Stage) {
    let known = (Closed::of(stage.project), Callbacks::of(stage.project), Endings::of(stage.project));
    for item in stage.items() {
        let is_local = |lambda: &Lambda| {
            item.tree
                .node(lambda.node)
                .parent()
                .is_some_and(|parent| parent.id() != item.item.node && parent.kind() == "value_definition")
        };
        if !item.code.lambdas.values().any(is_local) {
            continue;
        }
        let map = ItemMap::of(item);
        let frames = Frames::of(&map, &stage.project.decls);
        let mut decider = Decider::new(stage.project, &map, &frames, &known, stage.settings.saves_memory);
        // A function comes after those around it, and after the local ones that it can name.
        for (id, home) in map.homes.iter().filter(|(_, home)| home.name.is_some() && home.expr.is_some()) {
            let group = map.group_of(id);
            // Another pass has seen to it that its own functions hold nothing.
            let is_generated =
                home.name.is_some_and(|local| stage.names.is_generated(&item.code.locals[local].name));
            if group[0] == id && !is_generated {
                lift(stage, &map, &mut decider, &group, home.owner);
            }
        }
    }
}

fn lift(
    stage: &mut Stage,
    map: &ItemMap,
    decider: &mut Decider,
    group: &[LambdaId],
    owner: Option<LambdaId>,
) {
    let Some(decided) = decider.decide(group) else { return };
    let name_of = |id: LambdaId| map.homes[id].name.into_iter().flat_map(|local| map.uses(local));
    let uses =
        group.iter().flat_map(|&id| name_of(id)).map(|&id| (map.places[id].owner, map.item.node(id).span()));
    if group
        .iter()
        .map(|&id| (Some(id), map.lambda_span(id)))
        .chain(uses)
        .any(|(owner, span)| stage.must_stay(map, owner, span))
    {
        return;
    }
    let is_unchosen = stage.switch(map, owner) == Some(Switch::Unchosen);
    let done = decided.and_then(|lifting| {
        (!is_unchosen).then_some(()).ok_or(Obstacle::Unchosen)?;
        let fix = print::fix(map, &lifting, stage.names)?;
        stage.apply(map.item.item.file, fix)?;
        decider.record(lifting);
        Ok(())
    });
    for &member in group {
        let changed = Verdict::Changed {
            message: "is no longer allocated: it takes what it captured as parameters",
            bytes: 0,
        };
        stage.note(
            map,
            owner,
            (Subject::Closure, map.lambda_span(member)),
            done.err().map_or(changed, Verdict::Declined),
        );
    }
}
