//! Records: which type a set of labels means, and building, reading and setting fields.

use super::Bridge;
use super::construction::Built;
use super::scope::{STDLIB_LAYER, Scope};
use super::typed::{Term, TermForm, Traits};
use super::unify::{Shape, Ty};
use crate::front::syntax::Node;
use crate::reuse::core::{ConstructorId, DeclId, Operand, Primitive, Spelling, Types};

/// The labels of a record expression, a record pattern or a field access.
pub struct Labels<'t> {
    pub paths: Vec<Node<'t>>,
    /// They are all of the record's labels.
    pub complete: bool,
}

impl<'t> Labels<'t> {
    pub fn of(node: Node<'t>, complete: bool) -> Self {
        Self {
            paths: node
                .children()
                .filter_map(|field| field.child("field_path").filter(|_| field.role().is_empty()))
                .collect(),
            complete,
        }
    }

    /// One qualified label qualifies them all.
    fn qualifier(&self) -> Option<Node<'t>> {
        self.paths.iter().find_map(|path| path.split_path().0)
    }

    fn lexical(&self, scope: &Scope<'t>, types: &Types) -> Option<DeclId> {
        let first = label(*self.paths.first()?);
        let candidates = match self.qualifier() {
            Some(module) => scope
                .module(module)?
                .names()?
                .labels
                .get(first)?
                .iter()
                .rev()
                .map_while(|record| *record)
                .collect(),
            None => scope.records(first),
        };
        candidates.into_iter().find(|&record| {
            let fields = &types.decls[record].constructors[0].fields;
            let has = |path: &Node| fields.iter().any(|field| field.label.as_deref() == Some(label(*path)));
            self.paths.iter().all(has) && (!self.complete || fields.len() == self.paths.len())
        })
    }
}

pub fn label(path: Node<'_>) -> &str {
    path.split_path().1.text()
}

/// A field of a record, and its type.
type Selection = (ConstructorId, usize, Ty);

impl<'t> Bridge<'t> {
    /// The record that the compiler picks, and whether the type had to pick it.
    pub(super) fn record_type(&mut self, labels: &Labels<'t>, ty: Ty) -> Option<(ConstructorId, bool)> {
        let lexical = labels.lexical(&self.scope, &self.types);
        if lexical.is_some() {
            self.note_guess(ty, labels.paths.iter().map(|&path| label(path)));
        }
        let chosen = match self.unifier.shape(ty) {
            Shape::Data(decl, _) => {
                labels.paths.iter().all(|&path| self.label_in(*decl, label(path)).is_some()).then_some(*decl)
            }
            _ if self.unifier.is_unknown(ty) => None,
            _ => lexical,
        };
        let directed = chosen.is_none_or(|chosen| Some(chosen) != lexical || self.picks_a_copy(ty));
        self.note_directed(directed, chosen.is_some());
        Some((ConstructorId { decl: chosen?, index: 0 }, directed))
    }

    pub(super) fn record(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        if node
            .children_of("field_expression")
            .any(|field| field.field("type").or(field.field("coercion")).is_some())
        {
            return None;
        }
        let base = node.field("record").map(|base| (base.span(), self.inferred(base)));
        let labels = Labels::of(node, base.is_none());
        let guide = match &base {
            Some((_, (_, ty))) if self.unifier.decl_of(expected).is_none() => {
                if self.unifier.is_unknown(expected) && self.unifier.decl_of(*ty).is_none() {
                    expected
                } else {
                    *ty
                }
            }
            _ => expected,
        };
        let Some((constructor, directed)) = self.record_type(&labels, guide) else {
            base.as_ref().inspect(|(_, (_, ty))| self.unifier.taint(*ty));
            return Some(self.unknown_record(node, base.map(|base| base.1.0), expected));
        };
        if self.unifier.is_open(guide) {
            self.note_guess(expected, labels.paths.iter().map(|&path| label(path)));
        }
        let start = self.start(expected);
        let types = self.field_types(constructor, expected);
        let operands = self.record_operands(node, constructor, &types)?;
        let base = base.map(|(span, (term, ty))| {
            let kept = self.field_types(constructor, ty).into_iter().enumerate();
            for (index, kept) in
                kept.filter(|(index, _)| operands.iter().all(|operand| operand.0.field != *index))
            {
                self.unifier.unify(kept, types[index]);
            }
            (span, term)
        });
        let spelling = self.spell_record(&labels, constructor.decl);
        Some(self.allocate(
            node,
            Built { span: node.span(), constructor, ty: expected, base, operands, spelling, directed, start },
        ))
    }

    fn unknown_record(&mut self, node: Node<'t>, base: Option<Term>, expected: Ty) -> Term {
        self.unifier.taint(expected);
        let (mut operands, extent): (Vec<_>, _) = (base.into_iter().collect(), self.extent());
        for field in node.children_of("field_expression") {
            let ty = self.unifier.unknown();
            operands.extend(self.field_value(field, ty).map(|value| value.1));
        }
        // An unknown field may be polymorphic, and then its value must stay a value.
        self.freeze_extent(extent);
        let traits = Traits { needs_context: true, ..Traits::of(&operands) };
        Term { traits, ..Term::primitive(Primitive::Keep, operands, node.span()) }
    }

