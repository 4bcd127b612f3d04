//! Writes an expression of a given type. `size` is roughly the number of nodes that it may have.

use super::catalogue::{CATALOGUE, Form};
use super::code::Code;
use super::scope::{Generator, Role, pick};
use super::types::{Instance, Type};

/// One way to write an expression, which may not suit the type or the scope.
pub type Writer = fn(&mut Generator, &Type, usize) -> Option<Code>;

impl Generator {
    pub fn expression(&mut self, ty: &Type, size: usize) -> Code {
        if self.chance(70)
            && let Some(call) = self.recursive_call(ty, size)
        {
            return call;
        }
        if size <= 1 {
            return self.leaf(ty);
        }
        let control = usize::from(size > 3 && !self.is_top_level);
        let writers: [(usize, Writer); 13] = [
            (if ty.name == "->" { 90 } else { 0 }, Self::lambda),
            (if ty.is_scalar() { 25 } else { 6 }, |this, ty, _| this.variable(ty)),
            (30, Self::library_call),
            (24, Self::own_call),
            (12, Self::construction),
            (if ty.name == "int" { 20 } else { 0 }, |this, _, _| this.reading()),
            (16 * control, Self::match_expression),
            (9 * control, Self::binding),
            (5 * control, Self::conditional),
            (3 * control, Self::handler),
            (2 * control, Self::reference_loop),
            (6 * control, Self::assignment),
            (2 * control, Self::local_function),
        ];
        loop {
            if let Some(code) = pick(&mut self.rng, writers).unwrap()(self, ty, size) {
                return code;
            }
            if self.chance(10) {
                return self.leaf(ty);
            }
        }
    }

    fn variable(&mut self, ty: &Type) -> Option<Code> {
        self.find(|variable| variable.ty == *ty).map(|index| self.spend(index))
    }

    pub fn leaf(&mut self, ty: &Type) -> Code {
        let is_literal = ty.is_scalar() && self.chance(15);
        if !is_literal && let Some(variable) = self.variable(ty) {
            return variable;
        }
        self.new_value(ty)
    }

    /// A constant, or data built at run time.
    pub fn new_value(&mut self, ty: &Type) -> Code {
        let (int, digit) = (Type::parse("int"), self.rng.u32(..7));
        let elements = || Type::function(std::slice::from_ref(&int), &ty.arguments[0]);
        let (template, parameters) = match ty.name {
            "int" => (digit.to_string(), vec![]),
            "float" if self.chance(60) => ("float_of_int $0".into(), vec![int]),
            "float" => (format!("{digit}.5"), vec![]),
            "bool" => (format!("#0 < {digit}"), vec![int]),
            "list" | "tree" | "vine" if self.chance(15) => return self.construction(ty, 0).unwrap(),
            "list" if ty.arguments[0] == int && digit < 2 => ("numbers (#0 land 7) $1".into(), vec![int; 2]),
            "tree" if digit < 2 => ("grow (#0 land 7) $1".into(), vec![int.clone(), elements()]),
            "list" if ty.arguments[0] == int => (format!("numbers {} $0", digit + 1), vec![int]),
            "list" => (format!("tabulate {} $0", digit / 2 + 2), vec![elements()]),
            "tree" => (format!("grow {} $0", digit + 1), vec![elements()]),
            "vine" => (format!("climb {} $0", digit + 1), vec![elements()]),
            "Ints.t" => {
                ("List.fold_left (fun set x -> Ints.add x set) Ints.empty (numbers 6 $0)".into(), vec![int])
            }
            "Table.t" => (
                "List.fold_left (fun table key -> Table.add key ($0 key) table) Table.empty (numbers 5 $1)"
                    .into(),
                vec![elements(), int],
            ),
            "->" => return self.lambda(ty, 1).unwrap(),
            _ if ty.is_variable() => {
                let parameter = self.variables.iter().rposition(|v| v.ty == *ty && v.role == Role::Value);
                return self.spend(parameter.expect("a polymorphic function takes a value of its variable"));
            }
            _ => return self.construction(ty, 0).unwrap(),
        };
        self.filled(ty, template, &parameters, 0)
    }

    /// A template with random children, which share `size`.
    pub fn filled(&mut self, ty: &Type, template: String, parameters: &[Type], size: usize) -> Code {
        self.code(ty, |this| (template, this.operands(parameters, size)))
    }

