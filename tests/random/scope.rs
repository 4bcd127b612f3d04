//! The generator's state: its source of chance, and what the code being written may mention.

use super::catalogue::Form;
use super::code::Code;
use super::types::Type;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Value,
    /// The text is `!name`.
    Reference,
    /// The text is the template of a recursive call on a strict part of the subject.
    Descent {
        arguments: usize,
    },
}

#[derive(Clone)]
pub struct Variable {
    pub text: String,
    pub ty: Type,
    pub role: Role,
    /// A variable is seldom mentioned again once it is spent, so that most values die.
    pub is_spent: bool,
}

pub struct Generator {
    pub rng: Rng,
    pub variables: Vec<Variable>,
    pub functions: Vec<Form>,
    /// What it may call beyond Stdlib.
    pub installed: &'static [Form],
    /// Top-level values are computed when a whole batch starts, so they must be cheap and can't raise.
    pub is_top_level: bool,
    /// How often, in percent, a spent variable is a candidate all the same.
    pub aliasing: u32,
    /// The data that this program is mostly about.
    pub theme: Vec<Type>,
    pub next_variable: usize,
}

const DATA: [(usize, &str); 22] = [
    (14, "int list"),
    (8, "int tree"),
    (3, "int list list"),
    (3, "(int * int) list"),
    (2, "(int * int list) list"),
    (3, "int list * int list"),
    (1, "int tree * int"),
    (2, "int list option"),
    (2, "int list tree"),
    (1, "int tree list"),
    (4, "int vine"),
    (1, "int list vine"),
    (1, "float list"),
    (1, "(float * float) list"),
    (2, "item"),
    (2, "item list"),
    (1, "point"),
    (2, "point list"),
    (2, "Ints.t"),
    (2, "int list Table.t"),
    (1, "int Table.t"),
    (2, "int option list"),
];

impl Generator {
    pub fn new(seed: u64, installed: &'static [Form]) -> Self {
        let mut rng = Rng::with_seed(seed);
        let theme = (0..rng.usize(1..=3)).map(|_| Type::parse(pick(&mut rng, DATA).unwrap())).collect();
        let aliasing = rng.u32(3..30);
        let (variables, functions) = (Vec::new(), Vec::new());
        Self { rng, variables, functions, installed, is_top_level: false, aliasing, theme, next_variable: 0 }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn data_type(&mut self) -> Type {
        let ty = self.rng.choice(&self.theme).unwrap().clone();
        match self.rng.choice(&ty.arguments) {
            Some(part) if !part.is_scalar() && self.chance(25) => part.clone(),
            _ => ty,
        }
    }

    pub fn any_type(&mut self) -> Type {
        match self.rng.u32(..10) {
            0..3 => Type::parse("int"),
            3 => {
                let data = self.data_type();
                let parameter = if self.chance(50) { data.clone() } else { Type::parse("int") };
                Type::function(&[parameter], &data)
            }
            _ => self.data_type(),
        }
    }

    pub fn fresh_name(&mut self) -> String {
        self.next_variable += 1;
        format!("v{}", self.next_variable - 1)
    }

    pub fn declare(&mut self, text: &str, ty: &Type, role: Role) {
        self.variables.push(Variable { text: text.into(), ty: ty.clone(), role, is_spent: false });
    }

    pub fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh_name();
        self.declare(&name, ty, Role::Value);
        name
    }

    /// The position of a variable that passes `test`. Recent ones are likelier.
    pub fn find(&mut self, test: impl Fn(&Variable) -> bool) -> Option<usize> {
        let aliases = self.chance(self.aliasing);
        let candidates = self.variables.iter().enumerate().filter(|(_, variable)| {
            (aliases || !variable.is_spent)
                && !matches!(variable.role, Role::Descent { .. })
                && test(variable)
        });
        pick(&mut self.rng, candidates.map(|(index, _)| ((index + 1).pow(2), index)))
    }

    pub fn spend(&mut self, index: usize) -> Code {
        let variable = &mut self.variables[index];
        variable.is_spent = !variable.ty.is_scalar() && variable.role != Role::Reference;
        let (ty, text) = (variable.ty.clone(), variable.text.clone());
        self.atom(&ty, text)
    }

    pub fn atom(&mut self, ty: &Type, text: impl Into<String>) -> Code {
        self.code(ty, |_| (text.into(), Vec::new()))
    }

    /// Makes code of a template and its children. What `write` binds goes out of scope afterwards.
    pub fn code(&mut self, ty: &Type, write: impl FnOnce(&mut Self) -> (String, Vec<Code>)) -> Code {
        let (first_variable, variables, functions) =
            (self.next_variable, self.variables.len(), self.functions.len());
        let (template, children) = write(self);
        self.variables.truncate(variables);
        self.functions.truncate(functions);
        Code { ty: ty.clone(), template, children, first_variable }
    }

    /// Writes one branch among several: what it spends is still there for the next.
    pub fn branch<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.variables.clone();
        let written = write(self);
        self.variables = before;
        written
    }
}

pub fn pick<T>(rng: &mut Rng, weighted: impl IntoIterator<Item = (usize, T)>) -> Option<T> {
    let (mut total, mut chosen) = (0, None);
    for (weight, candidate) in weighted {
        total += weight;
        if weight > 0 && rng.usize(..total) < weight {
            chosen = Some(candidate);
        }
    }
    chosen
}
