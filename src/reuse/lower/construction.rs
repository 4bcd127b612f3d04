//! Constructors, tuples and lists, and whether the text of an allocation may be changed.

use super::Bridge;
use super::order::interfere;
use super::scope::Scope;
use super::typed::{Term, TermForm, Traits};
use super::unify::{Shape, Ty};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{
    Alloc, AllocId, AllocSite, Constant, ConstructorId, Frozen, Limit, Operand, Primitive, Spelling, Template,
};
use std::rc::Rc;

/// A constructor as the text names it.
#[derive(Clone, Copy)]
pub enum Written<'t> {
    Path(Node<'t>),
    Symbol(&'static str),
}

impl<'t> Written<'t> {
    pub fn of(node: Node<'t>) -> Self {
        match node.kind() {
            "unit" => Self::Symbol("()"),
            "empty_list" => Self::Symbol("[]"),
            "boolean" => Self::Symbol(if node.text() == "true" { "true" } else { "false" }),
            _ => Self::Path(node),
        }
    }

    pub fn name(self) -> &'t str {
        match self {
            Self::Path(path) if path.has_token("(") => "::",
            Self::Path(path) => path.split_path().1.text(),
            Self::Symbol(symbol) => symbol,
        }
    }

    pub fn lexical(self, scope: &Scope<'t>) -> Option<ConstructorId> {
        match self {
            Self::Path(path) => scope.resolve(path, |names| &names.constructors),
            Self::Symbol(symbol) => scope.find(symbol, |names| &names.constructors).map(|found| *found.0),
        }
    }
}

/// An allocation whose operands have been elaborated.
pub struct Built {
    pub span: Span,
    pub constructor: ConstructorId,
    pub ty: Ty,
    pub base: Option<(Span, Term)>,
    pub operands: Vec<(Operand, Term)>,
    /// `None` if a helper could not name the constructor.
    pub spelling: Option<Spelling>,
    pub directed: bool,
    pub start: Start,
}

/// The compiler gives a constructor its expected type before it types the operands, and a helper only after.
#[derive(Clone, Copy)]
pub struct Start {
    /// The constructor is the first to say what a recursive function returns.
    types_result: bool,
    /// The expected type says something of the operands.
    types_operands: bool,
    directed: u32,
    resolved: u32,
    open_reads: u32,
}

impl<'t> Bridge<'t> {
    /// The constructor that the compiler picks, and whether the type had to pick it.
    pub(super) fn constructor(
        &mut self,
        written: Written<'t>,
        expected: Ty,
    ) -> Option<(ConstructorId, bool)> {
        let lexical = written.lexical(&self.scope);
        if lexical.is_some() {
            self.note_guess(expected, std::iter::once(written.name()));
        }
        let chosen = match self.unifier.shape(expected) {
            Shape::Data(decl, _) => lexical
                .filter(|found| found.decl == *decl)
                .or_else(|| self.constructor_in(*decl, written.name())),
            _ if self.unifier.is_unknown(expected) => None,
            _ => lexical,
        };
        let directed = chosen.is_none_or(|chosen| Some(chosen) != lexical || self.picks_a_copy(expected));
        self.note_directed(directed, chosen.is_some());
        Some((chosen?, directed))
    }

    /// Makes `ty` the constructor's type, and gives the types of its fields.
    pub(super) fn field_types(&mut self, constructor: ConstructorId, ty: Ty) -> Vec<Ty> {
        let arguments = match self.unifier.shape(ty) {
            Shape::Data(decl, arguments) if *decl == constructor.decl => arguments.to_vec(),
            _ => {
                let arguments: Vec<_> =
                    (0..self.types.decls[constructor.decl].arity).map(|_| self.unifier.fresh()).collect();
                let data = self.unifier.data(constructor.decl, &arguments);
                self.unifier.unify(ty, data);
                arguments
            }
        };
        let hidden = self.hidden.get(constructor.decl).into_iter().flatten();
        hidden.filter_map(|&index| arguments.get(index)).for_each(|&argument| self.unifier.taint(argument));
        self.types
            .constructor(constructor)
            .fields
            .iter()
            .map(|field| self.unifier.fill(&field.ty, &arguments))
            .collect()
    }

    /// What is known before an allocation of this type is elaborated.
    pub(super) fn start(&self, ty: Ty) -> Start {
        let (unifier, own) = (&self.unifier, self.definitions.get(self.current()));
        let is_result =
            own.is_some_and(|own| own.recursive && unifier.last_result(own.ty) == unifier.find(ty));
        Start {
            types_result: is_result && unifier.is_open(ty),
            types_operands: matches!(unifier.shape(ty), Shape::Data(_, parts) if !parts.iter().all(|&part| unifier.is_open(part))),
            directed: self.item.directed,
            resolved: self.item.resolved,
            open_reads: self.item.open_reads,
        }
    }

