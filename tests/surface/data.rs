//! Type definitions, and the ways to write their constructors and fields.

use super::program::Generator;
use super::scope::{Meaning, Space};
use super::text::atom;
use super::types::{Declaration, Element, INT, Kind, Ty, TypeId, named};

const TYPE_NAMES: [&str; 3] = ["t", "t", "u"];

/// How the labels of one type are written at one place.
pub struct Spelling {
    pub qualifier: String,
    /// The type, if it is what selects the labels.
    annotation: Option<String>,
    pub declaration: Declaration,
}

impl Spelling {
    pub fn typed(&self, text: &str) -> String {
        self.annotation.as_ref().map_or(text.into(), |ty| format!("({text} : {ty})"))
    }

    /// A pattern or an expression.
    pub fn node(&self, left: &str, key: &str, right: &str) -> String {
        match self.declaration.inline {
            true => format!("{}Node {{ left = {left}; key = {key}; right = {right} }}", self.qualifier),
            false => format!("{}Node ({left}, {key}, {right})", self.qualifier),
        }
    }

    pub fn record(&self, item: &str, count: &str) -> String {
        let kind = if self.declaration.labels.contains(&"kind") { "; kind = `A" } else { "" };
        format!("{{ {}item = {item}; count = {count}{kind} }}", self.qualifier)
    }
}

impl Generator {
    pub fn type_definition(&mut self) -> Option<String> {
        let name = self.name_from(Space::Type, &TYPE_NAMES);
        let kind =
            self.dice.pick(&[Kind::Chain, Kind::Chain, Kind::Record, Kind::Tree, Kind::Level, Kind::Gadt]);
        let labels = match kind {
            Kind::Chain => vec!["Nil", "Cons", "Snoc"],
            Kind::Record if self.dice.chance(50) => vec!["item", "count", "kind"],
            Kind::Record => vec!["item", "count"],
            Kind::Tree => vec!["Leaf", "Node"],
            Kind::Level => vec!["Lo", "Hi"],
            Kind::Gadt => vec!["I", "J", "B"],
        };
        let (element, labels, inline) =
            (self.plain_element(), self.dice.shuffled(labels), self.dice.chance(40));
        let id = self.declare(Declaration { kind, element, labels, inline, is_abstract: false });
        Some(self.definition(&name, id, None))
    }

    /// `type u = A.t`, which may repeat the labels.
    pub fn type_alias(&mut self) -> Option<String> {
        let ty = if self.dice.chance(15) { INT } else { self.some_type() };
        let name = self.name_from(Space::Type, &TYPE_NAMES);
        self.equation(&name, ty, true)
    }

    pub fn equation(&mut self, name: &str, ty: Ty, may_list_labels: bool) -> Option<String> {
        let (manifest, with_labels) = self.scoped(|this| {
            this.hide(Space::Type, name);
            let is_definition = |meaning: &Meaning| matches!(meaning, Meaning::Type(it, true) if *it == ty);
            (this.type_text(ty), this.find(|meaning| is_definition(meaning).then_some(())))
        });
        match (ty, with_labels) {
            (Ty::One(element), _) if self.kind_of(element) == Some(Kind::Gadt) => None,
            (Ty::One(Element::Named(id)), Some(original))
                if may_list_labels && !self.declarations[id].has_tags() && self.dice.chance(60) =>
            {
                Some(self.definition(name, id, Some(original.path())))
            }
            _ => {
                let text = format!("type {name} = {}", manifest?);
                self.bind(Space::Type, name, Meaning::Type(ty, false));
                Some(text)
            }
        }
    }

    pub fn impostor(&mut self) -> Option<String> {
        let (parameters, name) = self.dice.pick(&[("'a ", "list"), ("", "int")]);
        (!self.is_taken(Space::Type, name)).then(|| {
            self.bind(Space::Type, name, Meaning::Impostor(parameters));
            format!("type {parameters}{name}")
        })
    }

    /// Binds the name and the labels of a type, in a structure or a signature.
    pub fn definition(&mut self, name: &str, id: TypeId, manifest: Option<String>) -> String {
        let Declaration { kind, element, labels, inline, is_abstract } = self.declarations[id].clone();
        self.bind(Space::Type, name, Meaning::Type(named(id), !is_abstract));
        let head = format!("type {}{name}", if kind == Kind::Gadt { "_ " } else { "" });
        if is_abstract {
            return head;
        }
        let has_tags = self.declarations[id].has_tags();
        if !has_tags {
            self.bind(Space::Labels, &format!("{kind:?}"), Meaning::Labels(id));
        }
        let (element, int) = (self.type_text(Ty::One(element)).expect("it is plain"), self.int_type());
        let parts = labels.iter().map(|&label| match label {
            "Cons" | "Snoc" => format!("{label} of {element} * {name}"),
            "Node" if inline => format!("Node of {{ left : {name}; key : {element}; right : {name} }}"),
            "Node" => format!("Node of {name} * {element} * {name}"),
            "item" => format!("item : {element}"),
            "count" => format!("{}count : {int}", if inline { "mutable " } else { "" }),
            "kind" => "kind : [ `A | `B ]".into(),
            "I" | "J" => format!("{label} : unit {name}"),
            "B" => format!("B : bool {name}"),
            _ => label.into(),
        });
        let parts: Vec<_> = parts.collect();
        let body = match kind {
            Kind::Record => format!("{{ {} }}", parts.join("; ")),
            // Inherited tags have no named type to the tool.
            _ if has_tags && name.ends_with(['1', '3', '5', '7', '9']) => {
                format!("[ | [ `{} ] ]", parts.join(" | `"))
            }
            _ if has_tags => format!("[ `{} ]", parts.join(" | `")),
            _ => parts.join(" | "),
        };
        format!("{head}{} = {body}", manifest.map_or(String::new(), |manifest| format!(" = {manifest}")))
    }

