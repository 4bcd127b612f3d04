//! Writes a small operator out in place, with its callback's body where it is called.
//!
//! ```ocaml
//! find k >>= fun v -> Some (v + n)
//! ```
//!
//! becomes `let m = find k in match m with None -> None | Some x -> (match x with v -> Some (v + n))`. Before the
//! body stands a dead call of the operator, which gives the parameter and the result the types that it gave them.

use super::generality;
use super::operator::{Operator, Printer};
use super::site::{Argument, Site, Syntax};
use super::specialiser::{Change, Context, Specialiser};
use crate::facts::{ItemMap, MAX_ARGUMENTS};
use crate::front::TypedItem;
use crate::front::decls::{Decls, Field, Label, Template};
use crate::front::syntax::Span;
use crate::front::tree::{Body, ExprId, ExprKind, Lambda, LambdaId, Step};
use crate::front::types::Shape;
use crate::front::walk::ids;
use crate::passes::Stage;
use crate::rewrite::{Fixes, Output, Snippet};

/// A callback that is no larger, and calls nothing, spills nothing into the frame that it joins.
const LOCALS_IN_REGISTERS: usize = 4;
const NODES_IN_REGISTERS: usize = 24;

impl Specialiser<'_> {
    /// The text of the closure, and the new text of the call.
    pub(super) fn inlined(&self, stage: &Stage, context: &Context, site: &Site) -> Option<(Span, Change)> {
        let (item, decls) = (context.map.item, &self.project.decls);
        let (callback, closure) = match site.arguments.last()?.1 {
            Argument::Rest(lambda) => (lambda, site.whole),
            Argument::Expr(id) if let ExprKind::Lambda(lambda) = item.code.exprs[id].kind => (lambda, id),
            _ => return None,
        };
        let written = self.operator(context, site)?;
        let others = Vec::from_iter(site.exprs().filter(|&id| id != closure));
        self.may_inline(context, site, callback, &others).then_some(())?;
        generality::stays_monomorphic(context.map, callback, &others, (written.item, written.lambda))
            .then_some(())?;
        let Operator { item: operator, parameters, body, .. } = self.delegate(&written).unwrap_or(written);
        let (places, called) = (ItemMap::of(operator), *parameters.last()?);
        let is_tail = places
            .uses(called)
            .iter()
            .all(|&id| places.call(id).is_some_and(|call| places.places[call.whole].is_tail));
        let needs_tail = context.frames.recurs_in(closure)
            || item.tree.outline.has_attribute(item.span(closure), "tailcall");
        (!needs_tail || is_tail && context.map.places[site.whole].is_tail).then_some(())?;

        let (scope, disguises) =
            (&item.code.environment(site.whole).scope, &self.project.unit(item.unit).names.disguises);
        let (text, names) = (String::new(), stage.names);
        let mut printer = Printer {
            operator,
            callback: called,
            may_have_idle_case: others.iter().any(|&id| may_be_empty(item, id, decls))
                || operator.tree.root().text().contains("warning"),
            decls,
            names,
            scope,
            disguises,
            text,
            call: None,
        };
        printer.expr(body)?;
        let (before, argument) = printer.call.take()?;

        let node = item.node(site.whole);
        let (mut output, mut kept, mut dead) =
            (Output::over(node.span()).text("("), Vec::new(), site.written());
        for (&id, &parameter) in others.iter().zip(&parameters) {
            output = output
                .text(format!("let {} =", printer.local(parameter)))
                .argument(item.span(id), false)
                .text(" in ");
            dead += &format!(" {}", printer.local(parameter));
            kept.push(item.span(id));
        }
        let next = names.own("next");
        let tie = format!("(fun {next} -> let _{next} = {dead} {next} in {next} {argument}) (assert false)");
        output = output.text(format!("{before}(if false then {tie} else match {argument} with"));
        output = self.cases(context, site, callback, output, &mut kept)?.text(format!("){})", printer.text));
        (kept.is_sorted() && node.has_attributes_only_in(&kept)).then_some(())?;
        let message = "is no longer allocated: its operator is written out in place";
        Some((item.node(closure).span(), Change { fix: output.into(), bytes: 0, needs: Vec::new(), message }))
    }

    fn may_inline(&self, context: &Context, site: &Site, callback: LambdaId, others: &[ExprId]) -> bool {
        let (map, frames, item) = (context.map, context.frames, context.map.item);
        let (lambda, needs_context) =
            (&item.code.lambdas[callback], |id: ExprId| item.typing.exprs[id].traits.needs_context);
        let captures = map
            .captures(&[callback], &self.closed, MAX_ARGUMENTS)
            .map(|held| held.values.len() + held.functions.len());
        // The frames of the callback and of the caller become one.
        let keeps_frames = !frames.is_deep(Some(callback))
            && (!frames.is_deep(map.places[site.whole].owner)
                || captures.is_ok_and(|count| count <= 1)
                    && lambda.locals.len() <= LOCALS_IN_REGISTERS
                    && lambda.exprs.len() <= NODES_IN_REGISTERS
                    && !ids(lambda.exprs.clone()).any(|id| frames.may_call(id)));
        // The rest of a `let*` is followed only once it is written out, so there a cell is reason enough.
        let builds = ids(lambda.exprs.clone()).any(|id| {
            matches!(
                item.code.exprs[id].kind,
                ExprKind::Construct(_, Some(_)) | ExprKind::Cons(..) | ExprKind::Record(..)
            )
        });
        (captures != Ok(0) || site.syntax == Syntax::Binding && builds)
            && keeps_frames
            && !item.item.is_located
            && !map.has_own_pipe(site.whole)
            && !may_lose_defaults(map, site.whole)
            && !needs_context(site.whole)
            && !others.iter().any(|&id| needs_context(id))
            // A `let` runs them from left to right.
            && others.iter().filter(|&&id| !item.is_inert(id, &self.project.decls)).count() <= 1
            && !self.frees_a_register(context, lambda)
    }

    /// A `ref` that only the callback kept in the heap would move to a register, where operands read it in another order.
    fn frees_a_register(&self, context: &Context, lambda: &Lambda) -> bool {
        let (map, code) = (context.map, context.map.item.code);
        let named = |lambda: &Lambda| {
            Vec::from_iter(
                ids(lambda.exprs.clone())
                    .flat_map(|id| map.named_by(id))
                    .filter(|&&local| !lambda.binds(local)),
            )
        };
        // A helper that only the callback calls may become a jump.
        let holds_cell = |id| named(&code.lambdas[id]).into_iter().any(|&local| map.is_cell(local));
        named(lambda)
            .into_iter()
            .any(|&local| map.is_cell(local) || map.lambda_of(local).is_some_and(holds_cell))
    }

    /// The callback as the cases of a `match`. `kept` gets the parts that stay.
    fn cases(
        &self,
        context: &Context,
        site: &Site,
        callback: LambdaId,
        output: Output,
        kept: &mut Vec<Span>,
    ) -> Option<Output> {
        let (item, lambda) = (context.map.item, &context.map.item.code.lambdas[callback]);
        let (output, rest) = match (&lambda.head[..], &lambda.body) {
            // A `Match_failure` names the line of the `function`, which the `match` must then be on.
            ([], Body::Cases(node, _)) => {
                let (node, start) = (
                    item.tree.node(*node),
                    kept.last().map_or(item.node(site.whole).span().start, |last| last.end),
                );
                (!item.tree.text(Span::new(start, node.span().start)).contains('\n')).then_some(())?;
                (output, Span::new(node.tokens().nth(1)?.span().start, node.span().end))
            }
            ([Step::Parameter(only)], Body::Expr(body))
                if only.label == Label::None && item.always_matches(only.pattern, &self.project.decls) =>
            {
                let written = item.tree.node(only.node).span();
                let output = match site.arguments.last()?.1 {
                    Argument::Rest(_) => output.text(
                        Snippet::from(" ")
                            .copy(Site::movable_pattern(context.map, callback)?, Fixes::default()),
                    ),
                    _ => output.gap(written.start, " ").keep(written),
                };
                (output.text(" ->"), item.span(*body))
            }
            _ => return None,
        };
        kept.push(rest);
        Some(output.gap(rest.start, " ").keep(rest))
    }
}

