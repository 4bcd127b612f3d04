//! The ids that hold across files. Each counts within its own unit, so units can be typed in any order.

/// An index into the files of a run. Those of the Stdlib's description come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnitId(u32);

impl UnitId {
    /// All of the Stdlib's description.
    pub const LIBRARY: Self = Self(0);
    pub(super) const PREDEFINED: Self = Self(u32::MAX);
    pub(super) const TUPLES: Self = Self(u32::MAX - 1);
    pub(super) const ROWS: Self = Self(u32::MAX - 2);

    /// From an index into the project's units.
    pub fn of(index: usize) -> Self {
        Self(index as u32 + 1)
    }

    /// Its place in a table that starts with the library.
    pub fn slot(self) -> usize {
        self.0 as usize
    }
}

/// The declaration of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclId {
    pub unit: UnitId,
    pub index: u32,
}

/// A record and a tuple have one constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstructorId {
    pub decl: DeclId,
    pub index: u16,
}

/// A name that a `let` binds in a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlobalId {
    pub unit: UnitId,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GateKey {
    pub unit: UnitId,
    pub index: u32,
}
