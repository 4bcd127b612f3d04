//! Which local functions can be lifted, and gain by it.

use crate::facts::{
    CallSite, Callbacks, Capture, Closed, Endings, Frames, ItemMap, MAX_ARGUMENTS, MAX_FOR_A_COPY, Obstacle,
};
use crate::front::Project;
use crate::front::decls::Label;
use crate::front::tree::{ExprId, LambdaId, Parameter};
use crate::front::walk::ids;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// A loop that makes calls saves and restores each capture at every turn, where it did one closure.
const MAX_SPILLED: usize = 6;
/// As many as the common processors have registers for.
const MAX_PARAMETERS: usize = 10;
/// The header, the code and the arity of a closure.
const CLOSURE_WORDS: usize = 3;

pub struct Lifting {
    pub group: Vec<LambdaId>,
    /// Its `let`.
    pub home: ExprId,
    /// The new parameters.
    pub slots: Vec<Slot>,
    /// Every node that names a member.
    pub uses: Vec<ExprId>,
}

#[derive(Clone)]
pub struct Slot {
    pub capture: Capture,
    /// The nodes of the group that name it. There are none if it is only passed on to another lifted function.
    pub uses: Vec<ExprId>,
}

pub struct Decider<'d, 'p> {
    project: &'p Project<'p>,
    map: &'d ItemMap<'p>,
    frames: &'d Frames<'d, 'p>,
    closed: &'d Closed<'p>,
    callbacks: &'d Callbacks<'p>,
    endings: &'d Endings<'p>,
    saves_memory: bool,
    /// The slots of each function that holds nothing, which are none if it never did.
    slots: FxHashMap<LambdaId, Vec<Slot>>,
    jump_ends: RefCell<FxHashMap<LambdaId, Option<ExprId>>>,
}

