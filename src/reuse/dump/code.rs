//! The core as text.

use super::names::{Locals, Names, list};
use crate::reuse::core::{
    Alloc, Arm, Constant, Donor, Expr, Form, InstanceId, Pattern, Primitive, Program, TypeId,
};

/// Each of the user's instances. Known closures stand in brackets, before the data.
pub fn core(program: &Program) -> String {
    let names = Names::of(program);
    list(names.own().into_iter().map(|id| instance(&names, id)), "\n")
}

fn instance(names: &Names, id: InstanceId) -> String {
    let locals = names.inside(id);
    let instance = locals.instance;
    let closures = bracketed(instance.closures.iter().map(|&closure| names.instance(closure)));
    let parameters =
        instance.parameters.iter().map(|&(var, ty)| format!("{}: {}", locals.var(var), names.ty(ty)));
    let (parameters, result) = (list(parameters, ", "), names.ty(instance.result));
    format!(
        "{}{closures}({parameters}): {result} ={}\n",
        names.instance(id),
        nested(locals.expr(&instance.body))
    )
}

fn bracketed<'n>(closures: impl Iterator<Item = &'n str>) -> String {
    let closures = Vec::from_iter(closures);
    if closures.is_empty() { String::new() } else { format!("[{}]", closures.join(", ")) }
}

/// After a space if it is one line, and else indented below.
fn nested(text: String) -> String {
    if text.contains('\n') { format!("\n{text}").replace('\n', "\n  ") } else { format!(" {text}") }
}

fn applied(head: &str, operands: impl Iterator<Item = String>) -> String {
    let operands = Vec::from_iter(operands);
    match operands.iter().any(|operand| operand.contains('\n')) {
        true => format!("{head}({})", nested(operands.join(",\n"))),
        false => format!("{head}({})", operands.join(", ")),
    }
}

fn constant(constant: Constant) -> String {
    match constant {
        Constant::Immediate(value) => value.to_string(),
        Constant::Other => "constant".into(),
    }
}

impl Locals<'_, '_> {
    fn expr(&self, expr: &Expr) -> String {
        let all = |head: &str, parts: &[Expr]| applied(head, parts.iter().map(|part| self.expr(part)));
        let inner = |expr| nested(self.expr(expr));
        match &expr.form {
            Form::Constant(value) => constant(*value),
            Form::Shared => "shared".into(),
            Form::Var(var) => self.var(*var),
            Form::Alloc(alloc) => self.alloc(alloc),
            Form::Field(record, _, index) => format!("{}.{index}", self.expr(record)),
            Form::Call(call) => {
                let closures = bracketed(call.closures.iter().map(|&origin| self.origin(origin)));
                let head = format!("{}{closures}", self.names.instance(call.target));
                applied(&head, call.arguments.iter().map(|&var| self.var(var)))
            }
            Form::Bind(bindings, body) if bindings.is_empty() => self.expr(body),
            Form::Bind(bindings, body) => {
                let bindings =
                    bindings.iter().map(|(var, value)| format!("{} ={}", self.var(*var), inner(value)));
                format!("let {} in\n{}", list(bindings, "\nand "), self.expr(body))
            }
            Form::Match(scrutinee, arms) => {
                format!("match{} with{}", inner(scrutinee), list(arms.iter().map(|arm| self.arm(arm)), ""))
            }
            Form::Sequence(parts) if parts.is_empty() => "()".into(),
            Form::Sequence(parts) => list(parts.iter().map(|part| self.expr(part)), ";\n"),
            Form::Loop(parts) => all("loop", parts),
            Form::Primitive(Primitive::Retype(_), operands) => all("retype", operands),
            Form::Primitive(primitive, operands) => all(&format!("{primitive:?}").to_lowercase(), operands),
            Form::NewRef(var, _, content) => format!("ref {} ={}", self.var(*var), inner(content)),
            Form::Deref(var) => format!("!{}", self.var(*var)),
            Form::Assign(var, content) => format!("{} :={}", self.var(*var), inner(content)),
            Form::Release(origins) => {
                applied("release", origins.iter().map(|&origin| self.origin(origin).into()))
            }
            Form::IfOwned(var, bodies) => all(&format!("if_owned[{}]", self.var(*var)), &bodies[..]),
        }
    }

    fn alloc(&self, alloc: &Alloc<Expr, TypeId>) -> String {
        let unnumbered = || self.names.constructor(alloc.constructor).into();
        let head = alloc.site.map_or_else(unnumbered, |site| self.names.alloc(site));
        let base = alloc.base.iter().map(|base| format!("base {}", self.expr(base)));
        let fields =
            alloc.fields.iter().map(|field| field.as_ref().map_or("_".into(), |field| self.expr(field)));
        applied(&head, base.chain(fields))
    }

    fn arm(&self, arm: &Arm<Expr>) -> String {
        let handler = if arm.handler { "exception " } else { "" };
        let guard = list(arm.guard.iter().map(|guard| format!(" when{}", nested(self.expr(guard)))), "");
        format!("\n| {handler}{}{guard} ->{}", self.pattern(&arm.pattern), nested(self.expr(&arm.body)))
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Any => "_".into(),
            Pattern::Constant(value) => constant(*value),
            Pattern::Bind { var, inner, .. } if matches!(**inner, Pattern::Any) => self.var(*var),
            Pattern::Bind { var, inner, .. } => format!("({} as {})", self.pattern(inner), self.var(*var)),
            Pattern::Cell { constructor, fields, cell } => {
                let cell = cell.map_or("", |cell| self.donor(Donor::Matched(cell)));
                let head = format!("{}{cell}", self.names.constructor(*constructor));
                applied(&head, fields.iter().map(|field| self.pattern(field)))
            }
            Pattern::Or(all) => format!("({})", list(all.iter().map(|pattern| self.pattern(pattern)), " | ")),
            Pattern::Opaque(vars) => applied("opaque", vars.iter().map(|&var| self.var(var))),
        }
    }
}