    pub fn operands(&mut self, types: &[Type], size: usize) -> Vec<Code> {
        let share = size.saturating_sub(1) / types.len().max(1);
        // Data comes first, or a function argument would spend the variables that are at hand.
        let mut order: Vec<_> = (0..types.len()).collect();
        self.rng.shuffle(&mut order);
        order.sort_by_key(|&index| (types[index].name == "->", types[index].is_scalar()));
        let mut operands = Vec::new();
        for index in order {
            let size = self.rng.usize(share / 2..=share + 1).min(size.saturating_sub(1));
            operands.push((index, self.expression(&types[index], size)));
        }
        operands.sort_by_key(|(index, _)| *index);
        operands.into_iter().map(|(_, operand)| operand).collect()
    }

    /// One of the forms that can give a `ty`, as a template and the types of its children.
    pub fn choose_form<'f>(
        &mut self,
        forms: impl IntoIterator<Item = &'f Form>,
        ty: &Type,
    ) -> Option<(String, Vec<Type>)> {
        let uses = forms.into_iter().flat_map(|form| form.uses(ty).into_iter().map(move |way| (form, way)));
        let weighted = uses.map(|(form, (count, instance))| {
            let gives_anything = form.signature.applied(count).1.is_variable();
            (form.weight * if gives_anything { 1 } else { 2 }, (form, count, instance))
        });
        let (form, count, instance) = pick(&mut self.rng, weighted)?;
        let parameters = form.signature.applied(count).0;
        Some((
            form.template(count),
            if form.is_generic { self.settle(&parameters, instance) } else { parameters },
        ))
    }

    /// Chooses the remaining type variables, if possible so that variables in scope fit.
    fn settle(&mut self, parameters: &[Type], mut instance: Instance) -> Vec<Type> {
        for parameter in parameters.iter().filter(|parameter| parameter.name != "->") {
            if let Some(index) = self.find(|variable| parameter.matches(&variable.ty, &mut instance.clone()))
            {
                parameter.matches(&self.variables[index].ty, &mut instance);
            }
        }
        let mut choose = || if self.chance(70) { Type::parse("int") } else { self.data_type() };
        parameters.iter().map(|parameter| parameter.instantiate(&mut instance, &mut choose)).collect()
    }

    pub fn call<'f>(
        &mut self,
        forms: impl IntoIterator<Item = &'f Form>,
        ty: &Type,
        size: usize,
    ) -> Option<Code> {
        let (template, parameters) = self.choose_form(forms, ty)?;
        Some(self.filled(ty, template, &parameters, size))
    }

    fn construction(&mut self, ty: &Type, size: usize) -> Option<Code> {
        self.call(&CATALOGUE.constructors, ty, size)
    }

    pub fn library_call(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let effects = if self.is_top_level { &[][..] } else { &CATALOGUE.effects };
        let helpers = CATALOGUE.helpers.iter().map(|helper| &helper.form);
        self.call(CATALOGUE.pure.iter().chain(effects).chain(helpers).chain(self.installed), ty, size)
    }

    /// Calls a generated function, or a closure in a variable.
    pub fn own_call(&mut self, ty: &Type, size: usize) -> Option<Code> {
        if self.is_top_level {
            return None;
        }
        let closures = self
            .variables
            .iter()
            .filter(|v| v.ty.name == "->" && v.role == Role::Value)
            .map(|v| Form { weight: 8, text: v.text.clone(), signature: v.ty.clone(), is_generic: false });
        let forms: Vec<_> = closures.chain(self.functions.iter().cloned()).collect();
        self.call(&forms, ty, size)
    }

    pub fn digest(&mut self, index: usize) -> Code {
        let (ty, text) = (self.variables[index].ty.clone(), self.variables[index].text.clone());
        self.atom(&Type::parse("int"), format!("{} {text}", ty.digest()))
    }

    /// Reads a variable without spending it.
    fn reading(&mut self) -> Option<Code> {
        let index = self.find(|variable| !variable.ty.is_scalar() && !variable.ty.mentions("->"))?;
        Some(self.digest(index))
    }

    fn lambda(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let (parameters, result) = ty.applied(if self.chance(85) { usize::MAX } else { 1 });
        Some(self.code(ty, |this| match &parameters[..] {
            [parameter] if size > 2 && Self::can_match(parameter) && this.chance(40) => {
                ("function\n%0".into(), vec![this.arms(parameter, result, size, None)])
            }
            _ => {
                let patterns: Vec<_> = parameters.iter().map(|ty| this.irrefutable(ty)).collect();
                (format!("fun {} -> %0", patterns.join(" ")), vec![this.expression(result, size)])
            }
        }))
    }

    fn binding(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let bound = if self.chance(40) { ty.clone() } else { self.any_type() };
        Some(self.code(ty, |this| {
            let value = this.expression(&bound, size / 2);
            if this.chance(15) {
                let other = this.expression(ty, size / 3);
                let (first, second) = (this.irrefutable(&bound), this.irrefutable(ty));
                let template = format!("let {first} = %0 and {second} = %1 in\n%2");
                return (template, vec![value, other, this.expression(ty, size / 2)]);
            }
            let pattern = this.irrefutable(&bound);
            (format!("let {pattern} = %0 in\n%1"), vec![value, this.expression(ty, size / 2)])
        }))
    }

    fn conditional(&mut self, ty: &Type, size: usize) -> Option<Code> {
        Some(self.code(ty, |this| {
            let test = this.expression(&Type::parse("bool"), 3);
            let first = this.branch(|this| this.expression(ty, size / 2));
            ("if ^0 then ^1 else ^2".into(), vec![test, first, this.expression(ty, size / 2)])
        }))
    }

    /// The handler may read what the body has spent, and the body may raise after its work.
    pub fn handler(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let (int, list) = (Type::parse("int"), Type::parse("int list"));
        Some(self.code(ty, |this| {
            let body = this.branch(|this| {
                this.code(ty, |this| {
                    let work = this.expression(ty, size * 2 / 3);
                    let (test, payload, name) = (this.leaf(&int), this.leaf(&list), this.fresh_name());
                    let template =
                        format!("let {name} = %0 in\nif #1 land 1 = 0 then raise (Stop $2) else {name}");
                    if this.chance(60) {
                        (template, vec![work, test, payload])
                    } else {
                        ("%0".into(), vec![work])
                    }
                })
            });
            let failed = this.branch(|this| this.leaf(ty));
            let (result, payload) = (this.fresh_name(), this.bind(&list));
            let mut children = vec![body, this.branch(|this| this.expression(ty, size / 3)), failed];
            if this.chance(65) {
                return (
                    format!("try %0 with Stop {payload} -> ^1 | Failure _ | Invalid_argument _ -> ^2"),
                    children,
                );
            }
            this.variables.pop();
            this.declare(&result, ty, Role::Value);
            children[2] = this.expression(ty, size / 3);
            (format!("match ^0 with exception Stop {payload} -> ^1 | {result} -> ^2"), children)
        }))
    }

    /// A ref never holds a function, which could tie a knot and run for ever.
    pub fn reference_loop(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let held = if ty.mentions("->") || self.chance(20) { self.data_type() } else { ty.clone() };
        Some(self.code(ty, |this| {
            let (start, name) = (this.expression(&held, size / 4), this.fresh_name());
            this.declare(&format!("!{name}"), &held, Role::Reference);
            let (counter, step) = this.branch(|this| {
                (this.bind(&Type::parse("int")), this.expression(&held, size / 2 + 1))
            });
            let repeat = if this.chance(70) {
                format!("for {counter} = 1 to 3 do {name} := ^1 done")
            } else {
                format!(
                    "let left = ref 2 in\nwhile !left > 0 do let {counter} = !left in decr left; {name} := ^1 done"
                )
            };
            (format!("let {name} = ref $0 in\n{repeat};\n%2"), vec![start, step, this.expression(ty, size / 4)])
        }))
    }

    fn assignment(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let index = self.find(|variable| variable.role == Role::Reference)?;
        let target = self.variables[index].clone();
        Some(self.filled(ty, format!("{} := ^0; %1", &target.text[1..]), &[target.ty, ty.clone()], size))
    }

    fn local_function(&mut self, ty: &Type, size: usize) -> Option<Code> {
        Some(self.code(ty, |this| {
            let (name, subject) = (this.fresh_name(), this.data_type());
            let (form, definition) = this.function(&name, &subject, ty, size);
            let call = this.call([&form], ty, size / 3).expect("the function gives this type");
            ("%0 in\n%1".into(), vec![definition, call])
        }))
    }
}
