//! Why some cells can't be freed at a point, which is an allocation or a call.

use super::model::{Related, Role};
use super::places::Places;
use crate::ir::{ConstructorId, Expr, Form, InstanceId, Pattern, Program};
use crate::plan::Decline;
use crate::report::reasons::{self, Reason};
use crate::syntax::Span;

/// The most results of a function that are pointed at.
const MAX_RESULTS: usize = 2;

pub struct Obstacle {
    pub reason: Reason,
    pub cause: String,
    pub related: Vec<Related>,
    pub hint: String,
}

impl From<Reason> for Obstacle {
    fn from(reason: Reason) -> Self {
        Self { reason, cause: reason.meaning.into(), related: Vec::new(), hint: reason.hint.into() }
    }
}

pub fn of(places: &Places, instance: InstanceId, point: Span, why: Decline) -> Obstacle {
    let instance = &places.outcome.program.instances[instance];
    let blocker = |span, label| places.related(Role::Blocker, instance.function, span, label);
    let at = |reason: Reason, span, cause: &str, label| match places.cite(instance.function, span) {
        Some(place) => Obstacle {
            cause: format!("{cause} {place}"),
            related: blocker(span, label).into_iter().collect(),
            ..reason.into()
        },
        None => reason.into(),
    };
    match why {
        Decline::Escapes(span) => at(reasons::ESCAPES, span, "the cell may be kept by", "this may keep it"),
        Decline::StillUsed(span) if span.range().is_empty() => {
            let mut spans = Vec::new();
            results(&instance.body, point, &mut spans);
            let spans = spans.into_iter().filter(|&span| span != point).take(MAX_RESULTS);
            Obstacle {
                cause: "the cell may be needed by the function's result".into(),
                related: spans.filter_map(|span| blocker(span, "this result may hold it")).collect(),
                hint:
                    "keep the old value out of the result: return only what is needed of it, computed with \
                       a `let` before this point"
                        .into(),
                ..reasons::STILL_USED.into()
            }
        }
        Decline::StillUsed(span) => {
            at(reasons::STILL_USED, span, "the cell may be needed by", "this may still read it")
        }
        Decline::NoCell if is_under_a_pattern(&places.outcome.program, &instance.body, point) => {
            reasons::SHARED.into()
        }
        Decline::Taken(span) => at(reasons::TAKEN, span, "the dead cell goes to", "this takes it"),
        Decline::Space(span) => at(
            reasons::SPACE,
            span,
            "the cell's old fields would stay alive during",
            "it would wait for this",
        ),
        Decline::Stack(span) => at(
            reasons::STACK,
            span,
            "each frame of the recursion would hold the cell during",
            "it would wait for this",
        ),
        other => Reason::from(other).into(),
    }
}

/// Whether a pattern around the allocation at `point`, in the same round of any loop, matches its
/// constructor. The analysis sees no cell there if it can't follow the value.
fn is_under_a_pattern(program: &Program, body: &Expr, point: Span) -> bool {
    fn matches(pattern: &Pattern, wanted: ConstructorId) -> bool {
        match pattern {
            Pattern::Bind { inner, .. } => matches(inner, wanted),
            Pattern::Cell { constructor, cell: Some(_), .. } => *constructor == wanted,
            _ => false,
        }
    }
    let (mut patterns, mut found) = (Vec::new(), false);
    body.walk(&mut |expr| match &expr.form {
        _ if !expr.span.contains(point) => {}
        Form::Loop(_) => patterns.clear(),
        Form::Match(_, arms) => {
            patterns.extend(arms.iter().filter(|arm| arm.body.span.contains(point)).map(|arm| &arm.pattern));
        }
        Form::Alloc(alloc) if alloc.site.is_some_and(|site| program.source.allocs[site].span == point) => {
            found = patterns.iter().any(|pattern| matches(pattern, alloc.constructor));
        }
        _ => {}
    });
    found
}

/// The expressions that give the value of `expr` on a run through `point`.
fn results(expr: &Expr, point: Span, spans: &mut Vec<Span>) {
    match &expr.form {
        Form::Bind(_, body) | Form::NewRef(_, _, body) if body.span != expr.span => {
            results(body, point, spans)
        }
        Form::Sequence(parts) => parts.last().into_iter().for_each(|last| results(last, point, spans)),
        Form::Match(_, arms) => match arms.iter().find(|arm| arm.body.span.contains(point)) {
            Some(arm) => results(&arm.body, point, spans),
            None => arms.iter().for_each(|arm| results(&arm.body, point, spans)),
        },
        Form::Bind(_, body) if !matches!(body.form, Form::Call(_)) => results(body, point, spans),
        Form::Constant(_) | Form::Shared => {}
        _ => spans.push(expr.span),
    }
}
