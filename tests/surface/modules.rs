//! Modules, functors and their applications, `open` and `include`.

use super::functions::OPERATORS;
use super::program::Generator;
use super::scope::{Entry, Meaning, Members, Space};
use super::text::block;
use super::types::{Declaration, Element, Kind, Renaming, Ty, TypeId};

const MODULE_NAMES: [&str; 3] = ["A", "B", "M"];
/// Modules of Stdlib, and the generator's values that they hide in any version.
const STDLIB: [(&str, &[&str]); 5] = [
    ("List", &["rev", "map", "singleton"]),
    ("Stdlib", &OPERATORS),
    ("Option", &["map"]),
    ("Seq", &["map", "singleton"]),
    ("Array", &["make", "map"]),
];

fn declared_types(members: &[Entry]) -> Vec<TypeId> {
    let types = members.iter().flat_map(|entry| match &entry.meaning {
        Meaning::Type(Ty::One(Element::Named(id)), _) => vec![*id],
        Meaning::Module(members) => declared_types(members),
        _ => Vec::new(),
    });
    types.collect()
}

impl Generator {
    fn structure(&mut self) -> (String, Members) {
        let (items, members) = self.enclosed(|this| this.items(1..=4));
        (block("struct", &items), members)
    }

    fn module_expression(&mut self) -> (String, Members) {
        let existing = match self.dice.below(10) {
            5 | 6 => self.find_module().map(|found| (found.path(), found.what)),
            7.. => self.application(),
            _ => None,
        };
        existing.unwrap_or_else(|| self.structure())
    }

    pub fn module_definition(&mut self) -> Option<String> {
        Some(self.module_binding(true))
    }

    pub fn local_module(&mut self) -> Option<String> {
        Some(self.module_binding(false))
    }

    fn module_binding(&mut self, is_item: bool) -> String {
        let (body, members) = self.module_expression();
        let name = self.name_from(Space::Module, &MODULE_NAMES);
        let form = self.dice.below(10);
        let (text, members) = match form {
            0..4 => (format!("module {name} = {body}"), members),
            4 => {
                // Only a path is sure to have the type of another copy of itself.
                let (path, members) =
                    self.find_module().map_or((None, members), |it| (Some(it.path()), it.what));
                let mut renaming = Renaming::default();
                self.copy_types(declared_types(&members), &mut renaming);
                let text = match path {
                    Some(path) => format!("module {name} : module type of {path} = {path}"),
                    None => format!("module {name} = {body}"),
                };
                (text, renaming.members(&members))
            }
            _ => {
                let (before, signature, members) = self.module_type(&members, is_item);
                let rest = if form == 5 {
                    format!("= ({body} : {signature})")
                } else {
                    format!(": {signature} = {body}")
                };
                (format!("{before}module {name} {rest}"), members)
            }
        };
        self.bind(Space::Module, &name, Meaning::Module(members));
        text
    }

    pub fn collection_module(&mut self) -> Option<String> {
        let (functor, meaning) =
            self.dice.pick(&[("Set", Meaning::Set), ("Set", Meaning::Set), ("Map", Meaning::Map)]);
        let name = self.name_from(Space::Module, &["S", "A"]);
        self.bind(Space::Module, &name, meaning);
        Some(format!("module {name} = {functor}.Make (Int)"))
    }

    /// A `List` that has all of Stdlib's, but not with the same meaning.
    pub fn own_list_module(&mut self) -> Option<String> {
        let change = self.dice.pick(&["let rev l = l", "let map f l = rev_map f l", ""]);
        let signature = self.dice.pick(&[
            "",
            " : module type of List",
            " : sig include module type of struct include List end end",
        ]);
        (!self.is_taken(Space::Module, "List")).then(|| {
            self.bind(Space::Module, "List", Meaning::Opaque);
            format!("module List{signature} = struct include List {change} end")
        })
    }

