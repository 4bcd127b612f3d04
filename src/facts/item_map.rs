//! Where each node of an item stands: what is around it, whether it can run, and what uses each local.

use crate::front::TypedItem;
use crate::front::decls::Label;
use crate::front::syntax::Span;
use crate::front::tree::{Body, Definition, ExprId, ExprKind, LambdaId, LocalId, LocalKind, Root};
use crate::front::typing::{Choice, Given, Matched};
use crate::front::values::Behaviour;
use crate::front::walk::ids;
use la_arena::ArenaMap;
use rustc_hash::FxHashSet;

pub struct ItemMap<'p> {
    pub item: TypedItem<'p>,
    pub places: ArenaMap<ExprId, Place>,
    pub homes: ArenaMap<LambdaId, Home>,
    /// The nodes that name each local, or may.
    uses: ArenaMap<LocalId, Vec<ExprId>>,
    /// What each variable of a plain `let` is bound to.
    pub values: ArenaMap<LocalId, ExprId>,
    /// The variables of the patterns that are not understood.
    pub(super) unmatched: FxHashSet<LocalId>,
}

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub parent: Option<ExprId>,
    /// The innermost function around it.
    pub owner: Option<LambdaId>,
    /// It lies under `if false`.
    pub is_dead: bool,
    /// It is opaque, or lies inside a node that is.
    pub is_opaque: bool,
    /// Its function returns its value.
    pub is_tail: bool,
    /// Its value is that of its parent.
    pub is_last: bool,
    /// It lies in a loop of its function.
    pub is_looped: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Home {
    /// The function around it.
    pub owner: Option<LambdaId>,
    /// Its `fun`, or its `let`. There is none for the item's own functions.
    pub expr: Option<ExprId>,
    pub name: Option<LocalId>,
    pub is_recursive: bool,
}

/// A name with all the arguments that it gets, through pipes too.
pub struct CallSite {
    pub whole: ExprId,
    pub callee: ExprId,
    /// In the order of the parameters. An optional one that is left out has `None`.
    pub arguments: Vec<(Label, Option<ExprId>)>,
}

impl<'p> ItemMap<'p> {
    pub fn of(item: TypedItem<'p>) -> Self {
        let (code, places) =
            (item.code, item.code.exprs.iter().map(|(id, _)| (id, Place::default())).collect());
        let opaque = item.typing.patterns.iter().filter(|(_, typed)| matches!(typed.1, Matched::Opaque));
        let unmatched = opaque.flat_map(|(id, _)| code.variables(id)).collect();
        let mut map = Self {
            item,
            places,
            homes: ArenaMap::new(),
            uses: ArenaMap::new(),
            values: ArenaMap::new(),
            unmatched,
        };
        // A function has a lower id than those inside it.
        for (id, lambda) in code.lambdas.iter() {
            let owner = ids(lambda.exprs.clone()).next().and_then(|first: ExprId| map.places[first].owner);
            map.homes.insert(id, Home { owner, ..Home::default() });
            ids(lambda.exprs.clone()).for_each(|part: ExprId| map.places[part].owner = Some(id));
            match &lambda.body {
                Body::Expr(body) => map.places[*body].is_tail = true,
                Body::Cases(_, cases) => cases.iter().for_each(|case| map.places[case.body].is_tail = true),
            }
        }
        if let Root::Definition(definition) = &item.item.root {
            map.define(definition, None);
        }
        code.exprs.iter().rev().for_each(|(id, _)| map.descend(id));
        for (id, _) in code.exprs.iter() {
            map.named_by(id).iter().for_each(|&local| map.uses.entry(local).or_default().push(id));
        }
        map
    }

    fn define(&mut self, definition: &Definition, expr: Option<ExprId>) {
        for &(local, lambda) in &definition.functions {
            self.homes[lambda] =
                Home { expr, name: Some(local), is_recursive: definition.is_recursive, ..self.homes[lambda] };
        }
        let plain = definition
            .values
            .iter()
            .filter_map(|binding| Some((self.item.code.plain_variable(binding.pattern)?, binding.value)));
        self.values.extend(plain);
    }

    /// Passes what holds of a node on to its parts.
    fn descend(&mut self, id: ExprId) {
        let (code, kind) = (self.item.code, &self.item.code.exprs[id].kind);
        self.places[id].is_opaque |=
            self.item.typing.exprs.get(id).is_some_and(|typed| matches!(typed.choice, Choice::Opaque));
        let own = self.places[id];
        let (tails, looped): (Vec<ExprId>, Vec<ExprId>) = match kind {
            ExprKind::If(_, then, otherwise) => ([*then].into_iter().chain(*otherwise).collect(), Vec::new()),
            ExprKind::Match(_, cases) | ExprKind::Try(_, cases) => {
                (cases.iter().map(|case| case.body).collect(), Vec::new())
            }
            ExprKind::Let(_, last)
            | ExprKind::Declare(_, last)
            | ExprKind::Annotated(last, _)
            | ExprKind::Open(last) => (vec![*last], Vec::new()),
            ExprKind::Sequence(parts) => (parts.last().copied().into_iter().collect(), Vec::new()),
            ExprKind::Apply(call) if code.behaviour(call) == Some(Behaviour::ShortCircuit) => {
                (vec![call.arguments[1].1], Vec::new())
            }
            ExprKind::While(condition, body) => (Vec::new(), [*condition].into_iter().chain(*body).collect()),
            ExprKind::For(_, _, body) => (Vec::new(), body.iter().copied().collect()),
            _ => Default::default(),
        };
        for part in code.parts(id) {
            let place = &mut self.places[part];
            (place.parent, place.is_dead, place.is_opaque) = (Some(id), own.is_dead, own.is_opaque);
            place.is_looped = own.is_looped && place.owner == own.owner;
        }
        tails
            .into_iter()
            .for_each(|part| (self.places[part].is_tail, self.places[part].is_last) = (own.is_tail, true));
        looped.into_iter().for_each(|part| self.places[part].is_looped = true);
        code.dead_branch(id).inspect(|&(dead, _)| self.places[dead].is_dead = true);
        match kind {
            ExprKind::Lambda(lambda) => self.homes[*lambda].expr = Some(id),
            ExprKind::Bind(bind) => self.homes[bind.rest].expr = Some(id),
            ExprKind::Let(definition, _) => self.define(definition, Some(id)),
            _ => {}
        }
    }

