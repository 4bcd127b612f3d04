//! Turns the `and+`s of a `let+` into plain calls, so that `specialise` can write the `let+` out.
//!
//! The compiler runs the values from left to right, and joins each with those before it as soon as it has it. It types
//! each against the operators before it reads the next, so a dead call of those stands before each later value.

use crate::facts::ItemMap;
use crate::front::Project;
use crate::front::tree::{Bind, ExprId, ExprKind, Name, Target};
use crate::passes::Stage;
use crate::rewrite::{Fix, Fixes, Names, Output, Snippet};

pub fn run(stage: &mut Stage) {
    for item in stage.items() {
        let several = item.code.exprs.iter().filter_map(|(id, expr)| match &expr.kind {
            ExprKind::Bind(bind) if bind.values.len() > 1 => Some((id, &**bind)),
            _ => None,
        });
        let several = Vec::from_iter(several);
        let Some(map) = (!several.is_empty()).then(|| ItemMap::of(item)) else { continue };
        for (id, bind) in several {
            if let Some(fix) = joined(&map, id, bind, stage.names, stage.project) {
                stage.apply_at(&map, id, fix);
            }
        }
    }
}

fn joined(map: &ItemMap, id: ExprId, bind: &Bind, names: &Names, project: &Project) -> Option<Fix> {
    let (item, code) = (map.item, map.item.code);
    let (head, parameters) = (item.node(id).children().next()?, code.lambdas[bind.rest].parameters());
    let operators = Vec::from_iter(head.children_of("let_and_operator").map(|operator| operator.text()));
    let values = Vec::from_iter(bind.values.iter().map(|&value| item.span(value)));
    // A pattern moves to the first line, where it must neither fail nor be warned of.
    let may_move = parameters.clone().all(|own| {
        item.always_matches(own.pattern, &project.decls)
            && code.variables(own.pattern).all(|local| !map.uses(local).is_empty())
            && !["\n", "(*"].iter().any(|sign| item.tree.node(own.node).text().contains(sign))
    });
    // Only these are typed alike with and without an expected type.
    let is_inferred = |&value: &ExprId| {
        matches!(
            code.exprs[value].kind,
            ExprKind::Name(_) | ExprKind::Apply(_) | ExprKind::Pipe(_) | ExprKind::Field(..)
        )
    };
    // In a plain call, the compiler warns of an argument that may never be taken.
    let takes_two = |name: &Name| {
        let function = match name.target {
            Target::Local(local) => map.lambda_of(local).map(|lambda| (item, lambda)),
            _ => name.function().and_then(|found| project.function(found.0)),
        };
        function.is_some_and(|(home, lambda)| home.code.lambdas[lambda].arity() >= 2)
    };
    let is_known = bind.ands.iter().chain([&bind.operator]).all(takes_two);
    let is_plain = operators.len() + 1 == values.len()
        && head.has_attributes_only_in(&values)
        && bind.values.iter().all(is_inferred);
    (may_move && is_known && is_plain && map.may_repeat(id)).then_some(())?;

    let copy =
        |text: Snippet, node| text.text("(").copy(item.tree.node(node).span(), Fixes::default()).text(")");
    let mut patterns = parameters.map(|own| own.node);
    let first = copy(Snippet::from("(".repeat(operators.len())), patterns.next()?);
    let pattern = patterns.fold(first, |text, node| copy(text.text(", "), node).text(")"));
    let (own, left, right) = (head.child("let_operator")?, names.own("left"), names.own("right"));
    let mut output = Output::over(head.span())
        .keep(own.span())
        .text(Snippet::from(" ").then(pattern).text(format!(" = (let {left} =")))
        .argument(values[0], false);
    for (index, &value) in values[1..].iter().enumerate() {
        let join = |all, operator| format!("(( {operator} ) {all} (assert false))");
        let all = operators[index..].iter().fold(left.clone(), join);
        let tie = format!("let _{right} = ( {} ) {all} (assert false) in assert false", own.text());
        output = output.text(format!(" in let {right} = if false then ({tie}) else")).argument(value, false);
        output = output.text(format!(" in let {left} = ( {} ) {left} {right}", operators[index]));
    }
    Some(output.text(format!(" in {left})")).into())
}
