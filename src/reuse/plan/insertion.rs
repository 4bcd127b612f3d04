//! Plans one instance: first the flags of its calls, then a dead cell for each allocation.

use super::cost::{afford, judge};
use super::deadness::Deadness;
use super::options::Appetite;
use super::space::{Holding, Waits};
use super::stores::{Wanted, cost, fits_helper, is_unchanged, stores};
use super::symbolic::{AllocPlan, CallPlan, Decline, Gift, InstancePlan, Passed, Store, Waiting};
use crate::front::syntax::Span;
use crate::reuse::analysis::{Content, Context, Failure, Flag, Flags, Guard, Purpose, Trace};
use crate::reuse::core::{Donor, Instance, InstanceId, Kind, Program, Step, Switch, Table};

pub type Plans = Table<InstancePlan>;

pub fn unplanned_allocs(trace: &Trace) -> Vec<AllocPlan> {
    let plan = |event: &crate::reuse::analysis::AllocEvent| {
        let why = match event.literal {
            Some(_) => Decline::Literal,
            None if event.context.in_guard => Decline::InGuard,
            None => Decline::NoCell,
        };
        AllocPlan {
            site: event.site,
            outcome: Err(why),
            unmatched: None,
            candidate: None,
            literal: event.literal.map_or(Guard::NEVER, |family| trace.literal(family)),
        }
    };
    trace.events.allocs.iter().map(plan).collect()
}

pub fn unplanned_calls(trace: &Trace) -> Vec<CallPlan> {
    let plan = |event: &crate::reuse::analysis::CallEvent| {
        let (call, guard) = (event.call, trace.literal(event.literal));
        let unobserved = Passed { flag: Flag::Unobserved, guard, sources: Vec::new() };
        let flags = [unobserved].into_iter().filter(|_| call.direct && guard != Guard::NEVER).collect();
        CallPlan {
            target: call.target,
            callee: call.callee,
            direct: call.direct,
            closures: call.closures.clone(),
            span: event.span,
            flags,
            spare: None,
            kept: Vec::new(),
        }
    };
    trace.events.calls.iter().map(plan).collect()
}

pub fn results(cells: &mut Deadness) -> Vec<Vec<super::symbolic::Source>> {
    (0..cells.trace.result.len())
        .map(|slot| cells.sources(&cells.trace.result[slot].1.names.clone()))
        .collect()
}

pub(super) struct Insertion<'a, 'p> {
    pub program: &'p Program,
    pub id: InstanceId,
    pub instance: &'p Instance,
    pub appetite: Appetite,
    /// The steps that a loop can run, if their cells turn out to be dead in time.
    pub steps: Vec<&'p Step>,
    pub plans: &'a Plans,
    pub cells: Deadness<'a, 'p>,
    pub waits: Option<Waits<'a, 'p>>,
}

/// An allocation, or a call to a helper that takes a spare cell.
pub(super) struct Consumer {
    pub role: Role,
    pub context: Context,
    pub wanted: Wanted,
    pub served: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Alloc(usize),
    Call(usize),
}

