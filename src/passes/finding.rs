//! What a pass did at one place, or why it did not, for the reports.

use crate::facts::Obstacle;
use crate::front::ids::FileId;
use crate::front::syntax::Span;

pub struct Finding {
    pub file: FileId,
    /// In the pass's input, until the pipeline leads it back to the user's text.
    pub span: Span,
    pub subject: Subject,
    /// The qualified name of the innermost function around it.
    pub function: Option<String>,
    /// The name by which the configuration chooses it.
    pub switch: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// The text that allocates one.
    Closure,
    /// The name of a Stdlib function that is replaced.
    Stdlib,
}

#[derive(Clone, Copy)]
pub enum Verdict {
    /// The message reads on from the source. `bytes` is how much code it adds.
    Changed {
        message: &'static str,
        bytes: usize,
    },
    Declined(Obstacle),
}

impl Finding {
    /// How much code it adds, if it is a change.
    pub fn change(&self) -> Option<usize> {
        if let Verdict::Changed { bytes, .. } = self.verdict { Some(bytes) } else { None }
    }
}
