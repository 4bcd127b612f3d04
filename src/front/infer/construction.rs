//! Building and reading data: constructors, tuples, lists, records and arrays.

use super::expressions::Found;
use super::inferrer::{Counts, Inferrer};
use super::rivals::Picked;
use crate::front::decls::Template;
use crate::front::ids::{ConstructorId, DeclId};
use crate::front::tree::{Constructor, ExprId, ExprKind, Labels};
use crate::front::types::{Shape, Ty};
use crate::front::typing::{Built, Choice, Traits};

/// What is known before the operands of a constructor are typed. The compiler gives it its expected type first.
struct Start {
    picked: Picked,
    /// The constructor is the first to say what a recursive function returns.
    types_result: bool,
    /// The expected type says something of the operands.
    types_operands: bool,
    counts: Counts,
    fields: Vec<Ty>,
}

/// A field, and the traits of what goes into it.
type Operand = (usize, Traits);

impl Inferrer<'_> {
    /// Makes `ty` the constructor's type, and gives the types of its fields.
    pub(super) fn field_types(&mut self, constructor: ConstructorId, ty: Ty) -> Vec<Ty> {
        let decls = self.context.decls;
        let arguments = match self.unifier.shape(ty) {
            Shape::Data(decl, arguments) if *decl == constructor.decl => arguments.to_vec(),
            _ => {
                let arguments =
                    Vec::from_iter((0..decls[constructor.decl].arity).map(|_| self.unifier.fresh()));
                let data = self.unifier.data(constructor.decl, &arguments);
                self.unifier.unify(ty, data);
                arguments
            }
        };
        let hidden = decls[constructor.decl].hidden.iter().filter_map(|&index| arguments.get(index));
        hidden.for_each(|&argument| self.unifier.taint(argument));
        decls
            .constructor(constructor)
            .fields
            .iter()
            .map(|field| self.unifier.fill(&field.ty, &arguments))
            .collect()
    }

    fn start(&mut self, picked: Picked, ty: Ty) -> Start {
        let unifier = &self.unifier;
        let is_result = self.recursion.is_some_and(|own| unifier.last_result(own) == unifier.find(ty));
        let is_telling = |parts: &[Ty]| !parts.iter().all(|&part| unifier.is_open(part));
        Start {
            picked,
            types_result: is_result && unifier.is_open(ty),
            types_operands: matches!(unifier.shape(ty), Shape::Data(_, parts) if is_telling(parts)),
            counts: self.counts,
            fields: self.field_types(picked.0, ty),
        }
    }

    fn operands(&mut self, start: &Start, given: impl IntoIterator<Item = (usize, ExprId)>) -> Vec<Operand> {
        given.into_iter().map(|(field, id)| (field, self.argument(id, start.fields[field]))).collect()
    }

    fn built(&mut self, start: &Start, operands: &[Operand], base: Option<Traits>) -> Found {
        let ((constructor, is_directed), now) = (start.picked, self.counts);
        let fields = &self.context.decls.constructor(constructor).fields;
        // The declaration alone does not give the type of such an operand.
        let from_outside = |&(field, traits): &Operand| {
            traits.needs_context
                && fields[field].ty.has(&|part| matches!(part, Template::Parameter(_) | Template::Unknown))
        };
        let is_tag = self.context.decls.constructor(constructor).tag_hash().is_some();
        let teaches_variable = start.types_operands && start.counts.open_reads != now.open_reads;
        let guides_operands = start.types_result && start.counts.resolved != now.resolved
            || teaches_variable && start.counts.directed != now.directed
            || self.context.decls[constructor.decl].arity > 0 && operands.iter().any(from_outside)
            // A helper knows nothing of a tag's argument.
            || is_tag && (start.counts.resolved != now.resolved || operands.iter().any(|operand| operand.1.needs_context));
        let traits = Traits {
            expansive: base.is_some_and(|base| base.expansive)
                || operands.iter().any(|&(field, traits)| traits.expansive || fields[field].mutable),
            is_value: base.is_none() && operands.iter().all(|operand| operand.1.is_value),
            needs_context: guides_operands || is_directed,
        };
        Found::with(Choice::Build(Built { constructor, is_directed, guides_operands }), traits)
    }

    pub(super) fn construct(
        &mut self,
        written: &Constructor,
        argument: Option<ExprId>,
        expected: Ty,
    ) -> Option<Found> {
        let Some(picked) = self.constructor(written, expected) else {
            return Some(self.unresolved(argument.as_slice(), expected));
        };
        let declared = self.context.decls.constructor(picked.0);
        let given = argument.map_or(Some(Vec::new()), |argument| self.code.operands(argument, declared))?;
        let base = argument.and_then(|argument| self.code.inline_base(argument, declared));
        base.is_none_or(|base| self.typing.record_of(self.code, base) == Some(picked.0)).then_some(())?;
        let (start, base) = (self.start(picked, expected), base.map(|base| self.inferred(base)));
        let operands = self.operands(&start, given);
        // The tuple is of the kind that the row has there, however much more is known of this one.
        if let Some(tuple) = argument.filter(|&id| matches!(self.code.exprs[id].kind, ExprKind::Tuple(_)))
            && picked.0.decl.is_row()
            && let held @ Template::Data(..) = &declared.fields[1].ty
        {
            self.typing.exprs[tuple].ty = self.unifier.fill(held, &[]);
        }
        Some(self.built_from(&start, &operands, base))
    }

    /// The fields that are not given have the types of the base's.
    fn built_from(&mut self, start: &Start, operands: &[Operand], base: Option<(Traits, Ty)>) -> Found {
        if let Some((_, ty)) = base {
            let kept = self.field_types(start.picked.0, ty).into_iter().enumerate();
            let kept = kept.filter(|(index, _)| operands.iter().all(|operand| operand.0 != *index));
            kept.for_each(|(index, kept)| self.unifier.unify(kept, start.fields[index]));
        }
        self.built(start, operands, base.map(|base| base.0))
    }

    /// A constructor that is not known, with its operands.
    pub(super) fn unresolved(&mut self, operands: &[ExprId], expected: Ty) -> Found {
        self.unifier.taint(expected);
        let traits = operands.iter().fold(Traits::VALUE, |all, &operand| all.with(self.given_away(operand)));
        Found::with(Choice::Unknown, Traits { needs_context: true, ..traits })
    }

    pub(super) fn cons_cell(&mut self, written: &Constructor, operands: &[ExprId; 2], expected: Ty) -> Found {
        let Some(picked) = self.cons(written, expected) else { return self.unresolved(operands, expected) };
        let start = self.start(picked, expected);
        let operands = self.operands(&start, operands.iter().copied().enumerate());
        self.built(&start, &operands, None)
    }

    pub(super) fn list(&mut self, written: &Constructor, items: &[ExprId], expected: Ty) -> Found {
        let Some(picked) = self.cons(written, expected).filter(|found| found.0.decl == DeclId::LIST) else {
            return self.unresolved(items, expected);
        };
        let start = self.start(picked, expected);
        let mut operands = self.operands(&start, items.iter().map(|&item| (0, item)));
        // The rest of a longer list is picked as its first cell is.
        operands.push((1, Traits { needs_context: picked.1 && items.len() > 1, ..Traits::VALUE }));
        self.built(&start, &operands, None)
    }

    pub(super) fn tuple(&mut self, items: &[ExprId], expected: Ty) -> Found {
        let constructor = ConstructorId::tuple(items.len());
        let start = self.start((constructor, false), expected);
        let ty = Some(self.unifier.data(constructor.decl, &start.fields));
        let operands = self.operands(&start, items.iter().copied().enumerate());
        Found { ty, ..self.built(&start, &operands, None) }
    }

    pub(super) fn build_record(
        &mut self,
        labels: &Labels,
        base: Option<ExprId>,
        values: &[ExprId],
        expected: Ty,
    ) -> Option<Found> {
        let base = base.map(|base| self.inferred(base));
        let unifier = &self.unifier;
        let guides = |&ty: &Ty| {
            unifier.decl_of(expected).is_none()
                && (!unifier.is_unknown(expected) || unifier.decl_of(ty).is_some())
        };
        let guide = base.map(|base| base.1).filter(guides).unwrap_or(expected);
        let Some(picked) = self.record(labels, guide) else {
            base.inspect(|base| self.unifier.taint(base.1));
            let found = self.unresolved(values, expected);
            // An unknown field may be polymorphic.
            values.iter().for_each(|&value| self.typing.exprs[value].must_stay_value = true);
            return Some(Found {
                traits: found.traits.with(base.map(|base| base.0).unwrap_or_default()),
                ..found
            });
        };
        if self.unifier.is_open(guide) {
            self.note_guess(expected, &labels.names);
        }
        let start = self.start(picked, expected);
        let given = labels.in_order(values, self.context.decls.constructor(picked.0), base.is_none())?;
        let operands = self.operands(&start, given);
        Some(self.built_from(&start, &operands, base))
    }

    /// The traits of the record before the dot, the field, and its type if it is known.
    fn selected(&mut self, record: ExprId, labels: &Labels) -> (Traits, Choice, Option<Ty>) {
        let (traits, ty) = self.inferred(record);
        let decls = self.context.decls;
        let field =
            |constructor| Some((constructor, decls.constructor(constructor).field_named(&labels.names[0])?));
        let inline = self.typing.record_of(self.code, record);
        let Some((constructor, index)) = inline.or_else(|| Some(self.record(labels, ty)?.0)).and_then(field)
        else {
            self.unifier.taint(ty);
            return (traits, Choice::Unknown, None);
        };
        (traits, Choice::Field(constructor, index), Some(self.field_types(constructor, ty)[index]))
    }

    pub(super) fn field(&mut self, record: ExprId, labels: &Labels, expected: Ty) -> Found {
        let (traits, choice, ty) = self.selected(record, labels);
        match ty {
            Some(ty) => self.unifier.unify(expected, ty),
            None => self.unifier.taint(expected),
        }
        Found::with(choice, traits.consumed())
    }

    pub(super) fn set_field(
        &mut self,
        record: ExprId,
        labels: &Labels,
        value: ExprId,
        expected: Ty,
    ) -> Found {
        let (_, choice, ty) = self.selected(record, labels);
        let ty = ty.unwrap_or_else(|| self.unifier.unknown());
        Found::with(choice, self.store(value, ty, expected))
    }

    /// The value of an assignment to a place of type `ty`.
    pub(super) fn store(&mut self, value: ExprId, ty: Ty, expected: Ty) -> Traits {
        let may_be_polymorphic = self.unifier.is_unknown(ty);
        let traits = self.argument(value, ty);
        self.typing.exprs[value].must_stay_value |= may_be_polymorphic && !traits.expansive;
        self.expect(expected, DeclId::UNIT);
        Traits::COMPUTED
    }

    /// Since OCaml 5.4, an expected type can make this an immutable array, which is a plain value.
    pub(super) fn array(&mut self, items: &[ExprId], expected: Ty) -> Traits {
        let is_unsure = self.unifier.is_unknown(expected);
        self.note_directed(is_unsure, false);
        let element = if is_unsure { self.unifier.unknown() } else { self.unifier.fresh() };
        if !is_unsure {
            let array = self.unifier.data(DeclId::ARRAY, &[element]);
            self.unifier.unify(expected, array);
        }
        let own =
            Traits { expansive: !is_unsure && !items.is_empty(), is_value: false, needs_context: is_unsure };
        items.iter().fold(own, |all, &item| all.with(self.expression(item, element)))
    }
}
