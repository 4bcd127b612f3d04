//! What the core knows of each function, allocation, reference, pattern and step of the text.

use super::{ConstructorId, FileId, Gate, Spelling, Switch};
use crate::front::syntax::{Annotation, Span};
use la_arena::Idx;
use std::sync::Arc;

pub type FunctionId = Idx<Function>;
pub type AllocId = Idx<AllocSite>;
pub type ReferenceId = Idx<Reference>;
pub type CellId = Idx<CellSite>;
pub type Var = Idx<Variable>;
pub type ItemId = Idx<Item>;
pub type GroupId = Idx<Group>;
pub type GateId = Idx<Gate>;
pub type DemandId = Idx<Demand>;

/// A `let` or an expression that stands directly in a structure.
pub struct Item {
    pub file: FileId,
    /// The path of its module, from the file's own on: `Main.Sub`.
    pub module: Arc<str>,
    pub span: Span,
    /// The structure around it. What is declared before the item is in scope to this span's end.
    pub structure: Span,
    pub is_expression: bool,
    pub in_library: bool,
    /// It runs at each application of the functor, which opaque code can make at any time.
    pub in_functor: bool,
}

/// The functions of one `let ... and ...`.
pub struct Group {
    pub members: Vec<FunctionId>,
    pub recursive: bool,
    /// The end of the last binding.
    pub end: u32,
    /// Types choose a constructor or a field somewhere in the group.
    pub type_directed: bool,
}

/// A syntactic function, or the code of an item that is not one.
pub struct Function {
    pub name: Arc<str>,
    pub item: ItemId,
    pub span: Span,
    pub parent: Option<FunctionId>,
    /// `None` for a `fun` that is not bound by `let`, and for the code of an item.
    pub binding: Option<Binding>,
    pub arity: usize,
    /// A pass has written it, or copied it from one of the user's.
    pub is_generated: bool,
    /// It is marked `[@tail_mod_cons]`. Where its steps are edited, a loop of ours must take the place of that.
    pub must_loop: bool,
    /// A pass has marked it so, and yet it can't have that loop. OCaml 4.13 would run it as a plain recursion.
    pub lacks_loop: bool,
    /// No copy of the function may be made.
    pub unique: bool,
    /// Its text must not change at all, since some caller depends on whether it is inlined.
    pub untouched: bool,
    /// The user wants its text left as it is. So is that of every function inside it.
    pub off: bool,
    pub switch: Option<Switch>,
    pub allocs: Vec<AllocId>,
    pub references: Vec<ReferenceId>,
    pub children: Vec<FunctionId>,
    /// Its applications of Stdlib functors.
    pub functors: Vec<GateId>,
    /// The expressions whose value a recursive function returns.
    pub tails: Vec<Span>,
    pub steps: Vec<Step>,
}

impl Function {
    /// It reuses nothing, but makes and hands on the cells that other functions reuse.
    pub fn only_helps(&self) -> bool {
        !(self.must_loop && self.is_generated)
            && matches!(self.switch, Some(Switch::Unchosen | Switch::PassesOnly | Switch::Unaffordable))
    }
}

pub struct Binding {
    pub group: GroupId,
    pub name: Span,
    /// The attributes between the keyword and the name.
    pub attributes: Span,
    /// Parameters can be added after the name: the name has no type annotation of its own.
    pub extensible: bool,
}

pub struct AllocSite {
    pub function: FunctionId,
    pub span: Span,
    pub constructor: ConstructorId,
    /// In source order. The name of a top-level literal has none.
    pub operands: Vec<Operand>,
    /// The record before `with`.
    pub base: Option<Span>,
    /// For a cell of a list literal: the cells of the whole literal.
    pub literal: Option<Arc<[AllocId]>>,
    pub spelling: Arc<Spelling>,
    /// Every operand is a constant, so the compiler allocates the cell once.
    pub constant: bool,
    pub frozen: Option<Frozen>,
}

#[derive(Clone, Copy)]
pub struct Operand {
    pub span: Span,
    pub field: usize,
}

/// Why an allocation must stay as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frozen {
    /// The compiler takes the tuple apart at once, and allocates nothing.
    Virtual,
    Literal,
    Polymorphic,
    Interfering,
    TypeDirected,
    Mutable,
    Layout,
    Attribute,
    Off,
    /// Editing its function brought out a fault of the tool.
    Refused,
}

