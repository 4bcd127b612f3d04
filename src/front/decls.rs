//! The declarations of types: the compiler's own, and those of every unit.

use super::ids::{ConstructorId, DeclId, UnitId};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use std::ops::{Index, IndexMut};
use std::sync::{Arc, LazyLock, OnceLock};

/// Wider cells have no layout: the compiler fills very wide ones in another order.
const MAX_FIELDS: usize = 64;
/// A type that reaches more block constructors than this is large.
const MAX_CONSTRUCTORS: usize = 48;
/// With more than this in its items, a function could not be given four lists.
const MAX_IN_AN_ITEM: usize = 15;
/// How many types deep a parameter is looked for.
const MAX_HOLDERS: usize = 2;
/// A wider tuple is not understood.
pub const MAX_TUPLE: usize = 1024;

/// A variant, a closed polymorphic variant, a record, a tuple of some width, or an abstract type with no constructors.
#[derive(Default)]
pub struct Decl {
    pub name: SmolStr,
    pub arity: usize,
    pub constructors: Vec<Constructor>,
    /// No value of the type is a pointer.
    pub immediate: bool,
    /// It reaches too many constructors to be followed from the fields of other declarations.
    pub large: bool,
    /// It has too many for a list or a tree that holds it to follow it: a function has flags for only so many kinds.
    pub wide: bool,
    /// The path of its module, from its unit's name on.
    pub home: Vec<SmolStr>,
    /// The parameters that also occur in an unknown part of it.
    pub hidden: Vec<usize>,
    /// For a type of an installed library, items that compile only if it is still defined so.
    pub repeated: Option<String>,
}

pub struct Constructor {
    pub name: SmolStr,
    pub fields: Vec<Field>,
    /// `None` unless this is a block whose header is known.
    pub layout: Option<Layout>,
}

pub struct Field {
    pub label: Option<SmolStr>,
    pub ty: Template,
    pub mutable: bool,
}

/// The header of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Layout {
    pub tag: u8,
    pub size: u8,
    /// A record of unboxed floats.
    pub flat: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Label {
    #[default]
    None,
    Named(Arc<str>),
    Optional(Arc<str>),
}

impl Label {
    /// As it stands before an argument or a parameter.
    pub fn written(&self) -> String {
        match self {
            Self::None => String::new(),
            Self::Named(name) => format!("~{name}:"),
            Self::Optional(name) => format!("?{name}:"),
        }
    }
}

/// A type with parameters, as a declaration writes it, with abbreviations expanded.
#[derive(Clone, Debug, PartialEq)]
pub enum Template {
    Unknown,
    Parameter(usize),
    Data(DeclId, Arc<[Template]>),
    Arrow(Label, Arc<(Template, Template)>),
}

impl Layout {
    pub fn of(tag: usize, fields: &[Field], flat: bool) -> Option<Self> {
        let is_known = (1..=MAX_FIELDS).contains(&fields.len());
        is_known.then_some(Self { tag: u8::try_from(tag).ok()?, size: fields.len() as u8, flat })
    }
}

impl Template {
    /// A declared type at its own parameters.
    pub fn plain(decl: DeclId, arity: usize) -> Self {
        Self::Data(decl, (0..arity).map(Self::Parameter).collect())
    }

    /// Whether this is the declared type at its own parameters, as the tail of a list is.
    pub fn is_plainly(&self, own: DeclId) -> bool {
        matches!(self, Self::Data(_, arguments) if *self == Self::plain(own, arguments.len()))
    }

    /// Whether the type or any part of it passes the test.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Unknown | Self::Parameter(_) => false,
                Self::Data(_, inner) => inner.iter().any(|part| part.has(test)),
                Self::Arrow(_, sides) => sides.0.has(test) || sides.1.has(test),
            }
    }

    pub fn arrows(&self) -> usize {
        if let Self::Arrow(_, sides) = self { 1 + sides.1.arrows() } else { 0 }
    }
}

impl Constructor {
    /// That of a polymorphic variant, with its backquote.
    pub(super) fn tag(name: &str, argument: Option<Template>) -> Self {
        block(name, argument.into_iter().flat_map(|ty| [Template::plain(DeclId::INT, 0), ty]))
    }

    /// A record's, or that of a constructor with an inline record.
    pub fn has_labels(&self) -> bool {
        self.fields.iter().any(|field| field.label.is_some())
    }

    /// The number that stands for a polymorphic variant's tag. With an argument, it is the first field of a pair.
    pub fn tag_hash(&self) -> Option<i64> {
        let hash = self
            .name
            .strip_prefix('`')?
            .bytes()
            .fold(0_i32, |hash, byte| hash.wrapping_mul(223).wrapping_add(byte.into()));
        Some(i64::from(hash << 1 >> 1))
    }

    pub fn field_named(&self, label: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.label.as_deref() == Some(label))
    }
}

