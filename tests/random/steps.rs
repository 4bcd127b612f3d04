//! Writes recursion under constructors, in the shapes that may become a loop with holes.

use super::code::Code;
use super::scope::Generator;
use super::types::Type;

impl Generator {
    /// A recursive call whose result, or each half of it, ends a chain of new cells.
    pub fn loop_step(&mut self, ty: &Type) -> Option<Code> {
        let parts = if ty.name == "*" { ty.arguments.clone() } else { vec![ty.clone()] };
        if !parts.iter().all(|part| matches!(part.name, "list" | "tree" | "vine") && *part == parts[0]) {
            return None;
        }
        let call = self.recursive_call(ty, 2)?;
        if parts.len() == 1 && self.chance(50) {
            return Some(self.chain(call));
        }
        let first_variable = call.first_variable;
        let step = self.code(ty, |this| {
            let names: Vec<_> = parts.iter().map(|_| this.fresh_name()).collect();
            let test = this.operand(&Type::parse("bool"));
            let tails =
                [this.branch(|this| this.tail(ty, &parts[0], &names)), this.tail(ty, &parts[0], &names)];
            let template = format!("let {} = %0 in\nif ^1 then $2 else $3", names.join(", "));
            (template, [call, test].into_iter().chain(tails).collect())
        });
        Some(Code { first_variable, ..step })
    }

    /// Now and then the halves change places, or one is used twice.
    fn tail(&mut self, ty: &Type, part: &Type, names: &[String]) -> Code {
        self.code(ty, |this| {
            let mut names = names.to_vec();
            match this.rng.u32(..20) {
                0 => names = vec![names[0].clone(); names.len()],
                1..6 => names.reverse(),
                _ => {}
            }
            let chain = |name| {
                let end = this.atom(part, name);
                this.chain(end)
            };
            let chains: Vec<_> = names.into_iter().map(chain).collect();
            (if chains.len() == 1 { "%0" } else { "(^0, ^1)" }.into(), chains)
        })
    }

    fn chain(&mut self, end: Code) -> Code {
        if self.chance(45) {
            return end;
        }
        let (ty, first_variable) = (end.ty.clone(), end.first_variable);
        let mut children = vec![self.chain(end), self.operand(&ty.arguments[0])];
        let template = match ty.name {
            "list" => "#1 :: #0",
            "vine" => "`Knot (^1, ^0)",
            _ => {
                children.push(self.leaf(&ty));
                *self.rng.choice(&["Node (^0, ^1, ^2)", "Node (^2, ^1, ^0)", "Fork (^2, ^1, ^0)"]).unwrap()
            }
        };
        Code { ty, template: template.into(), children, first_variable }
    }

    /// Mostly code that a loop may move, and sometimes code with an effect, which it may not.
    fn operand(&mut self, ty: &Type) -> Code {
        if self.chance(75) { self.leaf(ty) } else { self.expression(ty, 4) }
    }
}
