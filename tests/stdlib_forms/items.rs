//! The declarations of an OCaml file, read independently of the optimiser's front end.

use std::collections::BTreeSet;

use tree_sitter::{Language, Node, Parser};

use crate::compiler::{Version, parse_version};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    Value,
    Type,
    Field,
    Constructor,
    Module,
    ModuleType,
}

pub struct Type {
    pub name: String,
    /// The text before the name, such as `('a, 'b) `.
    pub parameters: String,
    /// The text after the name.
    pub definition: String,
    pub is_abstract: bool,
    /// Whether it is declared equal to another type.
    pub is_alias: bool,
    /// Its exported fields or constructors.
    members: Vec<(Space, String)>,
}

pub enum Kind {
    Others(BTreeSet<String>),
    Partial,
    External {
        name: String,
        ty: String,
        behaviour: String,
    },
    Val(String),
    Let(Vec<String>),
    Types(Vec<Type>),
    Exception(String),
    /// `open struct ... end`
    Private(Vec<Item>),
    Module {
        name: String,
        body: Vec<Item>,
    },
    ModuleType {
        name: String,
        body: Vec<Item>,
    },
}

pub struct Item {
    pub kind: Kind,
    pub text: String,
    since: Version,
    removed: Option<Version>,
    is_model: bool,
}

impl Item {
    pub fn exists_in(&self, version: Version) -> bool {
        self.since <= version && self.removed.is_none_or(|removed| version < removed)
    }

    /// The names that it exports. Operators are in parentheses.
    pub fn names(&self) -> Vec<(Space, String)> {
        match &self.kind {
            Kind::Others(_) | Kind::Partial | Kind::Private(_) => Vec::new(),
            Kind::External { name, .. } | Kind::Val(name) => vec![(Space::Value, name.clone())],
            Kind::Let(names) => names.iter().map(|n| (Space::Value, n.clone())).collect(),
            Kind::Types(types) => types
                .iter()
                .flat_map(|ty| [vec![(Space::Type, ty.name.clone())], ty.members.clone()].concat())
                .collect(),
            Kind::Exception(name) => vec![(Space::Constructor, name.clone())],
            Kind::Module { name, .. } => vec![(Space::Module, name.clone())],
            Kind::ModuleType { name, .. } => vec![(Space::ModuleType, name.clone())],
        }
    }
}

/// A module of Stdlib, or Stdlib itself.
pub struct Module {
    pub name: String,
    pub items: Vec<Item>,
    pub since: Version,
}

impl Module {
    pub fn new(name: &str, items: Vec<Item>) -> Self {
        let (name, since) = (name.to_owned(), (0, 0));
        Self { name, items, since }
    }

    /// Its public `let`s, or those of its functor, that this version of Stdlib has.
    pub fn lets(&self, version: Version) -> impl Iterator<Item = &String> {
        let items = body(&self.items, "Make").unwrap_or(&self.items);
        items.iter().flat_map(move |item| match &item.kind {
            Kind::Let(names) if item.exists_in(version) => names.as_slice(),
            _ => &[],
        })
    }

    /// Whether one of its `lets` is marked as never copied.
    pub fn is_model(&self, name: &str) -> bool {
        let items = body(&self.items, "Make").unwrap_or(&self.items);
        items.iter().any(|item| item.is_model && item.names().contains(&(Space::Value, name.to_owned())))
    }
}

impl From<Item> for Module {
    fn from(item: Item) -> Self {
        let Kind::Module { name, body: items } = item.kind else {
            panic!("not a module: {}", item.text);
        };
        let since = item.since;
        Self { name, items, since }
    }
}

/// The contents of the module or module type of this name.
pub fn body<'a>(items: &'a [Item], wanted: &str) -> Option<&'a [Item]> {
    items.iter().find_map(|item| match &item.kind {
        Kind::Module { name, body } | Kind::ModuleType { name, body } if name == wanted => {
            Some(body.as_slice())
        }
        _ => None,
    })
}

pub fn types(items: &[Item]) -> impl Iterator<Item = &Type> {
    items.iter().flat_map(|item| match &item.kind {
        Kind::Types(types) => types.as_slice(),
        _ => &[],
    })
}

pub fn of_implementation(source: &str) -> Vec<Item> {
    Reader(source).file(&tree_sitter_ocaml::LANGUAGE_OCAML.into())
}

pub fn of_interface(source: &str) -> Vec<Item> {
    Reader(source).file(&tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE.into())
}

