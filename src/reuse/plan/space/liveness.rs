//! Which values the original keeps alive across each call.

use super::Space;
use super::findings::Growth;
use super::growth;
use crate::front::syntax::Span;
use crate::reuse::analysis::{
    Around, Content, Guard, Holder, LateRead, Memory, Point, Position, Trace, Value,
};
use crate::reuse::core::{Donor, InstanceId, TypeId, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell};

/// The steps that the questions about one function may take. After that, nothing counts as alive.
const FUEL: usize = 200_000;

/// A call, an opaque node or a loop.
pub struct Wait {
    pub span: Span,
    pub growth: Growth,
    pub point: Point,
    /// Its index among the calls.
    call: Option<usize>,
    around: OnceCell<Around>,
}

#[derive(Default)]
struct Facts {
    /// Where it goes into a cell, and where to a function that allocates. The compiler may drop any other use.
    stored: SmallVec<[Position; 2]>,
    passed: SmallVec<[Position; 2]>,
    /// It goes to a function that may build its result from it.
    is_rebuilt: bool,
    /// The arms in which it is a constant.
    constant_in: SmallVec<[Span; 1]>,
    /// The holders that match it, and those that have it in a field.
    cells: SmallVec<[usize; 2]>,
    parents: SmallVec<[usize; 2]>,
}

pub struct Liveness {
    /// In order of position.
    waits: Vec<Wait>,
    facts: OnceCell<FxHashMap<Value, Facts>>,
    fuel: Cell<usize>,
}

/// The questions about one wait.
#[derive(Clone, Copy)]
pub struct Across<'a, 'p> {
    pub liveness: &'a Liveness,
    pub space: &'a Space<'p>,
    pub trace: &'a Trace<'a>,
    pub wait: &'a Wait,
}

impl Liveness {
    pub fn of(trace: &Trace, space: &Space) -> Self {
        let wait = |span, growth, point, call| Wait { span, growth, point, call, around: OnceCell::new() };
        let calls = trace.events.calls.iter().enumerate().map(|(index, event)| {
            wait(event.span, space.found[event.call.target].growth, event.end, Some(index))
        });
        let runs = trace.events.runs.iter();
        let runs = runs.map(|&(point, expr)| {
            wait(expr.span, growth::of_wait(space.program, &space.found, expr), point, None)
        });
        let mut waits: Vec<_> = calls.chain(runs).collect();
        waits.sort_by_key(|wait| wait.point.position);
        Self { waits, facts: OnceCell::new(), fuel: Cell::new(FUEL) }
    }

    /// The waits that may come before `point`, and after a cell is matched at `since`.
    pub fn waits_before(&self, trace: &Trace, point: Point, since: Position) -> impl Iterator<Item = &Wait> {
        let from = move |at: Position| self.waits.partition_point(|wait| wait.point.position < at.max(since));
        let timeline = &trace.heap.timeline;
        let ranges =
            timeline.strictly_around(point).before.into_iter().chain(Vec::from_iter(timeline.beside(point)));
        ranges.flat_map(move |range| &self.waits[from(range.start)..from(range.end)])
    }

    /// Whether all of a parameter is alive whenever memory may grow, but for the calls at `skipped`.
    pub fn keeps_whole(
        &self,
        space: &Space,
        trace: &Trace,
        id: InstanceId,
        position: usize,
        skipped: &[Span],
    ) -> bool {
        let (value, ty) = (trace.parameters[position], space.program.instances[id].parameters[position].1);
        let mut waits = self
            .waits
            .iter()
            .filter(|wait| wait.growth == Growth::Unbounded && !skipped.contains(&wait.span));
        ty == TypeId::IMMEDIATE
            || waits.all(|wait| Across { liveness: self, space, trace, wait }.covers(value))
    }

    fn spend(&self, steps: usize) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(steps));
        self.fuel.get() > 0
    }

    fn facts(&self, trace: &Trace, space: &Space) -> &FxHashMap<Value, Facts> {
        self.facts.get_or_init(|| {
            let mut all: FxHashMap<_, Facts> = FxHashMap::default();
            trace.events.stored.iter().for_each(|&(value, at)| all.entry(value).or_default().stored.push(at));
            trace
                .events
                .constants
                .iter()
                .for_each(|&(value, arm)| all.entry(value).or_default().constant_in.push(arm));
            for event in trace
                .events
                .calls
                .iter()
                .filter(|event| space.found[event.call.target].growth > Growth::Nothing)
            {
                let builds = space.program.types.has_cells(space.program.instances[event.call.target].result);
                for &argument in &event.arguments {
                    let facts = all.entry(argument).or_default();
                    facts.passed.push(event.context.point.position);
                    facts.is_rebuilt |= builds;
                }
            }
            for (index, holder) in trace.events.holders.iter().enumerate() {
                all.entry(holder.value).or_default().cells.push(index);
                let fields = holder.fields.iter().filter_map(|field| field.value);
                fields.for_each(|field| all.entry(field).or_default().parents.push(index));
            }
            all
        })
    }
}