/// A use of a function's name, or a `fun`.
pub struct Reference {
    pub function: FunctionId,
    pub target: FunctionId,
    pub span: Span,
    pub style: ReferenceStyle,
    /// The signatures and the like that a variant of the target must pass to get here.
    pub route: Arc<[GateId]>,
    /// This text can only mean the original function.
    pub pinned: bool,
    /// The path starts at a name that Stdlib put in scope, so nothing becomes unused without it.
    pub from_stdlib: bool,
    /// Arguments can be added after the name.
    pub extensible: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReferenceStyle {
    /// A path that ends in this name.
    Path(Span),
    /// `~f`
    Punned,
    /// An operator between these two operands.
    Infix(Span, Span),
    Lambda,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Donor {
    Matched(CellId),
    /// The record before this allocation's `with`.
    Base,
    /// The cell that the caller hands over.
    Spare,
}

/// The patterns that can give a matched cell a name: one in each alternative of an or-pattern.
pub struct CellSite {
    pub places: Vec<Place>,
    /// Where the name can be read early, as a variable can.
    pub scope: Option<Span>,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub span: Span,
    /// What must follow a pun such as `~x` or `{ x }` before a pattern can.
    pub pun: Option<char>,
}

#[derive(Default)]
pub struct Variable {
    pub name: Arc<str>,
    /// Where `let name = ... in` can be inserted to read the variable early.
    pub scope: Option<Span>,
    /// How often the text names it. A name in a closure, a loop, an or-pattern or a field that
    /// other arms look at counts twice. The compiler
    /// reads a pattern variable with one use from its cell at that use, and any other at the match.
    pub uses: u32,
}

pub struct Demand {
    pub file: FileId,
    pub annotation: Annotation,
    /// The function that it stands in, or on. `None` in code that is not understood.
    pub function: Option<FunctionId>,
}

/// A function's call of itself, whose result only goes into the cells that the function returns.
///
/// It is either the innermost operand of a tail, as in `x :: y :: f r`, or bound just before, as in
/// `let a, b = f r in if x < p then (x :: a, b) else (a, x :: b)`. A loop builds those cells first,
/// and leaves a hole for each part of the result.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Step {
    /// The tail, or the whole `let`.
    pub span: Span,
    pub callee: ReferenceId,
    pub call: Span,
    pub binder: Option<Binder>,
    pub hoisting: Option<Hoisting>,
    pub tails: Vec<Tail>,
}

/// How a step with no binder runs its operands and its call's arguments first, and then builds its cells from their names.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Hoisting {
    /// In the order of the text. All the others are single words.
    pub parts: Vec<Span>,
    /// Each with its label, as that is written.
    pub arguments: Vec<(String, Span)>,
}

/// The `let` of a step. Its variables occur only at the ends of chains.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binder {
    /// From the pattern to the end of the callee's name.
    pub head: Span,
    pub body: Span,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Tail {
    pub span: Span,
    /// The tuple of the chains, if there are several.
    pub tuple: Option<AllocId>,
    pub chains: Vec<Chain>,
}

/// Cells, each in a field of the one before, and in the last a part of the call's result.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Chain {
    /// Outermost first, each with the field that leads on.
    pub cells: Vec<(AllocId, usize)>,
    pub end: usize,
}

impl Step {
    /// The number of holes that it leaves.
    pub fn width(&self) -> usize {
        self.tails[0].chains.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = (AllocId, usize)> {
        self.tails.iter().flat_map(|tail| &tail.chains).flat_map(|chain| chain.cells.iter().copied())
    }

    /// The last cell of each chain, whose hole stays open during the call.
    pub fn holes(&self) -> impl Iterator<Item = (AllocId, usize)> {
        self.tails.iter().flat_map(|tail| &tail.chains).filter_map(|chain| chain.cells.last().copied())
    }

    /// Whether some code runs before any of the cells is written.
    pub fn hoists(&self, code: Span) -> bool {
        self.hoisting.iter().flat_map(|hoisting| &hoisting.parts).any(|part| part.contains(code))
    }

    pub fn tuples(&self) -> impl Iterator<Item = AllocId> {
        self.tails.iter().filter_map(|tail| tail.tuple)
    }
}
