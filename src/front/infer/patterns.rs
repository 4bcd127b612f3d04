//! Patterns.

use super::inferrer::Inferrer;
use crate::front::ids::{ConstructorId, DeclId, UnitId};
use crate::front::syntax::Node;
use crate::front::tree::{Labels, LocalId, PatternId, PatternKind};
use crate::front::types::{Shape, Ty};
use crate::front::typing::{LocalType, Matched};

type Fields = Box<[Option<PatternId>]>;

impl Inferrer<'_> {
    pub(super) fn pattern(&mut self, id: PatternId, ty: Ty) {
        let matched = self.understood_pattern(id, ty).unwrap_or_else(|| self.opaque_pattern(id, ty));
        self.typing.patterns.insert(id, (ty, matched));
    }

    /// Its variables may have existential types, which differ from one use to the next.
    fn opaque_pattern(&mut self, id: PatternId, ty: Ty) -> Matched {
        let code = self.code;
        self.unifier.taint(ty);
        self.note_directed(true, false);
        self.taint_named_variables(code.patterns[id].node);
        self.unifier.rigid |= code.within_pattern(id).any(|part| self.may_bring_equations(part));
        code.variables(id).for_each(|local| self.variable(local, Ty::ANY));
        Matched::Opaque
    }

    /// After a GADT's constructor, a type that we don't know may be `int` in this arm and a pointer in the next.
    fn may_bring_equations(&self, id: PatternId) -> bool {
        let node = self.tree.node(self.code.patterns[id].node);
        match &self.code.patterns[id].kind {
            PatternKind::Construct(written, _) if !written.is_tag() => {
                (written.lexical.is_none() || self.context.survey.rivals.contains(&written.name))
                    && !is_exception(node)
            }
            PatternKind::Opaque { is_rigid, .. } => {
                *is_rigid || node.descendants().any(|part| part.kind() == "constructor_path")
            }
            _ => false,
        }
    }

    /// The alternatives of an or-pattern bind the same variables.
    fn variable(&mut self, local: LocalId, ty: Ty) {
        let known = self.typing.locals.entry(local).or_insert(LocalType { ty, polymorphic: false }).ty;
        self.unifier.unify(known, ty);
    }

    fn understood_pattern(&mut self, id: PatternId, ty: Ty) -> Option<Matched> {
        let all = |parts: &[PatternId]| parts.iter().copied().map(Some).collect();
        match &self.code.patterns[id].kind {
            PatternKind::Any => {}
            PatternKind::Variable(local) => self.variable(*local, ty),
            PatternKind::Literal(literal) => self.literal(*literal, ty),
            PatternKind::Annotated(inner, annotation) => {
                let annotated = self.annotation(annotation);
                self.unifier.unify(ty, annotated);
                self.pattern(*inner, annotated);
            }
            PatternKind::Alias(inner, local) => {
                self.pattern(*inner, ty);
                // The type of `` `A as x `` has only the tags that are written.
                let has_tag = |part: PatternId| matches!(&self.code.patterns[part].kind, PatternKind::Construct(written, _) if written.is_tag());
                let own = if self.code.within_pattern(*inner).any(has_tag) {
                    self.unifier.unknown()
                } else {
                    self.alias_type(*inner, ty)
                };
                if !self.code.within_pattern(*inner).all(|part| self.is_public(part)) {
                    self.doubt_alias(own, ty);
                }
                let is_alike = own == ty || self.unifier.identical(own, ty);
                self.variable(*local, own);
                return Some(if is_alike { Matched::Plain } else { Matched::General });
            }
            PatternKind::Or(alternatives) => alternatives.iter().for_each(|&one| self.pattern(one, ty)),
            PatternKind::Construct(written, argument) => {
                if written.is_tag() {
                    self.expect_tag(ty, |earlier| Some(earlier.patterns.get(id)?.0));
                }
                let constructor = self.constructor(written, ty)?.0;
                let fields =
                    argument.map_or(Some(Fields::default()), |inner| self.fields(inner, constructor))?;
                let has_labels = self.context.decls.constructor(constructor).has_labels();
                if let Some(local) =
                    argument.filter(|_| has_labels).and_then(|inner| self.code.outermost_variable(inner))
                {
                    self.typing.records.insert(local, constructor);
                    self.variable(local, ty);
                }
                return Some(self.cell(constructor, fields, ty));
            }
            PatternKind::Cons(written, parts) => {
                let constructor = self.cons(written, ty)?.0;
                return Some(self.cell(constructor, all(parts), ty));
            }
            PatternKind::Tuple(parts) => {
                return Some(self.cell(ConstructorId::tuple(parts.len()), all(parts), ty));
            }
            PatternKind::List(written, items) => {
                let constructor = self.cons(written, ty).filter(|found| found.0.decl == DeclId::LIST)?.0;
                let element = self.field_types(constructor, ty)[0];
                items.iter().for_each(|&item| self.pattern(item, element));
            }
            PatternKind::Record(labels, parts) => {
                let constructor = self.record(labels, ty)?.0;
                let fields = self.by_label(labels, parts, constructor)?;
                return Some(self.cell(constructor, fields, ty));
            }
            PatternKind::Opaque { .. } => return None,
        }
        Some(Matched::Plain)
    }

    /// What follows a constructor, as a pattern for each of its fields.
    fn fields(&self, argument: PatternId, constructor: ConstructorId) -> Option<Fields> {
        let declared = self.context.decls.constructor(constructor);
        match &self.code.patterns[argument].kind {
            _ if declared.tag_hash().is_some() => {
                (declared.fields.len() == 2).then(|| [None, Some(argument)].into())
            }
            PatternKind::Any => Some(vec![None; declared.fields.len()].into()),
            PatternKind::Record(labels, parts) if declared.has_labels() => {
                self.by_label(labels, parts, constructor)
            }
            PatternKind::Variable(_) if declared.has_labels() => {
                Some(vec![None; declared.fields.len()].into())
            }
            PatternKind::Alias(inner, _)
                if declared.has_labels() && self.code.outermost_variable(*inner).is_none() =>
            {
                self.fields(*inner, constructor)
            }
            _ if declared.has_labels() => None,
            _ if declared.fields.len() == 1 => Some(Box::new([Some(argument)])),
            PatternKind::Tuple(parts) if parts.len() == declared.fields.len() => {
                Some(parts.iter().copied().map(Some).collect())
            }
            _ => None,
        }
    }

    fn by_label(&self, labels: &Labels, parts: &[PatternId], constructor: ConstructorId) -> Option<Fields> {
        let declared = self.context.decls.constructor(constructor);
        let mut fields = vec![None; declared.fields.len()];
        for (label, &part) in labels.names.iter().zip(parts) {
            fields[declared.field_named(label)?].replace(part).is_none().then_some(())?;
        }
        Some(fields.into())
    }

    fn cell(&mut self, constructor: ConstructorId, fields: Fields, ty: Ty) -> Matched {
        for (field, ty) in fields.iter().zip(self.field_types(constructor, ty)) {
            field.inspect(|&field| self.pattern(field, ty));
        }
        if fields.is_empty() { Matched::Constant(constructor) } else { Matched::Cell(constructor, fields) }
    }

    /// The compiler types `p as x` from `p` alone, so `Error _ as e` fits any type of result.
    fn alias_type(&mut self, id: PatternId, ty: Ty) -> Ty {
        if !matches!(self.unifier.shape(ty), Shape::Data(_, arguments) if !arguments.is_empty()) {
            return ty;
        }
        let (constructor, parts) = match (&self.typing.patterns[id].1, &self.code.patterns[id].kind) {
            (Matched::Opaque, _) => return ty,
            (Matched::Constant(constructor), _) => (*constructor, Vec::new()),
            (Matched::Cell(constructor, fields), _) => {
                (*constructor, fields.iter().copied().enumerate().collect())
            }
            (_, PatternKind::List(_, items)) => {
                (ConstructorId::CONS, items.iter().map(|&item| (0, Some(item))).collect())
            }
            (_, PatternKind::Alias(inner, _) | PatternKind::Annotated(inner, _)) => {
                return self.alias_type(*inner, ty);
            }
            (_, PatternKind::Or(alternatives)) => {
                let general = self.unifier.fresh();
                for &alternative in alternatives {
                    let alternative = self.alias_type(alternative, ty);
                    self.unifier.unify(general, alternative);
                }
                return general;
            }
            _ => return ty,
        };
        let general = self.unifier.fresh();
        let (old, new) = (self.field_types(constructor, ty), self.field_types(constructor, general));
        for (index, part) in parts {
            let part = part.filter(|_| !self.context.decls.constructor(constructor).fields[index].mutable);
            let field = part.map_or(old[index], |part| self.alias_type(part, old[index]));
            self.unifier.unify(field, new[index]);
        }
        general
    }

    /// Whether a part of a pattern surely has no annotation and no private constructor, as in `Error _ as e`.
    fn is_public(&self, id: PatternId) -> bool {
        match (&self.code.patterns[id].kind, self.typing.patterns.get(id).map(|typed| &typed.1)) {
            (
                PatternKind::Construct(..),
                Some(Matched::Constant(constructor) | Matched::Cell(constructor, _)),
            ) => constructor.decl.is_predefined() || constructor.decl.unit == UnitId::LIBRARY,
            (kind, _) => matches!(kind, PatternKind::Any | PatternKind::Variable(_)),
        }
    }

    /// Where an alias seems more general than its value, an annotation or a private constructor may say otherwise.
    fn doubt_alias(&mut self, own: Ty, matched: Ty) {
        match (self.unifier.shape(own).clone(), self.unifier.shape(matched).clone()) {
            _ if self.unifier.find(own) == self.unifier.find(matched) => {}
            (Shape::Data(_, parts), Shape::Data(_, others)) => {
                parts.iter().zip(others.iter()).for_each(|(&part, &other)| self.doubt_alias(part, other));
            }
            _ => self.unifier.taint(own),
        }
    }
}

/// Whether a pattern is all that a handler catches, or one of its alternatives.
fn is_exception(pattern: Node) -> bool {
    let mut around = std::iter::successors(pattern.parent(), |node| node.parent());
    let is_same = |node: &Node| {
        matches!(node.kind(), "or_pattern" | "alias_pattern" | "parenthesized_pattern" | "match_case")
    };
    around
        .find(|node| !is_same(node))
        .is_some_and(|node| matches!(node.kind(), "exception_pattern" | "try_expression"))
}
