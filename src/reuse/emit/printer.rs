//! The state of printing one file.

use super::actions::Helpers;
use super::context::Context;
use super::prelude::Prelude;
use crate::reuse::core::{DeclId, FileId, FunctionId, GateId};
use crate::reuse::plan::VariantId;
use crate::rewrite::{Overlap, Text};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The variants that pass through each gate, and whether they carry the alert on some route.
pub type Exports = BTreeSet<(GateId, VariantId, bool)>;

/// What the code printed for one file needs around it.
#[derive(Default)]
pub struct Needs {
    pub prelude: Prelude,
    /// The forms of Stdlib functions that it names.
    pub forms: BTreeSet<VariantId>,
    /// Its applications of Stdlib's functors that are replaced.
    pub functors: BTreeSet<GateId>,
    pub exports: Exports,
    /// The types whose cells it makes or reuses.
    pub types: BTreeSet<DeclId>,
    /// It names a variant that may carry an alert.
    pub names_public_variant: bool,
    pub overlap: Option<Overlap>,
}

/// Prints the items of one file, or of one file of the library.
pub struct Printer<'a, 'n> {
    pub context: &'a Context<'a>,
    pub text: Text<'a>,
    pub needs: &'n mut Needs,
    pub helpers: Helpers,
    /// The variant that has the name of each local function, in the text being printed.
    pub local_primaries: FxHashMap<FunctionId, VariantId>,
}

impl<'a, 'n> Printer<'a, 'n> {
    pub fn new(context: &'a Context<'a>, file: FileId, needs: &'n mut Needs) -> Option<Self> {
        Some(Self {
            context,
            text: context.text(file)?,
            needs,
            helpers: Helpers::default(),
            local_primaries: FxHashMap::default(),
        })
    }
}