/// As an argument, a call may be a function whose defaults the compiler fills in. It does not for a `match`.
fn may_lose_defaults(map: &ItemMap, call: ExprId) -> bool {
    let (code, typing) = (map.item.code, map.item.typing);
    let user = map
        .outwards(call)
        .find(|&id| !map.places[id].is_last)
        .and_then(|id| map.places[id].parent.filter(|_| !map.places[id].is_tail));
    typing.table.is_unknown(typing.exprs[call].ty)
        && user.is_some_and(|id| {
            !matches!(code.exprs[id].kind, ExprKind::Let(..) | ExprKind::Match(..) | ExprKind::Sequence(_))
        })
}

fn may_be_empty(item: TypedItem, operand: ExprId, decls: &Decls) -> bool {
    let is_plain = |field: &Field| {
        !field.ty.has(&|part| {
            matches!(part, Template::Unknown)
                || matches!(part, Template::Data(decl, _) if !decl.is_predefined())
        })
    };
    item.typing.table.has(item.typing.exprs[operand].ty, |shape| match shape {
        Shape::Data(decl, _) => {
            !decl.is_predefined()
                && !decls[*decl].constructors.iter().any(|one| one.fields.iter().all(is_plain))
        }
        other => matches!(other, Shape::Any | Shape::Variable { foreign: true, .. }),
    })
}
