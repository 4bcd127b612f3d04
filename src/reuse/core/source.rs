//! The source map: where each function, allocation, reference and pattern stands in the text.

use super::{
    ConstructorId, Demands, FileId, Gate, GateForm, InstanceId, Limit, Outermost, Spelling, Step, Switch,
};
use crate::front::syntax::Span;
use la_arena::{Arena, Idx};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

pub type FunctionId = Idx<Function>;
pub type AllocId = Idx<AllocSite>;
pub type ReferenceId = Idx<Reference>;
pub type CellId = Idx<CellSite>;
pub type Var = Idx<Variable>;
pub type ItemId = Idx<Item>;
pub type GroupId = Idx<Group>;
pub type GateId = Idx<Gate>;

#[derive(Default)]
pub struct SourceMap {
    pub items: Arena<Item>,
    pub groups: Arena<Group>,
    pub functions: Arena<Function>,
    pub allocs: Arena<AllocSite>,
    pub references: Arena<Reference>,
    pub cells: Arena<CellSite>,
    pub variables: Arena<Variable>,
    pub gates: Arena<Gate>,
    /// Where a limit was reached.
    pub limits: Vec<(FileId, Span, Limit)>,
    /// By file and start.
    pub outermost: BTreeMap<(FileId, u32), Outermost>,
    pub demands: Demands,
}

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
    pub name: Rc<str>,
    pub item: ItemId,
    pub span: Span,
    pub parent: Option<FunctionId>,
    /// `None` for a `fun` that is not bound by `let`, and for the code of an item.
    pub binding: Option<Binding>,
    pub arity: usize,
    /// A pass has written it, or copied it from one of the user's.
    pub is_generated: bool,
    /// A pass has marked it `[@tail_mod_cons]`, and a loop of ours takes the place of that.
    pub must_loop: bool,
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
    /// The instance that assumes nothing of its callers, for a function that has no parent.
    pub general: Option<InstanceId>,
}

impl Function {
    /// It reuses nothing, but makes and hands on the cells that other functions reuse.
    pub fn only_helps(&self) -> bool {
        !self.must_loop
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
    pub literal: Option<Rc<[AllocId]>>,
    pub spelling: Rc<Spelling>,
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
    pub route: Rc<[GateId]>,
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
    pub name: Rc<str>,
    /// Where `let name = ... in` can be inserted to read the variable early.
    pub scope: Option<Span>,
    /// How often the text names it. A name in a closure, a loop, an or-pattern or a field that
    /// other arms look at counts twice. The compiler
    /// reads a pattern variable with one use from its cell at that use, and any other at the match.
    pub uses: u32,
}

impl SourceMap {
    pub fn item_of(&self, function: FunctionId) -> &Item {
        &self.items[self.functions[function].item]
    }

    pub fn in_library(&self, function: FunctionId) -> bool {
        self.item_of(function).in_library
    }

    /// Whether a function would need more stack than the code that it stands for, but for its loop.
    pub fn counts_on_loop(&self, function: FunctionId) -> bool {
        self.in_library(function) || self.functions[function].must_loop
    }

    /// `Main.Sub.f`, or `Main.f.inner` for a local function. Only the user's `let`-bound functions have one,
    /// and a function that shadows another has the same.
    pub fn qualified_name(&self, id: FunctionId) -> Option<String> {
        self.functions[id]
            .binding
            .as_ref()
            .filter(|_| !self.in_library(id) && !self.functions[id].is_generated)?;
        let around = self.outwards(id).map(|function| &self.functions[function]);
        let named = around.filter(|function| function.binding.is_some() && !function.is_generated);
        let mut path: Vec<&str> = named.map(|function| &*function.name).collect();
        path.push(&self.item_of(id).module);
        path.reverse();
        Some(path.join("."))
    }

    /// The names under which `tune` can switch a function, the nearest first. Code that is in no named
    /// function goes by the path of its module.
    pub fn switch_names(&self, id: FunctionId) -> impl Iterator<Item = String> {
        self.outwards(id).filter(|&id| !self.in_library(id)).filter_map(|id| {
            let module = || self.functions[id].parent.is_none().then(|| self.item_of(id).module.to_string());
            self.qualified_name(id).or_else(module)
        })
    }

    /// A function, then those around it.
    pub fn outwards(&self, id: FunctionId) -> impl Iterator<Item = FunctionId> {
        std::iter::successors(Some(id), |&inner| self.functions[inner].parent)
    }

    /// Whether the text of a reference can be made to name a variant of its target.
    pub fn is_open(&self, id: ReferenceId) -> bool {
        let reference = &self.references[id];
        let copyable = !self.functions[reference.target].unique;
        !reference.pinned
            && (copyable || reference.style == ReferenceStyle::Lambda)
            && reference.route.iter().all(|&gate| !self.gates[gate].closed)
    }

    /// The application of a Stdlib functor at which a route starts.
    pub fn functor_in(&self, route: &[GateId]) -> Option<GateId> {
        route.first().copied().filter(|&gate| matches!(self.gates[gate].form, GateForm::Functor { .. }))
    }

    /// Whether `inner` is defined inside `outer`, at any depth.
    pub fn is_nested(&self, inner: FunctionId, outer: FunctionId) -> bool {
        // A parent is made before its children.
        self.outwards(inner).skip(1).find(|&ancestor| ancestor <= outer) == Some(outer)
    }
}
