//! The causes for which code is left out of the core. Only reports read them.

use crate::front::syntax::Span;
use std::collections::BTreeMap;

/// A binding, a class or an expression of the user's that stands in no other. Reports count these as functions.
pub struct Outermost {
    pub span: Span,
    pub name: Option<Span>,
    /// Why parts of it are not analysed, each with the first such part.
    pub omissions: BTreeMap<Omission, Span>,
}

/// The causes that tend to cost most come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    /// Its file is parsed, but is not taken for the source of its module.
    Unread,
    Untyped,
    /// Names are hidden by an `open` of this module expression.
    Open(Span),
    Include(Span),
    AfterExtension,
    /// Names are hidden from the file's first line on.
    Flags,
    Opaque(Construct),
    PolymorphicVariant,
    /// A constructor or a record is not resolved.
    UnknownType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Construct {
    Extension,
    Object,
    LocalModule,
    FirstClassModule,
    Lazy,
    EffectHandler,
    /// `| None | exception Not_found ->`
    MixedHandler,
    RecursiveValue,
    /// `Node { n with left }`
    InlineRecord,
    Coercion,
    /// The function of a `let*` that is not written out.
    BindingOperator,
    /// `?(x = default)`
    Default,
    Other,
}
