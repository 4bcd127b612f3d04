//! The patterns and copies that never raise and read nothing mutable.

use super::{Alloc, Arm, ConstructorId, Pattern, Types};

fn is_immutable(types: &Types, constructor: ConstructorId, field: usize) -> bool {
    !types.constructor(constructor).fields[field].mutable
}

impl<E, T> Alloc<E, T> {
    /// Whether every field that it takes from its base is immutable.
    pub fn copies_no_state(&self, types: &Types) -> bool {
        let mut copied = self.fields.iter().enumerate().filter(|field| field.1.is_none());
        copied.all(|(index, _)| is_immutable(types, self.constructor, index))
    }
}

impl<E> Arm<E> {
    /// Whether some arm is always taken, and no pattern handles an exception or reads a mutable field.
    pub fn choose_inertly(arms: &[Self], types: &Types) -> bool {
        arms.iter().any(|arm| arm.guard.is_none() && arm.pattern.always_matches(types))
            && arms.iter().all(|arm| !arm.handler && arm.pattern.reads_no_state(types))
    }
}

impl Pattern {
    /// One that is not may run code, as `lazy x` does.
    pub fn is_understood(&self) -> bool {
        match self {
            Self::Any | Self::Constant(_) => true,
            Self::Bind { inner, .. } => inner.is_understood(),
            Self::Cell { fields: parts, .. } | Self::Or(parts) => parts.iter().all(Self::is_understood),
            Self::Opaque(_) => false,
        }
    }

    fn always_matches(&self, types: &Types) -> bool {
        match self {
            Self::Any => true,
            Self::Bind { inner, .. } => inner.always_matches(types),
            // Only a record and a tuple have no name.
            Self::Cell { constructor, fields, .. } => {
                types.constructor(*constructor).name.is_empty()
                    && fields.iter().all(|field| field.always_matches(types))
            }
            Self::Constant(_) | Self::Or(_) | Self::Opaque(_) => false,
        }
    }

    fn reads_no_state(&self, types: &Types) -> bool {
        match self {
            Self::Any | Self::Constant(_) => true,
            Self::Bind { inner, .. } => inner.reads_no_state(types),
            Self::Cell { constructor, fields, .. } => fields.iter().enumerate().all(|(index, field)| {
                matches!(field, Self::Any)
                    || is_immutable(types, *constructor, index) && field.reads_no_state(types)
            }),
            Self::Or(alternatives) => alternatives.iter().all(|pattern| pattern.reads_no_state(types)),
            Self::Opaque(_) => false,
        }
    }
}
