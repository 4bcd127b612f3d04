//! The state of lowering a project, and one item of it.

use super::terms::{Definition, Local};
use crate::facts::{Closed, Identities};
use crate::front::assumptions::Assumptions;
use crate::front::ids::{GateKey, GlobalId, UnitId};
use crate::front::syntax::{AnnotationKind, Span};
use crate::front::tree::{ExprId, LambdaId, LocalId};
use crate::front::types::Ty;
use crate::front::{Project, Seals, TypedItem};
use crate::limits::Limit;
use crate::reuse::core::{
    AllocId, Constant, ConstructorId, DemandId, FileId, Function, FunctionId, Gate, GateId, ItemId, Omission,
    Reference, ReferenceId, ReferenceStyle, SourceMap, UnitFiles, Units, Var, Variable,
};
use crate::rewrite::Names;
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

pub struct Lowered<'p> {
    pub project: &'p Project<'p>,
    pub names: &'p Names,
    pub source: SourceMap,
    pub units: Units,
    pub definitions: ArenaMap<FunctionId, Definition>,
    pub locals: ArenaMap<Var, Local>,
    pub roots: Vec<FunctionId>,
    /// One that is absent is some value that others may hold.
    pub globals: FxHashMap<GlobalId, Meaning>,
    /// Each demand by the text that it is about.
    pub demands: FxHashMap<(FileId, Span, AnnotationKind), DemandId>,
    /// If there are demands, the values that a functor's parameter or a first-class module may ask for.
    pub specified: BTreeSet<&'p str>,
    /// What hides the earlier names in each structure.
    pub hiders: FxHashMap<(FileId, Span), Omission>,
    /// The function that each `let` of a mutable place stands in.
    pub homes: FxHashMap<(FileId, Span), FunctionId>,
    pub identities: Identities<'p>,
    pub closed: Closed<'p>,
    first_gates: FxHashMap<UnitId, u32>,
}

#[derive(Clone)]
pub enum Meaning {
    Var(Var),
    Constant(Constant),
    /// A top-level cell of constants. A field is `None` if it is some other global.
    Literal(ConstructorId, Rc<[Option<Constant>]>),
    Function(FunctionId),
}

pub struct Lowerer<'l, 'p> {
    pub all: &'l mut Lowered<'p>,
    pub item: TypedItem<'p>,
    pub id: ItemId,
    /// The function that is being lowered, and all of the item's so far.
    pub function: FunctionId,
    pub functions: Vec<FunctionId>,
    /// Those of them that the text writes as functions.
    pub lambdas: Vec<(LambdaId, FunctionId)>,
    pub meanings: ArenaMap<LocalId, Meaning>,
    /// With the expression of each operand.
    pub sites: FxHashMap<ExprId, (AllocId, Vec<ExprId>)>,
    pub references: FxHashMap<ExprId, ReferenceId>,
    /// The functions and loops around the current expression, and how many of those are loops.
    pub depth: usize,
    pub loops: usize,
    /// Each read, and each write with `true`, of the mutable state in a local variable so far.
    pub ref_accesses: Vec<(Span, bool)>,
    /// Each `[@tail_mod_cons]` that bears on its own function alone.
    pub own_attributes: Vec<Span>,
    /// In recursive functions, each `with` that copies a mutable field beside an operand that may change it.
    pub copies_in_doubt: Vec<AllocId>,
}

impl<'p> Lowered<'p> {
    pub fn new(project: &'p Project, names: &'p Names, seals: &Seals, assumed: Assumptions) -> Self {
        let (mut source, mut first_gates) = (SourceMap::default(), FxHashMap::default());
        for unit in project.in_order() {
            first_gates.insert(unit, source.gates.len() as u32);
            for (index, gate) in (0..).zip(&project.unit(unit).names.gates) {
                source.gates.alloc(Gate {
                    closed: seals.is_closed(project, GateKey { unit, index }),
                    ..gate.clone()
                });
            }
        }
        let all = project.units.iter().enumerate().map(|(index, unit)| UnitFiles {
            name: unit.name.clone(),
            implementation: unit.implementation,
            interface: unit.interface,
            takes_marker: seals.can_widen(project, index),
        });
        let units = Units { all: all.collect(), assumed };
        let (definitions, locals, roots, globals, demands, specified, hiders) = Default::default();
        Self {
            project,
            names,
            source,
            units,
            definitions,
            locals,
            roots,
            globals,
            demands,
            specified,
            hiders,
            homes: FxHashMap::default(),
            identities: Identities::of(project),
            closed: Closed::of(project),
            first_gates,
        }
    }

