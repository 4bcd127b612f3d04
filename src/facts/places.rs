//! The mutable places that hold a map or a set, and what the text does with each.
//!
//! ```ocaml
//! let seen = ref S.empty in ... seen := S.add x !seen ... S.mem y !seen
//! ```
//!
//! A place is forfeit unless every use of it is understood, and all that is stored there is `empty` or an update of
//! what it held. Whether each read is over before the next update is for `reuse::places` to say.

use super::accesses::{
    Key, array, head, is_empty, is_stdlib, is_update, library_function, read, starts_empty, store, variable,
};
use super::forfeit::Forfeit;
use super::item_map::ItemMap;
use crate::front::ids::{ConstructorId, FileId, UnitId};
use crate::front::syntax::Span;
use crate::front::tree::{ExprId, ExprKind, PatternKind, Root};
use crate::front::types::{Shape, Ty};
use crate::front::typing::{Choice, Matched};
use crate::front::{Project, TypedItem};
use smol_str::SmolStr;
use std::cell::LazyCell;
use std::collections::BTreeMap;

/// Array's functions that only hand each item to their callback, and as which of its parameters.
const LENDERS: [(&str, usize); 8] = [
    ("iter", 0),
    ("iteri", 1),
    ("fold_left", 1),
    ("fold_right", 0),
    ("exists", 0),
    ("for_all", 0),
    ("map", 0),
    ("mapi", 1),
];

pub type Text = (FileId, Span);

#[derive(Default)]
pub struct Uses {
    /// The words by which other code could reach it. Any label of a record serves to copy a field, by `with`.
    pub names: Vec<SmolStr>,
    /// It is in a field, and so is read by whatever reads all of its record.
    pub is_field: bool,
    /// The `let` of a local variable.
    pub home: Option<Text>,
    /// The name of the function in each `p := S.add x !p`.
    pub updates: Vec<Text>,
    /// All of its reads, but for one that is the value of its `let`.
    pub reads: Vec<Text>,
    /// Each `printf` with a `%a` that has one of those among its arguments.
    pub printings: Vec<Text>,
    /// Each `fun` that is given an array's items, and as which parameter.
    pub borrowers: Vec<(Text, usize)>,
    /// Each whole `p := S.add x s`, whatever `s` is.
    pub stores: Vec<Text>,
    pub forfeit: Option<Forfeit>,
    is_declared: bool,
}

pub fn find(project: &Project) -> Vec<Uses> {
    let mut places = BTreeMap::<Key, Uses>::new();
    for item in project.items() {
        for (id, _) in item.code.exprs.iter() {
            if let Some((key, ..)) =
                store(item, id).filter(|store| is_update(project, item, head(item, store.1)))
            {
                places.entry(key).or_default().stores.push(text(item, id));
            }
        }
    }
    if !places.is_empty() {
        project.items().for_each(|item| Scan { project, item, places: &mut places }.item());
    }
    let is_own = |unit: UnitId| {
        project.units.get(unit.slot().wrapping_sub(1)).is_some_and(|unit| unit.reach.is_read())
    };
    let complete = |(key, uses): (Key, Uses)| match key {
        Key::Field(constructor, _) | Key::Items(constructor, _) if is_own(constructor.decl.unit) => {
            let fields = project.decls.constructor(constructor).fields.iter();
            Uses { names: fields.filter_map(|field| field.label.clone()).collect(), is_field: true, ..uses }
        }
        _ if uses.is_declared => uses,
        _ => Uses { forfeit: Some(Forfeit::Start), ..uses },
    };
    places.into_iter().map(complete).collect()
}

/// Whether a type is that of a `ref` or an array of maps or sets. Such a variable is no place once it is passed on.
pub fn holds_trees(project: &Project, item: TypedItem, ty: Ty) -> bool {
    let Shape::Data(container, content) = item.typing.table.shape(ty) else { return false };
    let is_tree = |&ty: &Ty| {
        let decl = item.typing.table.decl_of(ty).filter(|decl| decl.unit == UnitId::LIBRARY);
        decl.is_some_and(|decl| project.decls[decl].home.last().is_some_and(|module| module == "Make"))
    };
    matches!(&*project.decls[*container].name, "ref" | "array") && content.iter().any(is_tree)
}

