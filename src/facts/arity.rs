//! The functions of which compilers disagree on what happens at each argument.

use crate::front::TypedItem;
use crate::front::decls::{Decls, Label};
use crate::front::ids::ConstructorId;
use crate::front::syntax::{Node, Span};
use crate::front::tree::{Body, ExprId, ExprKind, Lambda, Parameter, PatternKind};

/// With more arguments than this, some are passed on the stack and a tail call may not stay one.
pub const MAX_ARGUMENTS: usize = 7;

impl<'p> TypedItem<'p> {
    /// Some compilers run a default or force a `lazy` pattern before the last argument is given.
    pub fn may_run_early(self, lambda: &Lambda) -> bool {
        let runs = |default: ExprId| matches!(self.code.exprs[default].kind, ExprKind::Opaque(_));
        lambda.parameters().any(|parameter| {
            parameter.default.is_some_and(runs)
                || self.tree.node(parameter.node).descendants().any(|part| part.kind() == "lazy_pattern")
        })
    }

    /// Whether giving a function its first parameters runs nothing, and leaves it none with a label. OCaml 4.13 matches
    /// each later argument as soon as it comes.
    pub fn waits_for_all(self, lambda: &Lambda, filled: usize, decls: &Decls) -> bool {
        let is_idle = |own: &Parameter| {
            self.code.plain_variable(own.pattern).is_some()
                && own.default.is_none_or(|default| {
                    matches!(
                        self.code.exprs[default].kind,
                        ExprKind::Literal(_) | ExprKind::Construct(_, None)
                    )
                })
        };
        lambda.parameters().take(filled).all(is_idle)
            && lambda
                .parameters()
                .take(lambda.arity() - 1)
                .skip(filled)
                .all(|own| self.always_matches(own.pattern, decls))
            && lambda.parameters().skip(filled).all(|own| own.label == Label::None)
            && self.only_head(lambda).is_some()
    }

    /// The `let_binding`, `fun` or `function` that has all of a function's parameters, if one has. Since OCaml 5.2,
    /// `fun a -> fun b ->` is two functions.
    pub fn only_head(self, lambda: &Lambda) -> Option<Node<'p>> {
        let mut heads = lambda.parameters().map(|parameter| self.tree.node(parameter.node).parent());
        match (heads.next(), &lambda.body) {
            (Some(first), _) => {
                first.filter(|first| heads.all(|other| other.is_some_and(|other| other.id() == first.id())))
            }
            (None, Body::Cases(node, _)) => Some(self.tree.node(*node)),
            (None, Body::Expr(_)) => None,
        }
    }

    /// Whether a `Match_failure` would name another line once something stands before a function's first parameter.
    pub fn may_move_its_line(self, lambda: &Lambda, decls: &Decls) -> bool {
        let Some(head) = self.only_head(lambda) else { return false };
        let has_lines = |from: Node, to: Node| {
            self.tree.text(Span::new(from.wrapped().span().start, to.span().start)).contains('\n')
        };
        if let Body::Cases(cases, _) = lambda.body
            && has_lines(self.tree.node(cases), self.tree.node(cases))
        {
            return true;
        }
        let first = lambda.parameters().next().map_or(head, |own| self.tree.node(own.node));
        let can_fail = matches!(lambda.body, Body::Cases(..))
            || !lambda.parameters().all(|own| self.always_matches(own.pattern, decls));
        can_fail && head.kind() != "let_binding" && has_lines(head, first)
    }

    /// Whether the compiler passes the parts of its one argument with no tuple.
    pub fn is_tupled(self, lambda: &Lambda) -> bool {
        let cases = if let Body::Cases(_, cases) = &lambda.body { &cases[..] } else { &[] };
        let mut patterns =
            lambda.parameters().map(|own| own.pattern).chain(cases.iter().map(|case| case.pattern));
        let is_tuple = |id| {
            self.code
                .within_pattern(id)
                .any(|part| matches!(self.code.patterns[part].kind, PatternKind::Tuple(_)))
        };
        let has_tuple_type = |id| {
            self.typing.patterns.get(id).is_none_or(|typed| {
                self.typing
                    .table
                    .decl_of(typed.0)
                    .is_none_or(|decl| ConstructorId { decl, index: 0 }.is_tuple())
            })
        };
        lambda.arity() == 1 && patterns.any(|id| is_tuple(id) && has_tuple_type(id))
    }

    /// OCaml 4.13 joins such a function with the one that it returns, so a call reads no parameter yet.
    pub fn may_join_its_result(self, lambda: &Lambda) -> bool {
        let mut result = match &lambda.body {
            Body::Expr(body) => Some(self.node(*body)),
            Body::Cases(_, cases) => {
                cases.first().filter(|_| cases.len() == 1).map(|only| self.node(only.body))
            }
        };
        while let Some(typed) = result.filter(|node| node.kind() == "typed_expression") {
            result = typed.field("expression").map(|inner| inner.unwrapped());
        }
        result.is_some_and(|result| matches!(result.kind(), "fun_expression" | "function_expression"))
    }
}
