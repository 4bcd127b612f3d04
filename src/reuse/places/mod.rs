//! Finds the mutable places that own their map or set, so that `seen := S.add x !seen` may update it in place.
//!
//! `facts::places` has seen that a place only ever gets `empty`, or an update of what it held. It owns that if:
//!
//! - each read of it is only looked at, and is over before the next update (`borrows`);
//! - no function that unknown code may call leads to it. So no signal handler, finaliser, effect handler, thread or
//!   domain can see it, and an unknown call can't update it;
//! - where an exception may leave an update half done, no handler catches that while the place can still be named.

mod borrows;

use crate::facts::Forfeit;
use crate::facts::places::Text;
use crate::reuse::core::{Form, FunctionId, Instance, InstanceId, Owner, Owners, Program};
use borrows::Borrows;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Candidates {
    pub places: Vec<Owner>,
    /// The assignments to the places that are given up already.
    pub forfeits: Vec<(Text, Forfeit)>,
    /// The functions of a structure that unknown code may call.
    pub exposed: FxHashSet<FunctionId>,
}

/// Who calls whom.
#[derive(Default)]
struct Graph {
    callers: FxHashMap<InstanceId, Vec<InstanceId>>,
    instances: FxHashMap<FunctionId, Vec<InstanceId>>,
    exposed: FxHashSet<InstanceId>,
    /// For each candidate, the instances that read it.
    readers: Vec<Vec<InstanceId>>,
    /// Those of a `ref` that is followed as a variable, and so is no place.
    assignments: FxHashSet<Text>,
}

pub fn owners(program: &Program, candidates: Candidates) -> Owners {
    if candidates.places.is_empty() && candidates.forfeits.is_empty() {
        return Owners::default();
    }
    let graph = Graph::of(program, &candidates);
    let (Candidates { places, mut forfeits, .. }, mut owners) = (candidates, Vec::new());
    for (place, readers) in places.into_iter().zip(&graph.readers) {
        match graph.forfeit(program, &place, readers) {
            None => owners.push(place),
            Some(forfeit) => forfeits.extend(place.stores.iter().map(|&store| (store, forfeit))),
        }
    }
    forfeits.retain(|(store, _)| !graph.assignments.contains(store));
    Owners { forfeits, ..Owners::of(owners) }
}

/// Whether a handler of the instance stands around an update, or around a call that leads to one.
fn catches_an_update(instance: &Instance, place: &Owner, updaters: &FxHashSet<InstanceId>) -> bool {
    let mut catches = false;
    instance.body.walk(&mut |expr| {
        if let Form::Match(guarded, arms) = &expr.form
            && arms.iter().any(|arm| arm.handler)
        {
            guarded.walk(&mut |part| {
                catches |= matches!(&part.form, Form::Call(call) if updaters.contains(&call.target)
                    || instance.reference(call.callee).is_some_and(|id| place.updates.contains(&id)));
            });
        }
    });
    catches
}

impl Graph {
    fn of(program: &Program, Candidates { places, exposed, .. }: &Candidates) -> Self {
        let reads = places
            .iter()
            .enumerate()
            .flat_map(|(index, place)| place.reads.iter().map(move |&read| (read, index)));
        let (reads, mut graph) = (
            FxHashMap::from_iter(reads),
            Self { readers: vec![Vec::new(); places.len()], ..Self::default() },
        );
        for (id, instance) in program.instances.iter() {
            let file = program.source.item_of(instance.function).file;
            graph.instances.entry(instance.function).or_default().push(id);
            graph.exposed.extend(exposed.contains(&instance.function).then_some(id));
            instance.body.walk(&mut |expr| match &expr.form {
                Form::Call(call) => graph.callers.entry(call.target).or_default().push(id),
                Form::Assign(..) => _ = graph.assignments.insert((file, expr.span)),
                Form::Release(closures) => {
                    graph.exposed.extend(closures.iter().map(|&closure| instance.target(closure)))
                }
                _ => _ = reads.get(&(file, expr.span)).inspect(|&&place| graph.readers[place].push(id)),
            });
        }
        graph.readers.iter_mut().for_each(Vec::dedup);
        graph
    }

    fn forfeit(&self, program: &Program, place: &Owner, readers: &[InstanceId]) -> Option<Forfeit> {
        let instances = |function| self.instances.get(&function).into_iter().flatten().copied();
        let lent = place
            .borrowers
            .iter()
            .flat_map(|&(function, last)| instances(function).map(move |id| (id, last)));
        let users = readers.iter().copied().chain(lent.clone().map(|own| own.0));
        if !self.leading_to(program, place, users).is_disjoint(&self.exposed) {
            return Some(Forfeit::Exposed);
        }
        let updaters = place.updates.iter().flat_map(|&id| instances(program.source.references[id].function));
        let updaters = self.leading_to(program, place, updaters);
        let mut on_the_way = updaters.iter().copied().chain(place.home.into_iter().flat_map(instances));
        if place.may_be_interrupted
            && on_the_way.any(|id| catches_an_update(&program.instances[id], place, &updaters))
        {
            return Some(Forfeit::Handler);
        }
        let mut borrows = Borrows::new(program, place, updaters);
        let are_brief = readers.iter().all(|&id| borrows.are_brief_in(id))
            && lent.into_iter().all(|(id, last)| borrows.is_brief_loan(id, last))
            && borrows.has_seen_every_read();
        (!are_brief).then_some(Forfeit::Read)
    }

    /// These instances and their callers. A call of a local place's home makes another place, unless it is given a
    /// closure, which may hold this one.
    fn leading_to(
        &self,
        program: &Program,
        place: &Owner,
        start: impl Iterator<Item = InstanceId>,
    ) -> FxHashSet<InstanceId> {
        let (mut found, mut pending) = (FxHashSet::default(), Vec::from_iter(start));
        while let Some(id) = pending.pop() {
            let instance = &program.instances[id];
            if !(Some(instance.function) == place.home && instance.closures.is_empty()) && found.insert(id) {
                pending.extend(self.callers.get(&id).into_iter().flatten());
            }
        }
        found
    }
}
