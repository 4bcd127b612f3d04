//! Building and reading cells, and whether the text of an allocation may be changed.

use super::lowerer::Lowerer;
use super::order::interfere;
use super::terms::{CellType, Effects, Term, TermForm};
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, ExprKind, Lambda};
use crate::front::typing::{Built, Choice};
use crate::limits::Limit;
use crate::reuse::core::{
    Alloc, AllocId, AllocSite, Constant, ConstructorId, Frozen, FunctionId, Operand, Primitive,
};
use std::sync::Arc;

impl Lowerer<'_, '_> {
    /// A constructor, a tuple, a list or a record.
    pub(super) fn construction(&mut self, id: ExprId) -> Term {
        let (code, span) = (self.item.code, self.item.node(id).span());
        let Some(built) = self.item.typing.built(id) else { return self.unresolved(id) };
        let declared = self.all.project.decls.constructor(built.constructor);
        let numbered = |items: &[ExprId]| Some(items.iter().copied().enumerate().collect());
        let (base, given) = match &code.exprs[id].kind {
            ExprKind::List(_, items) => return self.list(id, built, items),
            // `C n` is the very cell whose inline record is `n`.
            ExprKind::Construct(_, Some(argument))
                if code.inline_base(*argument, declared) == Some(*argument) =>
            {
                return self.expression(*argument);
            }
            ExprKind::Construct(_, Some(argument)) => {
                (code.inline_base(*argument, declared), code.operands(*argument, declared))
            }
            ExprKind::Tag(_, Some(argument)) => (None, code.operands(*argument, declared)),
            ExprKind::Cons(_, items) => (None, numbered(items)),
            ExprKind::Tuple(items) => (None, numbered(items)),
            ExprKind::Record(labels, base, values) => (*base, labels.in_order(values, declared, false)),
            _ => return Term::leaf(TermForm::Constant(self.immediate(built.constructor)), span),
        };
        let base = base.map(|base| (self.item.span(base), self.expression(base)));
        let mut given = Vec::from_iter(
            given.into_iter().flatten().map(|(field, part)| (part, self.operand(field, part))),
        );
        given.sort_by_key(|given| given.0);
        let (parts, operands): (Vec<_>, Vec<_>) = given.into_iter().unzip();
        // The compiler reads a mutable field that it copies somewhere among the operands, and a helper after them.
        let is_copied =
            |field: usize| base.is_some() && operands.iter().all(|operand| operand.0.field != field);
        let is_in_doubt =
            declared.fields.iter().enumerate().any(|(index, field)| field.mutable && is_copied(index))
                && !parts.iter().all(|&part| self.item.only_reads(part, &self.all.project.decls));
        let (site, term) = self.allocate(id, built, span, base, operands);
        if is_in_doubt && self.all.definitions.get(self.function).is_some_and(|own| own.recursive) {
            self.copies_in_doubt.push(site);
        } else if is_in_doubt {
            self.all.source.allocs[site].frozen = Some(Frozen::Mutable);
        }
        self.sites.insert(id, (site, parts));
        term
    }

    /// An operand that only calls the function itself changes no field, if nothing else in the function does.
    pub(super) fn settle_copies(&mut self, function: FunctionId, lambda: &Lambda) {
        let (source, references) = (&mut self.all.source, &self.references);
        let is_ours = |site: &mut AllocId| source.allocs[*site].function == function;
        let sites = Vec::from_iter(self.copies_in_doubt.extract_if(.., is_ours));
        let is_own = |name| references.get(&name).is_some_and(|&id| source.references[id].target == function);
        if !sites.is_empty() && !self.item.writes_nothing(lambda, is_own, &self.all.project.decls) {
            sites.into_iter().for_each(|site| source.allocs[site].frozen = Some(Frozen::Mutable));
        }
    }

    fn operand(&mut self, field: usize, id: ExprId) -> (Operand, Term) {
        (Operand { span: self.item.span(id), field }, self.expression(id))
    }

    pub(super) fn immediate(&self, constructor: ConstructorId) -> Constant {
        let decl = &self.all.project.decls[constructor.decl];
        if let Some(hash) = decl.constructors[usize::from(constructor.index)].tag_hash() {
            return Constant::Immediate(hash);
        } else if decl.immediate {
            return Constant::Immediate(constructor.index.into());
        }
        let before = &decl.constructors[..usize::from(constructor.index)];
        Constant::Immediate(before.iter().filter(|earlier| earlier.fields.is_empty()).count() as i64)
    }

    /// A constructor or a record that is not known keeps its operands.
    fn unresolved(&mut self, id: ExprId) -> Term {
        let (code, span) = (self.item.code, self.item.node(id).span());
        let is_record = matches!(code.exprs[id].kind, ExprKind::Record(..));
        let operand = |part| {
            let term = self.expression(part);
            if is_record {
                return term;
            }
            // The parentheses after a constructor may hold its several arguments, or its inline record.
            self.freeze(&term, Frozen::Virtual);
            term.kept(self.item.span(part))
        };
        let operands = Vec::from_iter(code.parts(id).map(operand));
        if operands.is_empty() {
            Term::constant(span)
        } else {
            Term::primitive(Primitive::Keep, operands, span)
        }
    }

