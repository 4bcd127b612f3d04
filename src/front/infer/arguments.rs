//! Matching the arguments of an application with the callee's parameters, by label and by position.

use super::inferrer::Inferrer;
use crate::front::decls::Label;
use crate::front::ids::DeclId;
use crate::front::tree::ExprId;
use crate::front::types::{Shape, Ty};
use crate::front::typing::{Call, Given, Traits};
use crate::front::walk::is_inferred;

type Argument = (Label, ExprId);

impl Inferrer<'_> {
    /// Lines the arguments up with the arrows of `ty`, and then types them in that order.
    pub(super) fn arguments(&mut self, ty: Ty, mut arguments: Vec<Argument>) -> Call {
        let positional = self.ignores_labels(ty, &arguments);
        let (mut slots, mut types, mut rest) = (Vec::new(), Vec::new(), ty);
        if positional && self.may_keep_labels(ty) {
            self.unifier.taint(ty);
            rest = self.unifier.unknown();
        }
        while let Some((next, _)) = arguments.first() {
            let (label, (from, to)) = match self.unifier.shape(rest).clone() {
                Shape::Arrow(label, from, to) => (label, (from, to)),
                _ if self.unifier.is_unknown(rest) => {
                    (next.clone(), (self.unifier.unknown(), self.unifier.unknown()))
                }
                _ => (next.clone(), self.unifier.split_arrow(next, rest)),
            };
            let found = arguments.iter().position(|argument| match (&label, &argument.0) {
                (Label::Named(_), Label::None) => positional,
                (Label::Optional(wanted), Label::Named(name)) => wanted == name,
                (wanted, given) => wanted == given,
            });
            self.note_directed(positional && matches!(label, Label::Named(_)), true);
            let is_optional = matches!(label, Label::Optional(_));
            let given = match found.map(|index| arguments.remove(index)) {
                Some((Label::Named(_), id)) if is_optional => Given::Wrapped(id, from),
                Some((_, id)) => Given::Argument(id),
                None if is_optional && arguments.iter().any(|argument| argument.0 == Label::None) => {
                    Given::Default
                }
                None => Given::Later,
            };
            slots.push((label, given));
            types.push(from);
            rest = to;
        }
        let later = slots.iter().zip(&types).filter(|(slot, _)| matches!(slot.1, Given::Later));
        let result =
            later.rfold(rest, |result, (slot, &from)| self.unifier.arrow(slot.0.clone(), from, result));
        let mut call = Call { slots, result };
        let is_gapless = call.is_gapless();
        for ((label, given), ty) in call.slots.iter_mut().zip(types) {
            match (*given, given.expr()) {
                // OCaml 4.13 may put this off until the rest is given, and then run it at each call.
                (_, Some(id)) if !is_gapless && matches!(label, Label::Optional(_)) => {
                    let unknown = self.unifier.unknown();
                    self.unifier.taint(ty);
                    self.opaque(id, unknown);
                    *given = Given::Argument(id);
                }
                (Given::Wrapped(id, _), _) => {
                    let inner = self.unwrapped_option(ty);
                    self.argument(id, inner);
                }
                (_, Some(id)) => _ = self.argument(id, ty),
                (_, None) => {}
            }
        }
        call
    }

    /// Makes `ty` an option, and gives what it holds.
    pub(super) fn unwrapped_option(&mut self, ty: Ty) -> Ty {
        let inner = self.unifier.fresh();
        let option = self.unifier.data(DeclId::OPTION, &[inner]);
        self.unifier.unify(ty, option);
        inner
    }

    /// A full application may leave out all labels.
    fn ignores_labels(&self, ty: Ty, arguments: &[Argument]) -> bool {
        let required = self.unifier.arrows(ty).filter(|arrow| !matches!(arrow.0, Label::Optional(_))).count();
        let result = self.unifier.last_result(ty);
        (self.unifier.decl_of(result).is_some() || self.unifier.is_unknown(result))
            && required == arguments.len()
            && arguments.iter().all(|argument| argument.0 == Label::None)
    }

    /// A result that is not known may be a type variable, which takes the arguments itself, or a function.
    fn may_keep_labels(&self, ty: Ty) -> bool {
        self.unifier.is_unknown(self.unifier.last_result(ty))
            && self.unifier.arrows(ty).any(|arrow| matches!(arrow.0, Label::Named(_)))
    }

    /// An expression in a place where the compiler fills in a function's leading defaults.
    pub(super) fn argument(&mut self, id: ExprId, expected: Ty) -> Traits {
        if !is_inferred(self.node(id)) {
            return self.expression(id, expected);
        }
        if !matches!(self.unifier.shape(expected), Shape::Arrow(Label::None, ..)) {
            let is_needy = self.code.local(id).is_some_and(|local| self.needy.contains(&local));
            let may_have_default = is_needy && self.unifier.is_unknown(expected);
            self.expression(id, expected);
            let has_default = matches!(self.unifier.shape(expected), Shape::Arrow(Label::Optional(_), ..))
                || may_have_default && self.unifier.is_unknown(expected);
            return self.amend(id, has_default, false);
        }
        let ty = self.inferred(id).1;
        let leading = self.unifier.arrows(ty).take_while(|arrow| matches!(arrow.0, Label::Optional(_)));
        let (defaults, rests): (Vec<_>, Vec<_>) = leading.map(|(label, _, to)| (label.clone(), to)).unzip();
        let (ty, is_coerced) = (rests.last().copied().unwrap_or(ty), !defaults.is_empty());
        // A function of unknown type may have defaults too.
        let may_be_coerced = is_coerced || self.unifier.is_unknown(ty);
        self.note_directed(may_be_coerced, is_coerced);
        self.typing.defaults.extend(is_coerced.then_some((id, defaults)));
        self.unifier.unify(expected, ty);
        self.amend(id, may_be_coerced, is_coerced)
    }

    fn amend(&mut self, id: ExprId, needs_context: bool, is_applied: bool) -> Traits {
        let traits = &mut self.typing.exprs[id].traits;
        traits.needs_context |= needs_context;
        traits.is_value &= !is_applied;
        *traits
    }
}
