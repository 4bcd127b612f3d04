//! Names, control flow and opaque nodes.

use super::inferrer::Inferrer;
use crate::front::ids::DeclId;
use crate::front::tree::{Case, ExprId, ExprKind, Literal, LocalId, LocalKind, Name, Target};
use crate::front::types::{Shape, Ty};
use crate::front::typing::{Choice, LocalType, Traits, Typed};
use crate::front::values::Scheme;

/// What typing one node finds.
pub struct Found {
    pub traits: Traits,
    pub choice: Choice,
    /// Where that says more than the expected type.
    pub ty: Option<Ty>,
}

impl From<Traits> for Found {
    fn from(traits: Traits) -> Self {
        Self { traits, choice: Choice::None, ty: None }
    }
}

impl Found {
    pub fn with(choice: Choice, traits: Traits) -> Self {
        Self { choice, ..traits.into() }
    }
}

impl<'c> Inferrer<'c> {
    pub(super) fn expression(&mut self, id: ExprId, expected: Ty) -> Traits {
        let directed = self.counts.directed;
        match self.understood(id, expected) {
            Some(found) => self.note(id, expected, found, self.counts.directed != directed),
            None => self.opaque(id, expected),
        }
    }

    fn note(
        &mut self,
        id: ExprId,
        expected: Ty,
        Found { traits, choice, ty }: Found,
        is_directed: bool,
    ) -> Traits {
        let ty = ty.unwrap_or(expected);
        self.typing.exprs.insert(id, Typed { ty, choice, traits, is_directed, must_stay_value: false });
        traits
    }

    pub(super) fn inferred(&mut self, id: ExprId) -> (Traits, Ty) {
        let ty = self.unifier.fresh();
        (self.expression(id, ty), ty)
    }

    fn at(&mut self, id: ExprId, decl: DeclId) -> Traits {
        let ty = self.unifier.data(decl, &[]);
        self.expression(id, ty)
    }

