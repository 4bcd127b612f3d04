//! Picks a constructor or a record by scope and by type, as the compiler does.
//!
//! ```ocaml
//! let W d = Lazy.force cell in ...
//! ```
//!
//! The compiler types the value first here, and may take a `W` other than the latest. Were its type known to us,
//! the two would clash. It is not, so where a name has rivals, meeting an unknown type counts as a clash too.

use super::inferrer::Inferrer;
use crate::front::decls::Template;
use crate::front::ids::{ConstructorId, DeclId};
use crate::front::tree::{Constructor, Labels};
use crate::front::types::{Shape, Ty};
use crate::front::typing::Typing;
use smol_str::SmolStr;

/// A constructor, and whether the type had to pick it.
pub type Picked = (ConstructorId, bool);

impl Inferrer<'_> {
    pub(super) fn constructor(&mut self, written: &Constructor, expected: Ty) -> Option<Picked> {
        let by_type = |decl| {
            let lexical = written.lexical.filter(|found| found.decl == decl);
            lexical.or_else(|| self.context.decls.constructor_named(decl, &written.name))
        };
        let typed = self.unifier.decl_of(expected).and_then(by_type);
        if written.is_tag() {
            // It means the same at any type.
            self.note_directed(true, false);
            return typed.map(|constructor| (constructor, false));
        }
        self.pick(std::slice::from_ref(&written.name), written.lexical, typed, expected)
    }

    /// Gives a tag the type that it turned out to have in an earlier typing, or else the unit's row.
    pub(super) fn expect_tag(&mut self, expected: Ty, earlier: impl Fn(&Typing) -> Option<Ty>) {
        let Some((row, typing)) = self.context.row else { return };
        let ty = match earlier(typing).and_then(|ty| typing.table.decl_of(ty)) {
            _ if self.unifier.decl_of(expected).is_some() => return,
            Some(named) if self.context.decls[named].arity == 0 => Template::plain(named, 0),
            _ => Template::Data(row, [Template::Unknown].into()),
        };
        let ty = self.unifier.fill(&ty, &[]);
        self.unifier.unify(expected, ty);
    }

    pub(super) fn cons(&mut self, written: &Constructor, expected: Ty) -> Option<Picked> {
        self.constructor(written, expected)
            .filter(|found| self.context.decls.constructor(found.0).fields.len() == 2)
    }

    pub(super) fn record(&mut self, labels: &Labels, expected: Ty) -> Option<Picked> {
        let has_all =
            |&decl: &DeclId| labels.names.iter().all(|name| self.context.decls.has_label(decl, name));
        let [lexical, typed] = [labels.lexical, self.unifier.decl_of(expected).filter(has_all)]
            .map(|decl| decl.map(|decl| ConstructorId { decl, index: 0 }));
        self.pick(&labels.names, lexical, typed, expected)
    }

    fn pick(
        &mut self,
        names: &[SmolStr],
        lexical: Option<ConstructorId>,
        typed: Option<ConstructorId>,
        expected: Ty,
    ) -> Option<Picked> {
        if lexical.is_some() {
            self.note_guess(expected, names);
        }
        let chosen = match self.unifier.shape(expected) {
            Shape::Data(..) => typed,
            _ if self.unifier.is_unknown(expected) => None,
            _ => lexical,
        };
        let directed = chosen.is_none() || chosen != lexical || self.picks_a_copy(expected);
        self.note_directed(directed, chosen.is_some());
        Some((chosen?, directed))
    }

    /// `ty` is about to become the type that scope gives to these names.
    pub(super) fn note_guess(&mut self, ty: Ty, names: &[SmolStr]) {
        let have_rivals = || names.iter().all(|name| self.context.survey.rivals.contains(name));
        if !self.item.file.in_library() && self.unifier.is_open(ty) && have_rivals() {
            self.unifier.guess(ty);
        }
    }

    /// One declaration stands for every result of a functor, so where scope and type seem to agree they may not.
    fn picks_a_copy(&self, expected: Ty) -> bool {
        let is_copied = |decl| self.context.disguises.is_copied(decl, self.context.index);
        !self.item.file.in_library() && self.unifier.decl_of(expected).is_some_and(is_copied)
    }
}
