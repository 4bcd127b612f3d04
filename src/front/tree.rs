//! The code of one item, with its names resolved. `typing` has its types, under the same ids.
//!
//! Each node points at its text. Nodes are numbered after their parts, so all that lies inside one is a
//! range of ids. What is not understood is an opaque node, which lists the locals that it may mention.

use super::decls::Label;
use super::ids::{ConstructorId, DeclId, FileId, GateKey, GlobalId};
use super::namespace::Scope;
use super::syntax::{Node, NodeId, Span};
use super::values::{Annotation, Value};
use la_arena::{Arena, Idx};
use smol_str::SmolStr;
use std::sync::Arc;

pub type ExprId = Idx<Expr>;
pub type PatternId = Idx<Pattern>;
pub type LocalId = Idx<Local>;
pub type LambdaId = Idx<Lambda>;
pub type EnvironmentId = Idx<Arc<Environment>>;

/// A `let` or an expression that stands directly in a structure.
pub struct Item {
    pub file: FileId,
    pub node: NodeId,
    /// The structure around it.
    pub structure: Span,
    /// The path of its module, from the file's own on: `Main.Sub`.
    pub module: Arc<str>,
    /// Grows along a unit wherever a name of a type or a module may change its meaning.
    pub era: u32,
    /// It can observe the names of its own functions, as by `__FUNCTION__`.
    pub is_located: bool,
    /// How many functors lie around it. Each is a function to the compiler.
    pub functors: usize,
    /// The names that it binds in its structure.
    pub globals: Vec<(GlobalId, LocalId)>,
    pub root: Root,
    pub code: Code,
}

pub enum Root {
    Definition(Definition),
    Expression(ExprId),
    Opaque(Mentions),
}

#[derive(Default)]
pub struct Code {
    pub exprs: Arena<Expr>,
    pub patterns: Arena<Pattern>,
    pub locals: Arena<Local>,
    pub lambdas: Arena<Lambda>,
    /// The first is that of the item itself.
    pub environments: Arena<Arc<Environment>>,
}

/// The types, constructors, labels and modules that an expression can name. Its values may be out of date.
pub struct Environment {
    pub scope: Scope,
    /// How many layers were there before the item.
    pub start: usize,
    /// The local `open`s, each with the index of its layer.
    pub opens: Vec<(usize, Span)>,
}

pub struct Local {
    pub name: SmolStr,
    pub kind: LocalKind,
    /// The text in which it is bound.
    pub scope: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Variable,
    /// `let f x = ...`, in an expression or as the item itself.
    Function(LambdaId),
    /// Bound by a `let` that is opaque.
    Unseen,
}

pub struct Expr {
    /// Without its parentheses.
    pub node: NodeId,
    /// The lowest id inside it.
    pub first: ExprId,
    pub environment: EnvironmentId,
    pub kind: ExprKind,
}

pub enum ExprKind {
    Name(Name),
    Literal(Literal),
    Construct(Constructor, Option<ExprId>),
    Cons(Constructor, [ExprId; 2]),
    List(Constructor, Box<[ExprId]>),
    /// A polymorphic variant.
    Tag(Constructor, Option<ExprId>),
    Tuple(Box<[ExprId]>),
    /// The record before `with`, and a value for each label.
    Record(Box<Labels>, Option<ExprId>, Box<[ExprId]>),
    Field(ExprId, Box<Labels>),
    SetField(ExprId, Box<Labels>, ExprId),
    Array(Box<[ExprId]>),
    Index(Box<Indexing>),
    /// `a.(i) <- v`, with Stdlib's arrays. The first is the `a.(i)`.
    SetIndex(ExprId, ExprId),
    Apply(Application),
    Pipe(Pipe),
    Lambda(LambdaId),
    Annotated(ExprId, Box<Annotation>),
    /// `M.(e)`
    Open(ExprId),
    Sequence(Box<[ExprId]>),
    If(ExprId, ExprId, Option<ExprId>),
    Match(ExprId, Box<[Case]>),
    Try(ExprId, Box<[Case]>),
    While(ExprId, Option<ExprId>),
    For(PatternId, [ExprId; 2], Option<ExprId>),
    Assert(ExprId),
    /// `assert false`, or the `.` of a refutation.
    Unreachable,
    Let(Box<Definition>, ExprId),
    /// `let open`, `let module`, `let exception`, or a `let` that is opaque.
    Declare(Box<Declaration>, ExprId),
    /// `let* p = e in body`
    Bind(Box<Bind>),
    /// `if%owned`, in the Stdlib's description.
    IfOwned(LocalId, [ExprId; 2]),
    Opaque(Box<Mentions>),
}

/// A use of a value's name: a path, an operator or a pun.
#[derive(Clone)]
pub struct Name {
    pub target: Target,
    /// It starts at a name that Stdlib put in scope.
    pub from_stdlib: bool,
    /// It may be reached through a functor's parameter or body or a local module, which a closure must hold.
    pub is_dynamic: bool,
    /// It had a meaning before a module of unknown contents came into scope.
    pub is_hidden: bool,
}

