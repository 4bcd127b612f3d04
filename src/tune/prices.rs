//! What a change does to a run, and what that is worth. The prices are rough instruction counts of OCaml 5.

/// Its share of the bump of a pointer, of the check of the limit, and of a header.
const ALLOCATED_WORD: f64 = 2.0;
/// To copy it, to mark it once or twice, and to sweep it.
const PROMOTED_WORD: f64 = 60.0;
/// A call of `caml_modify`, with the registers that its caller must save.
const BARRIER: f64 = 30.0;
const INSTRUCTIONS_A_SECOND: f64 = 5e9;

/// To add a tenth to the source, a change must spare a hundredth of the run.
const CODE: f64 = 0.1;
/// The growth of a smaller program counts as if it had this many bytes.
const LEAST_SOURCE: usize = 200_000;

#[derive(Clone, Copy, Default)]
pub struct Effect {
    /// Words that are no longer allocated.
    pub allocated: f64,
    /// Words that are no longer promoted.
    pub promoted: f64,
    /// How often the write barrier is called in their place.
    pub barriers: f64,
    /// Bytes of source that are added.
    pub code: usize,
}

/// The size of one program, and of its run.
#[derive(Clone, Copy)]
pub struct Prices {
    pub seconds: f64,
    pub source_bytes: usize,
}

impl Effect {
    pub fn plus(self, other: Self) -> Self {
        Self {
            allocated: self.allocated + other.allocated,
            promoted: self.promoted + other.promoted,
            barriers: self.barriers + other.barriers,
            code: self.code + other.code,
        }
    }
}

impl Prices {
    /// The share of the run that a change spares, less the price of its code.
    pub fn worth(self, effect: Effect) -> f64 {
        let spared =
            ALLOCATED_WORD * effect.allocated + PROMOTED_WORD * effect.promoted - BARRIER * effect.barriers;
        self.share(spared) - CODE * effect.code as f64 / self.source_bytes.max(LEAST_SOURCE) as f64
    }

    /// The share of the run that goes into the words that a change touches.
    pub fn weight(self, words: Effect) -> f64 {
        self.share(ALLOCATED_WORD * words.allocated + PROMOTED_WORD * words.promoted)
    }

    fn share(self, instructions: f64) -> f64 {
        instructions / (self.seconds * INSTRUCTIONS_A_SECOND).max(1.0)
    }
}
