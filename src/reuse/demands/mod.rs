//! Decides whether each `[@reuse.at]`, `[@reuse.consume]` and `[@@reuse.in_place]` holds at every call
//! that the project makes, and if not, what blocks it. Nothing here changes the plan.
//!
//! A demand holds in an instance under some flags. `reach` finds the instances that can run, `in_place`
//! the flags under which one allocates nothing, and `callers` follows each flag up through every call.
//! Last, `output` looks for the reuses in the variants that will be printed.

mod callers;
mod cause;
mod in_place;
mod output;
mod prover;
mod reach;

pub use cause::{Cause, Step};

use crate::front::syntax::{AnnotationKind, Span};
use crate::reuse::analysis::Flags;
use crate::reuse::core::{Demand, DemandId, Expense, Frozen, FunctionId, InstanceId, Program};
use crate::reuse::plan::{Decline, Obstacle, Plan};
use cause::Steps;
use in_place::Frugal;
use prover::Prover;
use reach::Reach;

/// A demand that is not proved.
pub struct Refusal {
    pub demand: DemandId,
    /// The way from the annotation to what blocks it, which is last. It is never empty.
    pub steps: Steps,
}

/// A demand that would hold if a call gave an argument up, where the project makes no such call.
pub struct Idle {
    pub demand: DemandId,
    /// The function that nothing calls: the demand's own, or one that leads to it.
    pub uncalled: FunctionId,
}

/// In source order, with one reason for each demand.
pub fn refusals(program: &Program, plan: &Plan) -> Vec<Refusal> {
    let demands = &program.source.demands.all;
    if demands.is_empty() {
        return Vec::new();
    }
    let prover = Prover { program, plan, reach: Reach::of(program, plan) };
    let (frugal, mut missing) = (prover.frugal_flags(), prover.missing_from_output());
    let refusal = |(id, demand): (DemandId, &Demand)| {
        let instances = demand.function.and_then(|function| prover.reach.instances.get(&function));
        let Some(instances) = instances else {
            let (file, span) = (demand.file, demand.annotation.target);
            return Some(Refusal {
                demand: id,
                steps: vec![Step { file, span, cause: Cause::Expense(Expense::NotUnderstood) }],
            });
        };
        let prove = |&instance: &InstanceId| prover.prove(id, instance, &frugal).map(drop);
        let steps = instances.iter().try_for_each(prove).err().or_else(|| missing.remove(&id))?;
        Some(Refusal { demand: id, steps })
    };
    demands.iter().filter_map(refusal).collect()
}

/// In source order. A demand that the project's items run is never idle, and neither is one that is refused.
pub fn idle(program: &Program, plan: &Plan) -> Vec<Idle> {
    let demands = &program.source.demands.all;
    if demands.is_empty() {
        return Vec::new();
    }
    let prover = Prover { program, plan, reach: Reach::of(program, plan) };
    let frugal = prover.frugal_flags();
    let idle = |(id, demand): (DemandId, &Demand)| {
        let instances = prover.reach.instances.get(&demand.function?)?;
        if instances.iter().any(|instance| prover.reach.run.contains(instance)) {
            return None;
        }
        let uncalled = instances.iter().find_map(|&instance| prover.prove(id, instance, &frugal).ok()?)?;
        Some(Idle { demand: id, uncalled: program.instances[uncalled].function })
    };
    demands.iter().filter_map(idle).collect()
}

impl Prover<'_> {
    /// Gives the instance that nothing calls, if the proof rests on one.
    fn prove(
        &self,
        id: DemandId,
        instance: InstanceId,
        frugal: &Frugal,
    ) -> Result<Option<InstanceId>, Steps> {
        let flags = match self.program.source.demands.all[id].annotation.kind {
            AnnotationKind::InPlace => self.in_place(instance, frugal)?,
            _ => self.local_flags(id, instance)?,
        };
        self.ask_callers(instance, flags)
    }

    /// The flags under which a `[@reuse.at]` or a `[@reuse.consume]` holds.
    fn local_flags(&self, id: DemandId, instance: InstanceId) -> Result<Flags, Steps> {
        let (source, plan) = (&self.program.source, &self.plan.instances[instance]);
        let annotation = &source.demands.all[id].annotation;
        let fail = |span, cause| Err(vec![self.step(instance, span, cause)]);
        let donor = source.demands.donors.iter().find(|donor| donor.1.0 == id);
        if source.functions[self.program.instances[instance].function].off {
            return fail(annotation.target, Cause::Frozen(Frozen::Off));
        } else if let Some(frozen) = donor.and_then(|donor| source.allocs[*donor.0].frozen) {
            return fail(annotation.target, Cause::Frozen(frozen));
        } else if donor.is_some_and(|donor| donor.1.1.is_none()) {
            return fail(annotation.variable, Cause::Unbound);
        } else if let Some(failure) = plan.failure {
            return fail(annotation.target, Cause::Failed(failure));
        }
        let mut guards = plan.demanded.guards.iter().filter(|guard| guard.0 == id).peekable();
        if guards.peek().is_none() {
            let cause = if donor.is_some() {
                Cause::Expense(Expense::NotUnderstood)
            } else {
                Cause::NothingToConsume
            };
            return fail(annotation.target, cause);
        }
        guards.try_fold(Flags::NONE, |flags, guard| match guard.1 {
            Ok(guard) => Ok(flags.union(guard.flags().unwrap_or_default())),
            Err(obstacle) => Err(vec![self.blocked(instance, annotation.target, obstacle)]),
        })
    }

    fn step(&self, instance: InstanceId, span: Span, cause: Cause) -> Step {
        Step {
            file: self.program.source.item_of(self.program.instances[instance].function).file,
            span,
            cause,
        }
    }

    /// Points at the use that an obstacle names, or else at the code that it blocks.
    fn blocked(&self, instance: InstanceId, blocked: Span, obstacle: Obstacle) -> Step {
        match obstacle {
            Obstacle::Declined(Decline::StillUsed(span)) if span.range().is_empty() => {
                let function = &self.program.source.functions[self.program.instances[instance].function];
                self.step(
                    instance,
                    function.binding.as_ref().map_or(function.span, |own| own.name),
                    Cause::Returned,
                )
            }
            Obstacle::Declined(
                Decline::StillUsed(span) | Decline::Escapes(span) | Decline::NotOurs(span),
            ) if !span.range().is_empty() => self.step(instance, span, Cause::Obstacle(obstacle)),
            _ => self.step(instance, blocked, Cause::Obstacle(obstacle)),
        }
    }

    fn in_library(&self, instance: InstanceId) -> bool {
        self.program.source.in_library(self.program.instances[instance].function)
    }
}
