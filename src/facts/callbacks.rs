//! Which parameters of a function are only ever called, so that a closure is not needed there.

use super::item_map::{CallSite, ItemMap};
use super::iterators::{ITERATORS, Iterator};
use crate::front::decls::Label;
use crate::front::ids::{GlobalId, UnitId};
use crate::front::syntax::Node;
use crate::front::tree::{ExprId, LambdaId, LocalId, Name};
use crate::front::values::{GateForm, Meaning};
use crate::front::{LIBRARY, Project};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The most captures that go beside a callback to a copy, which calls it through a closure. Any receiver takes so many.
pub const MAX_FOR_A_COPY: usize = 3;

/// A function that may be given a callback.
#[derive(Clone, Copy)]
pub enum Receiver {
    Stdlib(&'static Iterator),
    Own(GlobalId),
}

pub struct Callbacks<'p> {
    project: &'p Project<'p>,
    /// For each parameter of a function of the project, whether it is only called.
    known: RefCell<FxHashMap<GlobalId, Rc<[bool]>>>,
}

impl<'p> Callbacks<'p> {
    pub fn of(project: &'p Project<'p>) -> Self {
        Self { project, known: RefCell::default() }
    }

    /// `node` is the text of the name.
    pub fn receiver(&self, name: &Name, node: Node) -> Option<Receiver> {
        let find =
            |module: &str, name: &str| ITERATORS.iter().find(|one| (one.module, one.name) == (module, name));
        match &name.value()?.meaning {
            Meaning::Function(id, _) if id.unit != UnitId::LIBRARY => Some(Receiver::Own(*id)),
            Meaning::Function(id, route) => {
                let (item, lambda) = self.project.function(*id)?;
                let own = item.tree.node(item.code.lambdas[lambda].node).field("pattern")?;
                let iterator = find(LIBRARY[item.item.file.0].plain_module()?, own.name())?;
                // A signature may hide that the argument is a list.
                let shows_types = |&gate| match self.project.gate(gate) {
                    gate if iterator.needs_fold() => {
                        matches!(gate.form, GateForm::Functor { .. }) && !gate.closed
                    }
                    gate => matches!(gate.form, GateForm::Alias { .. }),
                };
                route.iter().all(shows_types).then_some(Receiver::Stdlib(iterator))
            }
            Meaning::Declared if name.from_stdlib => {
                let (module, last) = node.split_path();
                find(module?.compact().trim_start_matches("Stdlib."), last.text()).map(Receiver::Stdlib)
            }
            _ => None,
        }
    }

    /// For each of its parameters.
    pub fn calls(&self, receiver: Receiver) -> Rc<[bool]> {
        let id = match receiver {
            Receiver::Stdlib(iterator) => {
                return (0..iterator.parameters.len()).map(|index| iterator.calls(index)).collect();
            }
            Receiver::Own(id) => id,
        };
        if let Some(known) = self.known.borrow().get(&id) {
            return known.clone();
        }
        let found: Rc<[bool]> = self.project.function(id).map_or(Rc::new([]), |(item, lambda)| {
            let (written, types) = (&item.code.lambdas[lambda], &item.typing.lambdas[lambda].parameters);
            let is_function = |index: usize| item.typing.table.arrows(types[index]).next().is_some();
            let map = (0..types.len()).any(is_function).then(|| ItemMap::of(item));
            let is_called = |index: usize| {
                let parameter =
                    written.parameters().nth(index).filter(|own| !matches!(own.label, Label::Optional(_)))?;
                let local = item.code.plain_variable(parameter.pattern).filter(|_| is_function(index))?;
                Some(self.is_only_called(map.as_ref()?, local, (lambda, index)))
            };
            (0..types.len()).map(|index| is_called(index) == Some(true)).collect()
        });
        self.known.borrow_mut().insert(id, found.clone());
        found
    }

    fn is_only_called(&self, map: &ItemMap, local: LocalId, (function, index): (LambdaId, usize)) -> bool {
        let is_own = |site: &CallSite| {
            map.item.code.local(site.callee).is_some_and(|callee| Some(callee) == map.homes[function].name)
                && site.arguments.len() == map.item.code.lambdas[function].arity()
        };
        let is_called = |id| {
            map.call(id).is_some()
                || self.takes(map, id)
                || map.receiver(id).is_some_and(|(site, at)| at == index && is_own(&site))
        };
        let is_brief = |id| {
            map.owners(map.places[id].owner)
                .take_while(|&owner| owner != function)
                .all(|owner| self.stays_inside(map, owner))
        };
        !map.uses(local).is_empty()
            && map.uses(local).iter().all(|&id| {
                // A pun, as in `~f`, can only be passed on as it is.
                map.is_plain_use(id, local)
                    && (map.item.node(id).kind() == "value_path"
                        || !map.places[id].is_dead && map.call(id).is_none())
                    && (map.places[id].is_dead || is_called(id) && is_brief(id))
            })
    }

    /// Whether a node is an argument that its callee only calls.
    pub fn takes(&self, map: &ItemMap, argument: ExprId) -> bool {
        map.receiver(argument).is_some_and(|(site, index)| {
            let receiver = map
                .item
                .code
                .name(site.callee)
                .and_then(|name| self.receiver(name, map.item.node(site.callee)));
            receiver
                .map(|receiver| self.calls(receiver))
                .is_some_and(|calls| calls.len() == site.arguments.len() && calls[index])
        })
    }

    /// Whether a function inside another is only called, there or by a receiver.
    pub fn stays_inside(&self, map: &ItemMap, id: LambdaId) -> bool {
        let is_called = |id| map.call(id).is_some() || self.takes(map, id);
        match (map.homes[id].name, map.homes[id].expr) {
            (Some(local), _) => map
                .uses(local)
                .iter()
                .all(|&id| map.places[id].is_dead || map.is_plain_use(id, local) && is_called(id)),
            (None, expr) => expr.is_some_and(|expr| map.places[expr].is_dead || is_called(expr)),
        }
    }
}
