//! Writes a whole program: `main.ml`, and often a `lib.ml` that may have an interface.

use super::attributes::Hushed;
use super::dice::{Choices, Dice};
use super::functions::Function;
use super::scope::{Entry, Meaning, Members, Space};
use super::types::{Declaration, Element, INT, INTS, Kind, Ty, TypeId, named};
use crate::support::files::Files;
use std::ops::RangeInclusive;

/// A hash shows the tags and fields of any value, and ends on a cycle too.
const SHOW: &str = "let show x = Printf.printf \"%d \" (Hashtbl.hash_param 200 200 x)\n";
/// Beyond this many scopes no module is defined.
const DEEPEST_MODULE: usize = 5;

#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    pub choices: Choices,
    /// The name and the text of each file, in the order of compilation.
    pub sources: Vec<(&'static str, String)>,
}

pub struct Generator {
    pub dice: Dice,
    pub scope: Vec<Entry>,
    /// Where the innermost structure starts in the scope.
    pub structure_start: usize,
    pub declarations: Vec<Declaration>,
    /// The parameters of the enclosing functors.
    pub parameters: Vec<TypeId>,
    pub hushed: Option<Hushed>,
    /// How the variable of a polymorphic function is written here.
    pub type_variable: &'static str,
    pub unit: &'static str,
    pub depth: usize,
    pub expression_depth: usize,
    pub counter: usize,
}

impl Program {
    pub fn generate(seed: u64) -> Self {
        Self::write(seed, Dice::seeded(seed))
    }

    pub fn with_choices(&self, choices: Choices) -> Self {
        Self::write(self.seed, Dice::replaying(choices))
    }

    fn write(seed: u64, dice: Dice) -> Self {
        let mut generator = Generator {
            dice,
            scope: Vec::new(),
            structure_start: 0,
            declarations: Vec::new(),
            parameters: Vec::new(),
            hushed: None,
            type_variable: "_",
            unit: "lib",
            depth: 0,
            expression_depth: 0,
            counter: 0,
        };
        let mut sources = generator.part(Generator::library);
        sources.push(("main.ml", generator.compilation_unit("main", 3..=6, 2..=4).0));
        Self { seed, choices: generator.dice.record(), sources }
    }

    pub fn files(&self) -> Files {
        self.sources.iter().fold(Files::default(), |files, (name, text)| files.with(name, text))
    }

    pub fn size(&self) -> usize {
        self.sources.iter().map(|(_, text)| text.len()).sum()
    }
}

impl Generator {
    /// Keeps the choices of `write` together.
    pub fn part<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.dice.enter();
        let result = write(self);
        self.dice.leave();
        result
    }

    fn library(&mut self) -> Vec<(&'static str, String)> {
        if !self.dice.chance(30) {
            return Vec::new();
        }
        let (text, mut members) = self.compilation_unit("lib", 2..=4, 0..=1);
        let mut sources = vec![("lib.ml", text)];
        if self.dice.chance(65) {
            let interface;
            (interface, members) = self.specifications(&members);
            sources.insert(0, ("lib.mli", interface));
        }
        self.bind(Space::Module, "Lib", Meaning::Module(members));
        sources
    }

    fn compilation_unit(
        &mut self,
        unit: &'static str,
        items: RangeInclusive<usize>,
        statements: RangeInclusive<usize>,
    ) -> (String, Members) {
        self.unit = unit;
        let old = self.old_module();
        let (text, members) = self.enclosed(|this| {
            this.bind(Space::Value, "show", Meaning::Opaque);
            this.bind(Space::Module, &old, Meaning::Opaque);
            this.items(items) + &this.repeated(statements, Self::statement)
        });
        let old = if text.contains(&old) { self.old_module_definition() } else { String::new() };
        let closures = self.part(|this| (unit == "main" && this.dice.chance(50)).then(|| this.closures()));
        (format!("{SHOW}{}{old}{text}", closures.unwrap_or_default()), members)
    }

    pub fn items(&mut self, count: RangeInclusive<usize>) -> String {
        self.repeated(count, Self::item)
    }

    /// An item that can't be written where it is leaves no trace.
    fn repeated(&mut self, count: RangeInclusive<usize>, write: fn(&mut Self) -> Option<String>) -> String {
        self.part(|this| {
            let items = (0..this.dice.count(count)).filter_map(|_| {
                this.part(|this| {
                    let (known, item) = (this.scope.len(), write(this));
                    if item.is_none() {
                        this.scope.truncate(known);
                    }
                    Some(item? + "\n")
                })
            });
            items.collect()
        })
    }

    fn item(&mut self) -> Option<String> {
        let kinds = if self.depth < DEEPEST_MODULE { 80 } else { 56 };
        match self.dice.below(kinds) {
            0..20 => Some(self.function_definition()? + self.remark()),
            20..28 => self.statement(),
            28..38 => self.type_with_functions(),
            38..41 => self.type_alias(),
            41..43 => self.impostor(),
            43..45 => self.function_alias(),
            45 => self.constant_definition(),
            46 => self.operator_definition(),
            47..49 => self.operator_module(),
            49..53 => self.open_item(),
            53 => Some(format!("[@@@{}]", self.hush())),
            54 if self.dice.chance(30) => self.own_list_module(),
            54 => self.collection_module(),
            55..57 => self.applied_module(),
            57..71 => self.module_definition(),
            71..75 => self.functor_definition(),
            75..77 => self.functor_over_module(),
            _ => self.include_item(),
        }
    }

    /// A type is of use only with a function that makes its cells, and one that takes them apart.
    fn type_with_functions(&mut self) -> Option<String> {
        let mut text = self.type_definition()?;
        let id = self.declarations.len() - 1;
        let functions = match self.declarations[id].kind {
            Kind::Level | Kind::Gadt => {
                let list = Ty::List(Element::Named(id));
                [Function::plain(INT, list), Function::plain(list, INTS)]
            }
            _ => [Function::plain(INT, named(id)), Function::plain(named(id), named(id))],
        };
        for function in functions {
            if let Some(definition) = self.part(|this| this.dice.chance(85).then(|| this.define(function))?) {
                text += &format!("\n{definition}");
            }
        }
        Some(text)
    }
}