impl<'d, 'p> Decider<'d, 'p> {
    pub fn new(
        project: &'p Project<'p>,
        map: &'d ItemMap<'p>,
        frames: &'d Frames<'d, 'p>,
        (closed, callbacks, endings): &'d (Closed<'p>, Callbacks<'p>, Endings<'p>),
        saves_memory: bool,
    ) -> Self {
        Self {
            project,
            map,
            frames,
            closed,
            callbacks,
            endings,
            saves_memory,
            slots: FxHashMap::default(),
            jump_ends: RefCell::default(),
        }
    }

    pub fn record(&mut self, lifting: Lifting) {
        self.slots.extend(lifting.group.iter().map(|&member| (member, lifting.slots.clone())));
    }

    /// `None` for functions that allocate no closure, or only one.
    pub fn decide(&mut self, group: &[LambdaId]) -> Option<Result<Lifting, Obstacle>> {
        let (map, slots) = (self.map, self.slots_of(group));
        if slots.as_ref().is_ok_and(Vec::is_empty) {
            self.slots.extend(group.iter().map(|&member| (member, Vec::new())));
            return None;
        }
        let home = map.homes[group[0]].expr.filter(|&home| {
            map.may_repeat(home) && !map.places[home].is_dead && !map.places[home].is_opaque
        })?;
        let uses = Vec::from_iter(
            group.iter().filter_map(|&id| map.homes[id].name).flat_map(|local| map.uses(local)).copied(),
        );
        if !uses.iter().any(|&id| !self.is_inside(group, id) && !map.places[id].is_dead)
            || self.jump_end(group[0]).is_some()
        {
            return None;
        }
        let lifting = slots.map(|slots| Lifting { group: group.into(), home, slots, uses });
        Some(lifting.and_then(|lifting| self.check(&lifting).map(|()| lifting)))
    }

    fn is_inside(&self, group: &[LambdaId], id: ExprId) -> bool {
        group.iter().any(|&member| self.map.item.code.lambdas[member].holds(id))
    }

    fn slots_of(&self, group: &[LambdaId]) -> Result<Vec<Slot>, Obstacle> {
        let (map, captures) = (self.map, self.map.captures(group, self.closed, MAX_PARAMETERS)?);
        let mut slots = Vec::new();
        for (capture, uses) in captures.values {
            map.may_pass(&capture, uses[0], self.project)?;
            slots.push(Slot { capture, uses });
        }
        for callee in captures.functions.iter().filter_map(|named| map.lambda_of(named.0)) {
            for slot in self.slots.get(&callee).ok_or(Obstacle::CallsClosure)? {
                if slots.iter().all(|known| known.capture != slot.capture) {
                    slots.push(Slot { uses: Vec::new(), ..slot.clone() });
                }
            }
        }
        // In one order, so that a call passes each on in the register that has it.
        slots.sort_by(|a, b| a.capture.cmp(&b.capture));
        Ok(slots)
    }

    /// The compiler makes a jump of a function whose calls all go on in one way. This gives the node whose value theirs is.
    fn jump_end(&self, id: LambdaId) -> Option<ExprId> {
        let (map, home) = (self.map, self.map.homes[id]);
        if let Some(&known) = self.jump_ends.borrow().get(&id) {
            return known;
        }
        let end_of = |&name: &ExprId| {
            let mut end =
                map.outwards(self.whole_call(name)?.whole).find(|&part| !map.places[part].is_last)?;
            if map.places[end].is_tail {
                let owner = map.places[end].owner?;
                // The cases of a `function` have no node around them.
                end = if Some(owner) == home.owner { self.last_node(owner)? } else { self.jump_end(owner)? };
            }
            Some(end).filter(|&end| map.places[end].owner == home.owner)
        };
        let uses = home
            .name
            .filter(|_| !home.is_recursive && home.expr.is_some())
            .map_or(&[][..], |local| map.uses(local));
        let first = uses.first().and_then(end_of);
        let end = first.filter(|_| uses.iter().all(|name| end_of(name) == first));
        *self.jump_ends.borrow_mut().entry(id).or_insert(end)
    }

    fn last_node(&self, function: LambdaId) -> Option<ExprId> {
        ids(self.map.item.code.lambdas[function].exprs.clone()).last()
    }

    /// The call at a use of a member, if that has all of its arguments.
    fn whole_call(&self, id: ExprId) -> Option<CallSite> {
        let (map, code) = (self.map, self.map.item.code);
        let (lambda, site) = (&code.lambdas[map.lambda_of(code.local(id)?)?], map.call(id)?);
        let lines_up =
            lambda.parameters().zip(&site.arguments).all(|(parameter, given)| parameter.label == given.0);
        (lines_up && site.arguments.len() >= lambda.arity()).then_some(site)
    }

    /// Whether a use of a member is a callback, alone or with some plain arguments, that `specialise` can take.
    fn is_callback(&self, id: ExprId, slots: usize) -> bool {
        let (map, code) = (self.map, self.map.item.code);
        let (whole, given) =
            map.call(id).map_or((id, Vec::new()), |site| (site.whole, site.given().collect()));
        let lambda =
            code.local(id).and_then(|local| map.lambda_of(local)).map(|lambda| &code.lambdas[lambda]);
        let is_plain = |parameter: &Parameter| code.plain_variable(parameter.pattern).is_some();
        lambda.is_some_and(|lambda| {
            lambda.parameters().all(|own| own.label == Label::None)
                && lambda.parameters().take(given.len()).all(is_plain)
        }) && slots + given.len() <= MAX_FOR_A_COPY
            && given.iter().all(|&argument| code.local(argument).is_some())
            && self.callbacks.takes(map, whole)
    }

    fn check(&self, lifting: &Lifting) -> Result<(), Obstacle> {
        let (map, code, Lifting { group, home, slots, uses }) = (self.map, self.map.item.code, lifting);
        let require = |holds: bool, obstacle| holds.then_some(()).ok_or(obstacle);
        let mut calls = Vec::new();
        for &id in uses {
            require(code.local(id).is_some() && !map.places[id].is_opaque, Obstacle::UsedAsValue)?;
            match self.whole_call(id) {
                // With its slots it is no value, and so has no general type.
                _ if map.places[id].is_dead => {
                    require(map.call(id).is_some() || map.receiver(id).is_some(), Obstacle::UsedAsValue)?
                }
                Some(site) => calls.push(site),
                None => require(self.is_callback(id, slots.len()), Obstacle::UsedAsValue)?,
            }
        }
        let arity = group.iter().map(|&member| code.lambdas[member].arity()).max().unwrap_or(0);
        let count = arity + slots.len();
        require(
            count <= MAX_ARGUMENTS || count <= MAX_PARAMETERS && self.may_use_stack(group),
            Obstacle::Registers,
        )?;
        let members = || group.iter().map(|&member| &code.lambdas[member]);
        require(!members().any(|member| map.item.is_tupled(member)), Obstacle::Cost)?;
        require(
            !members().any(|member| map.item.may_move_its_line(member, &self.project.decls)),
            Obstacle::Written,
        )?;
        require(map.is_shallow(map.places[*home].owner), Obstacle::Nested)?;
        require(!calls.iter().any(|site| map.may_interfere(site.given())), Obstacle::Order)?;

        let is_spilled = |site: &&CallSite| self.frames.follows_a_call(site.whole, Some(*home));
        let mut spilled = calls.iter().filter(is_spilled).map(|site| site.whole);
        require(slots.len() == 1 || !self.enlarges_frames(lifting, &calls), Obstacle::Stack)?;
        let is_repeated = |id: ExprId| self.is_inside(group, id) || map.places[id].is_looped;
        require(
            self.saves_memory || slots.len() <= MAX_SPILLED || !spilled.any(is_repeated),
            Obstacle::Cost,
        )?;
        require(self.growth(lifting).is_some_and(|words| words < CLOSURE_WORDS + slots.len()), Obstacle::Cost)
    }

    /// Whether a recursion along a list would hold the slots where it held one closure.
    fn enlarges_frames(&self, Lifting { group, home, slots, .. }: &Lifting, calls: &[CallSite]) -> bool {
        let (map, around) = (self.map, self.map.places[*home].owner);
        let own_uses = slots.iter().flat_map(|slot| &slot.uses).copied();
        own_uses.chain(self.passing_on(group)).chain(calls.iter().map(|site| site.whole)).any(|id| {
            let inner = map.owners(map.places[id].owner).take_while(|&owner| Some(owner) != around);
            // A `fun` reads the slots from its own closure, as it did the function.
            let mut named = inner.filter(|&owner| map.homes[owner].name.is_some());
            named.any(|function| self.frames.is_held_by(function, id, None))
                || !self.is_inside(group, id)
                    && around.is_some_and(|function| self.frames.is_held_by(function, id, Some(*home)))
        })
    }

    /// Whether no stack can grow if arguments go there. A function's call of itself stays a jump, but one with a default
    /// is two functions.
    fn may_use_stack(&self, group: &[LambdaId]) -> bool {
        let (&[only], map) = (group, self.map) else { return false };
        let has_default = map.item.code.lambdas[only].parameters().any(|own| own.default.is_some());
        !(self.frames.is_deep(Some(only)) || map.homes[only].is_recursive && has_default)
            && self.endings.ends(map, only)
    }

    /// The calls of other lifted functions in a group.
    fn passing_on(&self, group: &[LambdaId]) -> impl Iterator<Item = ExprId> {
        let map = self.map;
        let lifted = self
            .slots
            .iter()
            .filter(|(_, slots)| !slots.is_empty())
            .filter_map(|(&id, _)| map.homes[id].name);
        let uses = lifted.flat_map(|local| map.uses(local)).copied();
        let uses = uses.filter(move |&id| self.is_inside(group, id));
        uses.map(|id| map.call(id).map_or(id, |site| site.whole))
    }

    /// The words that other closures gain by holding the slots in place of the group. `None` if one of those may be
    /// allocated many times for each time that the group's is.
    fn growth(&self, Lifting { group, home, slots, uses }: &Lifting) -> Option<usize> {
        let (map, code, around) = (self.map, self.map.item.code, self.map.places[*home].owner);
        let mut holders = Vec::from_iter(
            uses.iter()
                .flat_map(|&id| map.owners(map.places[id].owner).take_while(|&owner| Some(owner) != around)),
        );
        holders.sort();
        holders.dedup();
        // One that is only called, or is given to an iterator, is likely to lose its closure too.
        holders.retain(|holder| !group.contains(holder) && !self.callbacks.stays_inside(map, *holder));
        let added = |&holder: &LambdaId| {
            let is_held = |slot: &&Slot| matches!(slot.capture, Capture::Local(local) if map.uses(local).iter().any(|&id| code.lambdas[holder].holds(id)));
            let words = (slots.len() - slots.iter().filter(is_held).count()).saturating_sub(1);
            let is_once = map.homes[holder].owner == around
                && map.homes[holder].expr.is_some_and(|id| !map.places[id].is_looped);
            (words == 0 || is_once).then_some(words)
        };
        holders.iter().map(added).sum()
    }
}