struct Scan<'s, 'p> {
    project: &'p Project<'p>,
    item: TypedItem<'p>,
    places: &'s mut BTreeMap<Key, Uses>,
}

impl Scan<'_, '_> {
    fn item(&mut self) {
        let (item, code) = (self.item, self.item.code);
        let map = LazyCell::new(|| ItemMap::of(item));
        if let Root::Definition(definition) = &item.item.root {
            for binding in &definition.values {
                let own =
                    item.item.globals.iter().find(|own| Some(own.1) == code.plain_variable(binding.pattern));
                own.inspect(|own| {
                    self.declare(Key::Global(own.0), binding.value, |uses| {
                        uses.names.push(code.locals[own.1].name.clone())
                    })
                });
            }
        }
        for (id, expr) in code.exprs.iter() {
            if let ExprKind::Let(definition, _) = &expr.kind {
                for binding in &definition.values {
                    let key = code
                        .plain_variable(binding.pattern)
                        .map(|local| Key::Local(item.unit, item.index, local));
                    key.inspect(|&key| {
                        self.declare(key, binding.value, |uses| uses.home = Some(text(item, id)))
                    });
                }
            }
        }
        for (id, _) in code.exprs.iter() {
            for key in self.named_at(id) {
                let mut uses = self.places.remove(&key).unwrap_or_default();
                let place = map.places[id];
                if !place.is_dead && (place.is_opaque || self.note(&map, key, id, &mut uses).is_none()) {
                    uses.forfeit.get_or_insert(Forfeit::Use(item.item.file, item.node(id).span()));
                }
                self.places.insert(key, uses);
            }
        }
        for (_, matched) in item.typing.patterns.values() {
            let Matched::Cell(constructor, fields) = matched else { continue };
            for (index, pattern) in fields.iter().enumerate() {
                let pattern =
                    pattern.map(|id| &code.patterns[id]).filter(|own| !matches!(own.kind, PatternKind::Any));
                for key in Key::in_field(*constructor, index) {
                    if let Some((pattern, uses)) = pattern.zip(self.places.get_mut(&key)) {
                        uses.forfeit
                            .get_or_insert(Forfeit::Use(item.item.file, item.tree.node(pattern.node).span()));
                    }
                }
            }
        }
    }

    fn declare(&mut self, key: Key, value: ExprId, note: impl FnOnce(&mut Uses)) {
        if let Some(uses) = self.places.get_mut(&key) {
            uses.is_declared = starts_empty(self.item, value);
            note(uses);
        }
    }

    /// The places that a node names, may name, or fills.
    fn named_at(&self, id: ExprId) -> Vec<Key> {
        let item = self.item;
        let locals = item.code.named_by(id).iter().map(|&local| Key::Local(item.unit, item.index, local));
        let mut keys =
            Vec::from_iter(locals.chain(variable(item, id).filter(|key| matches!(key, Key::Global(_)))));
        match item.choice(id) {
            &Choice::Field(constructor, index) => keys.extend(Key::in_field(constructor, index)),
            Choice::Build(built) => {
                let fields = 0..self.project.decls.constructor(built.constructor).fields.len();
                keys.extend(fields.flat_map(|index| Key::in_field(built.constructor, index)));
            }
            _ => {}
        }
        keys.retain(|key| self.places.contains_key(key));
        keys
    }

