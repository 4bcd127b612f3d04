//! The one case in which compilers disagree on the order of operands: one reads a local `ref` that
//! the compiler keeps in a register, and another writes it.

use super::lowerer::Lowerer;
use super::terms::{Effects, Term, TermForm};
use crate::front::decls::Label;
use crate::front::syntax::Span;

/// Whether one operand may read a register that another writes. Apart from that, every supported
/// compiler runs the operands of a constructor and of a call alike, from right to left.
pub fn interfere<'a>(operands: impl Iterator<Item = &'a Term>) -> bool {
    let mut earlier = Effects::default();
    operands.into_iter().any(|operand| {
        let clash = earlier.reads && operand.effects.writes || earlier.writes && operand.effects.reads;
        earlier = earlier.with(operand.effects);
        clash
    })
}

impl Lowerer<'_, '_> {
    /// Whether a variable bound to this term may be one, or another name for one.
    pub(super) fn may_be_register(&self, term: &Term) -> bool {
        match &term.form {
            TermForm::Ref(..) => true,
            TermForm::Var(var) => self.all.locals[*var].register,
            TermForm::Alloc(alloc) => {
                matches!(&self.all.project.decls.constructor(alloc.constructor).fields[..], [only] if only.mutable)
            }
            _ => false,
        }
    }

    pub(super) fn note_access(&mut self, cell: &Term, span: Span, writes: bool) {
        if let TermForm::Var(_) = cell.form {
            self.ref_accesses.push((span, writes));
        }
    }

    /// If a call's arguments interfere, their order depends on whether the callee is inlined, so
    /// neither the call nor the callee may change.
    pub(super) fn keep_order(&mut self, callee: &Term, given: &[(Label, Option<Term>)], span: Span) {
        let arguments = || given.iter().filter_map(|given| given.1.as_ref());
        if !interfere(arguments()) {
            return;
        }
        let inside = self.ref_accesses.iter().rev().take_while(|access| span.contains(access.0));
        let accesses: Vec<_> = inside
            .map(|&(at, writes)| (arguments().position(|term| term.span.contains(at)), writes))
            .collect();
        if !accesses.iter().any(|write| write.1 && accesses.iter().any(|read| !read.1 && read.0 != write.0)) {
            return;
        }
        let references = match callee.form {
            TermForm::Function(reference, _) => vec![reference],
            TermForm::Shared => Vec::new(),
            _ => self.all.source.functions[self.function].references.clone(),
        };
        for reference in references {
            let reference = &mut self.all.source.references[reference];
            reference.pinned = true;
            let inlinable =
                self.all.definitions.get(reference.target).is_some_and(|callee| !callee.recursive);
            let callee = &mut self.all.source.functions[reference.target];
            callee.untouched |= inlinable && !self.all.source.items[callee.item].in_library;
        }
    }
}
