//! Applications and operators: constructors, pipes and calls are told apart.

use super::names::global;
use super::patterns::literal;
use super::resolver::Resolver;
use crate::front::decls::Label;
use crate::front::syntax::Node;
use crate::front::tree::{Application, Constructor, ExprKind, Indexing, Literal, Name, Pipe};
use crate::front::values::Behaviour;

/// An expression, or the `label_name` of a pun.
type Argument<'t> = (Label, Node<'t>);

impl<'t> Resolver<'t> {
    pub(super) fn application(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let Some(operator) = node.field("operator") else {
            let (callee, arguments) = (node.field("function")?, arguments_of(node)?);
            return match (callee.kind(), &arguments[..]) {
                ("constructor_path", &[(Label::None, only)]) => {
                    Some(ExprKind::Construct(self.constructor(callee), Some(self.expression(only))))
                }
                ("tag", &[(Label::None, only)]) => {
                    Some(ExprKind::Tag(Constructor::tag(callee), Some(self.expression(only))))
                }
                ("constructor_path" | "tag", _) => None,
                _ => {
                    let name =
                        (callee.unwrapped().kind() == "value_path").then(|| self.path(callee.unwrapped()));
                    Some(self.call(callee, name, arguments))
                }
            };
        };
        let (name, operands) = match (node.kind(), operator.text(), node.field("expression")) {
            ("sign_expression", sign, Some(number)) if is_signed_number(node, sign, number.unwrapped()) => {
                let literal = literal(number.unwrapped());
                return Some(ExprKind::Literal(if let Literal::Int(_) = literal {
                    Literal::Int(None)
                } else {
                    literal
                }));
            }
            ("sign_expression", _, Some(operand)) if may_be_number(operand) => return None,
            ("sign_expression", sign, operand) => {
                (["~-", "~-.", "~+", "~+."].into_iter().find(|name| name[1..] == *sign)?, vec![operand?])
            }
            (_, name, Some(operand)) => (name, vec![operand]),
            (_, name, None) => (name, vec![node.field("left")?, node.field("right")?]),
        };
        let name = self.name(name);
        Some(self.call(
            operator,
            Some(name),
            operands.into_iter().map(|operand| (Label::None, operand)).collect(),
        ))
    }

    /// `name` is what the callee means, if it is a name.
    fn call(&mut self, callee: Node<'t>, name: Option<Name>, arguments: Vec<Argument<'t>>) -> ExprKind {
        if let (Some(name), &[(Label::None, left), (Label::None, right)]) = (&name, &arguments[..])
            && let Some(direction @ (Behaviour::Apply | Behaviour::ReverseApply)) = name.behaviour(2)
        {
            let (left, right) = (self.expression(left), self.expression(right));
            let is_reversed = direction == Behaviour::ReverseApply;
            let (function, operand) = if is_reversed { (right, left) } else { (left, right) };
            return ExprKind::Pipe(Pipe { function, operand, is_reversed, from_stdlib: name.from_stdlib });
        }
        let printers =
            self.printers(callee, &Vec::from_iter(arguments.iter().map(|argument| argument.1))).into();
        let callee = match name {
            Some(name) => self.add_expr(callee.unwrapped(), |_| Some(ExprKind::Name(name))),
            None => self.expression(callee),
        };
        let argument = |(label, node): Argument<'t>| {
            (label, if node.kind() == "label_name" { self.pun(node) } else { self.expression(node) })
        };
        ExprKind::Apply(Application {
            callee,
            arguments: arguments.into_iter().map(argument).collect(),
            printers,
        })
    }

    pub(super) fn indexing(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let operands = [node.field("sequence")?, node.field("index")?];
        let name = if node.kind() == "array_get_expression" { "Array" } else { "String" };
        let is_plain = node.child("indexing_operator_path").is_none();
        // In `t.%(a; b)`, the operator gets an array of both.
        (is_plain || operands[1].kind() != "sequence_expression").then_some(())?;
        let module = self.scope.module_named(&[name]).filter(|_| is_plain);
        let get = Name {
            target: global(module.and_then(|module| module.names()?.values.get("get")?.clone())),
            from_stdlib: is_plain && self.scope.has_stdlib_indexing(name),
            is_dynamic: if is_plain {
                self.is_dynamic(name, |names| &names.modules)
            } else {
                self.has_dynamic_layers()
            },
            is_hidden: false,
        };
        self.rely_on_module(name);
        let operands = operands.map(|operand| self.expression(operand));
        Some(ExprKind::Index(Box::new(Indexing { get, operands, operators: self.local_operators() })))
    }
}

fn arguments_of(node: Node<'_>) -> Option<Vec<Argument<'_>>> {
    node.children().filter(|child| child.role() == "argument").map(argument).collect()
}

fn argument(node: Node<'_>) -> Option<Argument<'_>> {
    if node.kind() != "labeled_argument" {
        return Some((Label::None, node));
    }
    let name = node.child("label_name").filter(|_| !node.has_token("("))?;
    let label = if node.has_token("?") { Label::Optional } else { Label::Named };
    Some((label(name.text().into()), node.field("expression").unwrap_or(name)))
}

/// Whether every compiler reads a sign as part of its number, and calls no `~-`.
fn is_signed_number(node: Node, sign: &str, number: Node) -> bool {
    number.kind() == "number"
        && (!sign.contains('.') || number.text().contains('.'))
        && node.tree().outline.attributes_in(node.span()).is_empty()
}

/// Whether some compiler may read a sign before this as part of a constant, as in `- (-1)` and `-. 1e3`.
fn may_be_number(operand: Node) -> bool {
    let operand = operand.unwrapped();
    matches!(operand.kind(), "number" | "signed_number")
        || operand.kind() == "sign_expression" && operand.field("expression").is_some_and(may_be_number)
}
