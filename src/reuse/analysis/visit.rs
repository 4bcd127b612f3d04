//! One visit of a function's body, under the memory types found so far.

use super::formula::{Callee, Family, Formula, Meaning, Purpose};
use super::guard::{Flag, Flags, Guard};
use super::memory::{Cell, Heap, Memory, Slot, Value};
use super::name::{Name, Union};
use super::registers::Registers;
use super::summary::{Summary, Widened, apart, name_results, widen};
use super::timeline::{Access, Point, Relation};
use super::trace::{AllocEvent, Ancestors, CallEvent, Choice, Content, Context, Events, Holder, Trace};
use super::{Failure, Summaries};
use crate::front::syntax::Span;
use crate::reuse::core::{
    Alloc, Call, Constant, ConstructorId, Donor, Expr, Form, Instance, InstanceId, Kind, Primitive, Program,
    TypeId, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The steps that analysing and planning one function may take.
const BUDGET: usize = 3_000_000;

pub struct Visitor<'p, 's> {
    pub program: &'p Program,
    instance: &'p Instance,
    summaries: &'s Summaries,
    pub heap: Heap<'p>,
    pub events: Events<'p>,
    pub variables: FxHashMap<Var, Value>,
    /// The cells that a pattern has bound each value from.
    pub ancestors: FxHashMap<Value, Ancestors>,
    pub needed_to_the_end: Ancestors,
    pub registers: Registers,
    /// The values of the variables read inside the current loops.
    pub read_in_loops: Vec<Value>,
    pub holder: Option<usize>,
    pub in_guard: bool,
    pub in_loop: bool,
    steps: FxHashSet<Span>,
    step: Option<Point>,
}

pub fn visit<'p>(
    program: &'p Program,
    id: InstanceId,
    summaries: &Summaries,
) -> Result<(Summary, Trace<'p>), Failure> {
    let instance = &program.instances[id];
    if program.source.functions[instance.function].untouched {
        return Err(Failure::UnorderedRef);
    }
    let mut visitor = Visitor {
        program,
        instance,
        summaries,
        heap: Heap::new(&program.types, BUDGET),
        events: Events::default(),
        variables: FxHashMap::default(),
        ancestors: FxHashMap::default(),
        needed_to_the_end: Ancestors::new(),
        registers: Registers::default(),
        read_in_loops: Vec::new(),
        holder: None,
        in_guard: false,
        in_loop: false,
        steps: program.source.functions[instance.function].steps.iter().map(|step| step.span).collect(),
        step: None,
    };
    let mut summary = Summary::bottom(instance, &program.types);
    let parameter = |slot| {
        let name = visitor.heap.names.add(Meaning::Parameter(slot), Union::new());
        Formula { unshared: Flag::Unshared(slot).into(), ..Formula::of(name) }
    };
    let mut formulas = (0..summary.parameters.len()).map(parameter).collect::<Vec<_>>().into_iter();
    let parameters: Vec<_> =
        instance.parameters.iter().map(|&(_, ty)| visitor.heap.assemble_slots(ty, &mut formulas)).collect();
    visitor
        .variables
        .extend(instance.parameters.iter().map(|parameter| parameter.0).zip(parameters.iter().copied()));
    let floor = visitor.heap.names.next();

    let value = visitor.expr(&instance.body);
    summary.returns = !matches!(visitor.heap.memory(value), Memory::Never);
    let Visitor { mut heap, events, registers, needed_to_the_end, .. } = visitor;
    let mut result = Vec::new();
    heap.span = instance.body.span;
    heap.push_slots(value, instance.result, &mut result);
    let literals = summarise(&mut heap, &result, floor, &mut summary);
    // The caller needs the result, so none of its cells is ever freed.
    let end = heap.timeline.tick();
    result.iter().for_each(|(kind, formula)| {
        heap.timeline.touch(end, Access::Use, *kind, &formula.names, Span::default())
    });

    for (kind, name) in needed_to_the_end {
        heap.timeline.touch(end, Access::Use, kind, &[name], Span::default());
    }

    if heap.names.is_exhausted() {
        return Err(Failure::Budget);
    }
    if registers.unordered {
        return Err(Failure::UnorderedRef);
    }
    let ownership = heap.names.ownership(|family| literals.get(&family).copied().unwrap_or(Guard::ALWAYS));
    Ok((summary, Trace { heap, ownership, events, parameters, result, literals }))
}