fn children(node: Node<'_>) -> Vec<Node<'_>> {
    let mut cursor = node.walk();
    let named = node.named_children(&mut cursor);
    named.filter(|child| !child.is_extra()).collect()
}

fn children_of_kind<'t>(node: Node<'t>, kind: &str) -> Vec<Node<'t>> {
    let mut found = children(node);
    found.retain(|child| child.kind() == kind);
    found
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn file(&self, language: &Language) -> Vec<Item> {
        let mut parser = Parser::new();
        parser.set_language(language).unwrap();
        let tree = parser.parse(self.0, None).unwrap();
        assert!(!tree.root_node().has_error(), "can't parse:\n{}", self.0);
        self.items(tree.root_node())
    }

    fn text(&self, node: Node) -> String {
        self.0[node.byte_range()].to_owned()
    }

    fn unquoted(&self, node: Node) -> String {
        self.text(node).trim().trim_matches('"').to_owned()
    }

    /// The name that a declaration starts with, in one spelling.
    fn name(&self, declaration: Node) -> String {
        let first = children(declaration)[0];
        match first.kind() {
            "parenthesized_operator" => {
                format!("( {} )", self.text(first).trim_matches(['(', ')', ' ']))
            }
            _ => self.text(first),
        }
    }

    fn constructor(&self, declaration: Node) -> String {
        let text = self.text(declaration);
        let name = text.split(" of").next().unwrap().split_whitespace();
        match children_of_kind(declaration, "constructor_name").first() {
            Some(name) => self.text(*name),
            None => name.collect(),
        }
    }

    /// The payload of an item attribute, if it is there.
    fn attribute(&self, node: Node, id: &str) -> Option<String> {
        let attributes = children_of_kind(node, "item_attribute");
        let found = attributes.into_iter().find(|a| self.name(*a) == id)?;
        let payload = children(found).get(1).map(|node| self.unquoted(*node));
        Some(payload.unwrap_or_default())
    }

    fn items(&self, parent: Node) -> Vec<Item> {
        let items = children(parent).into_iter();
        items.filter_map(|node| self.item(node)).collect()
    }

    fn body(&self, binding: Node) -> Vec<Item> {
        match binding.child_by_field_name("body") {
            Some(body) if matches!(body.kind(), "structure" | "signature") => self.items(body),
            _ => Vec::new(),
        }
    }

    fn item(&self, node: Node) -> Option<Item> {
        let parts = children(node);
        let kind = match node.kind() {
            "floating_attribute" => match self.name(node).as_str() {
                "others" => {
                    let names = self.unquoted(parts[1]);
                    Kind::Others(names.split_whitespace().map(str::to_owned).collect())
                }
                "partial" => Kind::Partial,
                _ => return None,
            },
            "external" => Kind::External {
                name: self.name(node),
                ty: self.text(parts[1]),
                behaviour: self.unquoted(parts[2]),
            },
            "value_specification" => Kind::Val(self.name(node)),
            "value_definition" => Kind::Let(parts.iter().map(|part| self.name(*part)).collect()),
            "type_definition" => Kind::Types(parts.iter().map(|part| self.ty(*part)).collect()),
            "exception_definition" => Kind::Exception(self.constructor(parts[0])),
            "open_module" if parts[0].kind() == "structure" => Kind::Private(self.items(parts[0])),
            "module_definition" => Kind::Module { name: self.name(parts[0]), body: self.body(parts[0]) },
            "module_type_definition" => Kind::ModuleType { name: self.name(node), body: self.body(node) },
            // Only nested signatures, whose names nothing asks for, use `include`.
            "include_module_type" if node.parent()?.kind() == "signature" => return None,
            "open_module" | "open_module_signature" => return None,
            other => panic!("unexpected {other}: {}", self.text(node)),
        };
        let attributed = match kind {
            Kind::Let(_) | Kind::Module { .. } => parts[0],
            _ => node,
        };
        let version = |id| Some(parse_version(&self.attribute(attributed, id)?));
        Some(Item {
            kind,
            text: self.text(node),
            since: version("since").unwrap_or((0, 0)),
            removed: version("removed"),
            is_model: self.attribute(attributed, "model").is_some(),
        })
    }

    fn ty(&self, binding: Node) -> Type {
        let name = binding.child_by_field_name("name").unwrap();
        let body = binding.child_by_field_name("body");
        let members: Vec<_> = (body.map(children).unwrap_or_default().into_iter())
            .filter_map(|member| match member.kind() {
                "constructor_declaration" => Some((Space::Constructor, self.constructor(member))),
                "field_declaration" => Some((Space::Field, self.name(member))),
                _ => None,
            })
            .collect();
        let has_synonym = binding.child_by_field_name("synonym").is_some();
        let hidden = self.attribute(binding, "hidden").is_some();
        Type {
            name: self.text(name),
            parameters: self.0[binding.start_byte()..name.start_byte()].to_owned(),
            definition: self.0[name.end_byte()..binding.end_byte()].to_owned(),
            is_abstract: body.is_none(),
            is_alias: has_synonym || (body.is_some() && members.is_empty()),
            members: if hidden { Vec::new() } else { members },
        }
    }
}
