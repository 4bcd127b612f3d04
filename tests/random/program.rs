//! Writes a whole program from a seed: top-level values, functions, and steps that use them.

use super::catalogue::{CATALOGUE, Form};
use super::code::Code;
use super::expressions::Writer;
use super::scope::{Generator, Role, pick};
use super::types::{Instance, Type};

/// Many rounds vary the data, let collections start everywhere, and expose a damaged constant.
const MAIN: &str = "let main () =
  for round = 0 to 23 do
    (try run round with
     | Stop l -> show (hash_list hash_int l)
     | Failure _ | Invalid_argument _ | Fun.Finally_raised _ -> print_string \"failed \");
    show !trace;
    print_char '\\n'
  done";

#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub ty: Type,
    pub definition: Code,
}

#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    /// Each mentions only those before it. The last is `main`.
    pub items: Vec<Item>,
    /// How many of the first items are in the module `Lib`.
    pub in_library: usize,
}

impl Program {
    pub fn generate(seed: u64) -> Self {
        Self::written_by(Generator::new(seed, &[]), seed)
    }

    pub fn generate_with_base(seed: u64) -> Self {
        Self::written_by(Generator::new(seed, &CATALOGUE.base), seed)
    }

    fn written_by(mut generator: Generator, seed: u64) -> Self {
        let mut items = Vec::new();
        for helper in &CATALOGUE.helpers {
            items.push(generator.fixed(&helper.form.text, &helper.form.signature, helper.definition));
        }
        for index in 0..generator.rng.usize(..3) {
            items.push(generator.top_level_value(format!("top{index}")));
        }
        for index in 0..generator.rng.usize(1..=3) {
            items.push(generator.top_level_function(format!("f{index}")));
        }
        let in_library =
            if generator.chance(40) { 0 } else { generator.rng.usize(CATALOGUE.helpers.len()..=items.len()) };
        items.push(generator.run());
        items.push(generator.fixed("main", &Type::parse("unit -> unit"), MAIN));
        Self { seed, items, in_library }
    }
}

impl Generator {
    fn fixed(&mut self, name: &str, ty: &Type, text: &str) -> Item {
        Item { name: name.into(), ty: ty.clone(), definition: self.atom(&Type::parse("syntax"), text) }
    }

    fn top_level_value(&mut self, name: String) -> Item {
        let ty = self.data_type();
        self.is_top_level = true;
        let definition = self.filled(
            &Type::parse("syntax"),
            format!("let {name} : {ty} = %0"),
            std::slice::from_ref(&ty),
            4,
        );
        self.is_top_level = false;
        self.declare(&name, &ty, Role::Value);
        self.variables.last_mut().unwrap().is_spent = true;
        Item { name, ty, definition }
    }

    fn top_level_function(&mut self, name: String) -> Item {
        let mut subject = self.data_type();
        if matches!(subject.name, "list" | "tree" | "vine") && self.chance(25) {
            subject.arguments[0] = Type::parse("'a");
        }
        let result = match self.rng.u32(..10) {
            0 | 2 => Type::new("*", [subject.clone(), subject.clone()]),
            1 => self.any_type(),
            _ => subject.clone(),
        };
        let size = self.rng.usize(4..14);
        let (form, definition) = self.branch(|this| this.function(&name, &subject, &result, size));
        let ty = form.signature.clone();
        self.functions.push(Form { is_generic: true, ..form });
        Item { name, ty, definition }
    }

    fn run(&mut self) -> Item {
        let definition = self.code(&Type::parse("syntax"), |this| {
            let (round, count) = (this.bind(&Type::parse("int")), this.rng.usize(5..11));
            (format!("let run {round} =\n  %0"), vec![this.steps(count)])
        });
        Item { name: "run".into(), ty: Type::parse("int -> unit"), definition }
    }

    fn steps(&mut self, count: usize) -> Code {
        if count == 0 {
            return self.digests(0);
        }
        self.code(&Type::parse("unit"), |this| {
            let value = this.step();
            let pattern = this.irrefutable(&value.ty);
            (format!("let {pattern} = %0 in\n%1"), vec![value, this.steps(count - 1)])
        })
    }

    /// New data if there is none, or else some work on what there is.
    fn step(&mut self) -> Code {
        let data = self.find(|variable| !variable.ty.is_scalar() && !variable.text.starts_with("top"));
        let Some(index) = data.filter(|_| self.chance(85)) else {
            let ty = self.data_type();
            return self.new_value(&ty);
        };
        if self.chance(35) {
            let function = self.rng.choice(&self.functions).unwrap().clone();
            let element = Type::parse(if self.chance(70) { "int" } else { "int list" });
            let result = function.signature.applied(usize::MAX).1;
            let ty = result.instantiate(&mut Instance::new(), &mut || element.clone());
            return self.call([&function], &ty, 4).expect("the function gives this type");
        }
        let ty = if self.chance(20) { self.any_type() } else { self.variables[index].ty.clone() };
        let size = self.rng.usize(2..12);
        let writers: [(usize, Writer); 6] = [
            (2, |this, ty, size| this.own_call(ty, size / 2)),
            (8, Self::library_call),
            (3, Self::match_expression),
            (1, Self::handler),
            (1, Self::reference_loop),
            (3, |this, ty, size| Some(this.expression(ty, size))),
        ];
        pick(&mut self.rng, writers).unwrap()(self, &ty, size).unwrap_or_else(|| self.expression(&ty, size))
    }

    /// Prints every variable that was not spent, and a few that were.
    fn digests(&mut self, from: usize) -> Code {
        let unit = Type::parse("unit");
        let next =
            (from..self.variables.len()).find(|&i| !self.variables[i].is_spent || self.chance(self.aliasing));
        let Some(index) = next else { return self.atom(&unit, "()") };
        self.code(&unit, |this| ("show $0;\n%1".into(), vec![this.digest(index), this.digests(index + 1)]))
    }
}
