//! Definitions of functions and values: their names, parameters, annotations and `let rec` groups.

use super::bodies::Recursion;
use super::program::Generator;
use super::scope::{Meaning, Space};
use super::text::{atom, indented};
use super::types::{ANY_LIST, Element, INT, INTS, Kind, Ty};

/// Some are Stdlib's too, in all versions or in the later ones.
pub const NAMES: [&str; 9] = ["f", "g", "step", "bump", "f'", "make", "rev", "map", "singleton"];
pub const OPERATORS: [&str; 8] =
    ["( +++ )", "( land )", "( mod )", "( lsl )", "( @ )", "( ^^ )", "( *> )", "( or )"];

/// What a function takes before its last argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    Int,
    Label,
    Option,
    /// A second value of the same type.
    Another,
}

#[derive(Clone, Copy)]
pub struct Function {
    pub takes: Takes,
    pub from: Ty,
    pub to: Ty,
    /// It gives one static value at every call.
    pub is_literal: bool,
}

impl Function {
    pub fn plain(from: Ty, to: Ty) -> Self {
        Self { takes: Takes::Nothing, from, to, is_literal: false }
    }

    pub fn map_types(self, map: impl Fn(Ty) -> Ty) -> Self {
        Self { from: map(self.from), to: map(self.to), ..self }
    }
}

impl Generator {
    pub fn function_type(&mut self, function: Function) -> Option<String> {
        let (from, to, int) = (self.type_text(function.from)?, self.type_text(function.to)?, self.int_type());
        Some(match function.takes {
            Takes::Nothing => format!("{from} -> {to}"),
            Takes::Int => format!("{int} -> {from} -> {to}"),
            Takes::Label => format!("by:{int} -> {from} -> {to}"),
            Takes::Option => format!("?by:{int} -> {from} -> {to}"),
            Takes::Another => format!("{from} -> {from} -> {to}"),
        })
    }

    fn some_function(&mut self) -> Function {
        use Takes::{Another, Int, Label, Nothing, Option};
        let ty = self.some_type();
        let takes =
            self.dice.pick(&[Nothing, Nothing, Nothing, Nothing, Int, Label, Option, Another, Another]);
        match (self.dice.below(12), ty) {
            (5, _) => Function::plain(INT, ty),
            (6, _) => Function { is_literal: true, ..Function::plain(INT, ty) },
            (7, _) => Function { takes, ..Function::plain(ANY_LIST, ANY_LIST) },
            (8.., Ty::List(Element::Tag | Element::Named(_) | Element::Pair)) => Function::plain(ty, INTS),
            _ => Function { takes, ..Function::plain(ty, ty) },
        }
    }

    pub fn function_definition(&mut self) -> Option<String> {
        let function = self.some_function();
        self.define(function)
    }

    /// A `let` without its `in`.
    pub fn define(&mut self, function: Function) -> Option<String> {
        let is_operator = function.takes == Takes::Another && self.dice.chance(75);
        let name = if is_operator { self.dice.pick(&OPERATORS) } else { self.dice.pick(&NAMES) };
        // Its call is all that keeps a polymorphic function at one type.
        let partner = (function.from != ANY_LIST && self.dice.chance(20)).then(|| self.unique("test"));
        let may_be_plain = function.from == function.to && matches!(function.to, Ty::List(_));
        let is_plain = function.is_literal || self.dice.chance(if may_be_plain { 40 } else { 10 });
        let is_recursive = partner.is_some() || !is_plain;
        let text = self.scoped(|this| {
            this.counter += 1;
            let mark = is_recursive.then_some(this.counter);
            mark.into_iter().for_each(|mark| this.bind(Space::Value, name, Meaning::Recursive(mark)));
            let first = this.scoped(|this| this.binding(name, function, mark))?;
            let Some(partner) = &partner else { return Some(first) };
            let argument = this.value(function.from, None)?;
            let call = this.call("", name, function, &argument)?;
            Some(format!("{first}\nand {partner} _ = {call}"))
        })?;
        self.bind(Space::Value, name, Meaning::Function(function));
        if let Some(partner) = partner {
            self.bind(Space::Value, &partner, Meaning::Function(Function::plain(INT, function.to)));
        }
        Some(text)
    }

    /// `mark` tells a recursive function from others of its name.
    fn binding(&mut self, name: &str, function: Function, mark: Option<usize>) -> Option<String> {
        let (before, after) = match self.dice.below(14) {
            10 => (format!("[@{}]", self.hush()), String::new()),
            11 | 12 => (String::new(), format!(" [@@{}]", self.hush())),
            13 => (self.dice.pick(&["[@inline never]", "[@note]"]).into(), String::new()),
            _ => Default::default(),
        };
        let keyword = format!("let{before}{}", if mark.is_some() { " rec" } else { "" });
        let definition = if function.from == function.to || function.from == INT {
            self.parameters_and_body(name, function, mark)?
        } else {
            self.scoring(name, function, mark)?
        };
        Some(format!("{keyword} {name} {definition}{after}"))
    }

    fn scoring(&mut self, name: &str, function: Function, mark: Option<usize>) -> Option<String> {
        let (Ty::List(element), Some(_)) = (function.from, mark) else { return None };
        let mut annotation = String::new();
        if self.kind_of(element) == Some(Kind::Gadt) {
            let (path, to) = (self.type_path(Ty::One(element))?, self.type_text(INTS)?);
            annotation = format!(": type a. a {path} {} -> {to} ", self.predefined("list", "Stdlib.List.t"));
        }
        let arms = self.scoring_arms(element, &Recursion { head: name.into() })?;
        Some(format!("{annotation}= function{}", indented(&arms)))
    }

