//! Joins two adjacent passes of `List.map` and `List.filter`, so that the list between them is never built.
//!
//! ```ocaml
//! List.filter keep (List.map (fun x -> x + 1) l)
//! ```
//!
//! becomes
//!
//! ```ocaml
//! (fun g f l ->
//!   let[@tail_mod_cons] rec go f g = function
//!     [] -> [] | x :: l -> let y = f x in if g y then y :: go f g l else go f g l in
//!   go f g l) keep (fun x -> x + 1) l
//! ```
//!
//! That interleaves the calls of the two functions. Nothing can tell, since one of them is inert.

#[cfg(test)]
mod tests;

use super::{Stage, Subject, Verdict};
use crate::facts::{CallSite, ItemMap, Switch};
use crate::front::decls::Label;
use crate::front::ids::UnitId;
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, ExprKind};
use crate::front::{LIBRARY, Project, TypedItem};
use crate::rewrite::Output;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Map,
    Filter,
}

/// A call of one of the two, on a function and a list.
struct Traversal {
    kind: Kind,
    site: CallSite,
    function: ExprId,
    list: ExprId,
}

pub fn run(stage: &mut Stage) {
    for item in stage.items() {
        let project = stage.project;
        let names =
            Vec::from_iter(item.code.exprs.iter().filter_map(|(id, _)| Some((id, kind(project, item, id)?))));
        if names.len() < 2 {
            continue;
        }
        let map = ItemMap::of(item);
        let mut waiting =
            Vec::from_iter(names.into_iter().filter_map(|(id, kind)| traversal(&map, id, kind)));
        // Of three in a row, the first two are joined.
        waiting.sort_by_key(|traversal| traversal.site.whole);
        let mut earlier = Vec::<Traversal>::new();
        for second in waiting {
            let first = earlier.extract_if(.., |first| first.site.whole == second.list).next();
            if first.is_none_or(|first| join(stage, &map, &first, &second).is_none()) {
                earlier.push(second);
            }
        }
    }
}

/// The name must start in Stdlib, since it goes and so can't keep an `open` in use.
fn kind(project: &Project, item: TypedItem, id: ExprId) -> Option<Kind> {
    let (function, []) = item.code.name(id).filter(|name| name.from_stdlib)?.function()? else { return None };
    let file = project.function(function).filter(|_| function.unit == UnitId::LIBRARY)?.0.item.file;
    match (LIBRARY[file.0].module?, item.node(id).split_path().1.text()) {
        ("List", "map") => Some(Kind::Map),
        ("List", "filter") => Some(Kind::Filter),
        _ => None,
    }
}

fn traversal(map: &ItemMap, callee: ExprId, kind: Kind) -> Option<Traversal> {
    let (code, site) = (map.item.code, map.call(callee)?);
    let [(Label::None, Some(function)), (Label::None, Some(list))] = site.arguments[..] else { return None };
    // The operands change places in the order of evaluation, so the function must be a value.
    let is_value = matches!(code.exprs[code.bare(function)].kind, ExprKind::Name(_) | ExprKind::Lambda(_));
    (is_value && !map.has_own_pipe(site.whole)).then_some(Traversal { kind, site, function, list })
}

fn join(stage: &mut Stage, map: &ItemMap, first: &Traversal, second: &Traversal) -> Option<()> {
    let (item, whole) = (map.item, second.site.whole);
    let (node, owner) = (item.node(whole), map.places[whole].owner);
    let mut operands = [("f", first.function), ("g", second.function), ("l", first.list)]
        .map(|(name, id)| (name, item.span(id)));
    operands.sort_by_key(|operand| operand.1);
    let is_wanted =
        !stage.must_stay(map, owner, node.span()) && stage.switch(map, owner) != Some(Switch::Unchosen);
    // The compiler types the operands in another order, so no name in them may depend on a type.
    let is_possible = !item.typing.exprs[whole].is_directed
        && item.code.environment(whole).scope.is_standard()
        && node.has_attributes_only_in(&operands.map(|operand| operand.1))
        && [first.function, second.function]
            .into_iter()
            .any(|function| is_inert(stage.project, map, function));
    (is_wanted && is_possible).then_some(())?;

    let go = stage.names.own("go") + " f g";
    let step = match (first.kind, second.kind) {
        (Kind::Map, Kind::Map) => format!("let y = g (f x) in y :: {go} l"),
        (Kind::Map, Kind::Filter) => format!("let y = f x in if g y then y :: {go} l else {go} l"),
        (Kind::Filter, Kind::Map) => format!("if f x then let y = g x in y :: {go} l else {go} l"),
        (Kind::Filter, Kind::Filter) => return None,
    };
    let parameters = operands.map(|operand| operand.0).join(" ");
    let head = format!(
        "(fun {parameters} -> let[@tail_mod_cons] rec {go} = function [] -> [] | x :: l -> {step} in {go} l)"
    );
    let is_atomic = |span| stage.text(item.item.file).is_some_and(|text| text.is_atomic(span));
    let add = |output: Output, (_, span): (&str, Span)| output.argument(span, is_atomic(span));
    let fix = operands.into_iter().fold(Output::over(node.span()).text(head), add).into();
    stage.apply(item.item.file, fix).ok()?;

    let name = item.node(first.site.callee.min(second.site.callee)).span();
    let verdict =
        Verdict::Changed { message: "is joined with the pass beside it, in one loop", bytes: step.len() };
    stage.note(map, owner, (Subject::Stdlib, name), verdict);
    Some(())
}

fn is_inert(project: &Project, map: &ItemMap, function: ExprId) -> bool {
    let (item, bare) = (map.item, map.item.code.bare(function));
    let found = match &item.code.exprs[bare].kind {
        ExprKind::Lambda(lambda) => Some((item, *lambda)),
        ExprKind::Name(name) if let Some((id, _)) = name.function() => project.function(id),
        _ => item.code.local(bare).and_then(|local| Some((item, map.lambda_of(local)?))),
    };
    found.is_some_and(|(item, lambda)| {
        let lambda = &item.code.lambdas[lambda];
        lambda.arity() == 1
            && lambda.parameters().all(|only| only.label == Label::None)
            && item.has_inert_calls(lambda, &project.decls)
    })
}
