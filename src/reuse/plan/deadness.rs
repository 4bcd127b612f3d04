//! The preservation constraints: when may these cells be freed at this point?
//!
//! They must be owned, and disjoint from all that is used later, returned, escaped or freed elsewhere
//! on the same run.

use super::symbolic::{Decline, Source};
use crate::front::syntax::Span;
use crate::reuse::analysis::{Access, Around, Guard, Meaning, Name, Point, Position, Purpose, Trace, Union};
use crate::reuse::core::{CellId, Donor, Kind, SourceMap, Var};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;

struct Freed {
    point: Point,
    /// The earliest point at which they may be written, which a loop moves forward.
    since: Point,
    names: Union,
    /// When the variables that are read late from these cells must be forced.
    forcing: Guard,
    /// Another name that a variable gets here is gone before the write.
    operands: Range<Position>,
}

pub struct Deadness<'a, 'p> {
    pub trace: &'a mut Trace<'p>,
    freed: FxHashMap<Kind, Vec<Freed>>,
}

impl<'a, 'p> Deadness<'a, 'p> {
    pub fn new(trace: &'a mut Trace<'p>) -> Self {
        Self { trace, freed: FxHashMap::default() }
    }

    pub fn around(&self, point: Point) -> Around {
        self.trace.heap.timeline.around(point)
    }

    /// The guard under which the cells are ours and nothing needs them after `point`.
    pub fn dead(
        &mut self,
        kind: Kind,
        cells: &[Name],
        point: Point,
        around: &Around,
        origin: Span,
    ) -> Result<Guard, Decline> {
        self.dead_once_done(kind, cells, point, around, origin, |_| false)
    }

    /// As `dead`, where the code that `is_done` has already read them.
    pub fn dead_once_done(
        &mut self,
        kind: Kind,
        cells: &[Name],
        point: Point,
        around: &Around,
        origin: Span,
        is_done: impl Fn(Span) -> bool,
    ) -> Result<Guard, Decline> {
        let mut guard = self.trace.ownership.of(cells);
        if guard == Guard::NEVER {
            return Err(Decline::NotOurs(origin));
        }
        let heap = &mut self.trace.heap;
        let ranges = around
            .after
            .iter()
            .map(|range| (range, true))
            .chain(around.before.iter().map(|range| (range, false)));
        for (range, after) in ranges {
            let touches = heap.timeline.touches(kind, range);
            heap.names.spend(1 + touches.len());
            for touch in
                touches.iter().filter(|touch| touch.access == Access::Escape || after && !is_done(touch.span))
            {
                guard &= heap.names.disjoint(cells, &touch.names, Purpose::Freeing(point.position));
                if guard == Guard::NEVER {
                    return Err(if touch.access == Access::Escape {
                        Decline::Escapes(touch.span)
                    } else {
                        Decline::StillUsed(touch.span)
                    });
                }
            }
        }
        Ok(guard)
    }

    /// The guard under which nothing else frees the cells on a run that reaches `point`.
    pub fn untaken(
        &mut self,
        kind: Kind,
        cells: &[Name],
        point: Point,
        since: Point,
        around: &Around,
    ) -> Guard {
        let (freed, names) =
            (self.freed.get(&kind).map_or(&[][..], Vec::as_slice), &mut self.trace.heap.names);
        names.spend(freed.len());
        let rivals = freed
            .iter()
            .filter(|other| other.point.position == point.position || around.includes(other.point.position));
        Guard::all(rivals.map(|other| {
            names.disjoint(cells, &other.names, Purpose::Freeing(since.position.min(other.since.position)))
        }))
    }

    pub fn free(&mut self, kind: Kind, cells: &[Name], point: Point, since: Point, forcing: Guard) {
        self.freed.entry(kind).or_default().push(Freed {
            point,
            since,
            names: cells.into(),
            forcing,
            operands: 0..0,
        });
    }

