//! What a function's closure must hold, and whether each of those could be a parameter in its place.

use super::item_map::ItemMap;
use super::places;
use crate::front::ids::{GlobalId, UnitId};
use crate::front::tree::{
    EnvironmentId, ExprId, ExprKind, LambdaId, LocalId, LocalKind, Name, PatternKind, Target,
};
use crate::front::typing::Matched;
use crate::front::values::Scheme;
use crate::front::walk::ids;
use crate::front::{Project, TypedItem};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Past so many functions inside one another, ocamlopt makes a closure for each that names any outer variable.
const MAX_NESTING: usize = 4;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Capture {
    Local(LocalId),
    /// A value of a functor's parameter or body, or of a local module, with the scope in which the path means it.
    Path(String, EnvironmentId),
}

/// What some functions name outside themselves, in code that can run.
#[derive(Default)]
pub struct Captures {
    /// Each with the nodes that name it.
    pub values: Vec<(Capture, Vec<ExprId>)>,
    /// The local functions, which may be closures themselves.
    pub functions: Vec<(LocalId, ExprId)>,
}

/// Why a closure stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    UsedAsValue,
    Polymorphic,
    /// It calls a function that is a closure itself.
    CallsClosure,
    /// It holds something that has no plain name.
    Unnamed,
    Written,
    Nested,
    Registers,
    Order,
    Stack,
    Cost,
    Export,
    Reuse,
    Growth,
    Unchosen,
}

/// Which functions of functors hold nothing, and so are static.
pub struct Closed<'p> {
    project: &'p Project<'p>,
    items: RefCell<FxHashMap<(UnitId, usize), bool>>,
}

impl<'p> Closed<'p> {
    pub fn of(project: &'p Project<'p>) -> Self {
        Self { project, items: RefCell::default() }
    }

    fn function(&self, id: GlobalId) -> bool {
        self.project.function(id).is_some_and(|(item, _)| self.item(item))
    }

    fn item(&self, item: TypedItem) -> bool {
        if let Some(&known) = self.items.borrow().get(&(item.unit, item.index)) {
            return known;
        }
        let is_held =
            |name: &Name| name.is_dynamic && !self.is_sibling(name, item).is_some_and(|id| self.function(id));
        let is_closed =
            item.item.functors == 0
                || !has_dynamic_pattern(item, 0..item.code.patterns.len() as u32)
                    && item.code.exprs.values().all(|expr| {
                        !has_dynamic_part(&expr.kind) && !name_in(&expr.kind).is_some_and(is_held)
                    });
        *self.items.borrow_mut().entry((item.unit, item.index)).or_insert(is_closed)
    }

    /// The function that a name means, if the compiler knows that too: it stands in a structure around the item.
    fn is_sibling(&self, name: &Name, item: TypedItem) -> Option<GlobalId> {
        let (id, _) = name.function()?;
        let other = self.project.function(id)?.0.item;
        (other.file == item.item.file
            && other.functors <= item.item.functors
            && other.structure.contains(item.item.structure))
        .then_some(id)
    }
}

fn name_in(kind: &ExprKind) -> Option<&Name> {
    match kind {
        ExprKind::Name(name) => Some(name),
        ExprKind::Bind(bind) => Some(&bind.operator),
        ExprKind::Index(indexing) => Some(&indexing.get),
        _ => None,
    }
}

/// Whether a node may need an exception or a module that exists only at run time.
fn has_dynamic_part(kind: &ExprKind) -> bool {
    match kind {
        ExprKind::Construct(constructor, _) => constructor.is_dynamic,
        ExprKind::Opaque(mentions) => mentions.is_dynamic,
        ExprKind::Declare(declaration, _) => declaration.mentions.is_dynamic,
        _ => false,
    }
}

fn has_dynamic_pattern(item: TypedItem, patterns: std::ops::Range<u32>) -> bool {
    ids(patterns).any(|id| match &item.code.patterns[id].kind {
        PatternKind::Construct(constructor, _) => constructor.is_dynamic,
        PatternKind::Opaque { is_dynamic, .. } => *is_dynamic,
        _ => false,
    })
}