    /// Counts a name that is resolved by its type, or that may be if it is not `sure`.
    pub(super) fn note_directed(&mut self, directed: bool, sure: bool) {
        self.item.directed += u32::from(directed);
        self.item.resolved += u32::from(directed && sure);
    }

    pub(super) fn immediate(&self, constructor: ConstructorId) -> Constant {
        let decl = &self.types.decls[constructor.decl];
        if decl.immediate {
            return Constant::Immediate(constructor.index.into());
        }
        let before = &decl.constructors[..usize::from(constructor.index)];
        Constant::Immediate(before.iter().filter(|earlier| earlier.fields.is_empty()).count() as i64)
    }

    pub(super) fn construct(
        &mut self,
        node: Node<'t>,
        name: Node<'t>,
        argument: Option<Node<'t>>,
        expected: Ty,
    ) -> Term {
        let (written, span) = (Written::of(name), node.span());
        let Some((constructor, directed)) = self.constructor(written, expected) else {
            return self.unresolved(argument.as_slice(), span, expected);
        };
        let start = self.start(expected);
        let types = self.field_types(constructor, expected);
        let Some(argument) = argument else {
            let traits = Traits { needs_context: directed, ..Traits::default() };
            return Term { form: TermForm::Constant(self.immediate(constructor)), span, traits };
        };
        let inner = argument.unwrapped();
        let inline = self.types.constructor(constructor).fields.iter().any(|field| field.label.is_some());
        let operands = match inner.kind() {
            "record_expression" if inline && inner.field("record").is_none() => {
                self.record_operands(inner, constructor, &types)
            }
            _ if inline => None,
            _ if types.len() == 1 => Some(self.operands(&[argument], &types)),
            "tuple_expression" if inner.children().count() == types.len() => {
                Some(self.operands(&inner.children().collect::<Vec<_>>(), &types))
            }
            _ => None,
        };
        let Some(operands) = operands else { return self.opaque(node, expected) };
        let spelling = self.spell_constructor(written, constructor);
        self.allocate(
            node,
            Built { span, constructor, ty: expected, base: None, operands, spelling, directed, start },
        )
    }

