//! Which code can run at another time, or in another order, with nothing to tell.

use super::item_map::ItemMap;
use crate::front::TypedItem;
use crate::front::decls::Decls;
use crate::front::ids::{ConstructorId, DeclId};
use crate::front::tree::{
    Application, Body, Case, ExprId, ExprKind, Lambda, Literal, LocalId, PatternId, PatternKind,
};
use crate::front::typing::{Choice, Matched};
use crate::front::values::Behaviour;
use crate::front::walk::ids;

const SCALARS: [DeclId; 5] = [DeclId::INT, DeclId::CHAR, DeclId::BOOL, DeclId::FLOAT, DeclId::STRING];

impl TypedItem<'_> {
    /// The two branches of `if false then a else b`, unless the first asks something of us or of the compiler.
    pub fn dead_branch(self, id: ExprId) -> Option<(ExprId, ExprId)> {
        self.code
            .dead_branch(id)
            .filter(|&(dead, _)| self.tree.outline.attributes_in(self.span(dead)).is_empty())
    }

    /// It has no effect, never raises, always ends, reads nothing mutable, and calls only primitives.
    pub fn is_inert(self, id: ExprId, decls: &Decls) -> bool {
        self.all_that_runs(id, &|part| self.is_inert_itself(part, decls))
    }

    /// It is inert, but for the mutable fields that it reads.
    pub fn only_reads(self, id: ExprId, decls: &Decls) -> bool {
        self.all_that_runs(id, &|part| self.only_reads_itself(part, decls))
    }

    /// Whether a function only reads, matches, and makes the calls that are its own.
    pub fn writes_nothing(self, lambda: &Lambda, is_own: impl Fn(ExprId) -> bool, decls: &Decls) -> bool {
        let is_opaque = |id| matches!(self.typing.patterns.get(id), Some((_, Matched::Opaque)));
        !ids(lambda.patterns.clone()).any(is_opaque)
            && ids(lambda.exprs.clone()).all(|id| match (&self.code.exprs[id].kind, self.choice(id)) {
                (_, Choice::Opaque) => false,
                (ExprKind::Match(..), _) => true,
                (ExprKind::Apply(call), _) if is_own(call.callee) => call.arguments.len() == lambda.arity(),
                _ => self.only_reads_itself(id, decls),
            })
    }

    fn all_that_runs(self, id: ExprId, test: &impl Fn(ExprId) -> bool) -> bool {
        let is_delayed = matches!(self.code.exprs[id].kind, ExprKind::Lambda(_));
        test(id) && (is_delayed || self.code.parts(id).all(|part| self.all_that_runs(part, test)))
    }

    pub fn choice(&self, id: ExprId) -> &Choice {
        self.typing.exprs.get(id).map_or(&Choice::None, |typed| &typed.choice)
    }

    fn only_reads_itself(self, id: ExprId, decls: &Decls) -> bool {
        matches!(
            (&self.code.exprs[id].kind, self.choice(id)),
            (ExprKind::Field(..), Choice::Field(..)) | (ExprKind::Record(..), Choice::Build(_))
        ) || self.is_inert_itself(id, decls)
    }

    fn is_inert_itself(self, id: ExprId, decls: &Decls) -> bool {
        let is_immutable =
            |constructor: ConstructorId, index: usize| !decls.constructor(constructor).fields[index].mutable;
        match (&self.code.exprs[id].kind, self.choice(id)) {
            (_, Choice::Opaque) => false,
            (ExprKind::Name(_) | ExprKind::Literal(_) | ExprKind::Lambda(_), _) => true,
            (ExprKind::Record(_, Some(_), _), Choice::Build(built)) => {
                (0..decls.constructor(built.constructor).fields.len())
                    .all(|index| is_immutable(built.constructor, index))
            }
            (ExprKind::Record(_, base, _), _) => base.is_none(),
            (
                ExprKind::Construct(..)
                | ExprKind::Cons(..)
                | ExprKind::List(..)
                | ExprKind::Tuple(_)
                | ExprKind::Tag(..),
                _,
            ) => true,
            (ExprKind::Annotated(..) | ExprKind::Open(_) | ExprKind::If(..), _) => true,
            (ExprKind::Field(..), Choice::Field(constructor, index)) => is_immutable(*constructor, *index),
            (ExprKind::Apply(application), _) => self.only_computes(application),
            (ExprKind::Match(_, cases), _) => self.choose_inertly(cases, decls),
            (ExprKind::Let(definition, _), _) => {
                definition.functions.is_empty()
                    && definition.values.iter().all(|binding| self.always_matches(binding.pattern, decls))
            }
            _ => false,
        }
    }

    /// Whether a call of a function, with all of its arguments, is inert.
    pub fn has_inert_calls(self, lambda: &Lambda, decls: &Decls) -> bool {
        let is_inert = |id| self.is_inert(id, decls);
        lambda
            .parameters()
            .all(|own| self.always_matches(own.pattern, decls) && own.default.is_none_or(is_inert))
            && match &lambda.body {
                Body::Expr(body) => is_inert(*body),
                Body::Cases(_, cases) => {
                    self.choose_inertly(cases, decls)
                        && cases.iter().all(|case| case.guard.into_iter().chain([case.body]).all(is_inert))
                }
            }
    }

    fn only_computes(self, application: &Application) -> bool {
        let operand = |index: usize| application.arguments.get(index).map(|argument| argument.1);
        match self.code.behaviour(application) {
            Some(Behaviour::Computes | Behaviour::ShortCircuit) => true,
            Some(Behaviour::Orders) => {
                let compared = operand(0).and_then(|id| self.typing.table.decl_of(self.typing.exprs[id].ty));
                compared.is_some_and(|decl| SCALARS.contains(&decl))
            }
            Some(Behaviour::Divides) => operand(1).is_some_and(|id| {
                matches!(self.code.exprs[id].kind, ExprKind::Literal(Literal::Int(Some(1..))))
            }),
            _ => false,
        }
    }

    /// Whether some case is always taken, and no pattern handles an exception or reads a mutable field.
    pub fn choose_inertly(self, cases: &[Case], decls: &Decls) -> bool {
        let unguarded = || cases.iter().filter(|case| case.guard.is_none()).map(|case| case.pattern);
        let whole = Vec::from_iter(unguarded().filter_map(|pattern| self.whole_constructor(pattern, decls)));
        let covers = |decl: DeclId| {
            (0..decls[decl].constructors.len())
                .all(|index| whole.iter().any(|one| usize::from(one.index) == index))
        };
        cases.iter().all(|case| !case.is_handler && self.reads_no_state(case.pattern, decls))
            && (unguarded().any(|pattern| self.always_matches(pattern, decls))
                || whole.first().is_some_and(|one| covers(one.decl)))
    }

    /// It can't fail, and reads nothing mutable.
    pub fn always_matches(self, id: PatternId, decls: &Decls) -> bool {
        match self.code.patterns[id].kind {
            PatternKind::Any | PatternKind::Variable(_) => true,
            PatternKind::Annotated(inner, _) | PatternKind::Alias(inner, _) => {
                self.always_matches(inner, decls)
            }
            _ => {
                self.whole_constructor(id, decls).is_some_and(|only| decls[only.decl].constructors.len() == 1)
                    && self.reads_no_state(id, decls)
            }
        }
    }

    /// The constructor all of whose values a pattern matches.
    fn whole_constructor(self, id: PatternId, decls: &Decls) -> Option<ConstructorId> {
        match (&self.typing.patterns.get(id)?.1, &self.code.patterns[id].kind) {
            (Matched::Constant(constructor), _) => Some(*constructor),
            (Matched::Cell(constructor, fields), _) => fields
                .iter()
                .flatten()
                .all(|&field| self.always_matches(field, decls))
                .then_some(*constructor),
            (_, PatternKind::Annotated(inner, _) | PatternKind::Alias(inner, _)) => {
                self.whole_constructor(*inner, decls)
            }
            _ => None,
        }
    }

    fn reads_no_state(self, id: PatternId, decls: &Decls) -> bool {
        self.code.within_pattern(id).filter_map(|part| self.typing.patterns.get(part)).all(|(_, matched)| {
            match matched {
                Matched::Opaque => false,
                Matched::Cell(constructor, fields) => {
                    std::iter::zip(fields, &decls.constructor(*constructor).fields)
                        .all(|(part, field)| part.is_none() || !field.mutable)
                }
                _ => true,
            }
        })
    }
}

