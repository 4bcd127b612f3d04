//! The shape of each expression of one instance, under the signatures found so far.

use super::Signature;
use super::parts::{Cells, Shape};
use crate::reuse::core::{
    Alloc, Arm, ConstructorId, Expr, Form, InstanceId, Kind, Pattern, Primitive, Program, Template, TypeId,
    Types, Var,
};
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use std::ops::BitOr;

struct Visitor<'a> {
    program: &'a Program,
    signatures: &'a ArenaMap<InstanceId, Signature>,
    /// A local `ref` has the shape of all that is ever assigned to it.
    variables: FxHashMap<Var, Shape>,
    escaped: Cells,
    /// A `ref` has grown, perhaps after it was read.
    is_stale: bool,
}

/// What a field is to the cell that has it.
enum Role {
    Immediate,
    Spine,
    Element,
}

pub fn visit(program: &Program, id: InstanceId, signatures: &ArenaMap<InstanceId, Signature>) -> Signature {
    let instance = &program.instances[id];
    let parameters = instance.parameters.iter().enumerate();
    let variables =
        parameters.map(|(index, &(var, ty))| (var, parameter(&program.types, index, ty))).collect();
    let mut visitor = Visitor { program, signatures, variables, escaped: Cells::default(), is_stale: false };
    loop {
        let result = visitor.expr(&instance.body);
        if !std::mem::take(&mut visitor.is_stale) {
            let result = if instance.result == TypeId::IMMEDIATE { Shape::default() } else { result };
            return Signature { result, escaped: visitor.escaped };
        }
    }
}

/// A parameter has only the parts that its type has room for.
fn parameter(types: &Types, index: usize, ty: TypeId) -> Shape {
    let mut shape = Shape::parameter(index);
    let Some(decl) = types.decl_of(ty) else {
        return if ty == TypeId::IMMEDIATE { Shape::default() } else { shape };
    };
    let constructors = &types.decls[decl].constructors;
    let is_plain = |constructor| {
        types.fields(Kind { ty, constructor }).iter().all(|&field| field == ty || field == TypeId::IMMEDIATE)
    };
    if (0..constructors.len() as u16).all(is_plain) {
        shape.elements = Cells::default();
    }
    if constructors.iter().flat_map(|constructor| &constructor.fields).any(|field| field.mutable) {
        shape.elements |= Cells::OUTSIDE;
    }
    shape
}

