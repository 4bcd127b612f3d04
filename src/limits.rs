//! The limits that keep the tool's time and its output in proportion to its input.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// Functions and loops inside one another. What lies deeper is opaque.
    Nesting,
    /// Levels of local functions in a function that is copied, since each level may double the text.
    Copies,
    /// Loops around an assignment of a `ref` that is followed, since each is analysed until it settles.
    Loops,
    /// Items in a list literal. A longer one is opaque.
    Literal,
    /// Names that the `include`s and signatures of a file may bring in, for each of its bytes.
    Names,
    /// Aliases and signatures between a function and a name for it.
    Gates,
    /// Known closures inside one another. A deeper one is an unknown function.
    Closures,
    /// Values that a known closure holds.
    Captures,
    /// Bytes of source that the instances of one function add up to. Past it, a call gets the instance
    /// that assumes nothing.
    Instances,
    /// Levels of a type. A deeper one is opaque, which bounds polymorphic recursion.
    TypeDepth,
    /// Kinds of cell in a type that is followed.
    Kinds,
}

impl Limit {
    pub const fn size(self) -> usize {
        match self {
            Self::Nesting => 100,
            Self::Copies => 3,
            Self::Loops => 4,
            Self::Literal => 32,
            Self::Names => 2,
            Self::Gates => 32,
            Self::Closures => 4,
            Self::Captures => 48,
            Self::Instances => 30_000,
            Self::TypeDepth => 6,
            Self::Kinds => 64,
        }
    }
}
