//! The tree between syntax and the core: names resolved and sugar gone, but still polymorphic
//! and higher-order.

use super::unify::Ty;
use crate::front::syntax::Span;
use crate::reuse::core::{
    Alloc, Arm, Constant, ConstructorId, FunctionId, Label, Primitive, ReferenceId, Var,
};

pub struct Term {
    pub form: TermForm,
    pub span: Span,
    pub traits: Traits,
}

pub enum TermForm {
    Constant(Constant),
    Shared,
    Var(Var),
    /// A named function at the type that it is used at, or a `fun`.
    Function(ReferenceId, Ty),
    /// The arguments line up with the callee's arrows; `None` is a parameter left for later.
    Apply(Box<Term>, Vec<(Label, Option<Term>)>),
    Alloc(Box<Alloc<Term, Ty>>),
    Field(Box<Term>, ConstructorId, usize),
    Match(Box<Term>, Vec<Arm<Term>>),
    Sequence(Vec<Term>),
    Loop(Vec<Term>),
    Primitive(Primitive, Vec<Term>),
    /// A structural comparison of values of this type.
    Order(Ty, Vec<Term>),
    Ref(Box<Term>, Ty),
    Deref(Box<Term>),
    Assign(Box<[Term; 2]>),
    IfOwned(Var, Box<[Term; 2]>),
}

/// What decides whether the text around a term may be changed.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Surely not a value, so its type is not generalised.
    pub expansive: bool,
    /// Once inlined, it may read a `ref` that the compiler keeps in a register. Compilers
    /// disagree on when such a read happens.
    pub reads: bool,
    /// Once inlined, it may write such a `ref`.
    pub writes: bool,
    /// It may be typed differently unless its expected type is known.
    pub needs_context: bool,
    /// It is not understood, and so may be a constant whatever names it holds.
    pub opaque: bool,
}

impl Traits {
    /// The traits of a term that returns any of these, or is built from them.
    pub fn of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        terms.into_iter().fold(Self::default(), |all, term| all.with(term.traits))
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            expansive: self.expansive || other.expansive,
            reads: self.reads || other.reads,
            writes: self.writes || other.writes,
            needs_context: self.needs_context || other.needs_context,
            opaque: false,
        }
    }

    /// What remains when the term's value is consumed rather than returned.
    pub fn effects(self) -> Self {
        Self { reads: self.reads, writes: self.writes, ..Self::default() }
    }

    pub fn computed(self) -> Self {
        Self { expansive: true, ..self.effects() }
    }
}

impl Term {
    pub fn leaf(form: TermForm, span: Span) -> Self {
        Self { form, span, traits: Traits::default() }
    }

    pub fn constant(span: Span) -> Self {
        Self::leaf(TermForm::Constant(Constant::Other), span)
    }

    pub fn primitive(primitive: Primitive, operands: Vec<Term>, span: Span) -> Self {
        let traits = Traits::of(&operands).effects();
        Self { form: TermForm::Primitive(primitive, operands), span, traits }
    }

    pub fn sequence(parts: Vec<Term>, span: Span) -> Self {
        let traits = Traits::of(&parts).effects().with(Traits::of(parts.last()));
        Self { form: TermForm::Sequence(parts), span, traits }
    }

    pub fn matching(scrutinee: Term, arms: Vec<Arm<Term>>, span: Span) -> Self {
        let guards = Traits::of(arms.iter().flat_map(|arm| &arm.guard));
        let head = Traits { needs_context: false, ..scrutinee.traits.with(guards) };
        let traits = head.with(Traits::of(arms.iter().map(|arm| &arm.body)));
        Self { form: TermForm::Match(Box::new(scrutinee), arms), span, traits }
    }

    pub fn is_surely_value(&self) -> bool {
        match &self.form {
            TermForm::Constant(_) | TermForm::Shared | TermForm::Var(_) | TermForm::Function(..) => true,
            TermForm::Alloc(alloc) => {
                alloc.base.is_none() && alloc.fields.iter().flatten().all(Self::is_surely_value)
            }
            _ => false,
        }
    }

    /// Runs `condition`, then one of the two branches.
    pub fn choice(condition: Term, branches: [Term; 2], span: Span) -> Self {
        let arms = branches.map(|body| arm(crate::reuse::core::Pattern::Any, body));
        let condition = Self { traits: condition.traits.effects(), ..condition };
        Self::matching(condition, arms.into(), span)
    }
}

pub fn arm(pattern: crate::reuse::core::Pattern, body: Term) -> Arm<Term> {
    Arm { pattern: pattern.into(), guard: None, body, handler: false, consumes: None }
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

/// The typed side of an `ir::Function`.
pub struct Definition {
    pub parameters: Vec<(Var, Label)>,
    pub ty: Ty,
    pub result: Ty,
    pub body: Term,
    /// The variables of enclosing functions that it needs, sorted.
    pub captured: Vec<Var>,
    pub depth: usize,
    pub recursive: bool,
    /// Its only parameter is a tuple pattern, which direct calls pass without allocating.
    pub tupled: bool,
    /// A partial application may run some of its code.
    pub runs_early: bool,
}

/// The typed side of an `ir::Variable`.
pub struct Local {
    pub ty: Ty,
    pub owner: FunctionId,
    /// Its uses, less those of the forms `!x` and `x := e` in the function that binds it.
    pub bare_uses: u32,
    /// It is bound to a new `ref` or mutable record, which the compiler may keep in a register.
    pub register: bool,
    /// It is bound to a value that the compiler may know.
    pub constant: bool,
    /// The functions and loops around its binding.
    pub depth: usize,
}
