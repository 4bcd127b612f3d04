//! Starts a local place as `empty`, so that it may own its tree.
//!
//! `let seen = ref (S.singleton x) in` becomes `let first = x in let seen = ref S.empty in seen := S.add first !seen;`.
//! To add to the empty tree compares nothing, and gives the same node.

use crate::facts::ItemMap;
use crate::facts::accesses::{Key, head, is_update, library_function, store};
use crate::front::decls::Label;
use crate::front::ids::UnitId;
use crate::front::tree::{Application, ExprId, ExprKind};
use crate::front::values::{Behaviour, GateForm, Meaning};
use crate::front::{Project, TypedItem};
use crate::passes::Stage;
use crate::rewrite::{Fix, Names, Output};

pub fn run(stage: &mut Stage) {
    let project = stage.project;
    for item in stage.items() {
        for (id, _) in item.code.exprs.iter() {
            if let Some(fix) =
                singleton(project, item, id).and_then(|call| emptied(project, item, id, call, stage.names))
            {
                stage.apply_at(&ItemMap::of(item), id, fix);
            }
        }
    }
}

/// The call in `let place = ref (S.singleton x) in ...`, if a local function updates the place.
fn singleton<'p>(project: &Project, item: TypedItem<'p>, id: ExprId) -> Option<&'p Application> {
    let code = item.code;
    let ExprKind::Let(definition, body) = &code.exprs[id].kind else { return None };
    let ([binding], []) = (&definition.values[..], &definition.functions[..]) else { return None };
    let call = |id: ExprId| if let ExprKind::Apply(call) = &code.exprs[id].kind { Some(call) } else { None };
    let cell = call(binding.value).filter(|cell| code.behaviour(cell) == Some(Behaviour::Ref))?;
    let start = call(cell.arguments[0].1)?;
    let arity = match library_function(project, item, start.callee)? {
        ("Set", "singleton") => 1,
        ("Map", "singleton") => 2,
        _ => return None,
    };
    let place = Key::Local(item.unit, item.index, code.plain_variable(binding.pattern)?);
    // A `ref` that one function keeps to itself is followed as it is.
    let is_in_a_function =
        |&part: &ExprId| code.lambdas.values().any(|inner| inner.holds(part) && !inner.holds(id));
    let updates = |part| {
        store(item, part)
            .is_some_and(|found| found.0 == place && is_update(project, item, head(item, found.1)))
    };
    (start.arguments.len() == arity && code.within(*body).filter(is_in_a_function).any(updates))
        .then_some(start)
}

fn emptied(project: &Project, item: TypedItem, id: ExprId, call: &Application, names: &Names) -> Option<Fix> {
    let (node, code) = (item.node(id), item.code);
    let ExprKind::Let(definition, body) = &code.exprs[id].kind else { return None };
    let (binding, cell) = (item.tree.node(definition.values[0].node), item.node(definition.values[0].value));
    let (place, module) = (binding.field("pattern")?, item.node(call.callee).split_path().0?);
    let operands = Vec::from_iter(call.arguments.iter().map(|argument| argument.1));
    let spans = Vec::from_iter(operands.iter().map(|&operand| item.span(operand)).chain([item.span(*body)]));
    let is_plain = place.kind() == "value_name"
        && binding.children().count() == 2
        && node.has_attributes_only_in(&spans)
        && code.environment(id).scope.is_standard()
        && code.within(definition.values[0].value).all(|part| code.exprs[part].environment == code.exprs[id].environment)
        && has_its_neighbours(project, item, call.callee)
        && !operands.iter().any(|&operand| item.typing.exprs[operand].traits.needs_context)
        // A `let` runs them from left to right.
        && operands.iter().filter(|&&operand| !item.is_inert(operand, &project.decls)).count() <= 1;
    is_plain.then_some(())?;

    let (mut output, mut added) = (Output::over(node.span()), String::new());
    for (index, &span) in spans[..operands.len()].iter().enumerate() {
        let name = names.own(format_args!("first{}", index + 1));
        output = output.text(format!("let {name} =")).argument(span, false).text(" in ");
        added += &format!(" {name}");
    }
    let (place, module, make) = (place.text(), module.compact(), cell.field("function")?.compact());
    let start = format!(
        "let {place} = {make} {module}.empty in Stdlib.( := ) {place} ({module}.add{added} (Stdlib.( ! ) {place}));"
    );
    Some(output.text(start).gap(item.span(*body).start, " ").keep(item.span(*body)).into())
}

/// Whether the module of a `singleton` is a plain result of Stdlib's functor, with its own `empty` and `add`.
fn has_its_neighbours(project: &Project, item: TypedItem, callee: ExprId) -> bool {
    let found = || {
        let names = item.code.environment(callee).scope.module(item.node(callee).split_path().0?)?.names()?;
        let value = |name: &str| names.values.get(name)?.as_ref();
        let ((_, route), (add, other)) = (item.code.name(callee)?.function()?, value("add")?.function()?);
        let (home, lambda) = project.function(add)?;
        let add = &home.code.lambdas[lambda];
        let is_open =
            |&gate| matches!(project.gate(gate).form, GateForm::Functor { .. }) && !project.gate(gate).closed;
        Some(
            route == other
                && route.iter().all(is_open)
                && home.tree.node(add.node).field("pattern")?.text() == "add"
                && add.parameters().all(|own| own.label == Label::None)
                && matches!(value("empty")?.meaning, Meaning::Data(empty) if empty.unit == UnitId::LIBRARY),
        )
    };
    found() == Some(true)
}
