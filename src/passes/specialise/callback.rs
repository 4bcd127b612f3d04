//! Turns an argument that is a closure into a closed function, and the values that must go along with it.

use super::site::{Argument, Site};
use super::specialiser::{Context, Specialiser};
use crate::facts::{Capture, ItemMap, MAX_ARGUMENTS, Obstacle};
use crate::front::decls::Label;
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, ExprKind, Lambda, LambdaId, LocalId};
use crate::front::types::Shape;
use crate::front::values::Behaviour;
use crate::front::walk::{ids, number};
use crate::rewrite::{Fix, Names};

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
                    ExprKind::Apply(_) => self.partial(context, names, id)?,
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
}
