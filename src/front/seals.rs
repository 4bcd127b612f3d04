//! Where a project can't take one more name, by all of its units together.

use super::decls::Template;
use super::ids::{GateKey, GlobalId, UnitId};
use super::project::Project;
use super::resolved::Seal;
use super::values::{GateForm, Meaning, Scheme, Value};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Seals {
    functions: FxHashSet<GlobalId>,
    gates: FxHashSet<GateKey>,
    signatures: FxHashSet<usize>,
    /// Nothing at all can be added to these.
    units: FxHashSet<UnitId>,
}

impl Seals {
    pub fn of(project: &Project) -> Self {
        let (mut all, mut pending) = (Self::default(), Vec::<usize>::new());
        for index in 0..project.units.len() {
            for seal in &project.unit(UnitId::of(index)).names.seals {
                match seal {
                    Seal::IfWeak(value) if !may_be_weak(project, value) => {}
                    Seal::Value(value) | Seal::IfWeak(value) => all.add(value),
                    Seal::Function(id) => _ = all.functions.insert(*id),
                    Seal::Gate(gate) => _ = all.gates.insert(*gate),
                    Seal::Signature(unit) => _ = all.signatures.insert(*unit),
                    Seal::Dependencies => {
                        pending.extend(project.order.named[index].iter().filter(|&&unit| unit != index))
                    }
                }
            }
        }
        while let Some(index) = pending.pop() {
            if all.units.insert(UnitId::of(index)) {
                pending.extend(&project.order.named[index]);
            }
        }
        all
    }

    fn add(&mut self, value: &Value) {
        let Meaning::Function(function, route) = &value.meaning else { return };
        match route.last() {
            Some(&gate) => _ = self.gates.insert(gate),
            None => self.functions.extend((function.unit != UnitId::LIBRARY).then_some(function)),
        }
    }

    /// Whether no function can be added beside this one.
    pub fn has_function(&self, id: GlobalId) -> bool {
        self.functions.contains(&id) || self.units.contains(&id.unit)
    }

    pub fn is_closed(&self, project: &Project, key: GateKey) -> bool {
        let gate = project.gate(key);
        gate.closed
            || self.gates.contains(&key)
            || self.units.contains(&key.unit)
                && matches!(gate.form, GateForm::Functor { is_local: false, .. })
    }

    /// Whether a unit's signature may gain a type: nothing that stays as it is has to match it.
    pub fn can_widen(&self, project: &Project, index: usize) -> bool {
        let (unit, id) = (&project.units[index], UnitId::of(index));
        !unit.generated
            && unit.reach.is_read()
            && unit.files().all(|file| project.trees[file.0].is_some())
            && unit.implementation.is_none_or(|file| !project.unit(id).names.unread.contains(&file))
            && !self.signatures.contains(&index)
            && !self.units.contains(&id)
    }
}

fn may_be_weak(project: &Project, value: &Value) -> bool {
    match &value.ty {
        _ if value.function().is_some_and(|(id, _)| id.unit == UnitId::LIBRARY) => false,
        Scheme::Inferred(id) => {
            project.unit(id.unit).type_of(*id).is_none_or(|(table, ty)| table.may_be_weak(ty))
        }
        Scheme::Declared(written) => {
            !written.hidden.is_empty() || written.template.has(&|part| *part == Template::Unknown)
        }
    }
}
