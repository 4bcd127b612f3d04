//! Whether a callback's parameter keeps one type once a `match` binds it.
//!
//! In `Some [] >>= fun l -> (l, l)`, both lists have one type. In `match Some [] with Some l -> (l, l)`, each has its own.

use crate::facts::ItemMap;
use crate::front::TypedItem;
use crate::front::tree::{ExprId, ExprKind, LambdaId, LocalId};
use crate::front::types::{Shape, Ty, TypeTable};

/// `operands` are the operator's other arguments.
pub fn stays_monomorphic(
    map: &ItemMap,
    callback: LambdaId,
    operands: &[ExprId],
    operator: (TypedItem, LambdaId),
) -> bool {
    let (code, typing) = (map.item.code, map.item.typing);
    let (table, types) = (&operator.0.typing.table, &operator.0.typing.lambdas[operator.1]);
    let hands_nothing = types
        .parameters
        .last()
        .and_then(|&ty| table.arrows(ty).next())
        .is_some_and(|first| table.is_fixed(first.1));
    // Nothing in the rest of a `let*` bears on the type that inference gives its value.
    let is_binding =
        map.homes[callback].expr.is_some_and(|id| matches!(code.exprs[id].kind, ExprKind::Bind(_)));
    let is_known = hands_nothing
        || typing.lambdas[callback].is_given_its_type
        || is_binding && operands.iter().all(|&id| is_settled(map, id, payload(map.item, id, operator)));
    operands.iter().all(|&id| has_one_type(map, id))
        || is_known && !repeats_a_variable(table, types.result, &mut Vec::new())
}

/// Each place in the operator's result could get its own instance of it.
fn repeats_a_variable(table: &TypeTable, ty: Ty, seen: &mut Vec<Ty>) -> bool {
    match table.shape(ty) {
        Shape::Data(_, parts) => parts.iter().any(|&part| repeats_a_variable(table, part, seen)),
        Shape::Arrow(_, from, to) => {
            [*from, *to].into_iter().any(|part| repeats_a_variable(table, part, seen))
        }
        _ => {
            seen.push(table.find(ty));
            seen[..seen.len() - 1].contains(&table.find(ty))
        }
    }
}

/// A variable that is not generalised, or a result of one.
fn has_one_type(map: &ItemMap, id: ExprId) -> bool {
    let code = map.item.code;
    match &code.exprs[id].kind {
        ExprKind::Apply(application) => has_one_type(map, application.callee),
        _ => code.local(id).is_some_and(|local| match map.lambda_of(local) {
            // Inside its own group, unless an annotation says otherwise.
            Some(own) => {
                map.owners(map.places[id].owner).any(|owner| owner == own)
                    && code.lambdas[own].head.len() == code.lambdas[own].parameters().count()
            }
            None => map.item.typing.locals.get(local).is_some_and(|typed| !typed.polymorphic),
        }),
    }
}

/// The part of an operand's type that the operator hands to its callback, or else all of it.
fn payload(item: TypedItem, operand: ExprId, (operator, id): (TypedItem, LambdaId)) -> Ty {
    let (table, whole) = (&operator.typing.table, item.typing.exprs[operand].ty);
    let part = || {
        let [first, callback] = operator.typing.lambdas[id].parameters[..] else { return None };
        let (Shape::Data(_, own), Shape::Data(_, given)) =
            (table.shape(first), item.typing.table.shape(whole))
        else {
            return None;
        };
        let handed = table.arrows(callback).next()?.1;
        given.get(own.iter().position(|&part| table.identical(part, handed))?).copied()
    };
    part().unwrap_or(whole)
}

/// Whether each variable of a type is in that of a monomorphic local that the operand names from outside.
fn is_settled(map: &ItemMap, operand: ExprId, ty: Ty) -> bool {
    let (code, typing) = (map.item.code, map.item.typing);
    let is_outer = |local: LocalId| {
        !map.item.span(operand).contains(code.locals[local].scope) && map.lambda_of(local).is_none()
    };
    let named = code.within(operand).filter_map(|id| code.local(id)).filter(|&local| is_outer(local));
    let types = Vec::from_iter(
        named
            .filter_map(|local| typing.locals.get(local))
            .filter(|typed| !typed.polymorphic)
            .map(|typed| typed.ty),
    );
    !typing.table.has(ty, |shape| match shape {
        Shape::Variable { .. } => {
            !types.iter().any(|&outer| typing.table.has(outer, |other| std::ptr::eq(other, shape)))
        }
        other => *other == Shape::Any,
    })
}
