//! Writes a small operator out in place, with its callback's body where it is called.
//!
//! ```ocaml
//! find k >>= fun v -> Some (v + n)
//! ```
//!
//! becomes `let m = find k in match m with None -> None | Some x -> (match x with v -> Some (v + n))`. Before the
//! body stands a dead call of the operator, which gives the parameter and the result the types that it gave them.

use super::generality;
use super::site::{Argument, Site, Syntax};
use super::specialiser::{Change, Context, Specialiser};
use crate::facts::{ItemMap, MAX_ARGUMENTS};
use crate::front::TypedItem;
use crate::front::decls::{Decls, Field, Label, Template};
use crate::front::ids::{ConstructorId, UnitId};
use crate::front::namespace::Scope;
use crate::front::resolved::Disguises;
use crate::front::scope::Written;
use crate::front::syntax::{Attribute, Span};
use crate::front::tree::{
    Body, ExprId, ExprKind, Lambda, LambdaId, Literal, LocalId, Name, PatternId, PatternKind, Step, Target,
};
use crate::front::types::Shape;
use crate::front::typing::Matched;
use crate::front::values::GateForm;
use crate::front::walk::{ids, number};
use crate::passes::Stage;
use crate::rewrite::{Fixes, Names, Output, Snippet};

/// The nodes in the body of an operator that is small.
const MAX_NODES: u32 = 24;

/// A small function with plain parameters.
struct Operator<'p> {
    item: TypedItem<'p>,
    lambda: LambdaId,
    /// In the order of the call's arguments.
    parameters: Vec<LocalId>,
    body: ExprId,
}

/// Prints an operator's body, with names that nothing at the call can have or hide.
struct Printer<'p> {
    operator: TypedItem<'p>,
    callback: LocalId,
    /// At the operands' types, one of the operator's cases may be unreachable. Its own file may hide a warning too.
    may_have_idle_case: bool,
    decls: &'p Decls,
    names: &'p Names,
    /// Those of the call.
    scope: &'p Scope,
    disguises: &'p Disguises,
    text: String,
    /// The text before the call of the callback, and that call's argument.
    call: Option<(String, String)>,
}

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

    fn operator<'c>(&'c self, context: &Context<'c, 'c>, site: &Site) -> Option<Operator<'c>> {
        let definition = match site.name.target {
            Target::Local(local) => (context.map.item, context.map.lambda_of(local)?),
            _ => self.definition(site.name)?,
        };
        Operator::of(definition, site.arguments.len())
    }

    /// That of a function, if no signature stands before its types.
    fn definition(&self, name: &Name) -> Option<(TypedItem<'_>, LambdaId)> {
        let is_alias = |&gate| matches!(self.project.gate(gate).form, GateForm::Alias { .. });
        self.project.function(name.function().filter(|function| function.1.iter().all(is_alias))?.0)
    }

    /// The function of Stdlib to which an operator only hands its parameters: `let ( let+ ) o f = Option.map f o`.
    fn delegate(&self, operator: &Operator) -> Option<Operator<'_>> {
        let code = operator.item.code;
        let ExprKind::Apply(call) = &code.exprs[operator.body].kind else { return None };
        let definition =
            self.definition(code.name(call.callee)?).filter(|found| found.0.item.file.in_library())?;
        let inner = Operator::of(definition, operator.parameters.len())
            .filter(|inner| inner.parameters.len() == call.arguments.len())?;
        let receiver = |&own: &LocalId| {
            let position = call
                .arguments
                .iter()
                .position(|given| given.0 == Label::None && code.local(given.1) == Some(own));
            Some(inner.parameters[position?])
        };
        Some(Operator {
            parameters: operator.parameters.iter().map(receiver).collect::<Option<_>>()?,
            ..inner
        })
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

