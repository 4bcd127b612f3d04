//! The fix for one lifted `let`.

use super::decide::{Lifting, Slot};
use crate::facts::{Capture, ItemMap, Obstacle};
use crate::front::syntax::{Node, Span};
use crate::front::tree::{Body, ExprId, ExprKind, Lambda, Step};
use crate::front::walk::number;
use crate::rewrite::{Fix, Layer, Names, Output};

/// A word in opaque text may not be a use.
const MAY_BE_UNUSED: &str = "[@warning \"-26\"]";
/// These mean the same on the `match` that a `function` becomes, and on a function with more parameters.
const HARMLESS: [&str; 5] = ["warning", "warnerror", "alert", "reuse.consume", "reuse.at"];

struct Printer<'p> {
    map: &'p ItemMap<'p>,
    slots: &'p [Slot],
    names: &'p Names,
    /// The slots as parameters or arguments, each after a space.
    passed: String,
}

pub fn fix(map: &ItemMap, lifting: &Lifting, names: &Names) -> Result<Fix, Obstacle> {
    let mut printer = Printer { map, slots: &lifting.slots, names, passed: String::new() };
    printer.passed = lifting.slots.iter().map(|slot| format!(" {}", printer.name(slot))).collect();
    let own = lifting.slots.iter().filter(|slot| !slot.uses.is_empty());
    let aliases =
        Vec::from_iter(own.map(|slot| format!("{} = {}", printer.name(slot), printer.original(slot))));
    let mut fix = Fix::default();
    if !aliases.is_empty() {
        fix = Fix::wrap(map.item.node(lifting.home).span(), format!("let {} in ", aliases.join(" and ")), "");
    }
    let members = lifting.group.iter().map(|&member| printer.member(&map.item.code.lambdas[member]));
    let uses = lifting.uses.iter().map(|&id| printer.call(id));
    members.chain(uses).try_fold(fix, |all, part| Some(all.and(part?))).ok_or(Obstacle::Written)
}

