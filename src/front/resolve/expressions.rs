//! Expressions: data, control flow, and the opaque node for everything else.

use super::functions::Head;
use super::patterns::literal;
use super::resolver::Resolver;
use crate::front::decls::MAX_TUPLE;
use crate::front::scope::label_paths;
use crate::front::syntax::Node;
use crate::front::tree::{Case, Constructor, Environment, EnvironmentId, Expr, ExprId, ExprKind, Target};
use crate::limits::Limit;
use la_arena::Idx;
use std::sync::Arc;

impl<'t> Resolver<'t> {
    pub(super) fn expression(&mut self, node: Node<'t>) -> ExprId {
        let node = node.unwrapped();
        self.add_expr(node, |resolver| resolver.scoped(|resolver| resolver.understood(node)))
    }

    /// A node is opaque if `read` gives nothing, which it must decide before it reads any part.
    pub(super) fn add_expr(
        &mut self,
        node: Node<'t>,
        read: impl FnOnce(&mut Self) -> Option<ExprKind>,
    ) -> ExprId {
        let first = Idx::from_raw((self.state().code.exprs.len() as u32).into());
        let kind = read(self).unwrap_or_else(|| ExprKind::Opaque(Box::new(self.mentions(node))));
        let environment = self.environment();
        self.state().code.exprs.alloc(Expr { node: node.id(), first, environment, kind })
    }

    fn environment(&mut self) -> EnvironmentId {
        let (scope, item) = (&self.scope, self.item.as_mut().expect("code is read inside an item"));
        let top = |layers: &[Arc<_>]| (layers.len(), layers.last().map(Arc::as_ptr));
        let latest = item.code.environments.iter().next_back();
        match latest.filter(|latest| top(&latest.1.scope.layers) == top(&scope.layers)) {
            _ if scope.layers.len() == item.start => Idx::from_raw(0.into()),
            Some((id, _)) => id,
            None => {
                let environment =
                    Environment { scope: scope.clone(), start: item.start, opens: item.opens.clone() };
                item.code.environments.alloc(Arc::new(environment))
            }
        }
    }

    pub(super) fn expressions(&mut self, node: Node<'t>) -> Box<[ExprId]> {
        node.children().map(|part| self.expression(part)).collect()
    }

    fn understood(&mut self, node: Node<'t>) -> Option<ExprKind> {
        Some(match node.kind() {
            _ if !self.may_nest(node) => return None,
            "let_expression" => self.let_expression(node)?,
            "if_expression" if self.in_library() && node.has_token("%") => self.if_owned(node)?,
            _ if node.has_token("%") => return None,
            "value_path" => ExprKind::Name(self.path(node)),
            "number" | "character" | "string" | "quoted_string" => ExprKind::Literal(literal(node)),
            "unit" | "boolean" | "empty_list" | "constructor_path" => {
                ExprKind::Construct(self.constructor(node), None)
            }
            "tag" => ExprKind::Tag(Constructor::tag(node), None),
            "cons_expression" => {
                let parts = [node.field("left")?, node.field("right")?];
                ExprKind::Cons(self.constructor(node), parts.map(|part| self.expression(part)))
            }
            "list_expression" if node.child("comprehension").is_none() => {
                ExprKind::List(self.constructor(node), self.expressions(node))
            }
            "tuple_expression"
                if node.child("labeled_tuple_element").is_none() && node.children().count() <= MAX_TUPLE =>
            {
                ExprKind::Tuple(self.expressions(node))
            }
            "array_expression" if node.child("comprehension").is_none() => {
                ExprKind::Array(self.expressions(node))
            }
            "record_expression" => self.record(node)?,
            "field_get_expression" => {
                let (record, field) = (node.field("record")?, node.field("field")?);
                ExprKind::Field(self.expression(record), self.labels(&[field], false))
            }
            "set_expression" => self.assignment(node)?,
            "array_get_expression" | "string_get_expression" => self.indexing(node)?,
            "application_expression" | "infix_expression" | "prefix_expression" | "sign_expression" => {
                self.application(node)?
            }
            "fun_expression" | "function_expression" => {
                let (head, id) = (Head::of(node)?, self.reserve_lambda(node, None));
                self.lambda(id, &head);
                ExprKind::Lambda(id)
            }
            "typed_expression" if node.field("coercion").is_none() => {
                let (inner, annotation) = (node.field("expression")?, self.annotation(node.field("type")?));
                ExprKind::Annotated(self.expression(inner), Box::new(annotation))
            }
            "local_open_expression" => {
                let path = node.child("module_path")?;
                let (module, inner) = (self.module_at(path), node.field("expression")?);
                self.open_locally(module, path.span());
                ExprKind::Open(self.expression(inner))
            }
            "sequence_expression" if node.children().next().is_some() => {
                ExprKind::Sequence(self.expressions(node))
            }
            "if_expression" => {
                let (condition, then) = (node.field("condition")?, branch(node, "then_clause")?);
                let (condition, then) = (self.expression(condition), self.expression(then));
                ExprKind::If(condition, then, branch(node, "else_clause").map(|other| self.expression(other)))
            }
            "match_expression" if node.child("match_operator").is_none() && has_plain_cases(node) => {
                ExprKind::Match(self.expression(node.field("expression")?), self.cases(node))
            }
            "try_expression" if has_plain_cases(node) => {
                ExprKind::Try(self.expression(node.field("expression")?), self.cases(node))
            }
            "while_expression" | "for_expression" => self.repetition(node)?,
            "assert_expression" => match node.field("expression")? {
                condition if condition.unwrapped().text() == "false" => ExprKind::Unreachable,
                condition => ExprKind::Assert(self.expression(condition)),
            },
            "refutation_case" => ExprKind::Unreachable,
            _ => return None,
        })
    }

