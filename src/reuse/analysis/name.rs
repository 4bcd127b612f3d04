//! Names for sets of cells. `formula` gives each its meaning.

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub(super) u32);

pub type Union = SmallVec<[Name; 4]>;

impl Name {
    pub const SHARED: Self = Self(0);

    /// The parameter slots are the first names that a function makes.
    pub fn of_slot(slot: usize) -> Self {
        Self(slot as u32 + 1)
    }

    /// The slot of a name that stands for a parameter.
    pub fn slot(self) -> Option<usize> {
        (self.0 as usize).checked_sub(1)
    }
}