impl Insertion<'_, '_> {
    pub fn plan(mut self, may_take_spare: bool) -> Result<InstancePlan, Failure> {
        let trace = &*self.cells.trace;
        let (released, choice) = (trace.events.released.clone(), trace.events.choice);
        let mut plan = InstancePlan {
            allocs: unplanned_allocs(trace),
            calls: unplanned_calls(trace),
            released,
            choice,
            is_deep: self.waits.as_ref().is_some_and(|waits| waits.is_deep),
            ..InstancePlan::default()
        };
        let mut consumers = self.consumers();
        self.meet_demands(&mut consumers, &mut plan);
        for (index, call) in plan.calls.iter_mut().enumerate() {
            call.flags.retain(|passed| self.plans[call.target].used.has(passed.flag));
            call.flags.extend(self.call_flags(index, &mut call.kept));
        }
        self.give_matched_cells(&mut consumers, &mut plan);
        if may_take_spare && self.appetite >= Appetite::Gainful && self.is_small_helper() {
            self.give_spare(&consumers, &mut plan);
        }
        (plan.forced, plan.results) = (self.cells.forced(&self.program.source), results(&mut self.cells));

        plan.forced_cells = self.cells.forced_cells();
        plan.steps = self.steps.iter().filter(|step| self.can_loop(step, &plan)).copied().cloned().collect();
        for alloc in &mut plan.allocs {
            let needed = alloc.outcome.as_ref().ok().and_then(|(gift, _)| gift.waiting.needs_loop);
            if self.only_carries(alloc.site) {
                alloc.outcome = Err(Decline::Carrier);
            } else if let Some(call) = needed.filter(|&call| plan.steps.iter().all(|step| step.call != call))
            {
                alloc.outcome = Err(Decline::Stack(call));
            }
        }

        let gifts =
            plan.allocs.iter().filter_map(|alloc| alloc.outcome.as_ref().ok()).map(|(gift, _)| gift.guard);
        let passed = plan.calls.iter().flat_map(CallPlan::passed).map(|passed| passed.1);
        let guards = gifts.chain(passed).chain(plan.choice.map(|choice| choice.guard));
        plan.used =
            guards.filter_map(Guard::flags).fold(plan.used.union(plan.demanded.flags()), Flags::union);
        if self.cells.trace.heap.names.is_exhausted() { Err(Failure::Budget) } else { Ok(plan) }
    }

    fn consumers(&self) -> Vec<Consumer> {
        let (events, types) = (&self.cells.trace.events, &self.program.types);
        let allocs = events
            .allocs
            .iter()
            .enumerate()
            .filter(|(_, event)| event.literal.is_none() && !self.only_carries(event.site))
            .filter_map(|(index, event)| {
                let constructor = self.program.source.allocs[event.site].constructor;
                let (kind, fields) = (
                    Kind { ty: event.ty, constructor: constructor.index },
                    event.fields.iter().copied().map(Some).collect(),
                );
                Some((
                    Role::Alloc(index),
                    event.context,
                    Wanted { layout: types.constructor(constructor).layout?, kind, fields },
                ))
            });
        let calls = events.calls.iter().enumerate().filter(|(_, event)| event.call.direct).filter_map(
            |(index, event)| {
                let spare = self.plans[event.call.target].spare.as_ref()?;
                self.open_reference(event.call.callee)
                    .filter(|reference| reference.extensible && reference.route.is_empty())?;
                // Stdlib's own function is better than our form of it with nothing but a spare cell.
                let library = |function| self.program.source.in_library(function);
                (library(self.program.instances[event.call.target].function)
                    == library(self.instance.function))
                .then_some(())?;
                let fields =
                    spare.expects.iter().map(|parameter| Some(event.arguments[(*parameter)?])).collect();
                Some((
                    Role::Call(index),
                    event.context,
                    Wanted { layout: types.layout(spare.kind)?, kind: spare.kind, fields },
                ))
            },
        );
        let consumer = |(role, context, wanted)| Consumer { role, context, wanted, served: false };
        allocs.chain(calls).filter(|found| !found.1.in_guard).map(consumer).collect()
    }

