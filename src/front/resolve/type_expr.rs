//! Type expressions, as declarations, signatures and annotations write them.

use super::Bridge;
use super::scope::{Namespace, TypeName};
use super::unify::Ty;
use crate::front::syntax::Node;
use crate::reuse::core::{Label, Template};
use std::rc::Rc;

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

impl<'t> Bridge<'t> {
    pub(super) fn template(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> Template {
        self.known_template(node.unwrapped(), variables).unwrap_or_else(|| {
            variables.hide_all_in(node);
            Template::Unknown
        })
    }

    fn known_template(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> Option<Template> {
        match node.kind() {
            "any_type" if self.in_library => None,
            "type_variable" | "any_type" => Some(Template::Parameter(variables.index(node.text()))),
            "tuple_type" if node.child("labeled_tuple_element_type").is_none() => {
                let parts: Rc<[_]> = node.children().map(|part| self.template(part, variables)).collect();
                Some(Template::Data(self.predefined.tuple(parts.len(), &mut self.types), parts))
            }
            "function_type" => {
                let (label, from) = self.domain(node.field("domain")?, variables)?;
                let to = self.template(node.field("codomain")?, variables);
                Some(Template::Arrow(label, Rc::new((from, to))))
            }
            "type_constructor_path" | "constructed_type" => {
                let name = self.type_name(node)?;
                let count = if node.kind() == "constructed_type" { node.children().count() - 1 } else { 0 };
                let arguments: Vec<_> =
                    node.children().take(count).map(|argument| self.template(argument, variables)).collect();
                let expanded = substitute(&name.body, &arguments, &mut { MAX_EXPANSION })?;
                // An unknown part of a declaration may constrain its parameters.
                let hides = |decl| self.hidden.get(decl).is_some_and(|hidden| !hidden.is_empty());
                let may_constrain = |part: &Template| match part {
                    Template::Data(decl, _) => hides(*decl),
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
            true => (Label::Optional(name), Template::Data(self.predefined.option, Rc::new([ty]))),
            false => (Label::Named(name), ty),
        })
    }

    fn type_name(&self, node: Node<'t>) -> Option<TypeName> {
        let path = if node.kind() == "constructed_type" { node.children().last()? } else { node };
        self.scope.resolve(path, |names| &names.types)
    }

    /// Whether the compiler takes this type for `float`, if that is certain.
    pub(super) fn is_float(&self, node: Node<'t>) -> Option<bool> {
        let node = node.unwrapped();
        match node.kind() {
            "type_constructor_path" | "constructed_type" => self.type_name(node)?.float,
            "type_variable" | "tuple_type" | "function_type" | "polymorphic_variant_type" => Some(false),
            _ => None,
        }
    }

    /// The type that an annotation in an expression or a pattern stands for.
    pub(super) fn annotation(&mut self, node: Node<'t>) -> Ty {
        self.fill_annotation(node, &[])
    }

    fn fill_annotation(&mut self, node: Node<'t>, quantified: &[&'t str]) -> Ty {
        let mut variables = Variables::default();
        let template = self.template(node, &mut variables);
        let variable = |&name: &&'t str| match name == "_" || quantified.contains(&name) {
            true => self.unifier.fresh(),
            false => *self.item.type_variables.entry(name).or_insert_with(|| self.unifier.named()),
        };
        let arguments: Vec<_> = variables.names.iter().map(variable).collect();
        variables.hidden.iter().for_each(|&index| self.unifier.taint(arguments[index]));
        self.unifier.fill(&template, &arguments)
    }

    /// The type of a binding's body, from an annotation that may be `'a. t` or `type a. t`.
    pub(super) fn binding_annotation(&mut self, node: Node<'t>) -> Ty {
        let (Some(body), "polymorphic_type") = (node.field("type"), node.kind()) else {
            return self.annotation(node);
        };
        if let Some(abstract_types) = node.child("abstract_type") {
            self.abstract_types(abstract_types);
        }
        let quantified = node.children_of("type_variable").filter(|variable| variable.role() != "type");
        self.fill_annotation(body, &quantified.map(Node::text).collect::<Vec<_>>())
    }

    /// Brings the types of `(type a b)` into scope.
    pub(super) fn abstract_types(&mut self, node: Node<'t>) {
        let mut names = Namespace::default();
        names.types.extend(node.children().map(|name| (name.text(), None)));
        self.scope.layers.push(Rc::new(names));
        self.unifier.rigid = true;
    }

    /// The type of a `val` or an `external`, generalised.
    pub(super) fn scheme(&mut self, node: Option<Node<'t>>) -> Ty {
        self.unifier.start_item();
        self.item.type_variables.clear();
        self.unifier.enter();
        let ty = match node {
            Some(node) => self.binding_annotation(node),
            None => self.unifier.unknown(),
        };
        self.unifier.leave();
        self.unifier.generalise(ty);
        ty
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
            Template::Arrow(label.clone(), Rc::new(sides))
        }
    })
}