    pub fn gate(&self, key: GateKey) -> GateId {
        GateId::from_raw((self.first_gates[&key.unit] + key.index).into())
    }

    pub fn function_of(&self, id: GlobalId) -> Option<FunctionId> {
        if let Some(Meaning::Function(function)) = self.globals.get(&id) { Some(*function) } else { None }
    }
}

impl<'l, 'p> Lowerer<'l, 'p> {
    pub fn new(all: &'l mut Lowered<'p>, item: TypedItem<'p>, id: ItemId) -> Self {
        let (functions, meanings, sites, references, ref_accesses, own_attributes) = Default::default();
        let function = FunctionId::from_raw((all.source.functions.len() as u32).into());
        let mut lowerer = Self {
            all,
            item,
            id,
            function,
            functions,
            lambdas: Vec::new(),
            meanings,
            sites,
            references,
            depth: 0,
            loops: 0,
            ref_accesses,
            own_attributes,
            copies_in_doubt: Vec::new(),
        };
        lowerer.new_function("", lowerer.all.source.items[id].span, None);
        lowerer
    }

    pub fn new_function(&mut self, name: &str, span: Span, parent: Option<FunctionId>) -> FunctionId {
        let id = self.all.source.functions.alloc(Function {
            name: name.into(),
            item: self.id,
            span,
            parent,
            binding: None,
            arity: 0,
            is_generated: !self.item.item.file.in_library() && self.all.names.is_generated(name),
            must_loop: false,
            lacks_loop: false,
            unique: self.item.item.is_located,
            untouched: false,
            off: false,
            switch: None,
            allocs: Vec::new(),
            references: Vec::new(),
            children: Vec::new(),
            functors: Vec::new(),
            tails: Vec::new(),
            steps: Vec::new(),
        });
        parent.inspect(|&parent| self.all.source.functions[parent].children.push(id));
        self.functions.push(id);
        id
    }

    pub fn new_variable(&mut self, name: &str, ty: Ty) -> Var {
        let var = self.all.source.variables.alloc(Variable { name: name.into(), ..Variable::default() });
        let local = Local {
            ty,
            owner: self.function,
            bare_uses: 0,
            alias: None,
            register: false,
            constant: false,
            depth: self.depth,
        };
        self.all.locals.insert(var, local);
        var
    }

    /// Without a style, the text can't be made to name a variant.
    pub fn refer(
        &mut self,
        target: FunctionId,
        span: Span,
        style: Option<ReferenceStyle>,
        route: &[GateKey],
    ) -> ReferenceId {
        let route = route.iter().map(|&key| self.all.gate(key)).collect();
        let id = self.all.source.references.alloc(Reference {
            function: self.function,
            target,
            span,
            style: style.unwrap_or(ReferenceStyle::Punned),
            route,
            pinned: style.is_none(),
            from_stdlib: false,
            extensible: true,
        });
        self.all.source.functions[self.function].references.push(id);
        id
    }

    /// Whether `count` is within a limit.
    pub fn within(&mut self, limit: Limit, count: usize, span: Span) -> bool {
        let holds = count <= limit.size();
        self.all.source.limits.extend((!holds).then_some((self.item.item.file, span, limit)));
        holds
    }

    pub fn in_loop<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        (self.depth, self.loops) = (self.depth + 1, self.loops + 1);
        let result = lower(self);
        (self.depth, self.loops) = (self.depth - 1, self.loops - 1);
        result
    }
}
