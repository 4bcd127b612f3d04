//! The checker of memory types, after Lee and Yi, "A Memory Type System for Safe and Efficient Memory
//! Reuse", figure 2. It gives each expression a memory type, and notes the cells that it uses and reuses.
//!
//! | Rule | The paper's | Holds when |
//! |---|---|---|
//! | `NoCell` | (reuse) | The cell that is reused is matched, or handed over, where the reuse stands. |
//! | `UsedAfterReuse` | (let) | No cell is read, returned or compared after its reuse, or beside it in another operand. |
//! | `ReusedTwice` | (let) | No cell is reused twice on one run. |
//! | `Aliased` | (app), (robust) | An argument that the callee reuses overlaps no other argument. |
//! | `Sharing` | (app), (conc) | An argument has no sharing, where the callee tells its branches apart. |
//! | `Kept` | | No cell is reused that is, or will be, stored, raised or given to code that is not followed. |
//! | `Exposed` | | A function that such code can call asks nothing of its caller. |
//! | `Literal` | | A constant that is allocated afresh reaches neither `==` nor such code. |
//! | `InGuard` | | Nothing is reused in a `when`, after which the match may read on. |
//! | `Limit` | | The proof fits the checker's budget, and local refs change in a known order. |

use super::effects::{Act, Effect, Siblings};
use super::function_type::FunctionType;
use super::locations::Loc;
use super::memory::{Cell, Memory, Type, Value};
use super::ref_types::Refs;
use super::terms::{Fetched, Held, Need, Term, distinct};
use super::texts::{Text, Texts};
use super::{Refusal, Rule, collector};
use crate::front::syntax::Span;
use crate::reuse::core::{
    Alloc, AllocId, CellId, Constant, ConstructorId, Expr, Form, Instance, Kind, Primitive, TypeId, Var,
};
use crate::reuse::plan::{Body, Reuse};
use rustc_hash::FxHashMap;

/// The steps that typing one function may take.
const BUDGET: usize = 10_000_000;

pub struct Checker<'c, 'p> {
    pub texts: &'c Texts<'p>,
    /// By node. Those of this function's callees are there.
    pub types: &'c [Option<FunctionType>],
    pub text: &'c Text,
    pub body: Option<&'p Body>,
    pub instance: &'p Instance,
    pub memory: Memory<'p>,
    pub parameters: Vec<Value>,
    pub variables: FxHashMap<Var, Term>,
    pub refs: Refs,
    /// The matched cells that the text names, innermost last.
    pub held: Vec<(CellId, Held)>,
    /// The cell that the caller hands over, where it may be taken.
    pub spare: Option<Loc>,
    pub spare_needs: Vec<(Need<usize>, Span)>,
    /// The cells that will be read at the start of each of these scopes.
    pub forced: Vec<(Span, Fetched)>,
    /// The parts of a step that have run before its cells.
    pub hoisted: Vec<(&'p Expr, Term)>,
    pub in_guard: bool,
    /// The types found can't be trusted.
    pub lost: bool,
    /// The reuses of the text that the core has not shown yet.
    unseen: FxHashMap<AllocId, &'p Reuse>,
}

/// Types one node under the types found so far, and widens its own to match.
pub fn check(
    texts: &Texts,
    types: &[Option<FunctionType>],
    node: usize,
    ty: &mut FunctionType,
) -> Vec<Refusal> {
    let (program, node) = (texts.program, &texts.nodes[node]);
    let body = texts.body(&node.text);
    let reuses = || body.iter().flat_map(|body| &body.reuses);
    let mut checker = Checker {
        texts,
        types,
        text: &node.text,
        body,
        instance: &program.instances[node.text.instance],
        memory: Memory::new(&program.types, BUDGET),
        parameters: Vec::new(),
        variables: FxHashMap::default(),
        refs: Refs::default(),
        held: Vec::new(),
        spare: None,
        spare_needs: Vec::new(),
        forced: Vec::new(),
        hoisted: Vec::new(),
        in_guard: false,
        lost: false,
        unseen: reuses().map(|reuse| (reuse.site, reuse)).collect(),
    };
    let before = ty.clone();
    checker.check_holes();
    checker.check_reversal();
    checker.function(ty, node.exposed);
    let refuse = |rule| move |span| Refusal { rule, span, because: span };
    let span = |site: AllocId| program.source.allocs[site].span;
    if !checker.lost && checker.memory.locations.spend(1) {
        let unseen = checker.unseen.into_keys().map(span).map(refuse(Rule::NoCell));
        return checker.memory.effects.refusals.into_iter().chain(unseen).collect();
    }
    *ty = before;
    ty.keep_everything();
    let sites = reuses().map(|reuse| reuse.site).chain(body.iter().flat_map(|body| body.literals.clone()));
    let calls = node.calls.iter().filter(|call| types[call.1].as_ref().is_some_and(FunctionType::obliges));
    sites.map(span).chain(calls.map(|call| call.0)).map(refuse(Rule::Limit)).collect()
}

impl<'p> Checker<'_, 'p> {
    pub fn refuse(&mut self, rule: Rule) {
        self.memory.effects.refuse(rule, self.memory.span, self.memory.span);
    }