impl Captures {
    fn add(&mut self, capture: Capture, at: ExprId) {
        match self.values.iter_mut().find(|known| known.0 == capture) {
            Some(known) => known.1.push(at),
            None => self.values.push((capture, vec![at])),
        }
    }
}

impl ItemMap<'_> {
    /// Of the functions of one `let`, or of one `fun`. They are given up on past `most` values.
    pub fn captures(&self, group: &[LambdaId], closed: &Closed, most: usize) -> Result<Captures, Obstacle> {
        let (code, mut found) = (self.item.code, Captures::default());
        for lambda in group.iter().map(|&id| &code.lambdas[id]) {
            if has_dynamic_pattern(self.item, lambda.patterns.clone()) {
                return Err(Obstacle::Unnamed);
            }
            for id in ids(lambda.exprs.clone()).filter(|&id| !self.places[id].is_dead) {
                for &local in self.named_by(id).iter().filter(|&&local| !lambda.binds(local)) {
                    match code.locals[local].kind {
                        LocalKind::Function(other) if group.contains(&other) => {}
                        LocalKind::Function(other) if self.homes[other].expr.is_some() => {
                            found.functions.push((local, id))
                        }
                        LocalKind::Function(_) => {
                            closed.item(self.item).then_some(()).ok_or(Obstacle::CallsClosure)?
                        }
                        LocalKind::Variable if self.is_constant(local) => {}
                        LocalKind::Variable => found.add(Capture::Local(local), id),
                        LocalKind::Unseen => return Err(Obstacle::Unnamed),
                    }
                }
                if let Some(path) = self.held_path(id, group[0], closed)? {
                    found.add(Capture::Path(path, code.exprs[id].environment), id);
                }
                (found.values.len() <= most).then_some(()).ok_or(Obstacle::Registers)?;
            }
        }
        Ok(found)
    }

    /// The compiler puts the literal in its place.
    fn is_constant(&self, local: LocalId) -> bool {
        self.values
            .get(local)
            .is_some_and(|&value| matches!(self.item.code.exprs[value].kind, ExprKind::Literal(_)))
    }

    /// The path that a node is, if the closure of a function around it must hold a module for that.
    fn held_path(&self, id: ExprId, function: LambdaId, closed: &Closed) -> Result<Option<String>, Obstacle> {
        let (code, node) = (self.item.code, self.item.node(id));
        if has_dynamic_part(&code.exprs[id].kind) {
            return Err(Obstacle::Unnamed);
        }
        let Some(name) = name_in(&code.exprs[id].kind).filter(|name| name.is_dynamic) else {
            return Ok(None);
        };
        if let Some(sibling) = closed.is_sibling(name, self.item) {
            // As a parameter, it would be called through its closure.
            return closed.function(sibling).then_some(None).ok_or(Obstacle::CallsClosure);
        }
        let means_the_same = self.homes[function]
            .expr
            .is_some_and(|home| code.exprs[home].environment == code.exprs[id].environment);
        let is_plain = node.kind() == "value_path" && node.is_plain() && !self.places[id].is_opaque;
        // In a `module rec`, a function that is read too early can be called, but is not the final one.
        let may_be_early = self.call(id).is_some()
            || self
                .item
                .typing
                .exprs
                .get(id)
                .is_some_and(|typed| self.item.typing.table.decl_of(typed.ty).is_some());
        (means_the_same && is_plain && may_be_early && matches!(name.target, Target::Global(_)))
            .then(|| Some(node.compact()))
            .ok_or(Obstacle::Unnamed)
    }

    /// What keeps a capture from being a parameter, if anything. `named` is any node that names it.
    pub fn may_pass(&self, capture: &Capture, named: ExprId, project: &Project) -> Result<(), Obstacle> {
        let has = |name| {
            self.item.tree.outline.has_attribute(self.item.tree.node(self.item.item.node).span(), name)
        };
        // It would be named outside the attribute that silences its alert.
        let is_alerted =
            has("alert") || has("deprecated") || has("warning") && matches!(capture, Capture::Path(..));
        match *capture {
            _ if is_alerted => Err(Obstacle::Written),
            Capture::Local(local) if self.may_be_inline_record(local) => Err(Obstacle::Unnamed),
            Capture::Local(local)
                if self.values.contains_idx(local)
                    && places::holds_trees(project, self.item, self.item.typing.locals[local].ty) =>
            {
                Err(Obstacle::Reuse)
            }
            _ => self.is_monomorphic(capture, named, project).then_some(()).ok_or(Obstacle::Polymorphic),
        }
    }

    /// In `E r`, where `E` is not known, `r` may be no value of its own.
    fn may_be_inline_record(&self, local: LocalId) -> bool {
        let needs_no_value = |&id: &ExprId| {
            let parent = self.places[id].parent.map(|parent| &self.item.code.exprs[parent].kind);
            self.places[id].is_opaque
                || matches!(
                    parent,
                    Some(
                        ExprKind::Field(..)
                            | ExprKind::SetField(..)
                            | ExprKind::Record(..)
                            | ExprKind::Construct(..)
                    )
                )
        };
        self.item.typing.records.contains_idx(local)
            || self.unmatched.contains(&local) && self.uses(local).iter().all(needs_no_value)
    }

    fn is_monomorphic(&self, capture: &Capture, named: ExprId, project: &Project) -> bool {
        let (code, typing) = (self.item.code, self.item.typing);
        let Capture::Local(local) = *capture else {
            return match code.name(named).and_then(Name::value).map(|value| &value.ty) {
                Some(Scheme::Declared(written)) => written.variables.is_empty() && !written.has_row,
                Some(Scheme::Inferred(id)) => {
                    project.unit(id.unit).type_of(*id).is_some_and(|(table, ty)| table.is_fixed(ty))
                }
                None => false,
            };
        };
        let mut parameters =
            self.owners(self.places[named].owner).flat_map(|lambda| code.lambdas[lambda].parameters());
        // Under the equation of a GADT, its uses may each have another type.
        let is_parameter = parameters.any(|parameter| code.plain_variable(parameter.pattern) == Some(local));
        let may_have_equation = || typing.patterns.values().any(|typed| matches!(typed.1, Matched::Opaque));
        is_parameter
            && !(typing.locals.get(local).is_none_or(|own| typing.table.has_any(own.ty))
                && may_have_equation())
            || typing.locals.get(local).is_some_and(|own| {
                typing.table.is_fixed(own.ty) || !own.polymorphic && !typing.table.has_any(own.ty)
            })
    }

    /// Whether ocamlopt drops what a function just inside `owner` names only in code that can't run.
    pub fn is_shallow(&self, owner: Option<LambdaId>) -> bool {
        self.item.item.functors + self.owners(owner).take(MAX_NESTING).count() < MAX_NESTING
    }

    /// Whether a local function holds nothing. `known` keeps the answers.
    pub fn is_closed(&self, id: LambdaId, closed: &Closed, known: &mut FxHashMap<LambdaId, bool>) -> bool {
        if let Some(&known) = known.get(&id) {
            return known;
        }
        let group = self.group_of(id);
        let captures = self.captures(&group, closed, 0);
        let is_closed = captures.is_ok_and(|captures| {
            captures
                .functions
                .iter()
                .filter_map(|named| self.lambda_of(named.0))
                .all(|other| self.is_closed(other, closed, known))
        });
        known.extend(group.into_iter().map(|member| (member, is_closed)));
        is_closed
    }

    /// The functions that share a closure with this one.
    pub fn group_of(&self, id: LambdaId) -> Vec<LambdaId> {
        match self.homes[id].expr.map(|home| &self.item.code.exprs[home].kind) {
            Some(ExprKind::Let(definition, _)) if definition.is_recursive => {
                definition.functions.iter().map(|own| own.1).collect()
            }
            _ => vec![id],
        }
    }
}