    /// Serves the pairs of a consumer and a cell in its scope in the order of their cost.
    ///
    /// A cell of another type comes last. The dead cell of the right type would still point to it, and
    /// once that is old, the collector would keep every later state that it leads to.
    fn give_matched_cells(&mut self, consumers: &mut [Consumer], plan: &mut InstancePlan) {
        let trace = &*self.cells.trace;
        let mut pairs = Vec::new();
        for (index, Consumer { role, context, wanted, .. }) in consumers.iter().enumerate() {
            for (distance, holder) in trace.holders(*context).enumerate() {
                let held = &trace.events.holders[holder];
                let fits = matches!(role, Role::Alloc(_)) || fits_helper(trace, held.kind, wanted.kind);
                if fits
                    && !self.is_step_result(held.donor)
                    && self.program.types.layout(held.kind) == Some(wanted.layout)
                    && !held.root.names.is_empty()
                {
                    pairs.push((
                        self.program.types.decl_of(held.kind.ty)
                            != self.program.types.decl_of(wanted.kind.ty),
                        cost(&stores(trace, held.kind, &held.fields, wanted)),
                        distance,
                        index,
                        holder,
                    ));
                }
            }
        }
        pairs.sort();
        self.cells.trace.heap.names.spend(pairs.len());
        for (.., index, holder) in pairs {
            let consumer = &mut consumers[index];
            if consumer.served || self.cells.trace.heap.names.is_exhausted() {
                continue;
            }
            let held = self.cells.trace.events.holders[holder].clone();
            match (self.take(consumer, holder), consumer.role) {
                (Ok(gift), _) => {
                    consumer.served = true;
                    self.serve(consumer, gift, held.kind, &held.fields, &[], plan);
                }
                (Err(why), Role::Alloc(index)) => {
                    let alloc = &mut plan.allocs[index];
                    if alloc.outcome.as_ref().err().is_none_or(|&known| known < why) {
                        (alloc.outcome, alloc.candidate) = (Err(why), Some(held.donor));
                    }
                }
                (Err(_), Role::Call(_)) => {}
            }
        }
    }

    pub(super) fn take(&mut self, consumer: &Consumer, holder: usize) -> Result<Gift, Decline> {
        let held = &self.cells.trace.events.holders[holder];
        let (donor, kind, cells, point) =
            (held.donor, held.kind, held.root.names.clone(), consumer.context.point);
        let origin = match donor {
            Donor::Matched(cell) => self.program.source.cells[cell].places[0].span,
            _ => Span::default(),
        };
        let around = self.cells.around(point);
        let mut guard = self.cells.dead(kind, &cells, point, &around, origin)?;
        if let Role::Call(index) = consumer.role {
            let Trace { events, heap, .. } = &mut *self.cells.trace;
            let arguments = events.calls[index].slots.iter().filter(|slot| slot.0 == kind);
            guard &=
                Guard::all(arguments.map(|slot| {
                    heap.names.disjoint(&cells, &slot.1.names, Purpose::Freeing(point.position))
                }));
        }
        guard &= self.cells.untaken(kind, &cells, point, point, &around);
        if guard == Guard::NEVER {
            return Err(Decline::Taken(self.cells.taker(&self.program.source, kind, &cells, point, &around)));
        }
        afford(self.appetite, guard)?;
        if self.copies_literals(kind, &cells) {
            return Err(Decline::CopiesLiterals);
        }
        let trace = &*self.cells.trace;
        let (wanted, held) = (&consumer.wanted, &trace.events.holders[holder]);
        // A helper takes a spare cell only if it was chosen itself.
        let appetite = match (self.appetite, consumer.role) {
            (Appetite::Helping, Role::Call(_)) => Appetite::Gainful,
            (appetite, _) => appetite,
        };
        if appetite == Appetite::Helping {
            let switch = self.program.source.functions[self.instance.function].switch;
            return Err(if switch == Some(Switch::Unaffordable) {
                Decline::Growth
            } else {
                Decline::Unchosen
            });
        }
        judge(appetite, trace, held, &stores(trace, kind, &held.fields, wanted), wanted)?;
        let site =
            if let Role::Alloc(index) = consumer.role { Some(trace.events.allocs[index].site) } else { None };
        let step = site.and_then(|site| self.steps.iter().copied().find(|step| self.is_moved(site, step)));
        let is_moved = step.is_some();
        let early = consumer.context.step.filter(|_| is_moved).filter(|&early| {
            // A cell reads the record before its own `with` before it is written.
            let with = site.map(|site| &self.program.source.allocs[site]).filter(|site| site.base.is_some());
            let is_done = |span| {
                step.is_some_and(|step| step.hoists(span)) || with.is_some_and(|site| site.span == span)
            };
            let dead = self
                .cells
                .dead_once_done(kind, &cells, early, &self.cells.around(early), origin, is_done)
                .unwrap_or(Guard::NEVER);
            guard & dead & self.cells.untaken(kind, &cells, point, early, &around) == guard
        });
        // A form of a Stdlib function counts on its loop for constant stack.
        if is_moved && early.is_none() && self.program.source.counts_on_loop(self.instance.function) {
            return Err(Decline::StillUsed(Span::default()));
        }
        let waiting = self.wait(consumer, holder, early.and(step), guard)?;
        self.cells.free(kind, &cells, point, early.unwrap_or(point), guard);
        waiting.reads_late_since.inspect(|&since| self.cells.trust_operands(kind, since));
        Ok(Gift { donor, guard, early: early.is_some(), waiting, sources: self.cells.sources(&cells) })
    }

