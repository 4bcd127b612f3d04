//! Finds the flags that a recursion loses after its first turn.
//!
//! ```ocaml
//! let rec versions n tree kept = ... let tree = add n tree in versions (n - 1) tree (tree :: kept)
//! let all = versions 1000 Leaf []
//! ```
//!
//! The caller can give up `Leaf`, but no turn gives up its tree to the next. Variants for that call
//! would only ever see an empty tree, so none is made.

use super::insertion::Plans;
use super::symbolic::{CallPlan, InstancePlan};
use crate::reuse::analysis::{Flag, Flags, Guard};
use crate::reuse::core::InstanceId;

/// `circle` has the instances that call one another, if `id` is recursive.
pub fn fleeting(id: InstanceId, circle: &[InstanceId], plans: &Plans) -> Flags {
    let plan = &plans[id];
    let is_loop = plan.calls.iter().any(|call| call.target == id);
    plan.used.owned().without(if is_loop { carried(id, circle, plan) } else { needed(plan, plans) })
}

/// The flags that a later turn may have, or may owe its own to.
fn carried(id: InstanceId, circle: &[InstanceId], plan: &InstancePlan) -> Flags {
    let may_recurse = |call: &&CallPlan| circle.contains(&call.target) || !call.closures.is_empty();
    let guards = plan.calls.iter().filter(may_recurse).flat_map(|call| {
        let owned = call.passed().filter(|passed| matches!(passed.0, Flag::Owned(_)));
        owned.map(move |(flag, guard, _)| if call.target == id { guard & flag.into() } else { guard })
    });
    all_flags(guards)
}

/// The flags that do more than hand a parameter on to such a recursion.
fn needed(plan: &InstancePlan, plans: &Plans) -> Flags {
    let gifts = plan.allocs.iter().filter_map(|alloc| Some(alloc.outcome.as_ref().ok()?.0.guard));
    let passed = plan.calls.iter().flat_map(|call| {
        let fleeting = plans[call.target].fleeting;
        call.passed().filter(move |(flag, _, fresh)| !(fleeting.has(*flag) && fresh.is_empty()))
    });
    all_flags(gifts.chain(passed.map(|passed| passed.1)).chain(plan.choice.map(|choice| choice.guard)))
}

fn all_flags(guards: impl Iterator<Item = Guard>) -> Flags {
    guards.filter_map(Guard::flags).fold(Flags::NONE, Flags::union)
}