    fn freeze(&mut self, term: &Term, reason: Frozen) {
        if let TermForm::Alloc(alloc) = &term.form
            && let Some(site) = alloc.site
        {
            let frozen = &mut self.all.source.allocs[site].frozen;
            *frozen = frozen.filter(|_| reason == Frozen::Literal).or(Some(reason));
        }
    }

    fn list(&mut self, id: ExprId, built: Built, items: &[ExprId]) -> Term {
        let (span, heads) =
            (self.item.node(id).span(), Vec::from_iter(items.iter().map(|&item| self.operand(0, item))));
        if items.len() > Limit::Literal.size() {
            // A table of constants allocates nothing, so it loses nothing.
            if !heads.iter().all(|head| self.is_constant(&head.1)) {
                self.within(Limit::Literal, items.len(), span);
            }
            return Term::primitive(Primitive::Keep, heads.into_iter().map(|head| head.1).collect(), span);
        }
        let mut list = Term::leaf(TermForm::Constant(Constant::Immediate(0)), Span::at(span.end));
        let mut sites = Vec::new();
        for (index, head) in heads.into_iter().enumerate().rev() {
            let from = if index == 0 { span.start } else { head.0.span.start };
            let operands = vec![head, (Operand { span: list.span, field: 1 }, list)];
            let site;
            (site, list) = self.allocate(id, built, Span::new(from, span.end), None, operands);
            sites.push(site);
        }
        // One cell can't be edited without the others.
        let (literal, allocs): (Arc<[AllocId]>, _) =
            (sites.into_iter().rev().collect(), &mut self.all.source.allocs);
        let frozen =
            literal.iter().filter_map(|&site| allocs[site].frozen).find(|&why| why != Frozen::Literal);
        for &site in literal.iter() {
            let site = &mut allocs[site];
            let in_literal = (site.constant && literal.len() > 1).then_some(Frozen::Literal);
            (site.literal, site.frozen) = (Some(literal.clone()), site.frozen.or(frozen).or(in_literal));
        }
        self.sites.extend(literal.first().map(|&site| (id, (site, Vec::new()))));
        list
    }