    /// The locals that one node names or may name. Plain indexing and a lone `let*` call no other operator.
    pub fn named_by(&self, id: ExprId) -> &'p [LocalId] {
        use crate::front::tree::Target::{Local, MaybeLocal};
        match &self.item.code.exprs[id].kind {
            ExprKind::Index(indexing) if indexing.get.from_stdlib => &[],
            ExprKind::Bind(bind) if bind.values.len() == 1 => match &bind.operator.target {
                Local(local) | MaybeLocal(local) => std::slice::from_ref(local),
                _ => &[],
            },
            _ => self.item.code.named_by(id),
        }
    }

    pub fn uses(&self, local: LocalId) -> &[ExprId] {
        self.uses.get(local).map_or(&[], Vec::as_slice)
    }

    /// Whether a node is surely this local, in code that is understood.
    pub fn is_plain_use(&self, id: ExprId, local: LocalId) -> bool {
        !self.places[id].is_opaque && self.item.code.local(id) == Some(local)
    }

    pub fn lambda_of(&self, local: LocalId) -> Option<LambdaId> {
        if let LocalKind::Function(lambda) = self.item.code.locals[local].kind { Some(lambda) } else { None }
    }

    /// A node, and then those around it.
    pub fn outwards(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(id), |&inner| self.places[inner].parent)
    }

    /// A function, and then those around it.
    pub fn owners(&self, first: Option<LambdaId>) -> impl Iterator<Item = LambdaId> + Clone {
        std::iter::successors(first, |&inner| self.homes[inner].owner)
    }

    pub fn lambda_span(&self, id: LambdaId) -> Span {
        self.item.tree.node(self.item.code.lambdas[id].node).span()
    }

    /// Whether a node may run more than once for each run of the item.
    pub fn may_repeat(&self, id: ExprId) -> bool {
        self.places[id].owner.is_some() || self.places[id].is_looped
    }

    /// The call whose callee this is, unless that leaves out a parameter before its last argument.
    pub fn call(&self, callee: ExprId) -> Option<CallSite> {
        let (code, typing) = (self.item.code, self.item.typing);
        let mut site = CallSite { whole: callee, callee, arguments: Vec::new() };
        while let Some(parent) =
            self.places[site.whole].parent.filter(|&parent| !self.places[parent].is_opaque)
        {
            match &code.exprs[parent].kind {
                _ if typing.defaults.contains_key(&site.whole) => break,
                ExprKind::Apply(application) if application.callee == callee => {
                    let call = typing.call(parent).filter(|call| call.is_gapless())?;
                    site.arguments
                        .extend(call.slots.iter().map(|(label, given)| (label.clone(), Given::expr(*given))));
                }
                ExprKind::Pipe(pipe) if pipe.function == site.whole => {
                    site.arguments.push((Label::None, Some(pipe.operand)))
                }
                _ => break,
            }
            site.whole = parent;
        }
        (site.whole != callee).then_some(site)
    }

    /// Whether a call goes through a `|>` or a `@@` that is not Stdlib's, and so may keep an `open` in use.
    pub fn has_own_pipe(&self, call: ExprId) -> bool {
        matches!(self.item.code.exprs[call].kind, ExprKind::Pipe(pipe) if !pipe.from_stdlib || self.has_own_pipe(pipe.function))
    }

    /// Whether a node's value gets more arguments at once. The compiler may make one call of the two.
    pub fn is_applied(&self, id: ExprId) -> bool {
        self.places[id].parent.is_some_and(|parent| match &self.item.code.exprs[parent].kind {
            ExprKind::Apply(application) => application.callee == id,
            ExprKind::Pipe(pipe) => pipe.function == id,
            ExprKind::Annotated(..) | ExprKind::Open(_) => self.is_applied(parent),
            _ => false,
        })
    }

    /// The call that a node is an argument of, and its place among the parameters.
    pub fn receiver(&self, argument: ExprId) -> Option<(CallSite, usize)> {
        let (code, mut head) = (self.item.code, self.places[argument].parent?);
        loop {
            head = match &code.exprs[head].kind {
                ExprKind::Pipe(pipe) => pipe.function,
                ExprKind::Apply(application) => break self.call(application.callee),
                _ => break self.call(head),
            };
        }
        .and_then(|site| {
            let index = site.arguments.iter().position(|given| given.1 == Some(argument))?;
            Some((site, index))
        })
    }
}

impl CallSite {
    pub fn given(&self) -> impl Iterator<Item = ExprId> + Clone {
        self.arguments.iter().filter_map(|argument| argument.1)
    }
}
