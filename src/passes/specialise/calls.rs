//! Rewrites one call, once its callbacks are closed.

use super::callback::Callback;
use super::site::{Argument, Site, Syntax};
use super::specialiser::{Change, Context, Need, Specialiser};
use crate::facts::{Iterator, MAX_ARGUMENTS, MAX_FOR_A_COPY, Obstacle, Receiver, places};
use crate::front::decls::{Decls, Label};
use crate::front::syntax::Span;
use crate::front::tree::{Body, ExprId};
use crate::passes::Stage;
use crate::rewrite::{Fix, Fixes, Output, Snippet};

/// A loop saves and restores each capture around each call of its callback.
const MAX_IN_PLACE: usize = 4;

/// The closures at a call, and its new text.
pub type Found = (Vec<Span>, Result<Change, Obstacle>);

impl Specialiser<'_> {
    pub(super) fn change(&mut self, stage: &Stage, context: &Context, site: &Site) -> Option<Found> {
        self.change_forwarding(stage, context, site, &mut Vec::new())
    }

    /// `forwarded` gets the uses of a copy's callbacks that the change passes on.
    pub(super) fn change_forwarding(
        &mut self,
        stage: &Stage,
        context: &Context,
        site: &Site,
        forwarded: &mut Vec<ExprId>,
    ) -> Option<Found> {
        if let Some((closure, change)) = self.inlined(stage, context, site) {
            return Some((vec![closure], Ok(change)));
        }
        let receiver = self.callbacks.receiver(site.name, site.callee)?;
        let calls =
            Some(self.callbacks.calls(receiver)).filter(|calls| calls.len() == site.arguments.len())?;
        let found = site.arguments.iter().zip(&*calls).map(|(argument, &is_called)| {
            is_called.then(|| self.callback(context, stage.names, site, argument.1))?
        });
        let found = Vec::from_iter(found);
        let closures = Vec::from_iter(found.iter().flatten().map(|found| found.0));
        (!closures.is_empty()).then_some(())?;
        let callbacks: Result<Vec<_>, _> =
            found.into_iter().map(|found| found.map_or(Ok(Callback::default()), |found| found.1)).collect();
        let change = callbacks.and_then(|callbacks| {
            let change = self.call(stage, context, site, receiver, &callbacks)?;
            forwarded.extend(callbacks.iter().filter_map(|callback| callback.forwards));
            Ok(change)
        });
        Some((closures, change))
    }

    fn call(
        &mut self,
        stage: &Stage,
        context: &Context,
        site: &Site,
        receiver: Receiver,
        callbacks: &[Callback],
    ) -> Result<Change, Obstacle> {
        let (map, require) = (context.map, |holds: bool, obstacle| holds.then_some(()).ok_or(obstacle));
        let (counts, owner) = (
            Vec::from_iter(callbacks.iter().map(|callback| callback.values.len())),
            map.places[site.whole].owner,
        );
        let count: usize = counts.iter().sum();
        let most = if let Receiver::Stdlib(_) = receiver { MAX_IN_PLACE } else { MAX_FOR_A_COPY };
        require(count + site.arguments.len() <= MAX_ARGUMENTS, Obstacle::Registers)?;
        require(stage.settings.saves_memory || count <= most, Obstacle::Cost)?;
        let is_place = |id| places::holds_trees(self.project, map.item, map.item.typing.exprs[id].ty);
        require(!site.exprs().any(is_place), Obstacle::Reuse)?;
        require(!map.may_interfere(site.exprs()), Obstacle::Order)?;
        // The values are read after the other arguments, where the closure may have been made before them.
        let waits = site.exprs().any(|id| context.frames.may_call(id));
        require(count == 1 || !(waits && context.frames.is_deep(owner)), Obstacle::Stack)?;
        let (head, bytes, needs) = match receiver {
            Receiver::Stdlib(iterator) => {
                let (head, needs) = (
                    self.in_place(stage, context, site, iterator, &counts)?,
                    self.reliance(context, site, iterator),
                );
                (head, iterator.body.len(), needs)
            }
            Receiver::Own(function) => {
                let key = (function, counts);
                let (name, needs) = self.copy_for(stage, site, key.clone())?;
                require(
                    !recurs(context, site) || self.copies[&key].as_ref().is_some_and(|copy| !copy.waits),
                    Obstacle::Stack,
                )?;
                (name, 0, needs)
            }
        };
        let head = callbacks
            .iter()
            .flat_map(|callback| &callback.values)
            .fold(head, |head, value| format!("{head} {value}"));
        let fix =
            application(context, site, head, callbacks, &self.project.decls).ok_or(Obstacle::Written)?;
        let fix = callbacks.iter().fold(fix, |all, callback| all.and(callback.fix.clone()));
        Ok(Change {
            fix,
            bytes,
            needs,
            message: "is no longer allocated: what it captured is passed beside it",
        })
    }

    fn reliance(&self, context: &Context, site: &Site, iterator: &Iterator) -> Vec<Need> {
        let is_bare = site.name.function().is_none() && !site.callee.text().starts_with("Stdlib");
        Vec::from_iter(is_bare.then_some(Need::Module(context.map.item.item.file, iterator.module)))
    }

    /// A `fun` that does the iterator's work. Its dead call gives it the iterator's type, and keeps the name in use.
    fn in_place(
        &self,
        stage: &Stage,
        context: &Context,
        site: &Site,
        iterator: &Iterator,
        counts: &[usize],
    ) -> Result<String, Obstacle> {
        let (map, require) = (context.map, |holds: bool, obstacle| holds.then_some(()).ok_or(obstacle));
        let (scope, owner) = (&map.item.code.environment(site.whole).scope, map.places[site.whole].owner);
        let count: usize = counts.iter().sum();
        let (mut parameters, mut dead, mut callees) = (captures(0..count), site.written(), Vec::new());
        for (index, (given, _)) in site.arguments.iter().enumerate() {
            let (name, first) = (iterator.parameters[index], counts[..index].iter().sum::<usize>());
            let callee = format!("{name}{}", captures(first..first + counts[index]));
            let label = given.written();
            require(site.callee.text() != name, Obstacle::Written)?;
            parameters += &format!(" {label}{name}");
            dead +=
                &if counts[index] == 0 { format!(" {label}{name}") } else { format!(" {label}({callee})") };
            callees.push((name, callee));
        }
        require(
            (scope.is_standard() || scope.has_plain_constructors() && !iterator.body.contains("Stdlib"))
                && !captures(0..count).split(' ').any(|name| name == site.callee.text()),
            Obstacle::Written,
        )?;
        require(stage.settings.saves_memory || !iterator.links_cells(), Obstacle::Cost)?;
        require(map.is_shallow(owner), Obstacle::Nested)?;
        // A loop that is not a function of its own would hold its state in the caller's frame.
        let has_frame = iterator.has_frame();
        let is_jump = iterator.name == "bind" && map.places[site.whole].is_tail;
        require(is_jump || has_frame || !context.frames.is_deep(owner), Obstacle::Stack)?;
        require(
            is_jump || has_frame && !iterator.needs_fold() && count == 1 || !recurs(context, site),
            Obstacle::Stack,
        )?;
        require(!iterator.needs_fold() || count == 1, Obstacle::Registers)?;
        // The `fold` of MoreLabels has labels too.
        require(!iterator.needs_fold() || site.arguments[0].0 == Label::None, Obstacle::Written)?;
        // The loop takes at most one more than the iterator does, and two more again for a hole.
        let for_holes = if iterator.links_cells() { 2 } else { 0 };
        require(count + counts.len() + for_holes < MAX_ARGUMENTS, Obstacle::Registers)?;

        // The compiler calls a closed `fun` directly, so the loop need not hold it.
        let own = (0..counts.len()).find(|&index| iterator.calls(index)).unwrap_or_default();
        let is_direct = counts[own] > 0
            && matches!(site.arguments[own].1, Argument::Expr(id) if context.is_static_fun(id));
        let passed = if is_direct { captures(0..counts[own]) } else { format!(" {}", callees[own].1) };
        let mut parts = iterator.body.split('$');
        let mut body = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (word, rest) = part
                .split_at(part.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(part.len()));
            let callee = callees.iter().find(|callee| callee.0 == word).map(|callee| callee.1.clone());
            body += &match word {
                "go" => stage.names.own("go") + &passed,
                "fold" => self.fold_beside(context, site).ok_or(Obstacle::Written)?,
                _ => callee.unwrap_or_default(),
            };
            body += rest;
        }
        Ok(format!("(fun{parameters} -> if false then {dead} else {body})"))
    }

    /// The path of the `fold` of the same table, map or set.
    fn fold_beside(&self, context: &Context, site: &Site) -> Option<String> {
        let (module, scope) =
            (site.callee.split_path().0?, &context.map.item.code.environment(site.whole).scope);
        let fold = scope.module(module)?.names()?.values.get("fold")?.as_ref()?;
        let is_beside = match (site.name.function(), fold.function()) {
            (Some((iter, route)), Some((fold, other))) => {
                let name = self
                    .project
                    .function(fold)
                    .map(|(item, lambda)| item.tree.node(item.code.lambdas[lambda].node));
                iter.unit == fold.unit && route == other && name?.field("pattern")?.text() == "fold"
            }
            (iter, _) => iter.is_none(),
        };
        is_beside.then(|| format!("{}.fold", module.compact()))
    }
}

