//! The functions of which compilers disagree on what happens at each argument.

use crate::front::TypedItem;
use crate::front::syntax::Node;
use crate::front::tree::{Body, ExprId, ExprKind, Lambda};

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
