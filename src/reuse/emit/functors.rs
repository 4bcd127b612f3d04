//! Replaces `Set.Make` and `Map.Make` by functors that define our forms too.

use super::edits::Edits;
use super::layout::Text;
use super::{Context, Needs, Printer, library};
use crate::reuse::core::{FunctionId, GateForm, GateId, Program};
use crate::reuse::plan::{Plan, VariantId};
use std::collections::{BTreeMap, BTreeSet};

/// The forms that are named through each application.
pub fn used(program: &Program, plan: &Plan) -> BTreeMap<GateId, BTreeSet<VariantId>> {
    let (source, mut used) = (&program.source, BTreeMap::<_, BTreeSet<_>>::new());
    for &(reference, target) in plan.variants.values().flat_map(|variant| &variant.links) {
        if let Some(gate) =
            source.functor_in(&source.references[reference].route).filter(|_| source.is_open(reference))
        {
            used.entry(gate).or_default().insert(target);
        }
    }
    used
}

pub fn replace_in_structures(context: &Context, files: &mut [(Edits, Needs)]) {
    let mut texts = BTreeMap::new();
    for &id in context.functors.keys() {
        let gate = &context.program.source.gates[id];
        if let GateForm::Functor { inside: None, .. } = gate.form
            && let Some(text) = texts.entry(gate.file).or_insert_with(|| context.text(gate.file))
        {
            let (edits, needs) = &mut files[gate.file.0];
            replace(context, text, id, edits, needs);
        }
    }
}

impl Printer<'_, '_> {
    /// An application inside a function is part of each of its texts.
    pub(super) fn local_functors(&mut self, function: FunctionId, edits: &mut Edits) {
        for &gate in &self.context.program.source.functions[function].functors {
            replace(self.context, &self.text, gate, edits, self.needs);
        }
    }
}

fn replace(context: &Context, text: &Text, gate: GateId, edits: &mut Edits, needs: &mut Needs) {
    let GateForm::Functor { path, .. } = context.program.source.gates[gate].form else { return };
    let Some((forms, &first)) = context.functors.get(&gate).and_then(|forms| Some((forms, forms.first()?)))
    else {
        return;
    };
    let module = library::module_of(context, context.plan.variants[first].body.function);
    let functor = format!("{}.{module}.Make", context.names.library);
    edits.replace(path, [functor.as_bytes(), &text.remains(path, "")].concat());
    needs.forms.extend(forms);
}
