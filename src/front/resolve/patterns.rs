//! Patterns, and the literals that they share with expressions.

use super::resolver::Resolver;
use crate::front::decls::MAX_TUPLE;
use crate::front::namespace::Namespace;
use crate::front::scope::{label, label_paths};
use crate::front::syntax::{Node, Span};
use crate::front::tree::{Constructor, Literal, LocalId, LocalKind, Pattern, PatternId, PatternKind};
use la_arena::Idx;

/// The variables of one whole pattern.
type Variables<'t> = Vec<(&'t str, LocalId)>;

impl<'t> Resolver<'t> {
    pub(super) fn pattern(&mut self, node: Node<'t>) -> (PatternId, Variables<'t>) {
        let mut variables = Vec::new();
        // A module is read from its cell late, like a variable, but can't be made to be read early.
        let pattern = match unpacked(node).next() {
            Some(_) => self.add_pattern(node, &mut variables, |_, _| None),
            None => self.subpattern(node, &mut variables),
        };
        (pattern, variables)
    }

    /// A pattern whose names come into scope at once.
    pub(super) fn bound_pattern(&mut self, node: Node<'t>, scope: Span) -> PatternId {
        let (pattern, variables) = self.pattern(node);
        self.bind(&variables, scope);
        self.bind_modules(std::iter::once(node));
        pattern
    }

    pub(super) fn bind_modules(&mut self, patterns: impl Iterator<Item = Node<'t>>) {
        for name in patterns.flat_map(unpacked).filter_map(|package| package.child("module_name")) {
            let modules = [(name.text().into(), None)].into_iter().collect();
            self.scope.push(Namespace { modules, ..Namespace::default() });
        }
    }

