//! The functions that may have no variant, since a module with one more value would not compile.

use super::Bridge;
use super::scope::{Meaning, Module, Namespace, STDLIB_LAYER, Value};
use crate::front::syntax::Node;
use crate::reuse::core::{FunctionId, GateId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// What each unit has that may still gain variants.
#[derive(Default)]
pub struct Exposure {
    /// The units that are being read, each for the one before it.
    pub reading: Vec<usize>,
    units: FxHashMap<usize, Exposed>,
}

#[derive(Default)]
pub struct Exposed {
    pub functions: Vec<FunctionId>,
    pub functors: Vec<GateId>,
    pub uses: Vec<usize>,
}

impl Exposure {
    /// There is none in the Stdlib's description.
    pub fn current(&mut self) -> Option<&mut Exposed> {
        Some(self.units.entry(*self.reading.last()?).or_default())
    }
}

impl<'t> Bridge<'t> {
    /// `module type of M` and `with module N = M` would demand M's variants of every other implementation.
    /// And an `include` in code that is not followed may leave a variant whose type has lost its name.
    pub(super) fn freeze_modules_of(&mut self, node: Node<'t>) {
        if node.descendants().any(|inner| inner.kind() == "include_module") {
            self.freeze_candidates(node);
        }
        let is_operand = |inner: &Node| {
            inner.kind() == "module_type_of" || inner.kind() == "constrain_module" && !inner.has_token(":=")
        };
        let operands: Vec<_> = node.descendants().filter(is_operand).collect();
        if operands.is_empty() {
            return;
        }
        // The first path of `with module N = M` is the signature's own.
        let parts = operands.iter().flat_map(|operand| operand.children().last());
        let paths = parts.flat_map(Node::descendants).filter(|inner| inner.kind().ends_with("module_path"));
        let rebinds = |inner: Node| inner.kind().contains("open_") || inner.kind() == "module_binding";
        // Under a local `open` or module, a path may lead into any module that is named around it.
        let mut modules = if node.descendants().any(rebinds) { self.candidates(node) } else { Vec::new() };
        let mut is_known = true;
        for path in paths.filter(|&path| !self.starts_in_stdlib(path)) {
            match self.scope.module(path) {
                Some(module) => modules.push(module),
                None => is_known &= !self.may_be_own(path),
            }
        }
        if !(self.freeze_signatures(modules) && is_known) {
            self.freeze_every_module();
        }
    }

    /// A module that is not known may be, or hold, any finished one of this unit or of those that it uses.
    fn freeze_every_module(&mut self) {
        let (source, here) = (&mut self.source, self.module_path.join(".") + ".");
        let (mut pending, mut seen) =
            (Vec::from_iter(self.exposure.reading.last().copied()), FxHashSet::default());
        while let Some(unit) = pending.pop() {
            let Some(exposed) = self.exposure.units.get_mut(&unit).filter(|_| seen.insert(unit)) else {
                continue;
            };
            exposed.functions.retain(|&id| {
                let item = source.item_of(id);
                let is_around = item.file == self.file && here.starts_with(&format!("{}.", item.module));
                source.functions[id].unique |= !is_around;
                is_around
            });
            self.units.all[unit].takes_marker &= self.exposure.reading.last() == Some(&unit);
            exposed.functors.drain(..).for_each(|gate| source.gates[gate].closed = true);
            pending.extend(&exposed.uses);
        }
    }

    /// An `include` of a module that is not known brings in variants that nothing follows.
    pub(super) fn freeze_candidates(&mut self, included: Node<'t>) {
        self.freeze_values(&inside(self.candidates(included)).0, |_, _| true);
    }

    /// The project's modules that the names in a node may mean.
    fn candidates(&self, node: Node<'t>) -> Vec<Module<'t>> {
        let names = node.descendants().filter(|part| part.kind() == "module_name").map(Node::text);
        let own = &self.scope.layers[(STDLIB_LAYER + 1).min(self.scope.layers.len())..];
        let (mut pending, mut found, names) = (Vec::from_iter(own), Vec::new(), BTreeSet::from_iter(names));
        while let Some(layer) = pending.pop() {
            found.extend(names.iter().filter_map(|name| layer.modules.get(name)?.clone()));
            pending.extend(&layer.behind);
        }
        found
    }

    /// Whether a path that leads nowhere starts at a module of the project, or may.
    fn may_be_own(&self, path: Node<'t>) -> bool {
        let Some(head) = path.descendants().find(|node| node.kind() == "module_name") else { return true };
        let mut own = self.scope.layers.iter().skip(STDLIB_LAYER + 1);
        own.any(|layer| layer.partial || layer.modules.contains_key(head.text()))
    }

    /// A function that is shadowed leaves its module's signature, and its variants don't. So its type must be
    /// fit to stand there: with no weak variable, and no name that the structure `hides`.
    pub(super) fn freeze_shadowed(&mut self, names: &Namespace<'t>, hides_types: bool) {
        let is_unfit = |bridge: &Self, value: &Value| hides_types || bridge.unifier.may_be_weak(value.ty);
        // The modules inside may name the hidden types too.
        let (inner, _) = inside(names.modules.values().flatten().filter(|_| hides_types).cloned().collect());
        for names in inner.iter().map(Rc::as_ref).chain([names]) {
            for value in &names.shadowed {
                if is_unfit(self, value) {
                    self.freeze_value(value);
                }
            }
            let (behind, _) = inside(names.behind.iter().cloned().map(Module::Structure).collect());
            self.freeze_values(&behind, is_unfit);
        }
    }

    /// The modules gain neither a variant nor a marker. Says whether all that they hold is known.
    pub(super) fn freeze_signatures(&mut self, modules: Vec<Module<'t>>) -> bool {
        let (all, is_known) = inside(modules);
        all.iter()
            .flat_map(|names| &names.markers)
            .for_each(|&unit| self.units.all[unit].takes_marker = false);
        self.freeze_values(&all, |_, _| true);
        is_known
    }

    fn freeze_values(&mut self, all: &[Rc<Namespace<'t>>], is_frozen: impl Fn(&Self, &Value) -> bool) {
        for value in all.iter().flat_map(|names| names.values.values().flatten().chain(&names.shadowed)) {
            if is_frozen(self, value) {
                self.freeze_value(value);
            }
        }
    }

    fn freeze_value(&mut self, value: &Value) {
        let Meaning::Function(function, route) = &value.meaning else { return };
        match route.last() {
            Some(&gate) => self.source.gates[gate].closed = true,
            None if self.source.in_library(*function) => {}
            None => self.source.functions[*function].unique = true,
        }
    }
}

/// The names of some modules and of all the modules in them, and whether all of those are known.
fn inside<'t>(mut pending: Vec<Module<'t>>) -> (Vec<Rc<Namespace<'t>>>, bool) {
    let (mut found, mut seen, mut is_known) = (Vec::new(), FxHashSet::default(), true);
    while let Some(module) = pending.pop() {
        match module {
            Module::Structure(names) if seen.insert(Rc::as_ptr(&names)) => {
                is_known &= !names.partial && names.modules.values().all(Option::is_some);
                pending.extend(names.modules.values().flatten().cloned());
                pending.extend(names.behind.iter().cloned().map(Module::Structure));
                found.push(names);
            }
            Module::Structure(_) => {}
            Module::Functor { result, .. } => {
                is_known &= result.is_some();
                pending.extend(result.map(Rc::unwrap_or_clone));
            }
        }
    }
    (found, is_known)
}
