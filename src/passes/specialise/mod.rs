//! Where a closure is made only to be called by a known function, passes what it would capture beside it.
//!
//! ```ocaml
//! iter_children (fun child -> visit stamp child) tree
//! ```
//!
//! becomes a call of a copy, `let iter_children_with1 e1 f t = ... f e1 a; f e1 b ...`, on a closed function:
//!
//! ```ocaml
//! iter_children_with1 stamp (fun stamp child -> visit stamp child) tree
//! ```
//!
//! The captures come first, so the compiler knows their types inside the `fun`. `callback` closes the `fun`, or
//! `partial` a partial application, and `calls` rewrites the call, with a function of the project from `copies`, or with one of Stdlib's written out
//! in place. `inline` takes the small operators, whose callback needs no function at all.

mod callback;
mod calls;
mod copies;
mod generality;
mod inline;
mod operator;
mod partial;
mod site;
mod specialiser;
#[cfg(test)]
mod tests;

use super::{Stage, Subject, Verdict};
use crate::facts::{Frames, ItemMap, Obstacle, Switch};
use rayon::prelude::*;
use site::Site;
use specialiser::{Context, Specialiser};
use std::cmp::Reverse;

pub fn run(stage: &mut Stage) {
    let mut specialiser = Specialiser::new(stage.project);
    let items =
        stage.items().filter(|item| item.code.exprs.iter().any(|(id, _)| specialiser.may_receive(*item, id)));
    let maps = Vec::from_par_iter(Vec::from_iter(items).into_par_iter().map(ItemMap::of));
    let decls = &stage.project.decls;
    let frames = Vec::from_par_iter(maps.par_iter().map(|map| Frames::of(map, decls)));
    let contexts = Vec::from_iter(maps.iter().zip(&frames).map(|(map, frames)| Context::new(map, frames)));
    let mut sites = Vec::from_iter(
        contexts.iter().flat_map(|context| Site::all(context.map).map(move |site| (context, site))),
    );
    // With no profile, the allowance goes first to the code that is most likely to run often.
    sites.sort_by_key(|(context, site)| Reverse(site.loops_around(context.map)));
    let mut allowance = stage.settings.allowance;
    for (context, site) in sites {
        let (map, owner) = (context.map, context.map.places[site.whole].owner);
        if stage.must_stay(map, owner, map.item.node(site.whole).span()) {
            continue;
        }
        let Some((closures, change)) = specialiser.change(stage, context, &site) else { continue };
        let switch = stage.switch(map, owner);
        let done = change.and_then(|change| {
            let bytes = change.bytes + specialiser.unpaid(&change.needs);
            let left = allowance
                .filter(|_| switch.is_none())
                .map(|left| left.checked_sub(bytes).ok_or(Obstacle::Growth))
                .transpose()?;
            (switch != Some(Switch::Unchosen)).then_some(()).ok_or(Obstacle::Unchosen)?;
            stage.apply(map.item.item.file, change.fix)?;
            allowance = left.or(allowance);
            specialiser.pay(&change.needs);
            Ok((change.message, bytes))
        });
        for span in closures {
            let verdict =
                done.map_or_else(Verdict::Declined, |(message, bytes)| Verdict::Changed { message, bytes });
            stage.note(map, owner, (Subject::Closure, span), verdict);
        }
    }
    specialiser.print_copies(stage);
}
