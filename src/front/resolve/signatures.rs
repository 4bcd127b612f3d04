//! Module types. A signature decides which names are visible, and gives values their types, but
//! its abstract types stay transparent, so a value's type can be followed through them.

use super::declarations::{defined_name, hide_repeated, is_definition, is_manifest};
use super::gates::Ascription;
use super::resolver::Resolver;
use super::structures::{module_name, note_versions};
use super::type_expr::Variables;
use crate::front::decls::Template;
use crate::front::ids::{DeclId, UnitId};
use crate::front::namespace::{Module, Namespace, TypeName};
use crate::front::syntax::Node;
use crate::front::values::{Meaning, Scheme, Value};
use std::sync::Arc;

impl<'t> Resolver<'t> {
    /// The module that `implementation` is when it is seen through the module type `node`. Its own
    /// declarations start at `first`.
    pub(super) fn ascribe(
        &mut self,
        node: Node<'t>,
        implementation: Option<&Module>,
        first: DeclId,
        how: &Ascription<'t>,
    ) -> Option<Module> {
        let node = node.unwrapped();
        match (node.kind(), how) {
            ("signature" | "compilation_unit", _) if self.affords_names(node.children().count(), node) => {
                Some(Module::of(self.signature(node, implementation, first, how)))
            }
            ("module_type_path" | "module_type_constraint", Ascription::InPlace) => {
                self.around(node.span(), |resolver, how| resolver.ascribe(node, implementation, first, how))
            }
            ("module_type_path", _) => {
                let named = self.look_up(node, |names| &names.signatures)?;
                let body = self.trees[named.scope.file.0].as_ref()?.node(named.node);
                let scope = std::mem::replace(&mut self.scope, Arc::unwrap_or_clone(named.scope));
                let module = self.ascribe(body, implementation, first, how);
                self.scope = scope;
                module
            }
            ("module_type_constraint", _) => self.substituted(node, implementation, first, how),
            ("functor_type", _) => {
                self.functor_type(node, node.field("codomain")?, implementation, first, how)
            }
            _ => {
                self.seal_modules_of(node);
                self.like_stdlib(node, implementation?.names()?).map(Module::of)
            }
        }
    }

    /// `S with ...` has the names of `S`, less those that `:=` removes.
    fn substituted(
        &mut self,
        node: Node<'t>,
        implementation: Option<&Module>,
        first: DeclId,
        how: &Ascription<'t>,
    ) -> Option<Module> {
        self.seal_modules_of(node);
        let removals: Vec<_> = node.children().filter(|constraint| constraint.has_token(":=")).collect();
        let how = if removals.is_empty() { how } else { &how.give_up() };
        let replaced = implementation.and_then(|whole| self.with_replaced_types(whole, &removals));
        let implementation = replaced.as_ref().or(implementation);
        let mut names =
            Namespace::clone(self.ascribe(node.field("module_type")?, implementation, first, how)?.names()?);
        // `with module M = A` gives all of A's names to M, and to every alias of M, however deep that lies.
        for constraint in node.children().filter(|child| child.kind().starts_with("constrain_module")) {
            let head = constraint.descendants().find(|part| part.kind().ends_with("_name"))?;
            // Any module may have a module type that is replaced.
            (head.kind() == "module_name").then_some(())?;
            names.modules.insert(head.text().into(), None);
            names.modules.values_mut().for_each(|module| *module = None);
            names.signatures.values_mut().for_each(|signature| *signature = None);
        }
        for removal in removals {
            let (None, name) = removal.child("type_constructor_path")?.split_path() else { return None };
            if let Some(TypeName { body: Template::Data(decl, _), .. }) = names.types.remove(name.text())? {
                // Its constructors go too, unless the signature only abbreviated the type.
                let visible =
                    names.constructors.values().flatten().any(|constructor| constructor.decl == decl)
                        || names.labels.values().flatten().any(|&record| record == Some(decl));
                if visible {
                    return None;
                }
            }
        }
        Some(Module::of(names))
    }

