//! Where a signature can declare more values beside its own.

use super::resolver::Resolver;
use crate::front::ids::{FileId, GateKey};
use crate::front::namespace::Namespace;
use crate::front::predefined;
use crate::front::syntax::{Node, Span};
use crate::front::values::GateForm;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use std::cell::RefCell;

/// Where a value that is added beside one of a signature's can be declared.
pub enum Ascription<'t> {
    /// Beside each `val`: the signature's text describes this one module.
    InPlace,
    /// Around this use of a named signature, as `sig include S val f_reuse1 : ... end`.
    Around(FileId, Span, RefCell<TypeNames<'t>>),
    Closed,
}

/// A type that is written again after `include S` must mean what it did in `S`. That is known only
/// of the predefined types that `S` leaves alone, and of those that it declares once.
#[derive(Default)]
pub struct TypeNames<'t> {
    /// How often the signature declares each.
    declared: FxHashMap<SmolStr, usize>,
    /// The names in each gate's type, and how often they should be declared.
    needed: Vec<(GateKey, &'t str, usize)>,
    /// A name may have another meaning in a part of the signature, or at its use.
    unsure: bool,
}

impl<'t> Ascription<'t> {
    /// Takes in one item of the signature, and the names that it binds.
    pub fn note(&self, item: Node<'t>, names: &Namespace, is_substitution: bool) {
        let Self::Around(.., known) = self else { return };
        let known = &mut *known.borrow_mut();
        known.unsure |= names.partial || is_substitution || item.kind() == "open_module_signature";
        // An included signature has noted its own items.
        if item.kind() != "include_module_type" {
            names.types.keys().for_each(|name| *known.declared.entry(name.clone()).or_default() += 1);
        }
    }

    /// For a part of the signature whose items are not noted.
    pub fn give_up(&self) -> Self {
        if let Self::Around(.., known) = self {
            known.borrow_mut().unsure = true;
        }
        Self::Closed
    }
}

impl<'t> Resolver<'t> {
    /// Runs `ascribe` for the use of a named signature at `span`.
    pub(super) fn around<T>(
        &mut self,
        span: Span,
        ascribe: impl FnOnce(&mut Self, &Ascription<'t>) -> T,
    ) -> T {
        let hidden = predefined::names().types.keys().filter(|name| !self.scope.is_predefined_type(name));
        // No count of declarations makes up for a predefined name that is hidden at the use.
        let hidden: FxHashSet<_> = hidden.collect();
        let how = Ascription::Around(self.scope.file, span, RefCell::default());
        let result = ascribe(self, &how);
        let Ascription::Around(.., known) = how else { return result };
        let TypeNames { declared, needed, unsure } = known.into_inner();
        for (gate, name, count) in needed {
            let holds = declared.get(name).copied().unwrap_or(0) == count
                && (count > 0 || !hidden.contains(&SmolStr::from(name)));
            self.output.gates[gate.index as usize].closed |= unsure || !holds;
        }
        result
    }

    /// That of a name beside which nothing can be declared.
    pub(super) fn closed_gate(&mut self) -> GateKey {
        let form =
            GateForm::Functor { path: Span::default(), is_local: false, from_stdlib: false, order: None };
        self.add_gate(self.scope.file, form, true)
    }

    /// The gate of one `val`. `earlier` has what its signature has declared so far.
    pub(super) fn gate(
        &mut self,
        item: Node<'t>,
        name: &str,
        earlier: &Namespace,
        how: &Ascription<'t>,
    ) -> Option<GateKey> {
        let (ty, end) = (item.field("type")?, item.span().end);
        let keyword = Span::new(item.span().start, item.children().next()?.span().start);
        let (file, span, known) = match how {
            Ascription::InPlace => {
                let form = GateForm::Value { name: name.into(), keyword, ty: ty.span(), end };
                return Some(self.add_gate(self.scope.file, form, false));
            }
            Ascription::Around(file, span, known) => (*file, *span, known),
            Ascription::Closed => return None,
        };
        let mut needed = Vec::new();
        for node in ty.descendants() {
            match (node.kind(), node.text()) {
                ("type_constructor", name) if earlier.types.contains_key(name) => needed.push((name, 1)),
                ("type_constructor", name) if self.scope.is_predefined_type(name) => needed.push((name, 0)),
                ("type_constructor" | "any_type" | "package_type" | "hash_type", _) => return None,
                ("extended_module_path" | "extension", _) => return None,
                _ => {}
            }
        }
        let (tree, text) = (item.tree(), Span::new(ty.span().start, end));
        let is_plain = tree.outline.attributes_in(keyword).is_empty()
            && !tree.directives.iter().any(|&directive| text.contains(directive))
            && !tree.text(text).contains("(**");
        let ty = tree.text(text).split_whitespace().collect::<Vec<_>>().join(" ").into();
        let form = GateForm::Included { name: name.into(), ty, span, declared: (self.scope.file, end) };
        let gate = self.add_gate(file, form, !is_plain);
        known.borrow_mut().needed.extend(needed.into_iter().map(|(name, count)| (gate, name, count)));
        Some(gate)
    }
}
