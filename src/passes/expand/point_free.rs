//! Gives its last parameters to a function that is defined by a partial application.
//!
//! The arguments then run at each call, and not once. So each is a name, a constant, arithmetic on those, or a callback
//! that is only called. The callee must do nothing before its last argument.

use crate::facts::{Callbacks, ItemMap, MAX_ARGUMENTS, Receiver};
use crate::front::decls::Label;
use crate::front::ids::{GateKey, GlobalId, UnitId};
use crate::front::syntax::Span;
use crate::front::tree::{Application, Body, Definition, ExprId, ExprKind, LambdaId, LocalId};
use crate::front::typing::Given;
use crate::front::values::{GateForm, Meaning};
use crate::front::{Project, TypedItem};
use crate::passes::{Stage, Subject, Verdict};
use crate::rewrite::{Fix, Names, Output};
use rustc_hash::FxHashSet;

/// A name whose definition ends in an application.
#[derive(Clone, Copy)]
struct Defined {
    name: LocalId,
    /// `None` if it has no parameter so far.
    function: Option<LambdaId>,
    call: ExprId,
}

struct Expander<'p> {
    project: &'p Project<'p>,
    callbacks: Callbacks<'p>,
}

pub fn run(stage: &mut Stage) {
    let expander = Expander { project: stage.project, callbacks: Callbacks::of(stage.project) };
    let mut fixes = Vec::new();
    for item in stage.items() {
        let found =
            Vec::from_iter(definitions(item).filter(|defined| expander.takes_cells(item, defined.call)));
        let Some(map) = (!found.is_empty()).then(|| ItemMap::of(item)) else { continue };
        let fix = |defined| Some((item, defined, expander.fix(&map, defined, stage.names)?));
        fixes.extend(found.into_iter().filter_map(fix));
    }
    let global = |item: TypedItem, name| item.item.globals.iter().find(|own| own.1 == name).map(|own| own.0);
    let globals =
        FxHashSet::from_iter(fixes.iter().filter_map(|(item, defined, _)| global(*item, defined.name)));
    let disordered = called_in_doubtful_order(stage.project, &globals);
    for (item, Defined { name, call, .. }, fix) in fixes {
        let map = ItemMap::of(item);
        if global(item, name).is_none_or(|own| !disordered.contains(&own))
            && stage.apply_at(&map, call, fix).is_some()
        {
            let verdict =
                Verdict::Changed { message: "is no longer allocated: it gets its last arguments", bytes: 0 };
            stage.note(&map, map.places[call].owner, (Subject::Closure, item.node(call).span()), verdict);
        }
    }
}

fn definitions(item: TypedItem) -> impl Iterator<Item = Defined> {
    let code = item.code;
    item.item.definitions().flat_map(move |Definition { functions, values, .. }| {
        let functions = functions.iter().filter_map(move |&(name, id)| match code.lambdas[id].body {
            Body::Expr(call) => Some(Defined { name, function: Some(id), call }),
            Body::Cases(..) => None,
        });
        functions.chain(values.iter().filter(|binding| !binding.is_coerced).filter_map(move |binding| {
            Some(Defined { name: code.plain_variable(binding.pattern)?, function: None, call: binding.value })
        }))
    })
}

/// Those of some names that have a call whose arguments run in an order that depends on whether it is inlined.
fn called_in_doubtful_order(project: &Project, names: &FxHashSet<GlobalId>) -> FxHashSet<GlobalId> {
    let mut found = FxHashSet::default();
    for item in project.items() {
        let map = std::cell::LazyCell::new(|| ItemMap::of(item));
        for (id, _) in item.code.exprs.iter() {
            if let Some(Meaning::Data(global) | Meaning::Function(global, _)) =
                item.code.name(id).and_then(|name| Some(&name.value()?.meaning))
                && names.contains(global)
                && has_doubtful_order(&map, id)
            {
                found.insert(*global);
            }
        }
    }
    found
}