impl Visitor<'_> {
    fn expr(&mut self, expr: &Expr) -> Shape {
        match &expr.form {
            Form::Constant(_) | Form::Shared | Form::Release(_) => Shape::default(),
            Form::Var(var) | Form::Deref(var) => self.read(*var),
            Form::Alloc(alloc) => self.alloc(alloc),
            Form::Field(record, constructor, index) => {
                let record = self.expr(record);
                self.field(record, *constructor, *index)
            }
            Form::Call(call) => {
                let arguments: Vec<_> = call.arguments.iter().map(|&var| self.read(var)).collect();
                let Signature { result, escaped } = self.signatures[call.target];
                self.escaped |= escaped.substitute(&arguments);
                result.map(|cells| cells.substitute(&arguments))
            }
            Form::Bind(bindings, body) => {
                for (var, value) in bindings {
                    let value = self.expr(value);
                    self.bind(*var, value);
                }
                self.expr(body)
            }
            Form::Match(scrutinee, arms) => {
                let value = self.expr(scrutinee);
                arms.iter().map(|arm| self.arm(arm, value)).fold(Shape::default(), Shape::bitor)
            }
            Form::Sequence(parts) => parts.iter().fold(Shape::default(), |_, part| self.expr(part)),
            Form::Loop(parts) => self.primitive(Primitive::Read, parts),
            Form::Primitive(Primitive::Retype(_), operands) => self.expr(&operands[0]),
            Form::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            Form::NewRef(var, _, content) | Form::Assign(var, content) => {
                let (content, before) = (self.expr(content), self.read(*var));
                self.bind(*var, content);
                self.is_stale |= self.read(*var) != before;
                Shape::default()
            }
            Form::IfOwned(_, bodies) => self.expr(&bodies[0]) | self.expr(&bodies[1]),
        }
    }

    fn read(&self, var: Var) -> Shape {
        self.variables.get(&var).copied().unwrap_or_default()
    }

    fn bind(&mut self, var: Var, value: Shape) {
        self.variables.insert(var, self.read(var) | value);
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[Expr]) -> Shape {
        let given =
            operands.iter().map(|operand| self.expr(operand).all()).fold(Cells::default(), Cells::bitor);
        if matches!(primitive, Primitive::Keep | Primitive::Run | Primitive::Raise) {
            self.escaped |= given;
        }
        if matches!(primitive, Primitive::Keep | Primitive::Run) {
            Shape::among(Cells::OUTSIDE)
        } else {
            Shape::default()
        }
    }

    fn role(&self, constructor: ConstructorId, index: usize) -> Role {
        match self.program.types.constructor(constructor).fields[index].ty {
            Template::Data(decl, _) if decl == constructor.decl => Role::Spine,
            Template::Data(decl, _) if self.program.types.decls[decl].immediate => Role::Immediate,
            _ => Role::Element,
        }
    }

    /// What may be stored in a field after its cell is built.
    fn assigned(&self, constructor: ConstructorId, index: usize) -> Shape {
        let mutable = self.program.types.constructor(constructor).fields[index].mutable;
        if mutable { Shape::among(Cells::OUTSIDE) } else { Shape::default() }
    }

    fn field(&self, cell: Shape, constructor: ConstructorId, index: usize) -> Shape {
        match self.role(constructor, index) {
            Role::Immediate => Shape::default(),
            Role::Spine => Shape { root: cell.spine, ..cell } | self.assigned(constructor, index),
            Role::Element => Shape::among(cell.elements) | self.assigned(constructor, index),
        }
    }

    fn alloc(&mut self, alloc: &Alloc<Expr, TypeId>) -> Shape {
        let base = alloc.base.as_ref().map(|base| self.expr(base)).unwrap_or_default();
        let mut cell = Shape::default();
        for (index, field) in alloc.fields.iter().enumerate() {
            let value = match field {
                Some(field) => self.expr(field) | self.assigned(alloc.constructor, index),
                None => self.field(base, alloc.constructor, index),
            };
            match self.role(alloc.constructor, index) {
                Role::Immediate => {}
                Role::Spine => {
                    cell.spine |= value.root | value.spine;
                    cell.elements |= value.elements;
                }
                Role::Element => cell.elements |= value.all(),
            }
        }
        cell
    }

    fn arm(&mut self, arm: &Arm<Expr>, value: Shape) -> Shape {
        self.pattern(&arm.pattern, if arm.handler { Shape::among(Cells::OUTSIDE) } else { value });
        arm.guard.iter().for_each(|guard| _ = self.expr(guard));
        self.expr(&arm.body)
    }

    fn pattern(&mut self, pattern: &Pattern, value: Shape) {
        match pattern {
            Pattern::Any | Pattern::Constant(_) => {}
            Pattern::Bind { var, inner, .. } => {
                // `[] as l` names no cell.
                self.bind(
                    *var,
                    if matches!(**inner, Pattern::Constant(_)) { Shape::default() } else { value },
                );
                self.pattern(inner, value);
            }
            Pattern::Cell { constructor, fields, .. } => {
                for (index, field) in fields.iter().enumerate() {
                    self.pattern(field, self.field(value, *constructor, index));
                }
            }
            Pattern::Or(alternatives) => alternatives.iter().for_each(|other| self.pattern(other, value)),
            Pattern::Opaque(variables) => {
                variables.iter().for_each(|&var| self.bind(var, Shape::among(value.all() | Cells::OUTSIDE)));
            }
        }
    }
}