    fn subpattern(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> PatternId {
        let node = node.unwrapped();
        if node.kind() == "local_open_pattern"
            && let Some(path) = node.child("module_path")
        {
            let module = self.module_at(path);
            if let Some(inner) = node.field("pattern").filter(|inner| inner.kind() == "parenthesized_pattern")
            {
                let layer = self.scope.layers.len();
                self.scope.open(module.as_ref());
                let pattern = self.subpattern(inner, variables);
                self.scope.layers.truncate(layer);
                return pattern;
            }
        }
        self.add_pattern(node, variables, |resolver, variables| resolver.understood_pattern(node, variables))
    }

    /// A pattern is opaque if `read` gives nothing, which it must decide before it reads any part.
    fn add_pattern(
        &mut self,
        node: Node<'t>,
        variables: &mut Variables<'t>,
        read: impl FnOnce(&mut Self, &mut Variables<'t>) -> Option<PatternKind>,
    ) -> PatternId {
        let first = Idx::from_raw((self.state().code.patterns.len() as u32).into());
        let kind = read(self, variables).unwrap_or_else(|| {
            let types = node.descendants().find(|part| part.kind() == "abstract_type");
            let is_rigid = types.inspect(|&types| self.abstract_types(types)).is_some();
            let names_exception =
                |part: Node| part.kind() == "constructor_path" && self.constructor_is_dynamic(part);
            let is_dynamic = node.descendants().any(names_exception);
            let variables = bound_names(node).map(|name| self.variable(name, variables)).collect();
            PatternKind::Opaque { variables, is_rigid, is_dynamic }
        });
        self.state().code.patterns.alloc(Pattern { node: node.id(), first, kind })
    }

    /// The alternatives of an or-pattern bind the same variables.
    fn variable(&mut self, name: &'t str, variables: &mut Variables<'t>) -> LocalId {
        variables.iter().find(|known| known.0 == name).map(|known| known.1).unwrap_or_else(|| {
            let local = self.new_local(name, LocalKind::Variable);
            variables.push((name, local));
            local
        })
    }

    fn understood_pattern(&mut self, node: Node<'t>, variables: &mut Variables<'t>) -> Option<PatternKind> {
        let mut parts = |resolver: &mut Self| {
            Box::from_iter(node.children().map(|part| resolver.subpattern(part, variables)))
        };
        Some(match node.kind() {
            "any_pattern" => PatternKind::Any,
            "value_pattern" | "value_name" | "parenthesized_operator" => {
                PatternKind::Variable(self.variable(node.name(), variables))
            }
            "number" | "signed_number" | "character" | "string" | "quoted_string" => {
                PatternKind::Literal(literal(node))
            }
            "range_pattern" => PatternKind::Literal(match literal(node.field("left")?) {
                Literal::Int(_) => Literal::Int(None),
                other => other,
            }),
            "typed_pattern" => {
                let (inner, annotation) = (node.field("pattern")?, self.annotation(node.field("type")?));
                PatternKind::Annotated(self.subpattern(inner, variables), Box::new(annotation))
            }
            "alias_pattern" => {
                let (inner, name) = (node.field("pattern")?, node.field("alias")?);
                PatternKind::Alias(self.subpattern(inner, variables), self.variable(name.name(), variables))
            }
            "or_pattern" => PatternKind::Or(parts(self)),
            "unit" | "boolean" | "empty_list" | "constructor_path" => {
                PatternKind::Construct(self.constructor(node), None)
            }
            "constructor_pattern" if node.child("abstract_type").is_none() => {
                let argument = node.field("pattern")?;
                PatternKind::Construct(self.constructor(node), Some(self.subpattern(argument, variables)))
            }
            "tag" => PatternKind::Construct(Constructor::tag(node), None),
            "tag_pattern" => {
                let (tag, argument) = (node.child("tag")?, node.field("pattern")?);
                PatternKind::Construct(Constructor::tag(tag), Some(self.subpattern(argument, variables)))
            }
            "cons_pattern" => {
                let operands = <[_; 2]>::try_from(Vec::from_iter(node.children())).ok()?;
                PatternKind::Cons(
                    self.constructor(node),
                    operands.map(|part| self.subpattern(part, variables)),
                )
            }
            "tuple_pattern"
                if node.child("labeled_tuple_element_pattern").is_none()
                    && !node.has_token("..")
                    && node.children().count() <= MAX_TUPLE =>
            {
                PatternKind::Tuple(parts(self))
            }
            "list_pattern" => PatternKind::List(self.constructor(node), parts(self)),
            "record_pattern" => {
                let (paths, fields) = (label_paths(node), Vec::from_iter(node.children_of("field_pattern")));
                (paths.len() == fields.len()).then_some(())?;
                let labels = self.labels(&paths, false);
                let field = |(field, path)| self.field_pattern(field, path, variables);
                PatternKind::Record(labels, fields.into_iter().zip(paths).map(field).collect())
            }
            _ => return None,
        })
    }

    fn field_pattern(&mut self, field: Node<'t>, path: Node<'t>, variables: &mut Variables<'t>) -> PatternId {
        let name = path.split_path().1;
        match (field.field("type"), field.field("pattern")) {
            (None, Some(inner)) => self.subpattern(inner, variables),
            (None, None) => self.add_pattern(name, variables, |resolver, variables| {
                Some(PatternKind::Variable(resolver.variable(name.text(), variables)))
            }),
            (Some(ty), inner) => self.add_pattern(field, variables, |resolver, variables| {
                let annotation = Box::new(resolver.annotation(ty));
                let inner = match inner {
                    Some(inner) => resolver.subpattern(inner, variables),
                    None => resolver.add_pattern(field, variables, |_, _| None),
                };
                Some(PatternKind::Annotated(inner, annotation))
            }),
        }
    }
}

fn unpacked(pattern: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    pattern.descendants().filter(|part| part.kind() == "package_pattern")
}

/// Every variable that a pattern binds, whether or not it is understood.
pub fn bound_names(pattern: Node<'_>) -> impl Iterator<Item = &str> {
    pattern.descendants().filter_map(|node| match node.kind() {
        "value_pattern" | "value_name" | "parenthesized_operator" => Some(node.name()),
        "field_pattern" if node.field("pattern").is_none() => node.child("field_path").map(label),
        "labeled_tuple_element_pattern" if node.field("pattern").is_none() => {
            node.child("label_name").map(Node::text)
        }
        _ => None,
    })
}

pub fn literal(node: Node) -> Literal {
    let digits = node.text().trim_start_matches(['-', '+', ' ']);
    let exponent = if digits.starts_with("0x") || digits.starts_with("0X") { ['p', 'P'] } else { ['e', 'E'] };
    match node.kind() {
        "character" => Literal::Char,
        "string" | "quoted_string" => Literal::String,
        _ if digits.ends_with(|c: char| c.is_ascii_alphabetic() && c.to_ascii_lowercase() > 'f') => {
            Literal::Other
        }
        _ if digits.contains('.') || digits.contains(exponent) => Literal::Float,
        _ => Literal::Int(node.text().parse().ok()),
    }
}
