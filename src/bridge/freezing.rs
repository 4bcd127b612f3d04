//! The functions that may have no variant, since a module with one more value would not compile.

use super::Bridge;
use super::scope::{Meaning, Module, Namespace, Value};
use crate::syntax::Node;
use rustc_hash::FxHashSet;
use std::rc::Rc;

impl<'t> Bridge<'t> {
    /// `module type of M` and `with module N = M` would demand M's variants of every other implementation.
    pub(super) fn freeze_modules_of(&mut self, node: Node<'t>) {
        let is_operand = |inner: &Node| matches!(inner.kind(), "module_type_of" | "constrain_module");
        let operands: Vec<_> = node.descendants().filter(is_operand).collect();
        if operands.is_empty() {
            return;
        }
        // The first path of `with module N = M` is the signature's own.
        let parts = operands.iter().flat_map(|operand| operand.children().last());
        let paths = parts.flat_map(Node::descendants).filter(|inner| inner.kind().ends_with("module_path"));
        let rebinds = |inner: Node| inner.kind().contains("open_") || inner.kind() == "module_binding";
        let (mut modules, mut is_unsure) = (Vec::new(), node.descendants().any(rebinds));
        for path in paths {
            match self.scope.module(path) {
                Some(module) => modules.push(module),
                None => is_unsure |= self.may_be_own(path),
            }
        }
        // A module that is not known may be an alias of any that the file names.
        for name in node.tree().outline.module_references.iter().filter(|_| is_unsure) {
            modules.extend(self.scope.meanings(name));
        }
        self.freeze_modules(modules, |_, _| true);
    }

    /// Whether a path that leads nowhere starts at a module of the project, or may.
    fn may_be_own(&self, path: Node<'t>) -> bool {
        let Some(head) = path.descendants().find(|node| node.kind() == "module_name") else { return true };
        let mut own = self.scope.layers.iter().skip(Self::STDLIB_LAYER + 1);
        own.any(|layer| layer.partial || layer.modules.contains_key(head.text()))
    }

    /// A function that is shadowed leaves its module's signature, and its variants don't. So its type must be
    /// fit to stand there: with no weak variable, and no name that the structure `hides`.
    pub(super) fn freeze_shadowed(&mut self, names: &Namespace<'t>, hides_types: bool) {
        let is_unfit = |bridge: &Self, value: &Value| hides_types || bridge.unifier.may_be_weak(value.ty);
        for value in &names.shadowed {
            if is_unfit(self, value) {
                self.freeze_value(value);
            }
        }
        let behind = names.behind.iter().cloned().map(Module::Structure).collect();
        self.freeze_modules(behind, is_unfit);
    }

    fn freeze_modules(&mut self, mut pending: Vec<Module<'t>>, is_frozen: impl Fn(&Self, &Value) -> bool) {
        let mut seen = FxHashSet::default();
        while let Some(module) = pending.pop() {
            let names = match module {
                Module::Structure(names) if seen.insert(Rc::as_ptr(&names)) => names,
                Module::Structure(_) => continue,
                Module::Functor { result, .. } => {
                    pending.extend(result.map(Rc::unwrap_or_clone));
                    continue;
                }
            };
            pending.extend(names.modules.values().flatten().cloned());
            pending.extend(names.behind.iter().cloned().map(Module::Structure));
            for value in names.values.values().flatten().chain(&names.shadowed) {
                if is_frozen(self, value) {
                    self.freeze_value(value);
                }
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