    fn parameters_and_body(&mut self, name: &str, function: Function, mark: Option<usize>) -> Option<String> {
        if function.from == ANY_LIST {
            // Their type variable is another one.
            let others = self.scope.iter().filter(|entry| matches!(entry.meaning, Meaning::Value(ANY_LIST)));
            let others: Vec<_> = others.map(|entry| entry.name.clone()).collect();
            others.iter().for_each(|name| self.hide(Space::Value, name));
        }
        let (last, other) = (self.unique("v"), self.unique("w"));
        let (parameter, argument) = match function.takes {
            Takes::Nothing => Default::default(),
            Takes::Int | Takes::Another => (format!("{other} "), format!(" {other}")),
            Takes::Label => (format!("~by:{other} "), format!(" ~by:{other}")),
            Takes::Option => (format!("?by:({other} = 1) "), format!(" ~by:{other}")),
        };
        let recursion = Recursion { head: format!("{name}{argument}") };
        // A named variable is one type throughout a top-level item, so only such an item may have one.
        self.type_variable = if self.expression_depth == 0 { "'a" } else { "_" };
        let types =
            (self.type_text(function.from), self.type_text(function.to), self.function_type(function));
        self.type_variable = "_";
        if function.takes != Takes::Nothing {
            let ty = if function.takes == Takes::Another { function.from } else { INT };
            self.bind(Space::Value, &other, Meaning::Value(ty));
        }
        if let (Ty::List(element), Some(_), true) = (function.from, mark, self.dice.chance(30)) {
            let arms = self.within_expression(|this| this.list_arms(element, &recursion));
            return Some(format!("{parameter}= function{}", indented(&arms)));
        }
        let body = self.within_expression(|this| match function.is_literal {
            true => this.literal(function.to),
            false => this.surrounded(25, |this| {
                let is_visible =
                    matches!(this.meaning(Space::Value, name), Some(Meaning::Recursive(it)) if Some(*it) == mark);
                this.body(function, [&last, &other], is_visible.then_some(&recursion))
            }),
        });
        let (body, last) = (indented(&body?), if function.is_literal { "_" } else { &last });
        Some(match (self.dice.below(9), types) {
            (4, _) => format!("{parameter}= fun {last} ->{body}"),
            (5, (Some(from), ..)) => format!("{parameter}({last} : {from}) ={body}"),
            (6, (Some(from), Some(to), _)) => format!("{parameter}({last} : {from}) : {to} ={body}"),
            (7, (.., Some(whole))) => format!(": {whole} = fun {parameter}{last} ->{body}"),
            (8, (.., Some(whole))) if whole.contains("'a") => {
                format!(": 'a. {whole} = fun {parameter}{last} ->{body}")
            }
            _ => format!("{parameter}{last} ={body}"),
        })
    }

    fn body(
        &mut self,
        function: Function,
        [last, other]: [&str; 2],
        recursion: Option<&Recursion>,
    ) -> Option<String> {
        match (function.from, recursion) {
            (INT, _) => self.building(function.to, last, recursion?),
            (ty, Some(recursion)) => self.rebuilding(ty, last, recursion),
            (Ty::List(_), None) if function.takes == Takes::Another && self.dice.chance(60) => {
                Some(format!("match {other} with [] -> {last} | x :: _ -> x :: {last}"))
            }
            (Ty::List(element), None) if self.dice.chance(25) => Some(self.reversing(element, last)),
            (ty, None) => self.transformed(ty, Some(last)),
        }
    }

    /// `let g = A.f`
    pub fn function_alias(&mut self) -> Option<String> {
        let found = self.find_function(|_| true)?;
        let name =
            if found.name.starts_with('(') { self.dice.pick(&OPERATORS) } else { self.dice.pick(&NAMES) };
        self.bind(Space::Value, name, Meaning::Function(found.what));
        Some(format!("let {name} = {}", found.path()))
    }

    /// Its annotation leaves it no weak type variable.
    pub fn constant_definition(&mut self) -> Option<String> {
        let (ty, name) = (self.some_type(), self.unique("c"));
        let (annotation, value) = (self.type_text(ty)?, self.within_expression(|this| this.value(ty, None))?);
        self.bind(Space::Value, &name, Meaning::Value(ty));
        Some(format!("let {name} : {annotation} = {}", atom(&value)))
    }

    /// One of Stdlib's operators, with its type but not always its meaning.
    pub fn operator_definition(&mut self) -> Option<String> {
        const PIPE: &str = "'a -> ('a -> 'b) -> 'b";
        const APPLY: &str = "('a -> 'b) -> 'a -> 'b";
        const LOGIC: &str = "bool -> bool -> bool";
        let (name, ty, primitive, function) = self.dice.pick(&[
            ("( |> )", PIPE, "%revapply", "x f = print_char '|'; f x"),
            ("( |> )", PIPE, "%revapply", "x f = f x"),
            ("( @@ )", APPLY, "%apply", "f x = show x; f x"),
            ("( && )", LOGIC, "%sequand", "a b = if a then b else false"),
            ("( || )", LOGIC, "%sequor", "a b = if a then true else b"),
        ]);
        self.bind(Space::Value, name, Meaning::Operator(ty));
        Some(match self.dice.below(5) {
            0 => format!("let {name} {function}"),
            1 => format!("let {name} = Stdlib.{name}"),
            2 => format!("include (Stdlib : sig val {name} : {ty} end)"),
            _ => format!("external {name} : {ty} = \"{primitive}\""),
        })
    }
}
