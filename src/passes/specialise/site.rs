//! A call of a named function, however it is written.

use crate::facts::ItemMap;
use crate::front::decls::Label;
use crate::front::syntax::{Node, Span};
use crate::front::tree::{ExprId, ExprKind, LambdaId, Name};

pub struct Site<'p> {
    pub whole: ExprId,
    pub name: &'p Name,
    /// The text of the name, which may be an operator.
    pub callee: Node<'p>,
    /// In the order of the parameters.
    pub arguments: Vec<(Label, Argument)>,
    pub syntax: Syntax,
}

#[derive(Clone, Copy)]
pub enum Argument {
    Expr(ExprId),
    /// What follows a `let*`, as a function.
    Rest(LambdaId),
    /// An optional parameter that is left out.
    Default,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    /// `f a b`, `f a @@ b` or `b |> f a`
    Prefix,
    Infix,
    /// `let* p = a in b`
    Binding,
}

impl<'p> Site<'p> {
    /// Those that can run more than once.
    pub fn all(map: &ItemMap<'p>) -> impl Iterator<Item = Self> {
        let is_live =
            |&id: &ExprId| !map.places[id].is_dead && !map.places[id].is_opaque && map.may_repeat(id);
        map.item
            .code
            .exprs
            .iter()
            .map(|(id, _)| id)
            .filter(is_live)
            .filter_map(|id| Self::at(map, id))
            .filter(|site| !map.is_applied(site.whole))
    }

    /// `id` is the callee, or the whole `let*`.
    fn at(map: &ItemMap<'p>, id: ExprId) -> Option<Self> {
        let node = map.item.node(id);
        match &map.item.code.exprs[id].kind {
            ExprKind::Bind(bind) if let [value] = bind.values[..] => {
                let (callee, arguments) = (
                    node.children().next()?.child("let_operator")?,
                    [Argument::Expr(value), Argument::Rest(bind.rest)],
                );
                let arguments = arguments.map(|argument| (Label::None, argument)).into();
                Some(Self { whole: id, name: &bind.operator, callee, arguments, syntax: Syntax::Binding })
            }
            ExprKind::Name(name) => {
                let call = map.call(id)?;
                let syntax = match node.kind() {
                    "value_path" if node.is_plain() && node.wrapped().id() == node.id() => Syntax::Prefix,
                    _ if node.role() == "operator"
                        && call.arguments.len() == 2
                        && map.places[id].parent == Some(call.whole) =>
                    {
                        Syntax::Infix
                    }
                    _ => return None,
                };
                let arguments = call
                    .arguments
                    .into_iter()
                    .map(|(label, id)| (label, id.map_or(Argument::Default, Argument::Expr)));
                Some(Self { whole: call.whole, name, callee: node, arguments: arguments.collect(), syntax })
            }
            _ => None,
        }
    }

    pub fn exprs(&self) -> impl Iterator<Item = ExprId> + Clone {
        self.arguments
            .iter()
            .filter_map(|argument| if let Argument::Expr(id) = argument.1 { Some(id) } else { None })
    }

    /// How many loops, recursive functions and callbacks lie around it.
    pub fn loops_around(&self, map: &ItemMap) -> usize {
        let repeats = |&id: &LambdaId| map.homes[id].is_recursive || map.homes[id].name.is_none();
        usize::from(map.places[self.whole].is_looped)
            + map.owners(map.places[self.whole].owner).filter(repeats).count()
    }

    /// The name as a value.
    pub fn written(&self) -> String {
        if self.syntax == Syntax::Prefix {
            self.callee.text().into()
        } else {
            format!("( {} )", self.callee.text())
        }
    }

    /// The pattern of a `let*`, if it can be printed after the value.
    pub fn movable_pattern(map: &ItemMap, rest: LambdaId) -> Option<Span> {
        let node = map.item.tree.node(map.item.code.lambdas[rest].parameters().next()?.node);
        let has_comment = node.tree().comments.iter().any(|&comment| node.span().contains(comment));
        (!node.text().contains('\n') && !has_comment).then(|| node.span())
    }
}
