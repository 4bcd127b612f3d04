//! Replaces `Set.Make` and `Map.Make` by functors that define our forms too.

use super::context::Context;
use super::library;
use super::printer::{Needs, Printer};
use crate::reuse::core::{FunctionId, GateForm, GateId};
use crate::rewrite::{Fix, Fixes};

pub fn replace_in_structures(context: &Context, files: &mut [(Fixes, Needs)]) {
    for &id in context.functors.keys() {
        let gate = &context.program.source.gates[id];
        if let GateForm::Functor { is_local: false, .. } = gate.form {
            let (fixes, needs) = &mut files[gate.file.0];
            replace(context, id, fixes, needs);
        }
    }
}

impl Printer<'_, '_> {
    /// An application inside a function is part of each of its texts.
    pub(super) fn local_functors(&mut self, function: FunctionId, fixes: &mut Fixes) {
        for &gate in &self.context.program.source.functions[function].functors {
            replace(self.context, gate, fixes, self.needs);
        }
    }
}

fn replace(context: &Context, gate: GateId, fixes: &mut Fixes, needs: &mut Needs) {
    let GateForm::Functor { path, from_stdlib, order, .. } = &context.program.source.gates[gate].form else {
        return;
    };
    let Some(&first) = context.functors.get(&gate).and_then(|forms| forms.first()) else { return };
    let module = library::module_of(context, context.plan.variants[first].body.function);
    let module = format!("{}.{}", context.names.library, library::for_order(module, order.as_deref()));
    // An `open` or an alias that led to the functor must not become unused.
    fixes.require(match from_stdlib {
        true => Fix::replace(*path, format!("{module}.Make")),
        false => Fix::wrap(*path, format!("{module}.Like ("), ")"),
    });
    needs.functors.insert(gate);
}
