//! The modules that can't gain a name, since the program would not compile with one more.

use super::resolver::Resolver;
use crate::front::namespace::{Module, Namespace};
use crate::front::resolved::Seal;
use crate::front::scope::{STDLIB_LAYER, head_of};
use crate::front::syntax::Node;
use crate::front::values::{Meaning, Value};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

impl<'t> Resolver<'t> {
    /// `module type of M` and `with module N = M` would demand M's new names of every other implementation.
    /// And an `include` in code that is not followed may leave a new value whose type has lost its name.
    pub(super) fn seal_modules_of(&mut self, node: Node<'t>) {
        let is_telling = |inner: &Node| match inner.kind() {
            "include_module" | "module_type_of" => true,
            kind => kind == "constrain_module" && !inner.has_token(":="),
        };
        let (includes, operands): (Vec<_>, Vec<_>) =
            node.descendants().filter(is_telling).partition(|inner| inner.kind() == "include_module");
        if !includes.is_empty() {
            self.seal_candidates(node);
        }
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
        for path in paths.filter(|&path| !self.scope.starts_in_stdlib(path)).collect::<Vec<_>>() {
            match self.module_at(path) {
                Some(module) => modules.push(module),
                None => is_known &= !self.may_be_own(path),
            }
        }
        if !(self.seal_signatures(modules) && is_known) {
            self.seal_every_module();
        }
    }

    /// A module that is not known may be, or hold, any finished one of this unit or of those that it uses.
    fn seal_every_module(&mut self) {
        let (output, here) = (&mut self.output, self.module_path.join(".") + ".");
        let finished = self.unit.functions.extract_if(.., |function| {
            let item = &output.items[output.globals[function.index as usize].item];
            item.file != self.scope.file || !here.starts_with(&format!("{}.", item.module))
        });
        let functors = self.unit.functors.drain(..).map(Seal::Gate);
        output.seals.extend(finished.map(Seal::Function).chain(functors).chain([Seal::Dependencies]));
    }

    /// An `include` of a module that is not known brings in new names that nothing follows.
    pub(super) fn seal_candidates(&mut self, included: Node<'t>) {
        self.seal_values(&inside(self.candidates(included)).0, Seal::Value);
    }

    /// The project's modules that the names in a node may mean.
    fn candidates(&self, node: Node<'t>) -> Vec<Module> {
        let names = node.descendants().filter(|part| part.kind() == "module_name").map(Node::text);
        let own = &self.scope.layers[(STDLIB_LAYER + 1).min(self.scope.layers.len())..];
        let (mut pending, mut found, names) = (Vec::from_iter(own), Vec::new(), BTreeSet::from_iter(names));
        while let Some(layer) = pending.pop() {
            found.extend(names.iter().filter_map(|name| layer.modules.get(*name)?.clone()));
            pending.extend(&layer.behind);
        }
        found
    }

    /// Whether a path that leads nowhere starts at a module of the project, or may.
    fn may_be_own(&self, path: Node<'t>) -> bool {
        let Some(head) = head_of(path) else { return true };
        let mut own = self.scope.layers.iter().skip(STDLIB_LAYER + 1);
        own.any(|layer| layer.partial || layer.modules.contains_key(head))
    }

    /// A function that is shadowed leaves its module's signature, and what is added beside it does not. So its type must be
    /// fit to stand there: with no weak variable, and no name that the structure `hides`.
    pub(super) fn seal_shadowed(&mut self, names: &Namespace, hides_types: bool) {
        let seal = if hides_types { Seal::Value } else { Seal::IfWeak };
        // The modules inside may name the hidden types too.
        let (inner, _) = inside(names.modules.values().flatten().filter(|_| hides_types).cloned().collect());
        for names in inner.iter().map(Arc::as_ref).chain([names]) {
            self.output.seals.extend(names.shadowed.iter().cloned().map(seal));
            let (behind, _) = inside(names.behind.iter().cloned().map(Module::Structure).collect());
            self.seal_values(&behind, seal);
        }
    }

    /// The modules gain neither a value nor a type. Says whether all that they hold is known.
    pub(super) fn seal_signatures(&mut self, modules: Vec<Module>) -> bool {
        let (all, is_known) = inside(modules);
        self.output
            .seals
            .extend(all.iter().flat_map(|names| &names.units).map(|&unit| Seal::Signature(unit)));
        self.seal_values(&all, Seal::Value);
        is_known
    }

    fn seal_values(&mut self, all: &[Arc<Namespace>], seal: fn(Value) -> Seal) {
        let values = all.iter().flat_map(|names| names.values.values().flatten().chain(&names.shadowed));
        let functions = values.filter(|value| matches!(value.meaning, Meaning::Function(..)));
        self.output.seals.extend(functions.cloned().map(seal));
    }
}

/// The names of some modules and of all the modules in them, and whether all of those are known.
fn inside(mut pending: Vec<Module>) -> (Vec<Arc<Namespace>>, bool) {
    let (mut found, mut seen, mut is_known) = (Vec::new(), FxHashSet::default(), true);
    while let Some(module) = pending.pop() {
        match module {
            Module::Structure(names) if seen.insert(Arc::as_ptr(&names)) => {
                is_known &= !names.partial && names.modules.values().all(Option::is_some);
                pending.extend(names.modules.values().flatten().cloned());
                pending.extend(names.behind.iter().cloned().map(Module::Structure));
                found.push(names);
            }
            Module::Structure(_) => {}
            Module::Functor { result, .. } => {
                is_known &= result.is_some();
                pending.extend(result.map(Arc::unwrap_or_clone));
            }
        }
    }
    (found, is_known)
}