    /// `None` for a use that is not understood.
    fn note(&self, map: &ItemMap, key: Key, id: ExprId, uses: &mut Uses) -> Option<()> {
        let (item, code) = (self.item, self.item.code);
        match (key, item.typing.built(id)) {
            (Key::Field(constructor, field), Some(_)) => {
                return self.filled(id, constructor, field, is_empty);
            }
            (Key::Items(constructor, field), Some(_)) => {
                return self.filled(id, constructor, field, starts_empty);
            }
            _ => {}
        }
        // The name of an array in `a.(i) <- v` lies two deep.
        for access in map.outwards(id).take(3).collect::<Vec<_>>().into_iter().rev() {
            if let Some((stored, value, container)) = store(item, access)
                && stored == key
                && (access == id || container[0] == id && !matches!(key, Key::Field(..)))
            {
                return if is_empty(item, value) {
                    Some(())
                } else {
                    self.update(map, (key, value, &container), uses)
                };
            }
        }
        let access = if let Key::Field(..) = key { id } else { map.places[id].parent? };
        if read(item, access)
            .is_some_and(|(own, container)| own == key && (access == id || container[0] == id))
        {
            let mut ends = map.outwards(access).take_while(|&part| map.places[part].is_last);
            let is_last =
                ends.any(|part| map.places[part].parent.map(|around| text(item, around)) == uses.home);
            uses.reads.extend((!is_last).then(|| text(item, access)));
            let prints = |&part: &ExprId| matches!(&code.exprs[part].kind, ExprKind::Apply(call) if !call.printers.is_empty());
            uses.printings.extend(map.outwards(access).filter(prints).map(|part| text(item, part)));
            return Some(());
        }
        let (call, _) = map.receiver(id).filter(|_| array(item, id) == Some(key))?;
        if !is_stdlib(item, call.callee, "Array.length") {
            let (name, callback) = (library_function(self.project, item, call.callee)?, call.given().next()?);
            let (ExprKind::Lambda(lambda), lender) =
                (&code.exprs[callback].kind, LENDERS.iter().find(|one| ("Array", one.0) == name)?)
            else {
                return None;
            };
            let is_whole = call.arguments.len() == 2 + usize::from(lender.0.starts_with("fold"));
            (is_whole && lender.1 < code.lambdas[*lambda].arity()).then_some(())?;
            // As the accumulator of a fold, the array itself would go to the callback.
            let own = if lender.0 == "fold_left" { 2 } else { 1 };
            (call.arguments[own].1 == Some(id))
                .then(|| uses.borrowers.push((text(item, callback), lender.1)))?;
        }
        Some(())
    }

    /// A new record must get a value that `is_new`. With `with`, it would share the old one's tree.
    fn filled(
        &self,
        id: ExprId,
        constructor: ConstructorId,
        field: usize,
        is_new: fn(TypedItem, ExprId) -> bool,
    ) -> Option<()> {
        let (code, declared) = (self.item.code, self.project.decls.constructor(constructor));
        let given = match &code.exprs[id].kind {
            ExprKind::Record(labels, _, values) => labels.in_order(values, declared, false)?,
            ExprKind::Construct(_, Some(argument))
                if code.inline_base(*argument, declared) == Some(*argument) =>
            {
                return Some(());
            }
            ExprKind::Construct(_, argument) => code.operands((*argument)?, declared)?,
            _ => return None,
        };
        given.iter().any(|&(index, value)| index == field && is_new(self.item, value)).then_some(())
    }

    fn update(
        &self,
        map: &ItemMap,
        (key, value, container): (Key, ExprId, &[ExprId]),
        uses: &mut Uses,
    ) -> Option<()> {
        let (item, callee) = (self.item, head(self.item, value));
        let call =
            map.call(callee).filter(|call| call.whole == value && is_update(self.project, item, callee))?;
        let (own, other) = read(item, call.given().last()?)?;
        let is_same = |(&a, &b): (&ExprId, &ExprId)| {
            let written = item.node(a).text();
            written == item.node(b).text() && !written.contains("__") && item.is_inert(a, &self.project.decls)
        };
        (own == key && container.iter().zip(&other).all(is_same))
            .then(|| uses.updates.push(text(item, callee)))
    }
}

fn text(item: TypedItem, id: ExprId) -> Text {
    (item.item.file, item.node(id).span())
}