    fn understood(&mut self, id: ExprId, expected: Ty) -> Option<Found> {
        let traits = match &self.code.exprs[id].kind {
            ExprKind::Name(name) => return Some(self.name(name, expected)),
            ExprKind::Literal(literal) => {
                let needs_context = *literal == Literal::String && self.unifier.is_unknown(expected);
                self.note_directed(needs_context, false);
                self.literal(*literal, expected);
                Traits { needs_context, ..Traits::VALUE }
            }
            ExprKind::Construct(written, argument) => return self.construct(written, *argument, expected),
            ExprKind::Cons(written, operands) => return Some(self.cons_cell(written, operands, expected)),
            ExprKind::List(written, items) => return Some(self.list(written, items, expected)),
            ExprKind::Tag(written, argument) => {
                self.expect_tag(expected, |earlier| Some(earlier.exprs.get(id)?.ty));
                return self.construct(written, *argument, expected);
            }
            ExprKind::Tuple(items) => return Some(self.tuple(items, expected)),
            ExprKind::Record(labels, base, values) => {
                return self.build_record(labels, *base, values, expected);
            }
            ExprKind::Field(record, labels) => return Some(self.field(*record, labels, expected)),
            ExprKind::SetField(record, labels, value) => {
                return Some(self.set_field(*record, labels, *value, expected));
            }
            ExprKind::SetIndex(place, value) => {
                let ty = self.inferred(*place).1;
                self.store(*value, ty, expected)
            }
            ExprKind::Array(items) => self.array(items, expected),
            ExprKind::Index(indexing) => self.index(indexing, expected),
            ExprKind::Apply(application) => return Some(self.apply(application, expected)),
            ExprKind::Pipe(pipe) => self.pipe(*pipe, expected),
            ExprKind::Lambda(lambda) => {
                let needs_context =
                    self.unifier.is_unknown(expected) || self.unifier.arrows(expected).next().is_some();
                self.lambda(*lambda, expected, false);
                Traits { needs_context, ..Traits::VALUE }
            }
            ExprKind::Annotated(inner, annotation) => {
                let ty = self.annotation(annotation);
                let traits = self.argument(*inner, ty);
                self.unifier.unify(expected, ty);
                let is_partial = || self.unifier.has_any(ty) || self.node(id).text().contains(['_', '\'']);
                Traits { needs_context: traits.needs_context && is_partial(), ..traits }
            }
            ExprKind::Open(inner) => self.expression(*inner, expected),
            ExprKind::Sequence(parts) => {
                let (last, earlier) = parts.split_last()?;
                earlier.iter().for_each(|&part| _ = self.inferred(part));
                Traits { is_value: false, ..self.expression(*last, expected) }
            }
            ExprKind::If(condition, then, otherwise) => {
                self.at(*condition, DeclId::BOOL);
                if otherwise.is_none() {
                    self.expect(expected, DeclId::UNIT);
                }
                let then = self.expression(*then, expected);
                then.with(otherwise.map(|other| self.expression(other, expected)).unwrap_or_default())
            }
            ExprKind::Match(scrutinee, cases) => self.matching(*scrutinee, cases, expected),
            ExprKind::Try(body, cases) => {
                let (body, exception) = (self.expression(*body, expected), self.unifier.unknown());
                self.case_patterns(cases, exception);
                body.with(self.case_bodies(cases, expected)).with(Traits::COMPUTED)
            }
            ExprKind::While(condition, body) => {
                self.at(*condition, DeclId::BOOL);
                self.unit_unless_constant(*condition, expected);
                body.inspect(|&body| _ = self.inferred(body));
                Traits::COMPUTED
            }
            ExprKind::For(index, bounds, body) => {
                bounds.iter().for_each(|&bound| _ = self.at(bound, DeclId::INT));
                self.expect(expected, DeclId::UNIT);
                let int = self.unifier.data(DeclId::INT, &[]);
                self.pattern(*index, int);
                body.inspect(|&body| _ = self.inferred(body));
                Traits::COMPUTED
            }
            ExprKind::Assert(condition) => {
                self.unit_unless_constant(*condition, expected);
                self.at(*condition, DeclId::BOOL).consumed()
            }
            ExprKind::Unreachable => Traits::default(),
            ExprKind::Let(definition, body) => {
                let (bound, body) = (self.definition(definition), self.expression(*body, expected));
                if definition.values.is_empty() { body } else { body.with(bound) }
            }
            ExprKind::Declare(declaration, body) => {
                self.taint_named_variables(declaration.node);
                self.mention(&declaration.mentions.locals);
                Traits { is_value: false, ..self.expression(*body, expected) }
            }
            // The operator is taken for an unknown function.
            ExprKind::Bind(bind) => {
                bind.values.iter().for_each(|&value| _ = self.given_away(value));
                let ty = self.unifier.unknown();
                self.lambda(bind.rest, ty, false);
                self.mention(&bind.operators);
                self.unifier.taint(expected);
                Traits::default()
            }
            ExprKind::IfOwned(_, bodies) => {
                bodies.iter().for_each(|&body| _ = self.expression(body, expected));
                Traits::default()
            }
            ExprKind::Opaque(_) => return None,
        };
        Some(traits.into())
    }

    /// `assert false` has any type, however its `false` is written. Since OCaml 5.2, so has `while true`.
    fn unit_unless_constant(&mut self, condition: ExprId, expected: Ty) {
        match self.code.exprs[self.code.bare(condition)].kind {
            ExprKind::Construct(..) | ExprKind::Opaque(_) => self.unifier.taint(expected),
            _ => self.expect(expected, DeclId::UNIT),
        }
    }

    pub(super) fn literal(&mut self, literal: Literal, expected: Ty) {
        match literal {
            Literal::Int(_) => self.expect(expected, DeclId::INT),
            Literal::Char => self.expect(expected, DeclId::CHAR),
            Literal::Float => self.expect(expected, DeclId::FLOAT),
            // Where the compiler knows the type, a string may be a format.
            Literal::String if self.unifier.is_unknown(expected) => {}
            Literal::String => self.expect(expected, DeclId::STRING),
            Literal::Other => self.unifier.taint(expected),
        }
    }

