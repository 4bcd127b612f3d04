//! Why some cells can't be freed at a point, which is an allocation or a call.

use super::model::{Cause, Place, Related, Role};
use crate::report::reasons::Reason;

pub struct Obstacle {
    pub reason: Reason,
    /// These three become an allocation's `Cause`.
    pub kind: Option<&'static str>,
    pub name: Option<String>,
    pub caller: Option<String>,
    pub cause: String,
    pub related: Vec<Related>,
    pub hint: String,
}

impl From<Reason> for Obstacle {
    fn from(reason: Reason) -> Self {
        let (cause, hint) = (reason.meaning.into(), reason.hint.into());
        Self { reason, kind: None, name: None, caller: None, cause, related: Vec::new(), hint }
    }
}

impl Obstacle {
    pub fn new(reason: Reason, kind: &'static str, name: Option<String>) -> Self {
        Self { kind: Some(kind), name, ..reason.into() }
    }

    /// Its place is that of its first blocker, or else of its call, or else the allocation's own.
    pub fn as_cause(&self, own: &Place) -> Option<Cause> {
        let first = |role| self.related.iter().find(|related| related.role == role);
        let place = first(Role::Blocker).or(first(Role::Call)).map_or(own, |related| &related.place).clone();
        let (name, caller, message) = (self.name.clone(), self.caller.clone(), self.cause.clone());
        Some(Cause { kind: self.kind?, name, place, caller, message })
    }
}
