//! Monomorphic types, and the kinds of heap cell that a value of each can reach.

use crate::front::decls::{Constructor, Decls, Field, Layout, Template};
use crate::front::ids::{ConstructorId, DeclId};
use crate::limits::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

const MAX_DEPTH: u8 = Limit::TypeDepth.size() as u8;
const MAX_KINDS: usize = Limit::Kinds.size();

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);

/// All that the analysis tells apart: functions, strings and arrays are alike opaque.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Type {
    Opaque,
    Immediate,
    Data(DeclId, Rc<[TypeId]>),
}

/// The cells of one constructor at one type. Cells of different kinds are different cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kind {
    pub ty: TypeId,
    pub constructor: u16,
}

/// The declarations, and the interned types built from them.
pub struct Types {
    pub decls: Decls,
    tables: RefCell<Tables>,
}

#[derive(Default)]
struct Tables {
    /// Each `Type::Data`, with its depth.
    types: Vec<(Type, u8)>,
    ids: FxHashMap<Type, TypeId>,
    fields: FxHashMap<Kind, Rc<[TypeId]>>,
    kinds: FxHashMap<TypeId, Rc<[Kind]>>,
    recursive: FxHashMap<TypeId, bool>,
    linear: FxHashMap<TypeId, bool>,
}

impl TypeId {
    pub const OPAQUE: Self = Self(0);
    pub const IMMEDIATE: Self = Self(1);
}

impl Types {
    pub fn new(decls: Decls) -> Self {
        Self { decls, tables: RefCell::default() }
    }

    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        self.decls.constructor(id)
    }

    fn get(&self, ty: TypeId) -> (Type, u8) {
        match ty {
            TypeId::OPAQUE => (Type::Opaque, 0),
            TypeId::IMMEDIATE => (Type::Immediate, 0),
            TypeId(id) => self.tables.borrow().types[id as usize - 2].clone(),
        }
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
        let arguments: Rc<[TypeId]> = arguments.collect();
        let depth = 1 + arguments.iter().map(|&ty| self.get(ty).1).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return TypeId::OPAQUE;
        }
        let ty = Type::Data(decl, arguments);
        let Tables { types, ids, .. } = &mut *self.tables.borrow_mut();
        *ids.entry(ty.clone()).or_insert_with(|| {
            types.push((ty, depth));
            TypeId(types.len() as u32 + 1)
        })
    }

    pub fn decl_of(&self, ty: TypeId) -> Option<DeclId> {
        match self.tables.borrow().types[ty.0.checked_sub(2)? as usize].0 {
            Type::Data(decl, _) => Some(decl),
            _ => None,
        }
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
    pub fn fields(&self, kind: Kind) -> Rc<[TypeId]> {
        if let Some(known) = self.tables.borrow().fields.get(&kind) {
            return known.clone();
        }
        let (Type::Data(owner, arguments), Some(constructor)) =
            (self.get(kind.ty).0, self.constructor_of(kind))
        else {
            return Rc::new([]);
        };
        let field = |field: &Field| match field.mutable {
            true => TypeId::OPAQUE,
            false => self.substitute(&field.ty, owner, &arguments),
        };
        let fields: Rc<[TypeId]> = constructor.fields.iter().map(field).collect();
        self.tables.borrow_mut().fields.insert(kind, fields.clone());
        fields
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
    pub fn kinds(&self, ty: TypeId) -> Rc<[Kind]> {
        if let Some(known) = self.tables.borrow().kinds.get(&ty) {
            return known.clone();
        }
        let kinds: Rc<[Kind]> = self.reachable_kinds(ty).unwrap_or_default().into();
        self.tables.borrow_mut().kinds.insert(ty, kinds.clone());
        kinds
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
        if let Some(&known) = self.tables.borrow().recursive.get(&ty) {
            return known;
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![ty];
        while let Some(outer) = pending.pop().filter(|_| !seen.contains(&ty)) {
            let constructors = self.decl_of(outer).map_or(0, |decl| self.decls[decl].constructors.len());
            for constructor in 0..constructors as u16 {
                pending.extend(
                    self.fields(Kind { ty: outer, constructor })
                        .iter()
                        .filter(|&&field| self.has_cells(field) && seen.insert(field)),
                );
            }
        }
        *self.tables.borrow_mut().recursive.entry(ty).or_insert(seen.contains(&ty))
    }

    /// Whether a cell has a field of its own type.
    pub fn has_spine(&self, kind: Kind) -> bool {
        self.fields(kind).contains(&kind.ty)
    }

    /// Whether some constructor of the type has such a field.
    pub fn is_list_or_tree(&self, ty: TypeId) -> bool {
        let constructors = self.decl_of(ty).map_or(0, |decl| self.decls[decl].constructors.len() as u16);
        (0..constructors).any(|constructor| self.has_spine(Kind { ty, constructor }))
    }

    pub fn is_tuple(&self, constructor: ConstructorId) -> bool {
        constructor.is_tuple()
    }

    /// Whether each cell of the type leads to at most one other, as in a list. Such cells form a chain,
    /// in which none is reached twice.
    pub fn is_linear(&self, ty: TypeId) -> bool {
        if let Some(&known) = self.tables.borrow().linear.get(&ty) {
            return known;
        }
        let constructors = self.decl_of(ty).map_or(0, |decl| self.decls[decl].constructors.len());
        let linear = (0..constructors as u16).all(|constructor| {
            let fields = self.fields(Kind { ty, constructor });
            let mut leading =
                fields.iter().filter(|&&field| self.kinds(field).iter().any(|kind| kind.ty == ty));
            leading.next().is_none_or(|&field| field == ty) && leading.next().is_none()
        });
        *self.tables.borrow_mut().linear.entry(ty).or_insert(linear)
    }

    /// Whether the type is recursive, and no cell on the way back to it has two fields that lead there.
    /// So are a list of scalars, and a record whose successor is in an option.
    pub fn is_chain(&self, ty: TypeId) -> bool {
        let leads = |field: &&TypeId| self.kinds(**field).iter().any(|kind| kind.ty == ty);
        let forks = |&kind: &Kind| self.fields(kind).iter().filter(leads).count() > 1;
        self.is_recursive(ty) && !self.kinds(ty).iter().any(forks)
    }

    pub fn has_cells(&self, ty: TypeId) -> bool {
        ty > TypeId::IMMEDIATE && !self.kinds(ty).is_empty()
    }
}