/// The predefined types with their arities, in the order of their ids.
const PREDEFINED: [(&str, usize); 16] = [
    ("int", 0),
    ("char", 0),
    ("bool", 0),
    ("unit", 0),
    ("array", 1),
    ("list", 1),
    ("option", 1),
    ("string", 0),
    ("float", 0),
    ("lazy_t", 1),
    ("bytes", 0),
    ("exn", 0),
    ("int32", 0),
    ("int64", 0),
    ("nativeint", 0),
    ("floatarray", 0),
];

impl DeclId {
    pub const INT: Self = Self::predefined(0);
    pub const CHAR: Self = Self::predefined(1);
    pub const BOOL: Self = Self::predefined(2);
    pub const UNIT: Self = Self::predefined(3);
    pub const ARRAY: Self = Self::predefined(4);
    pub const LIST: Self = Self::predefined(5);
    pub const OPTION: Self = Self::predefined(6);
    pub const STRING: Self = Self::predefined(7);
    pub const FLOAT: Self = Self::predefined(8);

    const fn predefined(index: u32) -> Self {
        Self { unit: UnitId::PREDEFINED, index }
    }

    pub(super) fn row(index: usize) -> Self {
        Self { unit: UnitId::ROWS, index: index as u32 }
    }

    pub fn is_predefined(self) -> bool {
        self.unit == UnitId::PREDEFINED
    }

    /// Whether it stands for all of a unit's polymorphic variants that have no named type.
    pub fn is_row(self) -> bool {
        self.unit == UnitId::ROWS
    }
}

impl ConstructorId {
    pub const CONS: Self = Self { decl: DeclId::LIST, index: 1 };
    pub const SOME: Self = Self { decl: DeclId::OPTION, index: 1 };

    /// `width` is at most [`MAX_TUPLE`].
    pub fn tuple(width: usize) -> Self {
        Self { decl: DeclId { unit: UnitId::TUPLES, index: width as u32 }, index: 0 }
    }

    pub fn is_tuple(self) -> bool {
        self.decl.unit == UnitId::TUPLES
    }
}

pub fn predefined() -> impl Iterator<Item = (DeclId, &'static Decl)> {
    (0..).map(DeclId::predefined).zip(&*PREDEFINED_DECLS)
}

static PREDEFINED_DECLS: LazyLock<Vec<Decl>> = LazyLock::new(|| {
    let declare = |(index, (name, arity)): (u32, (&str, usize))| {
        let (id, element) = (DeclId::predefined(index), Template::Parameter(0));
        let constructors = match id {
            DeclId::BOOL => vec![block("false", []), block("true", [])],
            DeclId::UNIT => vec![block("()", [])],
            DeclId::LIST => vec![block("[]", []), block("::", [element, Template::plain(id, 1)])],
            DeclId::OPTION => vec![block("None", []), block("Some", [element])],
            _ => Vec::new(),
        };
        Decl { name: name.into(), arity, constructors, immediate: id <= DeclId::UNIT, ..Decl::default() }
    };
    (0..).zip(PREDEFINED).map(declare).collect()
});

fn tuple(width: usize) -> &'static Decl {
    static TUPLES: [OnceLock<Box<Decl>>; MAX_TUPLE + 1] = [const { OnceLock::new() }; MAX_TUPLE + 1];
    TUPLES[width].get_or_init(|| {
        let constructors = vec![block("", (0..width).map(Template::Parameter))];
        Box::new(Decl { arity: width, constructors, ..Decl::default() })
    })
}

fn block(name: &str, types: impl IntoIterator<Item = Template>) -> Constructor {
    let fields = Vec::from_iter(types.into_iter().map(|ty| Field { label: None, ty, mutable: false }));
    Constructor { name: name.into(), layout: Layout::of(0, &fields, false), fields }
}

/// The declarations of the units that are finished, and of at most one that is being read.
#[derive(Default)]
pub struct Decls {
    finished: Arc<[OnceLock<Arc<[Decl]>>]>,
    open: Option<UnitId>,
    own: Vec<Decl>,
    rows: Arc<[Decl]>,
}

impl Decls {
    pub(super) fn with_slots(count: usize) -> Self {
        Self { finished: (0..count).map(|_| OnceLock::new()).collect(), ..Self::default() }
    }

    /// A view of the same declarations, to which those of `unit` can be added.
    pub(super) fn open(&self, unit: UnitId) -> Self {
        Self { open: Some(unit), ..self.share() }
    }

    pub fn share(&self) -> Self {
        Self { finished: self.finished.clone(), rows: self.rows.clone(), ..Self::default() }
    }

    pub(super) fn set_rows(&mut self, mut rows: Vec<Decl>) {
        for (index, row) in rows.iter_mut().enumerate() {
            (row.large, row.wide) = self.breadth(DeclId::row(index), row);
        }
        self.rows = rows.into();
    }

    /// A list or a tree of a wide type has opaque items.
    pub fn hides(&self, container: DeclId, item: DeclId) -> bool {
        let mut fields = self[container].constructors.iter().flat_map(|constructor| &constructor.fields);
        self[item].wide && fields.any(|field| field.ty.is_plainly(container))
    }

