//! The expressions that read, assign or start a place, and the functions of Stdlib that update its tree.

use crate::front::ids::{ConstructorId, GlobalId, UnitId};
use crate::front::tree::{Body, ExprId, ExprKind, LocalId};
use crate::front::typing::Choice;
use crate::front::values::{Behaviour, Meaning};
use crate::front::{LIBRARY, Project, TypedItem};

/// Their forms compare, and call their callback, before they write anything. So no exception leaves one half done.
pub const UPDATES: [(&str, &str); 5] =
    [("Set", "add"), ("Set", "remove"), ("Map", "add"), ("Map", "remove"), ("Map", "update")];

/// A `ref` or an array by its variable, one field of every record of a type, or the array in such a field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Local(UnitId, usize, LocalId),
    Global(GlobalId),
    Field(ConstructorId, usize),
    Items(ConstructorId, usize),
}

impl Key {
    pub fn in_field(constructor: ConstructorId, index: usize) -> [Self; 2] {
        [Self::Field(constructor, index), Self::Items(constructor, index)]
    }
}

pub fn variable(item: TypedItem, id: ExprId) -> Option<Key> {
    match (item.code.local(id), item.code.name(id)?.value().map(|value| &value.meaning)) {
        (Some(local), _) => Some(Key::Local(item.unit, item.index, local)),
        (_, Some(&Meaning::Data(global))) => Some(Key::Global(global)),
        _ => None,
    }
}

/// The place of an array's items, if it is a variable or is read from a field.
pub fn array(item: TypedItem, id: ExprId) -> Option<Key> {
    match (&item.code.exprs[id].kind, &item.typing.exprs.get(id)?.choice) {
        (ExprKind::Field(..), &Choice::Field(constructor, index)) => Some(Key::Items(constructor, index)),
        _ => variable(item, id),
    }
}

/// Of `!r`, `a.(i)` or `r.f`: the place, and the operands that pick its cell.
pub fn read(item: TypedItem, id: ExprId) -> Option<(Key, Vec<ExprId>)> {
    match (&item.code.exprs[id].kind, &item.typing.exprs.get(id)?.choice) {
        (ExprKind::Apply(call), _) if item.code.behaviour(call) == Some(Behaviour::Deref) => {
            Some((variable(item, call.arguments[0].1)?, vec![call.arguments[0].1]))
        }
        (ExprKind::Index(index), _) if index.get.from_stdlib => {
            Some((array(item, index.operands[0])?, index.operands.into()))
        }
        (ExprKind::Field(record, _), &Choice::Field(constructor, index)) => {
            Some((Key::Field(constructor, index), vec![*record]))
        }
        _ => None,
    }
}

/// The same for an assignment, with its value.
pub fn store(item: TypedItem, id: ExprId) -> Option<(Key, ExprId, Vec<ExprId>)> {
    match (&item.code.exprs[id].kind, &item.typing.exprs.get(id)?.choice) {
        (ExprKind::Apply(call), _) if item.code.behaviour(call) == Some(Behaviour::Assign) => {
            Some((variable(item, call.arguments[0].1)?, call.arguments[1].1, vec![call.arguments[0].1]))
        }
        (ExprKind::SetIndex(slot, value), _) => {
            read(item, *slot).map(|(key, container)| (key, *value, container))
        }
        (ExprKind::SetField(record, _, value), &Choice::Field(constructor, index)) => {
            Some((Key::Field(constructor, index), *value, vec![*record]))
        }
        _ => None,
    }
}

/// The function of a call, through its pipes.
pub fn head(item: TypedItem, id: ExprId) -> ExprId {
    match &item.code.exprs[id].kind {
        ExprKind::Apply(call) => head(item, call.callee),
        ExprKind::Pipe(pipe) => head(item, pipe.function),
        _ => id,
    }
}

/// Its module and its name.
pub fn library_function<'p>(
    project: &'p Project,
    item: TypedItem,
    id: ExprId,
) -> Option<(&'static str, &'p str)> {
    let (home, lambda) = project.function(item.code.name(id)?.function()?.0)?;
    let name = home.tree.node(home.code.lambdas[lambda].node).field("pattern")?.text();
    Some((LIBRARY.get(home.item.file.0)?.plain_module()?, name))
}

pub fn is_update(project: &Project, item: TypedItem, callee: ExprId) -> bool {
    library_function(project, item, callee).is_some_and(|name| UPDATES.contains(&name))
}

pub fn is_stdlib(item: TypedItem, id: ExprId, path: &str) -> bool {
    item.code.name(id).is_some_and(|name| name.from_stdlib)
        && item.node(id).compact().trim_start_matches("Stdlib.") == path
}

/// `ref empty`, `Array.make n empty` or `Array.init n (fun _ -> empty)`.
pub fn starts_empty(item: TypedItem, id: ExprId) -> bool {
    let code = item.code;
    let ExprKind::Apply(call) = &code.exprs[code.bare(id)].kind else { return false };
    match call.arguments[..] {
        [(_, content)] => code.behaviour(call) == Some(Behaviour::Ref) && is_empty(item, content),
        [_, (_, content)] if is_stdlib(item, call.callee, "Array.make") => is_empty(item, content),
        [_, (_, maker)]
            if is_stdlib(item, call.callee, "Array.init")
                && let ExprKind::Lambda(lambda) = code.exprs[maker].kind =>
        {
            matches!(code.lambdas[lambda].body, Body::Expr(content) if is_empty(item, content))
        }
        _ => false,
    }
}

/// Stdlib's only values of a tree's type are the two `empty`.
pub fn is_empty(item: TypedItem, id: ExprId) -> bool {
    matches!(variable(item, item.code.bare(id)), Some(Key::Global(global)) if global.unit == UnitId::LIBRARY)
}