    /// Under `S with type t := u`, the `t` of `S` is `u`, whatever the implementation calls `t`.
    fn with_replaced_types(&mut self, whole: &Module, removals: &[Node<'t>]) -> Option<Module> {
        let mut names = Namespace::clone(whole.names().filter(|_| !removals.is_empty())?);
        for &removal in removals {
            let (path, equation) = (removal.child("type_constructor_path")?, removal.field("equation")?);
            let mut variables = Variables::of(removal);
            let arity = variables.names.len();
            let body = self.template(equation, &mut variables);
            let ty = TypeName { body, float: None, is_manifest: false };
            names
                .types
                .insert(path.split_path().1.text().into(), (variables.names.len() == arity).then_some(ty));
        }
        Some(Module::of(names))
    }

    /// Ascribes `result` under the parameters of `node`, which may have none.
    fn functor_type(
        &mut self,
        node: Node<'t>,
        result: Node<'t>,
        implementation: Option<&Module>,
        first: DeclId,
        how: &Ascription<'t>,
    ) -> Option<Module> {
        if node.field("domain").is_some() {
            self.seal_modules_of(node);
            return None;
        }
        let mut body = implementation;
        for _ in node.children_of("module_parameter") {
            body = match body {
                Some(Module::Functor { result, .. }) => result.as_deref(),
                _ => None,
            };
        }
        let in_place = matches!(how, Ascription::InPlace);
        self.functor(node, |resolver| {
            resolver.ascribe(result, body, first, if in_place { how } else { &Ascription::Closed })
        })
    }

    fn signature(
        &mut self,
        node: Node<'t>,
        whole: Option<&Module>,
        first: DeclId,
        how: &Ascription<'t>,
    ) -> Namespace {
        let start = self.scope.layers.len();
        let (mut exported, mut has_shadowed) = (Namespace::default(), false);
        let implementation = whole.and_then(Module::names).map(Arc::as_ref);
        for item in node.children() {
            let mut names = Namespace::default();
            match item.kind() {
                _ if item.has_token("%") => names.partial = true,
                "value_specification" | "external" => {
                    let Some(name) = item.children().next().map(Node::name) else { continue };
                    let value = implementation.and_then(|names| names.values.get(name)?.as_ref());
                    names
                        .values
                        .insert(name.into(), Some(self.specified_value(item, name, value, &exported, how)));
                }
                "type_definition" => names = self.specified_types(item, implementation, first),
                "module_definition" => names = self.specified_modules(item, implementation, first, how),
                "include_module_type" => {
                    let included = item.field("module_type");
                    let included = included.and_then(|included| self.ascribe(included, whole, first, how));
                    names = self.included(included.as_ref(), item);
                }
                "open_module_signature" => {
                    let module = item.field("module").and_then(|path| self.module_at(path));
                    self.scope.open(module.as_ref());
                }
                _ => names = self.declaration(item),
            }
            if self.in_library() {
                note_versions(item, &mut names);
            }
            self.scope.define(&names, start);
            let substitution = item.has_token(":=") || item.children().any(|binding| binding.has_token(":="));
            how.note(item, &names, substitution);
            if !substitution || item.kind() == "include_module_type" {
                has_shadowed |= exported.shares_a_path_with(&names);
                exported.extend(&names);
            }
        }
        // The earlier of two types of one name has been taken for the implementation's, which it is not.
        if has_shadowed && implementation.is_some() {
            exported.extend(&Namespace::unknown());
        }
        self.scope.layers.truncate(start);
        exported
    }

    fn specified_value(
        &mut self,
        item: Node<'t>,
        name: &str,
        implementation: Option<&Value>,
        earlier: &Namespace,
        how: &Ascription<'t>,
    ) -> Value {
        let is_static = implementation.is_some_and(|value| value.is_static);
        let meaning = match implementation.map(|value| value.meaning.clone()) {
            Some(Meaning::Function(function, route)) => {
                // Nothing can be added to Stdlib itself, but to the result of one of its functors.
                let is_open = function.unit != UnitId::LIBRARY || !is_static;
                let gate = self
                    .gate(item, name, earlier, how)
                    .filter(|_| is_open)
                    .unwrap_or_else(|| self.closed_gate());
                Meaning::Function(function, route.iter().copied().chain([gate]).collect())
            }
            Some(Meaning::Primitive(behaviour, _))
                if item.kind() != "external" && !behaviour.is_that_of_a_function() =>
            {
                Meaning::Declared
            }
            meaning => meaning.unwrap_or(Meaning::Declared),
        };
        let is_static = is_static || item.kind() == "external";
        Value { meaning, ty: Scheme::Declared(self.scheme(item.field("type"))), is_static }
    }

    fn specified_types(
        &mut self,
        item: Node<'t>,
        implementation: Option<&Namespace>,
        first: DeclId,
    ) -> Namespace {
        let mut names = Namespace::default();
        let mark = self.scope.layers.len();
        if !item.has_token("nonrec") {
            names.types.extend(
                item.children_of("type_binding").filter_map(defined_name).map(|name| (name.into(), None)),
            );
            self.scope.push(names.clone());
        }
        for binding in item.children_of("type_binding") {
            let real = defined_name(binding).and_then(|name| implementation?.types.get(name)?.clone());
            let ty = match real.filter(|_| !binding.has_token(":=")) {
                Some(real) => Some(self.seen_through(binding, real)),
                None => self.abbreviation(binding).map(|ty| TypeName { float: None, ..ty }),
            };
            if let Some(TypeName { body: Template::Data(decl, _), .. }) = ty
                && binding.field("synonym").is_none()
                && binding.field("body").is_some_and(is_definition)
                && (decl.unit != first.unit
                    || decl < first
                    || self.decls[decl].home != self.module_path
                    || defined_name(binding) != Some(&self.decls[decl].name))
            {
                self.note_copied(decl);
            }
            self.export_constructors(binding, ty.as_ref(), &mut names);
            names.types.extend(defined_name(binding).map(|name| (name.into(), ty)));
        }
        self.scope.layers.truncate(mark);
        hide_repeated(item, &mut names);
        names
    }

    /// What an implementation's type may be taken for under the declaration `binding`.
    fn seen_through(&mut self, binding: Node<'t>, real: TypeName) -> TypeName {
        let is_abstract = binding.field("body").is_none() || binding.has_token("private");
        if let (Template::Data(decl, _), true) = (&real.body, is_abstract) {
            self.output.disguises.veiled.entry(*decl).or_insert(self.output.items.len());
        }
        // To the compiler, `'a t` says what `'a` is, and is not `'a` itself.
        let is_used = |index| real.body.has(&|part| *part == Template::Parameter(index));
        let keeps_parameters = (0..Variables::of(binding).names.len()).all(is_used)
            && !matches!(real.body, Template::Parameter(_));
        TypeName {
            body: if keeps_parameters { real.body } else { Template::Unknown },
            // A `with` constraint may show again that an abstract type is `float`.
            float: real.float.filter(|float| !float),
            is_manifest: is_manifest(binding),
        }
    }

    fn specified_modules(
        &mut self,
        item: Node<'t>,
        implementation: Option<&Namespace>,
        first: DeclId,
        how: &Ascription<'t>,
    ) -> Namespace {
        let mut names = Namespace::default();
        let how = if matches!(how, Ascription::InPlace) { how } else { &Ascription::Closed };
        for binding in item.children_of("module_binding") {
            let name = module_name(binding);
            let real = implementation.and_then(|names| names.modules.get(&name)?.as_ref());
            self.module_path.push(name.clone());
            let module = match (binding.field("body"), binding.field("module_type")) {
                _ if item.has_token("rec") => {
                    self.seal_modules_of(binding);
                    None
                }
                (Some(path), _) => self.module_at(path),
                (None, signature) => {
                    signature.and_then(|signature| self.functor_type(binding, signature, real, first, how))
                }
            };
            self.module_path.pop();
            names.modules.insert(name, module);
        }
        names
    }
}