    pub fn foreign(&mut self) -> Term {
        self.memory.value(Type::Foreign).into()
    }

    pub fn unit(&mut self) -> Term {
        self.memory.value(Type::Constant(Constant::Other)).into()
    }

    pub fn expr(&mut self, expr: &'p Expr) -> Term {
        if !self.memory.locations.spend(1) {
            return self.foreign();
        }
        if let Some(term) = self.take_hoisted(expr) {
            return term;
        }
        let outer = std::mem::replace(&mut self.memory.span, expr.span);
        let term = match &expr.form {
            Form::Constant(constant) => self.memory.value(Type::Constant(*constant)).into(),
            Form::Shared => self.foreign(),
            Form::Release(_) => self.unit(),
            Form::Var(var) => self.variable(*var),
            Form::Alloc(alloc) => {
                self.hoist(expr);
                self.allocation(alloc)
            }
            Form::Field(record, constructor, index) => {
                let record = self.expr(record);
                let (_, cell) = self.inspect(record.value, *constructor);
                let value = self.field(&cell, *constructor, *index);
                if self.may_be_unboxed(*constructor) { Term { value, ..record } } else { value.into() }
            }
            Form::Call(call) => self.call(call),
            Form::Bind(bindings, body) => {
                let terms = self.operands(bindings.iter().map(|binding| &binding.1));
                self.variables.extend(bindings.iter().map(|binding| binding.0).zip(terms));
                self.expr(body)
            }
            Form::Match(scrutinee, arms) => self.case(scrutinee, arms),
            Form::Sequence(parts) => match parts.split_last() {
                Some((last, first)) => {
                    first.iter().for_each(|part| _ = self.expr(part));
                    self.expr(last)
                }
                None => self.unit(),
            },
            Form::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            Form::Loop(parts) => self.repeat(parts),
            Form::NewRef(var, ty, content) => self.assign(*var, Some(*ty), content),
            Form::Assign(var, content) => self.assign(*var, None, content),
            Form::Deref(var) => self.dereference(*var),
            Form::IfOwned(_, bodies) => {
                let ([printed, skipped], allocs) =
                    (self.texts.choose(self.text, bodies), &self.texts.program.source.allocs);
                self.unseen.retain(|&site, _| !skipped.span.contains(allocs[site].span));
                self.expr(printed)
            }
        };
        self.memory.span = outer;
        term
    }

    pub fn variable(&mut self, var: Var) -> Term {
        let term =
            self.variables.entry(var).or_insert_with(|| self.memory.value(Type::Foreign).into()).clone();
        self.fetch(&term.cells);
        self.refs.note_read(term.value);
        term
    }

    /// Operands run in any order.
    pub fn operands(&mut self, operands: impl Iterator<Item = &'p Expr>) -> Vec<Term> {
        let (start, first) = (self.memory.effects.now(), self.refs.now());
        let operand = |operand| {
            let own = self.refs.now();
            self.memory.effects.enter(start, Siblings::Operands);
            let term = self.expr(operand);
            self.memory.effects.leave();
            self.lost |= self.refs.interfere(first, own);
            term
        };
        operands.map(operand).collect()
    }

    fn primitive(&mut self, primitive: Primitive, operands: &'p [Expr]) -> Term {
        let act = match primitive {
            Primitive::Compute | Primitive::Read | Primitive::Make => Act::Read,
            Primitive::Compare => Act::Compare,
            Primitive::Keep | Primitive::Run | Primitive::Raise => Act::Keep,
            Primitive::Retype(kind) => {
                let operand = self.expr(&operands[0]);
                return Term { value: self.memory.cast_cell(operand.value, kind), ..operand };
            }
        };
        let may_be_identity = matches!(primitive, Primitive::Keep | Primitive::Run) || operands.len() == 1;
        let mut cells = Fetched::new();
        for operand in self.operands(operands.iter()) {
            self.memory.act_deeply(act, operand.value);
            cells.extend(operand.cells.into_iter().filter(|_| may_be_identity));
        }
        let ty = if primitive == Primitive::Raise { Type::Never } else { Type::Foreign };
        Term { value: self.memory.value(ty), cells }
    }