    /// A polymorphic variant, whose type is not followed.
    pub(super) fn tagged(&mut self, operands: &[Node<'t>], span: Span, expected: Ty) -> Term {
        self.note_directed(true, false);
        self.unresolved(operands, span, expected)
    }

    /// A constructor that is not known, with its operands.
    pub(super) fn unresolved(&mut self, operands: &[Node<'t>], span: Span, expected: Ty) -> Term {
        self.unifier.taint(expected);
        let operands: Vec<_> = operands.iter().map(|&operand| self.opaque_value(operand)).collect();
        // The parentheses after a constructor may hold its several arguments, or its inline record.
        for operand in &operands {
            if let TermForm::Primitive(_, inner) = &operand.form {
                inner.iter().for_each(|term| self.freeze(term, Frozen::Virtual));
            }
        }
        let traits = Traits { needs_context: true, ..Traits::of(&operands) };
        let term = if operands.is_empty() {
            Term::constant(span)
        } else {
            Term::primitive(Primitive::Keep, operands, span)
        };
        Term { traits, ..term }
    }

    fn freeze(&mut self, term: &Term, reason: Frozen) {
        if let TermForm::Alloc(alloc) = &term.form
            && let Some(site) = alloc.site
        {
            let frozen = &mut self.source.allocs[site].frozen;
            *frozen = frozen.filter(|_| reason == Frozen::Literal).or(Some(reason));
        }
    }

    fn operands(&mut self, nodes: &[Node<'t>], types: &[Ty]) -> Vec<(Operand, Term)> {
        let operand = |(field, (&node, &ty)): (usize, (&Node<'t>, &Ty))| {
            (Operand { span: node.span(), field }, self.argument(node, ty))
        };
        nodes.iter().zip(types).enumerate().map(operand).collect()
    }

    pub(super) fn cons(&mut self, node: Node<'t>, head: Node<'t>, tail: Node<'t>, expected: Ty) -> Term {
        let (written, span) = (Written::Symbol("::"), node.span());
        let Some((constructor, directed)) = self.cons_constructor(expected) else {
            return self.unresolved(&[head, tail], span, expected);
        };
        let start = self.start(expected);
        let types = self.field_types(constructor, expected);
        let (operands, spelling) =
            (self.operands(&[head, tail], &types), self.spell_constructor(written, constructor));
        self.allocate(
            node,
            Built { span, constructor, ty: expected, base: None, operands, spelling, directed, start },
        )
    }

    pub(super) fn cons_constructor(&mut self, expected: Ty) -> Option<(ConstructorId, bool)> {
        self.constructor(Written::Symbol("::"), expected)
            .filter(|found| self.types.constructor(found.0).fields.len() == 2)
    }

    pub(super) fn list(&mut self, node: Node<'t>, expected: Ty) -> Term {
        let (items, span): (Vec<_>, _) = (node.children().collect(), node.span());
        let Some((constructor, directed)) =
            self.cons_constructor(expected).filter(|found| found.0.decl == self.predefined.list)
        else {
            return self.unresolved(&items, span, expected);
        };
        let start = self.start(expected);
        let element = self.field_types(constructor, expected)[0];
        let terms: Vec<_> = items.iter().map(|&item| self.argument(item, element)).collect();
        if items.len() > Limit::Literal.size() {
            // A table of constants allocates nothing, so it loses nothing.
            if !terms.iter().all(|term| self.is_constant(term)) {
                self.within(Limit::Literal, items.len(), span);
            }
            return Term { traits: Traits::of(&terms), ..Term::primitive(Primitive::Keep, terms, span) };
        }
        let mut list = Term::leaf(TermForm::Constant(Constant::Immediate(0)), Span::at(span.end));
        let mut sites = Vec::new();
        for (item, term) in items.iter().zip(terms).rev() {
            let operands = vec![
                (Operand { span: item.span(), field: 0 }, term),
                (Operand { span: list.span, field: 1 }, list),
            ];
            let from = if sites.len() + 1 == items.len() { span.start } else { item.span().start };
            let spelling = self.spell_constructor(Written::Symbol("::"), constructor);
            let span = Span::new(from, span.end);
            list = self.allocate(
                node,
                Built { span, constructor, ty: expected, base: None, operands, spelling, directed, start },
            );
            sites.extend(self.source.functions[self.current()].allocs.last());
        }
        // One cell can't be edited without the others.
        let literal: Rc<[AllocId]> = sites.into_iter().rev().collect();
        let frozen = literal
            .iter()
            .filter_map(|&site| self.source.allocs[site].frozen)
            .find(|&why| why != Frozen::Literal);
        for &site in literal.iter() {
            let site = &mut self.source.allocs[site];
            let in_literal = (site.constant && literal.len() > 1).then_some(Frozen::Literal);
            (site.literal, site.frozen) = (Some(literal.clone()), site.frozen.or(frozen).or(in_literal));
        }
        list
    }

    pub(super) fn tuple(&mut self, node: Node<'t>, expected: Ty) -> Term {
        let items: Vec<_> = node.children().collect();
        let constructor =
            ConstructorId { decl: self.predefined.tuple(items.len(), &mut self.types), index: 0 };
        let start = self.start(expected);
        let types = self.field_types(constructor, expected);
        let ty = self.unifier.data(constructor.decl, &types);
        let (operands, spelling) = (self.operands(&items, &types), Some(Spelling::default()));
        self.allocate(
            node,
            Built {
                span: node.span(),
                constructor,
                ty,
                base: None,
                operands,
                spelling,
                directed: false,
                start,
            },
        )
    }

    pub(super) fn allocate(&mut self, node: Node<'t>, built: Built) -> Term {
        let Built { span, constructor, ty, base, operands, spelling, directed, start } = built;
        let (base_span, base) = base.unzip();
        let (operands, terms): (Vec<Operand>, Vec<Term>) = operands.into_iter().unzip();
        let declared = self.types.constructor(constructor);
        let (size, has_layout) = (declared.fields.len(), declared.layout.is_some());
        let mutable = declared.fields.iter().any(|field| field.mutable);
        let mut traits = Traits::of(terms.iter().chain(&base));
        // A helper knows the types of the operands only as far as the declaration gives them.
        let from_outside = |(operand, term): (&Operand, &Term)| {
            term.traits.needs_context
                && declared.fields[operand.field]
                    .ty
                    .has(&|part| matches!(part, Template::Parameter(_) | Template::Unknown))
        };
        let teaches_variable = start.types_operands && start.open_reads != self.item.open_reads;
        let loses_context = start.types_result && start.resolved != self.item.resolved
            || teaches_variable && start.directed != self.item.directed
            || self.types.decls[constructor.decl].arity > 0 && operands.iter().zip(&terms).any(from_outside);
        traits.needs_context = loses_context || directed;
        traits.expansive |= operands.iter().any(|operand| declared.fields[operand.field].mutable);

        let constant = base.is_none() && terms.iter().all(|term| self.is_constant(term));
        let nested = constant && terms.iter().any(|term| matches!(term.form, TermForm::Alloc(_)));
        if nested {
            terms.iter().for_each(|term| self.freeze(term, Frozen::Literal));
        }
        let spans: Vec<_> =
            base_span.into_iter().chain(operands.iter().map(|operand| operand.span)).collect();
        // Even in one module, the name may be that of several copies of the type.
        let picks_a_copy = directed && self.copied.contains(&constructor.decl);
        let reasons = [
            (mutable, Frozen::Mutable),
            (!has_layout, Frozen::Layout),
            (interfere(terms.iter().chain(&base)), Frozen::Interfering),
            (loses_context || spelling.is_none() || picks_a_copy, Frozen::TypeDirected),
            (!self.glue_is_plain(node, &spans), Frozen::Attribute),
            // Last, since the text of a literal may still be edited as a part of a list or a loop.
            (nested, Frozen::Literal),
        ];
        let mut fields: Vec<_> = (0..size).map(|_| None).collect();
        operands.iter().zip(terms).for_each(|(operand, term)| fields[operand.field] = Some(term));
        let function = self.current();
        let site = self.source.allocs.alloc(AllocSite {
            function,
            span,
            constructor,
            operands,
            base: base_span,
            literal: None,
            spelling: Rc::new(spelling.unwrap_or_default()),
            constant,
            frozen: reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1),
        });
        self.source.functions[function].allocs.push(site);
        self.demand_donor(site, node);
        Term {
            form: TermForm::Alloc(Box::new(Alloc { site: Some(site), constructor, ty, base, fields })),
            span,
            traits,
        }
    }

    /// A use of a top-level literal is that literal again: it can be copied where its identity is
    /// never observed. `span` is the name, if a call can take its place.
    pub(super) fn named_literal(
        &mut self,
        constructor: ConstructorId,
        fields: &[Option<Constant>],
        ty: Ty,
        span: Option<Span>,
    ) -> TermForm {
        let function = self.current();
        let site = span.map(|span| {
            let (operands, spelling) = (Vec::new(), Rc::default());
            self.source.allocs.alloc(AllocSite {
                function,
                span,
                constructor,
                operands,
                base: None,
                literal: None,
                spelling,
                constant: true,
                frozen: None,
            })
        });
        self.source.functions[function].allocs.extend(site);
        let field = |constant: &Option<Constant>| {
            Some(Term::leaf(constant.map_or(TermForm::Shared, TermForm::Constant), Span::default()))
        };
        TermForm::Alloc(Box::new(Alloc {
            site,
            constructor,
            ty,
            base: None,
            fields: fields.iter().map(field).collect(),
        }))
    }

    /// Whether some compiler may find the value of a term before the program runs. A cell of such
    /// values is then one cell, however often its text runs.
    pub(super) fn is_constant(&self, term: &Term) -> bool {
        let all = |terms: &[Term]| terms.iter().all(|term| self.is_constant(term));
        match &term.form {
            _ if term.traits.opaque => true,
            TermForm::Constant(_) | TermForm::Shared | TermForm::Function(..) => true,
            TermForm::Var(var) => self.locals[*var].constant,
            TermForm::Alloc(alloc) => alloc.site.is_none_or(|site| self.source.allocs[site].constant),
            TermForm::Field(record, constructor, index) => {
                !self.types.constructor(*constructor).fields[*index].mutable && self.is_constant(record)
            }
            TermForm::Primitive(Primitive::Compute | Primitive::Compare, operands) => all(operands),
            TermForm::Order(_, operands) => all(operands),
            TermForm::Primitive(Primitive::Keep, operands) => !term.traits.expansive && all(operands),
            TermForm::Sequence(parts) => parts.last().is_some_and(|last| self.is_constant(last)),
            TermForm::Match(scrutinee, arms) => match &arms[..] {
                [only] => self.is_constant(&only.body),
                _ => self.is_constant(scrutinee) && arms.iter().any(|arm| self.is_constant(&arm.body)),
            },
            _ => false,
        }
    }

    /// Whether the text of `node` outside its operands is free of attributes, so it can be replaced.
    pub(super) fn glue_is_plain(&self, node: Node<'t>, operands: &[Span]) -> bool {
        let attributes = node.tree().outline.attributes_in(node.span());
        attributes.iter().all(|attribute| operands.iter().any(|operand| operand.contains(attribute.span)))
    }
}
