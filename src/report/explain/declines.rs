//! From the reason that the plan gives to the obstacle that the user reads.

use super::obstacles::Obstacle;
use super::places::Places;
use super::subject::Subject;
use super::{missing, shared, uses};
use crate::front::syntax::Span;
use crate::report::reasons::{self, Reason};
use crate::reuse::core::InstanceId;
use crate::reuse::plan::Decline;

/// `subject` has the cells that `why` is about, if there are any.
pub fn of<'o>(
    places: &Places<'o>,
    instance: InstanceId,
    point: Span,
    why: Decline,
    subject: Option<Subject<'_, 'o>>,
) -> Obstacle {
    let function = places.outcome.program.instances[instance].function;
    let at = |kind, span, cause: &str, label, hint: &dyn Fn(&str) -> String| {
        let blocker = places.blocker(function, span, label)?;
        let name = blocker.place.excerpt.clone();
        Some(Obstacle {
            cause: format!("{cause} {}", places.cite(function, span)?),
            hint: hint(&name),
            related: vec![blocker],
            ..Obstacle::new(why.into(), kind, Some(name))
        })
    };
    let found = match (why, subject) {
        (Decline::NoCell, _) => missing::of(places, instance, point),
        (Decline::NotOurs(_), Some(subject)) => shared::of(places, &subject, point),
        (Decline::Escapes(span), Some(subject)) => uses::keeper(places, &subject, span),
        (Decline::StillUsed(span), Some(subject)) if span.range().is_empty() => {
            uses::in_result(places, &subject, point)
        }
        (Decline::StillUsed(span), Some(subject)) => uses::later(places, &subject, point, span),
        (Decline::Taken(span), _) => at("rival", span, "the dead cell goes to", "this takes it", &|rival| {
            format!("`{rival}` needs a cell too: match as many cells in this branch as it builds")
        }),
        (Decline::Space(span), _) => at(
            "wait",
            span,
            "the cell's old fields would stay alive during",
            "it would wait for this",
            &|call| {
                format!(
                    "run `{call}` before the match that takes the cell apart, or demand the reuse with `[@reuse.at]` if its fields are small"
                )
            },
        ),
        (Decline::Stack(span), _) => {
            let cause = "each frame of the recursion would hold the cell during";
            at("wait", span, cause, "it would wait for this", &|_| reasons::STACK.hint.into())
        }
        _ => None,
    };
    found.unwrap_or_else(|| Reason::from(why).into())
}
