//! Types, and their text at a point of the program.
//!
//! The generator may hold two equal types to be different, or a function to be less general than it is.
//! It never errs the other way, so programs are valid.

use super::program::Generator;
use super::scope::{Entry, Meaning, Members, Space};
use std::collections::BTreeMap;

pub type TypeId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Element {
    Int,
    Text,
    Float,
    Pair,
    /// ``[ `On | `Off ]``
    Tag,
    /// The variable of a polymorphic function.
    Any,
    /// The `t` of a functor's parameter, which has this number.
    Parameter(TypeId),
    Named(TypeId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ty {
    One(Element),
    List(Element),
}

pub const INT: Ty = Ty::One(Element::Int);
pub const INTS: Ty = Ty::List(Element::Int);
pub const ANY_LIST: Ty = Ty::List(Element::Any);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Chain,
    Record,
    Tree,
    /// Constant constructors.
    Level,
    Gadt,
}

#[derive(Clone)]
pub struct Declaration {
    pub kind: Kind,
    pub element: Element,
    /// The constructors or fields in their order, which decides their tags or places.
    pub labels: Vec<&'static str>,
    /// The rarer form of its kind: a tree's node is an inline record, a record has a mutable field, and see `has_tags`.
    pub inline: bool,
    pub is_abstract: bool,
}

impl Declaration {
    /// It is a closed polymorphic variant.
    pub fn has_tags(&self) -> bool {
        self.inline && matches!(self.kind, Kind::Chain | Kind::Level)
    }
}

/// What types become outside a signature or in an application of a functor.
#[derive(Default)]
pub struct Renaming(pub BTreeMap<TypeId, Element>);

impl Renaming {
    pub fn element(&self, element: Element) -> Element {
        match element {
            Element::Named(id) | Element::Parameter(id) => self.0.get(&id).copied().unwrap_or(element),
            _ => element,
        }
    }

    pub fn ty(&self, ty: Ty) -> Ty {
        match ty {
            Ty::One(element) => Ty::One(self.element(element)),
            Ty::List(element) => Ty::List(self.element(element)),
        }
    }

    pub fn members(&self, members: &[Entry]) -> Members {
        members.iter().map(|entry| Entry { meaning: self.meaning(&entry.meaning), ..entry.clone() }).collect()
    }

    pub fn meaning(&self, meaning: &Meaning) -> Meaning {
        match meaning {
            Meaning::Value(ty) => Meaning::Value(self.ty(*ty)),
            Meaning::Type(ty, has_labels) => Meaning::Type(self.ty(*ty), *has_labels),
            Meaning::Function(function) => Meaning::Function(function.map_types(|ty| self.ty(ty))),
            Meaning::Labels(id) => match self.element(Element::Named(*id)) {
                Element::Named(id) => Meaning::Labels(id),
                _ => Meaning::Opaque,
            },
            Meaning::Module(members) => Meaning::Module(self.members(members)),
            Meaning::Functor { .. } => Meaning::Opaque,
            other => other.clone(),
        }
    }
}

pub fn named(id: TypeId) -> Ty {
    Ty::One(Element::Named(id))
}

impl Generator {
    pub fn declare(&mut self, declaration: Declaration) -> TypeId {
        self.declarations.push(declaration);
        self.declarations.len() - 1
    }

    /// Gives each of the types a copy that is not equal to it.
    pub fn copy_types(&mut self, ids: impl IntoIterator<Item = TypeId>, renaming: &mut Renaming) {
        for id in ids {
            let old = self.declarations[id].clone();
            let new = self.declare(Declaration { element: renaming.element(old.element), ..old });
            renaming.0.insert(id, Element::Named(new));
        }
    }

    pub fn kind_of(&self, element: Element) -> Option<Kind> {
        if let Element::Named(id) = element { Some(self.declarations[id].kind) } else { None }
    }

    /// An element that a declaration can hold.
    pub fn plain_element(&mut self) -> Element {
        use Element::{Float, Int, Pair, Tag, Text};
        match self.parameters.last().copied() {
            Some(id) if self.dice.chance(60) => Element::Parameter(id),
            _ => self.dice.pick(&[Int, Int, Int, Int, Int, Text, Float, Pair, Tag, Tag]),
        }
    }

    /// A type that has cells.
    pub fn some_type(&mut self) -> Ty {
        let declared = self.find(|meaning| match meaning {
            Meaning::Type(Ty::One(element @ Element::Named(_)), _) => Some(*element),
            _ => None,
        });
        match declared.filter(|_| self.dice.chance(60)).map(|found| found.what) {
            Some(element) if matches!(self.kind_of(element), Some(Kind::Level | Kind::Gadt)) => {
                Ty::List(element)
            }
            Some(element) => Ty::One(element),
            None => Ty::List(self.plain_element()),
        }
    }

    /// `int` or `list`, unless another type has taken the name.
    pub fn predefined(&mut self, name: &str, otherwise: &str) -> String {
        if self.meaning(Space::Type, name).is_some() || self.dice.chance(5) { otherwise } else { name }.into()
    }

    pub fn int_type(&mut self) -> String {
        self.predefined("int", "Int.t")
    }

    pub fn type_path(&mut self, ty: Ty) -> Option<String> {
        Some(
            self.find(|meaning| matches!(meaning, Meaning::Type(other, _) if *other == ty).then_some(()))?
                .path(),
        )
    }

    /// `None` if no path leads to the type.
    pub fn type_text(&mut self, ty: Ty) -> Option<String> {
        let path = self.type_path(ty);
        if let Ty::One(element @ Element::Named(_)) = ty {
            let index = if self.kind_of(element) == Some(Kind::Gadt) { "unit " } else { "" };
            return Some(format!("{index}{}", path?));
        }
        if path.is_some() && self.dice.chance(60) {
            return path;
        }
        Some(match ty {
            Ty::List(element) => {
                format!("{} {}", self.type_text(Ty::One(element))?, self.predefined("list", "Stdlib.List.t"))
            }
            Ty::One(Element::Text) => "string".into(),
            Ty::One(Element::Float) => "float".into(),
            Ty::One(Element::Pair) => format!("({} * {})", self.int_type(), self.int_type()),
            Ty::One(Element::Tag) => "[ `On | `Off ]".into(),
            Ty::One(Element::Any) => self.type_variable.into(),
            Ty::One(Element::Parameter(id)) => format!("X{id}.t"),
            Ty::One(_) => self.int_type(),
        })
    }
}
