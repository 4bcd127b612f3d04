//! What a name in a structure or a signature stands for, and the way by which it got there.

use super::decls::Template;
use super::ids::{FileId, GateKey, GlobalId};
use super::syntax::Span;
use smol_str::SmolStr;
use std::sync::Arc;

#[derive(Clone)]
pub struct Value {
    pub meaning: Meaning,
    pub ty: Scheme,
    /// It is known to be defined outside every functor, so code reaches it with no closure.
    pub is_static: bool,
}

impl Value {
    /// The function of a structure that it is, and the gates on the way.
    pub fn function(&self) -> Option<(GlobalId, &[GateKey])> {
        if let Meaning::Function(function, route) = &self.meaning { Some((*function, route)) } else { None }
    }
}

#[derive(Clone)]
pub enum Meaning {
    /// Only its type is known.
    Declared,
    Data(GlobalId),
    /// With its arity.
    Primitive(Behaviour, usize),
    /// A syntactic function, and the gates between it and this name.
    Function(GlobalId, Arc<[GateKey]>),
}

#[derive(Clone)]
pub enum Scheme {
    Inferred(GlobalId),
    Declared(Arc<Annotation>),
}

/// A type as the text writes it.
pub struct Annotation {
    pub template: Template,
    /// For each parameter of the template, its name if that is shared by the whole item.
    pub variables: Vec<Option<SmolStr>>,
    /// The parameters that also occur in a part that is unknown.
    pub hidden: Vec<usize>,
    pub quantifier: Option<Quantifier>,
    /// It may have a variable with no name, as in `[> `A]` or `#c`.
    pub has_row: bool,
}

/// The start of `'a. t` or of `type a. t`.
#[derive(Clone, Copy)]
pub struct Quantifier {
    pub is_abstract: bool,
    /// There is a `_` in the type.
    pub has_wildcard: bool,
}

/// Something that a function's name passes through, and that a function added beside it must pass too.
#[derive(Clone)]
pub struct Gate {
    pub file: FileId,
    pub form: GateForm,
    /// Nothing can be added here.
    pub closed: bool,
}

#[derive(Clone)]
pub enum GateForm {
    /// `val name : ty`, which ends with its attributes at `end`. `keyword` runs up to the name.
    Value { name: SmolStr, keyword: Span, ty: Span, end: u32 },
    /// The use of a named signature at `span`, which has `val name : ty` ending at `declared`.
    Included { name: SmolStr, ty: SmolStr, span: Span, declared: (FileId, u32) },
    /// `let name = path`, where `last` is the last name of the path.
    Alias { name: Span, path: Span, last: Span, end: u32 },
    /// The path of a Stdlib functor where it is applied, which may be inside an expression. `order` is its argument, if that
    /// is a module of Stdlib.
    Functor { path: Span, is_local: bool, from_stdlib: bool, order: Option<SmolStr> },
}

impl GateForm {
    /// Where it stands, for a message.
    pub fn span(&self) -> Span {
        match *self {
            Self::Value { keyword, ty, .. } => Span::new(keyword.start, ty.end),
            Self::Included { span, .. }
            | Self::Alias { name: span, .. }
            | Self::Functor { path: span, .. } => span,
        }
    }
}

/// What an `external` does with its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Behaviour {
    Reads,
    Computes,
    Orders,
    Divides,
    Compares,
    Raises,
    Writes,
    Ref,
    Deref,
    Assign,
    Apply,
    ReverseApply,
    ShortCircuit,
}

impl Behaviour {
    /// From the words of the Stdlib's description.
    pub fn described(word: &str) -> Option<Self> {
        Some(match word {
            "reads" => Self::Reads,
            "computes" => Self::Computes,
            "orders" => Self::Orders,
            "divides" => Self::Divides,
            "compares" => Self::Compares,
            "raises" => Self::Raises,
            "writes" => Self::Writes,
            "ref" => Self::Ref,
            "deref" => Self::Deref,
            "assign" => Self::Assign,
            "apply" => Self::Apply,
            "revapply" => Self::ReverseApply,
            "and" | "or" => Self::ShortCircuit,
            _ => return None,
        })
    }

    /// Whether it stays so behind a `val`, where the name is a plain function: there `&&` runs both
    /// operands, and `|>` gives its function no defaults.
    pub fn is_that_of_a_function(self) -> bool {
        matches!(self, Self::Reads | Self::Computes | Self::Orders | Self::Divides | Self::Compares)
    }

    /// From the name of one of the compiler's primitives.
    pub fn built_in(name: &str) -> Option<Self> {
        Some(match name.strip_prefix('%')? {
            "equal" | "notequal" | "lessthan" | "greaterthan" | "lessequal" | "greaterequal" | "compare"
            | "ignore" | "boolnot" | "addint" | "subint" | "mulint" | "divint" | "modint" => Self::Reads,
            "eq" | "noteq" => Self::Compares,
            "raise" | "raise_notrace" | "reraise" => Self::Raises,
            "apply" => Self::Apply,
            "revapply" => Self::ReverseApply,
            "sequand" | "sequor" => Self::ShortCircuit,
            _ => return None,
        })
    }
}