    /// Whether an expression that holds a function or a loop may be followed at the current depth.
    fn may_nest(&mut self, node: Node<'t>) -> bool {
        let nests = matches!(
            node.kind(),
            "let_expression"
                | "fun_expression"
                | "function_expression"
                | "while_expression"
                | "for_expression"
        );
        let depth = self.state().depth;
        !nests || self.within(Limit::Nesting, depth + 1, node.span())
    }

    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.state().depth += 1;
        let result = self.scoped(read);
        self.state().depth -= 1;
        result
    }

    fn record(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let fields = Vec::from_iter(node.children_of("field_expression"));
        let paths = label_paths(node);
        let is_plain = |field: &Node| field.field("type").or(field.field("coercion")).is_none();
        (fields.iter().all(is_plain) && paths.len() == fields.len()).then_some(())?;
        let base = node.field("record").map(|base| self.expression(base));
        let labels = self.labels(&paths, base.is_none());
        let value = |(field, path): (Node<'t>, Node<'t>)| match field.field("body") {
            Some(body) => self.expression(body),
            None => self.pun(path.split_path().1),
        };
        Some(ExprKind::Record(labels, base, fields.into_iter().zip(paths).map(value).collect()))
    }

    /// The variable that a lone label stands for.
    pub(super) fn pun(&mut self, label: Node<'t>) -> ExprId {
        self.add_expr(label, |resolver| Some(ExprKind::Name(resolver.name(label.text()))))
    }

    fn assignment(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let (place, value) = (node.children().next()?, node.field("body")?);
        match place.kind() {
            "field_get_expression" => {
                let (record, field) = (place.field("record")?, place.field("field")?);
                Some(ExprKind::SetField(
                    self.expression(record),
                    self.labels(&[field], false),
                    self.expression(value),
                ))
            }
            // `set` need not match `get`, except in Stdlib, and `s.[i] <- c` sets bytes.
            "array_get_expression"
                if self.scope.has_stdlib_indexing("Array")
                    && place.child("indexing_operator_path").is_none() =>
            {
                Some(ExprKind::SetIndex(self.expression(place), self.expression(value)))
            }
            _ => None,
        }
    }

    fn if_owned(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let Target::Local(local) = self.name(node.field("condition")?.text()).target else {
            return None;
        };
        let bodies = [branch(node, "then_clause")?, branch(node, "else_clause")?];
        Some(ExprKind::IfOwned(local, bodies.map(|body| self.expression(body))))
    }

    pub(super) fn cases(&mut self, node: Node<'t>) -> Box<[Case]> {
        let case = |case: Node<'t>| {
            let (whole, body) = (case.field("pattern")?.unwrapped(), case.field("body")?);
            let is_handler = whole.kind() == "exception_pattern";
            let pattern = if is_handler { whole.field("pattern")? } else { whole };
            self.scoped(|resolver| {
                let pattern = resolver.bound_pattern(pattern, case.span());
                let guard = branch(case, "guard").map(|guard| resolver.expression(guard));
                Some(Case { pattern, is_handler, guard, body: resolver.expression(body) })
            })
        };
        node.children_of("match_case").filter_map(case).collect()
    }

    fn repetition(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let body = node.child("do_clause")?.children().next();
        let repeated = |resolver: &mut Self, part| resolver.nested(|resolver| resolver.expression(part));
        if let Some(condition) = node.field("condition") {
            return Some(ExprKind::While(repeated(self, condition), body.map(|body| repeated(self, body))));
        }
        let (index, bounds) = (node.field("name")?, [node.field("from")?, node.field("to")?]);
        let bounds = bounds.map(|bound| self.expression(bound));
        let index = self.bound_pattern(index, body.unwrap_or(index).span());
        Some(ExprKind::For(index, bounds, body.map(|body| repeated(self, body))))
    }
}

fn branch<'t>(node: Node<'t>, clause: &str) -> Option<Node<'t>> {
    node.child(clause)?.field("expression")
}

/// An arm that handles an effect, or both a value and an exception, makes its match opaque.
fn has_plain_cases(node: Node) -> bool {
    node.children_of("match_case").filter_map(|case| case.field("pattern")).all(|pattern| {
        let pattern = pattern.unwrapped();
        let mut parts = pattern.descendants().skip(usize::from(pattern.kind() == "exception_pattern"));
        !parts.any(|part| matches!(part.kind(), "exception_pattern" | "effect_pattern"))
    })
}
