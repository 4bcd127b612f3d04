//! Type expressions, as declarations, signatures and annotations write them.

use super::resolver::Resolver;
use crate::front::decls::{Label, MAX_TUPLE, Template};
use crate::front::ids::{ConstructorId, DeclId};
use crate::front::namespace::{Namespace, TypeName};
use crate::front::syntax::Node;
use crate::front::values::{Annotation, Quantifier};
use std::sync::Arc;

/// An abbreviation that expands to more nodes than this is unknown.
const MAX_EXPANSION: usize = 400;

/// The type variables of one type expression, which become its template's parameters.
#[derive(Default)]
pub struct Variables<'t> {
    pub names: Vec<&'t str>,
    /// Those that also occur in a part that is unknown.
    pub hidden: Vec<usize>,
}

impl<'t> Variables<'t> {
    pub fn of(binding: Node<'t>) -> Self {
        let is_name = |child: &Node| child.role() == "name" || child.kind() == "type_constructor_path";
        let parameters = binding.children().take_while(|child| !is_name(child));
        let names = parameters.filter(|child| child.kind() == "type_variable").map(Node::text).collect();
        Self { names, hidden: Vec::new() }
    }

    fn hide_all_in(&mut self, node: Node<'t>) {
        for variable in node.descendants().filter(|inner| inner.kind() == "type_variable") {
            let index = self.index(variable.text());
            self.hidden.push(index);
        }
    }

    fn index(&mut self, name: &'t str) -> usize {
        self.names.iter().position(|&known| known == name && name != "_").unwrap_or_else(|| {
            self.names.push(name);
            self.names.len() - 1
        })
    }
}

impl<'t> Resolver<'t> {
    pub(super) fn template(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> Template {
        self.known_template(node.unwrapped(), variables).unwrap_or_else(|| {
            variables.hide_all_in(node);
            Template::Unknown
        })
    }

    fn known_template(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> Option<Template> {
        match node.kind() {
            "any_type" if self.in_library() => None,
            "type_variable" | "any_type" => Some(Template::Parameter(variables.index(node.text()))),
            "tuple_type"
                if node.child("labeled_tuple_element_type").is_none()
                    && node.children().count() <= MAX_TUPLE =>
            {
                let parts: Arc<[_]> = node.children().map(|part| self.template(part, variables)).collect();
                Some(Template::Data(ConstructorId::tuple(parts.len()).decl, parts))
            }
            "function_type" => {
                let (label, from) = self.domain(node.field("domain")?, variables)?;
                let to = self.template(node.field("codomain")?, variables);
                Some(Template::Arrow(label, Arc::new((from, to))))
            }
            "type_constructor_path" | "constructed_type" => {
                let name = self.type_name(node)?;
                let count = if node.kind() == "constructed_type" { node.children().count() - 1 } else { 0 };
                let arguments: Vec<_> =
                    node.children().take(count).map(|argument| self.template(argument, variables)).collect();
                let expanded = substitute(&name.body, &arguments, &mut { MAX_EXPANSION })?;
                // An unknown part of a declaration may constrain its parameters.
                let may_constrain = |part: &Template| match part {
                    Template::Data(decl, _) => !self.decls[*decl].hidden.is_empty(),
                    part => *part == Template::Unknown,
                };
                if name.body.has(&may_constrain) {
                    let is_inside = |&index: &usize| {
                        arguments.iter().any(|it| it.has(&|part| *part == Template::Parameter(index)))
                    };
                    variables.hidden.extend((0..variables.names.len()).filter(is_inside));
                }
                (expanded != Template::Unknown).then_some(expanded)
            }
            _ => None,
        }
    }

    fn domain(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> Option<(Label, Template)> {
        if node.kind() != "labeled_argument_type" {
            return Some((Label::None, self.template(node, variables)));
        }
        let name = node.child("label_name")?.text().into();
        let ty = self.template(node.field("type")?, variables);
        Some(match node.has_token("?") {
            true => (Label::Optional(name), Template::Data(DeclId::OPTION, Arc::new([ty]))),
            false => (Label::Named(name), ty),
        })
    }

    fn type_name(&mut self, node: Node<'t>) -> Option<TypeName> {
        let path = if node.kind() == "constructed_type" { node.children().last()? } else { node };
        self.look_up(path, |names| &names.types)
    }

    /// Whether the compiler takes this type for `float`, if that is certain.
    pub(super) fn is_float(&mut self, node: Node<'t>) -> Option<bool> {
        let node = node.unwrapped();
        match node.kind() {
            "type_constructor_path" | "constructed_type" => self.type_name(node)?.float,
            "type_variable" | "tuple_type" | "function_type" | "polymorphic_variant_type" => Some(false),
            _ => None,
        }
    }

    /// For `type a. t`, this brings `a` into scope.
    pub(super) fn annotation(&mut self, node: Node<'t>) -> Annotation {
        let (mut body, mut quantified, mut quantifier) = (node, Vec::new(), None);
        if let (Some(inner), "polymorphic_type") = (node.field("type"), node.kind()) {
            let is_abstract =
                node.child("abstract_type").inspect(|&types| self.abstract_types(types)).is_some();
            let has_wildcard = node.descendants().any(|part| part.kind() == "any_type");
            let variables = node.children_of("type_variable").filter(|variable| variable.role() != "type");
            (body, quantified) = (inner, variables.map(Node::text).collect());
            quantifier = Some(Quantifier { is_abstract, has_wildcard });
        }
        let mut found = Variables::default();
        let template = self.template(body, &mut found);
        let shared = |name: &&str| (*name != "_" && !quantified.contains(name)).then(|| (*name).into());
        Annotation {
            template,
            variables: found.names.iter().map(shared).collect(),
            hidden: found.hidden,
            quantifier,
            has_row: node.descendants().any(|part| {
                ["polymorphic_variant_type", "object_type", "hash_type", "extension"].contains(&part.kind())
            }),
        }
    }

    /// Brings the types of `(type a b)` into scope.
    pub(super) fn abstract_types(&mut self, node: Node<'t>) {
        let types = node.children().map(|name| (name.text().into(), None)).collect();
        self.scope.push(Namespace { types, ..Namespace::default() });
    }

    /// The type of a `val` or an `external`, all of whose variables are its own.
    pub(super) fn scheme(&mut self, node: Option<Node<'t>>) -> Arc<Annotation> {
        let unknown = || Annotation {
            template: Template::Unknown,
            variables: Vec::new(),
            hidden: Vec::new(),
            has_row: true,
            quantifier: None,
        };
        let mut annotation =
            node.map_or_else(unknown, |node| self.scoped(|resolver| resolver.annotation(node)));
        annotation.variables.fill(None);
        Arc::new(annotation)
    }
}

fn substitute(body: &Template, arguments: &[Template], fuel: &mut usize) -> Option<Template> {
    *fuel = fuel.checked_sub(1)?;
    Some(match body {
        Template::Unknown => Template::Unknown,
        Template::Parameter(_) if arguments.is_empty() => body.clone(),
        Template::Parameter(index) => substitute(arguments.get(*index)?, &[], fuel)?,
        Template::Data(decl, inner) => {
            let inner = inner.iter().map(|ty| substitute(ty, arguments, fuel));
            Template::Data(*decl, inner.collect::<Option<_>>()?)
        }
        Template::Arrow(label, sides) => {
            let sides = (substitute(&sides.0, arguments, fuel)?, substitute(&sides.1, arguments, fuel)?);
            Template::Arrow(label.clone(), Arc::new(sides))
        }
    })
}
