//! The checker of the collector's interface, after Vanderwaart and Crary, "A Typed Interface for Garbage
//! Collection". Their collector asks for stacks that it can parse. That stays ocamlopt's job, and what
//! is stated here is what OCaml's collector asks of the heap.
//!
//! A block's header says how to read its fields: all are words to scan, or all are raw floats.
//! A store never changes a header, and a collection can start between any two stores.
//!
//! | Rule | Holds when |
//! |---|---|
//! | `Layout` | The old cell and the new have the same tag, size and kind of field, and each store is inside it. |
//! | `Immutable` | The cell was allocated as a mutable block, so it is not static data and no compiler has shared it. |
//! | `Barrier` | A store skips the write barrier only to put an immediate over an immediate, by their declarations or by a test at run time. |
//! | `Invalid` | Each store puts in a field what the header promises, and a hole keeps a word that can be scanned. |

use super::Rule;
use super::locations::Origin;
use super::terms::Need;
use super::texts::{Text, Texts};
use crate::reuse::core::{AllocId, Constructor, Layout};
use crate::reuse::plan::{Store, StoreKind};

/// The first tag of the blocks that the runtime gives a meaning of its own, on any supported version.
const FIRST_SPECIAL_TAG: u8 = 244;

/// How the collector reads a field.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Word {
    Scanned,
    Raw,
}

fn fields_of(layout: Layout) -> Word {
    if layout.flat { Word::Raw } else { Word::Scanned }
}

fn stored_by(kind: StoreKind) -> Word {
    match kind {
        StoreKind::Float => Word::Raw,
        StoreKind::Immediate | StoreKind::Tested | StoreKind::IfChanged | StoreKind::Barrier => Word::Scanned,
    }
}

/// Checks the stores that make a cell of this constructor, and gives what they ask of the old cell.
pub fn stores<V>(
    constructor: &Constructor,
    stores: &[Store],
    hole: Option<usize>,
    is_immediate: impl Fn(usize) -> bool,
) -> Result<Vec<Need<V>>, Rule> {
    let size = constructor.fields.len();
    let ordinary =
        |layout: &Layout| usize::from(layout.size) == size && (layout.flat || layout.tag < FIRST_SPECIAL_TAG);
    let layout = constructor.layout.filter(ordinary).ok_or(Rule::Layout)?;
    if hole.is_some() && fields_of(layout) != Word::Scanned {
        return Err(Rule::Invalid);
    }
    let mut needs = vec![Need::Layout(layout)];
    for &Store { field, kind } in stores {
        match kind {
            _ if field >= size => return Err(Rule::Layout),
            _ if stored_by(kind) != fields_of(layout) => return Err(Rule::Invalid),
            StoreKind::Immediate if !is_immediate(field) => return Err(Rule::Barrier),
            StoreKind::Immediate => needs.push(Need::Immediate(field)),
            StoreKind::Tested | StoreKind::Float | StoreKind::IfChanged | StoreKind::Barrier => {}
        }
    }
    Ok(needs)
}

/// Where an allocation's cell comes from, if this text makes it a block that may be written.
pub fn mutable_block(texts: &Texts, text: &Text, id: AllocId, reuses: bool) -> Option<Origin> {
    let (site, body) = (&texts.program.source.allocs[id], texts.body(text)?);
    let marked = texts.plan.mutable.contains(&id) && !site.operands.is_empty();
    let printed = site.frozen.is_none() && texts.program.types.constructor(site.constructor).layout.is_some();
    let origin = if site.constant { Origin::Literal(site.span) } else { Origin::Allocated };
    (printed && (reuses || marked || body.literals.contains(&id))).then_some(origin)
}
