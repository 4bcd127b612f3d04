//! Notes the cells that annotations claim to be dead: the one that a `[@reuse.at x]` names, and those of
//! each arm of a `match[@reuse.consume]`. The plan proves it.

use super::memory::{Memory, Value};
use super::name::Union;
use super::trace::Consumed;
use super::visit::Visitor;
use crate::front::syntax::Span;
use crate::reuse::core::{AllocId, Arm, ConstructorId, Expr, Form, Frozen, Pattern};

/// What a pattern is matched against.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Value,
    /// `match a, b with` has no tuple, and consumes both.
    Tuple,
    Component,
}

impl Visitor<'_, '_> {
    /// Naming a variable in an attribute is no use of it.
    pub fn named_donor(&self, site: AllocId) -> Option<Value> {
        self.variables.get(&self.program.source.demands.donors.get(&site)?.1?).copied()
    }

    pub fn note_consumed(&mut self, scrutinee: &Expr, arm: &Arm<Expr>, value: Value) {
        let Some(demand) = arm.consumes else { return };
        let site = if let Form::Alloc(alloc) = &scrutinee.form { alloc.site } else { None };
        let is_tuple =
            site.is_some_and(|site| self.program.source.allocs[site].frozen == Some(Frozen::Virtual));
        let blank = Consumed {
            demand,
            kind: None,
            root: Union::new(),
            passed_on: false,
            arm: arm.body.span,
            context: None,
        };
        self.claim(&blank, &arm.pattern, value, if is_tuple { Subject::Tuple } else { Subject::Value });
    }

    /// Called as the body of an arm starts.
    pub fn start_arm(&mut self, body: Span) {
        if self.events.consumed.iter().any(|consumed| consumed.arm == body) {
            let context = Some(self.context());
            let own = self.events.consumed.iter_mut().filter(|consumed| consumed.arm == body);
            own.for_each(|consumed| consumed.context = consumed.context.or(context));
        }
    }

    fn claim(&mut self, blank: &Consumed, pattern: &Pattern, value: Value, subject: Subject) {
        match (pattern, self.heap.memory(value).clone()) {
            (Pattern::Constant(_), _) | (_, Memory::Never | Memory::Constant(_)) => {}
            (Pattern::Bind { inner, .. }, _) => {
                self.claim(&Consumed { passed_on: true, ..blank.clone() }, inner, value, subject);
            }
            (Pattern::Or(alternatives), _) => {
                alternatives.iter().for_each(|other| self.claim(blank, other, value, subject));
            }
            (_, Memory::Structured(_, tuple)) if subject == Subject::Tuple => {
                for (index, &component) in tuple.fields.iter().enumerate() {
                    let part = if let Pattern::Cell { fields, .. } = pattern {
                        &fields[index]
                    } else {
                        &Pattern::Any
                    };
                    self.claim(blank, part, component, Subject::Component);
                }
            }
            (Pattern::Cell { constructor, .. }, _) => {
                self.claim_cell(Consumed { passed_on: false, ..blank.clone() }, value, *constructor);
            }
            _ => match self.heap.type_of(value).and_then(|ty| self.program.types.decl_of(ty)) {
                Some(decl) => {
                    let constructors = self.program.types.decls[decl].constructors.iter().enumerate();
                    for (index, _) in constructors.filter(|found| !found.1.fields.is_empty()) {
                        self.claim_cell(blank.clone(), value, ConstructorId { decl, index: index as u16 });
                    }
                }
                None => self.events.consumed.extend((subject == Subject::Value).then(|| blank.clone())),
            },
        }
    }

    fn claim_cell(&mut self, consumed: Consumed, value: Value, constructor: ConstructorId) {
        let (kind, cell) = self.heap.split(value, constructor);
        let kind = kind.filter(|&kind| self.program.types.layout(kind).is_some());
        self.events.consumed.push(Consumed { kind, root: cell.root.names.clone(), ..consumed });
    }
}
