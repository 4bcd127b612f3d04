//! Finds the variants that only reverse a list of immediates onto another.
//!
//! Reversing in place writes every link, and each write has the barrier. Immediates can change
//! places without it, so such a loop may turn several cells around with one link.

use crate::front::syntax::Span;
use crate::reuse::core::{
    Alloc, Arm, Call, Donor, Expr, Form, Instance, Kind, Origin, Pattern, Program, TypeId, Var,
};
use crate::reuse::plan::{Reuse, Reversal};
use rustc_hash::FxHashMap;

/// The shape is `let rec f l acc = match l with x :: rest -> f rest (x :: acc) | [] -> ...`, with
/// any other parameter passed on. `own_calls` are the calls with which the variant runs itself.
pub fn find(
    program: &Program,
    instance: &Instance,
    reuses: &[Reuse],
    own_calls: &[Span],
) -> Option<Reversal> {
    let (positions, body) = parameters(instance);
    let Form::Match(scrutinee, arms) = &body.form else { return None };
    let arm = arm_of_every_cell(arms)?;
    let (Pattern::Cell { fields, cell, .. }, Form::Bind(bindings, call)) = (&*arm.pattern, &arm.body.form)
    else {
        return None;
    };
    let ([head, rest], [(longer, Expr { form: Form::Alloc(alloc), .. })], Form::Call(passed)) =
        (&fields[..], &bindings[..], &call.form)
    else {
        return None;
    };
    let [Some(item), Some(onto)] = &alloc.fields[..] else { return None };
    let (rest, onto, list) = (rest.variable()?, onto.variable()?, *positions.get(&scrutinee.variable()?)?);
    let changes = [(list, rest), (*positions.get(&onto)?, *longer)];
    let reuse = reuses.iter().find(|reuse| Some(reuse.site) == alloc.site)?;
    let found = item.variable()? == head.variable()?
        && instance.parameters[list].1 == alloc.ty
        && is_list_of_immediates(program, alloc)
        && own_calls.contains(&call.span)
        && passes_only(passed, &changes, &positions)
        && program.source.variables[rest].scope.is_some()
        && (reuse.donor, reuse.when) == (Donor::Matched((*cell)?), 0);
    found.then_some(Reversal { site: reuse.site, rest, onto })
}

/// The position of the parameter that each variable names, and the body after those names are bound.
fn parameters(instance: &Instance) -> (FxHashMap<Var, usize>, &Expr) {
    let mut positions: FxHashMap<_, _> =
        instance.parameters.iter().map(|parameter| parameter.0).zip(0..).collect();
    let mut body = &instance.body;
    while let Form::Match(scrutinee, arms) = &body.form
        && let [Arm { pattern, guard: None, handler: false, body: inner, .. }] = &arms[..]
        && let Some((name, &position)) =
            pattern.variable().zip(scrutinee.variable().and_then(|var| positions.get(&var)))
    {
        positions.insert(name, position);
        body = inner;
    }
    (positions, body)
}

/// The first arm that can match a cell, unless it has a guard.
fn arm_of_every_cell(arms: &[Arm<Expr>]) -> Option<&Arm<Expr>> {
    let arm = arms.iter().find(|arm| !matches!(*arm.pattern, Pattern::Constant(_)))?;
    arms.iter().all(|arm| arm.guard.is_none() && !arm.handler).then_some(arm)
}

fn is_list_of_immediates(program: &Program, alloc: &Alloc<Expr, TypeId>) -> bool {
    let constructors = &program.types.decls[alloc.constructor.decl].constructors;
    let fields = program.types.fields(Kind { ty: alloc.ty, constructor: alloc.constructor.index });
    *fields == [TypeId::IMMEDIATE, alloc.ty]
        && constructors.iter().filter(|constructor| !constructor.fields.is_empty()).count() == 1
}

/// Whether a call passes these variables at these positions, and every other parameter as it is.
fn passes_only(call: &Call, changes: &[(usize, Var)], positions: &FxHashMap<Var, usize>) -> bool {
    changes.iter().all(|&(position, var)| call.arguments[position] == var)
        && call.closures.iter().enumerate().all(|(position, &origin)| origin == Origin::Parameter(position))
        && call.arguments.iter().enumerate().all(|(position, var)| {
            changes.contains(&(position, *var)) || positions.get(var) == Some(&position)
        })
}
