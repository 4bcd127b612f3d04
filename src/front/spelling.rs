//! How to write a constructor or a type in a helper, which stands just before the item that uses it.

use super::Bridge;
use super::construction::Written;
use super::units::Surroundings;
use crate::front::syntax::Node;
use crate::reuse::core::{ConstructorId, DeclId, Spelling, Template};

impl<'t> Bridge<'t> {
    /// Whether a helper before the item can mean the same type by a path. It can't if the path starts
    /// in a local `open`, or if its type may have chosen among several that share a declaration.
    pub(super) fn is_spellable(&self, path: Node<'t>, decl: DeclId) -> bool {
        let first = path.descendants().find(|node| node.kind().ends_with("_name")).unwrap_or(path);
        !self.scope.is_local(first.text(), self.item.start)
            && (first.kind() == "module_name" || !self.copied.contains(&decl))
    }

    pub(super) fn spell_constructor(
        &mut self,
        written: Written<'t>,
        constructor: ConstructorId,
    ) -> Option<Spelling> {
        let spellable = match written {
            Written::Path(path) => self.is_spellable(path, constructor.decl),
            Written::Symbol(symbol) => {
                !self.scope.is_local(symbol, self.item.start) && !self.copied.contains(&constructor.decl)
            }
        };
        if !spellable {
            return None;
        }
        let lexical = self.scope.as_at(self.item.start, |scope| written.lexical(scope)) == Some(constructor);
        let predefined =
            [(self.predefined.list, "_ Stdlib.List.t"), (self.predefined.option, "_ Stdlib.Option.t")];
        let proof = predefined
            .iter()
            .find(|known| known.0 == constructor.decl && self.surroundings == Surroundings::Unseen);
        let (text, annotation) = match written {
            Written::Path(path) if lexical && written.name() != "::" => (path.compact(), None),
            Written::Symbol(symbol) if lexical => (symbol.to_owned(), None),
            // The qualifier may be all that keeps an `open` in use.
            Written::Path(path) if path.split_path().0.is_some() => return None,
            _ => (written.name().to_owned(), Some(self.spell_type(constructor.decl)?)),
        };
        Some(Spelling {
            constructor: text,
            qualifier: String::new(),
            annotation: annotation.or(proof.map(|proof| proof.1.into())),
            era: if self.is_predefined_name(written) { 0 } else { self.era },
        })
    }

    /// Any other name of a constructor may be all that keeps an `open` in use.
    fn is_predefined_name(&self, written: Written<'t>) -> bool {
        !matches!(written, Written::Path(path) if path.split_path().0.is_some())
            && self.scope.find(written.name(), |names| &names.constructors).is_some_and(|found| found.1 == 0)
    }

    /// A name for a type that holds just before the current item.
    pub(super) fn spell_type(&mut self, decl: DeclId) -> Option<String> {
        let (name, arity) = (&*self.types.decls[decl].name, self.types.decls[decl].arity);
        if self.copied.contains(&decl) {
            return None;
        }
        let home = self.homes.get(decl).map_or(&[][..], Vec::as_slice);
        let wanted = Template::Data(decl, (0..arity).map(Template::Parameter).collect());
        let path = self.scope.as_at(self.item.start, |scope| {
            (0..=home.len()).rev().map(|skipped| &home[skipped..]).find(|path| {
                let found = match path {
                    [] => scope.find(name, |names| &names.types).map(|found| found.0.clone()),
                    _ => scope.module_named(path).and_then(|module| module.names()?.types.get(name)?.clone()),
                };
                found.is_some_and(|found| found.is_manifest && found.body == wanted)
            })
        })?;
        let qualified = path.iter().copied().chain([name]).collect::<Vec<_>>().join(".");
        Some(if arity == 0 { qualified } else { format!("({}) {qualified}", vec!["_"; arity].join(", ")) })
    }
}
