//! A type for the polymorphic variants that have no named one, so that their cells can be followed.
//!
//! ```ocaml
//! let rec flip = function `Leaf n -> `Leaf (n + 1) | `Pair (a, b) -> `Pair (flip b, flip a)
//! ```
//!
//! All such types of a unit count as one, its *row*, here ``[ `Leaf of int | `Pair of row * row | .. ]``. The row's
//! parameter is always unknown, and stands for what tells those types apart. The unit is typed twice more: with
//! unknown arguments, to learn what each tag holds, and then with those.
//!
//! A tag's argument has a type if all of the tag's uses agree on it. The one guess is that a tag which holds its own
//! type somewhere does so wherever nothing says otherwise. Only `reuse` sees the guess, where it can't hide a use.

use super::decls::{Constructor, Decl, Decls, Template};
use super::ids::{ConstructorId, DeclId};
use super::survey::Survey;
use super::tree::{Code, ExprKind, Item, PatternKind};
use super::types::{Shape, Ty, TypeTable};
use super::typing::{Matched, Typing, Typings};
use std::collections::BTreeMap;

/// How deep in a tag's argument its type is followed.
const MAX_DEPTH: usize = 4;

/// One tag with an argument, in a pattern or an expression.
struct Use<'t> {
    table: &'t TypeTable,
    whole: Ty,
    argument: Ty,
}

/// The row with unknown arguments, if some tag with an argument has no named type.
pub fn blank(items: &[Item], typings: &Typings) -> Option<Decl> {
    let mut tags = BTreeMap::new();
    for (item, typing) in items.iter().zip(typings) {
        let (code, Some(typing)) = (&item.code, typing) else { continue };
        let is_unnamed = |ty: Option<Ty>| ty.and_then(|ty| typing.table.decl_of(ty)).is_none();
        let built = code.exprs.iter().filter_map(|(id, expr)| match &expr.kind {
            ExprKind::Tag(written, argument) if typing.built(id).is_none() => {
                Some((written, argument.is_some()))
            }
            _ => None,
        });
        let matched = code.patterns.iter().filter_map(|(id, pattern)| match &pattern.kind {
            PatternKind::Construct(written, argument)
                if written.is_tag() && is_unnamed(typing.patterns.get(id).map(|typed| typed.0)) =>
            {
                Some((written, argument.is_some()))
            }
            _ => None,
        });
        for (written, has_argument) in built.chain(matched) {
            *tags.entry(&*written.name).or_insert(false) |= has_argument;
        }
    }
    let is_of_use = tags.values().any(|&has_argument| has_argument) && tags.len() < usize::from(u16::MAX);
    let tags = tags.into_iter().map(|(name, has)| Constructor::tag(name, has.then_some(Template::Unknown)));
    is_of_use.then(|| row(tags.collect()))
}

fn row(mut constructors: Vec<Constructor>) -> Decl {
    // The tags that only other code has.
    constructors.push(Constructor { layout: None, ..Constructor::tag("`", Some(Template::Unknown)) });
    Decl { name: "row".into(), arity: 1, hidden: vec![0], constructors, ..Decl::default() }
}

/// The row with what `typings` show of its arguments.
pub fn filled(id: DeclId, items: &[Item], typings: &Typings, decls: &Decls, survey: &Survey) -> Decl {
    let mut uses = BTreeMap::<_, Vec<_>>::new();
    for (item, typing) in items.iter().zip(typings) {
        for (tag, one) in typing.iter().flat_map(|typing| uses_in(&item.code, typing)) {
            uses.entry(tag).or_default().push(one);
        }
    }
    // Where `::` has rivals, a guess could pick among them.
    let may_hold = |decl: DeclId| {
        ConstructorId { decl, index: 0 }.is_tuple() || decl == DeclId::LIST && !survey.rivals.contains("::")
    };
    let argument = |uses: &Vec<Use>| {
        let agreed = uses.iter().map(|one| known(one.table, one.argument, MAX_DEPTH)).reduce(common)?;
        let guesses = uses.iter().filter_map(|one| one.recursion(one.argument, &may_hold, MAX_DEPTH));
        let fitting = guesses.filter(|guess| uses.iter().all(|one| fits(guess, one.table, one.argument)));
        Some(fitting.fold(agreed, refined))
    };
    let tag = |(index, tag): (u16, &Constructor)| {
        let found = uses.get(&ConstructorId { decl: id, index }).and_then(argument);
        Constructor::tag(&tag.name, tag.fields.last().map(|_| found.unwrap_or(Template::Unknown)))
    };
    let own = &decls[id].constructors;
    row((0..).zip(&own[..own.len() - 1]).map(tag).collect())
}

