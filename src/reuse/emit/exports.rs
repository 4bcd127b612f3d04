//! Declares variants in the signatures and aliases that their callers see them through.

use super::edits::Edits;
use super::{Context, Needs, SILENT, publicity};
use crate::front::syntax::Span;
use crate::reuse::core::{Gate, GateForm, GateId};
use crate::reuse::plan::VariantId;
use std::collections::{BTreeMap, BTreeSet};

/// A `val` whose callers all went over to its variants would be reported as unused.
const MAY_BE_UNUSED: &str = " [@@warning \"-32\"]";

/// The variants that pass through each gate, and whether they carry the alert on some route.
pub type Exports = BTreeSet<(GateId, VariantId, bool)>;

pub fn declare(context: &Context, exports: &Exports, files: &mut [(Edits, Needs)]) {
    let source = &context.program.source;
    let mut by_gate: BTreeMap<GateId, (BTreeSet<VariantId>, bool)> = BTreeMap::new();
    for &(gate, variant, is_public) in exports {
        let known = by_gate.entry(gate).or_default();
        known.0.insert(variant);
        known.1 |= is_public;
    }
    let mut widened: BTreeMap<_, String> = BTreeMap::new();
    let mut silenced = BTreeSet::new();
    let mut texts = BTreeMap::new();
    for (gate, (variants, is_public)) in by_gate {
        let Gate { file, form, .. } = &source.gates[gate];
        let Some(text) = texts.entry(*file).or_insert_with(|| context.text(*file)) else { continue };
        let (edits, needs) = &mut files[file.0];
        let alert = if is_public { publicity::alert() } else { String::new() };
        let fences = |at| if is_public { publicity::fences(text, at) } else { Default::default() };
        match form {
            GateForm::Value { name, keyword, ty, end } => {
                let (indentation, newline) = (text.indentation(keyword.start), text.own_lines("\n"));
                let (attributes, (start, stop)) = (text.attributes(*keyword), fences(*end));
                let declaration = |&variant: &VariantId| {
                    [
                        &text.directive(ty.start),
                        indentation,
                        start.as_bytes(),
                        b"val",
                        &attributes,
                        format!(" {} : ", context.variant_name(name, variant)).as_bytes(),
                        text.bytes(Span::new(ty.start, *end)),
                        alert.as_bytes(),
                        stop.as_bytes(),
                        &newline,
                    ]
                    .concat()
                };
                // The blank line keeps a comment above from documenting these too.
                let lines: Vec<u8> =
                    newline.iter().copied().chain(variants.iter().flat_map(declaration)).collect();
                text.insert_after(Span::new(0, text.end_with_comment(*end)), &lines, edits);
                silenced.insert((*file, *end));
            }
            GateForm::Included { name, ty, span, declared } => {
                let (start, stop) = fences(span.start);
                let names = variants.iter().map(|&variant| context.variant_name(name, variant));
                let declarations =
                    names.map(|name| format!(" {start}val {name} : {ty} {SILENT}{alert}{stop}"));
                widened.entry((*file, *span)).or_default().extend(declarations);
                silenced.insert(*declared);
            }
            GateForm::Alias { name, path, end } => {
                let ((qualifier, target), alias) =
                    (text.split_path(&source.references[*path]), text.str(*name));
                let binding = |&variant: &VariantId| {
                    format!(
                        " and {} = {qualifier}{}",
                        context.variant_name(alias, variant),
                        context.variant_name(target, variant)
                    )
                };
                let mut added =
                    variants.iter().map(binding).collect::<String>() + &format!(" let _ = {alias}");
                if is_public {
                    let names = variants.iter().map(|&variant| context.variant_name(alias, variant));
                    added += &format!(" {}", publicity::rebinding(text, *end, names));
                    needs.names_public_variant = true;
                }
                edits.close(Span::at(*end), 0, added);
            }
            GateForm::Functor { .. } => {}
        }
    }
    for ((file, span), declarations) in widened {
        files[file.0].0.open(Span::at(span.start), span.end, " sig include ");
        files[file.0].0.close(Span::at(span.end), span.start, format!("{declarations} end "));
    }
    for (file, end) in silenced {
        let source = context.sources.get(file.0).copied().flatten();
        if source.is_some_and(|source| source.module.is_none() && source.name.ends_with(b".ml")) {
            files[file.0].0.close(Span::at(end), 1, MAY_BE_UNUSED);
        }
    }
}
