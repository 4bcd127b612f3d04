//! Structures and module expressions.

use super::Bridge;
use super::declarations::{constructor_name, defined_name, has_attribute};
use super::gates::Ascription;
use super::scope::{Meaning, Module, Namespace, Signature, Value};
use super::typed::Behaviour;
use super::unify::Shape;
use crate::front::syntax::Node;
use crate::reuse::core::{DeclId, Gate, GateForm};
use std::rc::Rc;

/// The values that well-known derivers define for a type called `t`.
const DERIVED: &[&str] = &[
    "compare", "equal", "hash", "pp", "show", "map", "iter", "fold", "make", "create", "all", "min", "max",
    "encode", "decode", "gen", "arb", "print", "names", "default",
];

impl<'t> Bridge<'t> {
    /// Elaborates the items below `node`, and returns the names that they export.
    pub(super) fn structure(&mut self, node: Node<'t>) -> Namespace<'t> {
        let start = self.scope.mark();
        let mut exported = Namespace::default();
        let (mut has_included, mut hides_types) = (false, false);
        self.era += 1;
        for item in node.children() {
            let holds_code = matches!(item.kind(), "value_definition" | "expression_item");
            let mut names = match item.kind() {
                _ if holds_code => self.item(item, node.span()),
                "include_module" => {
                    let module = item.field("module").and_then(|module| self.module(module));
                    let names = self.included(module.as_ref(), item);
                    if names.partial {
                        self.freeze_candidates(item);
                    }
                    names
                }
                "open_module" | "open_module_signature" => {
                    let module = item.field("module").and_then(|module| self.module(module));
                    self.scope.open(module.as_ref());
                    Namespace::default()
                }
                _ => self.declaration(item),
            };
            self.era += u32::from(!holds_code);
            if self.in_library {
                note_versions(item, &mut names);
            }
            self.scope.define(&names, start);
            if self.in_library && has_attribute(item, "hidden") {
                names.constructors.clear();
            }
            let opens_own = item.kind() == "open_module" && item.child("module_path").is_none();
            hides_types |= opens_own || has_included && exported.clashes_with(&names);
            has_included |= item.kind() == "include_module";
            exported.extend(&names);
        }
        self.freeze_shadowed(&exported, hides_types);
        self.scope.restore(start);
        exported
    }

    /// The names bound by an item that holds no expression of its own.
    pub(super) fn declaration(&mut self, item: Node<'t>) -> Namespace<'t> {
        let mut names = Namespace::default();
        match item.kind() {
            _ if item.has_token("%") => names.partial = true,
            "type_definition" => {
                names = self.type_definition(item);
                self.hide_derived(item, &mut names);
            }
            "exception_definition" => {
                let declarations = item.children_of("constructor_declaration");
                names.constructors.extend(declarations.map(|declared| (constructor_name(declared), None)));
            }
            "external" | "value_specification" => {
                names
                    .values
                    .extend(item.children().next().map(|name| (name.name(), Some(self.external(item)))));
            }
            "module_definition" => self.module_definition(item, &mut names),
            "module_type_definition" => {
                let signature = item.field("body").map(|node| {
                    self.freeze_modules_of(node);
                    Signature { file: self.file, node, scope: Rc::new(self.scope.without_locals()) }
                });
                names.signatures.extend(item.child("module_type_name").map(|name| (name.text(), signature)));
            }
            "class_definition" | "class_type_definition" => {
                let bindings = item
                    .children()
                    .filter_map(|binding| binding.child("class_name").or(binding.child("class_type_name")));
                names.types.extend(bindings.map(|name| (name.text(), None)));
            }
            "floating_attribute" if self.in_library => describe(item, &mut names),
            "floating_attribute" | "toplevel_directive" | "shebang" => {}
            _ => names.partial = true,
        }
        if item.kind().starts_with("class") || names.partial {
            self.freeze_modules_of(item);
        }
        names
    }

    pub(super) fn note_primitive(&mut self, item: Node<'t>) {
        if item.child("string").is_some_and(|primitive| primitive.text().contains("%loc_")) {
            self.locators.extend(item.children().next().map(Node::name));
        }
    }

    fn external(&mut self, item: Node<'t>) -> Value {
        self.note_primitive(item);
        let ty = self.scheme(item.field("type"));
        let arrows = std::iter::successors(Some(ty), |&ty| match self.unifier.shape(ty) {
            Shape::Arrow(_, _, to) => Some(*to),
            _ => None,
        });
        let behaviour = item.child("string").map(|word| word.text().trim_matches('"')).and_then(|word| {
            if self.in_library { Behaviour::described(word) } else { Behaviour::built_in(word) }
        });
        let meaning = match (behaviour, arrows.count() - 1) {
            (Some(behaviour), arity @ 1..) => Meaning::Primitive(behaviour, arity),
            _ => Meaning::Global,
        };
        Value { meaning, ty, polymorphic: true }
    }

    /// A deriver defines values that are named after the type, its fields or its constructors.
    fn hide_derived(&self, definition: Node<'t>, names: &mut Namespace<'t>) {
        let attributes = definition.tree().outline.attributes_in(definition.span());
        if !attributes.iter().any(|attribute| attribute.name.starts_with("deriving")) {
            return;
        }
        let types = definition.children_of("type_binding").filter_map(defined_name);
        let parts = names.labels.keys().chain(names.constructors.keys()).copied();
        let stems: Vec<_> = types.chain(parts).map(|stem| format!("_{}_", stem.to_lowercase())).collect();
        let of_t = names.types.contains_key("t");
        let derived = |name: &&'t str| {
            let padded = format!("_{name}_");
            let conventional = DERIVED.contains(name) || name.starts_with("to_") || name.starts_with("of_");
            (of_t && conventional) || stems.iter().any(|stem| padded.contains(stem))
        };
        let visible = self.scope.layers.iter().flat_map(|layer| layer.values.keys().copied());
        names.values.extend(visible.filter(derived).map(|name| (name, None)));
    }

    fn module_definition(&mut self, item: Node<'t>, names: &mut Namespace<'t>) {
        let bindings = || item.children_of("module_binding");
        let name = |binding: Node<'t>| binding.child("module_name").map_or("_", Node::text);
        let mark = self.scope.mark();
        let recursive = item.has_token("rec");
        if recursive {
            names.modules.extend(bindings().map(|binding| (name(binding), None)));
            self.scope.layers.push(Rc::new(names.clone()));
        }
        for binding in bindings() {
            let plain = binding.field("module_type").or(binding.child("module_parameter")).is_none();
            if self.item.function.is_some() && !plain {
                names.modules.insert(name(binding), None);
                continue;
            }
            self.module_path.push(name(binding));
            let module = self.functor(binding, |bridge| bridge.constrained(binding, binding.field("body")));
            self.module_path.pop();
            names.modules.insert(name(binding), module.filter(|_| !recursive));
        }
        self.scope.restore(mark);
    }

    /// Elaborates `body` under the `module_parameter`s of `node`, if it has any.
    pub(super) fn functor(
        &mut self,
        node: Node<'t>,
        body: impl FnOnce(&mut Self) -> Option<Module<'t>>,
    ) -> Option<Module<'t>> {
        let mark = self.scope.mark();
        for parameter in node.children_of("module_parameter") {
            let mut names = Namespace::default();
            let signature = parameter.field("module_type");
            let module = signature.and_then(|signature| self.ascribe(signature, None, &Ascription::Closed));
            names.modules.extend(parameter.child("module_name").map(|name| (name.text(), module)));
            self.scope.layers.push(Rc::new(names));
        }
        let declared = self.types.decls.len();
        let result = body(self);
        if node.child("module_parameter").is_some() {
            let own = (declared..self.types.decls.len()).map(|index| DeclId::from_raw((index as u32).into()));
            self.copied.extend(own.filter(|&decl| self.homes.contains_idx(decl)));
        }
        self.scope.restore(mark);
        node.children_of("module_parameter").fold(result, |result, _| {
            Some(Module::Functor { result: result.map(Rc::new), in_library: self.in_library })
        })
    }

