//! Patterns, and the places in them where a matched cell can be given a name.

use super::lowerer::{Lowerer, Meaning};
use crate::front::syntax::Span;
use crate::front::tree::{LocalId, PatternId, PatternKind};
use crate::front::types::{Shape, Ty};
use crate::front::typing::Matched;
use crate::reuse::core::{CellId, CellSite, Constant, ConstructorId, Pattern, Place, Var};
use rustc_hash::FxHashMap;

/// A pattern with its variables.
pub struct Bound {
    pub pattern: Pattern,
    pub variables: Vec<Variable>,
}

pub struct Variable {
    pub local: LocalId,
    pub var: Var,
    /// It can be bound again by `let`, at the same type.
    rebindable: bool,
}

#[derive(Default)]
struct Found {
    variables: Vec<Variable>,
    cells: Vec<(CellId, ConstructorId, Ty)>,
    /// How many parts so far are not understood.
    opaque: usize,
    /// How many are tags with no named type.
    open_tags: usize,
}

impl Lowerer<'_, '_> {
    pub(super) fn pattern(&mut self, id: PatternId) -> Bound {
        let mut found = Found::default();
        let pattern = self.subpattern(id, &mut found);
        Bound { pattern, variables: found.variables }
    }

    /// `body` is where a pattern's variables and cells can be read early.
    pub(super) fn open_scope(&mut self, bound: &Bound, body: Option<Span>) {
        let mut parts = vec![&bound.pattern];
        while let Some(part) = parts.pop() {
            let (cell, inner) = match part {
                Pattern::Bind { cell, inner, .. } => (*cell, std::slice::from_ref(&**inner)),
                Pattern::Cell { cell, fields, .. } => (*cell, &fields[..]),
                Pattern::Or(alternatives) => (None, &alternatives[..]),
                Pattern::Any | Pattern::Constant(_) | Pattern::Opaque(_) => continue,
            };
            cell.inspect(|&cell| self.all.source.cells[cell].scope = body);
            parts.extend(inner);
        }
        for variable in &bound.variables {
            self.all.source.variables[variable.var].scope = body.filter(|_| variable.rebindable);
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
            self.all.source.variables[var].uses += 2;
        }
    }

    fn subpattern(&mut self, id: PatternId, found: &mut Found) -> Pattern {
        let (code, matched) = (self.item.code, &self.item.typing.patterns[id].1);
        let node = self.item.tree.node(code.patterns[id].node);
        found.open_tags += usize::from(
            matches!(matched, Matched::Constant(tag) | Matched::Cell(tag, _) if tag.decl.is_row()),
        );
        match (matched, &code.patterns[id].kind) {
            (Matched::Opaque, _) => {
                found.opaque += 1;
                Pattern::Opaque(code.variables(id).map(|local| self.variable(local, false, found)).collect())
            }
            (Matched::Constant(constructor), _) => Pattern::Constant(self.immediate(*constructor)),
            (Matched::Cell(constructor, fields), _) => {
                let (mut fields, cell) = self.cell(id, *constructor, fields.iter().copied(), found);
                if self.all.project.decls.constructor(*constructor).tag_hash().is_some() {
                    fields[0] = Pattern::Constant(self.immediate(*constructor));
                }
                let whole = Pattern::Cell { constructor: *constructor, fields, cell };
                // An inline record is the cell itself, and no `let` can bind it again.
                match self.inline_record(id) {
                    Some(local) => Pattern::Bind {
                        var: self.variable(local, false, found),
                        inner: Box::new(whole),
                        cell: None,
                    },
                    None => whole,
                }
            }
            // Only the first cell of `[a; b]` has text of its own to name.
            (_, PatternKind::List(_, items)) => {
                let constructor = ConstructorId::CONS;
                let (items, first) = self.cell(id, constructor, items.iter().copied().map(Some), found);
                let cons = |tail, (index, item)| Pattern::Cell {
                    constructor,
                    fields: vec![item, tail],
                    cell: first.filter(|_| index == 0),
                };
                items.into_iter().enumerate().rfold(Pattern::Constant(Constant::Immediate(0)), cons)
            }
            (_, PatternKind::Variable(local)) => {
                let cell = self.new_cell(node.span(), (node.kind() == "field_name").then_some('='));
                let var = self.variable(*local, node.kind() != "parenthesized_operator", found);
                Pattern::Bind { var, inner: Box::new(Pattern::Any), cell: Some(cell) }
            }
            (_, PatternKind::Alias(inner, local)) => {
                let constructor = match self.item.typing.patterns[*inner].1 {
                    Matched::Constant(constructor) | Matched::Cell(constructor, _) => Some(constructor),
                    _ => None,
                };
                let inner = Box::new(self.subpattern(*inner, found));
                let is_word = node.field("alias").is_some_and(|name| name.kind() != "parenthesized_operator");
                let (is_general, before) = (matches!(matched, Matched::General), found.variables.len());
                let var = self.variable(*local, is_word && !is_general, found);
                if is_general && found.variables.len() > before {
                    self.all.locals[var].alias = constructor.map(|it| (it, self.item.typing.patterns[id].0));
                }
                Pattern::Bind { var, inner, cell: None }
            }
            (_, PatternKind::Literal(literal)) => Pattern::Constant((*literal).into()),
            (_, PatternKind::Annotated(inner, _)) => self.subpattern(*inner, found),
            (_, PatternKind::Or(alternatives)) => self.alternatives(alternatives, found),
            _ => Pattern::Any,
        }
    }

