//! The interface of a project's own `List`: `include module type of List`, and then some more values.

use super::resolver::Resolver;
use crate::front::decls::Template;
use crate::front::namespace::{Namespace, TypeName};
use crate::front::syntax::Node;
use crate::front::values::Meaning;

impl<'t> Resolver<'t> {
    /// `module type of List`, or of another module of Stdlib that has no module and no type of its own.
    pub(super) fn like_stdlib(&mut self, node: Node<'t>, implementation: &Namespace) -> Option<Namespace> {
        let only = |node: Node<'t>| node.children().next().filter(|_| node.children().count() == 1);
        let mut path = only(Some(node).filter(|node| node.kind() == "module_type_of")?)?.unwrapped();
        if path.kind() == "structure" {
            path = only(only(path).filter(|item| item.kind() == "include_module")?)?;
        }
        (path.kind() == "module_path" && self.scope.starts_in_stdlib(path)).then_some(())?;
        let mut names = Namespace::clone(self.module_at(path)?.names()?);
        let is_predefined = |ty: &Option<TypeName>| matches!(ty, Some(TypeName { body: Template::Data(decl, _), .. }) if decl.is_predefined());
        (names.modules.is_empty() && names.types.values().all(is_predefined)).then_some(())?;
        for (name, value) in &mut names.values {
            let (Some(value), own) = (value, implementation.values.get(name).and_then(Option::as_ref)) else {
                continue;
            };
            value.is_static = own.is_some_and(|own| own.is_static);
            value.meaning = match own.map(|own| &own.meaning) {
                Some(same @ Meaning::Function(..)) if own?.function() == value.function() => same.clone(),
                Some(Meaning::Function(function, route)) => {
                    Meaning::Function(*function, route.iter().copied().chain([self.closed_gate()]).collect())
                }
                Some(Meaning::Data(global)) => Meaning::Data(*global),
                _ => Meaning::Declared,
            };
        }
        Some(names)
    }
}
