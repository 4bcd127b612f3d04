//! Puts the verdict on each allocation into words, with the places that it rests on.

use super::callers::Callers;
use super::declines;
use super::model::{Allocation, Cause, Fate, Note, Related, Role, Store};
use super::obstacles::Obstacle;
use super::places::Places;
use super::subject::Subject;
use crate::front::syntax::Span;
use crate::report::memory_types::Slots;
use crate::report::reasons::{self, Reason};
use crate::report::verdicts::{self, Verdict};
use crate::reuse::analysis::Guard;
use crate::reuse::core::{AllocId, AllocSite, Donor, InstanceId};
use crate::reuse::plan::{self, AllocPlan, Decline, Failure, StoreKind};

type Described = (Note, Fate, Option<Cause>);

struct Site<'a, 'o> {
    places: &'a Places<'o>,
    id: AllocId,
    source: &'a AllocSite,
}

pub fn describe(places: &Places) -> Vec<Allocation> {
    let (outcome, callers) = (places.outcome, Callers::of(places));
    let describe = |(id, verdict)| {
        let site = Site { places, id, source: &outcome.program.source.allocs[id] };
        let (mut note, fate, cause) = match verdict {
            Verdict::Reuses(instance, plan) => site.reused(instance, plan),
            Verdict::Unpromised(instance, plan) => site.unpromised(instance, plan, &callers),
            Verdict::Declined(instance, plan, why) => site.blocked(instance, plan, why),
            Verdict::Frozen(why) => site.declined(Reason::from(why).into()),
            Verdict::Failed(Failure::Budget) => site.declined(reasons::BUDGET.into()),
            Verdict::Failed(Failure::UnorderedRef) => site.declined(Obstacle {
                cause: "its function, or a call of it, assigns a local ref in an order that is not known"
                    .into(),
                ..reasons::ORDER.into()
            }),
        };
        let feeds_reuse = outcome.plan.mutable.contains(&id);
        if feeds_reuse {
            note.details
                .push("a new cell is made as a mutable block here, so that it can be reused later".into());
        }
        Allocation { note, fate, feeds_reuse, cause }
    };
    verdicts::all(outcome).into_iter().map(describe).collect()
}

impl Site<'_, '_> {
    fn reused(&self, instance: InstanceId, plan: &AllocPlan) -> Described {
        let Ok((gift, stores)) = &plan.outcome else { unreachable!("a site that reuses was given a cell") };
        let slots = Slots::of(self.places.outcome, instance);
        let cell = self.places.cite(self.source.function, self.span_of(gift.donor));
        let cell = cell.map_or("a cell from its caller".into(), |cell| format!("the cell of {cell}"));
        let condition =
            (gift.guard != Guard::ALWAYS).then(|| format!("the caller {}", slots.promise(gift.guard)));
        let when =
            condition.as_ref().map(|condition| format!("when {}: {condition}", slots.guard(gift.guard)));
        let (stores, words): (Vec<_>, Vec<_>) =
            stores.iter().map(|&(store, unchanged)| self.store(store, unchanged)).unzip();
        let stored = if words.is_empty() { "nothing".into() } else { words.join(", ") };

        let mut note = self.places.note(self.source.function, self.source.span, format!("reuses {cell}"));
        note.details = vec![when.unwrap_or("always".into()), format!("stores {stored}")];
        note.related.extend(self.cell(gift.donor, "this cell is dead by then"));
        (note, Fate::Reused { condition, stores }, None)
    }

    /// `unchanged` is when the caller's cell is known to hold the value.
    fn store(&self, store: plan::Store, unchanged: Guard) -> (Store, String) {
        let fields = &self.places.outcome.program.types.constructor(self.source.constructor).fields;
        let label = fields[store.field].label.as_deref().map(str::to_owned);
        let name = label.as_ref().map_or(format!("field {}", store.field), |label| format!("`{label}`"));
        let barrier = !matches!(store.kind, StoreKind::Immediate | StoreKind::Tested | StoreKind::Float);
        let how = match store.kind {
            _ if unchanged != Guard::NEVER => " unless the caller's cell holds it",
            StoreKind::Immediate | StoreKind::Tested | StoreKind::Float => " without the barrier",
            StoreKind::IfChanged => " if it changed",
            StoreKind::Barrier => "",
        };
        let conditional = unchanged != Guard::NEVER || store.kind == StoreKind::IfChanged;
        (Store { field: store.field, label, barrier, conditional }, name + how)
    }

    fn unpromised(&self, instance: InstanceId, plan: &AllocPlan, callers: &Callers) -> Described {
        let Ok((gift, _)) = &plan.outcome else { unreachable!("a site that could reuse was given a cell") };
        let promise = Slots::of(self.places.outcome, instance).promise(gift.guard);
        let mut obstacle = Obstacle::from(reasons::CALLERS);
        if !promise.is_empty() {
            obstacle.cause = format!("no call that can be rewritten {promise}");
        }
        obstacle.related.extend(self.cell(gift.donor, "it would take this cell"));
        let blames = callers.blame(self.id);
        let details = blames.iter().map(|blame| blame.cause.clone()).collect();
        let cause = blames
            .first()
            .and_then(|first| first.as_cause(&self.places.place(self.source.function, self.source.span)));
        if let Some(first) = blames.first() {
            obstacle.hint = first.hint.clone();
        }
        obstacle.related.extend(blames.into_iter().flat_map(|blame| blame.related));
        let (note, fate, _) = self.declined(obstacle);
        (Note { details, ..note }, fate, cause)
    }

    fn blocked(&self, instance: InstanceId, plan: &AllocPlan, why: Decline) -> Described {
        let point = self.source.span;
        let subject = plan.candidate.and_then(|donor| Subject::donor(self.places, instance, point, donor));
        let mut obstacle = declines::of(self.places, instance, point, why, subject);
        let label = match why {
            Decline::NotOurs(_) => "others may hold this cell",
            _ => "it would take this cell",
        };
        obstacle.related.splice(..0, plan.candidate.and_then(|donor| self.cell(donor, label)));
        self.declined(obstacle)
    }

    fn declined(&self, obstacle: Obstacle) -> Described {
        let message = obstacle.reason.declines(&obstacle.cause);
        let note = self.places.note(self.source.function, self.source.span, message);
        let cause = obstacle.as_cause(&note.place);
        let Obstacle { reason, related, hint, .. } = obstacle;
        (Note { related, ..note }, Fate::Declined { reason, hint }, cause)
    }

    fn cell(&self, donor: Donor, label: &str) -> Option<Related> {
        self.places.related(Role::Cell, self.source.function, self.span_of(donor), label)
    }

    /// The caller's spare cell has no text here.
    fn span_of(&self, donor: Donor) -> Span {
        match donor {
            Donor::Matched(cell) => self.places.outcome.program.source.cells[cell].places[0].span,
            Donor::Base => self.source.base.unwrap_or_default(),
            Donor::Spare => Span::default(),
        }
    }
}
