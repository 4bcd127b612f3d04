//! Writes function definitions. Recursion is structural, so every call ends.

use super::catalogue::Form;
use super::code::Code;
use super::matching::Recursion;
use super::scope::{Generator, Role, pick};
use super::types::Type;

impl Generator {
    /// A function that takes a `subject` and perhaps more: how to call it, and its definition.
    pub fn function(&mut self, name: &str, subject: &Type, result: &Type, size: usize) -> (Form, Code) {
        let mut others: Vec<_> = (0..self.rng.usize(..3))
            .map(|_| if self.chance(40) { result.clone() } else { self.any_type() })
            .collect();
        if subject.mentions("'a") {
            others.insert(0, Type::parse("'a"));
        }
        let place = self.rng.usize(..=others.len());
        let mut parameters = others.clone();
        parameters.insert(place, subject.clone());

        let definition = self.code(&Type::parse("syntax"), |this| {
            let mut patterns: Vec<_> = others.iter().map(|ty| this.parameter(ty)).collect();
            if !matches!(subject.name, "list" | "tree" | "vine") || this.chance(25) {
                patterns.insert(place, this.parameter(subject));
                return (
                    format!("let {name} {} =\n  %0", patterns.join(" ")),
                    vec![this.expression(result, size)],
                );
            }
            let mut arguments: Vec<_> = (0..others.len()).map(|index| format!("${index}")).collect();
            arguments.insert(place, "?".into());
            let recursion = Recursion { call: format!("{name} {}", arguments.join(" ")), others };
            let start = if place == patterns.len() && this.chance(50) {
                "function".into()
            } else {
                let whole = this.bind(subject);
                this.variables.last_mut().unwrap().is_spent = true;
                patterns.insert(place, whole.clone());
                format!("match {whole} with")
            };
            let arms = this.arms(subject, result, size, Some(&recursion));
            (format!("let rec {name} {} = {start}\n  %0", patterns.join(" ")), vec![arms])
        });
        let signature = Type::function(&parameters, result);
        (Form { weight: 8, text: name.into(), signature, is_generic: false }, definition)
    }

    fn parameter(&mut self, ty: &Type) -> String {
        let pattern = self.irrefutable(ty);
        if !ty.mentions("'a") && self.chance(30) { format!("({pattern} : {ty})") } else { pattern }
    }

    /// Each part of the subject is visited at most once in a branch.
    pub fn recursive_call(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let calls = self.variables.iter().enumerate().filter_map(|(index, variable)| {
            let Role::Descent { arguments } = variable.role else { return None };
            let (parameters, result) = variable.ty.applied(arguments);
            (!variable.is_spent && result == ty).then_some((1, (index, parameters)))
        });
        let (index, parameters) = pick(&mut self.rng, calls)?;
        self.variables[index].is_spent = true;
        Some(self.filled(ty, self.variables[index].text.clone(), &parameters, size))
    }
}
