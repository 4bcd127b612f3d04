//! Monomorphic types, and the kinds of heap cell that a value of each can reach.

use crate::front::decls::{Constructor, Decls, Field, Layout, Template};
use crate::front::ids::{ConstructorId, DeclId};
use crate::limits::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Mutex, OnceLock, PoisonError};

const MAX_DEPTH: u8 = Limit::TypeDepth.size() as u8;
const MAX_KINDS: usize = Limit::Kinds.size();

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);

/// A declaration at some arguments. Functions, strings and arrays are none: they are alike opaque.
type Applied = (DeclId, Box<[TypeId]>);

/// The cells of one constructor at one type. Cells of different kinds are different cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind {
    pub ty: TypeId,
    pub constructor: u16,
}

/// The declarations, and the interned types built from them.
///
/// Slots are in the order of their types' ids. So that no race can change it, `lower` asks for the kinds of every
/// type in the core before several threads read this.
pub struct Types {
    pub decls: Decls,
    entries: boxcar::Vec<Entry>,
    ids: Mutex<FxHashMap<Applied, TypeId>>,
}

/// One type, with what has been asked about it.
struct Entry {
    applied: Applied,
    depth: u8,
    /// For each constructor.
    fields: OnceLock<Box<[Box<[TypeId]>]>>,
    kinds: OnceLock<Box<[Kind]>>,
    is_recursive: OnceLock<bool>,
    is_linear: OnceLock<bool>,
}

impl TypeId {
    pub const OPAQUE: Self = Self(0);
    pub const IMMEDIATE: Self = Self(1);
}