/// Whether a callback goes on with a recursion along a list. Each frame that waits for it is then repeated.
fn recurs(context: &Context, site: &Site) -> bool {
    let is_callback = |id: ExprId| {
        context.map.item.typing.table.arrows(context.map.item.typing.exprs[id].ty).next().is_some()
    };
    let rest = (site.syntax == Syntax::Binding).then_some(site.whole);
    site.exprs().filter(|&id| is_callback(id)).chain(rest).any(|id| context.frames.recurs_in(id))
}

/// The variables of the captures inside a `fun` of ours, each after a space.
fn captures(indices: std::ops::Range<usize>) -> String {
    indices.map(|index| format!(" e{}", index + 1)).collect()
}

/// The call, with `head` in place of its callee.
fn application(
    context: &Context,
    site: &Site,
    head: String,
    callbacks: &[Callback],
    decls: &Decls,
) -> Option<Fix> {
    let (map, item) = (context.map, context.map.item);
    let (node, operands) = (item.node(site.whole), Vec::from_iter(site.exprs().map(|id| item.span(id))));
    let output = Output::over(node.span());
    match (site.syntax, site.arguments.last()?.1) {
        (Syntax::Prefix, _) => Some(Fix::replace(site.callee.span(), head)),
        (_, Argument::Rest(rest)) => {
            let (pattern, Body::Expr(body)) =
                (Site::movable_pattern(map, rest)?, &item.code.lambdas[rest].body)
            else {
                return None;
            };
            // Where a pattern fails, the exception names its line. The rest of a `let*` has no name in `__FUNCTION__`.
            let cannot_tell = !item.item.is_located
                && item.code.lambdas[rest].parameters().all(|own| item.always_matches(own.pattern, decls));
            let parameters =
                Snippet::from(format!(" (fun{} (", callbacks[1].parameters)).copy(pattern, Fixes::default());
            let output = output.text(head).argument(operands[0], false).text(parameters).text(") ->");
            (cannot_tell && node.has_attributes_only_in(&[operands[0], item.span(*body)]))
                .then(|| output.gap(item.span(*body).start, " ").keep(item.span(*body)).text(")").into())
        }
        _ => node
            .has_attributes_only_in(&operands)
            .then(|| operands.iter().fold(output.text(head), |all, &part| all.argument(part, false)).into()),
    }
}
