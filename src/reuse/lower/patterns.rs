//! Patterns, and the places in them where a matched cell can be given a name.

use super::Bridge;
use super::construction::Written;
use super::records::{Labels, label};
use super::scope::{Meaning, Namespace, Value};
use super::unify::{Shape, Ty, Unifier};
use crate::front::syntax::{Node, Span};
use crate::reuse::core::{CellId, CellSite, Constant, ConstructorId, Pattern, Place, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct PatternVariable<'t> {
    /// A capitalised name is a module that the pattern unpacks.
    pub name: &'t str,
    pub var: Var,
    pub ty: Ty,
    pub polymorphic: bool,
    /// It can be bound again by `let`, at the same type.
    rebindable: bool,
}

#[derive(Default)]
struct Found<'t> {
    variables: Vec<PatternVariable<'t>>,
    cells: Vec<(CellId, ConstructorId, Ty)>,
    /// How many parts so far are not understood.
    opaque: usize,
}

impl Found<'_> {
    /// The compiler gives `p as x` a type that it builds from `p`, and to do so it may narrow a
    /// polymorphic variant or refuse a GADT. So a cell has a name only if no part of it is opaque.
    fn if_understood(&mut self, cell: CellId, opaque_before: usize) -> Option<CellId> {
        if self.opaque == opaque_before {
            return Some(cell);
        }
        self.cells.retain(|named| named.0 != cell);
        None
    }
}

/// Every name that a pattern binds, whether or not it is understood.
pub fn bound_names(pattern: Node<'_>) -> impl Iterator<Item = &str> {
    pattern.descendants().filter_map(|node| match node.kind() {
        "value_pattern" | "value_name" | "parenthesized_operator" => Some(node.name()),
        "field_pattern" if node.field("pattern").is_none() => node.child("field_path").map(label),
        "labeled_tuple_element_pattern" if node.field("pattern").is_none() => {
            node.child("label_name").map(Node::text)
        }
        "package_pattern" => node.child("module_name").map(Node::text),
        _ => None,
    })
}

impl<'t> Bridge<'t> {
    pub(super) fn pattern(&mut self, node: Node<'t>, ty: Ty) -> (Pattern, Vec<PatternVariable<'t>>) {
        let mut found = Found::default();
        // A module is read from its cell late, like a variable, but can't be made to be read early.
        let unpacks = node.descendants().any(|part| part.kind() == "package_pattern");
        let pattern = if unpacks {
            self.opaque_pattern(node, ty, &mut found)
        } else {
            self.subpattern(node, ty, &mut found)
        };
        (pattern, found.variables)
    }

    /// Brings a pattern's variables into scope. `body` is where they can be read early.
    pub(super) fn bind_variables(
        &mut self,
        pattern: &Pattern,
        variables: &[PatternVariable<'t>],
        body: Option<Span>,
    ) {
        let mut parts = vec![pattern];
        while let Some(part) = parts.pop() {
            let (cell, inner) = match part {
                Pattern::Bind { cell, inner, .. } => (*cell, std::slice::from_ref(&**inner)),
                Pattern::Cell { cell, fields, .. } => (*cell, &fields[..]),
                Pattern::Or(alternatives) => (None, &alternatives[..]),
                Pattern::Any | Pattern::Constant(_) | Pattern::Opaque(_) => continue,
            };
            cell.inspect(|&cell| self.source.cells[cell].scope = body);
            parts.extend(inner);
        }
        for &PatternVariable { name, var, ty, polymorphic, rebindable } in variables {
            if name.starts_with(char::is_uppercase) {
                let mut module = Namespace::default();
                module.modules.insert(name, None);
                self.scope.layers.push(Rc::new(module));
            } else {
                self.source.variables[var].scope = body.filter(|_| rebindable);
                self.scope.bind(name, Some(Value { meaning: Meaning::Local(var), ty, polymorphic }));
            }
        }
    }

    /// The compiler reads a field once for all the arms that look at it, so before any of them.
    pub(super) fn note_shared_fields<'p>(&mut self, arms: impl Iterator<Item = &'p Pattern>) {
        // A place is a field of a constructor at an earlier place. The scrutinee is the first.
        let (mut places, mut visits, mut variables) = (FxHashMap::default(), vec![0], Vec::new());
        let mut pending: Vec<_> = arms.map(|pattern| (pattern, 0)).collect();
        while let Some((pattern, place)) = pending.pop() {
            match pattern {
                Pattern::Bind { var, inner, .. } => {
                    variables.push((*var, place));
                    pending.push((inner, place));
                }
                Pattern::Or(alternatives) => pending.extend(alternatives.iter().map(|one| (one, place))),
                Pattern::Cell { constructor, fields, .. } => {
                    for (index, field) in
                        fields.iter().enumerate().filter(|field| !matches!(field.1, Pattern::Any))
                    {
                        let inner = *places.entry((place, *constructor, index)).or_insert(visits.len());
                        visits.resize(visits.len().max(inner + 1), 0);
                        visits[inner] += if field.variable().is_some() { 1 } else { 2 };
                        pending.push((field, inner));
                    }
                }
                Pattern::Any | Pattern::Constant(_) | Pattern::Opaque(_) => {}
            }
        }
        for (var, _) in variables.into_iter().filter(|&(_, place)| visits[place] > 1) {
            self.source.variables[var].uses += 2;
        }
    }

