//! Gives a `[@tail_mod_cons]` function the one spelling whose loop `reuse` can take over.
//!
//! The attribute moves before the `rec`. A `[@tailcall]` goes where it has no other call to choose from.

use crate::facts::{ItemMap, Switch};
use crate::front::decls::Decls;
use crate::front::syntax::Attribute;
use crate::front::tree::{Definition, ExprId, ExprKind, LambdaId};
use crate::passes::Stage;
use crate::rewrite::{Fix, Output};

pub fn run(stage: &mut Stage) {
    for item in stage.items() {
        if !item.tree.outline.has_attribute(item.tree.node(item.item.node).span(), "tail_mod_cons") {
            continue;
        }
        let map = ItemMap::of(item);
        for definition in item.item.definitions() {
            if let Some((function, fix)) = respelled(&map, definition, &stage.project.decls)
                && !stage.is_left(&map, Some(function), map.lambda_span(function))
                && stage.switch(&map, Some(function)) != Some(Switch::Unchosen)
            {
                _ = stage.apply(item.item.file, fix);
            }
        }
    }
}

fn respelled(map: &ItemMap, definition: &Definition, decls: &Decls) -> Option<(LambdaId, Fix)> {
    let (item, node) = (map.item, map.item.tree.node(definition.node));
    let (&[(name, function)], true) = (&definition.functions[..], definition.is_recursive) else {
        return None;
    };
    let written = |found: &Attribute| item.tree.text(found.span).replace(' ', "").replace("ocaml.", "");
    let (checks, others): (Vec<_>, Vec<_>) = item
        .tree
        .outline
        .attributes_in(node.span())
        .iter()
        .partition(|found| written(found) == "[@tailcall]");
    let ([own], binding) = (&others[..], map.lambda_span(function)) else { return None };
    let moved = match &*written(own) {
        "[@tail_mod_cons]" if own.span.end <= binding.start => Fix::default(),
        "[@@tail_mod_cons]" if own.span.end == node.span().end && node.children().count() == 1 => {
            Fix::after(node.tokens().next()?.span(), "[@tail_mod_cons]").and(Fix::replace(own.span, ""))
        }
        _ => return None,
    };
    let unchecked = |check: &Attribute| {
        let is_checked = |&&callee: &&ExprId| item.span(callee).contains(check.span);
        let callee = *map.uses(name).iter().find(is_checked)?;
        is_the_only_call(map, callee, decls)
            .then(|| Output::over(item.span(callee)).keep(item.node(callee).span()))
    };
    Some((function, moved.and(checks.into_iter().map(unchecked).collect::<Option<Fix>>()?)))
}

/// Whether the cells around a call have nothing else to run.
fn is_the_only_call(map: &ItemMap, callee: ExprId, decls: &Decls) -> bool {
    let (item, code) = (map.item, map.item.code);
    let is_cell = |&id: &ExprId| {
        use ExprKind::{Cons, Construct, List, Record, Tag, Tuple};
        matches!(code.exprs[id].kind, Construct(..) | Cons(..) | List(..) | Tag(..) | Tuple(_) | Record(..))
    };
    let around = map.outwards(callee).skip(1).filter(is_cell);
    around
        .flat_map(|cell| code.parts(cell))
        .all(|part| code.within(part).any(|id| id == callee) || item.is_inert(part, decls))
}