/// A tag that only the second typing finds had no say in the row, and may go against it.
pub fn has_same_uses(code: &Code, typing: &Typing, learnt: &Option<Typing>) -> bool {
    let tags = |typing| uses_in(code, typing).map(|found| found.0);
    learnt.as_ref().is_some_and(|learnt| tags(typing).eq(tags(learnt)))
}

fn uses_in<'t>(code: &'t Code, typing: &'t Typing) -> impl Iterator<Item = (ConstructorId, Use<'t>)> {
    let table = &*typing.table;
    let built = code.exprs.iter().filter_map(move |(id, expr)| {
        let ExprKind::Tag(_, Some(argument)) = expr.kind else { return None };
        let tag = typing.built(id)?.constructor;
        Some((tag, Use { table, whole: typing.exprs[id].ty, argument: typing.exprs[argument].ty }))
    });
    let matched = typing.patterns.values().filter_map(move |&(whole, ref matched)| {
        let Matched::Cell(tag, fields) = matched else { return None };
        let argument = fields.last()?.filter(|_| tag.decl.is_row())?;
        Some((*tag, Use { table, whole, argument: typing.patterns[argument].0 }))
    });
    built.chain(matched)
}

impl Use<'_> {
    /// The way from a type to each place in it that has the type of the whole.
    fn recursion(&self, ty: Ty, may_hold: &impl Fn(DeclId) -> bool, depth: usize) -> Option<Template> {
        let Shape::Data(decl, parts) = self.table.shape(ty) else { return None };
        if self.table.identical(ty, self.whole) {
            return Some(known(self.table, ty, 1));
        }
        let depth = depth.checked_sub(1).filter(|_| may_hold(*decl))?;
        let parts = Vec::from_iter(parts.iter().map(|&part| self.recursion(part, may_hold, depth)));
        parts.iter().any(Option::is_some).then(|| {
            Template::Data(*decl, parts.into_iter().map(|part| part.unwrap_or(Template::Unknown)).collect())
        })
    }
}

fn known(table: &TypeTable, ty: Ty, depth: usize) -> Template {
    match table.shape(ty) {
        Shape::Data(decl, parts) if depth > 0 => {
            Template::Data(*decl, parts.iter().map(|&part| known(table, part, depth - 1)).collect())
        }
        _ => Template::Unknown,
    }
}

/// Whether nothing that is known of a type goes against a guess.
fn fits(guess: &Template, table: &TypeTable, ty: Ty) -> bool {
    match (guess, table.shape(ty)) {
        (Template::Data(a, guesses), Shape::Data(b, parts)) => {
            a == b && guesses.iter().zip(parts.iter()).all(|(guess, &part)| fits(guess, table, part))
        }
        (Template::Data(..), Shape::Arrow(..)) => false,
        _ => true,
    }
}

/// What both say.
fn common(left: Template, right: Template) -> Template {
    zipped(&left, &right, common).unwrap_or(Template::Unknown)
}

/// What either says. The first wins.
fn refined(left: Template, right: Template) -> Template {
    zipped(&left, &right, refined).unwrap_or(if left == Template::Unknown { right } else { left })
}

fn zipped(left: &Template, right: &Template, join: fn(Template, Template) -> Template) -> Option<Template> {
    let (Template::Data(a, lefts), Template::Data(b, rights)) = (left, right) else { return None };
    let parts = lefts.iter().zip(rights.iter()).map(|(left, right)| join(left.clone(), right.clone()));
    (a == b).then(|| Template::Data(*a, parts.collect()))
}
