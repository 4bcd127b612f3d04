//! Calls, pipes and primitives.

use super::expressions::no_argument;
use super::lowerer::Lowerer;
use super::terms::{Arguments, CellType, Effects, Term, TermForm};
use crate::front::decls::Label;
use crate::front::ids::DeclId;
use crate::front::syntax::Span;
use crate::front::tree::{Application, ExprId, Indexing, Pipe};
use crate::front::types::{Shape, Ty};
use crate::front::typing::Given;
use crate::front::values::Behaviour;
use crate::limits::Limit;
use crate::reuse::core::{Constant, ConstructorId, Primitive};

impl Lowerer<'_, '_> {
    pub(super) fn apply(&mut self, id: ExprId, application: &Application) -> Term {
        let (item, span) = (self.item, self.item.node(id).span());
        let (call, function) =
            (item.typing.call(id).expect("an application is a call"), self.expression(application.callee));
        if let TermForm::Function(reference, _) = function.form {
            let written = item.node(application.callee).wrapped();
            self.all.source.references[reference].extensible =
                written.kind() == "value_path" || written.role() == "operator";
        }
        let mut given =
            Vec::from_iter(call.slots.iter().map(|(label, given)| (label.clone(), self.given(*given))));
        application.printers.iter().rev().for_each(|&index| self.call_printer(&mut given, index));
        match item.code.behaviour(application).filter(|_| call.is_gapless()) {
            Some(behaviour) => {
                let operands = given.into_iter().filter_map(|given| given.1).collect();
                self.primitive(behaviour, operands, (function.ty, call.result), span)
            }
            None => self.call(function, given, span),
        }
    }

    fn given(&mut self, given: Given) -> Option<Term> {
        Some(match given {
            Given::Argument(id) => self.expression(id),
            Given::Wrapped(id, ty) => Term::cell(
                ConstructorId::SOME,
                CellType::Of(ty),
                vec![self.expression(id)],
                self.item.span(id),
            ),
            Given::Default => no_argument(),
            Given::Later => return None,
        })
    }

    /// Replaces a `%a` printer and its value by the call of one on the other, so that the value escapes only if
    /// the printer keeps it. The text still passes the printer to `printf`, so it must go on naming the original.
    fn call_printer(&mut self, given: &mut Arguments, index: usize) {
        let (Some(printer), Some(value)) = (given[index].1.take(), given.remove(index + 1).1) else { return };
        let mut callee = &printer;
        while let TermForm::Apply(inner, _) = &callee.form {
            callee = inner;
        }
        if let TermForm::Function(reference, _) = callee.form {
            self.all.source.references[reference].pinned = true;
        }
        let (span, effects) = (printer.span, printer.effects.with(value.effects));
        let arguments =
            vec![(Label::None, Some(Term::leaf(TermForm::Shared, span))), (Label::None, Some(value))];
        given[index].1 = Some(Term::new(TermForm::Apply(Box::new(printer), arguments), span, effects));
    }

    pub(super) fn pipe(&mut self, pipe: Pipe, span: Span) -> Term {
        let early =
            pipe.types_operand_first(self.item.code, self.item.tree).then(|| self.expression(pipe.operand));
        let function = self.expression(pipe.function);
        let operand = early.unwrap_or_else(|| self.expression(pipe.operand));
        self.call(function, vec![(Label::None, Some(operand))], span)
    }

    fn call(&mut self, function: Term, mut given: Arguments, span: Span) -> Term {
        let function = match function.form {
            TermForm::Apply(inner, mut earlier) if earlier.iter().all(|(_, term)| term.is_some()) => {
                earlier.append(&mut given);
                return self.call(*inner, earlier, span);
            }
            _ => function,
        };
        self.keep_order(&function, &given, span);
        // A function that is not known may be `&&` or `||`, which need not run their second operand.
        if let [_, (Label::None, second)] = &mut given[..]
            && !matches!(function.form, TermForm::Function(..) | TermForm::Var(_))
            && let Some(operand) = second.take_if(|operand| operand.effects.writes)
        {
            let span = operand.span;
            *second = Some(operand.kept(span).perhaps(span));
        }
        let inlined = match function.form {
            TermForm::Function(reference, _) => {
                let callee = self.all.definitions.get(self.all.source.references[reference].target);
                let effects = callee.filter(|callee| !callee.recursive).map(|callee| callee.body.effects);
                if let Some((_, Some(term @ Term { form: TermForm::Alloc(_), .. }))) = given.first()
                    && callee.is_some_and(|callee| callee.tupled)
                {
                    self.freeze_returned_tuples(term);
                }
                effects.unwrap_or_default()
            }
            TermForm::Shared => Effects { reads: false, writes: true },
            _ => Effects::ANY,
        };
        let operands = Effects::of(given.iter().filter_map(|given| given.1.as_ref()).chain([&function]));
        Term::new(TermForm::Apply(Box::new(function), given), span, operands.with(inlined))
    }