    fn inline_record(&self, id: PatternId) -> Option<LocalId> {
        let PatternKind::Construct(_, Some(argument)) = self.item.code.patterns[id].kind else { return None };
        self.item
            .code
            .outermost_variable(argument)
            .filter(|&local| self.item.typing.records.contains_idx(local))
    }

    /// The alternatives of an or-pattern bind the same variables.
    fn variable(&mut self, local: LocalId, rebindable: bool, found: &mut Found) -> Var {
        if let Some(known) = found.variables.iter_mut().find(|known| known.local == local) {
            known.rebindable &= rebindable;
            self.all.source.variables[known.var].uses += 2;
            self.all.locals[known.var].alias = None;
            return known.var;
        }
        let var = self.new_variable(&self.item.code.locals[local].name, self.item.typing.locals[local].ty);
        self.meanings.insert(local, Meaning::Var(var));
        found.variables.push(Variable { local, var, rebindable });
        var
    }

    fn new_cell(&mut self, span: Span, pun: Option<char>) -> CellId {
        self.all.source.cells.alloc(CellSite { places: vec![Place { span, pun }], scope: None })
    }

    /// The compiler gives `p as x` a type that it builds from `p`, and to do so it may narrow a
    /// polymorphic variant or refuse a GADT. So a cell has a name only if no part of it is opaque. A tag with
    /// no named type counts as that in a cell that could tie its type to another, as in `` `A :: rest ``.
    fn cell(
        &mut self,
        id: PatternId,
        constructor: ConstructorId,
        parts: impl Iterator<Item = Option<PatternId>>,
        found: &mut Found,
    ) -> (Vec<Pattern>, Option<CellId>) {
        let cell = self.new_cell(self.item.tree.node(self.item.code.patterns[id].node).span(), None);
        found.cells.push((cell, constructor, self.item.typing.patterns[id].0));
        let (opaque, open_tags) = (found.opaque, found.open_tags);
        let parts =
            parts.map(|part| part.map_or(Pattern::Any, |part| self.subpattern(part, found))).collect();
        let may_tie = !constructor.is_tuple() && !constructor.decl.is_row();
        found.opaque += usize::from(may_tie && found.open_tags != open_tags);
        if found.opaque != opaque {
            found.cells.retain(|named| named.0 != cell);
        }
        (parts, (found.opaque == opaque).then_some(cell))
    }

    /// A cell can be named only if every alternative has one of the same constructor and type.
    fn alternatives(&mut self, alternatives: &[PatternId], found: &mut Found) -> Pattern {
        let (before, open_tags) = (found.cells.len(), found.open_tags);
        let alternative = |&id| (self.subpattern(id, found), found.cells.split_off(before));
        let (mut patterns, mut cells): (Vec<_>, Vec<_>) = alternatives.iter().map(alternative).unzip();
        if found.open_tags != open_tags {
            found.opaque += 1;
            cells[0].clear();
        }
        let mut shared = FxHashMap::default();
        for (cell, constructor, ty) in cells.remove(0) {
            let position = |others: &Vec<(CellId, ConstructorId, Ty)>| {
                others.iter().position(|other| other.1 == constructor && self.is_one_type(other.2, ty))
            };
            let Some(positions) = cells.iter().map(position).collect::<Option<Vec<_>>>() else { continue };
            for (others, position) in cells.iter_mut().zip(positions) {
                let other = others.remove(position).0;
                let places = std::mem::take(&mut self.all.source.cells[other].places);
                self.all.source.cells[cell].places.extend(places);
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
        let (table, index) = (&self.item.typing.table, self.item.index);
        let disguises = &self.all.project.unit(self.item.unit).names.disguises;
        let is_unsure = |shape: &Shape| match *shape {
            Shape::Data(decl, _) => disguises.is_copied(decl, index) || disguises.is_veiled(decl, index),
            _ => !matches!(shape, Shape::Variable { .. }),
        };
        let Shape::Data(decl, arguments) = table.shape(left) else { return false };
        !disguises.is_copied(*decl, index)
            && table.identical(left, right)
            && !arguments.iter().any(|&argument| table.has(argument, is_unsure))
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
