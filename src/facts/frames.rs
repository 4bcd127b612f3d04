//! Which functions take a stack frame for each item of a list, and so must not hold more across a call.

use super::item_map::{CallSite, ItemMap};
use crate::front::decls::{Decls, Template};
use crate::front::ids::DeclId;
use crate::front::tree::{Application, ExprId, ExprKind, LambdaId, LocalId, PatternId};
use crate::front::typing::Matched;
use crate::front::values::Behaviour;
use crate::front::walk::number;
use la_arena::ArenaMap;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

pub struct Frames<'m, 'p> {
    map: &'m ItemMap<'p>,
    /// The recursive calls that each function waits for, but for those that go down a tree.
    deep: BTreeMap<LambdaId, Vec<ExprId>>,
    /// The same, with the tail calls too.
    recursive: Vec<ExprId>,
    /// The nodes that may call a function, apart from the bodies of the functions in them.
    calling: FxHashSet<ExprId>,
}

/// How a pattern binds a variable.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// What is left of a list, or of a type with at most one of its own in each cell.
    Rest,
    Field,
}

impl<'m, 'p> Frames<'m, 'p> {
    pub fn of(map: &'m ItemMap<'p>, decls: &Decls) -> Self {
        let (code, mut calling) = (map.item.code, FxHashSet::default());
        let mut graph = DiGraph::<(), ()>::new();
        code.lambdas.iter().for_each(|_| _ = graph.add_node(()));
        let mut calls = Vec::new();
        for (id, expr) in code.exprs.iter().filter(|(id, _)| !map.places[*id].is_dead) {
            let place = map.places[id];
            if makes_call(map, id) || calling.contains(&id) {
                calling.insert(id);
                calling.extend(place.parent.filter(|&parent| map.places[parent].owner == place.owner));
            }
            let named = map.named_by(id).iter().filter_map(|&local| map.lambda_of(local));
            let made = match &expr.kind {
                ExprKind::Lambda(lambda) => Some(*lambda),
                ExprKind::Bind(bind) => Some(bind.rest),
                _ => None,
            };
            for (owner, target) in named.chain(made).filter_map(|target| Some((place.owner?, target))) {
                graph.add_edge(number(owner).into(), number(target).into(), ());
                calls.extend(map.call(id).map(|site| (owner, target, site)));
            }
        }
        let mut circles = vec![0; code.lambdas.len()];
        for (circle, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            members.into_iter().for_each(|member| circles[member.index()] = circle);
        }
        calls.retain(|(owner, target, _)| {
            circles[number(*owner) as usize] == circles[number(*target) as usize]
        });
        let unknown = Vec::from_iter(code.exprs.iter().filter_map(|(id, _)| may_come_back(map, id)));
        let parts = if calls.is_empty() && unknown.is_empty() { ArenaMap::new() } else { parts(map, decls) };
        let (mut deep, mut recursive) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for (owner, _, site) in
            calls.iter().filter(|call| !descends_a_tree(map, call.1, &call.2, &parts, decls))
        {
            recursive.push(site.whole);
            if !map.places[site.whole].is_tail {
                deep.entry(*owner).or_default().push(site.whole);
            }
        }
        for (owner, id, call) in unknown {
            if call.arguments.iter().any(|argument| {
                code.local(argument.1).and_then(|local| parts.get(local)) == Some(&Part::Rest)
            }) {
                deep.entry(owner).or_default().push(id);
            }
        }
        Self { map, deep, recursive, calling }
    }

    /// Whether a function waits for a recursive call that is not known to go down a tree.
    pub fn is_deep(&self, function: Option<LambdaId>) -> bool {
        function.is_some_and(|function| self.deep.contains_key(&function))
    }

    /// Whether a callback goes on with such a recursion, so that whatever waits for the callback waits for that.
    pub fn recurs_in(&self, callback: ExprId) -> bool {
        let inside = self.map.item.code.exprs[callback].first..=callback;
        self.recursive.iter().any(|call| inside.contains(call))
    }

    pub fn waits(&self) -> impl Iterator<Item = (LambdaId, &[ExprId])> {
        self.deep.iter().map(|(&function, calls)| (function, &calls[..]))
    }

