//! Declares variants in the signatures and aliases that their callers see them through.

use super::context::Context;
use super::printer::{Exports, Needs};
use super::publicity;
use crate::front::syntax::Span;
use crate::reuse::core::{Gate, GateForm, GateId};
use crate::reuse::plan::VariantId;
use crate::rewrite::{Fix, Fixes, SILENT, Snippet, Val};
use std::collections::{BTreeMap, BTreeSet};

pub fn declare(context: &Context, exports: &Exports, files: &mut [(Fixes, Needs)]) {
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
        let (fixes, needs) = &mut files[file.0];
        let alert = if is_public { publicity::alert() } else { String::new() };
        let fences = |at| if is_public { text.undocumented(at) } else { Default::default() };
        match form {
            GateForm::Value { name, keyword, ty, end } => {
                let (val, (start, stop)) =
                    (Val { keyword: *keyword, rest: Span::new(ty.start, *end) }, fences(*end));
                let declaration = |&variant: &VariantId| {
                    let declaration =
                        text.val_like(val, &context.variant_name(name, variant), text.bytes(val.rest));
                    Snippet::from(&start).then(declaration).text(&alert).text(&stop)
                };
                fixes.require(text.declare_beside(val, variants.iter().map(declaration)));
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
            GateForm::Alias { name, path, last, end } => {
                let (qualifier, target, alias) =
                    (text.qualifier(*path, *last), text.str(*last), text.str(*name));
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
                fixes.require(Fix::after(Span::new(0, *end), added));
            }
            GateForm::Functor { .. } => {}
        }
    }
    for ((file, span), declarations) in widened {
        files[file.0].0.require(Fix::wrap(span, " sig include ", format!("{declarations} end ")));
    }
    for (file, end) in silenced {
        if let Some(text) = texts.entry(file).or_insert_with(|| context.text(file)) {
            files[file.0].0.require(text.may_be_unused(end));
        }
    }
}
