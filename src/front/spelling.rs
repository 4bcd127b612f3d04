//! How to write an expression's constructor just before its item, where a declaration can be added.

use super::decls::Template;
use super::ids::{ConstructorId, DeclId};
use super::namespace::{Namespace, Scope};
use super::project::{Project, TypedItem};
use super::scope::{Written, label_paths, qualifier};
use super::syntax::Node;
use super::tree::{ExprId, ExprKind};
use super::unit::Surroundings;

#[derive(Default, PartialEq, Eq, Hash)]
pub struct Spelling {
    /// Empty for a tuple or a record.
    pub constructor: String,
    /// The module path before a record's first label, with its dot.
    pub qualifier: String,
    /// A type that selects the constructor, where its name alone does not.
    pub annotation: Option<String>,
    /// Two spellings of one era mean the same type, since no declaration lies between them. A tuple, a
    /// list and an option are the same in all.
    pub era: u32,
}

struct Speller<'p> {
    project: &'p Project<'p>,
    item: TypedItem<'p>,
    /// The scope before the item, and the layers that the item has added at the expression.
    outer: &'p Scope,
    local: &'p [std::sync::Arc<Namespace>],
}

impl Project<'_> {
    /// `None` if no text there is known to mean the same.
    pub fn spell(&self, item: TypedItem, id: ExprId, constructor: ConstructorId) -> Option<Spelling> {
        let environment = item.code.environment(id);
        let local = &environment.scope.layers[environment.start..];
        let speller = Speller { project: self, item, outer: item.code.outer_scope(), local };
        match &item.code.exprs[id].kind {
            ExprKind::Tag(written, _) => {
                Some(Spelling { constructor: written.name.to_string(), ..Spelling::default() })
            }
            ExprKind::Tuple(_) => Some(Spelling::default()),
            ExprKind::Record(_, base, _) => {
                speller.record(&label_paths(item.node(id)), base.is_none(), constructor.decl)
            }
            _ => speller.constructor(Written::of(item.node(id)), constructor, &environment.scope),
        }
    }
}

impl Speller<'_> {
    fn is_copied(&self, decl: DeclId) -> bool {
        self.project.unit(self.item.unit).names.disguises.is_copied(decl, self.item.index)
    }

    /// A name means another type before the item if it starts in a local `open`, and may if its type has
    /// chosen among several that share a declaration.
    fn is_spellable(&self, written: Written, decl: DeclId) -> bool {
        let first = match written {
            Written::Path(path) => {
                Some(path.descendants().find(|node| node.kind().ends_with("_name")).unwrap_or(path))
            }
            Written::Symbol(_) => None,
        };
        let name = first.map_or(written.name(), Node::text);
        let binds = |layer: &Namespace| {
            layer.constructors.contains_key(name)
                || layer.labels.contains_key(name)
                || layer.modules.contains_key(name)
        };
        !self.local.iter().any(|layer| layer.partial || binds(layer))
            && (first.is_some_and(|first| first.kind() == "module_name") || !self.is_copied(decl))
    }

    fn constructor(&self, written: Written, constructor: ConstructorId, scope: &Scope) -> Option<Spelling> {
        self.is_spellable(written, constructor.decl).then_some(())?;
        let lexical = self.outer.constructor(written) == Some(constructor);
        let unit = self.item.unit.slot().checked_sub(1).map(|index| &self.project.units[index]);
        let proof = match constructor.decl {
            _ if unit.is_none_or(|unit| unit.surroundings != Surroundings::Unseen) => None,
            DeclId::LIST => Some("_ Stdlib.List.t".into()),
            DeclId::OPTION => Some("_ Stdlib.Option.t".into()),
            _ => None,
        };
        let (text, annotation) = match written {
            Written::Path(path) if lexical && written.name() != "::" => (path.compact(), None),
            Written::Symbol(symbol) if lexical => (symbol.to_owned(), None),
            // The qualifier may be all that keeps an `open` in use.
            _ if written.qualifier().is_some() => return None,
            _ => (written.name().to_owned(), Some(self.ty(constructor.decl)?)),
        };
        // So may any name of a constructor but a predefined one.
        let layer = scope.find(written.name(), |names| &names.constructors).map(|found| found.1);
        let era = if written.qualifier().is_none() && layer == Some(0) { 0 } else { self.item.item.era };
        Some(Spelling { constructor: text, qualifier: String::new(), annotation: annotation.or(proof), era })
    }

    fn record(&self, paths: &[Node], complete: bool, record: DeclId) -> Option<Spelling> {
        let qualified = paths.iter().find(|path| path.split_path().0.is_some());
        self.is_spellable(Written::Path(*qualified.or(paths.first())?), record).then_some(())?;
        let plain = Spelling { era: self.item.item.era, ..Spelling::default() };
        let qualifier = qualifier(paths).map(Node::compact);
        // Every qualifier must be repeated, since one may be all that keeps an `open` in use.
        if self.outer.record(paths, complete, &self.project.decls) != Some(record) {
            return Some(Spelling {
                annotation: Some(self.ty(record).filter(|_| qualifier.is_none())?),
                ..plain
            });
        }
        let mut all = paths.iter().filter_map(|path| path.split_path().0);
        all.all(|module| Some(module.compact()) == qualifier).then_some(())?;
        Some(Spelling { qualifier: qualifier.map_or(String::new(), |module| module + "."), ..plain })
    }

    fn ty(&self, decl: DeclId) -> Option<String> {
        let declared = Some(&self.project.decls[decl]).filter(|_| !self.is_copied(decl))?;
        let (name, arity, home) = (&declared.name, declared.arity, &declared.home);
        let path = (0..=home.len()).rev().map(|skipped| &home[skipped..]).find(|path| {
            let found = match path {
                [] => self.outer.find(name, |names| &names.types).map(|found| found.0),
                _ => {
                    self.outer.module_named(path).and_then(|module| module.names()?.types.get(name)?.as_ref())
                }
            };
            found.is_some_and(|found| found.is_manifest && found.body == Template::plain(decl, arity))
        })?;
        let qualified = [path, std::slice::from_ref(name)].concat().join(".");
        Some(if arity == 0 { qualified } else { format!("({}) {qualified}", vec!["_"; arity].join(", ")) })
    }
}
