//! From the plan to fixes of the user's text. Nothing here decides a reuse.
//!
//! `functions` prints variants, `allocations` their cells through the typed `helpers`, `exports`
//! carries variants through signatures, `library` copies the forms of Stdlib functions, and
//! `prelude` declares the casts and twin types that all of those rest on. `header` puts that at the top of
//! each file, with the `markers` by which the compiler confirms what the edits assume.

mod actions;
mod allocations;
mod context;
mod exports;
mod frame;
mod functions;
mod functors;
mod header;
mod helpers;
mod library;
mod markers;
mod own_stdlib;
pub mod platform;
mod prelude;
mod printer;
mod publicity;
mod references;
mod ties;

pub(super) use allocations::{Argument, application};
pub(super) use frame::Frame;
pub(super) use prelude::{External, Link};
pub(super) use printer::Printer;

use crate::reuse::core::{FileId, ItemId, Program};
use crate::reuse::plan::Plan;
use crate::rewrite::{Fixes, Names, Overlap, Source};
use context::Context;
use markers::Markers;
use printer::Needs;
use std::collections::BTreeMap;

/// The new contents of a file, if it changes.
pub type Printed = Result<Option<Vec<u8>>, Overlap>;

/// Prints every file, by `FileId`. One that an earlier stage has `changed` counts as edited.
pub fn emit(
    program: &Program,
    plan: &Plan,
    sources: &[Option<Source>],
    names: &Names,
    changed: &[bool],
) -> Vec<Printed> {
    let context = Context::new(program, plan, sources, names);
    let mut files: Vec<(Fixes, Needs)> = sources.iter().map(|_| Default::default()).collect();
    let mut by_file: BTreeMap<FileId, Vec<ItemId>> = BTreeMap::new();
    for &item in context.items.keys().filter(|&&item| !program.source.items[item].in_library) {
        by_file.entry(program.source.items[item].file).or_default().push(item);
    }
    for (file, items) in by_file {
        let (fixes, needs) = &mut files[file.0];
        if let Some(mut printer) = Printer::new(&context, file, needs) {
            items.into_iter().for_each(|item| printer.item(item, fixes));
        }
    }
    let exports = files.iter_mut().flat_map(|(_, needs)| std::mem::take(&mut needs.exports)).collect();
    exports::declare(&context, &exports, &mut files);
    functors::replace_in_structures(&context, &mut files);
    let edited =
        Vec::from_iter(files.iter().zip(changed).map(|((fixes, _), &changed)| changed || !fixes.is_empty()));
    let markers = Markers::find(&context, &files, &edited);
    let finish = |(index, (mut fixes, mut needs)): (usize, (Fixes, Needs))| {
        let is_wanted = edited[index] || markers.is_relied_on(FileId(index));
        let Some(text) = is_wanted.then(|| context.text(FileId(index))).flatten() else { return Ok(None) };
        header::insert(&context, &markers, &text, (FileId(index), edited[index]), &mut needs, &mut fixes);
        needs.overlap.map_or(Ok(()), Err)?;
        let bytes = text.render(text.whole(), &fixes)?.0;
        Ok((edited[index] || !fixes.is_empty()).then_some(bytes))
    };
    files.into_iter().enumerate().map(finish).collect()
}
