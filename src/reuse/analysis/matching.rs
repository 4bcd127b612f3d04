//! Matches: patterns split values and bring cells into scope, and branches are joined.

use super::memory::{Cell, Memory, Value};
use super::name::Name;
use super::registers::Contents;
use super::timeline::{Access, Relation};
use super::trace::{Ancestors, Content, Holder, LateRead};
use super::visit::Visitor;
use crate::reuse::core::{Arm, CellId, ConstructorId, Donor, Expr, Kind, Pattern, Var};

/// What one pattern, or one alternative of it, brings into scope.
#[derive(Default)]
struct Matched {
    variables: Vec<(Var, Value, Ancestors)>,
    holders: Vec<Holder>,
    constants: Vec<Value>,
}

/// A body, the innermost holder in its scope, and the contents of the refs if they differ.
pub type Body<'p> = (&'p Expr, Option<usize>, Option<Contents>);

impl<'p> Visitor<'p, '_> {
    /// All patterns and guards count as running first: one that fails has still read its part.
    pub fn matching(&mut self, scrutinee: &'p Expr, arms: &'p [Arm<Expr>]) -> Value {
        let before = arms.iter().any(|arm| arm.handler).then(|| self.registers.snapshot());
        // The patterns' own variables take over the cells that it is read from.
        let value = self.loaded(scrutinee);
        let on_raise = before.map(|before| self.contents_since(&before));
        let mut bodies = Vec::new();
        for arm in arms {
            let value = if arm.handler { self.heap.value(Memory::Shared) } else { value };
            let mut matched = Matched::default();
            self.pattern(&arm.pattern, value, &Ancestors::new(), &mut matched);
            self.note_consumed(scrutinee, arm, value);
            self.events.constants.extend(matched.constants.iter().map(|&value| (value, arm.body.span)));
            let holder = self.bring_into_scope(matched);
            let contents = on_raise.clone().filter(|_| arm.handler);
            if let Some(guard) = &arm.guard {
                self.guard(guard, contents.clone());
            }
            bodies.push((&arm.body, holder, contents));
        }
        self.branches(bodies)
    }

    pub fn branches(&mut self, mut bodies: Vec<Body<'p>>) -> Value {
        let outer = self.holder;
        if let [(body, holder, None)] = bodies[..] {
            self.holder = holder;
            self.start_arm(body.span);
            let value = self.expr(body);
            self.holder = outer;
            return value;
        }
        let entry = self.registers.contents.clone();
        let mut siblings = self.heap.timeline.siblings(Relation::Exclusive);
        let (mut values, mut exits) = (Vec::new(), Vec::new());
        for (body, holder, contents) in bodies.drain(..) {
            (self.holder, self.registers.contents) = (holder, contents.unwrap_or_else(|| entry.clone()));
            self.heap.timeline.enter(&mut siblings);
            self.start_arm(body.span);
            let value = self.expr(body);
            let range = self.heap.timeline.leave();
            if !matches!(self.heap.memory(value), Memory::Never) {
                values.push((range.clone(), value));
                exits.push((range, std::mem::take(&mut self.registers.contents)));
            }
        }
        self.heap.timeline.close(siblings);
        self.holder = outer;
        let family = self.heap.names.family();
        self.join_contents(entry, &exits, family);
        self.heap.join(&values, family)
    }

    /// The variable may get another name here, and so be read again at any later time.
    pub fn may_alias(&mut self, var: Var) {
        let Some(late) = self.events.late_reads.get_mut(&var).filter(|_| !self.in_guard) else { return };
        match self.program.source.variables[var].scope {
            Some(_) => late.aliases.push(self.heap.timeline.next()),
            None => self.needed_to_the_end.extend(late.cells.iter().copied()),
        }
    }

    fn bring_into_scope(&mut self, matched: Matched) -> Option<usize> {
        for (var, value, cells) in matched.variables {
            self.variables.insert(var, value);
            self.events.late_reads.remove(&var);
            if !cells.is_empty() {
                self.ancestors.insert(value, cells.clone());
                self.events
                    .late_reads
                    .insert(var, LateRead { value, cells, uses: Vec::new(), aliases: Vec::new() });
            }
        }
        matched.holders.into_iter().fold(self.holder, |outer, holder| {
            self.events.holders.push(Holder { outer, ..holder });
            Some(self.events.holders.len() - 1)
        })
    }

    /// `above` are the cells that the compiler goes through to reach `value`.
    fn pattern(&mut self, pattern: &Pattern, value: Value, above: &Ancestors, matched: &mut Matched) {
        let mut above = above.clone();
        extend(&mut above, self.ancestors.get(&value).into_iter().flatten().copied());
        self.heap.names.spend(1 + above.len());
        match pattern {
            Pattern::Any => {}
            Pattern::Constant(_) => matched.constants.push(value),
            Pattern::Bind { var, inner, cell } => {
                let types = &self.program.types;
                let product =
                    self.heap.type_of(value).and_then(|ty| types.product(ty).zip(types.decl_of(ty)));
                if let Some((cell, (kind, decl))) = cell.zip(product) {
                    let (_, parts) = self.heap.split(value, ConstructorId { decl, index: 0 });
                    matched.holders.extend(self.hold(cell, value, kind, &parts, &[], &above));
                }
                self.pattern(inner, value, &above, matched);
                matched.variables.push((*var, value, above));
            }
            Pattern::Cell { constructor, fields, cell } => {
                let (kind, parts) = self.inspect(value, *constructor);
                if let Some(kind) = kind {
                    matched
                        .holders
                        .extend(cell.and_then(|cell| self.hold(cell, value, kind, &parts, fields, &above)));
                    extend(
                        &mut above,
                        parts
                            .root
                            .names
                            .iter()
                            .filter(|&&name| name != Name::SHARED)
                            .map(|&name| (kind, name)),
                    );
                }
                for (index, field) in
                    fields.iter().enumerate().filter(|field| !matches!(field.1, Pattern::Any))
                {
                    let value = self.field(&parts, *constructor, index);
                    self.pattern(field, value, &above, matched);
                }
            }
            Pattern::Or(alternatives) => self.alternatives(alternatives, value, &above, matched),
            Pattern::Opaque(variables) => {
                self.heap.touch(value, Access::Escape);
                matched.variables.extend(
                    variables.iter().map(|&var| (var, self.heap.value(Memory::Shared), above.clone())),
                );
            }
        }
    }

    fn hold(
        &self,
        cell: CellId,
        value: Value,
        kind: Kind,
        parts: &Cell,
        patterns: &[Pattern],
        above: &Ancestors,
    ) -> Option<Holder> {
        if !above.is_empty() && self.program.source.cells[cell].scope.is_none() {
            return None;
        }
        let content = |(index, &value): (usize, &Value)| {
            let mut pattern = patterns.get(index);
            while let Some(Pattern::Bind { inner, .. }) = pattern {
                pattern = Some(inner);
            }
            let constant =
                if let Some(Pattern::Constant(constant)) = pattern { Some(*constant) } else { None };
            Content { value: Some(value), constant }
        };
        let fields = self.lasting(kind, parts.fields.iter().enumerate().map(content));
        self.program.types.layout(kind).map(|_| Holder {
            donor: Donor::Matched(cell),
            value,
            kind,
            root: parts.root.clone(),
            since: self.heap.timeline.next(),
            fields,
            above: above.clone(),
            outer: None,
        })
    }

    fn alternatives(
        &mut self,
        alternatives: &[Pattern],
        value: Value,
        above: &Ancestors,
        matched: &mut Matched,
    ) {
        let alternative = |pattern| {
            let mut own = Matched::default();
            self.pattern(pattern, value, above, &mut own);
            own
        };
        let all: Vec<_> = alternatives.iter().map(alternative).collect();
        let (family, nowhere) = (self.heap.names.family(), 0..0);
        // The values that each variable has in the alternatives, and the one that stands for them.
        let mut joined = Vec::new();
        for &(var, ..) in &all[0].variables {
            let bindings: Vec<_> =
                all.iter().filter_map(|own| own.variables.iter().find(|binding| binding.0 == var)).collect();
            let branches: Vec<_> = bindings.iter().map(|binding| (nowhere.clone(), binding.1)).collect();
            let family = if branches.len() == all.len() { family } else { self.heap.names.family() };
            let value = self.heap.join(&branches, family);
            let mut cells = Ancestors::new();
            extend(&mut cells, bindings.iter().flat_map(|binding| binding.2.iter().copied()));
            matched.variables.push((var, value, cells));
            joined.push((bindings.iter().map(|binding| Some(binding.1)).collect::<Vec<_>>(), value));
        }
        for first in &all[0].holders {
            let same = |holder: &&Holder| holder.donor == first.donor && holder.kind == first.kind;
            let Some(holders) =
                all.iter().map(|own| own.holders.iter().find(same)).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let content = |(index, first): (usize, &Content)| {
                let values: Vec<_> = holders.iter().map(|holder| holder.fields[index].value).collect();
                let value = first.value.filter(|_| values.iter().all(|&value| value == first.value));
                Content {
                    value: value
                        .or(joined.iter().find(|variable| variable.0 == values).map(|variable| variable.1)),
                    constant: first.constant.filter(|_| {
                        holders.iter().all(|holder| holder.fields[index].constant == first.constant)
                    }),
                }
            };
            let fields = first.fields.iter().enumerate().map(content).collect();
            let root = self.heap.join_formulas(holders.iter().map(|holder| (&nowhere, &holder.root)), family);
            let mut above = Ancestors::new();
            extend(&mut above, holders.iter().flat_map(|holder| holder.above.iter().copied()));
            let values: Vec<_> = holders.iter().map(|holder| Some(holder.value)).collect();
            let value =
                joined.iter().find(|variable| variable.0 == values).map_or(first.value, |found| found.1);
            matched.holders.push(Holder { value, root, fields, above, ..first.clone() });
        }
    }
}

fn extend(cells: &mut Ancestors, more: impl Iterator<Item = (Kind, Name)>) {
    for cell in more {
        if !cells.contains(&cell) {
            cells.push(cell);
        }
    }
}