impl ItemMap<'_> {
    /// Whether two operands name a `ref` that the compiler may keep in a register. Their order then depends on
    /// whether their function is inlined.
    pub fn may_interfere(&self, operands: impl Iterator<Item = ExprId>) -> bool {
        let mut earlier = Vec::new();
        operands.into_iter().any(|operand| {
            let named = self.item.code.within(operand).flat_map(|part| self.named_by(part)).copied();
            let own = Vec::from_iter(named.filter(|&local| self.may_be_register(local)));
            let is_shared = own.iter().any(|local| earlier.contains(local));
            earlier.extend(own);
            is_shared
        })
    }

    /// Whether a variable is bound to a new `ref`, or to a record like one.
    pub fn is_cell(&self, local: LocalId) -> bool {
        let code = self.item.code;
        self.values.get(local).map(|&value| code.bare(value)).is_some_and(|value| {
            match &code.exprs[value].kind {
                ExprKind::Apply(application) => code.behaviour(application) == Some(Behaviour::Ref),
                ExprKind::Record(labels, ..) => labels.names.len() == 1,
                _ => code.local(value).is_some_and(|other| self.is_cell(other)),
            }
        })
    }

    /// One that a closure holds is in the heap.
    fn may_be_register(&self, local: LocalId) -> bool {
        let is_near = |&id: &ExprId| {
            self.places[id].owner == self.places[self.values[local]].owner || !self.is_plain_use(id, local)
        };
        self.is_cell(local) && self.uses(local).iter().all(is_near)
    }
}
