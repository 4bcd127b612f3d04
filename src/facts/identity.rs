//! Which functions are only ever run, so that no `==` can tell one from a copy of it.

use super::item_map::ItemMap;
use crate::front::Project;
use crate::front::decls::Template;
use crate::front::ids::UnitId;
use crate::front::tree::{ExprId, ExprKind, LambdaId, LocalId, Name, Target};
use crate::front::typing::Given;
use crate::front::values::Scheme;
use rustc_hash::FxHashMap;

/// A variable of an item.
type Key = (UnitId, usize, LocalId);

pub struct Identities<'p> {
    project: &'p Project<'p>,
    known: FxHashMap<Key, bool>,
    /// Those that are only run if the ones that are still being looked at are.
    assumed: Vec<Key>,
}

impl<'p> Identities<'p> {
    pub fn of(project: &'p Project<'p>) -> Self {
        Self { project, known: FxHashMap::default(), assumed: Vec::new() }
    }

    pub fn is_function_hidden(&mut self, map: &ItemMap, id: LambdaId) -> bool {
        let home = map.homes[id];
        match (home.name, home.expr.map(|expr| (expr, &map.item.code.exprs[expr].kind))) {
            (Some(local), _) => self.is_variable_hidden(map, local),
            (_, Some((_, ExprKind::Bind(bind)))) => {
                bind.values.len() == 1 && self.only_runs(map, &bind.operator, 1)
            }
            (_, expr) => expr.is_some_and(|expr| self.is_hidden(map, expr.0)),
        }
    }

    /// Whether the function that a node gives is called there, or goes only to code that calls it.
    pub fn is_hidden(&mut self, map: &ItemMap, id: ExprId) -> bool {
        let code = map.item.code;
        match map.places[id].parent.map(|parent| (parent, &code.exprs[parent].kind)) {
            _ if map.places[id].is_dead => true,
            _ if map.places[id].is_opaque => false,
            Some((_, ExprKind::Apply(application))) if application.callee == id => true,
            Some((_, ExprKind::Pipe(pipe))) if pipe.function == id => true,
            // As in `l |> map ~f`, where the list comes first.
            Some((parent, ExprKind::Apply(application)))
                if let Some(call) = map.item.typing.call(parent).filter(|call| !call.is_gapless()) =>
            {
                let index =
                    call.slots.iter().position(|slot| matches!(slot.1, Given::Argument(own) if own == id));
                code.name(application.callee)
                    .zip(index)
                    .is_some_and(|(name, index)| self.only_runs(map, name, index))
            }
            Some((parent, ExprKind::Annotated(..) | ExprKind::Open(_))) => self.is_hidden(map, parent),
            Some((parent, ExprKind::If(..))) if code.dead_branch(parent).is_some() => {
                self.is_hidden(map, parent)
            }
            Some((_, ExprKind::Let(definition, _))) => {
                let bound = definition.values.iter().find(|binding| binding.value == id);
                bound
                    .and_then(|binding| code.plain_variable(binding.pattern))
                    .is_some_and(|local| self.is_variable_hidden(map, local))
            }
            _ => map.receiver(id).is_some_and(|(site, index)| match &code.exprs[site.callee].kind {
                ExprKind::Name(name) => self.only_runs(map, name, index),
                ExprKind::Lambda(lambda) => self.is_parameter_hidden(map, *lambda, index),
                _ => false,
            }),
        }
    }

    /// Whether a function does nothing with one of its arguments but call it.
    fn only_runs(&mut self, map: &ItemMap, name: &Name, index: usize) -> bool {
        let project = self.project;
        match (&name.target, name.function().map(|function| function.0)) {
            (Target::Local(local), _) => {
                map.lambda_of(*local).is_some_and(|id| self.is_parameter_hidden(map, id, index))
            }
            (_, Some(id)) if let Some((item, lambda)) = project.function(id) => {
                let local = item.code.lambdas[lambda]
                    .parameters()
                    .nth(index)
                    .and_then(|own| item.code.plain_variable(own.pattern));
                let known = local
                    .map_or(Some(false), |local| self.known.get(&(item.unit, item.index, local)).copied());
                known.unwrap_or_else(|| self.is_parameter_hidden(&ItemMap::of(item), lambda, index))
            }
            // No function of Stdlib compares or returns an argument that it declares to be a function.
            _ => name.value().filter(|_| name.from_stdlib).is_some_and(|value| {
                let Scheme::Declared(written) = &value.ty else { return false };
                let mut arrows = std::iter::successors(arrow(&written.template), |earlier| arrow(&earlier.1));
                arrows.nth(index).is_some_and(|parts| arrow(&parts.0).is_some())
            }),
        }
    }

    fn is_parameter_hidden(&mut self, map: &ItemMap, id: LambdaId, index: usize) -> bool {
        let parameter = map.item.code.lambdas[id].parameters().nth(index);
        parameter
            .and_then(|own| map.item.code.plain_variable(own.pattern))
            .is_some_and(|local| self.is_variable_hidden(map, local))
    }

    fn is_variable_hidden(&mut self, map: &ItemMap, local: LocalId) -> bool {
        let (key, before) = ((map.item.unit, map.item.index, local), self.assumed.len());
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        self.known.insert(key, true);
        self.assumed.push(key);
        // As an operator, it is called.
        let is_hidden = map
            .uses(local)
            .iter()
            .all(|&id| matches!(map.item.code.exprs[id].kind, ExprKind::Bind(_)) || self.is_hidden(map, id));
        if !is_hidden {
            self.assumed.drain(before..).for_each(|other| _ = self.known.remove(&other));
            self.known.insert(key, false);
        }
        is_hidden
    }
}

fn arrow(ty: &Template) -> Option<&(Template, Template)> {
    if let Template::Arrow(_, parts) = ty { Some(parts) } else { None }
}
