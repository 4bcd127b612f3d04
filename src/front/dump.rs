//! The typed tree as text, one node to a line.

use super::decls::{Decls, Label};
use super::ids::ConstructorId;
use super::project::{Project, TypedItem};
use super::tree::{Body, Case, Definition, ExprId, ExprKind, LambdaId, LocalId, PatternId, Root, Target};
use super::types::{Shape, Ty, TypeTable};
use super::typing::Choice;
use super::values::Meaning;
use super::walk::number;
use std::fmt::Write;

/// A longer type is cut short.
const MAX_TYPE: usize = 200;

/// Prints the types of one table, and names their variables in the order in which they come.
pub(super) struct TypePrinter<'p> {
    pub table: &'p TypeTable,
    pub decls: &'p Decls,
    pub variables: Vec<Ty>,
}

struct Printer<'p> {
    project: &'p Project<'p>,
    item: TypedItem<'p>,
    types: TypePrinter<'p>,
    text: &'p mut String,
    depth: usize,
}

impl Project<'_> {
    pub fn dump(&self) -> String {
        let mut text = String::new();
        for item in self.items() {
            let types = TypePrinter { table: &item.typing.table, decls: &self.decls, variables: Vec::new() };
            let mut printer = Printer { project: self, item, types, text: &mut text, depth: 0 };
            printer.under(format!("item of {}", item.item.module), |printer| match &item.item.root {
                Root::Definition(definition) => printer.definition(definition),
                Root::Expression(id) => printer.expr(*id),
                Root::Opaque(_) => {}
            });
        }
        text
    }
}

impl TypePrinter<'_> {
    pub fn show(&mut self, ty: Ty) -> String {
        let mut text = String::new();
        self.write(ty, false, &mut text);
        text
    }

    fn write(&mut self, ty: Ty, is_operand: bool, text: &mut String) {
        let (open, close) = if is_operand { ("(", ")") } else { ("", "") };
        let mut list = |printer: &mut Self, parts: &[Ty], open: &str, separator| {
            for (index, &part) in parts.iter().enumerate() {
                text.push_str(if index == 0 { open } else { separator });
                printer.write(part, true, text);
            }
        };
        let end = match self.table.shape(ty) {
            Shape::Data(decl, parts) if self.decls[*decl].name.is_empty() => {
                list(self, parts, open, " * ");
                close.into()
            }
            Shape::Data(decl, parts) => {
                list(self, parts, if parts.len() > 1 { "(" } else { "" }, ", ");
                format!("{}{}", ["", " ", ") "][parts.len().min(2)], self.decls[*decl].name)
            }
            Shape::Arrow(label, from, to) => {
                list(self, &[*from], &format!("{open}{}", label_text(label)), "");
                text.push_str(" -> ");
                if text.len() < MAX_TYPE {
                    self.write(*to, false, text);
                }
                close.into()
            }
            _ if self.table.is_unknown(ty) => "?".into(),
            _ => {
                self.variables.extend((!self.variables.contains(&ty)).then_some(ty));
                let index = self.variables.iter().take_while(|&&other| other != ty).count();
                if index < 26 { format!("'{}", char::from(b'a' + index as u8)) } else { format!("'t{index}") }
            }
        };
        text.push_str(&end);
    }
}

fn label_text(label: &Label) -> String {
    match label {
        Label::None => String::new(),
        Label::Named(name) => format!("{name}:"),
        Label::Optional(name) => format!("?{name}:"),
    }
}

