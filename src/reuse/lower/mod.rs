//! From the trees of a project to the core.
//!
//! `units` and `structures` resolve modules and names, the files from `bindings` to `patterns`
//! infer types while they desugar into `typed`, and `instances` makes that first-order and
//! monomorphic. Whatever is not understood becomes an opaque node; nothing is guessed.

mod application;
#[path = "../../front/infer/arguments.rs"]
mod arguments;
#[path = "../../front/assumptions.rs"]
mod assumptions;
mod attributes;
mod bindings;
mod closures;
mod construction;
#[path = "../../front/resolve/declarations.rs"]
mod declarations;
mod demands;
mod expenses;
mod expressions;
#[path = "../../front/resolve/sealing.rs"]
mod freezing;
mod functions;
#[path = "../../passes/fuse/mod.rs"]
mod fusion;
#[path = "../../front/resolve/gates.rs"]
mod gates;
#[path = "../../front/infer/rivals.rs"]
mod guesses;
#[path = "../../front/resolve/functions.rs"]
mod head;
#[path = "../../reuse/loops/find.rs"]
mod holes;
mod instances;
mod items;
mod iterators;
#[path = "../../front/library.rs"]
mod library;
mod limits;
mod off;
mod omissions;
mod order;
mod patterns;
#[path = "../../front/predefined.rs"]
mod predefined;
#[path = "../../front/resolve/formats.rs"]
mod printing;
mod records;
#[path = "../../front/scope.rs"]
mod scope;
#[path = "../../front/resolve/signatures.rs"]
mod signatures;
#[path = "../../front/spelling.rs"]
mod spelling;
#[path = "../../front/resolve/structures.rs"]
mod structures;
#[cfg(test)]
#[path = "../../front/tests.rs"]
mod tests;
#[path = "../../front/resolve/type_expr.rs"]
mod type_expr;
mod typed;
#[path = "../../front/infer/unify.rs"]
mod unify;
#[path = "../../front/resolve/units.rs"]
mod units;

pub use library::LIBRARY;
pub use off::Spared;
pub use units::{Reach, Surroundings, Unit, Wrapper};

use crate::front::syntax::Tree;
use crate::reuse::core::{DeclId, FileId, FunctionId, Program, SourceMap, Switches, Types, Units, Var};
use demands::Watch;
use freezing::Exposure;
use items::ItemState;
use la_arena::ArenaMap;
use limits::NameBudget;
use predefined::Predefined;
use rustc_hash::FxHashSet;
use scope::Scope;
use std::collections::BTreeSet;
use typed::{Definition, Local};
use unify::Unifier;

/// The trees by `FileId`: those of `LIBRARY` first. A file that does not parse has none.
pub fn lower(trees: &[Option<&Tree>], units: &[Unit], spared: Spared, switches: &Switches) -> Program {
    let mut bridge = Bridge::new(trees);
    bridge.list_definitions(units);
    bridge.read_demands();
    bridge.project(units);
    bridge.find_expenses();
    bridge.switch_off(spared);
    bridge.set_switches(switches);
    let mut program = instances::instantiate(bridge);
    demands::spread_urgency(&mut program);
    program
}

struct Bridge<'t> {
    trees: &'t [Option<&'t Tree>],
    types: Types,
    source: SourceMap,
    predefined: Predefined<'t>,
    unifier: Unifier,
    definitions: ArenaMap<FunctionId, Definition>,
    locals: ArenaMap<Var, Local>,
    /// The module path of each type declaration, from its unit's name on.
    homes: ArenaMap<DeclId, Vec<&'t str>>,
    /// The parameters of each declaration that also occur in an unknown part of it.
    hidden: ArenaMap<DeclId, Vec<usize>>,
    /// The declarations that stand for several types: those of a functor's body, and those that a
    /// signature declares anew.
    copied: FxHashSet<DeclId>,
    /// The declarations that a signature also exports as an abstract type, which we see through.
    veiled: FxHashSet<DeclId>,
    /// The functions and items that stand directly in a structure.
    roots: Vec<FunctionId>,
    exposure: Exposure,
    units: Units,
    /// `__FUNCTION__`, and the user's own names for the primitives that tell where they stand.
    locators: BTreeSet<&'t str>,
    /// The constructors and labels that more than one type declares.
    rivals: FxHashSet<&'t str>,
    watch: Watch<'t>,

    file: FileId,
    in_library: bool,
    surroundings: Surroundings,
    reach: Reach,
    module_path: Vec<&'t str>,
    scope: Scope<'t>,
    /// Grows wherever a name of a type or a module may change its meaning.
    era: u32,
    /// The first declaration of the module that a signature is being ascribed to.
    first_sealed: u32,
    name_budget: NameBudget,
    item: ItemState<'t>,
}

impl<'t> Bridge<'t> {
    fn new(trees: &'t [Option<&'t Tree>]) -> Self {
        let mut types = Types::default();
        Self {
            trees,
            predefined: Predefined::new(&mut types),
            types,
            source: SourceMap::default(),
            unifier: Unifier::new(),
            definitions: ArenaMap::default(),
            locals: ArenaMap::default(),
            homes: ArenaMap::default(),
            hidden: ArenaMap::default(),
            copied: FxHashSet::default(),
            veiled: FxHashSet::default(),
            roots: Vec::new(),
            exposure: Exposure::default(),
            units: Units::default(),
            locators: BTreeSet::from(["__FUNCTION__"]),
            rivals: FxHashSet::default(),
            watch: Watch::default(),
            file: FileId(0),
            in_library: true,
            surroundings: Surroundings::Known,
            reach: Reach::Private,
            module_path: Vec::new(),
            scope: Scope::default(),
            era: 0,
            first_sealed: 0,
            name_budget: NameBudget::default(),
            item: ItemState::default(),
        }
    }
}