/// Widens what the body did into `summary`, and finds when its literals may be made afresh.
fn summarise(
    heap: &mut Heap,
    result: &[Slot],
    floor: Name,
    summary: &mut Summary,
) -> FxHashMap<Family, Guard> {
    let [used, compared, mut escaped] = [Access::Use, Access::Compare, Access::Escape].map(|access| {
        heap.names
            .expand(heap.timeline.touched(0, &[access]), floor, true)
            .into_iter()
            .collect::<FxHashSet<_>>()
    });
    for (index, slot) in summary.parameters.iter_mut().enumerate() {
        let name = Name::of_slot(index);
        (slot.uses, slot.compares, slot.keeps) =
            (used.contains(&name), compared.contains(&name), escaped.contains(&name));
    }
    // The caller learns of an escaped parameter from `keeps`.
    escaped.retain(|&name| name >= floor);

    let returned =
        heap.names.expand(result.iter().flat_map(|slot| slot.1.names.iter().copied()), floor, true);
    let family = |name: &Name| match heap.names.meaning(*name) {
        Meaning::Literal(_, family) => Some(*family),
        _ => None,
    };
    let mut literals: FxHashMap<_, Guard> =
        returned.iter().filter_map(family).map(|family| (family, Flag::Unobserved.into())).collect();
    literals.extend(compared.iter().chain(&escaped).filter_map(family).map(|family| (family, Guard::NEVER)));
    escaped.extend(
        returned
            .into_iter()
            .filter(|name| family(name).is_some_and(|family| literals[&family] == Guard::NEVER)),
    );
    summary.result = widen(&mut heap.names, result, floor, &escaped);
    literals
}

