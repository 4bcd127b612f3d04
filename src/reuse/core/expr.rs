//! The code of the core. Operands that stand side by side run in no particular order.

use super::{AllocId, CellId, ConstructorId, DemandId, FunctionId, Kind, ReferenceId, TypeId, Var};
use crate::front::syntax::Span;
use crate::front::tree::Literal;
use la_arena::Idx;
use std::sync::Arc;

pub type InstanceId = Idx<Instance>;

/// A source function at fixed types, with the closures that it receives or captures known.
pub struct Instance {
    pub function: FunctionId,
    /// The data among the captured variables and the arguments, and inside the closures among them.
    pub parameters: Vec<(Var, TypeId)>,
    /// The instance that runs when each of those closures is called.
    pub closures: Vec<InstanceId>,
    pub result: TypeId,
    pub body: Expr,
    /// The closures that the body makes, and the functions that it names.
    pub mentions: Vec<Mention>,
}

/// A place in the text that names a function, or spells it out with `fun`.
pub struct Mention {
    pub reference: ReferenceId,
    pub target: InstanceId,
}

/// Where a function value comes from, seen from one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// An index into the instance's `mentions`.
    Mention(usize),
    /// An index into the instance's `closures`.
    Parameter(usize),
}

pub struct Expr {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    Constant(Constant),
    /// A value that others may hold: a global, or a literal with several cells.
    Shared,
    Var(Var),
    Alloc(Box<Alloc<Expr, TypeId>>),
    Field(Box<Expr>, ConstructorId, usize),
    Call(Box<Call>),
    /// Names operands, then runs the body. The names last to the end of the function.
    Bind(Vec<(Var, Expr)>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm<Expr>>),
    Sequence(Vec<Expr>),
    /// Runs its parts in turn, any number of times, and may stop after any of them.
    Loop(Vec<Expr>),
    Primitive(Primitive, Vec<Expr>),
    /// Declares a `ref` that never escapes, and so is a variable.
    NewRef(Var, TypeId, Box<Expr>),
    Deref(Var),
    Assign(Var, Box<Expr>),
    /// These closures have escaped, so anything may be passed to them.
    Release(Vec<Origin>),
    /// In the Stdlib's description: the first body if the parameter is dead and unshared.
    IfOwned(Var, Box<[Expr; 2]>),
}

/// A value with no cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// An immediate with this run-time value.
    Immediate(i64),
    Other,
}

pub struct Alloc<E, T> {
    /// `None` for a cell that has no text of its own.
    pub site: Option<AllocId>,
    pub constructor: ConstructorId,
    pub ty: T,
    /// The record before `with`, which gives the fields that are `None`.
    pub base: Option<E>,
    pub fields: Vec<Option<E>>,
}

pub struct Call {
    pub target: InstanceId,
    pub callee: Origin,
    /// The callee is named at this call and nowhere else, so the text can pick any variant of it.
    pub direct: bool,
    /// One for each of the target's `parameters`.
    pub arguments: Vec<Var>,
    /// One for each of the target's `closures`.
    pub closures: Vec<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// Reads its operands and keeps nothing.
    Read,
    /// As `Read`, and gives a new block of any size.
    Make,
    /// As `Read`, with no effect at all.
    Compute,
    /// Observes the identity of its operands.
    Compare,
    /// It may read, keep and share all that it is given.
    Keep,
    /// The opaque node: as `Keep`, and it may run any code.
    Run,
    /// Keeps its operands and never returns.
    Raise,
    /// Its operand has this constructor: the `e` of `Error _ as e`. What only the other constructors reach is
    /// not in the result. Where that has another type, the cell and its fields are no longer followed.
    Retype(Kind),
}

pub struct Arm<E> {
    pub pattern: Arc<Pattern>,
    pub guard: Option<E>,
    pub body: E,
    /// The arm catches an exception of the scrutinee.
    pub handler: bool,
    /// The `[@reuse.consume]` of its match.
    pub consumes: Option<DemandId>,
}

pub enum Pattern {
    Any,
    Constant(Constant),
    /// A variable, or `inner as variable`. `cell` names the value, in case it is a record or a tuple.
    Bind {
        var: Var,
        inner: Box<Pattern>,
        cell: Option<CellId>,
    },
    Cell {
        constructor: ConstructorId,
        fields: Vec<Pattern>,
        cell: Option<CellId>,
    },
    Or(Vec<Pattern>),
    /// A pattern that is not understood, and the variables that it binds.
    Opaque(Vec<Var>),
}

impl From<Literal> for Constant {
    fn from(literal: Literal) -> Self {
        if let Literal::Int(Some(value)) = literal { Self::Immediate(value) } else { Self::Other }
    }
}

impl Pattern {
    /// A variable that has no text.
    pub fn named(var: Var) -> Self {
        Self::Bind { var, inner: Box::new(Self::Any), cell: None }
    }

    /// The variable, if the pattern is no more than that.
    pub fn variable(&self) -> Option<Var> {
        match self {
            Self::Bind { var, inner, .. } if matches!(**inner, Self::Any) => Some(*var),
            _ => None,
        }
    }
}

impl Instance {
    /// Where a call names its callee, unless that was passed in.
    pub fn reference(&self, callee: Origin) -> Option<ReferenceId> {
        if let Origin::Mention(index) = callee { Some(self.mentions[index].reference) } else { None }
    }

    pub fn target(&self, closure: Origin) -> InstanceId {
        match closure {
            Origin::Mention(index) => self.mentions[index].target,
            Origin::Parameter(index) => self.closures[index],
        }
    }
}

impl Expr {
    pub fn new(form: Form, span: Span) -> Self {
        Self { form, span }
    }

    pub fn variable(&self) -> Option<Var> {
        if let Form::Var(var) = self.form { Some(var) } else { None }
    }

    /// Visits this expression and all inside it.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.each_part(&mut |part| part.walk(visit));
    }

    /// Visits those just inside it.
    pub fn each_part<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        match &self.form {
            Form::Constant(_) | Form::Shared | Form::Var(_) | Form::Call(_) => {}
            Form::Deref(_) | Form::Release(_) => {}
            Form::Field(inner, ..) | Form::NewRef(_, _, inner) | Form::Assign(_, inner) => visit(inner),
            Form::Alloc(alloc) => alloc.base.iter().chain(alloc.fields.iter().flatten()).for_each(visit),
            Form::Bind(bindings, body) => {
                bindings.iter().map(|binding| &binding.1).chain([&**body]).for_each(visit)
            }
            Form::Match(scrutinee, arms) => {
                visit(scrutinee);
                arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).for_each(visit);
            }
            Form::Sequence(parts) | Form::Loop(parts) | Form::Primitive(_, parts) => {
                parts.iter().for_each(visit)
            }
            Form::IfOwned(_, bodies) => bodies.iter().for_each(visit),
        }
    }
}
