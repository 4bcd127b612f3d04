//! `List.iter (fun x -> r := ...) l` as a loop, so that the `ref` stays a variable.
//!
//! Stdlib's iterators call their function one call after another, and don't keep it. The price is
//! that the collection escapes, so this is done only where the function assigns such a `ref`.

use super::Bridge;
use super::head::Head;
use super::scope::{Meaning, Value};
use super::typed::{Behaviour, Term, TermForm, Traits};
use super::unify::{Shape, Ty};
use crate::front::syntax::Node;
use crate::reuse::core::{Label, Limit, Primitive};

/// The modules whose `iter` and `iteri` are described by their types alone.
const CONTAINERS: &[&str] = &["Bytes", "Hashtbl", "Queue", "Seq", "Stack"];

impl<'t> Bridge<'t> {
    pub(super) fn iteration(&mut self, node: Node<'t>, expected: Ty) -> Option<Term> {
        let piped = node
            .field("operator")
            .is_some_and(|operator| self.behaves(operator.text(), Behaviour::ReverseApply));
        let call = if piped { node.field("right")? } else { node };
        let iterator =
            call.field("function").filter(|path| path.kind() == "value_path" && self.is_iterator(*path))?;
        let arguments: Vec<_> = call.children().skip(1).chain(node.field("left").filter(|_| piped)).collect();
        let [callback, collection] = arguments[..] else { return None };
        let callback = Some(callback.unwrapped())
            .filter(|callback| matches!(callback.kind(), "fun_expression" | "function_expression"))?;
        (self.item.loops < Limit::Nesting.size()).then_some(())?;
        let head = Head::of(callback)
            .filter(|_| collection.kind() != "labeled_argument" && self.assigns_local_ref(callback))?;

        let ty = self.inferred(iterator).1;
        let (callback_type, rest) = self.split_arrow(Label::None, ty);
        let (collection_type, result) = self.split_arrow(Label::None, rest);
        let (span, body) = (node.span(), self.in_loop(|bridge| bridge.function_body(&head, callback_type).2));
        let collection = self.argument(collection, collection_type);
        self.unifier.unify(expected, result);
        let body = Term::primitive(Primitive::Keep, vec![body], span);
        let repeated =
            Term { traits: Traits::of([&body]).computed(), form: TermForm::Loop(vec![body]), span };
        Some(Term::sequence(vec![Term::primitive(Primitive::Run, vec![collection], span), repeated], span))
    }

    fn behaves(&self, operator: &str, wanted: Behaviour) -> bool {
        matches!(self.scope.value(operator), Some(Value { meaning: Meaning::Primitive(behaviour, 2), .. }) if *behaviour == wanted)
    }

    fn is_iterator(&mut self, path: Node<'t>) -> bool {
        let (module, name) = path.split_path();
        let iterates = |name: &str| matches!(name, "iter" | "iteri");
        if !iterates(name.text()) {
            return false;
        }
        if let Some(Value { meaning: Meaning::Function(function, _), .. }) = self.lookup(path) {
            return self.source.in_library(function) && iterates(&self.source.functions[function].name);
        }
        let container =
            module.filter(|module| CONTAINERS.contains(&module.text()) && self.starts_in_stdlib(*module));
        container.inspect(|&module| self.assume_module(module)).is_some()
    }

    /// Whether the text has `r := ...` for a `ref` of the current function that may hold cells.
    fn assigns_local_ref(&self, callback: Node<'t>) -> bool {
        let assignments = callback
            .descendants()
            .filter(|part| part.field("operator").is_some_and(|operator| operator.text() == ":="));
        assignments.filter_map(|assignment| self.scope.value(assignment.field("left")?.text())).any(|value| {
            let (Meaning::Local(var), Shape::Data(_, content)) =
                (&value.meaning, self.unifier.shape(value.ty))
            else {
                return false;
            };
            let has_cells = |ty: &Ty| {
                self.unifier.decl_of(*ty).is_some_and(|decl| {
                    self.types.decls[decl].constructors.iter().any(|constructor| constructor.layout.is_some())
                })
            };
            self.locals[*var].owner == self.current() && content.iter().any(has_cells)
        })
    }
}
