//! Names the later use that needs a cell, or the place that keeps it, and the variable through which it does.

use super::body::{Definition, parameter_slots};
use super::effects::{self, Effect};
use super::obstacles::Obstacle;
use super::places::Places;
use super::subject::Subject;
use crate::front::syntax::Span;
use crate::report::reasons;
use crate::reuse::core::{Call, Expr, Form, InstanceId, Primitive, Var};
use rustc_hash::FxHashSet;

/// The most results of a function that are pointed at.
const MAX_RESULTS: usize = 2;
/// The most callees that are looked into for the place that keeps a cell.
const MAX_CALLEES: usize = 16;

pub fn later(places: &Places, subject: &Subject, point: Span, span: Span) -> Option<Obstacle> {
    let function = subject.body.function;
    let blocker = places.blocker(function, span, "this may still read it")?;
    let (text, cited) = (&blocker.place.excerpt, places.cite(function, span)?);
    let var = subject.body.at(span).find_map(|expr| subject.reached_by(expr));
    let name = var.and_then(|var| places.variable(var));
    let own = subject.own_name().and_then(|var| places.variable(var));
    let is_call = subject.body.at(span).any(|expr| matches!(expr.form, Form::Call(_)));
    let (kind, through, hint) = match name {
        Some(name) if is_call && !places.mentions(function, span, name) => (
            "captured",
            format!(", whose function captures `{name}`"),
            format!(
                "bind what `{text}` needs of `{name}` with a `let` before this point, so that its function does not capture `{name}`"
            ),
        ),
        Some(name) if own != Some(name) => (
            "alias",
            format!(
                ", through `{name}`{}",
                own.map_or(String::new(), |own| format!(", which shares cells with `{own}`"))
            ),
            format!(
                "finish with `{name}` first: bind what `{text}` needs of it with a `let` before this point"
            ),
        ),
        // What holds the point can't move before it.
        None if span.contains(point) => ("later use", String::new(), reasons::STILL_USED.hint.into()),
        _ => (
            "later use",
            String::new(),
            format!(
                "finish with {} first: bind what `{text}` needs of it with a `let` before this point",
                quoted(name)
            ),
        ),
    };
    let cause = format!("the cell may be needed by {cited}{through}");
    Some(Obstacle {
        cause,
        hint,
        related: vec![blocker],
        ..Obstacle::new(reasons::STILL_USED, kind, name.map(Into::into))
    })
}

pub fn in_result(places: &Places, subject: &Subject, point: Span) -> Option<Obstacle> {
    let (function, mut all) = (subject.body.function, Vec::new());
    results(&subject.body.instance.body, point, &mut all);
    let all: Vec<_> = all
        .into_iter()
        .filter_map(|expr| Some((expr.span, subject.held_by(expr, subject.constructor.is_none())?)))
        .collect();
    let returns_kind = places.outcome.plan.summaries[subject.instance]
        .result
        .iter()
        .any(|slot| subject.kind.is_none_or(|kind| kind == slot.kind));
    if all.iter().all(|result| result.0 == point) || !returns_kind {
        if let found @ Some(_) = in_opaque_code(places, subject, point) {
            return found;
        }
        (returns_kind && !all.is_empty()).then_some(())?;
    }
    let name = all.iter().find_map(|result| places.variable(result.1));
    let spans = all.iter().map(|result| result.0).filter(|&span| span != point).take(MAX_RESULTS);
    let related: Vec<_> =
        spans.filter_map(|span| places.blocker(function, span, "this result may hold it")).collect();
    let cited = related.first().and_then(|first| places.cite(function, first.place.span));
    Some(Obstacle {
        cause: format!(
            "the cell may be needed by the function's result{}{}",
            cited.map_or(String::new(), |cited| format!(" {cited}")),
            name.map_or(String::new(), |name| format!(", through `{name}`"))
        ),
        related,
        hint: format!(
            "keep {} out of the result: return only what is needed of it, computed with a `let` before this point",
            quoted(name)
        ),
        ..Obstacle::new(reasons::STILL_USED, "result", name.map(Into::into))
    })
}

