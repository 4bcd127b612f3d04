//! Which values the original keeps alive across each call.

use super::Space;
use super::growth::{self, Growth};
use crate::analysis::{Around, Content, Holder, Memory, Point, Position, Trace, Value};
use crate::ir::{Donor, InstanceId, TypeId};
use crate::syntax::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell};

/// The steps that the questions about one function may take. After that, nothing counts as alive.
const FUEL: usize = 200_000;

/// A call, an opaque node or a loop.
pub struct Wait {
    pub span: Span,
    /// Memory may grow without bound meanwhile.
    pub grows: bool,
    point: Point,
    /// Its index among the calls.
    call: Option<usize>,
    around: OnceCell<Around>,
}

#[derive(Default)]
struct Facts {
    /// Where it is needed, and whether by name.
    reads: SmallVec<[(Position, bool); 2]>,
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
struct Across<'a, 'p> {
    liveness: &'a Liveness,
    space: &'a Space<'p>,
    trace: &'a Trace<'a>,
    wait: &'a Wait,
}

impl Liveness {
    pub fn of(trace: &Trace, space: &Space) -> Self {
        let wait = |span, growth, point, call| Wait {
            span,
            grows: growth == Growth::Unbounded,
            point,
            call,
            around: OnceCell::new(),
        };
        let calls = trace.events.calls.iter().enumerate().map(|(index, event)| {
            wait(event.span, space.growth[event.call.target], event.context.point, Some(index))
        });
        let runs = trace.events.runs.iter().map(|&(point, expr)| {
            wait(expr.span, growth::of_wait(space.program, &space.growth, expr), point, None)
        });
        let mut waits: Vec<_> = calls.chain(runs).collect();
        waits.sort_by_key(|wait| wait.point.position);
        Self { waits, facts: OnceCell::new(), fuel: Cell::new(FUEL) }
    }

    /// The waits that may come before `point`, and after a cell is matched at `since`.
    pub fn waits_before(&self, trace: &Trace, point: Point, since: Position) -> impl Iterator<Item = &Wait> {
        let from = move |position: Position| {
            self.waits.partition_point(|wait| wait.point.position < position.max(since))
        };
        // Whatever the order of operands, one to the left may be the first.
        let Around { before, after } = trace.heap.timeline.in_usual_order(point);
        let left = after.into_iter().filter(move |range| range.start < point.position);
        before.into_iter().chain(left).flat_map(move |range| &self.waits[from(range.start)..from(range.end)])
    }

    /// Whether the fields of a cell keep nothing alive across a wait that the original drops.
    pub fn covers_fields(&self, space: &Space, trace: &Trace, holder: &Holder, wait: &Wait) -> bool {
        let across = Across { liveness: self, space, trace, wait };
        across.is_alive(holder.value) || across.covers_fields(holder)
    }

    /// As `covers_fields`, of a loop's hole. The loop's next step overwrites that.
    pub fn covers_hole(
        &self,
        space: &Space,
        trace: &Trace,
        holder: &Holder,
        field: usize,
        step: &Wait,
    ) -> bool {
        let (Some(old), Some(index), true) = (holder.fields[field].value, step.call, step.grows) else {
            return !step.grows;
        };
        let (event, source) = (&trace.events.calls[index], &space.program.source);
        let steps = &source.functions[space.program.instances[event.call.target].function].steps;
        let calls: Vec<_> = steps.iter().map(|step| step.call).collect();
        let mut positions = (0..event.arguments.len()).filter(|&position| event.arguments[position] == old);
        holder.fields[field].constant.is_some()
            || positions.any(|position| self.keeps_whole(space, trace, event.call.target, position, &calls))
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
        let mut waits = self.waits.iter().filter(|wait| wait.grows && !skipped.contains(&wait.span));
        ty == TypeId::IMMEDIATE
            || waits.all(|wait| Across { liveness: self, space, trace, wait }.covers(value))
    }

    fn facts(&self, trace: &Trace) -> &FxHashMap<Value, Facts> {
        self.facts.get_or_init(|| {
            let mut all: FxHashMap<_, Facts> = FxHashMap::default();
            for read in &trace.events.reads {
                all.entry(read.value).or_default().reads.push((read.position, read.by_name));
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
    /// There are none once the fuel is spent.
    fn facts(&self, value: Value) -> Option<&'a Facts> {
        let facts = self.liveness.facts(self.trace).get(&value)?;
        let steps = 1 + facts.reads.len() + facts.cells.len() + facts.parents.len();
        self.liveness.fuel.set(self.liveness.fuel.get().saturating_sub(steps));
        (self.liveness.fuel.get() > 0).then_some(facts)
    }

    fn around(&self) -> &Around {
        self.wait.around.get_or_init(|| self.trace.heap.timeline.in_usual_order(self.wait.point))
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
        self.facts(value).is_some_and(|facts| {
            facts.reads.iter().any(|read| self.around().is_after(read.0))
                || self.in_scope(&facts.cells).any(|holder| self.is_read_late(holder))
                || self.in_scope(&facts.parents).any(|parent| self.is_alive(parent.value))
        })
    }

    /// A pattern variable that is named once is read from its cell there, unless it is in an or-pattern.
    fn is_read_late(&self, holder: &Holder) -> bool {
        let is_late = |facts: &Facts| {
            let mut names = facts.reads.iter().filter(|read| read.1);
            names.next().is_some_and(|only| self.around().is_after(only.0)) && names.next().is_none()
        };
        matches!(holder.donor, Donor::Matched(cell) if self.space.program.source.cells[cell].places.len() == 1)
            && holder.fields.iter().filter_map(|field| self.facts(field.value?)).any(is_late)
    }

    /// Whether a pointer to the value keeps nothing more alive than the cells that are matched.
    fn covers(&self, value: Value) -> bool {
        matches!(self.trace.heap.memory(value), Memory::Constant(_))
            || self.is_alive(value)
            || self.is_passed_whole(value)
            || self
                .facts(value)
                .is_some_and(|facts| self.in_scope(&facts.cells).any(|cell| self.covers_fields(cell)))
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
        let whole = self.space.whole.get(event.call.target).into_iter().flatten();
        event.arguments.iter().zip(whole).any(|(&argument, &whole)| argument == value && whole)
    }
}