    /// The operands in source order. The compiler types them in the order of the declaration.
    pub(super) fn record_operands(
        &mut self,
        node: Node<'t>,
        constructor: ConstructorId,
        types: &[Ty],
    ) -> Option<Vec<(Operand, Term)>> {
        let index = |field: Node<'t>| {
            let plain = field.field("type").or(field.field("coercion")).is_none();
            Some((self.field_index(constructor, label(field.child("field_path").filter(|_| plain)?))?, field))
        };
        let mut fields: Vec<_> = node.children_of("field_expression").map(index).collect::<Option<_>>()?;
        fields.sort_by_key(|field| field.0);
        if node.field("record").is_none() && !fields.iter().map(|field| field.0).eq(0..types.len()) {
            return None;
        }
        let operand = |(field, node)| {
            self.field_value(node, types[field]).map(|(span, term)| (Operand { span, field }, term))
        };
        let mut operands: Vec<_> = fields.into_iter().map(operand).collect::<Option<_>>()?;
        operands.sort_by_key(|operand| operand.0.span);
        Some(operands)
    }

    fn field_value(&mut self, field: Node<'t>, ty: Ty) -> Option<(crate::front::syntax::Span, Term)> {
        Some(match field.field("body") {
            Some(body) => (body.span(), self.argument(body, ty)),
            None => {
                let name = field.child("field_path")?.split_path().1;
                (name.span(), self.coerced(ty, |bridge, ty| bridge.named(name.text(), name.span(), None, ty)))
            }
        })
    }

    fn spell_record(&mut self, labels: &Labels<'t>, record: DeclId) -> Option<Spelling> {
        let qualified = labels.paths.iter().find(|path| path.split_path().0.is_some());
        if !self.is_spellable(*qualified.or(labels.paths.first())?, record) {
            return None;
        }
        let plain = Spelling { era: self.era, ..Spelling::default() };
        let qualifier = labels.qualifier().map(Node::compact);
        // A helper must repeat every qualifier, since one may be all that keeps an `open` in use.
        if self.scope.as_at(self.item.start, |scope| labels.lexical(scope, &self.types)) != Some(record) {
            let annotation = self.spell_type(record).filter(|_| qualifier.is_none())?;
            return Some(Spelling { annotation: Some(annotation), ..plain });
        }
        let mut all = labels.paths.iter().filter_map(|path| path.split_path().0);
        all.all(|module| Some(module.compact()) == qualifier).then_some(())?;
        Some(Spelling { qualifier: qualifier.map_or(String::new(), |module| module + "."), ..plain })
    }

    /// The record before the dot, and the field with its type, if it is known.
    fn selected(&mut self, node: Node<'t>) -> Option<(Term, Option<Selection>)> {
        let (record, path) = (node.field("record")?, node.field("field")?);
        let (record, ty) = self.inferred(record);
        let Some((constructor, _)) = self.record_type(&Labels { paths: vec![path], complete: false }, ty)
        else {
            self.unifier.taint(ty);
            return Some((record, None));
        };
        let index = self.field_index(constructor, label(path))?;
        Some((record, Some((constructor, index, self.field_types(constructor, ty)[index]))))
    }

    pub(super) fn field_access(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let (record, field) = self.selected(node)?;
        let mut traits = Traits { needs_context: false, ..record.traits };
        let form = match field {
            Some((constructor, index, ty)) => {
                self.unifier.unify(expected, ty);
                if self.types.constructor(constructor).fields[index].mutable {
                    traits.reads = true;
                    self.note_access(&record, node.span(), false);
                }
                TermForm::Field(Box::new(record), constructor, index)
            }
            None => {
                self.unifier.taint(expected);
                traits.reads = true;
                TermForm::Primitive(Primitive::Keep, vec![record])
            }
        };
        Some(Term { form, span: node.span(), traits })
    }

    pub(super) fn assignment(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let (place, value, span) = (node.children().next()?, node.field("body")?, node.span());
        let (target, ty) = match place.kind() {
            "field_get_expression" => match self.selected(place)? {
                (record, Some((_, _, ty))) => (record, ty),
                (record, None) => {
                    (Term::primitive(Primitive::Keep, vec![record], span), self.unifier.unknown())
                }
            },
            // `set` need not match `get`, except in Stdlib, and `s.[i] <- c` sets bytes.
            "array_get_expression"
                if self.is_stdlib_module("Array") && place.child("indexing_operator_path").is_none() =>
            {
                self.inferred(place)
            }
            _ => return None,
        };
        self.note_access(&target, span, true);
        let (extent, unknown) = (self.extent(), self.unifier.is_unknown(ty));
        let value = self.argument(value, ty);
        if unknown && !value.traits.expansive {
            self.freeze_extent(extent);
        }
        self.expect(expected, self.predefined.unit);
        let operands = vec![target, Term::primitive(Primitive::Keep, vec![value], span)];
        let traits = Traits { writes: true, ..Traits::of(&operands).computed() };
        Some(Term { traits, ..Term::primitive(Primitive::Read, operands, span) })
    }

    pub(super) fn is_stdlib_module(&self, name: &str) -> bool {
        self.scope.find(name, |names| &names.modules).is_some_and(|found| found.1 == STDLIB_LAYER)
    }
}