    fn allocate(
        &mut self,
        id: ExprId,
        Built { constructor, is_directed, guides_operands }: Built,
        span: Span,
        base: Option<(Span, Term)>,
        operands: Vec<(Operand, Term)>,
    ) -> (AllocId, Term) {
        let (project, item) = (self.all.project, self.item);
        let ((base_span, base), declared) = (base.unzip(), project.decls.constructor(constructor));
        let (operands, terms): (Vec<Operand>, Vec<Term>) = operands.into_iter().unzip();
        let is_immutable = declared.fields.iter().all(|field| !field.mutable);
        let constant = is_immutable && base.is_none() && terms.iter().all(|term| self.is_constant(term));
        let nested = constant && terms.iter().any(|term| matches!(term.form, TermForm::Alloc(_)));
        if nested {
            terms.iter().for_each(|term| self.freeze(term, Frozen::Literal));
        }
        let spans = Vec::from_iter(base_span.into_iter().chain(operands.iter().map(|operand| operand.span)));
        let spelling = project.spell(item, id, constructor);
        // Even in one module, the name may be that of several copies of the type.
        let picks_a_copy =
            is_directed && project.unit(item.unit).names.disguises.is_copied(constructor.decl, item.index);
        // Its base goes to the helper as `(C n)`, where no type picks `C`.
        let repacks = base.is_some() && !declared.name.is_empty();
        let reasons = [
            (declared.layout.is_none(), if is_immutable { Frozen::Layout } else { Frozen::Mutable }),
            (interfere(terms.iter().chain(&base)), Frozen::Interfering),
            // A helper gets its expected type only after its operands are typed.
            (
                guides_operands || spelling.is_none() || picks_a_copy || is_directed && repacks,
                Frozen::TypeDirected,
            ),
            (!item.node(id).has_attributes_only_in(&spans), Frozen::Attribute),
            // Last, since the text of a literal may still be edited as a part of a list or a loop.
            (nested, Frozen::Literal),
        ];
        let effects = Effects::of(terms.iter().chain(&base));
        let mut fields = Vec::from_iter(declared.fields.iter().map(|_| None));
        if declared.tag_hash().is_some() {
            fields[0] =
                Some(Term::leaf(TermForm::Constant(self.immediate(constructor)), Span::at(span.start)));
        }
        operands.iter().zip(terms).for_each(|(operand, term)| fields[operand.field] = Some(term));
        let site = self.add_site(AllocSite {
            function: self.function,
            span,
            constructor,
            operands,
            base: base_span,
            literal: None,
            spelling: Arc::new(spelling.unwrap_or_default()),
            constant,
            frozen: reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1),
        });
        self.demand_donor(site);
        let ty = CellType::Of(item.typing.exprs[id].ty);
        (
            site,
            Term::new(
                TermForm::Alloc(Box::new(Alloc { site: Some(site), constructor, ty, base, fields })),
                span,
                effects,
            ),
        )
    }

    fn add_site(&mut self, site: AllocSite) -> AllocId {
        let site = self.all.source.allocs.alloc(site);
        self.all.source.functions[self.function].allocs.push(site);
        site
    }

    /// A use of a top-level literal is that literal again: it can be copied where its identity is never observed,
    /// if a call can take the place of its name.
    pub(super) fn named_literal(
        &mut self,
        id: ExprId,
        constructor: ConstructorId,
        fields: &[Option<Constant>],
        is_replaceable: bool,
    ) -> Term {
        let (span, ty) = (self.item.node(id).span(), CellType::Of(self.item.typing.exprs[id].ty));
        let site = is_replaceable.then(|| {
            let (function, operands, spelling) = (self.function, Vec::new(), Arc::default());
            let (base, literal, frozen) = (None, None, None);
            self.add_site(AllocSite {
                function,
                span,
                constructor,
                operands,
                base,
                literal,
                spelling,
                constant: true,
                frozen,
            })
        });
        self.sites.extend(site.map(|site| (id, (site, Vec::new()))));
        let field = |constant: &Option<Constant>| {
            Some(Term::leaf(constant.map_or(TermForm::Shared, TermForm::Constant), Span::default()))
        };
        let alloc = Alloc { site, constructor, ty, base: None, fields: fields.iter().map(field).collect() };
        Term::leaf(TermForm::Alloc(Box::new(alloc)), span)
    }

    /// Whether some compiler may find the value of a term before the program runs. A cell of such
    /// values is then one cell, however often its text runs.
    pub(super) fn is_constant(&self, term: &Term) -> bool {
        let all = |terms: &[Term]| terms.iter().all(|term| self.is_constant(term));
        match &term.form {
            _ if term.is_opaque => true,
            TermForm::Constant(_) | TermForm::Shared | TermForm::Function(..) => true,
            TermForm::Var(var) => self.all.locals[*var].constant,
            TermForm::Alloc(alloc) => alloc.site.is_none_or(|site| self.all.source.allocs[site].constant),
            TermForm::Field(record, constructor, index) => {
                !self.is_mutable(*constructor, *index) && self.is_constant(record)
            }
            TermForm::Primitive(Primitive::Compute | Primitive::Compare, operands) => all(operands),
            TermForm::Order(_, operands) => all(operands),
            TermForm::Primitive(Primitive::Keep, operands) => !term.is_expansive && all(operands),
            TermForm::Sequence(parts) => parts.last().is_some_and(|last| self.is_constant(last)),
            TermForm::Match(scrutinee, arms) => match &arms[..] {
                [only] => self.is_constant(&only.body),
                _ => self.is_constant(scrutinee) && arms.iter().any(|arm| self.is_constant(&arm.body)),
            },
            _ => false,
        }
    }

    fn is_mutable(&self, constructor: ConstructorId, index: usize) -> bool {
        self.all.project.decls.constructor(constructor).fields[index].mutable
    }

    pub(super) fn field(&mut self, id: ExprId, record: ExprId) -> Term {
        let (record, span) = (self.expression(record), self.item.node(id).span());
        let reading = Effects { reads: true, ..record.effects };
        let (effects, form) = match self.item.typing.exprs[id].choice {
            Choice::Field(constructor, index) if self.is_mutable(constructor, index) => {
                self.note_access(&record, span, false);
                (reading, TermForm::Field(Box::new(record), constructor, index))
            }
            Choice::Field(constructor, index) => {
                (record.effects, TermForm::Field(Box::new(record), constructor, index))
            }
            _ => (reading, TermForm::Primitive(Primitive::Keep, vec![record])),
        };
        Term::new(form, span, effects)
    }

    /// `place` is a record, or the item of an array.
    pub(super) fn assignment(&mut self, id: ExprId, place: ExprId, value: ExprId) -> Term {
        let (mut target, span) = (self.expression(place), self.item.node(id).span());
        if let Choice::Unknown = self.item.typing.exprs[id].choice {
            target = Term::primitive(Primitive::Keep, vec![target], span);
        }
        self.note_access(&target, span, true);
        let value = Term::primitive(Primitive::Keep, vec![self.expression(value)], span);
        let term = Term::primitive(Primitive::Read, vec![target, value], span);
        Term { effects: Effects { writes: true, ..term.effects }, ..term }
    }
}
