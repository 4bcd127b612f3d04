//! The names of the grammar's kinds and fields, and what each kind means to the walk that copies a tree.

use super::Dialect;
use std::sync::LazyLock;

pub struct Grammar {
    pub language: tree_sitter::Language,
    /// These three are by id.
    pub kinds: Vec<String>,
    pub classes: Vec<Class>,
    pub fields: Vec<String>,
}

/// Telling kinds apart by this spares a comparison of names at every node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// A keyword or punctuation.
    Token,
    /// `[@a]`, which may stand anywhere.
    Attribute,
    /// `[@@a]` or `[@@@a]`.
    ItemAttribute,
    AttributeName,
    /// It ends where an attribute just after it does.
    Binding,
    /// It has any number of children, and no fields.
    Chain,
    String,
    /// A name that is bound, or may be by a pun.
    Name,
    ModuleName,
    ModulePath,
    Parentheses,
    ParenthesisedOperator,
    TypeVariable,
    Other,
}

impl Grammar {
    pub fn of(dialect: Dialect) -> &'static Self {
        static ML: LazyLock<Grammar> =
            LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML.into()));
        static MLI: LazyLock<Grammar> =
            LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE.into()));
        match dialect {
            Dialect::Implementation => &ML,
            Dialect::Interface => &MLI,
        }
    }

    fn new(language: tree_sitter::Language) -> Self {
        assert!(language.field_count() <= u8::MAX.into(), "a tree holds a field's id in a byte");
        let owned = |name: Option<&str>| name.unwrap_or_default().to_owned();
        let kinds: Vec<_> =
            (0..language.node_kind_count() as u16).map(|id| owned(language.node_kind_for_id(id))).collect();
        let class = |(kind, id): (&String, u16)| {
            if language.node_kind_is_named(id) { Class::of(kind) } else { Class::Token }
        };
        let classes = kinds.iter().zip(0..).map(class).collect();
        let fields =
            (0..=language.field_count() as u16).map(|id| owned(language.field_name_for_id(id))).collect();
        Self { language, kinds, classes, fields }
    }

    pub fn class(&self, kind: u16) -> Class {
        self.classes[usize::from(kind)]
    }
}

impl Class {
    fn of(kind: &str) -> Self {
        match kind {
            "attribute" => Self::Attribute,
            "item_attribute" | "floating_attribute" => Self::ItemAttribute,
            "attribute_id" => Self::AttributeName,
            "value_definition" | "let_binding" | "value_specification" => Self::Binding,
            "sequence_expression" | "tuple_expression" | "tuple_pattern" | "tuple_type" | "or_pattern" => {
                Self::Chain
            }
            "string" | "quoted_string" => Self::String,
            "value_name" | "value_pattern" | "label_name" | "field_name" => Self::Name,
            "module_name" => Self::ModuleName,
            "module_path" | "extended_module_path" => Self::ModulePath,
            "parenthesized_operator" => Self::ParenthesisedOperator,
            "type_variable" => Self::TypeVariable,
            _ if kind.starts_with("parenthesized_") => Self::Parentheses,
            _ => Self::Other,
        }
    }
}
