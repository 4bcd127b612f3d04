//! Follows the variants that will be printed from the project's items, and looks for each demanded
//! reuse in them. So no budget, cost or later refusal can drop one in silence.

use super::Cause;
use super::cause::Steps;
use super::in_place::is_built;
use super::prover::Prover;
use crate::front::syntax::AnnotationKind;
use crate::reuse::core::{AllocId, DemandId, Expense, InstanceId, Origin};
use crate::reuse::plan::{Body, VariantId};
use rustc_hash::{FxHashMap, FxHashSet};

/// One text of an instance as it runs. A variant of `None` is a function as it is written.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    instance: InstanceId,
    variant: Option<VariantId>,
    closures: Vec<Option<VariantId>>,
    /// The in-place function that it runs for.
    promise: Option<DemandId>,
}

impl Prover<'_> {
    pub(super) fn missing_from_output(&self) -> FxHashMap<DemandId, Steps> {
        let (demands, instances) = (&self.program.source.demands, &self.program.instances);
        let promises =
            demands.all.iter().filter(|demand| demand.1.annotation.kind == AnnotationKind::InPlace);
        let promises: FxHashMap<_, _> =
            promises.filter_map(|(id, demand)| Some((demand.function?, id))).collect();
        let item = |&instance: &InstanceId| {
            let variant = self.plan.originals.get(instances[instance].function).copied();
            Run { instance, variant, closures: Vec::new(), promise: None }
        };
        let mut pending: Vec<_> = self.reach.items.iter().map(item).collect();
        let (mut seen, mut missing) = (FxHashSet::default(), FxHashMap::default());
        while let Some(run) = pending.pop() {
            if !demands.urgency.contains_key(&run.instance) || !seen.insert(run.clone()) {
                continue;
            }
            let (instance, plan) = (&instances[run.instance], &self.plan.instances[run.instance]);
            let variant = run.variant.map(|variant| &self.plan.variants[variant]);
            let body = variant.map(|variant| &variant.body);
            let runs = |span| match body.and_then(|body| body.choice) {
                Some((whole, kept)) => !whole.contains(span) || kept.contains(span),
                None => true,
            };
            let promise = run.promise.or(promises.get(&instance.function).copied());
            for &site in self.program.source.functions[instance.function]
                .allocs
                .iter()
                .filter(|&&site| runs(self.program.source.allocs[site].span))
            {
                if self.allocates(site, body) {
                    for demand in demands.donors.get(&site).map(|donor| donor.0).into_iter().chain(promise) {
                        let annotated = &demands.all[demand];
                        let step = match self.in_library(run.instance) {
                            true => super::Step {
                                file: annotated.file,
                                span: annotated.annotation.target,
                                cause: Cause::NotInOutput,
                            },
                            false => self.step(
                                run.instance,
                                self.program.source.allocs[site].span,
                                Cause::NotInOutput,
                            ),
                        };
                        missing.entry(demand).or_insert(vec![step]);
                    }
                }
            }
            // Reading a float early gives it a box.
            let boxed = body.iter().flat_map(|body| &body.forced).find(|var| demands.unboxed.contains(var));
            if let Some((demand, scope)) =
                promise.zip(boxed.and_then(|&var| self.program.source.variables[var].scope))
            {
                missing.entry(demand).or_insert(vec![self.step(
                    run.instance,
                    scope,
                    Cause::Expense(Expense::BoxedFloat),
                )]);
            }
            let named = |origin: &Origin| match *origin {
                Origin::Mention(index) => variant?
                    .links
                    .iter()
                    .find(|link| link.0 == instance.mentions[index].reference)
                    .map(|link| link.1),
                Origin::Parameter(index) => run.closures[index],
            };
            pending.extend(plan.calls.iter().filter(|call| runs(call.span)).map(|call| Run {
                instance: call.target,
                variant: named(&call.callee),
                closures: call.closures.iter().map(named).collect(),
                promise,
            }));
        }
        missing
    }

    fn allocates(&self, site: AllocId, body: Option<&Body>) -> bool {
        let reuses =
            body.is_some_and(|body| body.reuses.iter().any(|reuse| reuse.site == site && reuse.when == 0));
        is_built(&self.program.source.allocs[site]) && !reuses
            || body.is_some_and(|body| body.literals.contains(&site))
    }
}