    /// Whether a cell that is dead under `guard` costs no space until its consumer takes it.
    fn wait(
        &mut self,
        consumer: &Consumer,
        holder: usize,
        step: Option<&Step>,
        guard: Guard,
    ) -> Result<Waiting, Decline> {
        let (events, point) = (&self.cells.trace.events, consumer.context.point);
        let alloc = if let Role::Alloc(index) = consumer.role { Some(&events.allocs[index]) } else { None };
        let holding = Holding { holder: &events.holders[holder], point, alloc, step };
        let (kind, cells) = (holding.holder.kind, holding.holder.root.names.clone());
        let Some(waits) = &mut self.waits else { return Ok(Waiting::default()) };
        let waiting = waits.allow(self.cells.trace, &holding)?;
        if let Some((_, call)) = waiting.parks {
            let dead = self.cells.dead(kind, &cells, call, &self.cells.around(call), Span::default())?;
            if guard & dead != guard {
                return Err(Decline::Stack(Span::default()));
            }
        }
        Ok(waiting)
    }

    /// `assumed` is what the fields hold under the flags `Holds`.
    pub(super) fn serve(
        &self,
        consumer: &Consumer,
        gift: Gift,
        kind: Kind,
        contents: &[Content],
        assumed: &[Content],
        plan: &mut InstancePlan,
    ) {
        let trace = &*self.cells.trace;
        let kept = |contents: &[Content], field: usize| {
            contents.get(field).is_some_and(|&old| is_unchanged(trace, old, consumer.wanted.fields[field]))
        };
        let unchanged = |field: usize| match (kept(contents, field), kept(assumed, field)) {
            (true, _) => Guard::ALWAYS,
            (_, true) => Flag::Holds(field).into(),
            _ => Guard::NEVER,
        };
        match consumer.role {
            Role::Alloc(index) => {
                let stores: Vec<(Store, Guard)> = stores(trace, kind, contents, &consumer.wanted)
                    .into_iter()
                    .map(|store| (store, unchanged(store.field)))
                    .collect();
                plan.used = stores.iter().filter_map(|store| store.1.flags()).fold(plan.used, Flags::union);
                let (alloc, spare) = (&mut plan.allocs[index], gift.donor == Donor::Spare);
                alloc.unmatched =
                    std::mem::replace(&mut alloc.outcome, Ok((gift, stores))).err().filter(|_| spare);
            }
            Role::Call(index) => {
                let holds = (0..contents.len()).map(|field| Passed {
                    flag: Flag::Holds(field),
                    guard: gift.guard & unchanged(field),
                    sources: Vec::new(),
                });
                plan.calls[index].flags.extend(holds.filter(|passed| passed.guard != Guard::NEVER));
                plan.calls[index].spare = Some(gift.into());
            }
        }
    }
}
