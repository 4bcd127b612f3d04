//! From the plan to the user's bytes, with sorted and disjoint edits. Nothing here decides a reuse.
//!
//! `functions` prints variants, `allocations` their cells through the typed `helpers`, `exports`
//! carries variants through signatures, `library` copies the forms of Stdlib functions, and
//! `prelude` declares the casts and twin types that all of those rest on. `header` puts that at the top of
//! each file, with the `markers` by which the compiler confirms what the edits assume.

mod allocations;
#[path = "../../reuse/loops/print.rs"]
mod cycles;
#[path = "../../rewrite/fixes.rs"]
mod edits;
mod exports;
mod functions;
mod functors;
mod header;
mod helpers;
#[path = "../../rewrite/layout.rs"]
mod layout;
mod library;
mod markers;
#[path = "../../rewrite/names.rs"]
mod names;
pub mod platform;
mod prelude;
mod publicity;
mod references;
mod ties;

pub use edits::Overlap;

use crate::front::syntax::{Span, Tree};
use crate::reuse::core::{DeclId, FileId, FunctionId, GateId, ItemId, Program};
use crate::reuse::plan::{Plan, VariantId};
use edits::Edits;
use exports::Exports;
use helpers::Helpers;
use layout::Text;
use markers::Markers;
use names::Names;
use prelude::Prelude;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// For a declaration of our own, which may name what is deprecated and may be unused.
const SILENT: &str = "[@@warning \"-a\"] [@@alert \"-all\"]";

/// A file that parsed.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    /// The name that the compiler will know it by, for line directives.
    pub name: &'a [u8],
    pub bytes: &'a [u8],
    pub tree: &'a Tree,
    /// For a file of the Stdlib's description, the module that it describes.
    pub module: Option<&'static str>,
}

/// What is the same for every file.
struct Context<'a> {
    program: &'a Program,
    plan: &'a Plan,
    sources: &'a [Option<Source<'a>>],
    names: Names,
    /// The variants of each function, and so their numbers.
    variants: FxHashMap<FunctionId, Vec<VariantId>>,
    /// The functions that stand directly in each item.
    items: BTreeMap<ItemId, Vec<FunctionId>>,
    /// The forms that are named through each application of a Stdlib functor.
    functors: BTreeMap<GateId, BTreeSet<VariantId>>,
}

/// What the code printed for one file needs around it.
#[derive(Default)]
struct Needs {
    prelude: Prelude,
    /// The forms of Stdlib functions that it names, or that a functor in it must define.
    forms: BTreeSet<VariantId>,
    exports: Exports,
    /// The types whose cells it makes or reuses.
    types: BTreeSet<DeclId>,
    /// It names a variant that may carry an alert.
    names_public_variant: bool,
    overlap: Option<Overlap>,
}

/// Prints the items of one file, or of one file of the library.
struct Printer<'a, 'n> {
    context: &'a Context<'a>,
    text: Text<'a>,
    needs: &'n mut Needs,
    helpers: Helpers,
    /// The variant that has the name of each local function, in the text being printed.
    local_primaries: FxHashMap<FunctionId, VariantId>,
}

/// The new contents of a file, if it changes.
pub type Printed = Result<Option<Vec<u8>>, Overlap>;

/// Prints every file, by `FileId`.
pub fn emit(program: &Program, plan: &Plan, sources: &[Option<Source>]) -> Vec<Printed> {
    let context = Context::new(program, plan, sources);
    let mut files: Vec<(Edits, Needs)> = sources.iter().map(|_| Default::default()).collect();
    let mut by_file: BTreeMap<FileId, Vec<ItemId>> = BTreeMap::new();
    for &item in context.items.keys().filter(|&&item| !program.source.items[item].in_library) {
        by_file.entry(program.source.items[item].file).or_default().push(item);
    }
    for (file, items) in by_file {
        let (edits, needs) = &mut files[file.0];
        if let Some(mut printer) = Printer::new(&context, file, needs) {
            items.into_iter().for_each(|item| printer.item(item, edits));
        }
    }
    let exports = files.iter_mut().flat_map(|(_, needs)| std::mem::take(&mut needs.exports)).collect();
    exports::declare(&context, &exports, &mut files);
    functors::replace_in_structures(&context, &mut files);
    let markers = Markers::find(&context, &files);
    let finish = |(index, (mut edits, mut needs)): (usize, (Edits, Needs))| {
        if !edits.is_empty() || markers.is_relied_on(FileId(index)) {
            header::insert(&context, &markers, FileId(index), &mut needs, &mut edits);
        }
        let Some(Source { bytes, .. }) = sources[index].filter(|_| !edits.is_empty()) else {
            return Ok(None);
        };
        let whole = Span::new(0, bytes.len() as u32);
        needs.overlap.map_or_else(|| edits::apply(bytes, whole, &edits.sorted()).map(Some), Err)
    };
    files.into_iter().enumerate().map(finish).collect()
}

impl<'a> Context<'a> {
    fn new(program: &'a Program, plan: &'a Plan, sources: &'a [Option<Source<'a>>]) -> Self {
        let mut variants: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut items: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (id, variant) in plan.variants.iter() {
            let (function, known) = (
                &program.source.functions[variant.body.function],
                variants.entry(variant.body.function).or_default(),
            );
            if known.is_empty() && function.parent.is_none() {
                items.entry(function.item).or_default().push(variant.body.function);
            }
            known.push(id);
        }
        items.values_mut().for_each(|functions| functions.sort());
        Self {
            program,
            plan,
            sources,
            names: Names::avoiding(sources),
            variants,
            items,
            functors: functors::used(program, plan),
        }
    }

    fn is_original(&self, variant: VariantId) -> bool {
        self.plan.originals.get(self.plan.variants[variant].body.function) == Some(&variant)
    }

    /// The name of a variant of the function that is called `name` at some place. The original has number 0.
    fn variant_name(&self, name: &str, variant: VariantId) -> String {
        let all = &self.variants[&self.plan.variants[variant].body.function];
        let earlier =
            all.iter().take_while(|&&other| other != variant).filter(|&&other| !self.is_original(other));
        self.names.variant(name, if self.is_original(variant) { 0 } else { earlier.count() + 1 })
    }

    fn text(&self, file: FileId) -> Option<Text<'a>> {
        self.sources[file.0].map(Text::new)
    }
}

impl<'a, 'n> Printer<'a, 'n> {
    fn new(context: &'a Context<'a>, file: FileId, needs: &'n mut Needs) -> Option<Self> {
        Some(Self {
            context,
            text: context.text(file)?,
            needs,
            helpers: Helpers::default(),
            local_primaries: FxHashMap::default(),
        })
    }
}
