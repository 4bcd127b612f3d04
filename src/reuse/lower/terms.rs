//! The tree between the typed one and the core: sugar is gone, but it is still polymorphic and higher-order.

use crate::front::decls::{Decls, Label};
use crate::front::syntax::Span;
use crate::front::types::{Ty, TypeTable};
use crate::reuse::core::{
    Alloc, Arm, Constant, ConstructorId, FunctionId, Pattern, Primitive, ReferenceId, SourceMap, Units, Var,
};
use crate::reuse::places::Candidates;
use la_arena::ArenaMap;
use std::sync::Arc;

/// A whole project. It borrows nothing, so the typed tree can be freed before the core is made.
pub struct Terms {
    pub source: SourceMap,
    pub units: Units,
    pub decls: Decls,
    pub definitions: ArenaMap<FunctionId, Definition>,
    pub locals: ArenaMap<Var, Local>,
    /// The functions and items that stand directly in a structure.
    pub roots: Vec<FunctionId>,
    pub candidates: Candidates,
}

pub struct Term {
    pub form: TermForm,
    pub span: Span,
    pub effects: Effects,
    /// `Ty::ANY` for a term that has no text of its own.
    pub ty: Ty,
    pub is_expansive: bool,
    /// It is not understood, and so may be a constant whatever names it holds.
    pub is_opaque: bool,
}

/// The arguments line up with the callee's arrows; `None` is a parameter left for later.
pub type Arguments = Vec<(Label, Option<Term>)>;

pub enum TermForm {
    Constant(Constant),
    Shared,
    Var(Var),
    /// A named function at the type that it is used at, or a `fun`.
    Function(ReferenceId, Ty),
    Apply(Box<Term>, Arguments),
    Alloc(Box<Alloc<Term, CellType>>),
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

pub enum CellType {
    Of(Ty),
    /// That of the values of a `let ... and ...`, which the text does not write.
    Tuple(Vec<Ty>),
}

/// What a term may do, once inlined, to a `ref` that the compiler keeps in a register. Compilers disagree on
/// when such a read happens.
#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub reads: bool,
    pub writes: bool,
}

impl Effects {
    pub const ANY: Self = Self { reads: true, writes: true };

    pub fn of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        terms.into_iter().fold(Self::default(), |all, term| all.with(term.effects))
    }

    pub fn with(self, other: Self) -> Self {
        Self { reads: self.reads || other.reads, writes: self.writes || other.writes }
    }
}

impl Term {
    pub fn new(form: TermForm, span: Span, effects: Effects) -> Self {
        Self { form, span, effects, ty: Ty::ANY, is_expansive: false, is_opaque: false }
    }

    pub fn leaf(form: TermForm, span: Span) -> Self {
        Self::new(form, span, Effects::default())
    }

    pub fn constant(span: Span) -> Self {
        Self::leaf(TermForm::Constant(Constant::Other), span)
    }

    pub fn primitive(primitive: Primitive, operands: Vec<Term>, span: Span) -> Self {
        let effects = Effects::of(&operands);
        Self::new(TermForm::Primitive(primitive, operands), span, effects)
    }

    /// The same value, once it has gone somewhere that is not followed.
    pub fn kept(self, span: Span) -> Self {
        let (is_expansive, is_opaque) = (self.is_expansive, self.is_opaque);
        Self { is_expansive, is_opaque, ..Self::primitive(Primitive::Keep, vec![self], span) }
    }

    pub fn sequence(parts: Vec<Term>, span: Span) -> Self {
        let effects = Effects::of(&parts);
        Self::new(TermForm::Sequence(parts), span, effects)
    }

    /// Runs `before` once, and then `parts` any number of times.
    pub fn repeated(before: Term, parts: Vec<Term>, span: Span) -> Self {
        let effects = Effects::of(&parts);
        Self::sequence(vec![before, Self::new(TermForm::Loop(parts), span, effects)], span)
    }

    pub fn matching(scrutinee: Term, arms: Vec<Arm<Term>>, span: Span) -> Self {
        let parts = arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body]));
        let effects = scrutinee.effects.with(Effects::of(parts));
        Self::new(TermForm::Match(Box::new(scrutinee), arms), span, effects)
    }

    /// Runs `condition`, then one of the two branches.
    pub fn choice(condition: Term, branches: [Term; 2], span: Span) -> Self {
        Self::matching(condition, branches.map(|body| arm(Pattern::Any, body)).into(), span)
    }

    /// It runs or it doesn't.
    pub fn perhaps(self, span: Span) -> Self {
        Self::choice(Self::constant(span), [self, Self::constant(span)], span)
    }

    /// A cell that has no text of its own.
    pub fn cell(constructor: ConstructorId, ty: CellType, fields: Vec<Term>, span: Span) -> Self {
        let (effects, fields) = (Effects::of(&fields), fields.into_iter().map(Some).collect());
        Self::new(
            TermForm::Alloc(Box::new(Alloc { site: None, constructor, ty, base: None, fields })),
            span,
            effects,
        )
    }
}

pub fn arm(pattern: Pattern, body: Term) -> Arm<Term> {
    Arm { pattern: pattern.into(), guard: None, body, handler: false, consumes: None }
}

/// The typed side of a `core::Function`.
pub struct Definition {
    /// That of every type in it.
    pub table: Arc<TypeTable>,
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

impl Definition {
    /// Of code that takes nothing.
    pub fn new(table: &Arc<TypeTable>, body: Term) -> Self {
        let (parameters, captured, ty, result) = (Vec::new(), Vec::new(), Ty::ANY, Ty::ANY);
        Self {
            table: table.clone(),
            parameters,
            ty,
            result,
            body,
            captured,
            depth: 0,
            recursive: false,
            tupled: false,
            runs_early: false,
        }
    }
}

/// The typed side of a `core::Variable`.
pub struct Local {
    pub ty: Ty,
    pub owner: FunctionId,
    /// Its uses, less those of the forms `!x` and `x := e` in the function that binds it.
    pub bare_uses: u32,
    /// It is bound to a new `ref` or mutable record, which the compiler may keep in a register.
    pub register: bool,
    /// It is bound to a value that the compiler may know.
    pub constant: bool,
    /// It is the `x` of `C _ as x`, which the compiler may use at another type than the one that was matched.
    pub alias: Option<(ConstructorId, Ty)>,
    /// The functions and loops around its binding.
    pub depth: usize,
}