/// The compiler may read a pattern's variable from its cell as late as any use, and opaque code may
/// put that use off for good.
fn in_opaque_code(places: &Places, subject: &Subject, point: Span) -> Option<Obstacle> {
    let (body, source) = (&subject.body, &places.outcome.program.source);
    let is_read_late = |var: &Var| {
        let is_field = |definition: &Definition| matches!(definition, Definition::Part(part) if !part.path.is_empty() && subject.held_by(part.whole, true).is_some());
        source.variables[*var].scope.is_none() && body.definitions(*var).iter().any(is_field)
    };
    let mut uses = Vec::new();
    body.instance.body.walk(&mut |expr| {
        if let Form::Primitive(Primitive::Run, operands) = &expr.form {
            uses.extend(
                operands.iter().filter_map(Expr::variable).find(is_read_late).map(|var| (expr.span, var)),
            );
        }
    });
    let (span, var) = uses.into_iter().min_by_key(|(span, _)| span.start.abs_diff(point.start))?;
    let (name, blocker) =
        (places.variable(var)?, places.blocker(body.function, span, "this may read it at any time")?);
    Some(Obstacle {
        cause: format!(
            "{} is not analysed, and may read `{name}` from the cell at any later time",
            places.cite(body.function, span)?
        ),
        hint: format!(
            "move `{}` to a function of its own that takes `{name}`, and call that before this point",
            blocker.place.excerpt
        ),
        related: vec![blocker],
        ..Obstacle::new(reasons::STILL_USED, "opaque use", Some(name.into()))
    })
}

/// The expressions that give the value of `expr` on a run through `point`.
fn results<'e>(expr: &'e Expr, point: Span, all: &mut Vec<&'e Expr>) {
    match &expr.form {
        Form::Bind(_, body) => results(body, point, all),
        Form::Sequence(parts) => parts.last().into_iter().for_each(|last| results(last, point, all)),
        Form::Match(_, arms) => match arms.iter().find(|arm| arm.body.span.contains(point)) {
            Some(arm) => results(&arm.body, point, all),
            None => arms.iter().for_each(|arm| results(&arm.body, point, all)),
        },
        Form::Constant(_) | Form::Shared => {}
        _ => all.push(expr),
    }
}

/// `span` lets the cell escape, by itself or in a function that it calls.
pub fn keeper<'o>(places: &Places<'o>, subject: &Subject<'_, 'o>, span: Span) -> Option<Obstacle> {
    let home = subject.body.function;
    let here = subject
        .body
        .at(span)
        .filter_map(|expr| keeps(places, subject, expr, &mut FxHashSet::default()))
        .next();
    let Keeper { instance, span: inner, var, effect } =
        here.unwrap_or(Keeper { instance: subject.instance, span, var: None, effect: Effect::Opaque });
    let blocker =
        places.blocker(places.outcome.program.instances[instance].function, inner, "this may keep it")?;
    let (text, value) = (blocker.place.excerpt.clone(), quoted(var.and_then(|var| places.variable(var))));
    let fields = format!("only the fields of {value} that are needed");
    let (kind, name, what, hint) = match effect {
        Effect::Ref(name) | Effect::Container(name) | Effect::Assignment(name) => {
            ("stored", name, format!("is stored by `{text}`"), format!("let `{text}` store {fields}"))
        }
        Effect::Raise => {
            ("raised", text.clone(), format!("is raised by `{text}`"), format!("let `{text}` raise {fields}"))
        }
        Effect::Closure(name) => (
            "closure",
            name,
            format!("is held by the closure `{text}`, which goes to unknown code"),
            format!("bind {fields} outside `{text}`, and use those in it"),
        ),
        Effect::Unknown(name) => (
            "unknown callee",
            name.clone(),
            format!("is passed to `{name}`, whose code is not known"),
            format!("pass `{name}` {fields}, or use a function of the project in its place"),
        ),
        Effect::FunctionValue(name) => (
            "function value",
            name.clone(),
            format!("is passed to `{name}`, which may be any function"),
            format!("call a function by its own name in place of `{name}`, or pass it {fields}"),
        ),
        Effect::Opaque => (
            "opaque code",
            text.clone(),
            format!("may be kept by `{text}`"),
            format!("give `{text}` {fields}"),
        ),
    };
    let mut cause = format!("the cell {what} ({})", places.line(home, &blocker.place));
    let mut related = vec![blocker];
    if instance != subject.instance || !inner.contains(span) {
        cause += &format!(", by way of {}", places.cite(home, span)?);
        related.extend(places.blocker(home, span, "this passes it on"));
    }
    Some(Obstacle { cause, hint, related, ..Obstacle::new(reasons::ESCAPES, kind, Some(name)) })
}

