//! What resolving the names of one unit gives.

use super::decls::Decl;
use super::ids::{DeclId, FileId, GateKey, GlobalId};
use super::namespace::{Module, Namespace, Scope};
use super::syntax::{NodeId, Span};
use super::tree::{Item, LocalId, LocalKind};
use super::values::{Gate, Value};
use crate::limits::Limit;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Default)]
pub struct Resolved {
    /// What other units see of it.
    pub module: Option<Module>,
    pub items: Vec<Item>,
    pub globals: Vec<Global>,
    pub decls: Arc<[Decl]>,
    pub gates: Vec<Gate>,
    /// Where its named signatures stand, which other units read again.
    pub signatures: Vec<(NodeId, Span)>,
    pub seals: Vec<Seal>,
    pub disguises: Disguises,
    /// The scope that each of its files starts with.
    pub tops: Vec<Scope>,
    /// By the file whose text has the name. A named signature may stand in another unit.
    pub lookups: BTreeMap<FileId, Lookups>,
    /// The files that are not read, since the modules that the build opens hide too much.
    pub unread: Vec<FileId>,
    /// The modules that go to a functor or into a package, and where.
    pub handed: Vec<(Arc<Namespace>, FileId, Span)>,
    pub limits: Vec<(FileId, Span, Limit)>,
}

pub struct Global {
    /// An index into the unit's items.
    pub item: usize,
    pub local: LocalId,
}

/// Where one more name in a module would keep the program from compiling.
pub enum Seal {
    /// Beside this value.
    Value(Value),
    /// The same, if its type may have a weak variable.
    IfWeak(Value),
    Function(GlobalId),
    Gate(GateKey),
    /// In the signature of this unit.
    Signature(usize),
    /// Anywhere in the units that this one names, and in those that they name.
    Dependencies,
}

/// The declarations that the compiler does not see as we do, each with the first item for which that holds.
#[derive(Default)]
pub struct Disguises {
    /// They stand for several types: those of a functor's body, and those that a signature declares anew.
    pub copied: FxHashMap<DeclId, usize>,
    /// A signature also exports them as abstract types, which we see through.
    pub veiled: FxHashMap<DeclId, usize>,
}

impl Disguises {
    pub fn is_copied(&self, decl: DeclId, item: usize) -> bool {
        self.copied.get(&decl).is_some_and(|&since| since <= item)
    }

    pub fn is_veiled(&self, decl: DeclId, item: usize) -> bool {
        self.veiled.get(&decl).is_some_and(|&since| since <= item)
    }

    pub fn inherit(&mut self, earlier: &Self) {
        self.copied.extend(earlier.copied.keys().map(|&decl| (decl, 0)));
        self.veiled.extend(earlier.veiled.keys().map(|&decl| (decl, 0)));
    }
}

/// The names that were found outside a file.
#[derive(Default)]
pub struct Lookups {
    /// Without `Stdlib.` before them.
    pub stdlib_values: BTreeSet<SmolStr>,
    /// Those whose functions are taken to do what we know of them.
    pub stdlib_modules: BTreeSet<SmolStr>,
    pub modules: BTreeSet<SmolStr>,
    /// The values that were found behind the names of an installed module, with its unit.
    pub not_installed: BTreeSet<(usize, SmolStr)>,
}

/// While this stays the same, so does the meaning of what other units hold of a unit.
#[derive(PartialEq)]
pub struct Numbering {
    counts: (usize, usize, bool),
    signatures: Vec<(NodeId, Span)>,
    /// Each with whether it is a function.
    globals: Vec<(SmolStr, bool)>,
}

impl Resolved {
    pub fn numbering(&self) -> Numbering {
        let name = |global: &Global| {
            let local = &self.items[global.item].code.locals[global.local];
            (local.name.clone(), matches!(local.kind, LocalKind::Function(_)))
        };
        Numbering {
            counts: (self.decls.len(), self.gates.len(), self.module.is_some()),
            signatures: self.signatures.clone(),
            globals: self.globals.iter().map(name).collect(),
        }
    }
}