impl<'a> Across<'a, '_> {
    /// Whether memory may grow while a dead cell keeps alive what the original drops.
    pub fn leaks(&self, holder: &Holder) -> bool {
        self.wait.growth >= Growth::Cells && !self.is_alive(holder.value) && !self.covers_fields(holder)
    }

    /// As `leaks`, of the field that a loop leaves as a hole. The loop's next step overwrites that.
    pub fn hole_leaks(&self, old: Content) -> bool {
        let (Some(value), Some(index)) = (old.value, self.wait.call) else { return true };
        let (event, program) = (&self.trace.events.calls[index], self.space.program);
        let steps = &program.source.functions[program.instances[event.call.target].function].steps;
        let calls: Vec<_> = steps.iter().map(|step| step.call).collect();
        let mut positions = (0..event.arguments.len()).filter(|&position| event.arguments[position] == value);
        self.wait.growth == Growth::Unbounded
            && old.constant.is_none()
            && !positions
                .any(|at| self.liveness.keeps_whole(self.space, self.trace, event.call.target, at, &calls))
    }

    /// The variables that are read from a cell, at any depth. There are none once the fuel is spent.
    pub fn variables(
        &self,
        holder: &'a Holder,
    ) -> Option<impl Iterator<Item = (Var, &'a LateRead)> + use<'a>> {
        let late = &self.trace.events.late_reads;
        let is_inside = |cell: &(_, _)| cell.0 == holder.kind && holder.root.names.contains(&cell.1);
        let inside = late.iter().filter(move |(_, late)| late.cells.iter().any(is_inside));
        self.liveness.spend(late.len()).then(|| inside.map(|(&var, late)| (var, late)))
    }

    /// Whether the original holds a cell of its caller's in order to read a variable from it at a
    /// position that `is_later`. A cell of its own may be taken apart by inlining.
    pub fn holds(&self, holder: &'a Holder, is_later: impl Fn(Position) -> bool) -> bool {
        let is_late = |(var, late): (Var, &LateRead)| {
            self.space.program.source.variables[var].uses == 1 && late.uses.iter().any(|&at| is_later(at))
        };
        self.trace.ownership.of(&holder.root.names) != Guard::ALWAYS
            && self.variables(holder).is_some_and(|mut variables| variables.any(is_late))
    }

    pub fn is_later(&self, position: Position) -> bool {
        let timeline = &self.trace.heap.timeline;
        self.wait.around.get_or_init(|| timeline.strictly_around(self.wait.point)).is_after(position)
    }

    /// There are none once the fuel is spent.
    fn facts(&self, value: Value) -> Option<&'a Facts> {
        let facts = self.liveness.facts(self.trace, self.space).get(&value)?;
        self.liveness
            .spend(1 + facts.stored.len() + facts.passed.len() + facts.cells.len() + facts.parents.len())
            .then_some(facts)
    }

    /// Those of some holders whose arms the wait stands in.
    fn in_scope(&self, indices: &'a [usize]) -> impl Iterator<Item = &'a Holder> {
        let holders = indices.iter().map(|&index| &self.trace.events.holders[index]);
        holders.filter(|holder| match holder.donor {
            Donor::Matched(cell) => self.space.program.source.cells[cell]
                .scope
                .is_some_and(|scope| scope.contains(self.wait.span)),
            Donor::Base | Donor::Spare => false,
        })
    }

    /// Whether the original needs the value itself afterwards, or a cell that holds it.
    fn is_alive(&self, value: Value) -> bool {
        // A cell in another operand is built later, or else is held meanwhile.
        let is_beside =
            |at| self.trace.heap.timeline.beside(self.wait.point).any(|operand| operand.contains(&at));
        self.facts(value).is_some_and(|facts| {
            facts.stored.iter().any(|&at| self.is_later(at) || is_beside(at))
                || facts.passed.iter().any(|&at| self.is_later(at))
                || self.in_scope(&facts.cells).any(|holder| self.holds(holder, |at| self.is_later(at)))
                || self.in_scope(&facts.parents).any(|parent| self.is_alive(parent.value))
        })
    }

    /// Whether a pointer to the value keeps nothing more alive than the cells that are matched.
    fn covers(&self, value: Value) -> bool {
        matches!(self.trace.heap.memory(value), Memory::Constant(_))
            || self.is_alive(value)
            || self.is_passed_whole(value)
            || self.facts(value).is_some_and(|facts| {
                // While growth is bounded, what is being rebuilt is about as large as what takes its place.
                self.wait.growth < Growth::Unbounded && facts.is_rebuilt
                    || facts.constant_in.iter().any(|arm| arm.contains(self.wait.span))
                    || self.in_scope(&facts.cells).any(|cell| self.covers_fields(cell))
            })
    }

    fn covers_fields(&self, holder: &Holder) -> bool {
        let types = &self.space.program.types;
        let is_covered = |(field, &ty): (&Content, &TypeId)| {
            ty == TypeId::IMMEDIATE
                || field.constant.is_some()
                || field.value.is_some_and(|value| self.covers(value))
        };
        types.layout(holder.kind).is_some_and(|layout| layout.flat)
            || holder.fields.iter().zip(types.fields(holder.kind).iter()).all(is_covered)
    }

    fn is_passed_whole(&self, value: Value) -> bool {
        let Some(event) = self.wait.call.map(|index| &self.trace.events.calls[index]) else { return false };
        let whole = self.space.found[event.call.target].whole.iter();
        event.arguments.iter().zip(whole).any(|(&argument, &whole)| argument == value && whole)
    }
}