    /// Whether a declaration is [`Decl::large`], and whether it is [`Decl::wide`].
    pub(super) fn breadth(&self, id: DeclId, start: &Decl) -> (bool, bool) {
        let mut seen = FxHashSet::from_iter([id]);
        let (mut blocks, mut is_recursive) = (0, false);
        let mut decls = vec![start];
        while let Some(Decl { constructors, .. }) = decls.pop() {
            blocks += constructors.iter().filter(|constructor| constructor.layout.is_some()).count();
            let fields = constructors.iter().flat_map(|constructor| &constructor.fields);
            let mut templates = Vec::from_iter(fields.filter(|field| !field.mutable).map(|field| &field.ty));
            while let Some(template) = templates.pop() {
                if let Template::Data(inner, arguments) = template
                    && (*inner == id || !self[*inner].large)
                {
                    decls.extend(seen.insert(*inner).then(|| &self[*inner]));
                    let is_followed = |argument: &&Template| match argument {
                        Template::Data(item, _) if *item != id && *inner != id => !self.hides(*inner, *item),
                        _ => true,
                    };
                    templates.extend(arguments.iter().filter(is_followed));
                    is_recursive |= *inner == id;
                }
            }
        }
        (blocks > MAX_CONSTRUCTORS, blocks > if is_recursive { MAX_CONSTRUCTORS } else { MAX_IN_AN_ITEM })
    }

    /// The id that the next declaration of the open unit gets.
    pub(super) fn next(&self) -> DeclId {
        DeclId { unit: self.open.expect("a unit is open"), index: self.own.len() as u32 }
    }

    pub(super) fn add(&mut self, decl: Decl) -> DeclId {
        let id = self.next();
        self.own.push(decl);
        id
    }

    pub(super) fn close(self) -> Arc<[Decl]> {
        self.own.into()
    }

    pub(super) fn publish(&self, unit: UnitId, decls: &Arc<[Decl]>) {
        self.finished[unit.slot()].get_or_init(|| decls.clone());
    }

    pub fn constructor(&self, id: ConstructorId) -> &Constructor {
        &self[id.decl].constructors[usize::from(id.index)]
    }

    pub fn constructor_named(&self, decl: DeclId, name: &str) -> Option<ConstructorId> {
        let index = self[decl].constructors.iter().position(|constructor| constructor.name == name)?;
        Some(ConstructorId { decl, index: index as u16 })
    }

    /// Whether a type surely has a place for one of its parameters, or with `mutably` one that can be written.
    /// Stdlib's description leaves only mutable containers abstract.
    pub fn surely_holds(&self, decl: DeclId, parameter: usize, mutably: bool) -> bool {
        self.holds_within(decl, parameter, mutably, MAX_HOLDERS)
    }

    fn holds_within(&self, decl: DeclId, parameter: usize, mutably: bool, depth: usize) -> bool {
        fn has(decls: &Decls, ty: &Template, parameter: usize, mutably: bool, depth: usize) -> bool {
            match ty {
                Template::Parameter(index) => *index == parameter && !mutably,
                Template::Arrow(_, sides) => {
                    [&sides.0, &sides.1].into_iter().any(|side| has(decls, side, parameter, mutably, depth))
                }
                Template::Data(decl, inner) if depth > 0 => inner.iter().enumerate().any(|(index, inner)| {
                    has(decls, inner, parameter, false, depth - 1)
                        && decls.holds_within(*decl, index, mutably, depth - 1)
                }),
                _ => false,
            }
        }
        let mut fields = self[decl].constructors.iter().flat_map(|constructor| &constructor.fields);
        decl == DeclId::ARRAY
            || decl.unit == UnitId::LIBRARY && self[decl].constructors.is_empty()
            || fields.any(|field| has(self, &field.ty, parameter, mutably && !field.mutable, depth))
    }

    pub fn has_label(&self, record: DeclId, label: &str) -> bool {
        let constructor = self.constructor_named(record, "");
        constructor.is_some_and(|constructor| self.constructor(constructor).field_named(label).is_some())
    }
}

impl Index<DeclId> for Decls {
    type Output = Decl;

    fn index(&self, DeclId { unit, index }: DeclId) -> &Decl {
        let index = index as usize;
        match unit {
            UnitId::PREDEFINED => &PREDEFINED_DECLS[index],
            UnitId::TUPLES => tuple(index),
            UnitId::ROWS => &self.rows[index],
            _ if self.open == Some(unit) => &self.own[index],
            _ => &self.finished[unit.slot()].get().expect("a unit is read before those that name it")[index],
        }
    }
}

impl IndexMut<DeclId> for Decls {
    fn index_mut(&mut self, id: DeclId) -> &mut Decl {
        assert_eq!(self.open, Some(id.unit), "a finished unit never changes");
        &mut self.own[id.index as usize]
    }
}
