//! A partial application as a callback. Its arguments are what it captures.
//!
//! `(step a b)` becomes `step`, and `(step ~by a)` becomes `(fun e1 e2 x1 -> step ~by:e1 e2 x1)`. The function must do
//! nothing before its last argument.

use super::callback::Callback;
use super::specialiser::{Context, Specialiser};
use crate::facts::{MAX_ARGUMENTS, Obstacle};
use crate::front::TypedItem;
use crate::front::decls::Label;
use crate::front::tree::{Application, ExprId, ExprKind, Lambda};
use crate::front::typing::Given;
use crate::front::values::Meaning;
use crate::rewrite::{Names, Output};

impl Specialiser<'_> {
    /// `None` if the application is not known to be partial.
    pub(super) fn partial(
        &self,
        context: &Context,
        names: &Names,
        id: ExprId,
    ) -> Option<Result<Callback, Obstacle>> {
        let (map, item, code) = (context.map, context.map.item, context.map.item.code);
        let ExprKind::Apply(application) = &code.exprs[id].kind else { return None };
        let filled = item.typing.call(id).map_or(application.arguments.len(), |call| call.slots.len());
        let meaning = code.name(application.callee)?.value().map(|value| &value.meaning);
        let function = match (code.local(application.callee), meaning) {
            (Some(local), _) => Some((item, map.lambda_of(local)?)),
            (_, Some(Meaning::Function(id, _))) => Some(self.project.function(*id)?),
            (_, Some(&Meaning::Primitive(behaviour, arity)))
                if filled < arity && behaviour.is_that_of_a_function() =>
            {
                None
            }
            _ => return None,
        };
        let function = function.map(|(home, lambda)| (home, &home.code.lambdas[lambda]));
        function.is_none_or(|(_, lambda)| filled < lambda.arity()).then_some(())?;

        let (node, callee) = (item.node(id), item.node(application.callee).wrapped().span());
        let is_plain = function
            .is_none_or(|(home, lambda)| home.waits_for_all(lambda, filled, &self.project.decls))
            && !item.typing.exprs[id].traits.needs_context
            && application.arguments.iter().all(|argument| self.may_move(context, argument.1))
            && node.kind() == "application_expression"
            && node.has_attributes_only_in(&[]);
        let mut arrows = item.typing.table.arrows(item.typing.exprs[application.callee].ty);
        let output = Output::over(node.span());
        let output = match function {
            _ if !is_plain => None,
            _ if arrows.all(|arrow| *arrow.0 == Label::None) && is_unlabelled(application, function) => {
                Some(output.keep(callee))
            }
            Some((_, lambda)) if self.may_be_wrapped(context, id, application, lambda.arity() - filled) => {
                let (parameters, arguments) =
                    wrapping(names, (item, id), application, lambda.arity() - filled);
                Some(output.text(format!("(fun{parameters} -> ")).keep(callee).text(arguments + ")"))
            }
            _ => None,
        };
        let values = application.arguments.iter().map(|argument| value(item, id, argument.1)).collect();
        let callback = |output: Output| Callback { values, fix: output.into(), ..Callback::default() };
        Some(output.map(callback).ok_or(Obstacle::Written))
    }

    /// Whether an argument means the same before the other arguments of the call around it, and fits on that line.
    fn may_move(&self, context: &Context, id: ExprId) -> bool {
        let (item, code) = (context.map.item, context.map.item.code);
        let node = item.node(id);
        let is_simple = |part: ExprId| match &code.exprs[part].kind {
            ExprKind::Name(_) => {
                item.node(part).is_plain()
                    && !item.node(part).split_path().1.text().starts_with("__")
                    && !code.local(part).is_some_and(|local| context.forwarded.contains_key(&local))
            }
            ExprKind::Literal(_) | ExprKind::Field(..) | ExprKind::Apply(_) => true,
            _ => false,
        };
        !item.item.is_located
            && code.within(id).all(is_simple)
            && item.is_inert(id, &self.project.decls)
            && !item.typing.exprs[id].traits.needs_context
            && !item.typing.defaults.contains_key(&id)
            && !["\n", "(*", "\"", "|"].iter().any(|sign| node.text().contains(sign))
    }

    /// Whether a `fun` around the whole call would hold nothing, and would pass its arguments in registers.
    fn may_be_wrapped(&self, context: &Context, id: ExprId, application: &Application, left: usize) -> bool {
        let (map, code) = (context.map, context.map.item.code);
        let is_closed = match code.local(application.callee).and_then(|local| map.lambda_of(local)) {
            Some(own) if map.homes[own].expr.is_none() => map.item.item.functors == 0,
            Some(own) => map.is_closed(own, &self.closed, &mut context.closed.borrow_mut()),
            None => code.name(application.callee).is_some_and(|name| !name.is_dynamic),
        };
        let slots = map.item.typing.call(id).filter(|call| call.is_gapless()).map(|call| &call.slots);
        // Without its labels, an application means something else once it is whole.
        let has_its_labels = |slots: &Vec<(Label, _)>| {
            let unlabelled =
                |labels: &mut dyn Iterator<Item = &Label>| labels.filter(|own| **own == Label::None).count();
            unlabelled(&mut slots.iter().map(|slot| &slot.0))
                == unlabelled(&mut application.arguments.iter().map(|own| &own.0))
        };
        is_closed
            && code.environment(id).scope.has_plain_constructors()
            && slots.is_some_and(|slots| has_its_labels(slots) && slots.len() + left <= MAX_ARGUMENTS)
    }
}

fn is_unlabelled(application: &Application, function: Option<(TypedItem, &Lambda)>) -> bool {
    application.arguments.iter().all(|argument| argument.0 == Label::None)
        && function.is_none_or(|(_, lambda)| lambda.parameters().all(|own| own.label == Label::None))
}

/// The parameters of the `fun`, and the arguments of the call in it, each after a space.
fn wrapping(
    names: &Names,
    (item, id): (TypedItem, ExprId),
    application: &Application,
    left: usize,
) -> (String, String) {
    let label = |(own, argument): &(Label, ExprId)| optional(item, id, *argument).unwrap_or(own).written();
    let labels = application.arguments.iter().map(label);
    let labels = labels.chain(std::iter::repeat_n(String::new(), left));
    let each = labels.enumerate().map(|(index, label)| {
        let name = names.own(format_args!("x{}", index + 1));
        (format!(" {name}"), format!(" {label}{name}"))
    });
    each.unzip()
}

/// The label of the optional parameter that an argument is given to by `~`. Its `Some` is to be built once, and not at each call.
fn optional<'p>(item: TypedItem<'p>, call: ExprId, argument: ExprId) -> Option<&'p Label> {
    let mut slots = item.typing.call(call)?.slots.iter();
    slots.find(|slot| matches!(slot.1, Given::Wrapped(own, _) if own == argument)).map(|slot| &slot.0)
}

fn value(item: TypedItem, call: ExprId, id: ExprId) -> String {
    let text = item.node(id).text();
    let atom = match item.code.exprs[id].kind {
        ExprKind::Name(_) | ExprKind::Literal(_) if !text.starts_with(['-', '+']) => text.into(),
        _ => format!("({text})"),
    };
    if optional(item, call, id).is_some() { format!("(Some {atom})") } else { atom }
}