impl<'p> Visitor<'p, '_> {
    /// The compiler has many ways to turn an expression into one of its variables: it drops casts and
    /// dead arms, merges equal ones, and takes tuples apart. So that is assumed of every place but a few.
    pub fn expr(&mut self, expr: &'p Expr) -> Value {
        expr.variable().inspect(|&var| self.may_alias(var));
        self.loaded(expr)
    }

    /// An expression whose value is needed on the spot, so that no other name can come to stand for it.
    pub fn loaded(&mut self, expr: &'p Expr) -> Value {
        if !self.heap.names.spend(1) {
            return self.heap.value(Memory::Shared);
        }
        let outer = (std::mem::replace(&mut self.heap.span, expr.span), self.step);
        if self.steps.contains(&expr.span) {
            self.step = Some(self.heap.timeline.tick());
        }
        let value = match &expr.form {
            Form::Constant(constant) => self.heap.value(Memory::Constant(*constant)),
            Form::Shared => self.heap.value(Memory::Shared),
            Form::Var(var) => self.read(*var),
            Form::Alloc(alloc) => self.alloc(alloc),
            Form::Field(record, constructor, index) => {
                let is_unboxed = self.may_be_unboxed(*constructor);
                let record = if is_unboxed { self.expr(record) } else { self.loaded(record) };
                let cell = self.inspect(record, *constructor).1;
                self.field(&cell, *constructor, *index)
            }
            Form::Call(call) => self.call(call),
            Form::Bind(bindings, body) => {
                let values = self.operands(bindings.iter().map(|binding| &binding.1), Self::expr);
                self.variables.extend(bindings.iter().map(|binding| binding.0).zip(values));
                self.expr(body)
            }
            Form::Match(scrutinee, arms) => self.matching(scrutinee, arms),
            Form::Sequence(parts) => {
                parts.iter().fold(None, |_, part| Some(self.expr(part))).unwrap_or_else(|| self.unit())
            }
            Form::Loop(parts) => {
                self.events.runs.push((self.heap.timeline.tick(), expr));
                self.repeat(parts)
            }
            Form::Primitive(primitive, operands) => {
                let value = self.primitive(*primitive, operands);
                self.events
                    .runs
                    .extend((*primitive == Primitive::Run).then(|| (self.heap.timeline.tick(), expr)));
                value
            }
            Form::NewRef(var, ty, content) => {
                let content = self.expr(content);
                self.declare(*var, *ty, content)
            }
            Form::Deref(var) => self.dereference(*var),
            Form::Assign(var, content) => {
                let content = self.expr(content);
                self.assign(*var, content)
            }
            Form::Release(origins) => {
                self.events.released.extend(origins);
                self.unit()
            }
            Form::IfOwned(var, bodies) => self.if_owned(*var, bodies),
        };
        (self.heap.span, self.step) = outer;
        value
    }

    pub fn unit(&mut self) -> Value {
        self.heap.value(Memory::Constant(Constant::Other))
    }

    pub fn context(&mut self) -> Context {
        Context {
            point: self.heap.timeline.tick(),
            holder: self.holder,
            in_guard: self.in_guard,
            in_loop: self.in_loop,
            step: self.step,
        }
    }

    /// A variable that nothing has bound, such as a loop's index, has no cells.
    fn read(&mut self, var: Var) -> Value {
        let value = *self.variables.entry(var).or_insert_with(|| self.heap.value(Memory::Shared));
        if self.in_loop {
            self.read_in_loops.push(value);
        }
        if let Some(late) = self.events.late_reads.get_mut(&var) {
            let at = self.heap.timeline.tick();
            // A variable's own guard runs before the place where it could be forced, and frees nothing.
            let scope = self.program.source.variables[var].scope;
            let in_own_guard = self.in_guard && scope.is_some_and(|scope| self.heap.span.end <= scope.start);
            late.uses.extend((!in_own_guard).then_some(at.position));
            // It can't be made to be read early, so its cells must last.
            for &(kind, name) in late.cells.iter().filter(|_| scope.is_none()) {
                self.heap.timeline.touch(at, Access::Use, kind, &[name], self.heap.span);
            }
        }
        value
    }

    fn operands(
        &mut self,
        operands: impl Iterator<Item = &'p Expr>,
        visit: fn(&mut Self, &'p Expr) -> Value,
    ) -> Vec<Value> {
        let mut siblings = self.heap.timeline.siblings(Relation::Unordered);
        let start = self.registers.mark();
        let operand = |operand| {
            let own = self.registers.mark();
            self.heap.timeline.enter(&mut siblings);
            let value = visit(self, operand);
            self.heap.timeline.leave();
            self.registers.check_order(start, own);
            value
        };
        let values = operands.map(operand).collect();
        self.heap.timeline.close(siblings);
        values
    }

    fn primitive(&mut self, primitive: Primitive, operands: &'p [Expr]) -> Value {
        let (access, result) = match primitive {
            Primitive::Read | Primitive::Make | Primitive::Compute => (Access::Use, Memory::Shared),
            Primitive::Compare => (Access::Compare, Memory::Shared),
            Primitive::Keep | Primitive::Run => (Access::Escape, Memory::Shared),
            Primitive::Raise => (Access::Escape, Memory::Never),
            Primitive::Retype(kind) => {
                let value = self.expr(&operands[0]);
                return self.heap.retype(value, kind);
            }
        };
        let may_be_identity = matches!(primitive, Primitive::Keep | Primitive::Run) || operands.len() == 1;
        for value in self.operands(operands.iter(), if may_be_identity { Self::expr } else { Self::loaded }) {
            self.heap.touch(value, access);
        }
        self.heap.value(result)
    }

    /// Reads the root of a value as a cell of this constructor.
    pub fn inspect(&mut self, value: Value, constructor: ConstructorId) -> (Option<Kind>, Rc<Cell>) {
        let (kind, cell) = self.heap.split(value, constructor);
        if let Some(kind) = kind {
            let at = self.heap.timeline.tick();
            self.heap.timeline.touch(at, Access::Use, kind, &cell.root.names, self.heap.span);
        }
        (kind, cell)
    }

    fn may_be_unboxed(&self, constructor: ConstructorId) -> bool {
        let constructor = self.program.types.constructor(constructor);
        constructor.layout.is_none() && constructor.fields.len() == 1
    }

    /// Each read of a mutable field may give another value.
    pub fn field(&mut self, cell: &Cell, constructor: ConstructorId, index: usize) -> Value {
        match self.program.types.constructor(constructor).fields[index].mutable {
            true => self.heap.value(Memory::Shared),
            false => cell.fields[index],
        }
    }

    /// What a cell's fields will still hold when it is reused, which of a mutable one is not known.
    pub fn lasting(&self, kind: Kind, now: impl Iterator<Item = Content>) -> Vec<Content> {
        let declared = self.program.types.constructor_of(kind).into_iter().flat_map(|one| &one.fields);
        now.zip(declared)
            .map(|(content, field)| if field.mutable { Content::default() } else { content })
            .collect()
    }

    fn alloc(&mut self, alloc: &'p Alloc<Expr, TypeId>) -> Value {
        let types = &self.program.types;
        let is_built = !types.is_tuple(alloc.constructor)
            && alloc.site.is_some_and(|site| self.program.source.allocs[site].frozen.is_none());
        let since = self.heap.timeline.next();
        let operands = alloc.base.iter().chain(alloc.fields.iter().flatten());
        let mut operands =
            self.operands(operands, if is_built { Self::loaded } else { Self::expr }).into_iter();
        let base = alloc
            .base
            .as_ref()
            .and_then(|_| operands.next())
            .map(|base| (base, self.heap.split(base, alloc.constructor)));
        let field = |(index, field): (usize, &Option<Expr>)| match (field, &base) {
            (None, Some((_, (_, cell)))) => Some(self.field(cell, alloc.constructor, index)),
            _ => operands.next(),
        };
        let given: Vec<_> = alloc.fields.iter().enumerate().filter_map(field).collect();
        let kind = Kind { ty: alloc.ty, constructor: alloc.constructor.index };
        let followed = types.has_cells(alloc.ty) && types.decl_of(alloc.ty) == Some(alloc.constructor.decl);
        let declared = if followed { types.fields(kind) } else { &[] };
        let field_types = declared.iter().copied().chain(std::iter::repeat(TypeId::OPAQUE));
        let fields = given.iter().zip(field_types).map(|(&value, ty)| self.heap.conform(value, ty)).collect();

        let mut context = self.context();
        self.events.stored.extend(given.iter().map(|&value| (value, context.point.position)));
        if let Some((value, (Some(kind), cell))) = base {
            self.heap.timeline.touch(context.point, Access::Use, kind, &cell.root.names, self.heap.span);
            let fields = self.lasting(
                kind,
                cell.fields.iter().map(|&value| Content { value: Some(value), constant: None }),
            );
            self.events.holders.push(Holder {
                donor: Donor::Base,
                value,
                kind,
                root: cell.root.clone(),
                since,
                fields,
                above: Ancestors::new(),
                outer: self.holder,
            });
            context.holder = Some(self.events.holders.len() - 1);
        }
        let mut root = Name::SHARED;
        if let Some(site) = alloc.site.filter(|&site| self.program.source.allocs[site].frozen.is_none()) {
            let literal = self.program.source.allocs[site].constant.then(|| self.heap.names.family());
            let meaning =
                literal.map_or(Meaning::Fresh(Some(site)), |family| Meaning::Literal(Some(site), family));
            root = self.heap.names.add(meaning, Union::new());
            self.events.allocs.push(AllocEvent {
                site,
                context,
                ty: alloc.ty,
                since,
                fields: given.clone(),
                value: self.heap.next(),
                literal,
                named_donor: self.named_donor(site),
            });
        }
        let cell = Cell { root: Formula::of(root), fields };
        self.heap.value(if followed { Memory::Structured(kind, Rc::new(cell)) } else { Memory::Shared })
    }

    fn call(&mut self, call: &'p Call) -> Value {
        let (target, summary) = (&self.program.instances[call.target], &self.summaries[call.target]);
        let mut arguments: Vec<_> = call.arguments.iter().map(|&var| self.read(var)).collect();
        let reference = self.instance.reference(call.callee);
        let callee = Callee { target: call.target, reference };
        if reference.is_some_and(|id| self.program.owners.updated_by(id).is_some()) {
            arguments.pop();
            arguments.push(self.owned_tree(target.result, callee));
        }
        let mut slots = Vec::new();
        arguments
            .iter()
            .zip(&target.parameters)
            .for_each(|(&value, &(_, ty))| self.heap.push_slots(value, ty, &mut slots));
        let context = self.context();
        for ((kind, formula), accesses) in slots.iter().zip(&summary.parameters) {
            if let Some(access) = accesses.strongest() {
                self.heap.timeline.touch(context.point, access, *kind, &formula.names, self.heap.span);
            }
        }
        let source = &self.program.source;
        let open = reference.is_some_and(|reference| source.is_open(reference));
        // Only a variant makes its literals afresh, and only our own form of a Stdlib function its cells.
        // A name that is not open runs the function's own text, which was planned for its general instance.
        let is_as_planned = !source.in_library(target.function)
            && source.generals.get(target.function).is_none_or(|&id| id == call.target);
        let (makes_literals, makes_cells) = (call.direct && open, !call.direct || open || is_as_planned);
        let unshared = self.unshared_arguments(summary, &slots);
        let result: Vec<_> = summary
            .result
            .iter()
            .map(|slot| slot.instantiate(&slots, &unshared, makes_literals, makes_cells))
            .collect();
        let (literal, position) = (self.heap.names.family(), context.point.position);
        let formulas =
            name_results(&mut self.heap.names, &result, &(position..position + 1), Some(callee), literal);
        // A function of Stdlib may be an identity.
        if let ([only], true) = (&call.arguments[..], source.in_library(target.function)) {
            self.may_alias(*only);
        }
        // The compiler may inline the callee, and then read an argument's variable in its midst.
        call.arguments.iter().for_each(|&var| _ = self.read(var));
        let end = self.heap.timeline.tick();
        self.events.calls.push(CallEvent {
            call,
            span: self.heap.span,
            context,
            end,
            arguments,
            slots,
            literal,
        });
        if summary.returns {
            self.heap.assemble_slots(target.result, &mut formulas.into_iter())
        } else {
            self.heap.value(Memory::Never)
        }
    }

    /// What a place gives up to its update: nodes that such updates have made, with items that others may hold.
    fn owned_tree(&mut self, ty: TypeId, update: Callee) -> Value {
        let slot = |&kind: &Kind| match kind.ty == ty {
            true => Widened { fresh: true, ..Widened::empty(kind) },
            false => Widened { older: Union::from_slice(&[Name::SHARED]), ..Widened::empty(kind) },
        };
        let (slots, literal) =
            (Vec::from_iter(self.program.types.kinds(ty).iter().map(slot)), self.heap.names.family());
        let formulas = name_results(&mut self.heap.names, &slots, &(0..0), Some(update), literal);
        self.heap.assemble_slots(ty, &mut formulas.into_iter())
    }

    /// The guard of βns for each slot whose flag the callee's result depends on.
    fn unshared_arguments(&mut self, summary: &Summary, slots: &[Slot]) -> Vec<Guard> {
        let guards = summary.result.iter().flat_map(|slot| [slot.unshared, slot.apart]);
        let mut unshared = vec![Guard::NEVER; slots.len()];
        for flag in guards.filter_map(Guard::flags).fold(Flags::NONE, Flags::union).iter() {
            if let Flag::Unshared(index) = flag {
                unshared[index] =
                    slots[index].1.unshared & apart(&mut self.heap.names, slots, index, Purpose::Sharing);
            }
        }
        unshared
    }

    fn if_owned(&mut self, var: Var, bodies: &'p [Expr; 2]) -> Value {
        let value = self.read(var);
        let mut slots = Vec::new();
        let ty = self.heap.type_of(value).unwrap_or(TypeId::OPAQUE);
        self.heap.push_slots(value, ty, &mut slots);
        let owned = |(_, formula): &Slot| match formula.names[..] {
            [name] => name.slot().map_or(Guard::NEVER, |slot| formula.unshared & Flag::Owned(slot).into()),
            _ => Guard::NEVER,
        };
        let guard = if slots.is_empty() {
            Guard::NEVER
        } else {
            Guard::all(slots.iter().filter(|slot| slot.0.ty == ty).map(owned))
        };
        self.events.choice =
            Some(Choice { guard, span: self.heap.span, bodies: [bodies[0].span, bodies[1].span] });
        self.branches(bodies.iter().map(|body| (body, self.holder, None)).collect())
    }
}