impl Printer<'_> {
    /// It starts with `_`, since a member of a group may need none of it.
    fn name(&self, slot: &Slot) -> String {
        match &slot.capture {
            Capture::Local(local) => format!(
                "_{}",
                self.names
                    .variant(&self.map.item.code.locals[*local].name, format_args!("_{}", number(*local)))
            ),
            Capture::Path(path, scope) => {
                let parts = path.split('.').map(|part| self.names.variant(part, ""));
                format!("_{}_{}", Vec::from_iter(parts).join("_"), number(*scope))
            }
        }
    }

    fn original(&self, slot: &Slot) -> String {
        match &slot.capture {
            Capture::Local(local) => Names::as_value(&self.map.item.code.locals[*local].name),
            Capture::Path(..) => self.map.item.node(slot.uses[0]).text().into(),
        }
    }

    fn tied(&self, slot: &Slot) -> String {
        format!("if false then {} else {}", self.original(slot), self.name(slot))
    }

    /// Gives the variables that some nodes name their values from the slots.
    fn rebinding(&self, is_there: impl Fn(ExprId) -> bool) -> String {
        let binding = |slot: &Slot| {
            let Capture::Local(local) = slot.capture else { return None };
            let mut uses = slot.uses.iter().copied().filter(|&id| is_there(id)).peekable();
            uses.peek()?;
            let quiet = if uses.any(|id| self.map.is_plain_use(id, local)) { "" } else { MAY_BE_UNUSED };
            Some(format!("{quiet} {} = {}", self.original(slot), self.tied(slot)))
        };
        let bindings = Vec::from_iter(self.slots.iter().filter_map(binding));
        if bindings.is_empty() { String::new() } else { format!("let{} in ", bindings.join(" and")) }
    }

    fn member(&self, lambda: &Lambda) -> Option<Fix> {
        let (item, binding) = (self.map.item, self.map.item.tree.node(lambda.node));
        let head = item.only_head(lambda).filter(|_| !item.may_join_its_result(lambda))?;
        let is_annotated = |node: Node| node.field("type").is_some();
        let is_plain = (head.id() == binding.id()
            || !is_annotated(binding) && binding.child("abstract_type").is_none())
            && self.has_harmless_attributes(binding, lambda);
        is_plain.then_some(())?;
        let before = if head.kind() == "fun_expression" {
            head.children().next()?
        } else {
            binding.field("pattern")?
        };
        let mut fix = match head.kind() {
            "fun_expression" => Fix::wrap(before.span(), format!("{} ", self.passed.trim_start()), ""),
            _ => Fix::after(before.span(), &self.passed),
        };

        let defaults = Vec::from_iter(lambda.parameters().filter_map(|parameter| parameter.default));
        for &default in &defaults {
            let rebinding = self.rebinding(|id| id == default);
            fix = fix.and(Fix::wrap(item.span(default), rebinding, ""));
        }
        let paths = self.slots.iter().filter(|slot| matches!(slot.capture, Capture::Path(..)));
        for (slot, &id) in paths
            .flat_map(|slot| slot.uses.iter().map(move |id| (slot, id)))
            .filter(|(_, id)| lambda.holds(**id))
        {
            fix = fix.and(Fix::wrap(
                item.node(id).span(),
                "(if false then ",
                format!(" else {})", self.name(slot)),
            ));
        }
        let rebinding = self.rebinding(|id| lambda.holds(id) && !defaults.contains(&id));
        Some(fix.and(match &lambda.body {
            _ if rebinding.is_empty() => Fix::default(),
            Body::Expr(body) => Fix::precede(item.span(*body), Layer::Bindings, rebinding),
            Body::Cases(cases, _) => {
                self.match_for_function(lambda, before, item.tree.node(*cases), &rebinding)?
            }
        }))
    }

    /// `function` has no place for a `let`. `name` is the node that the slots follow, if there is no parameter.
    fn match_for_function(&self, lambda: &Lambda, name: Node, cases: Node, rebinding: &str) -> Option<Fix> {
        let last = match lambda.head.last() {
            Some(Step::Parameter(last)) => self.map.item.tree.node(last.node),
            Some(_) => return None,
            None => name,
        };
        let (argument, keyword) = (self.names.own("argument"), cases.tokens().next()?.span());
        // An attribute after the keyword must stay there.
        let first = cases.tokens().nth(1)?.span().start;
        let attributes = self.map.item.tree.outline.attributes_in(Span::new(keyword.end, first));
        let end = attributes.last().map_or(keyword.end, |last| last.span.end);
        let output = Output::over(Span::new(keyword.start, end))
            .text(format!("{rebinding}match"))
            .keep(Span::new(keyword.end, end));
        // It comes after the slots, which may follow the same node.
        let parameter = Fix::after(
            Span::new(last.span().start.saturating_sub(1), last.span().end),
            format!(" {argument}"),
        );
        Some(parameter.and(output.text(format!(" {argument} with"))))
    }

    /// Of those on the function itself, and between its keywords.
    fn has_harmless_attributes(&self, binding: Node, lambda: &Lambda) -> bool {
        let (item, start) = (self.map.item, binding.span().start);
        let body = match &lambda.body {
            Body::Expr(body) => item.span(*body).start,
            Body::Cases(cases, _) => {
                item.tree.node(*cases).tokens().nth(1).map_or(start, |first| first.span().start)
            }
        };
        item.tree
            .outline
            .attributes_in(Span::new(start, body))
            .iter()
            .all(|attribute| HARMLESS.contains(&&*attribute.name))
    }

    fn call(&self, id: ExprId) -> Option<Fix> {
        let (item, node) = (self.map.item, self.map.item.node(id));
        let parent = self.map.places[id].parent.filter(
            |&parent| matches!(&item.code.exprs[parent].kind, ExprKind::Apply(call) if call.callee == id),
        );
        match (node.kind(), parent.map(|parent| item.node(parent))) {
            ("value_path", Some(_)) if node.wrapped().id() == node.id() => {
                Some(Fix::after(node.span(), &self.passed))
            }
            // An attribute on the name would speak of a partial application.
            ("value_path", _) if node.wrapped().has_attributes_only_in(&[]) => {
                Some(Fix::wrap(node.span(), "(", format!("{})", self.passed)))
            }
            (_, Some(infix)) => {
                let operands = [infix.field("left")?.span(), infix.field("right")?.span()];
                let head = Output::over(infix.span()).text(Names::as_value(node.text()) + &self.passed);
                infix
                    .has_attributes_only_in(&operands)
                    .then(|| operands.into_iter().fold(head, |all, part| all.argument(part, false)).into())
            }
            _ => None,
        }
    }
}
