//! Narrows an explanation to a file, some lines or a function, and to some verdicts or reasons.

use super::model::Explanation;
use crate::front::syntax::{Lines, Span};
use crate::pipeline::Outcome;
use crate::report::reasons::Reason;
use crate::report::text::count;
use anyhow::{Result, bail, ensure};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

/// The most names that are offered in place of one that is not found, and how alike they must be.
const MAX_SUGGESTIONS: usize = 5;
const MIN_LIKENESS: f64 = 0.7;

/// Each part that is given must hold.
#[derive(Default)]
pub struct Selection {
    /// An index into the outcome's files.
    pub file: Option<usize>,
    /// Of that file.
    pub lines: Option<RangeInclusive<u32>>,
    pub function: Option<String>,
}

/// The allocations to show. Each part that is given must hold.
#[derive(Default)]
pub struct Filter {
    pub reused: Option<bool>,
    /// Any of these.
    pub reasons: Vec<Reason>,
}

/// A function with a name, from that name to its end.
struct Extent {
    name: String,
    file: usize,
    span: Span,
}

impl Extent {
    fn holds(&self, file: usize, span: Span) -> bool {
        file == self.file && self.span.contains(span)
    }
}

impl Explanation {
    pub fn narrow(&mut self, outcome: &Outcome, selection: &Selection) -> Result<()> {
        let in_file = |index| selection.file.is_none_or(|file| file == index);
        self.retain(|file, _| in_file(file));
        self.left_out.files.retain(|file| {
            selection.function.is_none() && selection.file.is_none_or(|index| file.index == Some(index))
        });
        let unseen = self.left_out.functions.iter().filter_map(|function| {
            Some(Extent { name: function.name.clone()?, file: function.index, span: function.span })
        });
        let mut functions: Vec<_> = extents(outcome).filter(|extent| in_file(extent.file)).collect();
        // A function in opaque code is not in the core, and is known by its bare name.
        let seen: BTreeSet<_> =
            functions.iter().map(|function| (function.file, function.span.start)).collect();
        functions.extend(unseen.filter(|function| !seen.contains(&(function.file, function.span.start))));
        let scope =
            selection.file.map_or("the project".into(), |file| outcome.files[file].path.to_string_lossy());
        if let Some(name) = &selection.function {
            let found = named(&functions, name, &scope)?;
            self.retain(|file, span| found.iter().any(|function| function.holds(file, span)));
        }
        if let Some((file, lines)) = selection.file.zip(selection.lines.as_ref()) {
            self.narrow_to_lines(&outcome.files[file].bytes, lines, &functions, &scope)?;
        }
        Ok(())
    }

    /// A filter leaves its allocations and the functions that they are in, and no remark.
    pub fn filter(&mut self, Filter { reused, reasons }: &Filter) {
        if reused.is_none() && reasons.is_empty() {
            return;
        }
        self.allocations.retain(|allocation| {
            let reason = allocation.fate.reason();
            reused.is_none_or(|reused| reused == reason.is_none())
                && (reasons.is_empty() || reason.is_some_and(|reason| reasons.contains(&reason)))
        });
        let notes = self.allocations.iter().map(|allocation| &allocation.note);
        let around: BTreeSet<_> = notes.map(|note| (note.place.index, &note.function)).collect();
        self.functions
            .retain(|function| around.contains(&(function.note.place.index, &function.note.function)));
        self.remarks.clear();
    }

    /// Lines with no allocation stand for the innermost function around them.
    fn narrow_to_lines(
        &mut self,
        bytes: &[u8],
        wanted: &RangeInclusive<u32>,
        functions: &[Extent],
        file: &str,
    ) -> Result<()> {
        let (lines, first, last) = (Lines::of(bytes), *wanted.start(), *wanted.end());
        let length = bytes.split_inclusive(|&byte| byte == b'\n').count();
        ensure!(first as usize <= length, "{file} has only {}", count(length, "line", "lines"));
        let meets = |span: Span| lines.line(span.start) <= last && first <= lines.line(span.end);
        let allocations = || self.allocations.iter().map(|allocation| &allocation.note.place);
        let around = functions
            .iter()
            .filter(|function| {
                lines.line(function.span.start) <= first && last <= lines.line(function.span.end)
            })
            .min_by_key(|function| function.span.range().len());
        match around {
            Some(function) if !allocations().any(|place| meets(place.span)) => {
                self.retain(|file, span| function.holds(file, span));
            }
            _ if self.notes().any(|note| meets(note.place.span)) => self.retain(|_, span| meets(span)),
            _ => {
                let nearest = allocations().min_by_key(|place| place.line.abs_diff(first));
                let nearest =
                    nearest.map(|place| format!("; the nearest allocation is on line {}", place.line));
                bail!(
                    "no allocation or function is on line {first} of {file}{}",
                    nearest.unwrap_or_default()
                );
            }
        }
        Ok(())
    }
}

fn extents<'o>(outcome: &'o Outcome) -> impl Iterator<Item = Extent> + 'o {
    let source = &outcome.program.source;
    source.functions.iter().filter_map(|(id, function)| {
        let (name, binding) = (source.qualified_name(id)?, function.binding.as_ref()?);
        let span = outcome.origin_in(id, Span::new(binding.name.start, function.span.end)).1;
        Some(Extent { name, file: source.item_of(id).file.own_index(), span })
    })
}

/// Any end of a qualified name selects it. So does the name with a library's before it, and the
/// name of one of its variants.
fn named<'e>(functions: &'e [Extent], name: &str, scope: &str) -> Result<Vec<&'e Extent>> {
    // An operator may be written with or without its parentheses.
    let path = |name: &str| format!(".{}", name.replace(['(', ')', ' '], ""));
    let matching = |wanted: &str| -> Vec<_> {
        let wanted = path(wanted);
        let matches = |known: String| known.ends_with(&wanted) || wanted.ends_with(&known);
        functions.iter().filter(|function| matches(path(&function.name))).collect()
    };
    let spellings = [Some(name), name.rsplit_once("_reuse").map(|(original, _)| original)];
    if let Some(found) = spellings.into_iter().flatten().map(matching).find(|found| !found.is_empty()) {
        return Ok(found);
    }
    let last = |name: &str| name.rsplit('.').next().unwrap_or_default().to_lowercase();
    let likeness = |known: &'e Extent| (strsim::jaro_winkler(&last(name), &last(&known.name)), &known.name);
    let mut near: Vec<_> = functions.iter().map(likeness).filter(|near| near.0 >= MIN_LIKENESS).collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    near.dedup();
    let near: Vec<_> = near.iter().take(MAX_SUGGESTIONS).map(|near| format!("`{}`", near.1)).collect();
    let advice =
        if near.is_empty() { String::new() } else { format!("; did you mean {}?", near.join(" or ")) };
    bail!("no function is named `{name}` in {scope}{advice}")
}