    pub fn may_call(&self, id: ExprId) -> bool {
        self.calling.contains(&id)
    }

    /// Whether a deep function would hold in its frame what a node needs. The node may lie in a function inside it.
    pub fn is_held_by(&self, function: LambdaId, id: ExprId, since: Option<ExprId>) -> bool {
        let map = self.map;
        let child = map.owners(map.places[id].owner).take_while(|&owner| owner != function).last();
        self.is_deep(Some(function))
            && match child.map(|child| map.homes[child]) {
                None => self.follows_a_call(id, since),
                // Once it is lifted, its calls need the values.
                Some(home) => {
                    home.name.is_some() || home.expr.is_none_or(|made| self.follows_a_call(made, since))
                }
            }
    }

    /// Whether a call may run between the start of a node's function, or the body of the `let` at `since`, and the
    /// end of the node's operands. What the node needs is then in the frame.
    pub fn follows_a_call(&self, id: ExprId, since: Option<ExprId>) -> bool {
        let (map, code) = (self.map, self.map.item.code);
        let around = map.outwards(id).zip(map.outwards(id).skip(1));
        let mut around = around.take_while(|&(_, parent)| {
            Some(parent) != since && map.places[parent].owner == map.places[id].owner
        });
        code.parts(id).any(|part| self.may_call(part))
            || around.any(|(part, parent)| match &code.exprs[parent].kind {
                ExprKind::If(first, ..) => part != *first && self.may_call(*first),
                ExprKind::Match(first, cases) | ExprKind::Try(first, cases) => {
                    part != *first
                        && cases
                            .iter()
                            .filter_map(|case| case.guard)
                            .chain([*first])
                            .any(|other| self.may_call(other))
                }
                ExprKind::While(..) | ExprKind::For(..) => self.may_call(parent),
                ExprKind::Let(definition, body) => definition
                    .values
                    .iter()
                    .any(|binding| (part == *body || part != binding.value) && self.may_call(binding.value)),
                ExprKind::Sequence(parts) => {
                    parts.iter().take_while(|&&other| other != part).any(|&other| self.may_call(other))
                }
                ExprKind::Apply(call) if code.behaviour(call) == Some(Behaviour::ShortCircuit) => {
                    part != call.arguments[0].1 && self.may_call(call.arguments[0].1)
                }
                _ => code.parts(parent).any(|other| other != part && self.may_call(other)),
            })
    }
}

/// A call that its function waits for, and that runs a function from a variable or a field. That may be the caller again.
fn may_come_back<'p>(map: &ItemMap<'p>, id: ExprId) -> Option<(LambdaId, ExprId, &'p Application)> {
    let (code, place) = (map.item.code, map.places[id]);
    let ExprKind::Apply(application) = &code.exprs[id].kind else { return None };
    let is_variable = |id| code.local(id).is_some_and(|local| map.lambda_of(local).is_none());
    let is_function = |id| {
        map.item
            .typing
            .exprs
            .get(id)
            .is_some_and(|typed| map.item.typing.table.arrows(typed.ty).next().is_some())
    };
    let is_unknown = code.name(application.callee).is_none()
        || is_variable(application.callee)
        || !code.name(application.callee)?.from_stdlib
            && application.arguments.iter().any(|given| is_variable(given.1) && is_function(given.1));
    (is_unknown && !place.is_tail && !place.is_dead).then_some((place.owner?, id, application))
}

