//! Copies into a file the forms of Stdlib functions that it uses, with the forms that those call.

use super::context::Context;
use super::prelude::External;
use super::printer::{Needs, Printer};
use super::publicity;
use crate::front::syntax::Node;
use crate::reuse::core::{Audience, FileId, Function, FunctionId, GateForm, ItemId};
use crate::reuse::plan::VariantId;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// The module for the forms of Stdlib's top level.
const TOP_LEVEL: &str = "Top";

pub fn module_of(context: &Context, function: FunctionId) -> &'static str {
    let source = context.sources[context.program.source.item_of(function).file.0];
    source.and_then(|source| source.module).filter(|&module| module != "Stdlib").unwrap_or(TOP_LEVEL)
}

/// `Map_Int` has the forms for `Map.Make (Int)`, which call `Int.compare` directly.
pub fn for_order(module: &str, order: Option<&str>) -> String {
    order.map_or(module.into(), |order| format!("{module}_{order}"))
}

/// The forms that are printed together.
#[derive(Default)]
struct Batch<'c> {
    public: BTreeSet<VariantId>,
    order: Option<&'c str>,
    /// One of its functors is reached through another module than Stdlib.
    is_indirect: bool,
}

pub fn print(context: &Context, audience: Audience, needs: &mut Needs) -> String {
    let mut batches =
        BTreeMap::from([(None, Batch { public: std::mem::take(&mut needs.forms), ..Batch::default() })]);
    for gate in std::mem::take(&mut needs.functors) {
        if let GateForm::Functor { from_stdlib, order, .. } = &context.program.source.gates[gate].form {
            let batch = batches
                .entry(order.as_deref())
                .or_insert(Batch { order: order.as_deref(), ..Batch::default() });
            batch.public.extend(&context.functors[&gate]);
            batch.is_indirect |= !from_stdlib;
        }
    }
    batches.values().map(|batch| modules(context, batch, audience, needs)).collect()
}

fn modules(context: &Context, batch: &Batch, audience: Audience, needs: &mut Needs) -> String {
    let (plan, source, public) = (context.plan, &context.program.source, &batch.public);
    let (mut reached, mut pending) = (public.clone(), Vec::from_iter(public.iter().copied()));
    while let Some(variant) = pending.pop() {
        pending.extend(
            plan.variants[variant].links.iter().map(|link| link.1).filter(|&target| reached.insert(target)),
        );
    }
    let mut files: BTreeMap<FileId, BTreeMap<ItemId, Vec<VariantId>>> = BTreeMap::new();
    for variant in reached {
        let function = &source.functions[plan.variants[variant].body.function];
        if function.parent.is_none() {
            files
                .entry(source.items[function.item].file)
                .or_default()
                .entry(function.item)
                .or_default()
                .push(variant);
        }
    }
    let module = |(&file, items)| Some(Printer::new(context, file, needs)?.module(items, batch, audience));
    files.iter().filter_map(module).collect()
}

impl Printer<'_, '_> {
    fn module(
        &mut self,
        items: &BTreeMap<ItemId, Vec<VariantId>>,
        Batch { public, order, is_indirect }: &Batch,
        audience: Audience,
    ) -> String {
        let context = self.context;
        let function = |variant: VariantId| context.plan.variants[variant].body.function;
        let forms: String = items.values().map(|variants| self.forms(variants)).collect();
        let variants = || items.values().flatten().copied();
        let name = variants().next().map_or(TOP_LEVEL, |variant| module_of(context, function(variant)));
        let root = self.text.source.tree.root();
        let functor = root.descendants().find(|node| node.child("module_parameter").is_some());
        let Some(body) = functor.and_then(|functor| functor.field("body")) else {
            // With the constructors of `List` in scope, the compiler would print the user's types as `List.t`.
            let is_open =
                name != TOP_LEVEL && !root.descendants().any(|node| node.kind() == "variant_declaration");
            let own = if is_open { format!("  open Stdlib.{name}\n") } else { String::new() };
            // The labelled forms name only those of `List`, which `Stdlib` would hide.
            let opens = if name == "ListLabels" { String::new() } else { own + "  open Stdlib\n" };
            return format!("module {name} = struct\n{opens}{forms}end\n");
        };
        // The forms have a tree type of their own, with the layout of Stdlib's abstract one.
        let is_constant = |item: &Node| {
            item.child("let_binding").is_some_and(|binding| {
                binding.field("body").is_some_and(|body| body.kind() == "constructor_path")
                    && binding.child("parameter").is_none()
            })
        };
        let declarations: String = body
            .children()
            .filter(|item| item.kind() == "type_definition" || is_constant(item))
            .map(|item| format!("  {}\n", item.text()))
            .collect();
        let real = format!("Stdlib.{}", name.replace('_', "."));
        let mut text = format!(
            "module {} = struct module Make (Ord : {real}.OrderedType) = struct\n",
            for_order(name, *order)
        );
        let order = order.map_or(String::new(), |order| format!("  module Ord = Stdlib.{order}\n"));
        _ = write!(
            text,
            "open struct module Forms = struct\n  open Stdlib\n{order}{declarations}{forms}end end\ninclude {real}.Make (Ord)\n"
        );
        self.needs.prelude.need(External::Cast);
        for variant in variants().filter(|variant| public.contains(variant)) {
            let function = &context.program.source.functions[function(variant)];
            let (form, cast) =
                (context.variant_name(&function.name, variant), format!("{}.cast", context.names.prelude));
            let labels = self.labels(function);
            let each = |spell: &dyn Fn(usize) -> String| {
                String::from_iter(
                    (0..function.arity).map(|index| format!(" {}{}", labels[index], spell(index))),
                )
            };
            let (parameters, arguments) =
                (each(&|index| format!("x{index}")), each(&|index| format!("({cast} x{index})")));
            _ = writeln!(
                text,
                "let {form}{parameters} =\n  if false then {}{parameters} else {cast} (Forms.{form}{arguments})",
                function.name
            );
            if audience == Audience::Everyone {
                _ = writeln!(text, "{}", publicity::rebinding(&self.text, 0, std::iter::once(form)));
            }
        }
        let like = format!("module Like (_ : module type of {real}.Make) = Make\n");
        format!("{text}end\n{}end\n", if *is_indirect { &like } else { "" })
    }

    /// What goes before each argument of a form. A parameter with a label is written `~name`.
    fn labels(&self, function: &Function) -> Vec<String> {
        let binding = self.text.source.tree.node_at(function.span).into_iter().flat_map(Node::children);
        let written = binding.filter(|part| part.kind() == "parameter").map(Node::text);
        let labels =
            written.map(|text| if text.starts_with('~') { format!("{text}:") } else { String::new() });
        labels.chain(std::iter::repeat(String::new())).take(function.arity).collect()
    }

    /// The variants of the functions of one item, after their helpers.
    fn forms(&mut self, variants: &[VariantId]) -> String {
        let (plan, source) = (self.context.plan, &self.context.program.source);
        let copies: Vec<_> = variants.iter().flat_map(|&variant| self.copies(variant, true)).collect();
        let binding = source.functions[plan.variants[variants[0]].body.function].binding.as_ref();
        let keyword = if binding.is_some_and(|binding| source.groups[binding.group].recursive) {
            "let rec"
        } else {
            "let"
        };
        format!(
            "{}  {keyword}{}\n",
            self.helpers.take_pending(),
            String::from_utf8_lossy(&copies.join(&b"\n  and"[..]))
        )
    }
}
