//! Copies of the project's functions that take their callbacks' captures, and the `val`s for those.

use super::site::{Argument, Site, Syntax};
use super::specialiser::{Context, Copy, Key, Need, Specialiser};
use crate::facts::{Frames, ItemMap, MAX_ARGUMENTS, Obstacle};
use crate::front::assumptions::Audience;
use crate::front::ids::{FileId, GateKey, UnitId};
use crate::front::syntax::{Node, Span};
use crate::front::tree::{ExprId, LambdaId, Parameter, Root, Target};
use crate::front::values::GateForm;
use crate::passes::Stage;
use crate::rewrite::{Fix, Fixes, Names, Snippet, Val};
use std::collections::{BTreeMap, BTreeSet};

/// These mean the same on a copy.
const HARMLESS: [&str; 4] = ["inline", "inlined", "tailcall", "warning"];

fn name_of(names: &Names, name: &str, counts: &[usize]) -> String {
    names.variant(name, format_args!("_with{}", String::from_iter(counts.iter().map(usize::to_string))))
}

impl Specialiser<'_> {
    /// The path of a copy at a call, and what that needs.
    pub(super) fn copy_for(
        &mut self,
        stage: &Stage,
        site: &Site,
        key: Key,
    ) -> Result<(String, Vec<Need>), Obstacle> {
        let route = site.name.function().map_or(&[][..], |function| function.1);
        if self.seals.has_function(key.0)
            || route.iter().any(|&gate| self.declaration(stage, gate, &key.1).is_none())
        {
            return Err(Obstacle::Export);
        }
        if !self.copies.contains_key(&key) {
            let copy = self.copy(stage, &key);
            self.copies.insert(key.clone(), copy);
        }
        self.copies[&key].as_ref().ok_or(Obstacle::Export)?;
        let (module, last) =
            if site.syntax == Syntax::Prefix { site.callee.split_path() } else { (None, site.callee) };
        let qualifier = module.map_or(String::new(), |module| module.compact() + ".");
        let needs =
            route.iter().map(|&gate| Need::Export(gate, key.clone())).chain([Need::Copy(key.clone())]);
        Ok((qualifier + &name_of(stage.names, last.name(), &key.1), needs.collect()))
    }

    /// Whether code outside the project may rely on all that a file exports.
    fn is_published(&self, unit: UnitId, file: FileId) -> bool {
        Audience::of(&self.project.units[unit.slot() - 1], file) == Audience::Everyone
    }

    fn copy(&mut self, stage: &Stage, (global, counts): &Key) -> Option<Copy> {
        let (item, function) = self.project.function(*global)?;
        let (map, lambda) = (ItemMap::of(item), &item.code.lambdas[function]);
        let (frames, binding) = (Frames::of(&map, &self.project.decls), item.tree.node(lambda.node));
        self.may_copy(stage, &map, &frames, function).then_some(())?;

        let mut context = Context::new(&map, &frames);
        let (mut fix, mut all, mut first) = (Fix::default(), String::new(), 0);
        for (parameter, &count) in lambda.parameters().zip(counts).filter(|(_, count)| **count > 0) {
            let values = Vec::from_iter(
                (first..first + count).map(|index| stage.names.own(format_args!("e{}", index + 1))),
            );
            (first, all) = (first + count, format!("{all} {}", values.join(" ")));
            context.forwarded.insert(item.code.plain_variable(parameter.pattern)?, values);
            let types = item
                .tree
                .node(parameter.node)
                .descendants()
                .filter(|part| part.role() == "type" && !is_type(part.parent()));
            fix = types.fold(fix, |all, ty| all.and(Fix::wrap(ty.span(), "_ -> ".repeat(count) + "(", ")")));
        }
        let name = binding.field("pattern")?;
        let head = name_of(stage.names, name.name(), counts) + &all;
        let mut fixes = Fixes::from(fix.and(Fix::replace(name.span(), &head)));

        let (mut needs, mut forwarded, mut own_calls) = (Vec::new(), Vec::new(), 0);
        for site in Site::all(&map).filter(|site| lambda.holds(site.whole)) {
            let mut passed = Vec::new();
            if let Some(own) = passes_all_on(&context, &site, function, counts) {
                fixes.add(Fix::replace(site.callee.span(), &head)).ok()?;
                forwarded.extend(own);
                own_calls += 1;
            } else if let Some((_, Ok(change))) = self.change_forwarding(stage, &context, &site, &mut passed)
                && fixes.add(change.fix).is_ok()
            {
                needs.extend(change.needs);
                forwarded.extend(passed);
            }
        }
        // A call that went to the original would no longer bear on the types inside the copy.
        let own_uses = map.homes[function].name.map_or(&[][..], |local| map.uses(local));
        (own_uses.len() == own_calls).then_some(())?;
        let mut waits = !forwarded.is_empty();
        for (&local, values) in &context.forwarded {
            for &id in map.uses(local).iter().filter(|id| !forwarded.contains(id)) {
                // Anywhere else it would be a partial application, which is the closure again.
                let call = map.call(id).filter(|call| call.arguments.len() + values.len() <= MAX_ARGUMENTS);
                (map.places[id].is_dead || call.is_some()).then_some(())?;
                waits |= call.is_some_and(|call| !map.places[id].is_dead && !map.places[call.whole].is_tail)
                    || map.places[id].owner != Some(function);
                fixes.add(Fix::wrap(item.node(id).span(), "(", format!(" {})", values.join(" ")))).ok()?;
            }
        }
        let keyword = binding
            .parent()?
            .tokens()
            .take_while(|token| token.id() != binding.id())
            .filter(|token| matches!(token.kind(), "let" | "and"))
            .last()?;
        let attributes =
            stage.text(item.item.file)?.attributes(Span::new(keyword.span().end, binding.span().start));
        let text = Snippet::from(attributes).text(" ").copy(binding.span(), fixes);
        Some(Copy { text, bytes: binding.span().range().len(), needs, waits })
    }

    fn may_copy(&self, stage: &Stage, map: &ItemMap, frames: &Frames, id: LambdaId) -> bool {
        let (item, span) = (map.item, map.lambda_span(id));
        let (node, lambda) = (item.tree.node(item.item.node), &item.code.lambdas[id]);
        let is_alone =
            matches!(&item.item.root, Root::Definition(own) if !own.is_recursive || own.functions.len() == 1);
        let mut attributes = item.tree.outline.attributes_in(node.span()).iter();
        let inner = map
            .homes
            .iter()
            .map(|home| home.0)
            .filter(|&other| other != id && map.owners(Some(other)).any(|owner| owner == id));
        span.range().len() <= stage.settings.size_budget
            && !stage.must_stay(map, Some(id), span)
            && !self.is_published(item.unit, item.item.file)
            && !item.item.is_located
            // As the last of its `let`, it would run into the next item.
            && !item.tree.text(span).ends_with(';')
            && item.only_head(lambda).is_some_and(|head| head.id() == lambda.node)
            && attributes.all(|found| HARMLESS.contains(&&*found.name) && !item.tree.text(found.span).contains('\n'))
            // The others of its group may narrow its type.
            && is_alone
            && !frames.is_deep(Some(id))
            // A function that holds nothing is one value, and would be two.
            && inner.into_iter().all(|other| self.callbacks.stays_inside(map, other))
    }

    /// The `val` of a copy, where a gate can have one.
    fn declaration(&self, stage: &Stage, key: GateKey, counts: &[usize]) -> Option<(FileId, Val, Snippet)> {
        let (gate, tree) = (self.project.gate(key), self.project.tree(self.project.gate(key).file));
        let GateForm::Value { name, keyword, ty, end } = &gate.form else { return None };
        let is_open = !self.seals.is_closed(self.project, key)
            && !stage.is_spared(gate.file, *ty)
            && !self.is_published(key.unit, gate.file);
        let arrows = std::iter::successors(tree.node_at(*ty).filter(|_| is_open), |arrow| {
            arrow.field("codomain").map(Node::unwrapped)
        });
        let domains = Vec::from_iter(arrows.map_while(|arrow| arrow.field("domain")));
        let (mut fix, mut all) = (Fix::default(), String::new());
        for (index, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            let domain = domains.get(index)?;
            let domain =
                if domain.kind() == "labeled_argument_type" { domain.field("type")? } else { *domain };
            let own = String::from_iter(
                (0..count).map(|at| format!("'{} -> ", stage.names.own(format_args!("e{index}_{at}")))),
            );
            fix = fix.and(Fix::wrap(domain.span(), format!("({own}"), ")"));
            all += &own;
        }
        let val = Val { keyword: *keyword, rest: Span::new(ty.start, *end) };
        let rest = Snippet::from(all).copy(val.rest, fix.into());
        Some((
            gate.file,
            val,
            stage.text(gate.file)?.val_like(val, &name_of(stage.names, name, counts), rest),
        ))
    }

    /// All that some needs lead to, and that no fix has needed before.
    fn new_needs(&self, needs: &[Need]) -> BTreeSet<Need> {
        let (mut pending, mut found) = (needs.to_vec(), BTreeSet::new());
        while let Some(need) = pending.pop() {
            if !self.paid.contains(&need) && found.insert(need.clone()) {
                pending.extend(self.copy_of(&need).into_iter().flat_map(|copy| copy.needs.clone()));
            }
        }
        found
    }

    fn copy_of(&self, need: &Need) -> Option<&Copy> {
        if let Need::Copy(key) = need { self.copies[key].as_ref() } else { None }
    }

    /// The bytes of the copies that are not there yet.
    pub(super) fn unpaid(&self, needs: &[Need]) -> usize {
        self.new_needs(needs).iter().filter_map(|need| self.copy_of(need)).map(|copy| copy.bytes).sum()
    }

    pub(super) fn pay(&mut self, needs: &[Need]) {
        self.paid.extend(self.new_needs(needs));
    }

    pub(super) fn print_copies(&self, stage: &mut Stage) {
        let (mut items, mut gates) = (BTreeMap::<_, (_, Vec<_>)>::new(), BTreeMap::<_, (_, Vec<_>)>::new());
        for need in &self.paid {
            match need {
                Need::Copy(key)
                    if let Some(((item, id), copy)) =
                        self.project.function(key.0).zip(self.copy_of(need)) =>
                {
                    let binding = item.tree.node(item.code.lambdas[id].node).span();
                    items
                        .entry((item.unit, item.index))
                        .or_insert((item, Vec::new()))
                        .1
                        .push((binding, copy));
                }
                Need::Export(gate, key)
                    if let Some((file, val, text)) = self.declaration(stage, *gate, &key.1) =>
                {
                    gates.entry((file, val.rest)).or_insert((val, Vec::new())).1.push(text);
                }
                Need::Module(file, module) => _ = stage.relied_on.insert((*file, module)),
                _ => {}
            }
        }
        let mut fixes = Vec::new();
        for (item, mut copies) in items.into_values() {
            let (Some(text), whole) = (stage.text(item.item.file), item.tree.node(item.item.node).span())
            else {
                continue;
            };
            let line = |lines: Snippet, (binding, copy): &(Span, &Copy)| {
                let start = [&text.directive(binding.start), text.indentation(whole.start), b"and"].concat();
                lines.text(start).then(copy.text.clone()).text(text.own_lines("\n"))
            };
            let lines = copies.iter().fold(Snippet::default(), line);
            // The original may have lost all of its callers.
            copies.dedup_by_key(|copy| copy.0);
            let quiet = Fix::from_iter(copies.iter().map(|copy| Fix::after(copy.0, " [@@warning \"-32\"]")));
            fixes.push((
                item.item.file,
                text.insert_after(Span::new(whole.start, text.end_with_comment(whole.end)), lines).and(quiet),
            ));
        }
        for ((file, rest), (val, declarations)) in gates {
            let Some(text) = stage.text(file) else { continue };
            fixes.push((file, text.declare_beside(val, declarations).and(text.may_be_unused(rest.end))));
        }
        fixes.into_iter().for_each(|(file, fix)| stage.fixes.entry(file).or_default().require(fix));
    }
}

fn is_type(node: Option<Node>) -> bool {
    node.is_some_and(|node| node.kind().ends_with("_type"))
}

/// The uses of its callbacks, if a call is the function's own and passes each of them where it got it.
fn passes_all_on(
    context: &Context,
    site: &Site,
    function: LambdaId,
    counts: &[usize],
) -> Option<Vec<ExprId>> {
    let (map, code) = (context.map, context.map.item.code);
    let is_own = matches!(site.name.target, Target::Local(local) if map.lambda_of(local) == Some(function));
    (is_own && site.syntax == Syntax::Prefix && site.arguments.len() == counts.len()).then_some(())?;
    let pairs =
        code.lambdas[function].parameters().zip(&site.arguments).zip(counts).filter(|(_, count)| **count > 0);
    let passed = |((parameter, given), _): ((&Parameter, &(_, Argument)), _)| match given.1 {
        Argument::Expr(id)
            if code.local(id).is_some() && code.local(id) == code.plain_variable(parameter.pattern) =>
        {
            Some(id)
        }
        _ => None,
    };
    pairs.map(passed).collect()
}
