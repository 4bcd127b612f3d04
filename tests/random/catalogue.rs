//! The fixed pieces that programs are made of, read from `forms.txt` and `helpers.ml`.

use super::types::{Instance, Type};
use std::sync::LazyLock;

/// A function, or a template whose children are the parameters of `signature`.
#[derive(Clone)]
pub struct Form {
    pub weight: usize,
    pub text: String,
    pub signature: Type,
    /// If not, the variables in `signature` are those of the enclosing function.
    pub is_generic: bool,
}

pub struct Helper {
    pub form: Form,
    pub definition: &'static str,
}

pub struct Catalogue {
    /// Each is both an expression and a pattern. Together they cover their types.
    pub constructors: Vec<Form>,
    /// Patterns whose children must be variables.
    pub alternatives: Vec<Form>,
    /// They neither raise nor have effects.
    pub pure: Vec<Form>,
    pub effects: Vec<Form>,
    /// Calls of the installed library Base, which only some programs link.
    pub base: Vec<Form>,
    pub helpers: Vec<Helper>,
}

pub static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue {
    constructors: section("constructors"),
    alternatives: section("alternatives"),
    pure: section("pure"),
    effects: section("effects"),
    base: section("base"),
    helpers: include_str!("helpers.ml").split("\n\n").skip(1).map(helper).collect(),
});

fn section(name: &str) -> Vec<Form> {
    let lines = include_str!("forms.txt").lines().skip_while(|line| *line != format!("[{name}]")).skip(1);
    lines.take_while(|line| !line.starts_with('[')).filter(|line| !line.is_empty()).map(Form::parse).collect()
}

fn helper(paragraph: &'static str) -> Helper {
    let (header, definition) = paragraph.split_once(" *)\n").expect("a helper starts with a comment");
    Helper { form: Form::parse(header.trim_start_matches("(* ")), definition: definition.trim_end() }
}

impl Form {
    fn parse(line: &'static str) -> Self {
        let (weight, rest) = line.split_once(' ').expect("a form starts with its weight");
        let (text, signature) = rest.rsplit_once(" : ").expect("a form ends with its type");
        let weight = weight.parse().expect("a weight is a number");
        Self { weight, text: text.into(), signature: Type::parse(signature), is_generic: true }
    }

    pub fn is_name(&self) -> bool {
        self.text.chars().all(|character| super::code::is_in_word(character) || character == '.')
    }

    /// The ways to get a `wanted`: the number of arguments, and what that settles of the signature.
    pub fn uses(&self, wanted: &Type) -> Vec<(usize, Instance)> {
        let arity = self.signature.arity();
        let counts = if self.is_name() && wanted.name == "->" { 0 } else { arity }..=arity;
        let uses = counts.filter_map(|count| {
            let (result, mut instance) = (self.signature.applied(count).1, Instance::new());
            let fits = if self.is_generic { result.matches(wanted, &mut instance) } else { result == wanted };
            fits.then_some((count, instance))
        });
        uses.collect()
    }

    pub fn template(&self, count: usize) -> String {
        let arguments = (0..count).filter(|_| self.is_name()).map(|index| format!(" ${index}"));
        self.text.clone() + &arguments.collect::<String>()
    }
}
