//! Turns an argument that is a closure into a closed function, and the values that must go along with it.

use super::site::{Argument, Site};
use super::specialiser::{Context, Specialiser};
use crate::facts::{Capture, ItemMap, MAX_ARGUMENTS, Obstacle};
use crate::front::TypedItem;
use crate::front::decls::Label;
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, ExprKind, Lambda, LambdaId, Literal, LocalId};
use crate::front::types::Shape;
use crate::front::values::{Behaviour, Meaning};
use crate::front::walk::{ids, number};
use crate::rewrite::{Fix, Names, Output};

#[derive(Default)]
pub struct Callback {
    /// What the call passes before its own arguments.
    pub values: Vec<String>,
    /// Those of a `fun`, each after a space. The fix has them already, unless the `fun` is the rest of a `let*`.
    pub parameters: String,
    pub fix: Fix,
    /// The use of a copy's own callback, which is passed on as it is.
    pub forwards: Option<ExprId>,
}

impl Specialiser<'_> {
    /// The text that allocates the closure of an argument, with what takes its place. `None` if there is no closure.
    pub(super) fn callback(
        &self,
        context: &Context,
        names: &Names,
        site: &Site,
        argument: Argument,
    ) -> Option<(Span, Result<Callback, Obstacle>)> {
        let item = context.map.item;
        let (span, found) = match argument {
            Argument::Rest(lambda) => (item.node(site.whole).span(), self.closing(context, names, lambda)),
            Argument::Expr(id) => {
                let found = match &item.code.exprs[id].kind {
                    ExprKind::Lambda(lambda) => self.closed_fun(context, names, id, *lambda),
                    ExprKind::Apply(_) => self.partial(context, id)?,
                    _ => {
                        let values = context.forwarded.get(&item.code.local(id)?)?.clone();
                        Ok(Callback { values, forwards: Some(id), ..Callback::default() })
                    }
                };
                // The values are named where the callee is.
                let is_near = item.code.exprs[id].environment == item.code.exprs[site.whole].environment;
                (
                    item.node(id).span(),
                    found.and_then(|found| is_near.then_some(found).ok_or(Obstacle::Written)),
                )
            }
            Argument::Default => return None,
        };

        (!found.as_ref().is_ok_and(|found| found.values.is_empty())).then_some((span, found))
    }

    fn closed_fun(
        &self,
        context: &Context,
        names: &Names,
        id: ExprId,
        lambda: LambdaId,
    ) -> Result<Callback, Obstacle> {
        let (item, mut callback) = (context.map.item, self.closing(context, names, lambda)?);
        let (node, written) = (item.node(id), &item.code.lambdas[lambda]);
        if callback.values.is_empty() {
            return Ok(callback);
        }
        let head = item.only_head(written).filter(|head| head.id() == node.id()).ok_or(Obstacle::Written)?;
        let first = head.tokens().nth(1).ok_or(Obstacle::Written)?.span();
        let is_plain = item.tree.outline.attributes_in(Span::new(node.span().start, first.start)).is_empty();
        let fix = match node.kind() {
            _ if !is_plain => return Err(Obstacle::Written),
            "fun_expression" => Fix::after(
                Span::new(node.span().start, node.span().start + "fun".len() as u32),
                &callback.parameters,
            ),
            _ => Fix::wrap(node.span(), format!("fun{} -> ", callback.parameters), ""),
        };
        callback.fix = fix.and(callback.fix);
        Ok(callback)
    }

    /// A variable keeps its name as a parameter, so only a path changes inside the function.
    fn closing(&self, context: &Context, names: &Names, id: LambdaId) -> Result<Callback, Obstacle> {
        let (map, code, lambda) = (context.map, context.map.item.code, &context.map.item.code.lambdas[id]);
        let require = |holds: bool, obstacle| holds.then_some(()).ok_or(obstacle);
        let captures = map.captures(&[id], &self.closed, MAX_ARGUMENTS)?;
        let mut callees = captures.functions.iter().filter_map(|named| map.lambda_of(named.0));
        require(
            callees.all(|callee| map.is_closed(callee, &self.closed, &mut context.closed.borrow_mut())),
            Obstacle::CallsClosure,
        )?;
        let mut callback = Callback::default();
        for (index, (capture, uses)) in captures.values.iter().enumerate() {
            map.may_pass(capture, uses[0], self.project)?;
            let (value, parameter) = match *capture {
                Capture::Local(local) => {
                    require(uses.iter().any(|&id| map.is_plain_use(id, local)), Obstacle::Unnamed)?;
                    require(!self.is_followed_ref(map, local, uses), Obstacle::Reuse)?;
                    let name = Names::as_value(&code.locals[local].name);
                    (name.clone(), name)
                }
                Capture::Path(..) => {
                    let name = names.own(format_args!("held{}_{index}", number(id)));
                    callback.fix = uses.iter().fold(callback.fix, |all, &id| {
                        all.and(Fix::replace(map.item.node(id).span(), &name))
                    });
                    (map.item.node(uses[0]).text().into(), name)
                }
            };
            let along = if let Capture::Local(local) = capture {
                context.forwarded.get(local).cloned()
            } else {
                None
            };
            for (value, parameter) in
                along.into_iter().flatten().map(|name| (name.clone(), name)).chain([(value, parameter)])
            {
                callback.values.push(value);
                callback.parameters += &format!(" {parameter}");
            }
        }
        if !callback.values.is_empty() {
            require(
                lambda.parameters().all(|own| own.label == Label::None) && !map.item.may_run_early(lambda),
                Obstacle::Written,
            )?;
            require(!map.item.may_move_its_line(lambda, &self.project.decls), Obstacle::Written)?;
            require(lambda.arity() + callback.values.len() <= MAX_ARGUMENTS, Obstacle::Registers)?;
            require(
                callback.values.len() == 1 || !self.holds_across_recursion(context, id, lambda),
                Obstacle::Stack,
            )?;
        }
        Ok(callback)
    }

    /// Whether a function that waits for each item of a list would hold its captures in its frame.
    fn holds_across_recursion(&self, context: &Context, id: LambdaId, lambda: &Lambda) -> bool {
        let is_capture = |&part: &ExprId| {
            context
                .map
                .named_by(part)
                .iter()
                .any(|&local| !lambda.binds(local) && context.map.lambda_of(local).is_none())
        };
        context.frames.is_deep(Some(id))
            && ids(lambda.exprs.clone())
                .filter(is_capture)
                .any(|part| context.frames.is_held_by(id, part, None))
    }

    /// Reuse takes a loop that assigns a local `ref` for one over a variable, which it can't once the `ref` is passed.
    fn is_followed_ref(&self, map: &ItemMap, local: LocalId, uses: &[ExprId]) -> bool {
        let (code, table) = (map.item.code, &map.item.typing.table);
        let is_applied = |id: ExprId, wanted| matches!(&code.exprs[id].kind, ExprKind::Apply(call) if code.behaviour(call) == Some(wanted));
        let has_cells = |&content: &_| {
            table.decl_of(content).is_some_and(|decl| {
                self.project.decls[decl].constructors.iter().any(|one| one.layout.is_some())
            })
        };
        let is_assigned =
            |&id: &ExprId| map.places[id].parent.is_some_and(|parent| is_applied(parent, Behaviour::Assign));
        map.values.get(local).is_some_and(|&value| is_applied(code.bare(value), Behaviour::Ref))
            && uses.iter().any(is_assigned)
            && matches!(table.shape(map.item.typing.locals[local].ty), Shape::Data(_, content) if content.iter().any(has_cells))
    }

    /// `(f a b)`, where `f` does nothing before its last argument, becomes `f`.
    fn partial(&self, context: &Context, id: ExprId) -> Option<Result<Callback, Obstacle>> {
        let (map, item, code) = (context.map, context.map.item, context.map.item.code);
        let ExprKind::Apply(application) = &code.exprs[id].kind else { return None };
        let given = application.arguments.len();
        let function = match (
            code.local(application.callee),
            code.name(application.callee)?.value().map(|value| &value.meaning),
        ) {
            (Some(local), _) => Some((item, map.lambda_of(local)?)),
            (_, Some(Meaning::Function(id, _))) => Some(self.project.function(*id)?),
            (_, Some(&Meaning::Primitive(behaviour, arity)))
                if given < arity && behaviour.is_that_of_a_function() =>
            {
                None
            }
            _ => return None,
        };
        function.is_none_or(|(home, lambda)| given < home.code.lambdas[lambda].arity()).then_some(())?;
        let waits_for_all = |(home, lambda): (TypedItem, LambdaId)| {
            let lambda = &home.code.lambdas[lambda];
            lambda.parameters().all(|own| own.label == Label::None)
                && lambda.parameters().take(given).all(|own| home.code.plain_variable(own.pattern).is_some())
                && home.only_head(lambda).is_some()
        };
        let has_no_labels = item
            .typing
            .table
            .arrows(item.typing.exprs[application.callee].ty)
            .all(|arrow| *arrow.0 == Label::None);
        let is_atom = |&(ref label, id): &(Label, ExprId)| {
            let is_variable = code.name(id).is_some()
                && item.node(id).is_plain()
                && !item.node(id).text().starts_with("__");
            let is_forwarded = code.local(id).is_some_and(|local| context.forwarded.contains_key(&local));
            *label == Label::None
                && !item.typing.exprs[id].traits.needs_context
                && (is_variable && !is_forwarded
                    || matches!(code.exprs[id].kind, ExprKind::Literal(Literal::Int(Some(_)))))
        };
        let (node, callee) = (item.node(id), item.node(application.callee));
        let is_plain = function.map_or(has_no_labels, waits_for_all)
            && !item.typing.exprs[id].traits.needs_context
            && application.arguments.iter().all(is_atom)
            && node.kind() == "application_expression"
            && node.has_attributes_only_in(&[]);
        let values =
            application.arguments.iter().map(|argument| item.node(argument.1).text().into()).collect();
        let fix = Output::over(node.span()).keep(callee.wrapped().span()).into();
        Some(is_plain.then_some(Callback { values, fix, ..Callback::default() }).ok_or(Obstacle::Written))
    }
}