    fn primitive(
        &mut self,
        behaviour: Behaviour,
        mut operands: Vec<Term>,
        (callee, result): (Ty, Ty),
        span: Span,
    ) -> Term {
        let (table, mut effects) = (&self.item.typing.table, Effects::of(&operands));
        // Only the code of an item can have a top-level `ref` in a register.
        let global = matches!(operands.first(), Some(Term { form: TermForm::Shared, .. }));
        let local = !global || self.all.source.functions[self.function].name.is_empty();
        effects.reads |= local && behaviour == Behaviour::Deref;
        effects.writes |= local && matches!(behaviour, Behaviour::Assign | Behaviour::Writes);
        if let (Behaviour::Deref | Behaviour::Assign, Some(Term { form: TermForm::Var(var), .. })) =
            (behaviour, operands.first())
            && self.all.locals[*var].owner == self.function
            && (behaviour == Behaviour::Deref || self.within(Limit::Loops, self.loops, span))
        {
            self.all.locals[*var].bare_uses -= 1;
        }
        if let (Behaviour::Deref | Behaviour::Assign | Behaviour::Writes, Some(cell)) =
            (behaviour, operands.first())
        {
            self.note_access(cell, span, behaviour != Behaviour::Deref);
        }
        let form = match (behaviour, operands.len()) {
            (Behaviour::Orders, 2) if let Shape::Arrow(_, compared, _) = *table.shape(callee) => {
                TermForm::Order(compared, operands)
            }
            (Behaviour::Divides, 2)
                if matches!(operands[1].form, TermForm::Constant(Constant::Immediate(1..))) =>
            {
                TermForm::Primitive(Primitive::Compute, operands)
            }
            (Behaviour::Reads | Behaviour::Writes | Behaviour::Orders | Behaviour::Divides, _) => {
                let is_small = |decl| self.all.project.decls[decl].immediate || decl == DeclId::FLOAT;
                let is_small = table.decl_of(result).is_some_and(is_small);
                TermForm::Primitive(if is_small { Primitive::Read } else { Primitive::Make }, operands)
            }
            (Behaviour::Computes, _) => TermForm::Primitive(Primitive::Compute, operands),
            (Behaviour::Compares, _) => TermForm::Primitive(Primitive::Compare, operands),
            (Behaviour::Raises, _) => TermForm::Primitive(Primitive::Raise, operands),
            (Behaviour::Ref, 1) => {
                let content = match table.shape(result) {
                    Shape::Data(_, content) if content.len() == 1 => content[0],
                    _ => Ty::ANY,
                };
                TermForm::Ref(Box::new(operands.remove(0)), content)
            }
            (Behaviour::Deref, 1) => TermForm::Deref(Box::new(operands.remove(0))),
            (Behaviour::Assign, 2) => TermForm::Assign(Box::new([operands.remove(0), operands.remove(0)])),
            (Behaviour::ShortCircuit, 2) => {
                Term::choice(operands.remove(0), [operands.remove(0), Term::constant(span)], span).form
            }
            _ => TermForm::Primitive(Primitive::Run, operands),
        };
        Term::new(form, span, effects)
    }

    /// Arrays and strings hold no cell that is followed.
    pub(super) fn index(&mut self, indexing: &Indexing, span: Span) -> Term {
        let mut operands = self.expressions(&indexing.operands);
        operands.extend(self.mentions(&indexing.operators, span));
        Term::primitive(
            if indexing.get.from_stdlib { Primitive::Keep } else { Primitive::Run },
            operands,
            span,
        )
    }
}