fn has_doubtful_order(map: &ItemMap, callee: ExprId) -> bool {
    let whole = map.outwards(callee).find(|&id| !map.is_applied(id)).unwrap_or(callee);
    let calls = map.outwards(callee).skip(1).take_while(|&id| id <= whole);
    map.may_interfere(calls.flat_map(|id| map.item.code.parts(id)).filter(|&part| !map.is_applied(part)))
}

impl Expander<'_> {
    /// Whether an application lacks an argument that has cells.
    fn takes_cells(&self, item: TypedItem, call: ExprId) -> bool {
        let table = &item.typing.table;
        let has_cells = |ty| {
            let constructors =
                table.decl_of(ty).map_or(&[][..], |decl| &self.project.decls[decl].constructors);
            constructors.iter().any(|constructor| constructor.layout.is_some())
        };
        item.typing.call(call).is_some_and(|call| table.arrows(call.result).any(|arrow| has_cells(arrow.1)))
    }

    fn fix(&self, map: &ItemMap, Defined { name, function, call }: Defined, names: &Names) -> Option<Fix> {
        let (item, node, count) = (map.item, map.item.node(call), self.lacking(map, call)?);
        let is_plain = node.has_attributes_only_in(&[])
            && node.wrapped().parent().is_some_and(|binding| binding.kind() == "let_binding")
            && item.tree.outline.attributes_in(node.wrapped().parent()?.parent()?.span()).is_empty()
            && !map.uses(name).iter().any(|&id| has_doubtful_order(map, id));
        let added = String::from_iter(
            (1..=count).map(|index| format!(" {}", names.own(format_args!("last{index}")))),
        );
        let (start, head) = match function {
            None => self
                .may_become_function(map, name, call)
                .then(|| (format!("fun{added} -> "), Fix::default()))?,
            Some(id) => (String::new(), Fix::after(last_parameter(map, id, count)?, &added)),
        };
        let output = Output::over(node.span()).text(start);
        let output = match (node.kind(), node.field("operator")) {
            ("application_expression", _) => output.keep(node.span()),
            ("infix_expression", Some(operator)) => {
                let operands = [node.field("left")?, node.field("right")?].into_iter();
                let output = output.text(format!("( {} )", operator.text()));
                operands.fold(output, |all, operand| all.argument(operand.span(), false))
            }
            _ => return None,
        };
        is_plain.then(|| head.and(output.text(added)))
    }

    /// Its type must not become more general. A function that holds nothing is made once, which `==` could tell.
    fn may_become_function(&self, map: &ItemMap, name: LocalId, call: ExprId) -> bool {
        let (item, is_called) =
            (map.item, |&id: &ExprId| map.call(id).is_some() || self.callbacks.takes(map, id));
        item.typing.fixed_functions.contains(&call)
            && match map.places[call].parent {
                None => item.item.functors == 0,
                Some(_) => map.uses(name).iter().all(is_called),
            }
    }

    /// How many arguments a partial application lacks, if it may as well be made anew with each of them.
    fn lacking(&self, map: &ItemMap, id: ExprId) -> Option<usize> {
        let (item, code) = (map.item, map.item.code);
        let ExprKind::Apply(application) = &code.exprs[id].kind else { return None };
        let call = item.typing.call(id).filter(|call| call.is_gapless())?;
        let global = code.name(application.callee)?.function();
        let (home, lambda) = match global {
            Some((global, _)) => self.project.function(global)?,
            None => (item, map.lambda_of(code.local(application.callee)?)?),
        };
        let (written, types) = (&home.code.lambdas[lambda], &home.typing.lambdas[lambda].parameters);
        let count = written.arity().checked_sub(call.slots.len()).filter(|&count| count > 0)?;
        let is_only_called = |index: usize| match global {
            Some((global, _)) if global.unit == UnitId::LIBRARY => {
                home.typing.table.arrows(types[index]).next().is_some()
            }
            Some((global, _)) => self.callbacks.calls(Receiver::Own(global))[index],
            None => false,
        };
        let may_repeat = |(index, argument): (usize, ExprId)| {
            !item.typing.defaults.contains_key(&argument)
                && (self.is_cheap(item, argument) || is_only_called(index) && self.is_closure(map, argument))
        };
        let mut arguments =
            call.slots.iter().enumerate().filter_map(|(index, slot)| Some((index, slot.1.expr()?)));
        let unlabelled = item.typing.table.arrows(call.result).take_while(|arrow| *arrow.0 == Label::None);
        (home.waits_for_all(written, call.slots.len(), &self.project.decls)
            && unlabelled.count() >= count
            && global.iter().flat_map(|found| found.1).all(|&gate| self.shows_arrows(gate, written.arity()))
            && !call.slots.iter().any(|slot| matches!(slot.1, Given::Wrapped(..)))
            && arguments.all(may_repeat))
        .then_some(count)
    }

    /// Whether all that it does is to make a function.
    fn is_closure(&self, map: &ItemMap, id: ExprId) -> bool {
        let lacks_operands = |call: &Application| {
            let meaning = map.item.code.name(call.callee).and_then(|name| Some(&name.value()?.meaning));
            matches!(meaning, Some(&Meaning::Primitive(behaviour, arity))
                if call.arguments.len() < arity && behaviour.is_that_of_a_function())
                && call.arguments.iter().all(|argument| self.is_cheap(map.item, argument.1))
        };
        match &map.item.code.exprs[id].kind {
            ExprKind::Apply(call) => lacks_operands(call) || self.lacking(map, id).is_some(),
            kind => matches!(kind, ExprKind::Lambda(_)),
        }
    }

    /// It allocates nothing, and keeps no more alive than its value does.
    fn is_cheap(&self, item: TypedItem, id: ExprId) -> bool {
        let is_simple = |part: ExprId| match &item.code.exprs[part].kind {
            ExprKind::Name(_) | ExprKind::Literal(_) | ExprKind::Construct(_, None) => true,
            ExprKind::Apply(_) => {
                let decl = item.typing.exprs.get(part).and_then(|typed| item.typing.table.decl_of(typed.ty));
                decl.is_some_and(|decl| self.project.decls[decl].immediate)
            }
            ExprKind::List(_, items) => items.is_empty(),
            _ => false,
        };
        item.code.within(id).all(is_simple) && item.is_inert(id, &self.project.decls)
    }

    /// A signature may hide that the result of the first arguments is a function.
    fn shows_arrows(&self, key: GateKey, count: usize) -> bool {
        let gate = self.project.gate(key);
        match gate.form {
            GateForm::Value { ty, .. } => {
                let types = std::iter::successors(self.project.tree(gate.file).node_at(ty), |ty| {
                    ty.field("codomain")
                });
                types.count() > count
            }
            GateForm::Included { .. } => false,
            GateForm::Alias { .. } => true,
            GateForm::Functor { .. } => !gate.closed,
        }
    }
}

/// Where more parameters can go. Those that it has must do nothing, and all be in use, since a partial application
/// of the function now holds them all.
fn last_parameter(map: &ItemMap, id: LambdaId, added: usize) -> Option<Span> {
    let (item, lambda) = (map.item, &map.item.code.lambdas[id]);
    let is_plain = lambda.parameters().all(|own| {
        !matches!(own.label, Label::Optional(_))
            && item.code.plain_variable(own.pattern).is_some_and(|local| !map.uses(local).is_empty())
    });
    let has_room = lambda.head.len() == lambda.arity() && lambda.arity() + added <= MAX_ARGUMENTS;
    let last = item.tree.node(lambda.parameters().last()?.node);
    (is_plain && has_room && item.only_head(lambda).is_some()).then(|| last.span())
}