impl Types {
    pub fn new(decls: Decls) -> Self {
        Self { decls, entries: boxcar::Vec::new(), ids: Mutex::default() }
    }

    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        self.decls.constructor(id)
    }

    fn entry(&self, ty: TypeId) -> Option<&Entry> {
        self.entries.get(ty.0.checked_sub(2)? as usize)
    }

    /// The type of a declaration at these arguments.
    pub fn apply(&self, decl: DeclId, arguments: impl Iterator<Item = TypeId>) -> TypeId {
        let declared = &self.decls[decl];
        if declared.immediate {
            return TypeId::IMMEDIATE;
        }
        if declared.constructors.is_empty() {
            return TypeId::OPAQUE;
        }
        let is_hidden = |ty| self.decl_of(ty).is_some_and(|item| self.decls.hides(decl, item));
        let followed = |ty| if is_hidden(ty) { TypeId::OPAQUE } else { ty };
        let arguments: Box<[TypeId]> = arguments.map(followed).collect();
        let depth = 1 + arguments.iter().filter_map(|&ty| Some(self.entry(ty)?.depth)).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return TypeId::OPAQUE;
        }
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry((decl, arguments)).or_insert_with_key(|applied| {
            let (applied, (fields, kinds, is_recursive, is_linear)) = (applied.clone(), Default::default());
            TypeId(
                self.entries.push(Entry { applied, depth, fields, kinds, is_recursive, is_linear }) as u32
                    + 2,
            )
        })
    }

    pub fn decl_of(&self, ty: TypeId) -> Option<DeclId> {
        Some(self.entry(ty)?.applied.0)
    }

    pub fn constructor_of(&self, kind: Kind) -> Option<&Constructor> {
        self.decls[self.decl_of(kind.ty)?].constructors.get(usize::from(kind.constructor))
    }

    pub fn layout(&self, kind: Kind) -> Option<Layout> {
        self.constructor_of(kind)?.layout
    }

    /// The only kind of a record or a tuple, which every value of the type has.
    pub fn product(&self, ty: TypeId) -> Option<Kind> {
        let decl = &self.decls[self.decl_of(ty)?];
        let single = matches!(&decl.constructors[..], [only] if !only.fields.is_empty());
        single.then_some(Kind { ty, constructor: 0 })
    }

    /// The types of a cell's fields. A mutable field is opaque, since what it holds has escaped.
    pub fn fields(&self, kind: Kind) -> &[TypeId] {
        self.all_fields(kind.ty).get(usize::from(kind.constructor)).map_or(&[], |fields| fields)
    }

    /// Those of each constructor.
    fn all_fields(&self, ty: TypeId) -> &[Box<[TypeId]>] {
        let Some(Entry { applied: (owner, arguments), fields, .. }) = self.entry(ty) else { return &[] };
        let field = |field: &Field| match field.mutable {
            true => TypeId::OPAQUE,
            false => self.substitute(&field.ty, *owner, arguments),
        };
        let of_one = |constructor: &Constructor| constructor.fields.iter().map(field).collect();
        fields.get_or_init(|| self.decls[*owner].constructors.iter().map(of_one).collect())
    }

    /// Whether a field is an immediate at any arguments of its type.
    pub fn declares_immediate(&self, kind: Kind, field: usize) -> bool {
        let field = self.constructor_of(kind).and_then(|constructor| constructor.fields.get(field));
        field.is_some_and(|field| matches!(field.ty, Template::Data(decl, _) if self.decls[decl].immediate))
    }

    fn substitute(&self, template: &Template, owner: DeclId, arguments: &[TypeId]) -> TypeId {
        match template {
            Template::Unknown | Template::Arrow(..) => TypeId::OPAQUE,
            Template::Parameter(index) => arguments.get(*index).copied().unwrap_or(TypeId::OPAQUE),
            Template::Data(decl, _) if *decl != owner && self.decls[*decl].large => TypeId::OPAQUE,
            Template::Data(decl, inner) => {
                self.apply(*decl, inner.iter().map(|ty| self.substitute(ty, owner, arguments)))
            }
        }
    }

    /// Every reusable kind that a value of `ty` can reach through immutable fields, sorted.
    /// It includes the kinds of each field's type, or is empty: then the type is not followed.
    pub fn kinds(&self, ty: TypeId) -> &[Kind] {
        let find = || self.reachable_kinds(ty).unwrap_or_default().into();
        self.entry(ty).map_or(&[], |entry| entry.kinds.get_or_init(find))
    }

    fn reachable_kinds(&self, start: TypeId) -> Option<Vec<Kind>> {
        let mut kinds = Vec::new();
        let mut seen = FxHashSet::from_iter([start]);
        let mut pending = vec![start];
        while let Some(ty) = pending.pop() {
            let Some(decl) = self.decl_of(ty).map(|decl| &self.decls[decl]) else { continue };
            for (index, constructor) in decl.constructors.iter().enumerate() {
                let kind = Kind { ty, constructor: index as u16 };
                kinds.extend(constructor.layout.map(|_| kind));
                pending.extend(self.fields(kind).iter().filter(|&&field| seen.insert(field)));
            }
            if kinds.len() > MAX_KINDS || seen.len() > 4 * MAX_KINDS {
                return None;
            }
        }
        kinds.sort();
        Some(kinds)
    }

    /// Whether a value of the type can hold another.
    pub fn is_recursive(&self, ty: TypeId) -> bool {
        let find = || {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
            while let Some(outer) = pending.pop().filter(|_| !seen.contains(&ty)) {
                let fields = self.all_fields(outer).iter().flatten();
                pending.extend(fields.filter(|&&field| self.has_cells(field) && seen.insert(field)));
            }
            seen.contains(&ty)
        };
        self.entry(ty).is_some_and(|entry| *entry.is_recursive.get_or_init(find))
    }

    /// Whether a cell has a field of its own type.
    pub fn has_spine(&self, kind: Kind) -> bool {
        self.fields(kind).contains(&kind.ty)
    }

    /// Whether some constructor of the type has such a field.
    pub fn is_list_or_tree(&self, ty: TypeId) -> bool {
        self.all_fields(ty).iter().flatten().any(|&field| field == ty)
    }

    /// Whether a value of the type can hold another outside its own spine, as a map may have maps as its items.
    pub fn is_among_its_items(&self, ty: TypeId) -> bool {
        let items = self.all_fields(ty).iter().flatten().filter(|&&field| field != ty);
        items.flat_map(|&item| self.kinds(item)).any(|kind| kind.ty == ty)
    }

    pub fn is_tuple(&self, constructor: ConstructorId) -> bool {
        constructor.is_tuple()
    }

    /// Whether each cell of the type leads to at most one other, as in a list. Such cells form a chain,
    /// in which none is reached twice.
    pub fn is_linear(&self, ty: TypeId) -> bool {
        let leads_on_once = |fields: &[TypeId]| {
            let mut leading =
                fields.iter().filter(|&&field| self.kinds(field).iter().any(|kind| kind.ty == ty));
            leading.next().is_none_or(|&field| field == ty) && leading.next().is_none()
        };
        let find = || self.all_fields(ty).iter().all(|fields| leads_on_once(fields));
        self.entry(ty).is_none_or(|entry| *entry.is_linear.get_or_init(find))
    }

    /// Whether the type is recursive, and no cell on the way back to it has two fields that lead there.
    /// So are a list of scalars, and a record whose successor is in an option.
    pub fn is_chain(&self, ty: TypeId) -> bool {
        let leads = |field: &&TypeId| self.kinds(**field).iter().any(|kind| kind.ty == ty);
        let forks = |&kind: &Kind| self.fields(kind).iter().filter(leads).count() > 1;
        self.is_recursive(ty) && !self.kinds(ty).iter().any(forks)
    }

    pub fn has_cells(&self, ty: TypeId) -> bool {
        !self.kinds(ty).is_empty()
    }
}
