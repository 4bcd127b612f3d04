//! `explain`: each function's memory type, what becomes of each allocation, and why.

mod allocations;
mod body;
mod callers;
mod declines;
mod effects;
mod findings;
mod forfeits;
mod functions;
mod missing;
mod model;
mod obstacles;
mod origins;
mod places;
mod render;
mod select;
mod shared;
mod subject;
mod uses;

pub use model::{Allocation, Explanation, Note, Place, Remark, RemarkKind, Totals};
pub use render::Detail;
pub use select::{Filter, Selection};

use crate::pipeline::Outcome;
use crate::report::omissions::LeftOut;
use crate::report::text::path_text;
use places::Places;
use std::path::Path;

impl Explanation {
    pub fn of(outcome: &Outcome, project: &Path) -> Self {
        let places = Places::of(outcome);
        let (functions, mut remarks) = functions::describe(&places);
        remarks.extend(functions::edits(&places).into_iter().chain(findings::describe(&places)));
        remarks.extend(forfeits::describe(&places));
        let mut all = Self {
            project: path_text(project),
            functions,
            allocations: allocations::describe(&places),
            remarks,
            left_out: LeftOut::of(outcome),
        };
        all.functions.sort_by_key(|function| function.note.place.order());
        all.allocations.sort_by_key(|allocation| allocation.note.place.order());
        all.remarks.sort_by_key(|remark| remark.note.place.order());
        // The copies that a pass has made say the same again.
        all.remarks.dedup_by(|a, b| {
            (a.kind, &a.note.place, &a.note.message) == (b.kind, &b.note.place, &b.note.message)
        });
        all
    }
}
