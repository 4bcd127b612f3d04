//! Items that call the functions and print what they give.

use super::functions::{Function, Takes};
use super::program::Generator;
use super::scope::{Found, Meaning, Space};
use super::text::{atom, indented};
use super::types::{ANY_LIST, INTS, Ty};

impl Generator {
    pub fn statement(&mut self) -> Option<String> {
        let text = self.within_expression(|this| {
            this.surrounded(25, |this| match this.dice.below(24) {
                21 | 22 => this.reimplementation(),
                23 => this.newer_name(),
                _ => this.observation(),
            })
        })?;
        Some(format!("let () ={}", indented(&text)))
    }

    fn observation(&mut self) -> Option<String> {
        let Some(mut found) = self.find_function(|_| true) else {
            return Some(format!("show {}", atom(&self.transformed(INTS, None)?)));
        };
        if found.what.from == ANY_LIST {
            let ty = Ty::List(self.plain_element());
            found.what = found.what.map_types(|_| ty);
        }
        let (Found { qualifier, name, what: function }, path) = (&found, found.path());
        let argument = self.value(function.from, None)?;
        let variable = self.unique("v");
        if function.is_literal {
            let used = atom(&self.transformed(function.to, Some(&variable))?);
            let checks = format!("show ({path} 0 == {path} 1); show ({path} 0)");
            return Some(format!("let {variable} = {path} 0 in\nshow {used}; {checks}"));
        }
        let form = self.dice.below(10);
        let call =
            atom(&self.call(qualifier, name, *function, if form < 6 { &argument } else { &variable })?);
        let body = match form {
            0..4 => return Some(format!("show {call}")),
            4 | 5 => {
                let result = atom(&self.transformed(function.to, Some(&variable))?);
                return Some(format!("let {variable} = {call} in\nshow {result}"));
            }
            6 => format!("show {call}; show {variable}"),
            // Where the operator is a plain function, its right operand runs first.
            _ => {
                let read = match function.from {
                    Ty::List(_) => format!("(match {variable} with [] -> 0 | x :: _ -> Hashtbl.hash x)"),
                    Ty::One(_) => format!("Hashtbl.hash {variable}"),
                };
                let (operator, result) = self.dice.pick(&[("&&", true), ("||", false)]);
                format!("show ((print_int ({read}); {result}) {operator} (show {call}; true))")
            }
        };
        Some(format!("let {variable} = {argument} in\n{body}"))
    }

    /// Another module of an existing one's type, which so can gain no name.
    fn reimplementation(&mut self) -> Option<String> {
        let module = self.find_module()?;
        let definitions = module.what.iter().map(|entry| match entry.meaning {
            Meaning::Function(Function { takes: Takes::Nothing, .. }) => {
                Some(format!("let {} _ = raise Exit ", entry.name))
            }
            Meaning::Function(_) | Meaning::Value(_) => {
                Some(format!("let {0} = {1}.{0} ", entry.name, module.path()))
            }
            _ => None,
        });
        let definitions: String = definitions.collect::<Option<_>>()?;
        Some(format!("let module _ : module type of {} = struct {definitions}end in ()", module.path()))
    }

    /// A function of the user's that some versions of `List` hide, and others don't.
    fn newer_name(&mut self) -> Option<String> {
        let (name, parameter, argument) = self.dice.pick(&[
            ("singleton", "", ""),
            ("take", " n", " 2"),
            ("take", " n", " (-1)"),
            ("drop", " n", " 1"),
        ]);
        self.hide(Space::Value, name);
        let list = atom(&self.value(INTS, None)?);
        Some(format!(
            "let rec {name}{parameter} = function [] -> [] | x :: r -> (x + 1) :: {name}{parameter} r in\n\
             let items = {list} in\n\
             try show (List.rev List.({name}{argument} items)) with Invalid_argument _ -> show 0"
        ))
    }
}
