//! `List.iter (fun x -> r := ...) l` as a loop, so that the `ref` stays a variable.
//!
//! Stdlib's iterators call their function one call after another, and don't keep it. The price is
//! that the collection escapes, so this is done only where the function assigns such a `ref`.

use super::lowerer::{Lowerer, Meaning};
use super::terms::Term;
use crate::front::decls::Label;
use crate::front::tree::{ExprId, ExprKind, Pipe};
use crate::front::types::{Shape, Ty};
use crate::front::values::Behaviour;
use crate::reuse::core::Primitive;

/// The modules whose `iter` and `iteri` are described by their types alone.
const CONTAINERS: &[&str] = &["Bytes", "Hashtbl", "Queue", "Seq", "Stack"];

impl Lowerer<'_, '_> {
    pub(super) fn iteration(&mut self, id: ExprId) -> Option<Term> {
        let (code, span) = (self.item.code, self.item.node(id).span());
        let (call, piped) = match code.exprs[id].kind {
            ExprKind::Pipe(Pipe { function, operand, is_reversed: true, .. }) => (function, Some(operand)),
            _ => (id, None),
        };
        let ExprKind::Apply(application) = &code.exprs[call].kind else { return None };
        let (callback, collection) = match (&application.arguments[..], piped) {
            (&[(Label::None, callback)], Some(collection))
            | (&[(Label::None, callback), (Label::None, collection)], None) => (callback, collection),
            _ => return None,
        };
        let ExprKind::Lambda(lambda) = code.exprs[callback].kind else { return None };
        let container = self.iterator(application.callee).filter(|_| self.assigns_local_ref(callback))?;
        let assumed = self.all.units.assumed.entry(self.item.item.file).or_default();
        assumed.stdlib_modules.extend(container.map(String::from));

        self.expression(application.callee);
        let body = self.in_loop(|lowerer| lowerer.function_body(lambda).1);
        let collection = Term::primitive(Primitive::Run, vec![self.expression(collection)], span);
        Some(Term::repeated(collection, vec![Term::primitive(Primitive::Keep, vec![body], span)], span))
    }

    /// For one of Stdlib's iterators, its module if that is among `CONTAINERS`.
    fn iterator(&self, id: ExprId) -> Option<Option<&'static str>> {
        let (name, (module, last)) = (self.item.code.name(id)?, self.item.node(id).split_path());
        let iterates = |name: &str| matches!(name, "iter" | "iteri");
        iterates(last.text()).then_some(())?;
        if let Some(function) = name.function().and_then(|function| self.all.function_of(function.0)) {
            let source = &self.all.source;
            return (source.in_library(function) && iterates(&source.functions[function].name))
                .then_some(None);
        }
        let module = module.filter(|_| name.from_stdlib)?.text();
        CONTAINERS.iter().copied().find(|&container| container == module).map(Some)
    }

    /// Whether there is an `r := ...` for a `ref` of the current function that may hold cells.
    fn assigns_local_ref(&self, callback: ExprId) -> bool {
        let (code, table, decls) = (self.item.code, &self.item.typing.table, &self.all.project.decls);
        let has_cells = |&ty: &Ty| {
            table
                .decl_of(ty)
                .is_some_and(|decl| decls[decl].constructors.iter().any(|one| one.layout.is_some()))
        };
        let assigned = code.within(callback).filter_map(|part| match &code.exprs[part].kind {
            ExprKind::Apply(application) if code.behaviour(application) == Some(Behaviour::Assign) => {
                self.meanings.get(code.local(application.arguments[0].1)?)
            }
            _ => None,
        });
        let locals = assigned.filter_map(|meaning| {
            if let Meaning::Var(var) = *meaning { Some(&self.all.locals[var]) } else { None }
        });
        locals.filter(|local| local.owner == self.function).any(
            |local| matches!(table.shape(local.ty), Shape::Data(_, content) if content.iter().any(has_cells)),
        )
    }
}