    fn subpattern(&mut self, node: Node<'t>, ty: Ty, found: &mut Found<'t>) -> Pattern {
        let (node, cells) = (node.unwrapped(), found.cells.len());
        self.understood_pattern(node, ty, found).unwrap_or_else(|| {
            found.cells.truncate(cells);
            self.opaque_pattern(node, ty, found)
        })
    }

    /// Its variables may have existential types, which differ from one use to the next.
    fn opaque_pattern(&mut self, node: Node<'t>, ty: Ty, found: &mut Found<'t>) -> Pattern {
        self.unifier.taint(ty);
        self.item.directed += 1;
        self.taint_named_variables(node);
        found.opaque += 1;
        if let Some(types) = node.descendants().find(|part| part.kind() == "abstract_type") {
            self.abstract_types(types);
        }
        Pattern::Opaque(
            bound_names(node).map(|name| self.variable(name, Unifier::ANY, false, found)).collect(),
        )
    }

    /// The alternatives of an or-pattern bind the same variables.
    fn variable(&mut self, name: &'t str, ty: Ty, rebindable: bool, found: &mut Found<'t>) -> Var {
        if let Some(known) = found.variables.iter_mut().find(|known| known.name == name) {
            self.unifier.unify(known.ty, ty);
            known.rebindable &= rebindable;
            self.source.variables[known.var].uses += 2;
            return known.var;
        }
        let var = self.new_variable(name, ty);
        found.variables.push(PatternVariable { name, var, ty, polymorphic: false, rebindable });
        var
    }

    fn plain_variable(
        &mut self,
        name: Node<'t>,
        pun: Option<char>,
        ty: Ty,
        found: &mut Found<'t>,
    ) -> Pattern {
        let cell =
            self.source.cells.alloc(CellSite { places: vec![Place { span: name.span(), pun }], scope: None });
        let var = self.variable(name.name(), ty, name.kind() != "parenthesized_operator", found);
        Pattern::Bind { var, inner: Box::new(Pattern::Any), cell: Some(cell) }
    }

    fn understood_pattern(&mut self, node: Node<'t>, ty: Ty, found: &mut Found<'t>) -> Option<Pattern> {
        let parts = || node.children().map(Some).collect::<Vec<_>>();
        match node.kind() {
            "any_pattern" => Some(Pattern::Any),
            "value_pattern" | "value_name" | "parenthesized_operator" => {
                Some(self.plain_variable(node, None, ty, found))
            }
            "number" | "signed_number" | "character" | "string" | "quoted_string" => {
                Some(Pattern::Constant(self.literal(node, ty)))
            }
            "range_pattern" => {
                self.literal(node.field("left")?, ty);
                Some(Pattern::Constant(Constant::Other))
            }
            "typed_pattern" => {
                let annotated = self.annotation(node.field("type")?);
                self.unifier.unify(ty, annotated);
                Some(self.subpattern(node.field("pattern")?, annotated, found))
            }
            "alias_pattern" => {
                let (inner, name) =
                    (self.subpattern(node.field("pattern")?, ty, found), node.field("alias")?);
                let own = self.alias_type(&inner, ty);
                self.doubt_alias(own, ty);
                let rebindable =
                    name.kind() != "parenthesized_operator" && (own == ty || self.unifier.identical(own, ty));
                let var = self.variable(name.name(), own, rebindable, found);
                Some(Pattern::Bind { var, inner: Box::new(inner), cell: None })
            }
            "or_pattern" => Some(self.alternatives(node, ty, found)),
            "local_open_pattern" => {
                let (mark, module) = (self.scope.mark(), self.scope.module(node.child("module_path")?));
                let inner = node.field("pattern").filter(|inner| inner.kind() == "parenthesized_pattern")?;
                self.scope.open(module.as_ref());
                let pattern = self.subpattern(inner, ty, found);
                self.scope.restore(mark);
                Some(pattern)
            }
            "unit" | "boolean" | "empty_list" | "constructor_path" => {
                let (constructor, _) = self.constructor(Written::of(node), ty)?;
                self.field_types(constructor, ty);
                Some(Pattern::Constant(self.immediate(constructor)))
            }
            "constructor_pattern" if node.child("abstract_type").is_none() => {
                self.constructor_pattern(node, ty, found)
            }
            "cons_pattern" => {
                let (constructor, _) = self.cons_constructor(ty)?;
                Some(self.cell_pattern(node, constructor, &parts(), ty, found))
            }
            "tuple_pattern"
                if node.child("labeled_tuple_element_pattern").is_none() && !node.has_token("..") =>
            {
                let decl = self.predefined.tuple(node.children().count(), &mut self.types);
                Some(self.cell_pattern(node, ConstructorId { decl, index: 0 }, &parts(), ty, found))
            }
            "list_pattern" => self.list_pattern(node, ty, found),
            "record_pattern" => {
                let (constructor, _) = self.record_type(&Labels::of(node, false), ty)?;
                let fields = self.by_label(node, constructor)?;
                Some(self.cell_pattern(node, constructor, &fields, ty, found))
            }
            "field_pattern" => {
                if let Some(annotation) = node.field("type") {
                    let annotated = self.annotation(annotation);
                    self.unifier.unify(ty, annotated);
                }
                match node.field("pattern") {
                    Some(inner) => Some(self.subpattern(inner, ty, found)),
                    None if node.field("type").is_some() => None,
                    None => Some(self.plain_variable(
                        node.child("field_path")?.split_path().1,
                        Some('='),
                        ty,
                        found,
                    )),
                }
            }
            _ => None,
        }
    }

