//! Signatures that a module matches. They drop members, hide types, and name them by other paths.

use super::program::Generator;
use super::scope::{Entry, Meaning, Members, Space};
use super::text::block;
use super::types::{Declaration, Element, Renaming, Ty};

impl Generator {
    /// The items of the signature, and the members of a module that has it.
    pub fn specifications(&mut self, members: &[Entry]) -> (String, Members) {
        self.specifications_under(members, &mut Renaming::default())
    }

    fn specifications_under(&mut self, members: &[Entry], renaming: &mut Renaming) -> (String, Members) {
        self.enclosed(|this| {
            let lines = members.iter().filter_map(|entry| {
                this.part(|this| {
                    let text = if this.dice.chance(8) { None } else { this.specification(entry, renaming) }?;
                    Some(format!("{text}{}\n", this.remark()))
                })
            });
            lines.collect()
        })
    }

    fn specification(&mut self, entry: &Entry, renaming: &mut Renaming) -> Option<String> {
        let (name, meaning) = (&entry.name, renaming.meaning(&entry.meaning));
        let text = match (&entry.meaning, &meaning) {
            (Meaning::Type(old, has_labels), _) => {
                return self.type_specification(name, *old, *has_labels, renaming);
            }
            (Meaning::Module(members), _) => {
                let (items, members) = self.specifications_under(members, renaming);
                self.bind(Space::Module, name, Meaning::Module(members));
                return Some(format!("module {name} : {}", block("sig", &items)));
            }
            (_, Meaning::Function(function)) => {
                self.type_variable = "'a";
                let ty = self.function_type(*function);
                self.type_variable = "_";
                self.value_specification(name, &ty?)
            }
            (_, Meaning::Value(ty)) => format!("val {name} : {}", self.type_text(*ty)?),
            (_, Meaning::Operator(ty)) => format!("val {name} : {ty}"),
            (_, Meaning::Impostor(parameters)) => format!("type {parameters}{name}"),
            (_, Meaning::Set) => format!("module {name} : Set.S with type elt = {}", self.int_type()),
            (_, Meaning::Map) => format!("module {name} : Map.S with type key = {}", self.int_type()),
            _ => return None,
        };
        self.bind(entry.space, name, meaning);
        Some(text)
    }

    fn value_specification(&mut self, name: &str, ty: &str) -> String {
        match self.dice.below(16) {
            12 => format!("val {name} : {ty} [@@deprecated \"old\"]"),
            13 => format!("val {name} : ({ty}) [@note]"),
            // The alias is gone from the signature, so a structure need not have it.
            14 | 15 if !ty.contains("'a") => {
                let (alias, attribute) =
                    (self.unique("old"), self.dice.pick(&["alert \"-deprecated\"", "warning \"-3\""]));
                let value = match self.dice.chance(30) {
                    true => format!("val[@{attribute}] {name} : {alias}"),
                    false => format!("val {name} : {alias} [@@{attribute}]"),
                };
                format!("type {alias} := {ty} [@@deprecated \"old\"]\n{value}")
            }
            _ => format!("val {name} : {ty}"),
        }
    }

    fn type_specification(
        &mut self,
        name: &str,
        old: Ty,
        has_labels: bool,
        renaming: &mut Renaming,
    ) -> Option<String> {
        let new = renaming.ty(old);
        let Ty::One(Element::Named(id)) = old else { return self.equation(name, new, has_labels) };
        if self.dice.chance(40)
            && let Some(equation) = self.equation(name, new, has_labels)
        {
            return Some(equation);
        }
        let declaration = self.declarations[id].clone();
        let is_abstract = !has_labels || self.dice.chance(30);
        let copy = self.declare(Declaration { is_abstract, ..declaration });
        renaming.0.insert(id, Element::Named(copy));
        Some(self.definition(name, copy, None))
    }

    /// The definitions that must come first, the module type, and its members.
    pub fn module_type(&mut self, members: &[Entry], may_define: bool) -> (String, String, Members) {
        let (items, members) = self.specifications(members);
        let form = self.dice.below(if may_define { 9 } else { 4 });
        // `with` removes this type again.
        let constrained = |items: &str| block("sig", &format!("type gone\n{items}"));
        let (definition, usage) = match form {
            0 | 1 => return (String::new(), block("sig", &items), members),
            2 => return (String::new(), block("sig", &format!("include {}", block("sig", &items))), members),
            3 => return (String::new(), constrained(&items) + " with type gone := unit", members),
            4..7 => (block("sig", &items), "{}"),
            7 => (block("sig", &items), "sig include {} end"),
            _ => (constrained(&items), "{} with type gone := unit"),
        };
        let name = self.unique("S");
        self.bind(Space::Module, &name, Meaning::Opaque);
        (format!("module type {name} = {definition}\n"), usage.replace("{}", &name), members)
    }
}
