//! The small operators that `inline` may write out, and the text of their bodies.

use super::site::Site;
use super::specialiser::{Context, Specialiser};
use crate::front::TypedItem;
use crate::front::decls::{Decls, Label};
use crate::front::ids::{ConstructorId, UnitId};
use crate::front::namespace::Scope;
use crate::front::resolved::Disguises;
use crate::front::scope::Written;
use crate::front::syntax::Attribute;
use crate::front::tree::{
    Body, ExprId, ExprKind, LambdaId, Literal, LocalId, Name, PatternId, PatternKind, Step, Target,
};
use crate::front::typing::Matched;
use crate::front::values::GateForm;
use crate::front::walk::number;
use crate::rewrite::Names;

/// The nodes in the body of an operator that is small.
const MAX_NODES: u32 = 24;

/// A small function with plain parameters.
pub struct Operator<'p> {
    pub item: TypedItem<'p>,
    pub lambda: LambdaId,
    /// In the order of the call's arguments.
    pub parameters: Vec<LocalId>,
    pub body: ExprId,
}

/// Prints an operator's body, with names that nothing at the call can have or hide.
pub struct Printer<'p> {
    pub operator: TypedItem<'p>,
    pub callback: LocalId,
    /// At the operands' types, one of the operator's cases may be unreachable. Its own file may hide a warning too.
    pub may_have_idle_case: bool,
    pub decls: &'p Decls,
    pub names: &'p Names,
    /// Those of the call.
    pub scope: &'p Scope,
    pub disguises: &'p Disguises,
    pub text: String,
    /// The text before the call of the callback, and that call's argument.
    pub call: Option<(String, String)>,
}

impl Specialiser<'_> {
    pub(super) fn operator<'c>(&'c self, context: &Context<'c, 'c>, site: &Site) -> Option<Operator<'c>> {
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
    pub(super) fn delegate(&self, operator: &Operator) -> Option<Operator<'_>> {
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

impl Printer<'_> {
    pub fn local(&self, local: LocalId) -> String {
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
    pub fn expr(&mut self, id: ExprId) -> Option<()> {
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