    pub fn spelling(&mut self, id: TypeId) -> Option<Spelling> {
        let declaration =
            Some(self.declarations[id].clone()).filter(|declaration| !declaration.is_abstract)?;
        if declaration.has_tags() {
            return Some(Spelling {
                qualifier: "`".into(),
                annotation: Some(self.type_text(named(id))?),
                declaration,
            });
        }
        let labels =
            self.find(|meaning| matches!(meaning, Meaning::Labels(other) if *other == id).then_some(()));
        match (labels, self.type_text(named(id))) {
            (Some(labels), ty) if ty.is_none() || !self.dice.chance(30) => {
                Some(Spelling { qualifier: labels.qualifier, annotation: None, declaration })
            }
            (_, ty) => Some(Spelling { qualifier: String::new(), annotation: Some(ty?), declaration }),
        }
    }

    /// An element that depends on the integer `from`.
    pub fn element(&mut self, element: Element, from: &str) -> Option<String> {
        Some(match element {
            Element::Int => from.into(),
            Element::Text => format!("string_of_int {from}"),
            Element::Float => format!("float_of_int {from}"),
            Element::Pair => format!("({from} / 2, {from})"),
            Element::Tag => format!("(if {from} > 1 then `On else `Off)"),
            Element::Any => return None,
            Element::Parameter(id) => format!("X{id}.of_int {from}"),
            Element::Named(id) => {
                let spelling = self.spelling(id)?;
                let (high, low) =
                    if spelling.declaration.kind == Kind::Gadt { ("I", "J") } else { ("Hi", "Lo") };
                let qualifier = &spelling.qualifier;
                spelling.typed(&format!("(if {from} > 1 then {qualifier}{high} else {qualifier}{low})"))
            }
        })
    }

    /// Another element, made from the variable `x`.
    pub fn changed(&mut self, element: Element) -> String {
        let changed = match element {
            Element::Int => format!("x + {}", self.int()),
            Element::Text => "x ^ \"a\"".into(),
            Element::Float => "x +. 0.5".into(),
            Element::Pair => "(snd x, fst x)".into(),
            Element::Tag => "(match x with `On -> `Off | `Off -> `On)".into(),
            Element::Parameter(id) => format!("X{id}.next x"),
            Element::Any | Element::Named(_) => "x".into(),
        };
        if self.dice.chance(10) { format!("(show x; {changed})") } else { atom(&changed) }
    }

    /// A value that the compiler makes static.
    pub fn literal(&mut self, ty: Ty) -> Option<String> {
        let forms: &[&str] = match ty {
            Ty::List(element) => {
                let (first, second) = (self.literal(Ty::One(element))?, self.literal(Ty::One(element))?);
                let forms = [format!("[ {first}; {second} ]"), format!("{first} :: {second} :: []")];
                return Some(self.dice.pick(&forms));
            }
            Ty::One(Element::Int) => {
                &["1", "(-2)", "(3 : Int.t)", "(4 :> Int.t)", "(5 [@note])", "Fun.(6)", "0x7"]
            }
            Ty::One(Element::Text) => &["\"a\"", "{|b|}", "\"(*\""],
            Ty::One(Element::Float) => &["1.5", "(-2.)"],
            Ty::One(Element::Pair) => &["(1, 2)", "(1, (3 :> Int.t))"],
            Ty::One(Element::Tag) => &["`On", "`Off", "(`On :> [ `On | `Off ])"],
            Ty::One(Element::Any | Element::Parameter(_)) => return None,
            Ty::One(Element::Named(id)) => return self.declared_literal(id),
        };
        Some(self.dice.pick(forms).into())
    }

    fn declared_literal(&mut self, id: TypeId) -> Option<String> {
        let spelling = self.spelling(id)?;
        let (q, item) = (&spelling.qualifier, self.literal(Ty::One(spelling.declaration.element))?);
        Some(spelling.typed(&match spelling.declaration.kind {
            Kind::Chain => format!("{q}Cons ({item}, {q}Snoc ({item}, {q}Nil))"),
            Kind::Record => spelling.record(&item, &self.literal(INT)?),
            Kind::Tree => spelling.node(&format!("{q}Leaf"), &item, &format!("{q}Leaf")),
            Kind::Level => format!("{q}Hi"),
            Kind::Gadt => format!("{q}J"),
        }))
    }
}