    /// Says that the last cells to be freed go to an allocation whose operands start at `since`.
    pub fn trust_operands(&mut self, kind: Kind, since: Position) {
        if let Some(last) = self.freed.get_mut(&kind).and_then(|all| all.last_mut()) {
            last.operands = since..last.point.position;
        }
    }

    /// The allocation or call that frees these cells first, once `untaken` has found that one does.
    pub fn taker(
        &mut self,
        source: &SourceMap,
        kind: Kind,
        cells: &[Name],
        point: Point,
        around: &Around,
    ) -> Span {
        let Trace { heap, events, .. } = &mut *self.trace;
        let rival = self.freed.get(&kind).into_iter().flatten().find(|other| {
            let purpose = Purpose::Freeing(point.position.min(other.point.position));
            around.includes(other.point.position)
                && heap.names.disjoint(cells, &other.names, purpose) == Guard::NEVER
        });
        let Some(at) = rival.map(|rival| rival.point.position) else { return Span::default() };
        let alloc = events.allocs.binary_search_by_key(&at, |event| event.context.point.position);
        let call = events.calls.binary_search_by_key(&at, |event| event.context.point.position);
        let alloc = alloc.map(|index| source.allocs[events.allocs[index].site].span);
        alloc.or(call.map(|index| events.calls[index].span)).unwrap_or_default()
    }

    /// The variables that are used after a cell that they are read from may have been overwritten.
    pub fn forced(&mut self, source: &SourceMap) -> Vec<(Var, Guard)> {
        let Trace { heap, events, .. } = &mut *self.trace;
        let mut forced = Vec::new();
        for (kind, freed) in
            self.freed.iter().flat_map(|(kind, all)| all.iter().map(move |freed| (kind, freed)))
        {
            let around = heap.timeline.around(freed.since);
            heap.names.spend(events.late_reads.len());
            for (&var, late) in
                events.late_reads.iter().filter(|late| source.variables[*late.0].scope.is_some())
            {
                let cells: Union =
                    late.cells.iter().filter(|cell| cell.0 == *kind).map(|cell| cell.1).collect();
                if cells.is_empty()
                    || !(late.aliases.iter().any(|at| !freed.operands.contains(at))
                        || late.uses.iter().any(|&position| around.is_after(position)))
                {
                    continue;
                }
                let apart = heap.names.disjoint(&freed.names, &cells, Purpose::Freeing(freed.since.position));
                if !freed.forcing.flags().is_some_and(|set| apart.holds(set)) {
                    forced.push((var, freed.forcing));
                }
            }
        }
        forced
    }

    /// The matched cells that lie inside one that is freed somewhere.
    pub fn forced_cells(&mut self) -> Vec<CellId> {
        let Trace { heap, events, .. } = &mut *self.trace;
        let mut is_freed = |&(kind, name): &(Kind, Name)| {
            let mut all = self.freed.get(&kind).into_iter().flatten();
            all.any(|freed| {
                heap.names.disjoint(&freed.names, &[name], Purpose::Freeing(freed.since.position))
                    != Guard::ALWAYS
            })
        };
        let inner = events.holders.iter().filter(|holder| holder.above.iter().any(&mut is_freed));
        let cells: BTreeSet<_> = inner
            .filter_map(|holder| if let Donor::Matched(cell) = holder.donor { Some(cell) } else { None })
            .collect();
        cells.into_iter().collect()
    }

    /// What must allocate mutable blocks for these cells to be ours.
    pub fn sources(&mut self, cells: &[Name]) -> Vec<Source> {
        let names = &mut self.trace.heap.names;
        let all = names.expand(cells.iter().copied(), Name::SHARED, true);
        let source = |name| match *names.meaning(name) {
            Meaning::Fresh(site) => site.map(Source::Alloc),
            Meaning::Literal(site, _) => site.map(Source::Literal),
            Meaning::Result { call, .. } => {
                call.map(|(callee, slot)| Source::Result(callee.target, slot, callee.reference))
            }
            _ => None,
        };
        all.into_iter().filter_map(source).collect()
    }
}
