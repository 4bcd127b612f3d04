//! The remarks on what the safe passes did, and on the closures that they left.

use super::model::{Kept, Note, Remark, RemarkKind};
use super::places::Places;
use crate::passes::{Finding, Subject, Verdict};
use crate::report::reasons::Reason;

pub fn describe(places: &Places) -> impl Iterator<Item = Remark> {
    places.outcome.findings.iter().map(|Finding { file, span, subject, function, verdict, .. }| {
        let (message, kept) = match *verdict {
            Verdict::Changed { message, .. } => (message.to_owned(), None),
            Verdict::Declined(obstacle) => {
                let reason = Reason::from(obstacle);
                (
                    format!("stays a closure ({}): {}", reason.name, reason.meaning),
                    Some(Kept { reason, hint: reason.hint }),
                )
            }
        };
        let kind = match subject {
            Subject::Closure => RemarkKind::Closure,
            Subject::Stdlib => RemarkKind::Stdlib,
        };
        let details = Vec::from_iter(kept.as_ref().map(|kept| format!("to remove it, {}", kept.hint)));
        let (place, function) = (places.in_own_text(*file, *span), function.clone());
        Remark { kind, note: Note { place, function, message, details, related: Vec::new() }, kept }
    })
}
