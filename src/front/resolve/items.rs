//! The items of a structure that hold code, and `let` in an item or in an expression.

use super::functions::Head;
use super::patterns::bound_names;
use super::resolver::{ItemState, Resolver};
use crate::front::decls::MAX_TUPLE;
use crate::front::ids::GlobalId;
use crate::front::namespace::Namespace;
use crate::front::resolved::Global;
use crate::front::syntax::{Node, Span};
use crate::front::tree::{
    Bind, Binding, Code, Declaration, Definition, Environment, ExprKind, Item, LocalId, LocalKind, Root,
};
use crate::front::values::{GateForm, Meaning, Scheme, Value};
use crate::limits::Limit;
use std::sync::Arc;

/// The names that a definition binds.
type Bound<'t> = Vec<(&'t str, LocalId)>;

impl<'t> Resolver<'t> {
    pub(super) fn item(&mut self, node: Node<'t>, structure: Span) -> Namespace {
        let (start, era) = (self.scope.layers.len(), self.unit.era);
        let environment = match self.unit.environment.take().filter(|latest| latest.0 == era) {
            Some((_, environment)) => environment,
            None => Arc::new(Environment { scope: self.scope.clone(), start, opens: Vec::new() }),
        };
        self.unit.environment = Some((era, environment.clone()));
        self.item.insert(ItemState { start, ..ItemState::default() }).code.environments.alloc(environment);
        self.seal_modules_of(node);

        let mut names = Namespace::default();
        let (root, bound) = self.scoped(|resolver| match (node.kind(), node.children().next()) {
            ("expression_item", Some(inner)) => (Root::Expression(resolver.expression(inner)), Vec::new()),
            _ if let Some((definition, bound)) = resolver.definition(node) => {
                (Root::Definition(definition), bound)
            }
            _ => {
                names.values.extend(defined_names(node).map(|name| (name.into(), None)));
                (Root::Opaque(resolver.mentions(node)), Vec::new())
            }
        });
        let mut code = self.item.take().map(|item| item.code).unwrap_or_default();
        let mut globals = Vec::new();
        for (name, local) in bound {
            let id = GlobalId { unit: self.id(), index: self.output.globals.len() as u32 };
            self.output.globals.push(Global { item: self.output.items.len(), local });
            let meaning = match (code.locals[local].kind, &root) {
                (LocalKind::Function(_), _) => {
                    self.unit.functions.push(id);
                    Some(Meaning::Function(id, Arc::new([])))
                }
                (_, Root::Definition(definition)) => self.alias(definition, local, &code, node),
                _ => None,
            };
            let (meaning, is_static) =
                (meaning.unwrap_or(Meaning::Data(id)), self.unit.functor_layer.is_none());
            names.values.insert(name.into(), Some(Value { meaning, ty: Scheme::Inferred(id), is_static }));
            globals.push((id, local));
        }
        code.exprs.shrink_to_fit();
        code.patterns.shrink_to_fit();
        self.output.items.push(Item {
            file: self.scope.file,
            node: node.id(),
            structure,
            module: self.module_path.join(".").into(),
            era,
            is_located: self.survey.locators.iter().any(|word| node.text().contains(word.as_str())),
            functors: self.unit.functors_around,
            globals,
            root,
            code,
        });
        names
    }

    /// `let g = f` names the same function, by one more gate.
    fn alias(
        &mut self,
        definition: &Definition,
        local: LocalId,
        code: &Code,
        node: Node<'t>,
    ) -> Option<Meaning> {
        let found =
            definition.values.iter().find(|binding| code.plain_variable(binding.pattern) == Some(local))?;
        let (binding, (function, route)) =
            (node.tree().node(found.node), code.name(found.value)?.function()?);
        let path = binding.field("body").filter(|path| path.kind() == "value_path")?;
        let is_bare = |name: &Node| matches!(name.kind(), "value_name" | "parenthesized_operator");
        let name =
            binding.field("pattern").filter(|name| is_bare(name) && binding.children().count() == 2)?.span();
        // What is added beside it would lack an attribute.
        let is_plain = binding.children().all(Node::is_plain)
            && node.children().count() == 1
            && node.tree().outline.attributes_in(node.span()).is_empty();
        let form = GateForm::Alias {
            name,
            path: path.span(),
            last: path.split_path().1.span(),
            end: binding.span().end,
        };
        let gate = self.add_gate(self.scope.file, form, !is_plain);
        let is_short = self.within(Limit::Gates, route.len() + 1, name);
        is_short.then(|| Meaning::Function(function, route.iter().copied().chain([gate]).collect()))
    }

