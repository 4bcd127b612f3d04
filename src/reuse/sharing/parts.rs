//! A value in three parts, and the paper's four relations between two values.
//!
//! The *spine* of a value is what its root reaches through fields of the root's own type: the tail of
//! a list, or the subtrees of a tree. All that its other fields reach are its *elements*.

use std::ops::{BitOr, BitOrAssign};

const PARTS: usize = 3;

/// A set of parts of the parameters: for each sort of part, one bit for each parameter.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cells {
    parameters: [u64; PARTS],
    /// Whatever mutable state and opaque code hold.
    outside: bool,
}

/// The cells that each part of a value may be. Those that the function allocates are left out.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shape {
    pub root: Cells,
    pub spine: Cells,
    pub elements: Cells,
}

#[derive(Clone, Copy)]
pub enum Relation {
    /// The first is a recursive descendant of the second, or the second itself.
    InSpine,
    /// The first reaches a recursive descendant of the second.
    SharesSpine,
    /// The first is any substructure of the second.
    Inside,
    /// They have any substructure in common.
    Shares,
}

impl Relation {
    pub(super) fn holds(self, first: Shape, second: Shape) -> bool {
        match self {
            Self::InSpine => first.root.meets(second.root | second.spine),
            Self::SharesSpine => first.all().meets(second.root | second.spine),
            Self::Inside => first.root.meets(second.all()),
            Self::Shares => first.all().meets(second.all()),
        }
    }
}

impl Cells {
    pub const OUTSIDE: Self = Self { parameters: [0; PARTS], outside: true };

    /// A parameter past the last bit counts as coming from outside.
    fn part(parameter: usize, part: usize) -> Self {
        let Some(bit) = 1u64.checked_shl(parameter as u32) else { return Self::OUTSIDE };
        Self { parameters: std::array::from_fn(|other| if other == part { bit } else { 0 }), outside: false }
    }

    pub fn meets(self, other: Self) -> bool {
        std::iter::zip(self.parameters, other.parameters).any(|(own, other)| own & other != 0)
    }

    pub fn is_outside(self) -> bool {
        self.outside
    }

    /// A callee's cells in terms of its caller's.
    pub fn substitute(self, arguments: &[Shape]) -> Self {
        let parts = |(index, argument): (usize, &Shape)| {
            let own = [argument.root, argument.spine, argument.elements].into_iter().enumerate();
            own.filter(move |&(part, _)| self.meets(Self::part(index, part))).map(|part| part.1)
        };
        arguments
            .iter()
            .enumerate()
            .flat_map(parts)
            .fold(Self { outside: self.outside, ..Self::default() }, Self::bitor)
    }
}

impl Shape {
    pub fn parameter(index: usize) -> Self {
        Self { root: Cells::part(index, 0), spine: Cells::part(index, 1), elements: Cells::part(index, 2) }
    }

    /// A value of which any part may be any of these cells.
    pub fn among(cells: Cells) -> Self {
        Self { root: cells, spine: cells, elements: cells }
    }

    pub fn all(self) -> Cells {
        self.root | self.spine | self.elements
    }

    pub fn map(self, change: impl Fn(Cells) -> Cells) -> Self {
        Self { root: change(self.root), spine: change(self.spine), elements: change(self.elements) }
    }

    pub fn with_outside(self, escaped: Cells) -> Self {
        self.map(|cells| if cells.outside { cells | escaped } else { cells })
    }
}

impl BitOr for Cells {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        let parameters = std::array::from_fn(|part| self.parameters[part] | other.parameters[part]);
        Self { parameters, outside: self.outside || other.outside }
    }
}

impl BitOrAssign for Cells {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitOr for Shape {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            root: self.root | other.root,
            spine: self.spine | other.spine,
            elements: self.elements | other.elements,
        }
    }
}
