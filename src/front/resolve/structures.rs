//! Structures and module expressions.

use super::declarations::{defined_name, has_attribute};
use super::gates::Ascription;
use super::resolver::Resolver;
use crate::front::ids::DeclId;
use crate::front::namespace::{Module, Namespace, Signature};
use crate::front::survey::constructor_name;
use crate::front::syntax::{Node, Span};
use crate::front::values::{Behaviour, GateForm, Meaning, Scheme, Value};
use smol_str::SmolStr;
use std::sync::Arc;

/// The values that well-known derivers define for a type called `t`.
const DERIVED: &[&str] = &[
    "compare", "equal", "hash", "pp", "show", "map", "iter", "fold", "make", "create", "all", "min", "max",
    "encode", "decode", "gen", "arb", "print", "names", "default",
];

impl<'t> Resolver<'t> {
    /// Reads the items below `node`, and returns the names that they export.
    pub(super) fn structure(&mut self, node: Node<'t>) -> Namespace {
        let start = self.scope.layers.len();
        let mut exported = Namespace::default();
        let (mut has_included, mut hides_types) = (false, false);
        self.unit.era += 1;
        for item in node.children() {
            let holds_code = matches!(item.kind(), "value_definition" | "expression_item");
            let mut names = match item.kind() {
                _ if holds_code => self.item(item, node.span()),
                "include_module" => {
                    let module = item.field("module").and_then(|module| self.module(module));
                    let names = self.included(module.as_ref(), item);
                    if names.partial {
                        self.seal_candidates(item);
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
            self.unit.era += u32::from(!holds_code);
            if self.in_library() {
                note_versions(item, &mut names);
            }
            self.scope.define(&names, start);
            if self.in_library() && has_attribute(item, "hidden") {
                names.constructors.clear();
            }
            let opens_own = item.kind() == "open_module" && item.child("module_path").is_none();
            hides_types |= opens_own || has_included && exported.clashes_with(&names);
            has_included |= item.kind() == "include_module";
            exported.extend(&names);
        }
        self.seal_shadowed(&exported, hides_types);
        self.scope.layers.truncate(start);
        exported
    }

    /// The names of an `include`, unless the file can't afford them.
    pub(super) fn included(&mut self, module: Option<&Module>, item: Node) -> Namespace {
        let count = module.and_then(Module::names).map_or(0, |names| names.len());
        Namespace::contents(module.filter(|_| self.affords_names(count, item)))
    }

    /// The names bound by an item that holds no expression of its own.
    pub(super) fn declaration(&mut self, item: Node<'t>) -> Namespace {
        let mut names = Namespace::default();
        match item.kind() {
            _ if item.has_token("%") => names.partial = true,
            "type_definition" => {
                names = self.type_definition(item);
                self.hide_derived(item, &mut names);
            }
            "exception_definition" => {
                let declared = item.children_of("constructor_declaration").map(constructor_name);
                names.constructors.extend(declared.map(|name| (name.into(), None)));
            }
            "external" | "value_specification" => {
                let name = item.children().next().map(Node::name);
                names.values.extend(name.map(|name| (name.into(), Some(self.external(item)))));
            }
            "module_definition" => self.scoped(|resolver| resolver.module_definition(item, &mut names)),
            "module_type_definition" => {
                let signature = item.field("body").map(|node| {
                    self.seal_modules_of(node);
                    self.output.signatures.push((node.id(), node.span()));
                    Signature { node: node.id(), scope: Arc::new(self.scope.clone()) }
                });
                let name = item.child("module_type_name");
                names.signatures.extend(name.map(|name| (name.text().into(), signature)));
            }
            "class_definition" | "class_type_definition" => {
                let name =
                    |binding: Node<'t>| binding.child("class_name").or(binding.child("class_type_name"));
                names.types.extend(item.children().filter_map(name).map(|name| (name.text().into(), None)));
            }
            "floating_attribute" if self.in_library() => describe(item, &mut names),
            "floating_attribute" | "toplevel_directive" | "shebang" => {}
            _ => names.partial = true,
        }
        if item.kind().starts_with("class") || names.partial {
            self.seal_modules_of(item);
        }
        names
    }

    fn external(&mut self, item: Node<'t>) -> Value {
        let ty = self.scheme(item.field("type"));
        let behaviour = item.child("string").map(|word| word.text().trim_matches('"')).and_then(|word| {
            if self.in_library() { Behaviour::described(word) } else { Behaviour::built_in(word) }
        });
        let meaning = match (behaviour, ty.template.arrows()) {
            (Some(behaviour), arity @ 1..) => Meaning::Primitive(behaviour, arity),
            _ => Meaning::Declared,
        };
        Value { meaning, ty: Scheme::Declared(ty), is_static: true }
    }

    /// A deriver defines values that are named after the type, its fields or its constructors.
    fn hide_derived(&self, definition: Node<'t>, names: &mut Namespace) {
        let attributes = definition.tree().outline.attributes_in(definition.span());
        if !attributes.iter().any(|attribute| attribute.name.starts_with("deriving")) {
            return;
        }
        let types = definition.children_of("type_binding").filter_map(defined_name).map(str::to_lowercase);
        let parts = names.labels.keys().chain(names.constructors.keys()).map(|name| name.to_lowercase());
        let stems = Vec::from_iter(types.chain(parts).map(|stem| format!("_{stem}_")));
        let of_t = names.types.contains_key("t");
        let derived = |name: &&SmolStr| {
            let padded = format!("_{name}_");
            let conventional =
                DERIVED.contains(&name.as_str()) || name.starts_with("to_") || name.starts_with("of_");
            (of_t && conventional) || stems.iter().any(|stem| padded.contains(stem))
        };
        let visible = self.scope.layers.iter().flat_map(|layer| layer.values.keys());
        names.values.extend(visible.filter(derived).map(|name| (name.clone(), None)));
    }

    fn module_definition(&mut self, item: Node<'t>, names: &mut Namespace) {
        let bindings = || item.children_of("module_binding");
        let recursive = item.has_token("rec");
        if recursive {
            names.modules.extend(bindings().map(|binding| (module_name(binding), None)));
            self.scope.push(names.clone());
        }
        for binding in bindings() {
            let plain = binding.field("module_type").or(binding.child("module_parameter")).is_none();
            if self.item.is_some() && !plain {
                names.modules.insert(module_name(binding), None);
                continue;
            }
            self.module_path.push(module_name(binding));
            let module =
                self.functor(binding, |resolver| resolver.constrained(binding, binding.field("body")));
            self.module_path.pop();
            names.modules.insert(module_name(binding), module.filter(|_| !recursive));
        }
    }

    /// Reads `body` under the `module_parameter`s of `node`, if it has any.
    pub(super) fn functor(
        &mut self,
        node: Node<'t>,
        body: impl FnOnce(&mut Self) -> Option<Module>,
    ) -> Option<Module> {
        if node.child("module_parameter").is_none() {
            return self.scoped(body);
        }
        let (start, around) = (self.scope.layers.len(), self.unit.functor_layer);
        self.unit.functor_layer.get_or_insert(start);
        for parameter in node.children_of("module_parameter") {
            let (mut names, first) = (Namespace::default(), self.decls.next());
            let signature = parameter.field("module_type");
            let module =
                signature.and_then(|signature| self.ascribe(signature, None, first, &Ascription::Closed));
            names.modules.extend(parameter.child("module_name").map(|name| (name.text().into(), module)));
            self.scope.push(names);
        }
        let first = self.decls.next();
        self.unit.functors_around += 1;
        let result = body(self);
        self.unit.functors_around -= 1;
        (first.index..self.decls.next().index).for_each(|index| self.note_copied(DeclId { index, ..first }));
        self.scope.layers.truncate(start);
        self.unit.functor_layer = around;
        node.children_of("module_parameter").fold(result, |result, _| {
            Some(Module::Functor { result: result.map(Arc::new), in_library: self.in_library() })
        })
    }

    /// The module `body`, seen through the `module_type` of `node` if it has one.
    fn constrained(&mut self, node: Node<'t>, body: Option<Node<'t>>) -> Option<Module> {
        let first = self.decls.next();
        let module = body.and_then(|body| self.module(body));
        match node.field("module_type") {
            Some(signature) => self.ascribe(signature, module.as_ref(), first, &Ascription::InPlace),
            None => module,
        }
    }

    pub(super) fn module(&mut self, node: Node<'t>) -> Option<Module> {
        let node = node.unwrapped();
        match node.kind() {
            "module_path" | "extended_module_path" => self.module_at(node),
            // Inside an expression these may capture variables, which the caller counts as mentioned.
            "structure" | "functor" | "typed_module_expression" if self.item.is_some() => None,
            "structure" => Some(Module::of(self.structure(node))),
            "functor" => self.functor(node, |resolver| resolver.module(node.field("body")?)),
            "typed_module_expression" => self.constrained(node, node.field("module")),
            "module_application" => {
                let path = node.field("functor")?;
                let functor = self.module(path);
                if let Some(argument) = node.field("argument") {
                    let module = self.module(argument);
                    // Nothing in a module of Stdlib is the project's, whatever its name.
                    let is_stdlib = argument.unwrapped().kind() == "module_path"
                        && self.scope.starts_in_stdlib(argument.unwrapped());
                    let handed = if is_stdlib { Some(Module::of(Namespace::default())) } else { module };
                    self.note_handed(handed, argument.span());
                }
                let Module::Functor { result, in_library } = functor? else { return None };
                let result = Arc::unwrap_or_clone(result?);
                if in_library {
                    self.library_application(&result, path, node.field("argument"))
                } else {
                    Some(result)
                }
            }
            _ => {
                self.seal_modules_of(node);
                None
            }
        }
    }

    pub(super) fn note_handed(&mut self, module: Option<Module>, span: Span) {
        if let Some(Module::Structure(names)) = module {
            self.output.handed.push((names, self.scope.file, span));
        }
    }

    /// What is added to a Stdlib functor's functions must come from a functor that replaces it at `path`.
    fn library_application(
        &mut self,
        result: &Module,
        path: Node<'t>,
        argument: Option<Node<'t>>,
    ) -> Option<Module> {
        let order = argument.map(Node::unwrapped).filter(|name| self.scope.is_stdlib_module(name.text()));
        order.inspect(|&name| self.rely_on(name));
        let form = GateForm::Functor {
            path: path.span(),
            is_local: self.item.is_some(),
            from_stdlib: self.scope.starts_in_stdlib(path),
            order: order.map(|name| name.text().into()),
        };
        let closed = path.kind() != "module_path";
        let gate = self.add_gate(self.scope.file, form, closed);
        self.item.as_mut().map_or(&mut self.unit.functors, |item| &mut item.functors).push(gate);
        self.rely_on(path);
        let mut names = Namespace::clone(result.names()?);
        for value in names.values.values_mut().flatten() {
            value.is_static = false;
            if let Meaning::Function(_, route) = &mut value.meaning {
                *route = Arc::new([gate]);
            }
        }
        Some(Module::of(names))
    }
}

pub fn module_name(binding: Node) -> SmolStr {
    binding.child("module_name").map_or("_", Node::text).into()
}

/// Records the values of a Stdlib item that only some versions have.
pub fn note_versions(item: Node, names: &mut Namespace) {
    if has_attribute(item, "since") || has_attribute(item, "removed") {
        names.versioned.extend(names.values.keys().cloned());
    }
}

/// Reads `[@@@others "..."]` and `[@@@partial]` in the Stdlib's description.
fn describe(attribute: Node, names: &mut Namespace) {
    names.partial = attribute.child("attribute_id").is_some_and(|id| id.text() == "partial");
    if let Some(list) = attribute.descendants().find(|node| node.kind() == "string") {
        list.text().trim_matches('"').split_whitespace().for_each(|name| names.hide(name));
    }
}
