//! A measurement as plain data, which `hotspots` prints and `report` reads back.
//!
//! The serialised names are a promise: `docs/measuring.md` lists them.

use crate::front::syntax::Span;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Hotspots {
    pub version: u32,
    pub ocaml: String,
    pub samples: u64,
    /// The mean number of words between two samples.
    pub interval: u64,
    pub allocated_words: u64,
    pub promoted_words: u64,
    /// Of the allocated words, those that no line of the project is charged with.
    pub outside_share: f64,
    /// The costliest first.
    pub sites: Vec<Site>,
    pub stacks: Vec<Stack>,
}

#[derive(Serialize, Deserialize)]
pub struct Site {
    #[serde(flatten)]
    pub place: Spot,
    /// The file's path from the project's folder, which does not depend on where the command ran.
    pub source: String,
    /// The outermost definition around it.
    pub function: Option<String>,
    pub kind: Kind,
    /// The library function that allocates, if the line does not do so itself.
    pub callee: Option<String>,
    pub allocated_words: u64,
    pub promoted_words: u64,
    pub major_words: u64,
    pub allocated_share: f64,
    pub promoted_share: f64,
    pub cost_share: f64,
    #[serde(flatten)]
    pub judgement: Judgement,
}

/// Lines count from 1 and columns in bytes from 0, as the compiler's do.
#[derive(Clone, Serialize, Deserialize)]
pub struct Spot {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub excerpt: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Constructor,
    Tuple,
    Record,
    Ref,
    Closure,
    String,
    Array,
    Float,
    Format,
    Other,
}

/// What the tool does at a site.
#[derive(Default, Serialize, Deserialize)]
pub struct Judgement {
    pub verdict: Verdict,
    pub reason: String,
    /// Reads on from the excerpt.
    pub message: String,
    /// The cell that it would take, and the uses, aliases and calls that stand in the way.
    pub related: Vec<Related>,
    pub hint: Option<String>,
    /// An index into the outcome's files, and a line there that the page can show.
    #[serde(skip)]
    pub anchor: Option<(usize, u32)>,
    /// The allocation, the closure, or the name that a form replaces, in one of the outcome's files.
    #[serde(skip)]
    pub subject: Option<(usize, Span)>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Reused,
    /// A call of Stdlib, by our own form.
    Replaced,
    /// A closure.
    Removed,
    Declined,
    #[default]
    #[serde(rename = "not considered")]
    NotConsidered,
}

#[derive(Serialize, Deserialize)]
pub struct Related {
    #[serde(flatten)]
    pub place: Spot,
    pub message: String,
}

#[derive(Serialize, Deserialize)]
pub struct Stack {
    /// The names of functions, outermost first, with `;` between them.
    pub functions: String,
    pub allocated_words: u64,
    pub promoted_words: u64,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Constructor => "constructor",
            Self::Tuple => "tuple",
            Self::Record => "record",
            Self::Ref => "ref",
            Self::Closure => "closure",
            Self::String => "string",
            Self::Array => "array",
            Self::Float => "float",
            Self::Format => "format",
            Self::Other => "other",
        }
    }

    pub fn is_cell(self) -> bool {
        matches!(self, Self::Constructor | Self::Tuple | Self::Record)
    }
}

impl Judgement {
    /// The verdict, with the reason where that adds to it.
    pub fn label(&self) -> String {
        match self.verdict {
            Verdict::Reused => "reused".into(),
            Verdict::Replaced => "replaced".into(),
            Verdict::Removed => "removed".into(),
            Verdict::Declined => format!("declined: {}", self.reason),
            Verdict::NotConsidered => format!("not considered: {}", self.reason),
        }
    }
}
