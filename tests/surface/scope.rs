//! What each name means. Names come from small pools, so they hide one another all the time, and the
//! generator writes only paths that it has looked up here.

use super::functions::Function;
use super::program::Generator;
use super::types::{Ty, TypeId};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Value,
    Type,
    /// The constructors or fields of a type, which hide others all together.
    Labels,
    /// Module types too.
    Module,
}

#[derive(Clone)]
pub enum Meaning {
    /// It hides what had its name, and is not used.
    Opaque,
    Value(Ty),
    Function(Function),
    /// A function in its own body, where only a call on a smaller value may name it.
    Recursive(usize),
    /// An operator of Stdlib's, bound again with this type.
    Operator(&'static str),
    /// With whether its definition lists constructors or fields, as a mere abbreviation does not.
    Type(Ty, bool),
    /// A type that takes a predefined name, with its parameters.
    Impostor(&'static str),
    Labels(TypeId),
    Module(Members),
    /// `Set.Make (Int)`
    Set,
    /// `Map.Make (Int)`
    Map,
    /// The types in `own` are new in each application, and the first is the parameter's.
    Functor {
        own: Range<TypeId>,
        members: Members,
    },
}

#[derive(Clone)]
pub struct Entry {
    pub space: Space,
    pub name: String,
    pub meaning: Meaning,
    /// False for what an `open` brought.
    pub exported: bool,
}

pub type Members = Rc<[Entry]>;

/// A way to name something.
pub struct Found<T> {
    /// Empty, or such as `A.B.`
    pub qualifier: String,
    pub name: String,
    pub what: T,
}

impl<T> Found<T> {
    pub fn path(&self) -> String {
        format!("{}{}", self.qualifier, self.name)
    }
}

/// The entries that no later one hides, latest first.
fn unhidden(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    let is_hidden = |index: usize, entry: &Entry| {
        entries[index + 1..].iter().any(|later| later.space == entry.space && later.name == entry.name)
    };
    entries
        .iter()
        .enumerate()
        .rev()
        .filter(move |(index, entry)| !is_hidden(*index, entry))
        .map(|pair| pair.1)
}

fn search<T>(entries: &[Entry], qualifier: &str, test: &impl Fn(&Meaning) -> Option<T>) -> Vec<Found<T>> {
    let mut found = Vec::new();
    for Entry { name, meaning, .. } in unhidden(entries) {
        found.extend(test(meaning).map(|what| Found {
            qualifier: qualifier.into(),
            name: name.clone(),
            what,
        }));
        if let Meaning::Module(members) = meaning {
            found.extend(search(members, &format!("{qualifier}{name}."), test));
        }
    }
    found
}

impl Generator {
    pub fn bind(&mut self, space: Space, name: &str, meaning: Meaning) {
        self.scope.push(Entry { space, name: name.into(), meaning, exported: true });
    }

    pub fn open(&mut self, members: &[Entry]) {
        self.scope.extend(members.iter().map(|entry| Entry { exported: false, ..entry.clone() }));
    }

    /// The name loses its meaning here, but stays a member of its structure.
    pub fn hide(&mut self, space: Space, name: &str) {
        self.scope.push(Entry { space, name: name.into(), meaning: Meaning::Opaque, exported: false });
    }

    pub fn meaning(&self, space: Space, name: &str) -> Option<&Meaning> {
        self.scope
            .iter()
            .rfind(|entry| entry.space == space && entry.name == name)
            .map(|entry| &entry.meaning)
    }

    /// Some path to something that passes the test, likely a recent one.
    pub fn find<T>(&mut self, test: impl Fn(&Meaning) -> Option<T>) -> Option<Found<T>> {
        self.dice.prefer(search(&self.scope, "", &test))
    }

    pub fn find_module(&mut self) -> Option<Found<Members>> {
        self.find(|meaning| if let Meaning::Module(members) = meaning { Some(members.clone()) } else { None })
    }

    /// Whether the current structure has a type or a module of this name, so that it can't have another.
    pub fn is_taken(&self, space: Space, name: &str) -> bool {
        let own = &self.scope[self.structure_start..];
        matches!(space, Space::Type | Space::Module)
            && own.iter().any(|entry| entry.exported && entry.space == space && entry.name == name)
    }

    pub fn name_from(&mut self, space: Space, pool: &[&str]) -> String {
        let name = self.dice.pick(pool);
        if self.is_taken(space, name) { self.unique(name) } else { name.into() }
    }

    pub fn unique(&mut self, stem: &str) -> String {
        self.counter += 1;
        format!("{stem}{}", self.counter)
    }

    /// Writes a structure, a signature or an expression, and gives what it defines.
    pub fn enclosed<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (T, Members) {
        let start = self.scope.len();
        let (outer, hushed) = (std::mem::replace(&mut self.structure_start, start), self.hushed);
        self.depth += 1;
        let result = self.part(write);
        (self.structure_start, self.hushed, self.depth) = (outer, hushed, self.depth - 1);
        let defined: Vec<_> = self.scope.drain(start..).filter(|entry| entry.exported).collect();
        let mut members: Vec<_> = unhidden(&defined).cloned().collect();
        members.reverse();
        (result, members.into())
    }

    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.enclosed(write).0
    }
}