    /// Reads the root of a value as a cell of this constructor.
    pub fn inspect(&mut self, value: Value, constructor: ConstructorId) -> (Option<Kind>, Cell) {
        let (kind, cell) = self.memory.open(value, constructor);
        kind.inspect(|&kind| self.memory.act(Act::Read, kind, cell.root));
        (kind, cell)
    }

    pub fn field(&mut self, cell: &Cell, constructor: ConstructorId, index: usize) -> Value {
        let mutable = self.memory.types.constructor(constructor).fields[index].mutable;
        if mutable { self.foreign().value } else { cell.fields[index] }
    }

    fn may_be_unboxed(&self, constructor: ConstructorId) -> bool {
        let constructor = self.memory.types.constructor(constructor);
        constructor.layout.is_none() && constructor.fields.len() == 1
    }

    /// (data) and (reuse)
    fn allocation(&mut self, alloc: &'p Alloc<Expr, TypeId>) -> Term {
        let (types, sites) = (self.memory.types, &self.texts.program.source.allocs);
        let reuse = alloc.site.and_then(|site| {
            self.unseen.remove(&site);
            self.body?.reuses.iter().find(|reuse| reuse.site == site)
        });
        let hole = alloc.site.and_then(|site| self.cycle()?.hole_of(site));
        let parked = reuse.and_then(|reuse| self.park(alloc, reuse));
        let is_given =
            |field: usize| Some(field) != hole && parked.as_ref().is_none_or(|parked| parked.field != field);
        let given = alloc.fields.iter().enumerate().filter(|field| is_given(field.0));
        let start = self.memory.effects.now();
        let mut terms =
            self.operands(alloc.base.iter().chain(given.filter_map(|field| field.1.as_ref()))).into_iter();
        let base = alloc.base.as_ref().and_then(|_| terms.next());
        let base = base.map(|base| self.inspect(base.value, alloc.constructor));
        let field = |(index, operand): (usize, &Option<Expr>)| match (operand, &base) {
            _ if Some(index) == hole => self.unit(),
            _ if let Some(parked) = parked.as_ref().filter(|parked| parked.field == index) => {
                parked.term.clone()
            }
            (None, Some((_, cell))) => self.field(cell, alloc.constructor, index).into(),
            _ => terms.next().unwrap_or_else(|| self.foreign()),
        };
        let mut fields: Vec<_> = alloc.fields.iter().enumerate().map(field).collect();

        let kind = Kind { ty: alloc.ty, constructor: alloc.constructor.index };
        let followed = types.has_cells(alloc.ty) && types.decl_of(alloc.ty) == Some(alloc.constructor.decl);
        if let Some(reuse) = reuse.filter(|reuse| self.text.flags & reuse.when == reuse.when) {
            // A parked field is written among the other operands.
            let from = if parked.is_some() { start } else { self.memory.effects.now() };
            self.memory.effects.enter(from, Siblings::Operands);
            self.reuse(alloc, reuse, &fields, hole, base);
            self.memory.effects.leave();
        }
        self.variables.extend(parked.into_iter().flat_map(|parked| parked.spared));
        if let Some((index, call)) = hole.and_then(|index| Some((index, alloc.fields[index].as_ref()?))) {
            fields[index] = self.expr(call);
        }

        let declared = followed.then(|| types.fields(kind));
        let cast = |(index, field): (usize, &Term)| {
            self.memory.cast(field.value, declared.as_ref().map_or(TypeId::OPAQUE, |types| types[index]))
        };
        let values = fields.iter().enumerate().map(cast).collect();
        let ty = match followed {
            true => Type::Concrete(
                kind,
                Cell { root: self.new_cell(alloc.site, reuse.is_some()), fields: values },
            ),
            false => Type::Foreign,
        };
        // The compiler may never build a tuple, an unboxed constructor, or a cell that we can't edit.
        let may_vanish =
            types.is_tuple(alloc.constructor) || alloc.site.is_none_or(|site| sites[site].frozen.is_some());
        let cells = distinct(fields.iter().filter(|_| may_vanish).map(|field| &field.cells));
        Term { value: self.memory.value(ty), cells }
    }

    fn new_cell(&mut self, site: Option<AllocId>, reuses: bool) -> Loc {
        let origin = site.and_then(|site| collector::mutable_block(self.texts, self.text, site, reuses));
        origin.map_or(Loc::FOREIGN, |origin| self.memory.locations.add(origin))
    }

    /// Overwrites cells, here or in a callee.
    pub fn write(&mut self, kind: Option<Kind>, loc: Loc) {
        if self.in_guard {
            self.refuse(Rule::InGuard);
        }
        if self.memory.locations.has_foreign(loc) {
            self.refuse(Rule::Immutable);
        }
        let write = Effect { act: Act::Write, kind, loc, span: self.memory.span };
        self.memory.effects.record(write, &mut self.memory.locations);
        self.fetch_before_scopes();
    }
}