    /// A functor over a type of elements, and an application of it.
    pub fn functor_definition(&mut self) -> Option<String> {
        let (name, int) = (self.name_from(Space::Module, &["F", "G"]), self.int_type());
        // The parameter needs only a number among the types.
        let (kind, element, labels) = (Kind::Level, Element::Int, Vec::new());
        let id = self.declare(Declaration { kind, element, labels, inline: false, is_abstract: true });
        self.parameters.push(id);
        let (body, members) = self.structure();
        self.parameters.pop();
        self.bind(Space::Module, &name, Meaning::Functor { own: id..self.declarations.len(), members });
        let parameter = format!("(X{id} : sig type t val of_int : {int} -> t val next : t -> t end)");
        let definition = match self.dice.chance(25) {
            true => format!("module {name} = functor {parameter} -> {body}"),
            false => format!("module {name} {parameter} = {body}"),
        };
        Some(format!("{definition}\n{}", self.applied_module()?))
    }

    pub fn applied_module(&mut self) -> Option<String> {
        let (application, members) = self.application()?;
        let name = self.name_from(Space::Module, &MODULE_NAMES);
        self.bind(Space::Module, &name, Meaning::Module(members));
        Some(format!("module {name} = {application}"))
    }

    fn application(&mut self) -> Option<(String, Members)> {
        let functor = self.find(|meaning| match meaning {
            Meaning::Functor { own, members } => Some((own.clone(), members.clone())),
            _ => None,
        })?;
        let (element, argument) = self.dice.pick(&[
            (Element::Int, "struct type t = Int.t let of_int i = i let next i = i + 1 end"),
            (Element::Text, "struct type t = string let of_int = string_of_int let next s = s ^ \"b\" end"),
            (Element::Float, "struct type t = float let of_int = float_of_int let next x = x *. 2. end"),
        ]);
        let (own, members) = &functor.what;
        let mut renaming = Renaming([(own.start, element)].into());
        self.copy_types(own.clone().skip(1), &mut renaming);
        Some((format!("{} ({argument})", functor.path()), renaming.members(members)))
    }

    /// A functor whose parameter is an existing module seen through a signature, and its application.
    pub fn functor_over_module(&mut self) -> Option<String> {
        let argument = self.find_module()?;
        let (before, signature, seen) = self.module_type(&argument.what, true);
        let (functor, parameter) = (self.unique("H"), self.unique("P"));
        let (body, members) = self.scoped(|this| {
            this.bind(Space::Module, &parameter, Meaning::Module(seen));
            this.structure()
        });
        self.bind(Space::Module, &functor, Meaning::Opaque);
        let name = self.name_from(Space::Module, &MODULE_NAMES);
        self.bind(Space::Module, &name, Meaning::Module(members));
        let argument = argument.path();
        Some(format!(
            "{before}module {functor} ({parameter} : {signature}) = {body}\nmodule {name} = {functor} ({argument})"
        ))
    }

    /// Opens a module, and gives its path.
    pub fn opened(&mut self) -> Option<String> {
        if let Some(module) = self.find_module().filter(|_| !self.dice.chance(20)) {
            self.open(&module.what);
            return Some(module.path());
        }
        let (module, values) = self.dice.pick(&STDLIB);
        values.iter().for_each(|name| self.hide(Space::Value, name));
        self.hide(Space::Type, "t");
        if module == "Seq" {
            self.hide(Space::Labels, &format!("{:?}", Kind::Chain));
        }
        Some(module.into())
    }

    pub fn open_item(&mut self) -> Option<String> {
        if self.dice.chance(15) {
            let (definition, members) = self.enclosed(Self::function_definition);
            self.open(&members);
            return Some(format!("open {}", block("struct", &definition?)));
        }
        Some(format!("open{} {}", if self.dice.chance(15) { "!" } else { "" }, self.opened()?))
    }

    /// A module of operators, opened at once.
    pub fn operator_module(&mut self) -> Option<String> {
        let (definition, members) = self.enclosed(Self::operator_definition);
        let name = self.unique("Ops");
        self.bind(Space::Module, &name, Meaning::Module(members.clone()));
        self.open(&members);
        Some(format!("module {name} = struct {} end\nopen {name}", definition?))
    }

    pub fn include_item(&mut self) -> Option<String> {
        let (mut body, mut members) = self.module_expression();
        if self.dice.chance(30) {
            let (_, signature, seen) = self.module_type(&members, false);
            (body, members) = (format!("({body} : {signature})"), seen);
        }
        if members.iter().any(|entry| self.is_taken(entry.space, &entry.name)) {
            return None;
        }
        self.scope.extend(members.iter().cloned());
        Some(format!("include {body}"))
    }
}