#[derive(Clone)]
pub enum Target {
    Local(LocalId),
    /// An `open` of unknown contents may have shadowed it.
    MaybeLocal(LocalId),
    Global(Box<Value>),
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Literal {
    /// With its value, if that is written in plain digits.
    Int(Option<i64>),
    Char,
    Float,
    String,
    /// A number with a suffix.
    Other,
}

pub struct Constructor {
    pub name: SmolStr,
    /// What scope alone makes of it. A type may pick another.
    pub lexical: Option<ConstructorId>,
    /// It may be an exception that a closure must hold.
    pub is_dynamic: bool,
}

impl Constructor {
    /// That of a polymorphic variant, with its backquote. Only a type can pick its declaration.
    pub fn tag(written: Node) -> Self {
        Self { name: written.tag_name().into(), lexical: None, is_dynamic: false }
    }

    pub fn is_tag(&self) -> bool {
        self.name.starts_with('`')
    }
}

pub struct Labels {
    pub names: Box<[SmolStr]>,
    /// What scope alone makes of them. A type may pick another.
    pub lexical: Option<DeclId>,
}

/// `a.(i)` or `s.[i]`
pub struct Indexing {
    /// The `get` of whichever `Array` or `String` is in scope.
    pub get: Name,
    pub operands: [ExprId; 2],
    /// The local operators, one of which it may call.
    pub operators: Vec<LocalId>,
}

/// Of a function or an operator.
pub struct Application {
    pub callee: ExprId,
    pub arguments: Box<[(Label, ExprId)]>,
    /// In a complete call of a `printf`, the position of the printer for each `%a`.
    pub printers: Box<[usize]>,
}

/// `f @@ x` or `x |> f`
#[derive(Clone, Copy)]
pub struct Pipe {
    pub function: ExprId,
    pub operand: ExprId,
    pub is_reversed: bool,
    /// The operator has the name that Stdlib put in scope.
    pub from_stdlib: bool,
}

pub struct Case {
    /// Without any `exception` before it.
    pub pattern: PatternId,
    pub is_handler: bool,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

/// One `let ... and ...`.
pub struct Definition {
    pub node: NodeId,
    pub is_recursive: bool,
    pub functions: Vec<(LocalId, LambdaId)>,
    /// There are none if it is recursive.
    pub values: Vec<Binding>,
}

pub struct Binding {
    pub node: NodeId,
    pub pattern: PatternId,
    pub annotation: Option<Annotation>,
    /// The annotation is the target of a `:>`.
    pub is_coerced: bool,
    pub value: ExprId,
}

pub struct Declaration {
    pub node: NodeId,
    pub mentions: Mentions,
    /// Its applications of Stdlib's functors.
    pub functors: Vec<GateKey>,
}

pub struct Bind {
    pub operator: Name,
    /// The `and*` before each value but the first.
    pub ands: Vec<Name>,
    pub values: Vec<ExprId>,
    /// From the patterns to the body.
    pub rest: LambdaId,
    /// The local operators, some of which it calls.
    pub operators: Vec<LocalId>,
}

/// What opaque text may name.
#[derive(Default)]
pub struct Mentions {
    /// Words count in strings too, which a preprocessor may turn into code.
    pub locals: Vec<LocalId>,
    /// The paths that mean a function, if no name is bound again inside.
    pub functions: Vec<(Target, Span)>,
    /// It may name something that is [`Name::is_dynamic`].
    pub is_dynamic: bool,
}

/// A syntactic function. Directly nested `fun`s are one function, as they are to the compiler.
pub struct Lambda {
    /// Its binding or its `fun`. For a `let*`, its body.
    pub node: NodeId,
    pub head: Vec<Step>,
    pub body: Body,
    /// The ids of all that is inside it.
    pub exprs: std::ops::Range<u32>,
    pub patterns: std::ops::Range<u32>,
    pub locals: std::ops::Range<u32>,
}

/// What stands between a function's name and its body.
pub enum Step {
    Parameter(Parameter),
    /// `(type a)`
    AbstractTypes,
    /// The type of what remains.
    Annotation(Annotation),
}

pub struct Parameter {
    pub node: NodeId,
    pub label: Label,
    pub pattern: PatternId,
    /// That of `~(x : t)`.
    pub annotation: Option<Box<Annotation>>,
    pub default: Option<ExprId>,
}

pub enum Body {
    Expr(ExprId),
    /// A `function`, which takes the last argument.
    Cases(NodeId, Box<[Case]>),
}

pub struct Pattern {
    /// Without its parentheses.
    pub node: NodeId,
    /// The lowest id inside it.
    pub first: PatternId,
    pub kind: PatternKind,
}

pub enum PatternKind {
    Any,
    Variable(LocalId),
    /// A constant, or a range of them.
    Literal(Literal),
    Annotated(PatternId, Box<Annotation>),
    Alias(PatternId, LocalId),
    Or(Box<[PatternId]>),
    Construct(Constructor, Option<PatternId>),
    Cons(Constructor, [PatternId; 2]),
    List(Constructor, Box<[PatternId]>),
    Tuple(Box<[PatternId]>),
    /// With a pattern for each label.
    Record(Box<Labels>, Box<[PatternId]>),
    Opaque {
        variables: Box<[LocalId]>,
        /// It brings abstract types into scope.
        is_rigid: bool,
        /// It may name an exception that a closure must hold.
        is_dynamic: bool,
    },
}
