//! The rules (case) and (conc): a pattern makes a summary concrete, and the arms are joined.

use super::effects::{Act, Siblings};
use super::memory::{Junction, Type, Value};
use super::memory_types::Checker;
use super::ref_types::Contents;
use super::terms::{Held, Old, Term, distinct};
use crate::reuse::core::{Arm, CellId, ConstructorId, Donor, Expr, Pattern, Var};

/// What a pattern brings into scope.
#[derive(Default)]
struct Bound {
    variables: Vec<(Var, Term)>,
    held: Vec<(CellId, Held)>,
}

impl<'p> Checker<'_, 'p> {
    /// A pattern or a guard that fails has still read its part, so all of them come before any body.
    pub fn case(&mut self, scrutinee: &'p Expr, arms: &'p [Arm<Expr>]) -> Term {
        let (before, since, start) = (self.refs.contents.clone(), self.refs.now(), self.memory.effects.now());
        let subject = self.expr(scrutinee);
        let raised = arms.iter().any(|arm| arm.handler).then(|| self.contents_since(before, since));
        let mut steps = self.cycle().into_iter().flat_map(|cycle| &cycle.steps);
        if !steps.any(|step| step.span == self.memory.span) {
            return self.arms(subject, arms, raised);
        }
        // A loop runs the body of this `let` before its call, so the two must agree in either order.
        self.memory.effects.enter(start, Siblings::Operands);
        let term = self.arms(subject, arms, raised);
        self.memory.effects.leave();
        term
    }

    /// `raised` is what the local refs may hold in a handler.
    fn arms(&mut self, subject: Term, arms: &'p [Arm<Expr>], raised: Option<Contents>) -> Term {
        let normal = self.refs.contents.clone();
        let contents = |arm: &Arm<Expr>| raised.as_ref().filter(|_| arm.handler).unwrap_or(&normal).clone();

        let mut scopes = Vec::with_capacity(arms.len());
        for arm in arms {
            let (subject, mut bound) =
                (if arm.handler { self.foreign() } else { subject.clone() }, Bound::default());
            self.pattern(&arm.pattern, subject, &mut bound);
            if let Some(guard) = &arm.guard {
                self.variables.extend(bound.variables.iter().cloned());
                self.refs.contents = contents(arm);
                let outer = std::mem::replace(&mut self.in_guard, true);
                self.expr(guard);
                self.in_guard = outer;
            }
            scopes.push(bound);
        }

        let start = self.memory.effects.now();
        let (mut effects, mut terms, mut exits) = (Vec::new(), Vec::new(), Vec::new());
        let mut dead_ends = Vec::new();
        for (arm, bound) in arms.iter().zip(scopes) {
            let own = self.memory.effects.now();
            self.refs.contents = contents(arm);
            self.memory.effects.enter(start, Siblings::Branches);
            let term = self.arm(bound, &arm.body);
            self.memory.effects.leave();
            if arms.len() == 1 {
                return term;
            }
            if matches!(self.memory.get(term.value), Type::Never) {
                dead_ends.push(own..self.memory.effects.now());
            } else {
                effects.push(own..self.memory.effects.now());
                terms.push(term);
                exits.push(std::mem::take(&mut self.refs.contents));
            }
        }
        let mut junction = self.memory.junction([effects, dead_ends].concat());
        self.join_contents(normal, &exits, &mut junction);
        // The compiler may find that only one arm can return, or that all are the same.
        self.join(&terms, &mut junction)
    }

    fn join(&mut self, terms: &[Term], junction: &mut Junction) -> Term {
        let value = self.memory.join(&Vec::from_iter(terms.iter().map(|term| term.value)), junction);
        Term { value, cells: distinct(terms.iter().map(|term| &term.cells)) }
    }

    fn arm(&mut self, bound: Bound, body: &'p Expr) -> Term {
        let (source, outer) = (&self.texts.program.source, (self.held.len(), self.forced.len()));
        for (var, mut term) in bound.variables {
            let forced = self.body.is_some_and(|body| body.forced.contains(&var));
            self.force(&mut term.cells, source.variables[var].scope.filter(|_| forced));
            self.variables.insert(var, term);
        }
        for (cell, mut held) in bound.held {
            let forced = self.body.is_some_and(|body| body.forced_cells.contains(&cell));
            self.force(&mut held.above, source.cells[cell].scope.filter(|_| forced));
            self.held.push((cell, held));
        }
        let term = self.expr(body);
        self.held.truncate(outer.0);
        self.forced.truncate(outer.1);
        term
    }

    fn is_donor(&self, cell: CellId) -> bool {
        self.body.is_some_and(|body| {
            let spares = body.extras.iter().filter_map(|extras| extras.spare?);
            body.reuses
                .iter()
                .map(|reuse| reuse.donor)
                .chain(spares)
                .any(|donor| donor == Donor::Matched(cell))
        })
    }

    fn pattern(&mut self, pattern: &Pattern, subject: Term, bound: &mut Bound) {
        let types = self.memory.types;
        self.memory.locations.spend(1 + subject.cells.len());
        match pattern {
            Pattern::Any | Pattern::Constant(_) => {}
            Pattern::Bind { var, inner, cell } => {
                let record = self.memory.ocaml_type(subject.value).filter(|&ty| types.product(ty).is_some());
                let constructor =
                    record.and_then(|ty| Some(ConstructorId { decl: types.decl_of(ty)?, index: 0 }));
                if let Some((id, constructor)) = cell.filter(|&id| self.is_donor(id)).zip(constructor) {
                    let (kind, cell) = self.memory.open(subject.value, constructor);
                    bound.held.push((id, Held::new(kind, &cell, &[], subject.cells.clone())));
                }
                self.pattern(inner, subject.clone(), bound);
                bound.variables.push((*var, subject));
            }
            Pattern::Cell { constructor, fields, cell: id } => {
                let (kind, cell) = self.inspect(subject.value, *constructor);
                if let Some(id) = id.filter(|&id| self.is_donor(id)) {
                    bound.held.push((id, Held::new(kind, &cell, fields, subject.cells.clone())));
                }
                let mut above = subject.cells;
                above.extend(kind.map(|kind| (kind, cell.root)).filter(|root| root.1.is_named()));
                for (index, field) in
                    fields.iter().enumerate().filter(|field| !matches!(field.1, Pattern::Any))
                {
                    let term = Term { value: self.field(&cell, *constructor, index), cells: above.clone() };
                    self.pattern(field, term, bound);
                }
            }
            Pattern::Or(alternatives) => {
                let alternative = |pattern| {
                    let mut own = Bound::default();
                    self.pattern(pattern, subject.clone(), &mut own);
                    own
                };
                let all: Vec<_> = alternatives.iter().map(alternative).collect();
                self.alternatives(&all, bound);
            }
            Pattern::Opaque(variables) => {
                self.memory.act_deeply(Act::Keep, subject.value);
                let term =
                    |&var: &Var| (var, Term { value: self.foreign().value, cells: subject.cells.clone() });
                bound.variables.extend(variables.iter().map(term));
            }
        }
    }

    /// Joins what the alternatives of an or-pattern bind.
    fn alternatives(&mut self, all: &[Bound], bound: &mut Bound) {
        let mut junction = self.memory.junction(vec![0..0; all.len()]);
        for &(var, _) in &all[0].variables {
            let found = all.iter().map(|own| own.variables.iter().find(|found| found.0 == var));
            let terms: Vec<_> =
                found.map(|found| found.map_or_else(|| self.unit(), |found| found.1.clone())).collect();
            bound.variables.push((var, self.join(&terms, &mut junction)));
        }
        for (id, first) in &all[0].held {
            let same = |found: &&(CellId, Held)| found.0 == *id && found.1.kind == first.kind;
            let found = all.iter().map(|own| own.held.iter().find(same).map(|found| &found.1));
            let Some(cells) = found.collect::<Option<Vec<_>>>() else { continue };
            let old = |(index, first): (usize, &Old)| {
                let values: Option<Vec<Value>> = cells.iter().map(|cell| cell.fields[index].value).collect();
                let agree = cells.iter().all(|cell| cell.fields[index].immediate == first.immediate);
                Old {
                    value: values.and_then(|values| junction.joined(&values)),
                    immediate: first.immediate.filter(|_| agree),
                }
            };
            let fields = first.fields.iter().enumerate().map(old).collect();
            let root = self.memory.either(cells.iter().map(|cell| cell.root), &junction);
            let above = distinct(cells.iter().map(|cell| &cell.above));
            bound.held.push((*id, Held { kind: first.kind, root, fields, above }));
        }
    }
}
