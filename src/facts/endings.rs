//! Which functions can't lead back to their callers by tail calls. A call of one need not stay a tail call.

use super::item_map::ItemMap;
use crate::front::Project;
use crate::front::ids::UnitId;
use crate::front::tree::{ExprId, ExprKind, LambdaId, Name, Target};
use crate::front::types::Shape;
use crate::front::walk::ids;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

pub struct Endings<'p> {
    project: &'p Project<'p>,
    known: RefCell<FxHashMap<(UnitId, usize, LambdaId), bool>>,
}

impl<'p> Endings<'p> {
    pub fn of(project: &'p Project<'p>) -> Self {
        Self { project, known: RefCell::default() }
    }

    /// Whether each of its tail calls is of its own `let rec` group, or of an earlier function that ends too.
    pub fn ends(&self, map: &ItemMap, id: LambdaId) -> bool {
        let key = |id| (map.item.unit, map.item.index, id);
        if let Some(&known) = self.known.borrow().get(&key(id)) {
            return known;
        }
        // Another that leads back to it is not of its group.
        self.known.borrow_mut().insert(key(id), false);
        let group = map.group_of(id);
        let ends = group.iter().all(|&member| {
            let mut own = ids(map.item.code.lambdas[member].exprs.clone());
            own.all(|part: ExprId| {
                let place = map.places[part];
                !place.is_tail
                    || place.is_dead
                    || place.owner != Some(member)
                    || self.is_end(map, part, &group)
            })
        });
        self.known.borrow_mut().insert(key(id), ends);
        ends
    }

    fn is_end(&self, map: &ItemMap, id: ExprId, group: &[LambdaId]) -> bool {
        let code = map.item.code;
        let mut callee = id;
        loop {
            callee = match &code.exprs[callee].kind {
                _ if map.places[callee].is_opaque => return false,
                ExprKind::Apply(application) if code.behaviour(application).is_some() => return true,
                ExprKind::Apply(application) => application.callee,
                ExprKind::Pipe(pipe) => pipe.function,
                ExprKind::Index(indexing) => return indexing.get.from_stdlib,
                ExprKind::Bind(_) | ExprKind::Opaque(_) => return false,
                _ if callee == id => return true,
                ExprKind::Name(name) => return self.call_ends(map, callee, name, group),
                _ => return false,
            };
        }
    }

    fn call_ends(&self, map: &ItemMap, callee: ExprId, name: &Name, group: &[LambdaId]) -> bool {
        let given = map.call(callee).map_or(usize::MAX, |site| site.arguments.len());
        match (&name.target, name.function().and_then(|function| self.project.function(function.0))) {
            (Target::Local(local), _) => map.lambda_of(*local).is_some_and(|id| {
                // One around it calls it.
                let is_around = map.owners(Some(group[0])).skip(1).any(|owner| owner == id);
                given <= map.item.code.lambdas[id].arity()
                    && !is_around
                    && (group.contains(&id) || self.ends(map, id))
            }),
            // Stdlib runs only the functions that it is given.
            _ if name.from_stdlib => {
                let (table, ty) = (&map.item.typing.table, map.item.typing.exprs[callee].ty);
                let is_data = |ty| {
                    !table.is_unknown(ty)
                        && !table.has(ty, |shape| matches!(shape, Shape::Arrow(..) | Shape::Any))
                };
                table.arrows(ty).count() == given
                    && table.arrows(ty).all(|arrow| is_data(arrow.1))
                    && name.function().is_some()
            }
            (_, Some((item, id))) => {
                given <= item.code.lambdas[id].arity() && self.ends(&ItemMap::of(item), id)
            }
            _ => false,
        }
    }
}
