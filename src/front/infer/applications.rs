//! Applications, pipes and indexing.

use super::expressions::Found;
use super::inferrer::Inferrer;
use crate::front::decls::Label;
use crate::front::tree::{Application, ExprId, ExprKind, Indexing, LocalKind, Pipe, Target};
use crate::front::types::Ty;
use crate::front::typing::{Choice, Given, Traits};
use crate::front::values::Behaviour;

/// What the compiler can tell of a function from its text.
#[derive(Clone, Copy, PartialEq)]
enum Callee {
    /// A `fun` or the name of one, with its written arity inside its own `let rec`.
    Function(Option<usize>),
    Variable,
    Global,
    Other,
}

impl Inferrer<'_> {
    fn callee(&self, id: ExprId) -> Callee {
        let bare = self.code.bare(id);
        let is_unknown =
            self.typing.exprs.get(bare).is_none_or(|typed| matches!(typed.choice, Choice::Unknown));
        match &self.code.exprs[bare].kind {
            _ if self.typing.defaults.contains_key(&id) => Callee::Other,
            ExprKind::Lambda(_) => Callee::Function(None),
            ExprKind::Name(name) => match name.target {
                _ if is_unknown => Callee::Global,
                Target::Local(local) if self.code.locals[local].kind == LocalKind::Variable => {
                    Callee::Variable
                }
                Target::Local(local) => Callee::Function(self.unfinished.get(&local).copied()),
                Target::MaybeLocal(_) => Callee::Other,
                _ if name.function().is_some() => Callee::Function(None),
                _ => Callee::Global,
            },
            _ => Callee::Other,
        }
    }

    pub(super) fn apply(&mut self, application: &Application, expected: Ty) -> Found {
        let (Application { callee, arguments, printers }, behaviour) =
            (application, self.code.behaviour(application));
        let (head, ty) = self.inferred(*callee);
        let callee = self.callee(*callee);
        let labels =
            self.unifier.arrows(ty).map(|arrow| arrow.0).chain(arguments.iter().map(|argument| &argument.0));
        let is_labelled = { labels }.any(|label| *label != Label::None);
        // Of a function in its own `let rec`, the compiler knows at first only the written parameters.
        let written = if let Callee::Function(written) = callee { written } else { None };
        let needs_type = callee == Callee::Variable || written.is_some_and(|arity| arguments.len() > arity);
        self.note_directed(is_labelled && needs_type, true);
        let ty = if printers.is_empty() { ty } else { self.printf_type(printers, arguments.len()) };
        let may_be_raise = self.unifier.is_unknown(ty);
        let call = self.arguments(ty, arguments.to_vec());

        let traits = |id: ExprId| self.typing.exprs[id].traits;
        let mut in_context =
            arguments.iter().map(|argument| argument.1).filter(|&id| traits(id).needs_context);
        match callee {
            Callee::Function(Some(_)) => {
                let is_guided = in_context.any(|id| !matches!(self.callee(id), Callee::Function(_)));
                self.counts.directed += u32::from(is_guided);
            }
            // A global function's type makes a string a format wherever this code stands.
            Callee::Global if behaviour.is_none() => {
                let formats = in_context.filter(|&id| self.node(id).wrapped().kind().ends_with("string"));
                self.counts.directed -= formats.count() as u32;
            }
            _ => {}
        }
        let is_computed =
            head.expansive || arguments.iter().any(|argument| self.typing.exprs[argument.1].traits.expansive);
        let expansive = match behaviour.filter(|_| call.is_gapless()) {
            Some(behaviour) => behaviour != Behaviour::Raises,
            // An application that leaves out its first parameter is a value.
            None => {
                !matches!(call.slots.first(), None | Some((_, Given::Later)))
                    && (is_computed || !may_be_raise)
            }
        };
        self.unifier.unify(expected, call.result);
        Found::with(Choice::Call(Box::new(call)), Traits { expansive, ..Traits::default() })
    }

    /// All that is known of a `printf`'s type: each printer takes the argument after it.
    fn printf_type(&mut self, printers: &[usize], arguments: usize) -> Ty {
        let mut types = Vec::from_iter((0..arguments).map(|_| self.unifier.unknown()));
        for &index in printers {
            let (channel, result) = (self.unifier.unknown(), self.unifier.unknown());
            let printer = self.unifier.arrow(Label::None, types[index + 1], result);
            types[index] = self.unifier.arrow(Label::None, channel, printer);
        }
        let result = self.unifier.unknown();
        types.into_iter().rfold(result, |result, argument| self.unifier.arrow(Label::None, argument, result))
    }

    /// `f @@ x` and `x |> f` apply `f` directly, after any defaults that it starts with.
    pub(super) fn pipe(&mut self, pipe: Pipe, expected: Ty) -> Traits {
        let (from, to) = (self.unifier.fresh(), self.unifier.fresh());
        let ty = self.unifier.arrow(Label::None, from, to);
        let early = pipe.types_operand_first(self.code, self.tree).then(|| self.argument(pipe.operand, from));
        let function = self.argument(pipe.function, ty);
        let operand = early.unwrap_or_else(|| self.argument(pipe.operand, from));
        self.unifier.unify(expected, to);
        let may_be_raise = function.needs_context || self.callee(pipe.function) == Callee::Global;
        Traits { expansive: function.expansive || operand.expansive || !may_be_raise, ..Traits::default() }
    }

    pub(super) fn index(&mut self, Indexing { get, operands, operators }: &Indexing, expected: Ty) -> Traits {
        let ty = self.unifier.fresh();
        self.name(get, ty);
        let call = self.arguments(ty, operands.map(|operand| (Label::None, operand)).into());
        self.unifier.unify(expected, call.result);
        self.mention(operators);
        Traits::COMPUTED
    }
}
