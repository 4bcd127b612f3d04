//! What inference finds for the nodes of one item: their types, and the choices that rest on types.

use super::decls::Label;
use super::ids::ConstructorId;
use super::tree::{Code, ExprId, LambdaId, LocalId, PatternId};
use super::types::{Compactor, Ty, TypeTable};
use la_arena::ArenaMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The parts of a node that turns out to be opaque are in none of these.
#[derive(Default)]
pub struct Typing {
    pub table: Arc<TypeTable>,
    pub exprs: ArenaMap<ExprId, Typed>,
    pub patterns: ArenaMap<PatternId, (Ty, Matched)>,
    pub locals: ArenaMap<LocalId, LocalType>,
    pub lambdas: ArenaMap<LambdaId, LambdaType>,
    /// The variables that are a constructor's inline record. Each has the type of the whole cell.
    pub records: ArenaMap<LocalId, ConstructorId>,
    /// The values of `let`s that are functions, and whose whole type is known before any use of them.
    pub fixed_functions: FxHashSet<ExprId>,
    /// The optional parameters that the compiler fills in where a function is used as an argument.
    pub defaults: FxHashMap<ExprId, Vec<Label>>,
}

/// For each item of a unit, unless it could not be typed.
pub type Typings = Vec<Option<Typing>>;

pub struct Typed {
    pub ty: Ty,
    pub choice: Choice,
    pub traits: Traits,
    /// Some name in it is resolved by its type, or may be.
    pub is_directed: bool,
    /// It may be polymorphic because it is a value, and would not be as an application.
    pub must_stay_value: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// Surely not a value, so its type is not generalised.
    pub expansive: bool,
    /// Surely a value.
    pub is_value: bool,
    /// It may be typed differently unless its expected type is known.
    pub needs_context: bool,
}

pub enum Choice {
    None,
    /// A name, a constructor or a label whose declaration or type is not known. Its operands are understood.
    Unknown,
    /// With its types, the node is not understood after all.
    Opaque,
    /// A constructor, a tuple or a record.
    Build(Built),
    Field(ConstructorId, usize),
    Call(Box<Call>),
}

#[derive(Clone, Copy)]
pub struct Built {
    pub constructor: ConstructorId,
    /// Scope alone would not have picked it.
    pub is_directed: bool,
    /// The operands may be typed differently unless its expected type is known first.
    pub guides_operands: bool,
}

pub struct Call {
    /// One for each arrow of the callee's type, up to the last that gets an argument.
    pub slots: Vec<(Label, Given)>,
    pub result: Ty,
}

#[derive(Clone, Copy)]
pub enum Given {
    Argument(ExprId),
    /// `~x` for an optional parameter, which gets `Some x` of this type.
    Wrapped(ExprId, Ty),
    Default,
    /// The application is partial.
    Later,
}

pub enum Matched {
    /// The pattern says it all.
    Plain,
    Opaque,
    Constant(ConstructorId),
    /// A pattern for each field, unless it is left out.
    Cell(ConstructorId, Box<[Option<PatternId>]>),
    /// In `p as x`, the variable may have a more general type than the value.
    General,
}

#[derive(Clone, Copy)]
pub struct LocalType {
    pub ty: Ty,
    /// It is generalised, or may be.
    pub polymorphic: bool,
}

pub struct LambdaType {
    pub ty: Ty,
    pub parameters: Vec<Ty>,
    pub result: Ty,
    /// The type of its first parameter was known in full before the function was read.
    pub is_given_its_type: bool,
    /// Some name in it is resolved by its type, or may be. So it is for all of a `let ... and ...` if for one.
    pub is_directed: bool,
}

impl Traits {
    pub const VALUE: Self = Self { expansive: false, is_value: true, needs_context: false };
    pub const COMPUTED: Self = Self { expansive: true, is_value: false, needs_context: false };

    /// Those of an expression that returns either of two, or is built from both.
    pub fn with(self, other: Self) -> Self {
        Self {
            expansive: self.expansive || other.expansive,
            is_value: false,
            needs_context: self.needs_context || other.needs_context,
        }
    }

    /// What counts of an expression whose value is looked at, and not returned.
    pub fn consumed(self) -> Self {
        Self { expansive: self.expansive, ..Self::default() }
    }
}

impl Given {
    pub fn expr(self) -> Option<ExprId> {
        match self {
            Self::Argument(expr) | Self::Wrapped(expr, _) => Some(expr),
            Self::Default | Self::Later => None,
        }
    }
}

impl Call {
    /// Whether no parameter before the last argument is left for later.
    pub fn is_gapless(&self) -> bool {
        self.slots.iter().all(|slot| !matches!(slot.1, Given::Later))
    }
}

impl Typing {
    /// Takes over the types that it names from the table in which they were inferred.
    pub(super) fn compacted(mut self, table: &TypeTable) -> Self {
        let mut compactor = Compactor::of(table);
        let mut keep = |ty: &mut Ty| *ty = compactor.keep(*ty);
        for typed in self.exprs.values_mut() {
            keep(&mut typed.ty);
            if let Choice::Call(call) = &mut typed.choice {
                keep(&mut call.result);
                for slot in &mut call.slots {
                    if let Given::Wrapped(_, ty) = &mut slot.1 {
                        keep(ty);
                    }
                }
            }
        }
        self.patterns.values_mut().for_each(|pattern| keep(&mut pattern.0));
        self.locals.values_mut().for_each(|local| keep(&mut local.ty));
        for LambdaType { ty, parameters, result, .. } in self.lambdas.values_mut() {
            parameters.iter_mut().chain([ty, result]).for_each(&mut keep);
        }
        Self { table: compactor.finish().into(), ..self }
    }

    pub fn call(&self, id: ExprId) -> Option<&Call> {
        if let Choice::Call(call) = &self.exprs.get(id)?.choice { Some(call) } else { None }
    }

    /// The constructor whose inline record an expression names.
    pub fn record_of(&self, code: &Code, id: ExprId) -> Option<ConstructorId> {
        self.records.get(code.local(id)?).copied()
    }

    pub fn built(&self, id: ExprId) -> Option<Built> {
        if let Choice::Build(built) = self.exprs.get(id)?.choice { Some(built) } else { None }
    }
}