struct Keeper {
    instance: InstanceId,
    span: Span,
    var: Option<Var>,
    effect: Effect,
}

fn keeps<'o>(
    places: &Places<'o>,
    subject: &Subject<'_, 'o>,
    expr: &'o Expr,
    seen: &mut FxHashSet<InstanceId>,
) -> Option<Keeper> {
    let (program, instance, span) = (&places.outcome.program, subject.instance, expr.span);
    let keeper = |effect| Some(Keeper { instance, span, var: Some(subject.reached_by(expr)?), effect });
    match &expr.form {
        Form::Primitive(primitive @ (Primitive::Keep | Primitive::Run | Primitive::Raise), operands) => {
            let kept = keeper(effects::of(places, subject.body.function, span, *primitive, operands))?;
            if !matches!(kept.effect, Effect::Opaque) {
                return Some(kept);
            }
            // An exception or a polymorphic variant keeps each of its operands by itself.
            let around = || subject.body.primitives_around(expr);
            let is_bare = kept.var.and_then(|var| places.variable(var))
                == Some(&places.excerpt(subject.body.function, span));
            Some(match around().find(|outer| matches!(outer.form, Form::Primitive(Primitive::Raise, _))) {
                Some(raise) => Keeper { span: raise.span, effect: Effect::Raise, ..kept },
                None => Keeper {
                    span: around()
                        .map(|outer| outer.span)
                        .find(|&outer| is_bare && outer != span)
                        .unwrap_or(span),
                    ..kept
                },
            })
        }
        Form::Alloc(alloc) => {
            let fields = program.types.constructor(alloc.constructor).fields.iter().zip(&alloc.fields);
            fields.filter(|field| field.0.mutable).find_map(|(field, value)| {
                let effect = Effect::Assignment(field.label.as_deref()?.into());
                Some(Keeper { instance, span, var: Some(subject.reached_by(value.as_ref()?)?), effect })
            })
        }
        Form::Call(call) => {
            let inner = keeps_in_callee(places, subject, call, seen)?;
            match program.source.in_library(program.instances[inner.instance].function) {
                true => keeper(Effect::Unknown(places.callee(
                    subject.body.function,
                    span,
                    program.instances[call.target].function,
                ))),
                false => Some(inner),
            }
        }
        _ => None,
    }
}

fn keeps_in_callee<'o>(
    places: &Places<'o>,
    subject: &Subject<'_, 'o>,
    call: &Call,
    seen: &mut FxHashSet<InstanceId>,
) -> Option<Keeper> {
    let (program, plan) = (&places.outcome.program, &places.outcome.plan);
    let target = &program.instances[call.target];
    let slots =
        parameter_slots(&program.types, target).into_iter().zip(&plan.summaries[call.target].parameters);
    let mut kept =
        slots.filter(|(slot, accesses)| accesses.keeps && subject.kind.is_none_or(|kind| kind == slot.1));
    let ((index, kind, _), _) = kept.find(|(slot, _)| subject.is_reached_by(call.arguments[slot.0]))?;
    (seen.len() < MAX_CALLEES && seen.insert(call.target)).then_some(())?;
    let (inside, mut found) =
        (Subject::variable(places, call.target, target.parameters[index].0, Some(kind)), None);
    target.body.walk(&mut |expr| {
        if found.is_none() {
            found = keeps(places, &inside, expr, seen);
        }
    });
    found
}

fn quoted(name: Option<&str>) -> String {
    name.map_or("the old value".into(), |name| format!("`{name}`"))
}