impl Printer<'_> {
    fn under(&mut self, line: String, parts: impl FnOnce(&mut Self)) {
        _ = writeln!(self.text, "{:1$}{line}", "", 2 * self.depth);
        self.depth += 1;
        parts(self);
        self.depth -= 1;
    }

    fn local(&self, id: LocalId) -> String {
        format!("{}/{}", self.item.code.locals[id].name, number(id))
    }

    fn typed_local(&mut self, id: LocalId) -> String {
        format!("{} : {}", self.local(id), self.types.show(self.item.typing.locals[id].ty))
    }

    fn pattern(&mut self, id: PatternId) -> String {
        let text =
            Vec::from_iter(self.item.tree.node(self.item.code.patterns[id].node).text().split_whitespace());
        let variables = Vec::from_iter(self.item.code.variables(id).map(|local| self.typed_local(local)));
        match self.item.code.plain_variable(id) {
            Some(_) => variables.concat(),
            None if variables.is_empty() => text.join(" "),
            None => format!("{}, with {}", text.join(" "), variables.join(", ")),
        }
    }

    fn definition(&mut self, definition: &Definition) {
        for &(local, lambda) in &definition.functions {
            let line = format!(
                "let{} {}",
                if definition.is_recursive { " rec" } else { "" },
                self.typed_local(local)
            );
            self.under(line, |printer| printer.lambda(lambda));
        }
        for binding in &definition.values {
            let line = format!("let {}", self.pattern(binding.pattern));
            self.under(line, |printer| printer.expr(binding.value));
        }
    }

    fn lambda(&mut self, id: LambdaId) {
        let lambda = &self.item.code.lambdas[id];
        for parameter in lambda.parameters() {
            let line =
                format!("parameter {}{}", label_text(&parameter.label), self.pattern(parameter.pattern));
            self.under(line, |printer| {
                parameter.default.into_iter().for_each(|default| printer.expr(default))
            });
        }
        match &lambda.body {
            Body::Expr(body) => self.expr(*body),
            Body::Cases(_, cases) => self.cases(cases),
        }
    }

    fn cases(&mut self, cases: &[Case]) {
        for case in cases {
            let line = format!("case {}", self.pattern(case.pattern));
            self.under(line, |printer| {
                case.guard.into_iter().chain([case.body]).for_each(|part| printer.expr(part))
            });
        }
    }

    fn expr(&mut self, id: ExprId) {
        let code = self.item.code;
        // The tuple after a constructor is no value.
        let Some(typed) = self.item.typing.exprs.get(id) else {
            return code.parts(id).for_each(|part| self.expr(part));
        };
        let line =
            format!("#{} {} : {}", number(id), self.describe(id, &typed.choice), self.types.show(typed.ty));
        self.under(line, |printer| match &code.exprs[id].kind {
            _ if matches!(typed.choice, Choice::Opaque) => {}
            ExprKind::Lambda(lambda) => printer.lambda(*lambda),
            ExprKind::Let(definition, body) => {
                printer.definition(definition);
                printer.expr(*body);
            }
            ExprKind::Match(value, cases) | ExprKind::Try(value, cases) => {
                printer.expr(*value);
                printer.cases(cases);
            }
            _ => code.parts(id).for_each(|part| printer.expr(part)),
        });
    }

    fn describe(&self, id: ExprId, choice: &Choice) -> String {
        let (node, decls) = (self.item.node(id), &self.project.decls);
        let name = |id: ConstructorId| match &*decls.constructor(id).name {
            "" if id.is_tuple() => "tuple",
            "" => "record",
            name => name,
        };
        let kind = node.kind().trim_end_matches("_expression").replace('_', " ");
        match (choice, &self.item.code.exprs[id].kind) {
            (Choice::Opaque, _) => format!("opaque {kind}"),
            (Choice::Unknown, ExprKind::Name(_)) => format!("unknown {}", node.text()),
            (Choice::Unknown, _) => format!("unknown {kind}"),
            (Choice::Build(built), _) => format!("build {}", name(built.constructor)),
            (Choice::Field(constructor, index), _) => {
                format!(
                    "{kind} {}",
                    decls.constructor(*constructor).fields[*index].label.as_deref().unwrap_or_default()
                )
            }
            (Choice::Call(_), _) => "apply".into(),
            (_, ExprKind::Literal(_)) => node.text().into(),
            (_, ExprKind::Name(name)) => match &name.target {
                Target::Local(local) => self.local(*local),
                Target::MaybeLocal(local) => format!("perhaps {}", self.local(*local)),
                _ => match name.value().map(|value| &value.meaning) {
                    Some(Meaning::Primitive(..)) => format!("primitive {}", node.text()),
                    Some(Meaning::Function(..)) => format!("function {}", node.text()),
                    _ => format!("global {}", node.text()),
                },
            },
            _ => kind,
        }
    }
}
