//! How a verdict is labelled, and the classes that the filters select.

use crate::report::reasons::Reason;
use maud::{Markup, html};

/// The filters that an allocation passes.
pub fn class_of(reason: Option<Reason>) -> String {
    reason.map_or("reused".into(), |reason| format!("declined {}", filter_of(reason)))
}

pub fn filter_of(reason: Reason) -> String {
    format!("why-{}", reason.name.replace(' ', "-"))
}

pub fn badge(reason: Option<Reason>) -> Markup {
    html! { b.badge { (reason.map_or("reused", |reason| reason.name)) } }
}
