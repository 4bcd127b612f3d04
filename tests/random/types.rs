//! The types of generated programs, read from and printed in OCaml's syntax.

use std::collections::BTreeMap;
use std::fmt;

/// A type constructor with its arguments. `->` and `*` take two, and a variable such as `'a` none.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Type {
    pub name: &'static str,
    pub arguments: Vec<Type>,
}

/// What the variables of a signature stand for at one use.
pub type Instance = BTreeMap<&'static str, Type>;

impl Type {
    pub fn new(name: &'static str, arguments: impl Into<Vec<Self>>) -> Self {
        Self { name, arguments: arguments.into() }
    }

    pub fn parse(text: &'static str) -> Self {
        let text = text.trim();
        for operator in ["->", "*"] {
            if let Some(at) = outside_brackets(text, operator).next() {
                let (left, right) = (&text[..at], &text[at + operator.len()..]);
                return Self::new(operator, [Self::parse(left), Self::parse(right)]);
            }
        }
        match (outside_brackets(text, " ").last(), text.strip_prefix('(')) {
            (Some(at), _) => Self::new(&text[at + 1..], [Self::parse(&text[..at])]),
            (None, Some(inner)) => Self::parse(&inner[..inner.len() - 1]),
            (None, None) => Self::new(text, []),
        }
    }

    pub fn function(parameters: &[Self], result: &Self) -> Self {
        parameters
            .iter()
            .rfold(result.clone(), |result, parameter| Self::new("->", [parameter.clone(), result]))
    }

    /// The first parameters, at most `count`, and the type that is left after them.
    pub fn applied(&self, count: usize) -> (Vec<Self>, &Self) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while result.name == "->" && parameters.len() < count {
            parameters.push(result.arguments[0].clone());
            result = &result.arguments[1];
        }
        (parameters, result)
    }

    pub fn arity(&self) -> usize {
        self.applied(usize::MAX).0.len()
    }

    pub fn is_variable(&self) -> bool {
        self.name.starts_with('\'')
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self.name, "int" | "bool" | "float" | "unit")
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.name == name || self.arguments.iter().any(|argument| argument.mentions(name))
    }

    /// Extends `instance` so that this becomes `target`, whose own variables are fixed.
    pub fn matches(&self, target: &Self, instance: &mut Instance) -> bool {
        if self.is_variable() {
            return instance.entry(self.name).or_insert_with(|| target.clone()) == target;
        }
        self.name == target.name
            && std::iter::zip(&self.arguments, &target.arguments)
                .all(|(own, other)| own.matches(other, instance))
    }

    /// Replaces each variable, asking `choose` for those that `instance` lacks.
    pub fn instantiate(&self, instance: &mut Instance, choose: &mut impl FnMut() -> Self) -> Self {
        if self.is_variable() {
            return instance.entry(self.name).or_insert_with(choose).clone();
        }
        let arguments = self.arguments.iter().map(|argument| argument.instantiate(instance, choose));
        Self { name: self.name, arguments: arguments.collect() }
    }

    /// The simplest expression of this type. A type variable has none.
    pub fn simplest(&self) -> Option<String> {
        let inner = |index: usize| self.arguments[index].simplest();
        Some(match self.name {
            "unit" => "()".into(),
            "int" => "0".into(),
            "bool" => "true".into(),
            "float" => "0.".into(),
            "list" => "[]".into(),
            "option" => "None".into(),
            "tree" => "Leaf".into(),
            "vine" => "`Bud".into(),
            "item" => "{ id = 0; mass = 0.; tags = [] }".into(),
            "point" => "{ px = 0.; py = 0. }".into(),
            "Ints.t" => "Ints.empty".into(),
            "Table.t" => "Table.empty".into(),
            "*" => format!("({}, {})", inner(0)?, inner(1)?),
            "->" => format!("(fun _ -> {})", inner(1)?),
            _ => return None,
        })
    }

    /// A function from this type to `int` that reads all of its argument.
    pub fn digest(&self) -> String {
        let inner = |index: usize| match self.arguments[index].digest() {
            name if !name.contains(' ') => name,
            call => format!("(fun part -> {call} part)"),
        };
        match self.name {
            "int" | "bool" | "float" | "item" | "point" => format!("hash_{}", self.name),
            "list" | "option" | "tree" | "vine" => format!("hash_{} {}", self.name, inner(0)),
            "Ints.t" => "hash_set".into(),
            "Table.t" => format!("hash_table {}", inner(0)),
            "*" => format!("hash_pair {} {}", inner(0), inner(1)),
            "->" => match self.arguments[0].simplest() {
                Some(argument) => format!("hash_call {argument} {}", inner(1)),
                None => "hash_unknown".into(),
            },
            _ => "hash_unknown".into(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        match &self.arguments[..] {
            [left, right] => write!(output, "({left} {} {right})", self.name),
            [argument] => write!(output, "{argument} {}", self.name),
            _ => output.write_str(self.name),
        }
    }
}

/// The places where `wanted` stands in `text`, outside all brackets.
pub fn outside_brackets(text: &str, wanted: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    text.char_indices().filter_map(move |(at, character)| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        (depth == 0 && text[at..].starts_with(wanted)).then_some(at)
    })
}