impl<'p> Operator<'p> {
    fn of((item, id): (TypedItem<'p>, LambdaId), arity: usize) -> Option<Self> {
        let lambda = &item.code.lambdas[id];
        let plain = |step: &Step| match step {
            Step::Parameter(own) if own.label == Label::None && own.annotation.is_none() => {
                if let PatternKind::Variable(local) = item.code.patterns[own.pattern].kind {
                    Some(local)
                } else {
                    None
                }
            }
            _ => None,
        };
        let Body::Expr(body) = lambda.body else { return None };
        let is_plain = lambda.exprs.len() as u32 <= MAX_NODES
            // The others of its group may narrow its type.
            && item.tree.node(lambda.node).parent().is_some_and(|group| !group.has_token("rec"))
            && lambda.arity() == arity
            && item
                .tree
                .outline
                .attributes_in(item.tree.node(lambda.node).parent()?.span())
                .iter()
                .all(|found| found.name == "inline");
        let parameters = lambda.head.iter().map(plain).collect::<Option<_>>().filter(|_| is_plain)?;
        Some(Self { item, lambda: id, parameters, body })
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

impl Printer<'_> {
    fn local(&self, local: LocalId) -> String {
        format!(
            "_{}",
            self.names.variant(&self.operator.code.locals[local].name, format_args!("_{}", number(local)))
        )
    }

    fn say(&mut self, text: impl AsRef<str>) -> Option<()> {
        self.text.push_str(text.as_ref());
        Some(())
    }

    /// Only what can't fail and calls nothing, but for the callback in one place.
    fn expr(&mut self, id: ExprId) -> Option<()> {
        let (item, code) = (self.operator, self.operator.code);
        let is_own = |local: LocalId| local != self.callback && self.is_bound_inside(local);
        match &code.exprs[id].kind {
            // A literal is one cell, which `==` can tell from its copy.
            _ if code.within(id).count() > 1 && code.within(id).all(|part| code.name(part).is_none()) => None,
            ExprKind::Name(_) => self.say(self.local(code.local(id).filter(|&local| is_own(local))?)),
            ExprKind::Literal(Literal::Int(Some(value))) => self.say(value.to_string()),
            ExprKind::Construct(_, argument) => {
                let constructor = item.typing.built(id)?.constructor;
                let operands = argument.map_or(Some(Vec::new()), |argument| {
                    code.operands(argument, self.decls.constructor(constructor))
                })?;
                self.constructed(
                    constructor,
                    operands.into_iter().map(|operand| operand.1).collect(),
                    Self::expr,
                )
            }
            ExprKind::Cons(_, operands) => {
                self.constructed(item.typing.built(id)?.constructor, operands.into(), Self::expr)
            }
            ExprKind::Tuple(operands) => {
                self.constructed(ConstructorId::tuple(operands.len()), operands.to_vec(), Self::expr)
            }
            ExprKind::Apply(call) if let [(Label::None, argument)] = call.arguments[..] => {
                (code.local(call.callee) == Some(self.callback) && self.call.is_none()).then_some(())?;
                let before = std::mem::take(&mut self.text);
                self.expr(argument).filter(|()| self.call.is_none())?;
                self.call = Some((before, std::mem::take(&mut self.text)));
                Some(())
            }
            ExprKind::If(condition, then, Some(otherwise)) => {
                let parts = [("(if ", condition), (" then ", then), (" else ", otherwise)];
                parts
                    .into_iter()
                    .try_for_each(|(word, &part)| self.say(word).and_then(|()| self.expr(part)))?;
                self.say(")")
            }
            ExprKind::Match(value, cases) if item.choose_inertly(cases, self.decls) => {
                // The callback's result would be generalised there.
                code.within(*value).all(|part| code.local(part) != Some(self.callback)).then_some(())?;
                self.say(if self.may_have_idle_case { "(match[@warning \"-11-12-56\"] " } else { "(match " })
                    .and_then(|()| self.expr(*value))?;
                for (index, case) in cases.iter().enumerate() {
                    self.say(if index == 0 { " with " } else { " | " }).filter(|()| case.guard.is_none())?;
                    self.pattern(case.pattern)
                        .and_then(|()| self.say(" -> "))
                        .and_then(|()| self.expr(case.body))?;
                }
                self.say(")")
            }
            _ => None,
        }
    }

    /// A local operator may name what is around it, which the call may not see.
    fn is_bound_inside(&self, local: LocalId) -> bool {
        let mut lambdas = self.operator.code.lambdas.values();
        lambdas.rfind(|lambda| lambda.binds(self.callback)).is_some_and(|lambda| lambda.binds(local))
    }

    fn pattern(&mut self, id: PatternId) -> Option<()> {
        match (&self.operator.typing.patterns[id].1, &self.operator.code.patterns[id].kind) {
            (Matched::Constant(constructor), _) => self.constructed(*constructor, Vec::new(), Self::pattern),
            (Matched::Cell(constructor, fields), _) => {
                let field = |printer: &mut Self, field: Option<PatternId>| match field {
                    Some(field) => printer.pattern(field),
                    None => printer.say("_"),
                };
                self.constructed(*constructor, fields.to_vec(), field)
            }
            (_, PatternKind::Any) => self.say("_"),
            (_, PatternKind::Variable(local)) => self.say(self.local(*local)),
            (_, PatternKind::Alias(inner, local)) => {
                self.say("(").and_then(|()| self.pattern(*inner))?;
                self.say(format!(" as {})", self.local(*local)))
            }
            _ => None,
        }
    }

    fn constructed<T>(
        &mut self,
        id: ConstructorId,
        operands: Vec<T>,
        print: impl Fn(&mut Self, T) -> Option<()>,
    ) -> Option<()> {
        let declared = self.decls.constructor(id);
        let means_it = self.scope.constructor(Written::Symbol(&declared.name)) == Some(id)
            && !self.disguises.copied.contains_key(&id.decl)
            && (id.decl.is_predefined()
                || !self.disguises.veiled.contains_key(&id.decl)
                || id.decl.unit == UnitId::LIBRARY);
        let is_alerted = |found: &Attribute| matches!(&*found.name, "alert" | "deprecated");
        let may_alert =
            !id.decl.is_predefined() && self.operator.tree.outline.attributes.iter().any(is_alerted);
        (id.is_tuple() || means_it && !may_alert && !declared.has_labels()).then_some(())?;
        if operands.is_empty() {
            return self.say(&declared.name);
        }
        self.say(format!("({} (", if declared.name == "::" { "(::)" } else { &declared.name }))?;
        for (index, operand) in operands.into_iter().enumerate() {
            self.say(if index == 0 { "" } else { ", " }).and_then(|()| print(self, operand))?;
        }
        self.say("))")
    }
}