    fn constructor_pattern(&mut self, node: Node<'t>, ty: Ty, found: &mut Found<'t>) -> Option<Pattern> {
        let (constructor, _) = self.constructor(Written::of(node.children().next()?), ty)?;
        let (argument, declared) =
            (node.field("pattern")?.unwrapped(), &self.types.constructor(constructor).fields);
        let inline = declared.iter().any(|field| field.label.is_some());
        let fields = match argument.kind() {
            "any_pattern" if declared.is_empty() => {
                self.field_types(constructor, ty);
                return Some(Pattern::Constant(self.immediate(constructor)));
            }
            "any_pattern" => vec![None; declared.len()],
            "record_pattern" if inline => self.by_label(argument, constructor)?,
            _ if inline => return None,
            _ if declared.len() == 1 => vec![Some(argument)],
            "tuple_pattern" if argument.children().count() == declared.len() => {
                argument.children().map(Some).collect()
            }
            _ => return None,
        };
        Some(self.cell_pattern(node, constructor, &fields, ty, found))
    }

    fn by_label(&self, record: Node<'t>, constructor: ConstructorId) -> Option<Vec<Option<Node<'t>>>> {
        let mut fields = vec![None; self.types.constructor(constructor).fields.len()];
        for field in record.children_of("field_pattern") {
            fields[self.field_index(constructor, label(field.child("field_path")?))?] = Some(field);
        }
        Some(fields)
    }

    fn cell_pattern(
        &mut self,
        node: Node<'t>,
        constructor: ConstructorId,
        fields: &[Option<Node<'t>>],
        ty: Ty,
        found: &mut Found<'t>,
    ) -> Pattern {
        let (cell, opaque) = (self.name_cell(node, constructor, ty, found), found.opaque);
        let types = self.field_types(constructor, ty);
        let fields = fields
            .iter()
            .zip(types)
            .map(|(field, ty)| field.map_or(Pattern::Any, |field| self.subpattern(field, ty, found)));
        Pattern::Cell { constructor, fields: fields.collect(), cell: found.if_understood(cell, opaque) }
    }

    fn name_cell(
        &mut self,
        node: Node<'t>,
        constructor: ConstructorId,
        ty: Ty,
        found: &mut Found<'t>,
    ) -> CellId {
        let cell = self
            .source
            .cells
            .alloc(CellSite { places: vec![Place { span: node.span(), pun: None }], scope: None });
        found.cells.push((cell, constructor, ty));
        cell
    }

    /// Only the first cell of `[a; b]` has text of its own to name.
    fn list_pattern(&mut self, node: Node<'t>, ty: Ty, found: &mut Found<'t>) -> Option<Pattern> {
        let (constructor, _) =
            self.cons_constructor(ty).filter(|found| found.0.decl == self.predefined.list)?;
        let (element, first) =
            (self.field_types(constructor, ty)[0], self.name_cell(node, constructor, ty, found));
        let opaque = found.opaque;
        let items: Vec<_> = node.children().map(|item| self.subpattern(item, element, found)).collect();
        let first = found.if_understood(first, opaque);
        let cons = |tail, (index, item)| Pattern::Cell {
            constructor,
            fields: vec![item, tail],
            cell: first.filter(|_| index == 0),
        };
        Some(items.into_iter().enumerate().rev().fold(Pattern::Constant(Constant::Immediate(0)), cons))
    }

    /// A cell can be named only if every alternative has one of the same constructor and type.
    fn alternatives(&mut self, node: Node<'t>, ty: Ty, found: &mut Found<'t>) -> Pattern {
        let before = found.cells.len();
        let alternative = |node| (self.subpattern(node, ty, found), found.cells.split_off(before));
        let (mut patterns, mut cells): (Vec<_>, Vec<_>) = node.children().map(alternative).unzip();
        let mut shared = FxHashMap::default();
        for (cell, constructor, ty) in cells.remove(0) {
            let position = |others: &Vec<(CellId, ConstructorId, Ty)>| {
                others.iter().position(|other| other.1 == constructor && self.is_one_type(other.2, ty))
            };
            let Some(positions) = cells.iter().map(position).collect::<Option<Vec<_>>>() else { continue };
            for (others, position) in cells.iter_mut().zip(positions) {
                let other = others.remove(position).0;
                let places = std::mem::take(&mut self.source.cells[other].places);
                self.source.cells[cell].places.extend(places);
                shared.insert(other, cell);
            }
            shared.insert(cell, cell);
            found.cells.push((cell, constructor, ty));
        }
        patterns.iter_mut().for_each(|pattern| rename_cells(pattern, &shared));
        Pattern::Or(patterns)
    }

    /// Whether the compiler surely gives one type to two cells of one constructor. It does not see through
    /// signatures, and tells the results of a functor apart.
    fn is_one_type(&self, left: Ty, right: Ty) -> bool {
        let is_plain = |decl| !self.copied.contains(&decl) && !self.veiled.contains(&decl);
        let Shape::Data(decl, arguments) = self.unifier.shape(left) else { return false };
        !self.copied.contains(decl)
            && self.unifier.identical(left, right)
            && arguments.iter().all(|&argument| self.unifier.is_made_of(argument, &is_plain))
    }

    /// The compiler types `p as x` from `p` alone, so `Error _ as e` fits any type of result.
    fn alias_type(&mut self, pattern: &Pattern, ty: Ty) -> Ty {
        let Shape::Data(decl, arguments) = self.unifier.shape(ty).clone() else { return ty };
        match pattern {
            _ if arguments.is_empty() => ty,
            Pattern::Bind { inner, .. } => self.alias_type(inner, ty),
            Pattern::Constant(_) => {
                let arguments: Vec<_> = arguments.iter().map(|_| self.unifier.fresh()).collect();
                self.unifier.data(decl, &arguments)
            }
            Pattern::Cell { constructor, fields, .. } => {
                let general = self.unifier.fresh();
                let (old, new) =
                    (self.field_types(*constructor, ty), self.field_types(*constructor, general));
                for (index, (old, new)) in old.into_iter().zip(new).enumerate() {
                    let mutable = self.types.constructor(*constructor).fields[index].mutable;
                    let field = if mutable { old } else { self.alias_type(&fields[index], old) };
                    self.unifier.unify(field, new);
                }
                general
            }
            Pattern::Or(alternatives) => {
                let general = self.unifier.fresh();
                for alternative in alternatives {
                    let alternative = self.alias_type(alternative, ty);
                    self.unifier.unify(general, alternative);
                }
                general
            }
            Pattern::Any | Pattern::Opaque(_) => ty,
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

pub fn unname_cells(pattern: &mut Pattern) {
    rename_cells(pattern, &FxHashMap::default());
}

fn rename_cells(pattern: &mut Pattern, shared: &FxHashMap<CellId, CellId>) {
    let (cell, inner) = match pattern {
        Pattern::Bind { cell, inner, .. } => (cell, std::slice::from_mut(&mut **inner)),
        Pattern::Cell { cell, fields, .. } => (cell, &mut fields[..]),
        Pattern::Or(alternatives) => (&mut None, &mut alternatives[..]),
        Pattern::Any | Pattern::Constant(_) | Pattern::Opaque(_) => return,
    };
    *cell = cell.and_then(|cell| shared.get(&cell).copied());
    inner.iter_mut().for_each(|pattern| rename_cells(pattern, shared));
}