    /// Reads a `value_definition` without binding its names, unless it is beyond us.
    fn definition(&mut self, node: Node<'t>) -> Option<(Definition, Bound<'t>)> {
        let is_recursive = node.has_token("rec");
        let (mut heads, mut data) = (Vec::new(), Vec::new());
        for binding in node.children_of("let_binding") {
            let pattern = binding.field("pattern")?;
            match Head::of_binding(binding) {
                Some(head) => heads.push((pattern.name(), head)),
                None => data.push((binding, pattern, binding.field("body")?)),
            }
        }
        let is_plain = node.has_token("let") && !node.has_token("%") && !node.has_token("mutable");
        if !is_plain || is_recursive && !data.is_empty() || data.len() > MAX_TUPLE {
            return None;
        }
        let mut bound =
            Bound::from_iter(heads.iter().map(|head| (head.0, self.new_local(head.0, LocalKind::Unseen))));
        let functions = self.scoped(|resolver| {
            let ids =
                Vec::from_iter(bound.iter().map(|&(_, local)| resolver.reserve_lambda(node, Some(local))));
            if is_recursive {
                resolver.bind(&bound, node.span());
            }
            ids.iter().zip(&heads).for_each(|(&id, (_, head))| resolver.lambda(id, head));
            bound.iter().map(|named| named.1).zip(ids).collect()
        });
        let value = |(node, pattern, body): (Node<'t>, _, _)| {
            self.scoped(|resolver| {
                let coercion = node.field("coercion");
                let annotation = coercion.or(node.field("type")).map(|ty| resolver.annotation(ty));
                let (pattern, variables) = resolver.pattern(pattern);
                bound.extend(variables);
                let value = resolver.expression(body);
                Binding { node: node.id(), pattern, annotation, is_coerced: coercion.is_some(), value }
            })
        };
        let values = data.into_iter().map(value).collect();
        Some((Definition { node: node.id(), is_recursive, functions, values }, bound))
    }

    pub(super) fn let_expression(&mut self, node: Node<'t>) -> Option<ExprKind> {
        let (head, body) = (node.children().next()?, node.field("body")?);
        if node.has_token("%") || head.has_token("%") {
            return None;
        }
        if let Some(operator) = head.child("let_operator") {
            return self.binding_operator(operator, head, body);
        }
        if head.kind() == "value_definition"
            && let Some((definition, bound)) = self.definition(head)
        {
            self.bind(&bound, if definition.is_recursive { node.span() } else { body.span() });
            self.bind_modules(head.children_of("let_binding").filter_map(|binding| binding.field("pattern")));
            return Some(ExprKind::Let(Box::new(definition), self.expression(body)));
        }
        let mentions = self.mentions(head);
        self.local_declaration(head, body.span());
        let declaration =
            Declaration { node: head.id(), mentions, functors: std::mem::take(&mut self.state().functors) };
        Some(ExprKind::Declare(Box::new(declaration), self.expression(body)))
    }

    fn local_declaration(&mut self, head: Node<'t>, body: Span) {
        match head.kind() {
            "value_definition" => {
                let bound = Vec::from_iter(
                    defined_names(head).map(|name| (name, self.new_local(name, LocalKind::Unseen))),
                );
                self.bind(&bound, body);
            }
            "open_module" if let Some(path) = head.field("module") => {
                let module = self.module(path);
                self.open_locally(module, path.span());
            }
            "module_definition" | "exception_definition" => {
                let names = self.declaration(head);
                self.scope.push(names);
            }
            _ => self.scope.open(None),
        }
    }

    fn binding_operator(&mut self, operator: Node<'t>, head: Node<'t>, body: Node<'t>) -> Option<ExprKind> {
        let simple = |binding: Node<'t>| {
            let parts = (binding.field("pattern")?, binding.field("body")?);
            (binding.children().count() == 2).then_some(parts)
        };
        let (patterns, values): (Vec<_>, Vec<_>) =
            head.children_of("let_binding").map(simple).collect::<Option<_>>()?;
        let values = values.into_iter().map(|value| self.expression(value)).collect();
        let rest = self.reserve_lambda(body, None);
        self.lambda(rest, &Head::of_patterns(&patterns, body));
        let (operator, operators) = (self.name(operator.text()), self.local_operators());
        let ands = head.children_of("let_and_operator").map(|and| self.name(and.text())).collect();
        Some(ExprKind::Bind(Box::new(Bind { operator, ands, values, rest, operators })))
    }
}

fn defined_names(definition: Node<'_>) -> impl Iterator<Item = &str> {
    definition
        .children_of("let_binding")
        .filter_map(|binding| binding.children().next())
        .flat_map(bound_names)
}
