//! The code that the tool edits: functions that build cells, and that take cells apart to build others.

use super::program::Generator;
use super::types::{Element, Kind, Ty, TypeId};

/// How a function calls itself.
pub struct Recursion {
    /// All that comes before the last argument.
    pub head: String,
}

impl Generator {
    fn again(&mut self, recursion: &Recursion, argument: &str) -> String {
        self.attributed(15, |this| format!("{} {}", recursion.head, this.noisy(argument)))
    }

    /// A value of a size that the integer `size` decides.
    pub fn building(&mut self, ty: Ty, size: &str, recursion: &Recursion) -> Option<String> {
        let rest = self.again(recursion, &format!("({size} - 1)"));
        let id = match ty {
            Ty::List(element) => {
                return Some(format!(
                    "if {size} <= 0 then [] else {} :: {rest}",
                    self.element(element, size)?
                ));
            }
            Ty::One(Element::Named(id)) => id,
            Ty::One(_) => return None,
        };
        let spelling = self.spelling(id)?;
        let (q, item) = (&spelling.qualifier, self.element(spelling.declaration.element, size)?);
        Some(spelling.typed(&match spelling.declaration.kind {
            Kind::Chain => format!(
                "if {size} <= 0 then {q}Nil else if {size} = 2 then {q}Snoc ({item}, {rest}) \
                 else {q}Cons ({item}, {rest})"
            ),
            Kind::Tree => format!("if {size} <= 0 then {q}Leaf else {}", spelling.node(&rest, &item, &rest)),
            _ => spelling.record(&item, size),
        }))
    }

    /// A `match` on `subject` that gives a value of the same type.
    pub fn rebuilding(&mut self, ty: Ty, subject: &str, recursion: &Recursion) -> Option<String> {
        match ty {
            Ty::List(element) => {
                Some(format!("match {subject} with\n{}", self.list_arms(element, recursion)))
            }
            Ty::One(Element::Named(id)) => self.rebuilding_declared(id, subject, recursion),
            Ty::One(_) => None,
        }
    }

    pub fn list_arms(&mut self, element: Element, recursion: &Recursion) -> String {
        let (new, rest) = (self.changed(element), self.again(recursion, "r"));
        let test = "Hashtbl.hash x > 400_000_000";
        let arms = match self.dice.below(11) {
            0 | 1 => format!("x :: r -> {}", self.attributed(10, |_| format!("{new} :: {rest}"))),
            2 => format!("x :: r -> if {test} then {rest} else {new} :: {rest}"),
            3 => format!("x :: r -> let y = {new} in y :: {rest}"),
            4 => format!("x :: r when {test} -> x :: r\n| x :: r -> {new} :: {rest}"),
            5 => format!("[ x ] -> [ {new} ]\n| x :: y :: r -> y :: {new} :: {rest}"),
            6 => format!("x :: r -> (match {rest} with [] -> [ x ] | y :: t -> y :: {new} :: t)"),
            7 => format!("(x :: r) as whole -> if {test} then whole else {new} :: {rest}"),
            8 => {
                let name =
                    if self.dice.chance(5) { self.dice.pick(&["stack_", "local_", "global_"]) } else { "y" };
                format!("x :: r -> let {name} = {rest} in {new} :: {name}")
            }
            9 if element == Element::Tag => {
                format!("`On :: r -> `Off :: {rest}\n| `Off :: r -> `On :: {rest}")
            }
            _ if element == Element::Tag => format!("((`On | `Off) as x) :: r -> x :: {rest}"),
            _ => format!("x :: r -> Stdlib.List.cons {new} ({rest})"),
        };
        format!("| [] -> []\n| {arms}")
    }

    /// Arms that give a list of integers, and look at each element only through a pattern.
    pub fn scoring_arms(&mut self, element: Element, recursion: &Recursion) -> Option<String> {
        let patterns = match element {
            Element::Tag => vec!["`On".to_owned(), "`Off".into()],
            Element::Pair => vec!["(0, _)".into(), "(_, _)".into()],
            Element::Named(id) => {
                let spelling = self.spelling(id)?;
                let constructors =
                    spelling.declaration.labels.iter().map(|label| format!("{}{label}", spelling.qualifier));
                // The type of a function on a GADT is given in full.
                let is_known = spelling.declaration.kind == Kind::Gadt;
                constructors
                    .map(|pattern| if is_known { pattern } else { spelling.typed(&pattern) })
                    .collect()
            }
            _ => vec!["_".into()],
        };
        let patterns =
            if self.dice.chance(50) { vec![format!("({})", patterns.join(" | "))] } else { patterns };
        let arm =
            |(index, pattern)| format!("\n| {pattern} :: r -> {index} :: {}", self.again(recursion, "r"));
        Some(format!("| [] -> []{}", patterns.iter().enumerate().map(arm).collect::<String>()))
    }

    /// A local loop with an accumulator.
    pub fn reversing(&mut self, element: Element, subject: &str) -> String {
        let new = self.changed(element);
        let step = self.attributed(15, |this| format!("go ({new} :: acc) {}", this.noisy("r")));
        format!("let rec go acc = function [] -> acc | x :: r -> {step} in\ngo [] {subject}")
    }

    fn rebuilding_declared(&mut self, id: TypeId, subject: &str, recursion: &Recursion) -> Option<String> {
        let spelling = self.spelling(id)?;
        let (q, subject) = (&spelling.qualifier, spelling.typed(subject));
        let (new, rest) = (self.changed(spelling.declaration.element), self.again(recursion, "r"));
        let arms = match (spelling.declaration.kind, self.dice.below(4)) {
            (Kind::Chain, 0) => format!("{q}Cons (x, r) -> {q}Cons ({new}, r)\n| other -> other"),
            (Kind::Chain, 1) => {
                format!("{q}Nil -> {q}Nil\n| {q}Cons (x, r) | {q}Snoc (x, r) -> {q}Cons ({new}, {rest})")
            }
            (Kind::Chain, _) => {
                let made = self.dice.shuffled(vec!["Cons", "Snoc"]);
                format!(
                    "{q}Nil -> {q}Nil\n| {q}Cons (x, r) -> {q}{} ({new}, {rest})\n| {q}Snoc (x, r) -> {q}{} (x, {rest})",
                    made[0], made[1]
                )
            }
            (Kind::Tree, form) => {
                let left = if form < 2 { "l".into() } else { self.again(recursion, "l") };
                let node = if form == 3 {
                    spelling.node(&rest, &new, &left)
                } else {
                    spelling.node(&left, &new, &rest)
                };
                format!("{q}Leaf -> {q}Leaf\n| {} -> {node}", spelling.node("l", "x", "r"))
            }
            (_, 0) => {
                return Some(
                    spelling.typed(&format!("{{ {subject} with {q}count = {subject}.{q}count + 1 }}")),
                );
            }
            (_, 1) => format!("{{ {q}item = x; _ }} as whole -> {{ whole with {q}item = {new} }}"),
            (_, 2) => format!(
                "{{ {q}item; count; _ }} -> let count = count + 1 in {}",
                spelling.record("item", "count")
            ),
            _ => format!("{{ {q}item = x; count; _ }} -> {}", spelling.record(&new, "count * 2")),
        };
        Some(spelling.typed(&format!("match {subject} with\n| {arms}")))
    }
}