/// Of one node, apart from its parts.
fn makes_call(map: &ItemMap, id: ExprId) -> bool {
    let (code, typing) = (map.item.code, map.item.typing);
    let needs_barrier = |value: ExprId| {
        !matches!(
            typing.table.decl_of(typing.exprs[value].ty),
            Some(DeclId::INT | DeclId::CHAR | DeclId::BOOL)
        )
    };
    match &code.exprs[id].kind {
        _ if map.places[id].is_opaque => true,
        ExprKind::Apply(application) => match code.behaviour(application) {
            Some(Behaviour::Orders) => {
                let compared = typing.table.decl_of(typing.exprs[application.arguments[0].1].ty);
                !matches!(compared, Some(DeclId::INT | DeclId::CHAR | DeclId::BOOL | DeclId::FLOAT))
            }
            None | Some(Behaviour::Reads) => true,
            Some(Behaviour::Assign) => needs_barrier(application.arguments[1].1),
            Some(_) => false,
        },
        ExprKind::SetField(.., value) | ExprKind::SetIndex(_, value) => needs_barrier(*value),
        ExprKind::Index(indexing) => !indexing.get.from_stdlib,
        ExprKind::Array(_)
        | ExprKind::Pipe(_)
        | ExprKind::Bind(_)
        | ExprKind::Declare(..)
        | ExprKind::Try(..) => true,
        _ => false,
    }
}

fn is_chain(decl: DeclId, decls: &Decls) -> bool {
    links(decl, decl, decls) == 1
}

fn is_tree(decl: DeclId, decls: &Decls) -> bool {
    !decl.is_predefined() && !decls[decl].constructors.is_empty() && !is_chain(decl, decls)
}

/// The most values of type `own` that a cell of type `holder` leads to, through at most one other declaration.
fn links(own: DeclId, holder: DeclId, decls: &Decls) -> usize {
    fn within(ty: &Template, own: DeclId, is_near: bool, decls: &Decls) -> usize {
        let Template::Data(decl, parts) = ty else { return 0 };
        let inner = parts.iter().map(|part| within(part, own, is_near, decls)).sum();
        match *decl {
            decl if decl == own => 1,
            DeclId::LIST | DeclId::ARRAY => 2 * inner,
            other if is_near => inner + links(own, other, decls),
            _ => inner,
        }
    }
    let mut cells = decls[holder]
        .constructors
        .iter()
        .map(|one| one.fields.iter().map(|field| within(&field.ty, own, holder == own, decls)).sum());
    cells.try_fold(0, |most: usize, count| (count < 2).then_some(most.max(count))).unwrap_or(2)
}

fn parts(map: &ItemMap, decls: &Decls) -> ArenaMap<LocalId, Part> {
    let (code, typing) = (map.item.code, map.item.typing);
    let cells = typing
        .patterns
        .values()
        .filter_map(|(_, matched)| if let Matched::Cell(_, fields) = matched { Some(fields) } else { None });
    let part = |&field: &PatternId| {
        let decl = typing.table.decl_of(typing.patterns[field].0);
        let part = if decl.is_some_and(|decl| is_chain(decl, decls)) { Part::Rest } else { Part::Field };
        code.variables(field).last().map(|local| (local, part))
    };
    cells.flatten().flatten().filter_map(part).collect()
}

/// Whether a call passes a field of a declared type that is no chain, and not the rest of a chain.
fn descends_a_tree(
    map: &ItemMap,
    callee: LambdaId,
    site: &CallSite,
    parts: &ArenaMap<LocalId, Part>,
    decls: &Decls,
) -> bool {
    let (code, typing) = (map.item.code, map.item.typing);
    let part = |id: ExprId| code.local(id).and_then(|local| parts.get(local)).copied();
    let is_subtree = |id: ExprId| {
        let is_field = part(id) == Some(Part::Field) || matches!(code.exprs[id].kind, ExprKind::Field(..));
        // An iterator hands its callback the children of a node.
        let mut callbacks = map.owners(map.places[id].owner).filter(|&owner| map.homes[owner].name.is_none());
        let is_child =
            code.local(id).is_some_and(|local| callbacks.any(|owner| code.lambdas[owner].binds(local)));
        let decl = typing.table.decl_of(typing.exprs[id].ty);
        (is_field || is_child) && decl.is_some_and(|decl| is_tree(decl, decls))
    };
    // So it does a partial application.
    let mut lacking = typing.lambdas[callee]
        .parameters
        .iter()
        .skip(site.arguments.len())
        .filter_map(|&ty| typing.table.decl_of(ty));
    (site.given().any(is_subtree) || lacking.any(|decl| is_tree(decl, decls)))
        && site.given().all(|id| part(id) != Some(Part::Rest))
}
