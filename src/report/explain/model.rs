//! An explanation as plain data, which the text, the JSON and the page all render.
//!
//! The serialised names are a promise: `docs/review.md` lists them.

use crate::front::syntax::Span;
use crate::report::omissions::LeftOut;
use crate::report::reasons::Reason;
use crate::report::signatures::Sharing;
use serde::Serialize;
use std::collections::BTreeMap;

/// Each list is in the order of the source.
#[derive(Serialize)]
pub struct Explanation {
    /// The folder or the file that was analysed.
    pub project: String,
    pub functions: Vec<Function>,
    pub allocations: Vec<Allocation>,
    pub remarks: Vec<Remark>,
    pub left_out: LeftOut,
}

/// Lines count from 1 and columns in bytes from 0, as the compiler's do.
#[derive(Clone, PartialEq, Serialize)]
pub struct Place {
    /// An index into the outcome's files.
    #[serde(skip)]
    pub index: usize,
    #[serde(skip)]
    pub span: Span,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// The start of the source there, on one line.
    pub excerpt: String,
}

/// What is said of one place.
#[derive(Serialize)]
pub struct Note {
    #[serde(flatten)]
    pub place: Place,
    /// The innermost function with a name around the place.
    pub function: Option<String>,
    /// Reads on from the excerpt.
    pub message: String,
    pub details: Vec<String>,
    pub related: Vec<Related>,
}

#[derive(PartialEq, Serialize)]
pub struct Related {
    pub role: Role,
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The cell that is reused, or that would be.
    Cell,
    /// A call that does not give its argument up.
    Call,
    /// What stands in the way.
    Blocker,
}

#[derive(Serialize)]
pub struct Function {
    #[serde(flatten)]
    pub note: Note,
    pub memory_type: String,
    pub sharing: Option<Sharing>,
}

#[derive(Serialize)]
pub struct Allocation {
    #[serde(flatten)]
    pub note: Note,
    #[serde(flatten)]
    pub fate: Fate,
    /// It is made as a mutable block, so that another allocation can take its cell.
    pub feeds_reuse: bool,
    /// What blocks a declined one, where more is known than its reason.
    pub cause: Option<Cause>,
}

/// The one thing that an allocation's hint asks to change.
#[derive(Serialize)]
pub struct Cause {
    /// One of those that `docs/review.md` lists.
    pub kind: &'static str,
    /// The variable, field, value or function concerned, as the source writes it.
    pub name: Option<String>,
    pub place: Place,
    /// The function whose call keeps the cell, if the reason is `callers`.
    pub caller: Option<String>,
    /// A whole clause, which can stand for the allocation's message and details.
    pub message: String,
}

#[derive(Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum Fate {
    Reused {
        /// What the caller must promise, if anything.
        condition: Option<String>,
        stores: Vec<Store>,
    },
    Declined {
        reason: Reason,
        hint: String,
    },
}

#[derive(Serialize)]
pub struct Store {
    pub field: usize,
    pub label: Option<String>,
    pub barrier: bool,
    /// It is skipped where the field already holds the value.
    pub conditional: bool,
}

/// A note on something other than a function or an allocation.
#[derive(Serialize)]
pub struct Remark {
    pub kind: RemarkKind,
    #[serde(flatten)]
    pub note: Note,
    /// For a closure that is not removed.
    #[serde(flatten)]
    pub kept: Option<Kept>,
}

#[derive(Serialize)]
pub struct Kept {
    pub reason: Reason,
    pub hint: &'static str,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum RemarkKind {
    Closure,
    Flags,
    Variant,
    Stdlib,
    Literal,
    Opaque,
    Place,
}

#[derive(Serialize)]
pub struct Totals {
    pub allocations: usize,
    pub reused: usize,
    pub declined: usize,
    pub reasons: BTreeMap<Reason, usize>,
    pub stdlib_calls: usize,
    pub closures_removed: usize,
}

impl Explanation {
    pub fn totals(&self) -> Totals {
        Totals::of(&self.allocations, &self.remarks)
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        let functions = self.functions.iter().map(|function| &function.note);
        let allocations = self.allocations.iter().map(|allocation| &allocation.note);
        functions.chain(allocations).chain(self.remarks.iter().map(|remark| &remark.note))
    }

    /// `wanted` gets the index of a file and a span in it.
    pub fn retain(&mut self, wanted: impl Fn(usize, Span) -> bool) {
        self.left_out.functions.retain(|function| wanted(function.index, function.part));
        let wanted = |place: &Place| wanted(place.index, place.span);
        self.functions.retain(|function| wanted(&function.note.place));
        self.allocations.retain(|allocation| wanted(&allocation.note.place));
        self.remarks.retain(|remark| wanted(&remark.note.place));
    }
}

impl Remark {
    pub fn new(kind: RemarkKind, note: Note) -> Self {
        Self { kind, note, kept: None }
    }
}

impl Totals {
    pub fn of(allocations: &[Allocation], remarks: &[Remark]) -> Self {
        let mut reasons = BTreeMap::new();
        for reason in allocations.iter().filter_map(|allocation| allocation.fate.reason()) {
            *reasons.entry(reason).or_default() += 1;
        }
        let declined = reasons.values().sum();
        let stdlib_calls = remarks.iter().filter(|remark| remark.kind == RemarkKind::Stdlib).count();
        Self {
            allocations: allocations.len(),
            reused: allocations.len() - declined,
            declined,
            reasons,
            stdlib_calls,
            closures_removed: remarks
                .iter()
                .filter(|remark| remark.kind == RemarkKind::Closure && remark.kept.is_none())
                .count(),
        }
    }

    pub fn commonest_reasons(&self) -> Vec<(Reason, usize)> {
        let mut reasons: Vec<_> = self.reasons.iter().map(|(&reason, &number)| (reason, number)).collect();
        reasons.sort_by_key(|&(_, number)| std::cmp::Reverse(number));
        reasons
    }
}

impl Fate {
    pub fn reason(&self) -> Option<Reason> {
        match *self {
            Self::Reused { .. } => None,
            Self::Declined { reason, .. } => Some(reason),
        }
    }

    pub fn hint(&self) -> Option<&str> {
        match self {
            Self::Reused { .. } => None,
            Self::Declined { hint, .. } => Some(hint),
        }
    }
}

impl Place {
    pub fn order(&self) -> (usize, Span) {
        (self.index, self.span)
    }
}