    pub(super) fn name(&mut self, name: &Name, expected: Ty) -> Found {
        let ty = match &name.target {
            Target::Local(local) => self.local(*local),
            Target::MaybeLocal(local) => {
                self.unifier.taint(expected);
                self.mention(&[*local]);
                return Traits::default().into();
            }
            Target::Global(value) => match &value.ty {
                Scheme::Declared(annotation) => Some(self.annotation(annotation)),
                Scheme::Inferred(id) => {
                    (self.context.globals)(*id).map(|(table, ty)| self.unifier.import(table, ty))
                }
            },
            Target::Unknown => None,
        };
        let Some(ty) = ty else {
            self.unifier.taint(expected);
            let needs_context = !matches!(self.unifier.shape(expected), Shape::Data(..));
            return Found::with(Choice::Unknown, Traits { needs_context, ..Traits::VALUE });
        };
        self.unifier.unify(expected, ty);
        Found { ty: Some(ty), ..Traits::VALUE.into() }
    }

    fn local(&mut self, local: LocalId) -> Option<Ty> {
        let is_seen = self.code.locals[local].kind != LocalKind::Unseen;
        let &LocalType { ty, polymorphic } = self.typing.locals.get(local).filter(|_| is_seen)?;
        self.counts.open_reads += u32::from(!polymorphic && self.unifier.has_open(ty));
        Some(if polymorphic { self.unifier.instantiate(ty) } else { ty })
    }

    /// Code that is not followed may use these at any type.
    pub(super) fn mention(&mut self, locals: &[LocalId]) {
        for &local in locals {
            self.local(local).inspect(|&ty| self.unifier.taint(ty));
        }
    }

    pub(super) fn opaque(&mut self, id: ExprId, expected: Ty) -> Traits {
        let code = self.code;
        self.unifier.taint(expected);
        self.note_directed(true, false);
        self.taint_named_variables(code.exprs[id].node);
        code.within(id).for_each(|part| self.mention(code.named_by(part)));
        self.note(
            id,
            expected,
            Found::with(Choice::Opaque, Traits { needs_context: true, ..Traits::default() }),
            true,
        )
    }

    /// An expression that is understood, but whose value goes somewhere that is not.
    pub(super) fn given_away(&mut self, id: ExprId) -> Traits {
        let ty = self.unifier.unknown();
        self.argument(id, ty)
    }

    fn matching(&mut self, scrutinee: ExprId, cases: &'c [Case], expected: Ty) -> Traits {
        self.unifier.enter();
        let (traits, ty) = self.inferred(scrutinee);
        self.unifier.leave();
        let polymorphic = self.generalise_value(scrutinee, traits, ty);
        self.unifier.enter();
        let ty = if polymorphic { self.unifier.instantiate(ty) } else { ty };
        self.case_patterns(cases, ty);
        self.unifier.leave();
        cases.iter().for_each(|case| self.generalise_variables(case.pattern));
        let traits = traits.consumed().with(self.case_bodies(cases, expected));
        Traits { needs_context: traits.needs_context || self.unifier.rigid, ..traits }
    }

    pub(super) fn case_patterns(&mut self, cases: &[Case], ty: Ty) {
        for case in cases {
            let ty = if case.is_handler { self.unifier.unknown() } else { ty };
            self.pattern(case.pattern, ty);
        }
    }

    pub(super) fn case_bodies(&mut self, cases: &[Case], expected: Ty) -> Traits {
        cases.iter().fold(Traits::default(), |all, case| {
            let guard = case.guard.map(|guard| self.at(guard, DeclId::BOOL).consumed());
            all.with(guard.unwrap_or_default()).with(self.expression(case.body, expected))
        })
    }
}
