//! The functions that the compiler turns into loops itself.
//!
//! It can't see a constructor in a helper, so an edited text of such a function must be a loop of ours. Where that is
//! not sure, the function stays as it is written. So does one whose code the compiler checks for `[@poll error]`.

use super::lowerer::Lowerer;
use crate::facts::{CallSite, ItemMap, MAX_ARGUMENTS};
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, ExprKind, LambdaId};
use crate::front::typing::{Choice, Typed};
use crate::front::walk::ids;
use crate::reuse::core::{AllocId, Binding, Frozen, FunctionId, Group, Step};

impl Lowerer<'_, '_> {
    pub(super) fn heed_attributes(&mut self, id: FunctionId, lambda: LambdaId) {
        let function = &self.all.source.functions[id];
        let leading =
            function.binding.as_ref().map_or(Span::at(function.span.start), |binding| binding.attributes);
        let all = self.item.tree.outline.attributes_in(Span::new(leading.start, function.span.end)).iter();
        let strict = all.filter(|found| ["tail_mod_cons", "poll"].contains(&&*found.name));
        let strict =
            Vec::from_iter(strict.map(|found| found.span).filter(|span| !self.own_attributes.contains(span)));
        // A loop has no use for the attribute, and takes all of this text away.
        let is_all = self.item.tree.text(leading).replace([' ', '\t'], "").replace("ocaml.", "")
            == "[@tail_mod_cons]rec";
        if strict.is_empty() {
            return;
        }
        let map = ItemMap::of(self.item);
        let is_loop = is_all && strict.len() == 1 && self.is_one_loop(&map, id, lambda);
        self.own_attributes.extend(is_all.then_some(strict[0]));
        self.all.source.functions[id].must_loop = is_all;
        self.leave_partners_of(&map, id, lambda);
        if !is_loop {
            self.leave_as_written(id);
        }
    }

    /// Whether, at any types and callbacks, our loop runs in constant stack wherever the compiler's would.
    fn is_one_loop(&self, map: &ItemMap, id: FunctionId, lambda: LambdaId) -> bool {
        let (source, function, code) = (&self.all.source, &self.all.source.functions[id], self.item.code);
        let is_step = |site| function.steps.iter().flat_map(Step::cells).any(|cell| cell.0 == site);
        let is_inert = |part| self.item.is_inert(part, &self.all.project.decls);
        // A cell is a step around a call of the function, or else holds no call.
        let fits = |(cell, (site, parts)): (ExprId, &(AllocId, Vec<ExprId>))| match is_step(*site) {
            true => {
                source.allocs[*site].frozen.is_none()
                    && source.allocs[*site].base.is_none()
                    && parts.iter().filter(|&&part| !is_inert(part)).count() <= 1
            }
            false => is_inert(cell),
        };
        let inside = || ids(code.lambdas[lambda].exprs.clone());
        let is_own =
            |name: &ExprId| self.references.get(name).is_some_and(|&own| source.references[own].target == id);
        let parameters =
            || code.lambdas[lambda].parameters().map(|own| code.plain_variable(own.pattern)).chain([None]);
        // With another callback, a call would run another instance.
        let keeps_callbacks = |call: CallSite| {
            call.arguments.len() == function.arity
                && call.given().zip(parameters()).all(|(given, own)| {
                    let typing = self.item.typing;
                    own.is_some() && code.local(given) == own
                        || typing.table.decl_of(typing.exprs[given].ty).is_some()
                })
        };
        let is_alone = |binding: &Binding| matches!(&source.groups[binding.group], Group { members, type_directed: false, .. } if members.len() == 1);
        !function.steps.is_empty()
            && function.steps.iter().all(|step| step.binder.is_none())
            && function.arity + 2 < MAX_ARGUMENTS
            && function.binding.as_ref().is_some_and(|binding| binding.extensible && is_alone(binding))
            && code.lambdas[lambda].head.len() == code.lambdas[lambda].parameters().count()
            && inside().all(|part| {
                !matches!(self.item.typing.exprs.get(part), Some(Typed { choice: Choice::Opaque, .. }))
            })
            && inside().filter_map(|part| Some((part, self.sites.get(&part)?))).all(fits)
            && inside().filter(is_own).all(|name| map.call(name).is_some_and(keeps_callbacks))
    }

    /// The compiler joins the loops of such functions, and warns if a callee has none. It does not look into the
    /// arguments of a call, as in `p :: sieve (remove p rest)`.
    fn leave_partners_of(&mut self, map: &ItemMap, id: FunctionId, lambda: LambdaId) {
        let (source, code) = (&self.all.source, self.item.code);
        let (lambda, reference) = (&code.lambdas[lambda], |name| self.references.get(&name));
        let is_argument = |part: ExprId| {
            let parent = map.places[part].parent.filter(|&parent| lambda.holds(parent));
            matches!(parent.map(|parent| &code.exprs[parent].kind), Some(ExprKind::Apply(call))
                if call.callee != part && reference(call.callee).is_some_and(|&own| source.references[own].target == id))
        };
        let apart = ids(lambda.exprs.clone()).filter(|&name| map.outwards(name).any(is_argument));
        let apart = Vec::from_iter(apart.filter_map(reference));
        let inner = self.functions.iter().filter(|&&own| own == id || source.is_nested(own, id));
        let named = inner
            .flat_map(|&own| &source.functions[own].references)
            .filter(|own| !apart.contains(own))
            .map(|&own| source.references[own].target);
        for partner in Vec::from_iter(named.filter(|&other| other != id && source.functions[other].must_loop))
        {
            self.leave_as_written(partner);
        }
    }

    /// A function that turns out to get no copy gets no loop either.
    pub(super) fn keep_uncopied_loops(&mut self) {
        for id in self.functions.clone() {
            if self.all.source.functions[id].must_loop && self.all.source.functions[id].unique {
                self.leave_as_written(id);
            }
        }
    }

    /// The compiler may fold a local function into it, so those stay too.
    fn leave_as_written(&mut self, id: FunctionId) {
        let mut pending = vec![id];
        while let Some(function) = pending.pop().map(|id| &mut self.all.source.functions[id]) {
            function.lacks_loop |= function.must_loop && function.is_generated;
            (function.unique, function.must_loop) = (true, false);
            function
                .allocs
                .iter()
                .for_each(|&site| self.all.source.allocs[site].frozen = Some(Frozen::Attribute));
            pending.extend(&function.children);
        }
    }
}