    /// The module `body`, seen through the `module_type` of `node` if it has one.
    fn constrained(&mut self, node: Node<'t>, body: Option<Node<'t>>) -> Option<Module<'t>> {
        let first = self.types.decls.len() as u32;
        let module = body.and_then(|body| self.module(body));
        self.first_sealed = first;
        match node.field("module_type") {
            Some(signature) => self.ascribe(signature, module.as_ref(), &Ascription::InPlace),
            None => module,
        }
    }

    pub(super) fn module(&mut self, node: Node<'t>) -> Option<Module<'t>> {
        let node = node.unwrapped();
        match node.kind() {
            "module_path" | "extended_module_path" => self.scope.module(node),
            // Inside an expression these may capture variables. The caller lets those escape.
            "structure" | "functor" | "typed_module_expression" if self.item.function.is_some() => None,
            "structure" => Some(Module::Structure(Rc::new(self.structure(node)))),
            "functor" => self.functor(node, |bridge| bridge.module(node.field("body")?)),
            "typed_module_expression" => self.constrained(node, node.field("module")),
            "module_application" => {
                let path = node.field("functor")?;
                let functor = self.module(path);
                if let Some(argument) = node.field("argument") {
                    let module = self.module(argument);
                    self.watch_argument(module.as_ref(), argument.span());
                }
                let Module::Functor { result, in_library } = functor? else { return None };
                let result = Rc::unwrap_or_clone(result?);
                if in_library { self.library_application(&result, path) } else { Some(result) }
            }
            _ => {
                self.freeze_modules_of(node);
                None
            }
        }
    }

    /// The variants of a Stdlib functor's functions come from a functor that replaces it at `path`.
    fn library_application(&mut self, result: &Module<'t>, path: Node<'t>) -> Option<Module<'t>> {
        let (form, closed) = (
            GateForm::Functor { path: path.span(), inside: self.item.function },
            path.kind() != "module_path" || !self.starts_in_stdlib(path),
        );
        let gate = self.source.gates.alloc(Gate { file: self.file, form, closed });
        match self.item.function {
            Some(function) => self.source.functions[function].functors.push(gate),
            None => self.exposure.current().into_iter().for_each(|exposed| exposed.functors.push(gate)),
        }
        self.assume_module(path);
        let mut names = Namespace::clone(result.names()?);
        for value in names.values.values_mut().flatten() {
            if let Meaning::Function(_, route) = &mut value.meaning {
                *route = Rc::new([gate]);
            }
        }
        Some(Module::Structure(Rc::new(names)))
    }

    /// Whether a path's first name is one that Stdlib itself put in scope.
    pub(super) fn starts_in_stdlib(&self, path: Node<'t>) -> bool {
        path.descendants()
            .find(|node| node.kind() == "module_name")
            .is_some_and(|head| self.is_stdlib_module(head.text()))
    }
}

/// Records the values of a Stdlib item that only some versions have.
pub fn note_versions(item: Node, names: &mut Namespace) {
    if has_attribute(item, "since") || has_attribute(item, "removed") {
        names.versioned.extend(names.values.keys());
    }
}

/// Reads `[@@@others "..."]` and `[@@@partial]` in the Stdlib's description.
fn describe<'t>(attribute: Node<'t>, names: &mut Namespace<'t>) {
    names.partial = attribute.child("attribute_id").is_some_and(|id| id.text() == "partial");
    if let Some(list) = attribute.descendants().find(|node| node.kind() == "string") {
        list.text().trim_matches('"').split_whitespace().for_each(|name| names.hide(name));
    }
}
